//! The platform's tables, with the columns that the API reads. The start-up check, snapshots and the demo all follow
//! from these, and queries name their columns.

pub mod blog;
pub mod call;
pub mod call_conf;
pub mod call_sponsor;
pub mod category;
pub mod cost;
pub mod footprint;
pub mod icon;
pub mod invest;
pub mod license;
mod locations;
pub mod matcher;
pub mod message;
pub mod node;
mod pairs;
pub mod post;
pub mod project;
pub mod project_account;
pub mod project_conf;
pub mod project_image;
pub mod reward;
pub mod sdg;
pub mod social_commitment;
pub mod support;
pub mod user;
pub mod user_api;

pub use self::locations::{
    LocationColumn, call_location, invest_location, matcher_location, project_location, user_location,
};
pub use self::pairs::*;
use super::schema::Table;

/// What an entity is written with.
mod prelude {
    pub use sea_orm::{
        ActiveModelBehavior, DeriveEntityModel, DerivePrimaryKey, DeriveRelation, EntityTrait, EnumIter,
        PrimaryKeyTrait,
    };

    pub use crate::model::id::Id;
    pub use crate::store::columns::{Code, Date, Flag, Integer, Real, Reference, Text, Time};
}

pub(super) fn all() -> Vec<Table> {
    vec![
        Table::of(blog::Entity),
        Table::of(call::Entity),
        Table::of(call_conf::Entity),
        Table::of(call_lang::Entity),
        Table::of(call_location::Entity),
        Table::of(call_project::Entity),
        Table::of(call_sponsor::Entity),
        Table::of(category::Entity),
        Table::of(category_footprint::Entity),
        Table::of(category_lang::Entity),
        Table::of(cost::Entity),
        Table::of(cost_lang::Entity),
        Table::of(footprint::Entity),
        Table::of(footprint_lang::Entity),
        Table::of(icon::Entity),
        Table::of(icon_lang::Entity),
        Table::of(invest::Entity),
        Table::of(invest_location::Entity),
        Table::of(invest_reward::Entity),
        Table::of(license::Entity),
        Table::of(license_lang::Entity),
        Table::of(matcher::Entity),
        Table::of(matcher_lang::Entity),
        Table::of(matcher_location::Entity),
        Table::of(matcher_project::Entity),
        Table::of(matcher_user::Entity),
        Table::of(message::Entity),
        Table::of(node::Entity),
        Table::of(node_lang::Entity),
        Table::of(node_project::Entity),
        Table::of(post::Entity),
        Table::of(project::Entity),
        Table::of(project_account::Entity),
        Table::of(project_category::Entity),
        Table::of(project_conf::Entity),
        Table::of(project_image::Entity).without_key(),
        Table::of(project_lang::Entity),
        Table::of(project_location::Entity),
        Table::of(reward::Entity),
        Table::of(reward_lang::Entity),
        Table::of(sdg::Entity),
        Table::of(sdg_category::Entity),
        Table::of(sdg_footprint::Entity),
        Table::of(sdg_lang::Entity),
        Table::of(sdg_project::Entity),
        Table::of(sdg_social_commitment::Entity),
        Table::of(social_commitment::Entity),
        Table::of(social_commitment_footprint::Entity),
        Table::of(social_commitment_lang::Entity),
        Table::of(support::Entity),
        Table::of(support_lang::Entity),
        Table::of(user::Entity),
        Table::of(user_api::Entity),
        Table::of(user_interest::Entity),
        Table::of(user_lang::Entity),
        Table::of(user_location::Entity),
        Table::of(user_role::Entity).without_key(),
    ]
}
