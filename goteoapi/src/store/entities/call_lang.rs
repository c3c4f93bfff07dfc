//! The texts of a `call` in one language.

use super::prelude::*;

#[derive(Clone, Debug, DeriveEntityModel)]
#[sea_orm(table_name = "call_lang")]
pub struct Model {
    #[sea_orm(primary_key, auto_increment = false)]
    pub id: Id,
    #[sea_orm(primary_key, auto_increment = false)]
    pub lang: Id,
    pub name: Text,
    pub subtitle: Text,
    pub description: Text,
    pub whom: Text,
    pub apply: Text,
    pub legal: Text,
    pub dossier: Text,
    pub tweet: Text,
    pub resources: Text,
    pub pending: Flag,
}

#[derive(Clone, Copy, Debug, EnumIter, DeriveRelation)]
pub enum Relation {}

impl ActiveModelBehavior for ActiveModel {}
