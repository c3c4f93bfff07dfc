//! A picture of a project. The table may have no key.

use super::prelude::*;

#[derive(Clone, Debug, DeriveEntityModel)]
#[sea_orm(table_name = "project_image")]
pub struct Model {
    #[sea_orm(primary_key, auto_increment = false, indexed)]
    pub project: Id,
    #[sea_orm(primary_key, auto_increment = false)]
    pub image: Text,
    pub section: Code,
    pub url: Text,
    pub order: Integer,
}

#[derive(Clone, Copy, Debug, EnumIter, DeriveRelation)]
pub enum Relation {}

impl ActiveModelBehavior for ActiveModel {}
