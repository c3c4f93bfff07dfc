//! How a call matches.

use super::prelude::*;

#[derive(Clone, Debug, DeriveEntityModel)]
#[sea_orm(table_name = "call_conf")]
pub struct Model {
    #[sea_orm(primary_key, auto_increment = false)]
    pub call: Id,
    pub limit1: Text,
    pub limit2: Text,
    pub unique_user_drop: Flag,
    pub match_factor: Integer,
}

#[derive(Clone, Copy, Debug, EnumIter, DeriveRelation)]
pub enum Relation {}

impl ActiveModelBehavior for ActiveModel {}
