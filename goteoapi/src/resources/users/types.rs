use std::collections::BTreeMap;

use crate::ShownTime;
use poem_openapi::Object;

/// A user in brief. For an anonymous donor, all but the name is null.
#[derive(Clone, Default, Object)]
#[oai(rename_all = "kebab-case")]
pub(crate) struct UserCard {
    /// The user's id.
    pub id: Option<String>,
    /// Their name.
    pub name: Option<String>,
    /// The node (channel) at which they signed up.
    pub node: Option<String>,
    /// The day on which they signed up.
    pub date_created: Option<ShownTime>,
    /// Their page on the platform.
    pub profile_url: Option<String>,
    /// Their picture.
    pub profile_image_url: Option<String>,
}

/// Someone who gave to a project.
#[derive(Object)]
pub(crate) struct Donor {
    #[oai(flatten)]
    pub user: UserCard,
    /// Whether they asked not to be named, or are not visible.
    pub anonymous: bool,
}

/// A user in full.
#[derive(Object)]
#[oai(rename_all = "kebab-case")]
pub(super) struct User {
    #[oai(flatten)]
    pub card: UserCard,
    /// What they say of themselves.
    pub about: Option<String>,
    /// Their language.
    pub lang: Option<String>,
    /// Pledged in their named donations.
    pub amount_public_invested: f64,
    /// Published projects that they backed by name.
    pub projects_public_invested: usize,
    /// Published projects that they own.
    pub projects_published: u32,
    /// Projects with a message of theirs that is not private.
    pub projects_collaborated: usize,
    /// By language.
    pub translations: BTreeMap<String, UserTranslation>,
}

/// A user's texts in one language.
#[derive(Object)]
pub(super) struct UserTranslation {
    /// Their name.
    pub name: Option<String>,
}
