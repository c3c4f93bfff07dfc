//! A project in a call.

use super::prelude::*;

#[derive(Clone, Debug, DeriveEntityModel)]
#[sea_orm(table_name = "call_project")]
pub struct Model {
    #[sea_orm(primary_key, auto_increment = false)]
    pub call: Id,
    #[sea_orm(primary_key, auto_increment = false)]
    pub project: Id,
}

#[derive(Clone, Copy, Debug, EnumIter, DeriveRelation)]
pub enum Relation {}

impl ActiveModelBehavior for ActiveModel {}
