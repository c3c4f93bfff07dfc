//! Each kind of fact, beside the function that reads it from a row. Places are in `locations`.

use super::names::{Name, Names};
use super::row::Row;
use crate::ledger::vocabulary::{Field, TitleNumber, Words};
use crate::model::calendar::Day;
use crate::model::status::{DonationStatus, Method, ProjectStatus};
use crate::model::text_digest::TextDigest;
use crate::store::entities::*;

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
    pub title: TitleNumber,
}

pub(super) fn user(row: &mut Row) -> UserFact {
    use user::Column;
    UserFact {
        id: row.name(Column::Id),
        is_active: row.get(Column::Active),
        is_hidden: row.get(Column::Hide),
        node: row.optional_name(Column::Node),
        created: row.get(Column::Created),
        title: row.title(Column::Name),
    }
}

pub(super) fn user_translation(row: &mut Row) -> About<Name, Words> {
    use user_lang::Column;
    About { record: row.name(Column::Id), value: row.words([(Column::Name, Field::Name)]) }
}

pub(super) fn is_superadmin(row: &mut Row) -> About<Name, bool> {
    use user_role::Column;
    About { record: row.name(Column::UserId), value: row.is(Column::RoleId, "superadmin") }
}

pub(super) fn interest(row: &mut Row) -> About<Name, i32> {
    use user_interest::Column;
    About { record: row.name(Column::User), value: narrow(row.get(Column::Interest)) }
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
    pub title: TitleNumber,
    pub headline: TextDigest,
}

pub(super) fn project(row: &mut Row) -> ProjectFact {
    use project::Column;
    ProjectFact {
        id: row.name(Column::Id),
        status: ProjectStatus::from_code(row.get(Column::Status)),
        owner: row.name(Column::Owner),
        node: row.name(Column::Node),
        amount: row.get(Column::Amount),
        minimum: row.get(Column::Mincost),
        optimum: row.get(Column::Maxcost),
        commitment: row.get(Column::SocialCommitment),
        created: row.get(Column::Created),
        updated: row.get(Column::Updated),
        published: row.get(Column::Published),
        passed: row.get(Column::Passed),
        succeeded: row.get(Column::Success),
        closed: row.get(Column::Closed),
        title: row.title(Column::Name),
        headline: row.digest([Column::Name, Column::Subtitle]),
    }
}

/// Apart from the rest of the row, which changes with every donation.
pub(super) fn project_texts(row: &mut Row) -> About<Name, Words> {
    use project::Column;
    let record = row.name(Column::Id);
    About {
        record,
        value: row.words([
            (Column::Subtitle, Field::Subtitle),
            (Column::Keywords, Field::Keyword),
            (Column::Description, Field::Body),
        ]),
    }
}

pub(super) fn project_translation(row: &mut Row) -> About<Name, Words> {
    use project_lang::Column;
    let columns = [
        (Column::Name, Field::Name),
        (Column::Subtitle, Field::Subtitle),
        (Column::Keywords, Field::Keyword),
        (Column::Description, Field::Body),
    ];
    About { record: row.name(Column::Id), value: row.words(columns) }
}

pub(super) fn project_category(row: &mut Row) -> About<Name, i64> {
    use project_category::Column;
    About { record: row.name(Column::Project), value: row.get(Column::Category) }
}

pub(super) fn project_sdg(row: &mut Row) -> About<Name, i64> {
    use sdg_project::Column;
    About { record: row.name(Column::ProjectId), value: row.get(Column::SdgId) }
}

pub(super) fn project_node(row: &mut Row) -> About<Name, Name> {
    use node_project::Column;
    About { record: row.name(Column::ProjectId), value: row.name(Column::NodeId) }
}

pub(super) fn project_fee(row: &mut Row) -> About<Name, Option<u8>> {
    use project_account::Column;
    About { record: row.name(Column::Project), value: percent(row.get(Column::Fee)) }
}

pub(super) fn campaign_type(row: &mut Row) -> About<Name, Option<Name>> {
    use project_conf::Column;
    About { record: row.name(Column::Project), value: row.optional_name(Column::Type) }
}

pub(crate) struct BlogFact {
    pub id: i64,
    pub is_of_a_project: bool,
    pub owner: Name,
}

pub(super) fn blog(row: &mut Row) -> BlogFact {
    use blog::Column;
    BlogFact {
        id: row.get(Column::Id),
        is_of_a_project: row.is(Column::Type, "project"),
        owner: row.name(Column::Owner),
    }
}

pub(crate) struct PostFact {
    pub blog: i64,
    pub is_published: bool,
}

pub(super) fn post(row: &mut Row) -> About<i64, PostFact> {
    use post::Column;
    About {
        record: row.get(Column::Id),
        value: PostFact { blog: row.get(Column::Blog), is_published: row.get(Column::Publish) },
    }
}

pub(crate) struct RewardFact {
    pub id: i64,
    pub project: Name,
    pub is_social: bool,
    pub icon: Option<Name>,
    pub license: Option<Name>,
    pub price: Option<i64>,
    pub name: TextDigest,
}

pub(super) fn reward(row: &mut Row) -> RewardFact {
    use reward::Column;
    RewardFact {
        id: row.get(Column::Id),
        project: row.name(Column::Project),
        is_social: row.is(Column::Type, "social"),
        icon: row.optional_name(Column::Icon),
        license: row.optional_name(Column::License),
        price: row.get(Column::Amount),
        name: row.digest([Column::Reward]),
    }
}

/// A cost or a need.
pub(crate) struct PartFact {
    pub id: i64,
    pub project: Name,
    pub name: TextDigest,
}

pub(super) fn cost(row: &mut Row) -> PartFact {
    use cost::Column;
    PartFact { id: row.get(Column::Id), project: row.name(Column::Project), name: row.digest([Column::Cost]) }
}

