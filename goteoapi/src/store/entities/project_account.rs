//! A project's fee. The table also has bank details, which are never read.

use super::prelude::*;

#[derive(Clone, Debug, DeriveEntityModel)]
#[sea_orm(table_name = "project_account")]
pub struct Model {
    #[sea_orm(primary_key, auto_increment = false)]
    pub project: Id,
    pub fee: Integer,
}

#[derive(Clone, Copy, Debug, EnumIter, DeriveRelation)]
pub enum Relation {}

impl ActiveModelBehavior for ActiveModel {}
