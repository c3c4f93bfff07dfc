//! A fund that matches donations.

use super::prelude::*;

#[derive(Clone, Debug, DeriveEntityModel)]
#[sea_orm(table_name = "matcher")]
pub struct Model {
    #[sea_orm(primary_key, auto_increment = false)]
    pub id: Id,
    pub owner: Id,
    pub name: Text,
    pub logo: Text,
    pub terms: Text,
    pub matcher_location: Text,
    pub amount: Integer,
    pub used: Integer,
    pub crowd: Integer,
    pub projects: Integer,
    pub active: Flag,
    pub fee: Integer,
    pub processor: Text,
    pub vars: Text,
    pub created: Date,
}

#[derive(Clone, Copy, Debug, EnumIter, DeriveRelation)]
pub enum Relation {}

impl ActiveModelBehavior for ActiveModel {}
