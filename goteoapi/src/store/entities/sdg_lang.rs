//! The texts of a `sdg` in one language.

use super::prelude::*;

#[derive(Clone, Debug, DeriveEntityModel)]
#[sea_orm(table_name = "sdg_lang")]
pub struct Model {
    #[sea_orm(primary_key, auto_increment = false)]
    pub id: Integer,
    #[sea_orm(primary_key, auto_increment = false)]
    pub lang: Id,
    pub name: Text,
    pub description: Text,
}

#[derive(Clone, Copy, Debug, EnumIter, DeriveRelation)]
pub enum Relation {}

impl ActiveModelBehavior for ActiveModel {}
