use std::collections::BTreeMap;

use poem_openapi::Object;

use crate::Precision;
use crate::ShownTime;
use crate::model::status::CallStatus;
use crate::resources::funds::Rules;
use crate::resources::locations::{Location, Position};
use crate::resources::projects::ProjectCard;
use crate::resources::users::UserCard;

/// What every form of a call has.
#[derive(Object)]
#[oai(rename_all = "kebab-case")]
pub struct CallFacts {
    /// The call's id.
    pub id: String,
    /// Its name.
    pub name: Option<String>,
    /// Its subtitle.
    pub description_short: Option<String>,
    /// Its state.
    pub status: CallStatus,
    /// Its owner's id.
    pub owner: String,
    /// Its owner's name.
    pub owner_name: Option<String>,
    /// The money that it offers.
    pub amount_available: Option<f64>,
    /// The part that is promised to projects. Null where the money of one of them is withheld.
    pub amount_committed: Option<f64>,
    /// The part that is left. Null in the same case.
    pub amount_remaining: Option<f64>,
    /// Pledged through it by others.
    pub amount_peers: f64,
    /// Projects that were chosen.
    pub projects_total: Option<i64>,
    /// Projects that applied.
    pub projects_applied: Option<i64>,
    /// Projects in campaign.
    pub projects_active: Option<i64>,
    /// Projects that were funded.
    pub projects_succeeded: Option<i64>,
    /// When applications opened.
    pub date_opened: Option<ShownTime>,
    /// When its campaigns began.
    pub date_published: Option<ShownTime>,
    /// When it ended well.
    pub date_succeeded: Option<ShownTime>,
    /// Its area, in words.
    pub call_location: Option<String>,
    /// Its page on the platform.
    pub call_url: String,
    /// Its logo.
    pub logo_url: String,
    /// Its picture.
    pub image_url: String,
    /// Those who fund it.
    pub sponsors: Vec<Backer>,
}

/// A sponsor of a call, or a member of a matcher.
#[derive(Object)]
#[oai(rename_all = "kebab-case")]
pub struct Backer {
    /// Their name.
    pub name: Option<String>,
    /// Their page.
    pub url: Option<String>,
    /// Their picture.
    pub image_url: String,
}

/// A matchfunding call in a list.
#[derive(Object)]
pub struct CallCard {
    /// What every form of it has.
    #[oai(flatten)]
    pub facts: CallFacts,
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

/// A call's long texts.
#[derive(Object)]
pub(super) struct CallTexts {
    /// What it is.
    pub description: Option<String>,
    /// Who may apply.
    pub whom: Option<String>,
    /// How to apply.
    pub applies: Option<String>,
    /// Its terms.
    pub legal: Option<String>,
    /// A link to its full rules.
    pub dossier: Option<String>,
    /// What else it offers.
    pub resources: Option<String>,
    /// A text to share.
    pub tweet: Option<String>,
}

/// A call's texts in one language.
#[derive(Object)]
#[oai(rename_all = "kebab-case")]
pub(super) struct CallTranslation {
    /// Its name.
    pub name: Option<String>,
    /// Its subtitle.
    pub description_short: Option<String>,
    #[oai(flatten)]
    pub texts: CallTexts,
}

/// A matchfunding call in full.
#[derive(Object)]
#[oai(rename_all = "kebab-case")]
pub(super) struct Call {
    #[oai(flatten)]
    pub facts: CallFacts,
    #[oai(flatten)]
    pub texts: CallTexts,
    /// `local`, `regional`, `national`, `global` or empty.
    pub scope: String,
    /// When it expired.
    pub date_closed: Option<ShownTime>,
    /// Its page on Facebook.
    pub facebook_url: Option<String>,
    /// Its picture, large.
    pub image_url_big: String,
    /// Its page's background.
    pub image_background_url: String,
    /// Where it applies.
    pub location: Option<Vec<Location>>,
    /// Its owner.
    pub user: Option<UserCard>,
    /// By language.
    pub translations: BTreeMap<String, CallTranslation>,
}

/// A project of a call.
#[derive(Object)]
#[oai(rename_all = "kebab-case")]
pub(super) struct CallProject {
    #[oai(flatten)]
    pub card: ProjectCard,
    /// Pledged to it in the named donations of the call's owner.
    pub amount_call: Option<f64>,
}
