//! Help that a project asks for.

use super::prelude::*;

#[derive(Clone, Debug, DeriveEntityModel)]
#[sea_orm(table_name = "support")]
pub struct Model {
    #[sea_orm(primary_key, auto_increment = false)]
    pub id: Integer,
    #[sea_orm(indexed)]
    pub project: Id,
    pub r#type: Code,
    pub support: Text,
    pub description: Text,
}

#[derive(Clone, Copy, Debug, EnumIter, DeriveRelation)]
pub enum Relation {}

impl ActiveModelBehavior for ActiveModel {}
