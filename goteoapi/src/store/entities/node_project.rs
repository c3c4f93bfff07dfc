//! A project that a channel lists.

use super::prelude::*;

#[derive(Clone, Debug, DeriveEntityModel)]
#[sea_orm(table_name = "node_project")]
pub struct Model {
    #[sea_orm(primary_key, auto_increment = false)]
    pub node_id: Id,
    #[sea_orm(primary_key, auto_increment = false)]
    pub project_id: Id,
}

#[derive(Clone, Copy, Debug, EnumIter, DeriveRelation)]
pub enum Relation {}

impl ActiveModelBehavior for ActiveModel {}
