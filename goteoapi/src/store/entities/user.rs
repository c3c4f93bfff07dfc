//! An account.

use super::prelude::*;

#[derive(Clone, Debug, DeriveEntityModel)]
#[sea_orm(table_name = "user")]
pub struct Model {
    #[sea_orm(primary_key, auto_increment = false)]
    pub id: Id,
    pub lang: Reference,
    pub node: Reference,
    pub name: Text,
    pub email: Text,
    pub password: Text,
    pub about: Text,
    pub avatar: Text,
    pub active: Flag,
    pub hide: Flag,
    pub created: Time,
}

#[derive(Clone, Copy, Debug, EnumIter, DeriveRelation)]
pub enum Relation {}

impl ActiveModelBehavior for ActiveModel {}
