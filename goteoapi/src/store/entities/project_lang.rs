//! The texts of a `project` in one language.

use super::prelude::*;

#[derive(Clone, Debug, DeriveEntityModel)]
#[sea_orm(table_name = "project_lang")]
pub struct Model {
    #[sea_orm(primary_key, auto_increment = false)]
    pub id: Id,
    #[sea_orm(primary_key, auto_increment = false)]
    pub lang: Id,
    pub name: Text,
    pub subtitle: Text,
    pub description: Text,
    pub motivation: Text,
    pub about: Text,
    pub goal: Text,
    pub keywords: Text,
    pub social_commitment_description: Text,
    pub pending: Flag,
}

#[derive(Clone, Copy, Debug, EnumIter, DeriveRelation)]
pub enum Relation {}

impl ActiveModelBehavior for ActiveModel {}
