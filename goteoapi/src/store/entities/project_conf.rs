//! The kind and length of a project's campaign.

use super::prelude::*;

#[derive(Clone, Debug, DeriveEntityModel)]
#[sea_orm(table_name = "project_conf")]
pub struct Model {
    #[sea_orm(primary_key, auto_increment = false)]
    pub project: Id,
    pub days_round1: Integer,
    pub days_round2: Integer,
    pub one_round: Flag,
    pub r#type: Code,
}

#[derive(Clone, Copy, Debug, EnumIter, DeriveRelation)]
pub enum Relation {}

impl ActiveModelBehavior for ActiveModel {}
