//! A matchfunding call.

use super::prelude::*;

#[derive(Clone, Debug, DeriveEntityModel)]
#[sea_orm(table_name = "call")]
pub struct Model {
    #[sea_orm(primary_key, auto_increment = false)]
    pub id: Id,
    pub owner: Id,
    pub name: Text,
    pub subtitle: Text,
    pub logo: Text,
    pub image: Text,
    pub backimage: Text,
    pub description: Text,
    pub whom: Text,
    pub apply: Text,
    pub legal: Text,
    pub dossier: Text,
    pub tweet: Text,
    pub fbappid: Text,
    pub call_location: Text,
    pub resources: Text,
    pub status: Integer,
    pub amount: Integer,
    pub scope: Integer,
    pub num_projects: Integer,
    pub rest: Integer,
    pub used: Integer,
    pub applied: Integer,
    pub running_projects: Integer,
    pub success_projects: Integer,
    pub fee_projects_drop: Integer,
    pub maxdrop: Integer,
    pub maxproj: Integer,
    pub modemaxp: Text,
    pub opened: Date,
    pub published: Date,
    pub success: Date,
    pub closed: Date,
}

#[derive(Clone, Copy, Debug, EnumIter, DeriveRelation)]
pub enum Relation {}

impl ActiveModelBehavior for ActiveModel {}
