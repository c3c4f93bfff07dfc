//! A donation.

use super::prelude::*;

#[derive(Clone, Debug, DeriveEntityModel)]
#[sea_orm(table_name = "invest")]
pub struct Model {
    #[sea_orm(primary_key, auto_increment = false)]
    pub id: Integer,
    pub amount: Integer,
    pub status: Integer,
    pub anonymous: Flag,
    pub resign: Flag,
    pub campaign: Flag,
    pub user: Id,
    pub project: Reference,
    pub currency: Code,
    pub method: Code,
    pub call: Reference,
    pub matcher: Reference,
    pub currency_rate: Real,
    pub invested: Date,
    pub charged: Date,
    pub returned: Date,
    pub datetime: Time,
}

#[derive(Clone, Copy, Debug, EnumIter, DeriveRelation)]
pub enum Relation {}

impl ActiveModelBehavior for ActiveModel {}
