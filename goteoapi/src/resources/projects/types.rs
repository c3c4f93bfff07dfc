use std::collections::BTreeMap;

use poem_openapi::Object;

use crate::ShownTime;
use crate::model::status::ProjectStatus;
use crate::resources::locations::{Location, Position};
use crate::resources::taxonomies::Term;
use crate::resources::users::UserCard;

/// What every form of a project has.
#[derive(Object)]
#[oai(rename_all = "kebab-case")]
pub struct ProjectFacts {
    /// The project's id.
    pub id: String,
    /// Its name.
    pub name: Option<String>,
    /// Its subtitle.
    pub description_short: Option<String>,
    /// Its state.
    pub status: Option<ProjectStatus>,
    /// What it has collected.
    pub amount: Option<f64>,
    /// The least that it needs.
    pub minimum: Option<f64>,
    /// What it would like to collect.
    pub optimum: Option<f64>,
    /// The language in which it is written.
    pub lang: Option<String>,
    /// Its node (channel).
    pub node: Option<String>,
    /// Its owner's id.
    pub owner: String,
    /// Its owner's name.
    pub owner_name: Option<String>,
    /// The id of its social commitment, as text.
    pub social_commitment_id: Option<String>,
    /// When it was begun.
    pub date_created: Option<ShownTime>,
    /// When its campaign opened.
    pub date_published: Option<ShownTime>,
    /// Its page on the platform.
    pub project_url: String,
    /// Its picture.
    pub image_url: String,
    /// False where the publication policy withholds its money.
    #[oai(skip)]
    pub shows_amounts: bool,
}

/// A project in a list.
#[derive(Object)]
pub struct ProjectCard {
    /// What every form of it has.
    #[oai(flatten)]
    pub facts: ProjectFacts,
    /// Where it is.
    #[oai(flatten)]
    pub position: Position,
    /// What the API only gives on request.
    #[oai(flatten)]
    pub on_request: super::on_request::OnRequest,
}

/// A project in full. An empty list is null.
#[derive(Object)]
#[oai(rename_all = "kebab-case")]
pub struct Project {
    /// What every form of it has.
    #[oai(flatten)]
    pub facts: ProjectFacts,
    /// What it is.
    pub(super) description: Option<String>,
    /// Its main features.
    pub(super) about: Option<String>,
    /// Why it matters.
    pub(super) motivation: Option<String>,
    /// What it aims for.
    pub(super) goal: Option<String>,
    /// `local`, `regional`, `national`, `global` or empty.
    pub(super) scope: String,
    /// The currency in which it was set up.
    pub(super) currency: Option<String>,
    /// That currency's rate at the time.
    pub(super) currency_rate: Option<f64>,
    /// When it was sent for review.
    pub(super) date_updated: Option<ShownTime>,
    /// When it passed its first round.
    pub(super) date_passed: Option<ShownTime>,
    /// When its campaign ended well.
    pub(super) date_succeeded: Option<ShownTime>,
    /// When its campaign failed.
    pub(super) date_closed: Option<ShownTime>,
    /// Its picture, large.
    pub image_url_big: String,
    /// Its other pictures.
    pub(super) image_gallery: Option<Vec<GalleryImage>>,
    /// Its video.
    pub video_url: Option<String>,
    /// A widget to embed.
    pub(super) widget_url: String,
    /// Where it takes place: its district, if that is its owner's home.
    pub(super) location: Option<Vec<Location>>,
    /// Its owner.
    pub(super) user: Option<UserCard>,
    /// Its categories.
    pub(super) categories: Option<Vec<Term>>,
    /// Its social commitment, in its own language. Without one, the id is 0.
    pub(super) social_commitment: ProjectCommitment,
    /// How it meets that commitment.
    pub(super) social_commitment_description: Option<String>,
    /// `campaign`, or `permanent` for one without rounds.
    pub(super) campaign_type: String,
    /// The length of its campaign.
    pub rounds: Rounds,
    /// What it gives back.
    pub(super) rewards: Option<Vec<Reward>>,
    /// What the money is for.
    pub(super) costs: Option<Vec<Cost>>,
    /// The help that it asks for.
    pub(super) needs: Option<Vec<Need>>,
    /// By language.
    pub(super) translations: BTreeMap<String, ProjectTranslation>,
}

/// A picture of a project.
#[derive(Object)]
#[oai(rename_all = "kebab-case")]
pub(super) struct GalleryImage {
    /// The picture.
    pub image_url: String,
    /// What it links to.
    pub resource_url: Option<String>,
}

/// A project's social commitment.
#[derive(Default, Object)]
#[oai(rename_all = "kebab-case")]
pub(super) struct ProjectCommitment {
    #[oai(flatten)]
    pub term: Term,
    /// Its icon.
    pub icon_url: Option<String>,
}

