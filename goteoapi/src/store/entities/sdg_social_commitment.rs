//! A link between an SDG and a social commitment.

use super::prelude::*;

#[derive(Clone, Debug, DeriveEntityModel)]
#[sea_orm(table_name = "sdg_social_commitment")]
pub struct Model {
    #[sea_orm(primary_key, auto_increment = false)]
    pub sdg_id: Integer,
    #[sea_orm(primary_key, auto_increment = false)]
    pub social_commitment_id: Integer,
}

#[derive(Clone, Copy, Debug, EnumIter, DeriveRelation)]
pub enum Relation {}

impl ActiveModelBehavior for ActiveModel {}