pub(super) fn need(row: &mut Row) -> PartFact {
    use support::Column;
    PartFact { id: row.get(Column::Id), project: row.name(Column::Project), name: row.digest([Column::Support]) }
}

/// The digest of an active channel's id and name.
pub(super) fn node_name(row: &mut Row) -> Option<TextDigest> {
    use node::Column;
    let digest = row.digest([Column::Id, Column::Name]);
    row.get::<bool>(Column::Active).then_some(digest)
}

pub(crate) struct CallFact {
    pub id: Name,
    pub status: i64,
    pub owner: Name,
    pub amount: i64,
    pub opened: Option<Day>,
    pub fee: Option<u8>,
    pub name: TextDigest,
    pub title: TitleNumber,
    pub words: Words,
}

pub(super) fn call(row: &mut Row) -> CallFact {
    use call::Column;
    CallFact {
        id: row.name(Column::Id),
        status: row.get(Column::Status),
        owner: row.name(Column::Owner),
        amount: row.get(Column::Amount),
        opened: row.get(Column::Opened),
        fee: percent(row.get(Column::FeeProjectsDrop)),
        name: row.digest([Column::Name]),
        title: row.title(Column::Name),
        words: row.words([(Column::Subtitle, Field::Subtitle), (Column::Description, Field::Body)]),
    }
}

pub(super) fn call_translation(row: &mut Row) -> About<Name, Words> {
    use call_lang::Column;
    let record = row.name(Column::Id);
    About {
        record,
        value: row.words([
            (Column::Name, Field::Name),
            (Column::Subtitle, Field::Subtitle),
            (Column::Description, Field::Body),
        ]),
    }
}

pub(super) fn call_project(row: &mut Row) -> About<Name, Name> {
    use call_project::Column;
    About { record: row.name(Column::Call), value: row.name(Column::Project) }
}

pub(crate) struct MatcherFact {
    pub id: Name,
    pub is_active: bool,
    pub owner: Name,
    pub amount: i64,
    pub created: Option<Day>,
    pub fee: Option<u8>,
    pub name: TextDigest,
    pub title: TitleNumber,
    pub words: Words,
}

pub(super) fn matcher(row: &mut Row) -> MatcherFact {
    use matcher::Column;
    MatcherFact {
        id: row.name(Column::Id),
        is_active: row.get(Column::Active),
        owner: row.name(Column::Owner),
        amount: row.get(Column::Amount),
        created: row.get(Column::Created),
        fee: percent(row.get(Column::Fee)),
        name: row.digest([Column::Name]),
        title: row.title(Column::Name),
        words: row.words([(Column::Terms, Field::Body)]),
    }
}

pub(super) fn matcher_translation(row: &mut Row) -> About<Name, Words> {
    use matcher_lang::Column;
    About {
        record: row.name(Column::Id),
        value: row.words([(Column::Name, Field::Name), (Column::Terms, Field::Body)]),
    }
}

pub(crate) struct MatcherProjectFact {
    pub matcher: Name,
    pub project: Name,
    pub status: Name,
}

pub(super) fn matcher_project(row: &mut Row) -> MatcherProjectFact {
    use matcher_project::Column;
    MatcherProjectFact {
        matcher: row.name(Column::MatcherId),
        project: row.name(Column::ProjectId),
        status: row.name(Column::Status),
    }
}

pub(crate) struct MemberFact {
    pub matcher: Name,
    pub user: Name,
    pub is_wallet: bool,
}

pub(super) fn matcher_member(row: &mut Row) -> MemberFact {
    use matcher_user::Column;
    MemberFact {
        matcher: row.name(Column::MatcherId),
        user: row.name(Column::UserId),
        is_wallet: row.get::<Option<bool>>(Column::Pool).unwrap_or(true),
    }
}

#[derive(Clone, PartialEq, Hash)]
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

impl DonationFact {
    /// Whether it is a call's or a matcher's money, as far as its own row says.
    pub fn is_of_a_fund(&self, names: &Names) -> bool {
        self.is_matching_money || Method::from_name(names.text(self.method)) == Method::Matchfund
    }
}

pub(super) fn donation(row: &mut Row) -> DonationFact {
    use invest::Column;
    DonationFact {
        id: row.get(Column::Id),
        user: row.name(Column::User),
        project: row.optional_name(Column::Project),
        amount: narrow(row.get(Column::Amount)),
        status: DonationStatus::from_code(row.get(Column::Status)),
        method: row.name(Column::Method),
        is_anonymous: row.get(Column::Anonymous),
        resigns: row.get(Column::Resign),
        is_matching_money: row.get(Column::Campaign),
        day: row.get(Column::Invested),
        call: row.optional_name(Column::Call),
        matcher: row.optional_name(Column::Matcher),
    }
}

pub(super) fn chosen_reward(row: &mut Row) -> About<i64, i64> {
    use invest_reward::Column;
    About { record: row.get(Column::Invest), value: row.get(Column::Reward) }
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
    use message::Column;
    MessageFact {
        id: row.get(Column::Id),
        user: row.name(Column::User),
        project: row.name(Column::Project),
        thread: row.get::<Option<i64>>(Column::Thread).filter(|&thread| thread > 0),
        asks_for_help: row.get(Column::Blocked),
        is_private: row.get(Column::Private),
        day: row.get(Column::Date),
    }
}

pub(super) fn narrow(number: i64) -> i32 {
    number.clamp(i32::MIN.into(), i32::MAX.into()) as i32
}

/// A stored fee that is no percentage counts as missing.
fn percent(fee: Option<i64>) -> Option<u8> {
    u8::try_from(fee?).ok().filter(|&fee| fee <= 100)
}
