//! A project.

use super::prelude::*;

#[derive(Clone, Debug, DeriveEntityModel)]
#[sea_orm(table_name = "project")]
pub struct Model {
    #[sea_orm(primary_key, auto_increment = false)]
    pub id: Id,
    pub lang: Reference,
    pub currency: Code,
    pub owner: Id,
    pub node: Reference,
    pub name: Text,
    pub subtitle: Text,
    pub image: Text,
    pub description: Text,
    pub motivation: Text,
    pub about: Text,
    pub goal: Text,
    pub keywords: Text,
    pub media: Text,
    pub social_commitment_description: Text,
    pub status: Integer,
    pub amount: Integer,
    pub mincost: Integer,
    pub maxcost: Integer,
    pub scope: Integer,
    pub social_commitment: Integer,
    pub currency_rate: Real,
    pub created: Date,
    pub updated: Date,
    pub published: Date,
    pub success: Date,
    pub closed: Date,
    pub passed: Date,
}

#[derive(Clone, Copy, Debug, EnumIter, DeriveRelation)]
pub enum Relation {}

impl ActiveModelBehavior for ActiveModel {}
