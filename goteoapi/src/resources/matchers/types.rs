use std::collections::BTreeMap;

use poem_openapi::Object;

use crate::Precision;
use crate::ShownTime;
use crate::resources::calls::Backer;
use crate::resources::funds::Rules;
use crate::resources::locations::{Location, Position};
use crate::resources::projects::ProjectCard;
use crate::resources::users::UserCard;

/// What every form of a matcher has.
#[derive(Object)]
#[oai(rename_all = "kebab-case")]
pub struct MatcherFacts {
    /// The matcher's id.
    pub id: String,
    /// Its name.
    pub name: Option<String>,
    /// Always true: no other is shown.
    pub active: bool,
    /// Its owner's id.
    pub owner: String,
    /// Its owner's name.
    pub owner_name: Option<String>,
    /// The money that it offers.
    pub amount_available: f64,
    /// The part that is promised to projects. Null where the money of one of them is withheld.
    pub amount_committed: Option<f64>,
    /// The part that is left. Null in the same case.
    pub amount_remaining: Option<f64>,
    /// Given by others to its projects. Null in the same case.
    pub amount_peers: Option<f64>,
    /// Its projects in any state.
    pub projects_total: u32,
    /// Projects that applied, as the platform stores it.
    pub projects_applied: i64,
    /// Projects that wait for a decision.
    pub projects_pending: u32,
    /// Projects that were accepted.
    pub projects_accepted: u32,
    /// Projects that it matches.
    pub projects_active: u32,
    /// Projects that were turned down.
    pub projects_rejected: u32,
    /// Projects that were dropped.
    pub projects_discarded: u32,
    /// Active projects that are in campaign or funded.
    pub projects_succeeded: u32,
    /// When it was set up.
    pub date_created: Option<ShownTime>,
    /// Its area, in words.
    pub matcher_location: Option<String>,
    /// Its page on the platform.
    pub matcher_url: String,
    /// Its logo.
    pub logo_url: String,
}

/// A matcher in a list.
#[derive(Object)]
pub struct MatcherCard {
    /// What every form of it has.
    #[oai(flatten)]
    pub facts: MatcherFacts,
    /// Where it is.
    #[oai(flatten)]
    pub position: Position,
    /// Its reach in km; 0 without a location.
    pub radius: i64,
    /// How exact its place is. Only at `point` are its coordinates a town. Only on request.
    #[oai(skip_serializing_if_is_none)]
    pub precision: Option<Precision>,
    /// How it matches, where the platform stores that. Only on request.
    #[oai(skip_serializing_if_is_none)]
    pub rules: Option<Rules>,
}

/// A matcher's texts in one language.
#[derive(Object)]
pub(super) struct MatcherTranslation {
    /// Its name.
    pub name: Option<String>,
    /// Its terms.
    pub terms: Option<String>,
}

/// A matcher in full.
#[derive(Object)]
#[oai(rename_all = "kebab-case")]
pub(super) struct Matcher {
    #[oai(flatten)]
    pub facts: MatcherFacts,
    /// Its terms.
    pub terms: Option<String>,
    /// Its logo, large.
    pub logo_url_big: String,
    /// Where it applies.
    pub location: Option<Vec<Location>>,
    /// Its owner.
    pub user: Option<UserCard>,
    /// Its visible members.
    pub users: Vec<Backer>,
    /// By language.
    pub translations: BTreeMap<String, MatcherTranslation>,
}

/// A project of a matcher.
#[derive(Object)]
#[oai(rename_all = "kebab-case")]
pub(super) struct MatcherProject {
    #[oai(flatten)]
    pub card: ProjectCard,
    /// Given to it by name, through the matcher, from the matcher's wallets.
    pub amount_matcher: Option<f64>,
}
