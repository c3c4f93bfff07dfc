//! An SDG that a project's owner chose.

use super::prelude::*;

#[derive(Clone, Debug, DeriveEntityModel)]
#[sea_orm(table_name = "sdg_project")]
pub struct Model {
    #[sea_orm(primary_key, auto_increment = false)]
    pub sdg_id: Integer,
    #[sea_orm(primary_key, auto_increment = false)]
    pub project_id: Id,
}

#[derive(Clone, Copy, Debug, EnumIter, DeriveRelation)]
pub enum Relation {}

impl ActiveModelBehavior for ActiveModel {}
