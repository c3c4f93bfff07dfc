//! Someone who funds a call.

use super::prelude::*;

#[derive(Clone, Debug, DeriveEntityModel)]
#[sea_orm(table_name = "call_sponsor")]
pub struct Model {
    #[sea_orm(primary_key, auto_increment = false)]
    pub id: Integer,
    pub order: Integer,
    #[sea_orm(indexed)]
    pub call: Id,
    pub name: Text,
    pub url: Text,
    pub image: Text,
}

#[derive(Clone, Copy, Debug, EnumIter, DeriveRelation)]
pub enum Relation {}

impl ActiveModelBehavior for ActiveModel {}
