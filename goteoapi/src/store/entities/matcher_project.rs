//! A project that applied to a matcher.

use super::prelude::*;

#[derive(Clone, Debug, DeriveEntityModel)]
#[sea_orm(table_name = "matcher_project")]
pub struct Model {
    #[sea_orm(primary_key, auto_increment = false)]
    pub matcher_id: Id,
    #[sea_orm(primary_key, auto_increment = false)]
    pub project_id: Id,
    pub status: Code,
}

#[derive(Clone, Copy, Debug, EnumIter, DeriveRelation)]
pub enum Relation {}

impl ActiveModelBehavior for ActiveModel {}
