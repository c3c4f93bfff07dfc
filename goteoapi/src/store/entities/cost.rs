//! A line of a project's budget.

use super::prelude::*;

#[derive(Clone, Debug, DeriveEntityModel)]
#[sea_orm(table_name = "cost")]
pub struct Model {
    #[sea_orm(primary_key, auto_increment = false)]
    pub id: Integer,
    pub amount: Integer,
    pub required: Flag,
    #[sea_orm(indexed)]
    pub project: Id,
    pub r#type: Code,
    pub cost: Text,
    pub description: Text,
    pub from: Date,
    pub until: Date,
}

#[derive(Clone, Copy, Debug, EnumIter, DeriveRelation)]
pub enum Relation {}

impl ActiveModelBehavior for ActiveModel {}
