//! A link between a social commitment and a footprint.

use super::prelude::*;

#[derive(Clone, Debug, DeriveEntityModel)]
#[sea_orm(table_name = "social_commitment_footprint")]
pub struct Model {
    #[sea_orm(primary_key, auto_increment = false)]
    pub footprint_id: Integer,
    #[sea_orm(primary_key, auto_increment = false)]
    pub social_commitment_id: Integer,
}

#[derive(Clone, Copy, Debug, EnumIter, DeriveRelation)]
pub enum Relation {}

impl ActiveModelBehavior for ActiveModel {}
