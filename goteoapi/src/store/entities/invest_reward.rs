//! A reward that a donation chose.

use super::prelude::*;

#[derive(Clone, Debug, DeriveEntityModel)]
#[sea_orm(table_name = "invest_reward")]
pub struct Model {
    #[sea_orm(primary_key, auto_increment = false)]
    pub invest: Integer,
    #[sea_orm(primary_key, auto_increment = false)]
    pub reward: Integer,
}

#[derive(Clone, Copy, Debug, EnumIter, DeriveRelation)]
pub enum Relation {}

impl ActiveModelBehavior for ActiveModel {}
