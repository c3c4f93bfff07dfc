//! A category that a project is in.

use super::prelude::*;

#[derive(Clone, Debug, DeriveEntityModel)]
#[sea_orm(table_name = "project_category")]
pub struct Model {
    #[sea_orm(primary_key, auto_increment = false)]
    pub project: Id,
    #[sea_orm(primary_key, auto_increment = false)]
    pub category: Integer,
}

#[derive(Clone, Copy, Debug, EnumIter, DeriveRelation)]
pub enum Relation {}

impl ActiveModelBehavior for ActiveModel {}