/// A campaign's rounds, in days. All are 0 for a permanent one.
#[derive(Default, Object)]
pub struct Rounds {
    /// The first round's length.
    pub round1: i64,
    /// The second round's length; 0 without one.
    pub round2: i64,
    /// Days left of the first round.
    #[oai(rename = "round1-remaining")]
    pub round1_remaining: i64,
    /// Days left of the second, which starts when the first ends.
    #[oai(rename = "round2-remaining")]
    pub round2_remaining: i64,
    /// Days left of both.
    #[oai(rename = "days-remaining")]
    pub days_remaining: i64,
}

/// A name and a description. A null one is left out.
#[derive(Object)]
#[oai(skip_serializing_if_is_none)]
pub(super) struct Texts {
    /// The name.
    pub name: Option<String>,
    /// The description.
    pub description: Option<String>,
}

/// What a reward has in every language. Null fields are left out.
#[derive(Object)]
#[oai(rename_all = "kebab-case", skip_serializing_if_is_none)]
pub struct RewardTexts {
    /// Its name.
    pub name: Option<String>,
    /// What it is.
    pub description: Option<String>,
    /// How many there are; 0 without a limit, and in a translation. Absent when the project's amounts are withheld.
    pub units: Option<i64>,
    /// Its valid donations; 0 in a translation. Absent when the project's amounts are withheld.
    pub purchased_units: Option<i64>,
    /// How many are left; 0 without a limit, and in a translation. Absent when the project's amounts are withheld.
    pub available_units: Option<i64>,
    /// Its licence's name.
    pub license_name: Option<String>,
    /// What that licence allows.
    pub license_description: Option<String>,
    /// That licence's text.
    pub license_url: Option<String>,
}

/// Something that a project gives back. Null fields are left out.
#[derive(Object)]
#[oai(rename_all = "kebab-case")]
pub struct Reward {
    /// The reward's id.
    pub id: i64,
    /// Its texts.
    #[oai(flatten)]
    pub texts: RewardTexts,
    /// `individual` for donors, or `social` for everyone.
    #[oai(rename = "type", skip_serializing_if_is_none)]
    pub kind: Option<String>,
    /// Its price; null when the project's amounts are withheld.
    pub amount: Option<i64>,
    /// The icon of its kind, or empty.
    pub icon_url: String,
    /// Its licence's id.
    #[oai(skip_serializing_if_is_none)]
    pub license: Option<String>,
    /// That licence's icon.
    #[oai(skip_serializing_if_is_none)]
    pub license_svg_url: Option<String>,
}

/// Help that a project asks for. Null fields are left out.
#[derive(Object)]
#[oai(skip_serializing_if_is_none)]
pub struct Need {
    /// Its id.
    pub id: i64,
    /// Its name.
    pub name: Option<String>,
    /// What it is.
    pub description: Option<String>,
    /// Its kind, such as `task`.
    #[oai(rename = "type")]
    pub kind: Option<String>,
}

/// A line of a project's budget. Null fields are left out.
#[derive(Object)]
#[oai(rename_all = "kebab-case", skip_serializing_if_is_none)]
pub struct Cost {
    /// The cost's id.
    pub id: i64,
    /// Its name.
    pub name: Option<String>,
    /// What it pays for.
    pub description: Option<String>,
    /// `task`, `material` or `structure`.
    #[oai(rename = "type")]
    pub kind: Option<String>,
    /// Its amount.
    pub amount: Option<f64>,
    /// `True` when it is part of the minimum, else `False`.
    pub required: Option<String>,
    /// When the work begins.
    pub date_from: Option<ShownTime>,
    /// When it ends.
    pub date_to: Option<ShownTime>,
}

/// A project's texts in one language. Empty groups are left out.
#[derive(Object)]
#[oai(rename_all = "kebab-case")]
pub(super) struct ProjectTranslation {
    /// Its name.
    pub name: Option<String>,
    /// What it aims for.
    pub goal: Option<String>,
    /// Its subtitle.
    pub description_short: Option<String>,
    /// What it is.
    pub description: Option<String>,
    /// Its main features.
    pub about: Option<String>,
    /// Why it matters.
    pub motivation: Option<String>,
    /// How it meets its social commitment.
    pub social_commitment_description: Option<String>,
    /// Its social commitment.
    #[oai(skip_serializing_if_is_none)]
    pub social_commitment: Option<Texts>,
    /// Its categories, by id.
    #[oai(skip_serializing_if_is_none)]
    pub categories: Option<BTreeMap<i64, Texts>>,
    /// Its translated rewards, by id.
    #[oai(skip_serializing_if_is_none)]
    pub rewards: Option<BTreeMap<i64, RewardTexts>>,
    /// Its translated costs, by id.
    #[oai(skip_serializing_if_is_none)]
    pub costs: Option<BTreeMap<i64, Texts>>,
    /// Its translated needs, by id.
    #[oai(skip_serializing_if_is_none)]
    pub needs: Option<BTreeMap<i64, Texts>>,
}

/// A group of translated texts by id. An empty one is left out of the answer.
pub(super) fn group<T>(entries: impl Iterator<Item = (i64, T)>) -> Option<BTreeMap<i64, T>> {
    Some(entries.collect::<BTreeMap<_, _>>()).filter(|entries| !entries.is_empty())
}
