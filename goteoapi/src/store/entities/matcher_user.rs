//! A member of a matcher.

use super::prelude::*;

#[derive(Clone, Debug, DeriveEntityModel)]
#[sea_orm(table_name = "matcher_user")]
pub struct Model {
    #[sea_orm(primary_key, auto_increment = false)]
    pub matcher_id: Id,
    #[sea_orm(primary_key, auto_increment = false)]
    pub user_id: Id,
    pub pool: Flag,
}

#[derive(Clone, Copy, Debug, EnumIter, DeriveRelation)]
pub enum Relation {}

impl ActiveModelBehavior for ActiveModel {}
