//! Each kind of fact, beside the function that reads it from a row.

use super::Name;
use super::table::Row;
use crate::calendar::Day;
use crate::ledger::search::{Field, Title, Words};
use crate::status::{DonationStatus, ProjectStatus};

/// What is said of one record, in a table beside its own.
pub(crate) struct About<K, T> {
    pub record: K,
    pub value: T,
}

pub(crate) struct UserFact {
    pub id: Name,
    pub is_active: bool,
    pub is_hidden: bool,
    pub node: Option<Name>,
    pub created: Option<Day>,
    pub title: Title,
}

pub(super) fn user(row: &mut Row) -> UserFact {
    UserFact {
        id: row.name("id"),
        is_active: row.get("active"),
        is_hidden: row.get("hide"),
        node: row.optional_name("node"),
        created: row.get("created"),
        title: row.title("name"),
    }
}

pub(super) fn user_translation(row: &mut Row) -> About<Name, Words> {
    About { record: row.name("id"), value: row.words([("name", Field::Name)]) }
}

pub(super) fn is_superadmin(row: &mut Row) -> About<Name, bool> {
    About { record: row.name("user_id"), value: row.is("role_id", "superadmin") }
}

pub(super) fn interest(row: &mut Row) -> About<Name, i64> {
    About { record: row.name("user"), value: row.get("interest") }
}

/// What a place is called.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct AddressFact {
    pub city: Option<Name>,
    pub region: Option<Name>,
    pub country: Option<Name>,
    pub country_code: Option<Name>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct LocationFact {
    /// False when the person has opted out.
    pub is_locable: bool,
    pub latitude: f64,
    pub longitude: f64,
    pub radius_km: i32,
    pub address: AddressFact,
}

fn location(row: &mut Row) -> LocationFact {
    LocationFact {
        is_locable: row.get("locable"),
        latitude: row.get("latitude"),
        longitude: row.get("longitude"),
        radius_km: narrow(row.get("radius")),
        address: AddressFact {
            city: row.optional_name("city"),
            region: row.optional_name("region"),
            country: row.optional_name("country"),
            country_code: row.optional_name("country_code"),
        },
    }
}

pub(super) fn record_location(row: &mut Row) -> About<Name, LocationFact> {
    About { record: row.name("id"), value: location(row) }
}

pub(super) fn donation_location(row: &mut Row) -> About<i64, LocationFact> {
    About { record: row.get("id"), value: location(row) }
}

pub(crate) struct ProjectFact {
    pub id: Name,
    pub status: Option<ProjectStatus>,
    pub owner: Name,
    pub node: Name,
    pub amount: Option<i64>,
    pub minimum: Option<i64>,
    pub optimum: Option<i64>,
    pub commitment: Option<i64>,
    pub created: Option<Day>,
    pub updated: Option<Day>,
    pub published: Option<Day>,
    pub passed: Option<Day>,
    pub succeeded: Option<Day>,
    pub closed: Option<Day>,
    pub title: Title,
}

pub(super) fn project(row: &mut Row) -> ProjectFact {
    ProjectFact {
        id: row.name("id"),
        status: ProjectStatus::from_code(row.get("status")),
        owner: row.name("owner"),
        node: row.name("node"),
        amount: row.get("amount"),
        minimum: row.get("mincost"),
        optimum: row.get("maxcost"),
        commitment: row.get("social_commitment"),
        created: row.get("created"),
        updated: row.get("updated"),
        published: row.get("published"),
        passed: row.get("passed"),
        succeeded: row.get("success"),
        closed: row.get("closed"),
        title: row.title("name"),
    }
}

/// Apart from the rest of the row, which changes with every donation.
pub(super) fn project_texts(row: &mut Row) -> About<Name, Words> {
    let record = row.name("id");
    About {
        record,
        value: row.words([("subtitle", Field::Subtitle), ("keywords", Field::Keyword), ("description", Field::Body)]),
    }
}

pub(super) fn project_translation(row: &mut Row) -> About<Name, Words> {
    let columns = [
        ("name", Field::Name),
        ("subtitle", Field::Subtitle),
        ("keywords", Field::Keyword),
        ("description", Field::Body),
    ];
    About { record: row.name("id"), value: row.words(columns) }
}

pub(super) fn project_category(row: &mut Row) -> About<Name, i64> {
    About { record: row.name("project"), value: row.get("category") }
}

pub(super) fn project_sdg(row: &mut Row) -> About<Name, i64> {
    About { record: row.name("project_id"), value: row.get("sdg_id") }
}

pub(super) fn project_node(row: &mut Row) -> About<Name, Name> {
    About { record: row.name("project_id"), value: row.name("node_id") }
}

pub(super) fn project_fee(row: &mut Row) -> About<Name, Option<u8>> {
    About { record: row.name("project"), value: percent(row.get("fee")) }
}

pub(crate) struct BlogFact {
    pub id: i64,
    pub is_of_a_project: bool,
    pub owner: Name,
}

pub(super) fn blog(row: &mut Row) -> BlogFact {
    BlogFact { id: row.get("id"), is_of_a_project: row.is("type", "project"), owner: row.name("owner") }
}

pub(crate) struct PostFact {
    pub blog: i64,
    pub is_published: bool,
}

pub(super) fn post(row: &mut Row) -> PostFact {
    PostFact { blog: row.get("blog"), is_published: row.get("publish") }
}

