//! A link between a category and a footprint.

use super::prelude::*;

#[derive(Clone, Debug, DeriveEntityModel)]
#[sea_orm(table_name = "category_footprint")]
pub struct Model {
    #[sea_orm(primary_key, auto_increment = false)]
    pub footprint_id: Integer,
    #[sea_orm(primary_key, auto_increment = false)]
    pub category_id: Integer,
}

#[derive(Clone, Copy, Debug, EnumIter, DeriveRelation)]
pub enum Relation {}

impl ActiveModelBehavior for ActiveModel {}
