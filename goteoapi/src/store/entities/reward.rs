//! Something that a project gives back.

use super::prelude::*;

#[derive(Clone, Debug, DeriveEntityModel)]
#[sea_orm(table_name = "reward")]
pub struct Model {
    #[sea_orm(primary_key, auto_increment = false)]
    pub id: Integer,
    pub amount: Integer,
    pub units: Integer,
    pub order: Integer,
    #[sea_orm(indexed)]
    pub project: Id,
    pub r#type: Code,
    pub icon: Code,
    pub license: Code,
    pub reward: Text,
    pub description: Text,
}

#[derive(Clone, Copy, Debug, EnumIter, DeriveRelation)]
pub enum Relation {}

impl ActiveModelBehavior for ActiveModel {}