pub(crate) struct RewardFact {
    pub id: i64,
    pub project: Name,
    pub is_social: bool,
    pub icon: Option<Name>,
    pub license: Option<Name>,
    pub price: Option<i64>,
}

pub(super) fn reward(row: &mut Row) -> RewardFact {
    RewardFact {
        id: row.get("id"),
        project: row.name("project"),
        is_social: row.is("type", "social"),
        icon: row.optional_name("icon"),
        license: row.optional_name("license"),
        price: row.get("amount"),
    }
}

pub(crate) struct CallFact {
    pub id: Name,
    pub status: i64,
    pub owner: Name,
    pub amount: i64,
    pub opened: Option<Day>,
    pub fee: Option<u8>,
    pub title: Title,
    pub words: Words,
}

pub(super) fn call(row: &mut Row) -> CallFact {
    CallFact {
        id: row.name("id"),
        status: row.get("status"),
        owner: row.name("owner"),
        amount: row.get("amount"),
        opened: row.get("opened"),
        fee: percent(row.get("fee_projects_drop")),
        title: row.title("name"),
        words: row.words([("subtitle", Field::Subtitle), ("description", Field::Body)]),
    }
}

pub(super) fn call_translation(row: &mut Row) -> About<Name, Words> {
    let record = row.name("id");
    About {
        record,
        value: row.words([("name", Field::Name), ("subtitle", Field::Subtitle), ("description", Field::Body)]),
    }
}

pub(super) fn call_project(row: &mut Row) -> About<Name, Name> {
    About { record: row.name("call"), value: row.name("project") }
}

pub(crate) struct MatcherFact {
    pub id: Name,
    pub is_active: bool,
    pub owner: Name,
    pub amount: i64,
    pub created: Option<Day>,
    pub fee: Option<u8>,
    pub title: Title,
    pub words: Words,
}

pub(super) fn matcher(row: &mut Row) -> MatcherFact {
    MatcherFact {
        id: row.name("id"),
        is_active: row.get("active"),
        owner: row.name("owner"),
        amount: row.get("amount"),
        created: row.get("created"),
        fee: percent(row.get("fee")),
        title: row.title("name"),
        words: row.words([("terms", Field::Body)]),
    }
}

pub(super) fn matcher_translation(row: &mut Row) -> About<Name, Words> {
    About { record: row.name("id"), value: row.words([("name", Field::Name), ("terms", Field::Body)]) }
}

pub(crate) struct MatcherProjectFact {
    pub matcher: Name,
    pub project: Name,
    pub status: Name,
}

pub(super) fn matcher_project(row: &mut Row) -> MatcherProjectFact {
    MatcherProjectFact { matcher: row.name("matcher_id"), project: row.name("project_id"), status: row.name("status") }
}

pub(crate) struct MemberFact {
    pub matcher: Name,
    pub user: Name,
    pub is_wallet: bool,
}

pub(super) fn matcher_member(row: &mut Row) -> MemberFact {
    MemberFact {
        matcher: row.name("matcher_id"),
        user: row.name("user_id"),
        is_wallet: row.get::<Option<bool>>("pool").unwrap_or(true),
    }
}

#[derive(Clone)]
pub(crate) struct DonationFact {
    pub id: i64,
    pub user: Name,
    pub project: Option<Name>,
    pub amount: i32,
    /// `None` while it is not valid.
    pub status: Option<DonationStatus>,
    pub method: Name,
    pub is_anonymous: bool,
    pub resigns: bool,
    /// Whether a call or a matcher gave it.
    pub is_matching_money: bool,
    pub day: Option<Day>,
    pub call: Option<Name>,
    pub matcher: Option<Name>,
}

pub(super) fn donation(row: &mut Row) -> DonationFact {
    DonationFact {
        id: row.get("id"),
        user: row.name("user"),
        project: row.optional_name("project"),
        amount: narrow(row.get("amount")),
        status: DonationStatus::from_code(row.get("status")),
        method: row.name("method"),
        is_anonymous: row.get("anonymous"),
        resigns: row.get("resign"),
        is_matching_money: row.get("campaign"),
        day: row.get("invested"),
        call: row.optional_name("call"),
        matcher: row.optional_name("matcher"),
    }
}

pub(super) fn chosen_reward(row: &mut Row) -> About<i64, i64> {
    About { record: row.get("invest"), value: row.get("reward") }
}

pub(crate) struct MessageFact {
    pub id: i64,
    pub user: Name,
    pub project: Name,
    pub thread: Option<i64>,
    pub asks_for_help: bool,
    pub is_private: bool,
    pub day: Option<Day>,
}

pub(super) fn message(row: &mut Row) -> MessageFact {
    MessageFact {
        id: row.get("id"),
        user: row.name("user"),
        project: row.name("project"),
        thread: row.get::<Option<i64>>("thread").filter(|&thread| thread > 0),
        asks_for_help: row.get("blocked"),
        is_private: row.get("private"),
        day: row.get("date"),
    }
}

fn narrow(number: i64) -> i32 {
    number.clamp(i32::MIN.into(), i32::MAX.into()) as i32
}

/// A stored fee that is no percentage counts as missing.
fn percent(fee: Option<i64>) -> Option<u8> {
    u8::try_from(fee?).ok().filter(|&fee| fee <= 100)
}
