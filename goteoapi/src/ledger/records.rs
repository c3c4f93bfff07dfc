//! The kinds of record that a ledger holds.

use super::shelf::IxRange;
use super::{DonationStatus, Ix, Label, Method, MoneySource, Place, ProjectStatus, Set};
use crate::model::calendar::Day;
use crate::model::text_digest::TextDigest;

#[derive(Default)]
pub(crate) struct Node;

/// A project.
#[derive(Default)]
pub struct Project {
    /// `None` for one that is withheld, or whose code has no name.
    pub status: Option<ProjectStatus>,
    /// What it has collected, as the platform stores it.
    pub amount: Option<i64>,
    /// The least that it needs.
    pub minimum: Option<i64>,
    /// When it passed its first round.
    pub passed: Option<Day>,
    /// How many valid donations it has.
    pub donations: u32,
    /// Their sum.
    pub receipts: i64,
    /// The part of that sum that went back to a donor or a wallet.
    pub returned: i64,
    /// The part of that sum that is the crowd's.
    pub crowd_amount: i64,
    /// How many donors gave that part.
    pub crowd_donors: u32,
    pub(super) has_matching_money: bool,
    /// How many messages it has.
    pub messages: u32,
    /// How many of its blogs have a published post.
    pub blogs: u32,
    /// How many published posts they have.
    pub posts: u32,
    /// False for one that is withheld, or that has no row.
    pub(crate) exists: bool,
    /// False for one that other rows only refer to.
    pub(crate) has_row: bool,
    pub(crate) hides_donations: bool,
    pub(crate) hides_details: bool,
    /// The state of one that is published, but withheld by the policy.
    pub(crate) withheld_status: Option<ProjectStatus>,
    pub(crate) optimum: Option<i64>,
    /// `None` for a draft, unless `privacy` is `plain`.
    pub(crate) owner: Option<Ix<User>>,
    /// Its own, and those that list it.
    pub(crate) nodes: Vec<Ix<Node>>,
    /// The number of its theme.
    pub(crate) theme: Option<usize>,
    pub(super) fee: Option<u8>,
    pub(crate) categories: Vec<i64>,
    pub(crate) calls: Vec<Ix<Call>>,
    /// Those in which it is active.
    pub(crate) matchers: Vec<Ix<Matcher>>,
    /// Those too that have not taken it on, or have dropped it.
    pub(crate) applied_to: Vec<Ix<Matcher>>,
    pub(crate) created: Option<Day>,
    pub(crate) updated: Option<Day>,
    /// When its campaign opened.
    pub published: Option<Day>,
    pub(crate) succeeded: Option<Day>,
    pub(crate) closed: Option<Day>,
    pub(crate) place: Option<Ix<Place>>,
    /// `None` for the usual one.
    pub(crate) campaign_type: Option<Box<str>>,
    pub(super) rewards: IxRange<Reward>,
    /// Its name and subtitle.
    pub(crate) headline: TextDigest,
    /// How many of the ledger's [`ProjectParts`] are its own.
    pub(crate) parts: usize,
}

impl Project {
    pub(crate) fn campaign_type(&self) -> &str {
        self.campaign_type.as_deref().unwrap_or(crate::model::status::DEFAULT_CAMPAIGN_TYPE)
    }

    /// Whether its amounts and donations may be shown.
    pub fn shows_amounts(&self) -> bool {
        !self.hides_donations
    }

    /// Whether a call or a matcher has given to it. `None` where its donations are withheld.
    pub fn is_matched(&self) -> Option<bool> {
        self.shows_amounts().then_some(self.has_matching_money)
    }

    /// A draft's place is in no answer, so it must not show through its donations either.
    pub(crate) fn shown_place(&self) -> Option<Ix<Place>> {
        self.place.filter(|_| self.is_published())
    }

    /// Nor must its minimum.
    pub(crate) fn shown_minimum(&self) -> Option<i64> {
        self.minimum.filter(|_| self.is_published())
    }

    /// In campaign, funded, fulfilled or unfunded.
    #[inline]
    pub fn is_published(&self) -> bool {
        self.status.is_some_and(ProjectStatus::is_published)
    }

    /// Funded or fulfilled.
    #[inline]
    pub fn is_completed(&self) -> bool {
        matches!(self.status, Some(ProjectStatus::Funded | ProjectStatus::Fulfilled))
    }

    /// Published, and not unfunded.
    #[inline]
    pub fn is_running_or_completed(&self) -> bool {
        self.status.is_some_and(ProjectStatus::is_running_or_completed)
    }
}

/// A user.
#[derive(Default)]
pub struct User {
    /// Active and not hidden.
    pub visible: bool,
    /// A superadmin, an active matcher's wallet, or the owner of a published project, a call past its review or an
    /// active matcher.
    pub is_insider: bool,
    /// Has replied to a request for help.
    pub has_helped: bool,
    pub(crate) published_projects: u32,
    pub(crate) last_published: Option<Ix<Project>>,
    pub(crate) node: Option<Ix<Node>>,
    pub(crate) created: Option<Day>,
    pub(crate) interests: Set,
    /// Visible, and no silent account.
    pub(crate) is_listed: bool,
    /// Signed up today, and has done nothing in public.
    pub(crate) is_held_back: bool,
    pub(crate) place: Option<Ix<Place>>,
    /// The themes of the projects that they gave to by name.
    pub(crate) themes: Set,
}

impl User {
    /// Whether they own a published project other than `project`.
    #[inline]
    pub fn owns_other_than(&self, project: Ix<Project>) -> bool {
        self.published_projects > u32::from(self.last_published == Some(project))
    }
}

/// A matchfunding call.
#[derive(Default)]
pub struct Call {
    /// The money that it offers.
    pub amount: i64,
    pub(crate) is_public: bool,
    pub(crate) name: TextDigest,
    pub(crate) owner: Option<Ix<User>>,
    pub(crate) opened: Option<Day>,
    pub(crate) place: Option<Ix<Place>>,
    /// Pledged through it by others.
    pub(crate) peers: i64,
    /// Whether its stored totals may include money that the policy withholds.
    pub(crate) hides_totals: bool,
    pub(super) fee: Option<u8>,
}

/// A matcher.
#[derive(Default)]
pub struct Matcher {
    /// The money that it offers.
    pub amount: i64,
    pub(crate) is_active: bool,
    pub(crate) name: TextDigest,
    pub(crate) owner: Option<Ix<User>>,
    /// The users whose wallets hold its money.
    pub(crate) wallets: Vec<Ix<User>>,
    pub(super) fee: Option<u8>,
    pub(crate) created: Option<Day>,
    pub(crate) place: Option<Ix<Place>>,
    pub(crate) projects: MatcherProjects,
    /// Whether its stored totals may include money that the policy withholds.
    pub(crate) hides_totals: bool,
}

#[derive(Clone, Copy, Default)]
pub(crate) struct MatcherProjects {
    pub total: u32,
    pub pending: u32,
    pub accepted: u32,
    pub active: u32,
    pub rejected: u32,
    pub discarded: u32,
    pub succeeded: u32,
}

/// A valid donation.
#[derive(Clone)]
pub struct Donation {
    /// The donor. Unless `privacy` is `plain`, that of an anonymous donation is a user with no id and nothing else.
    pub user: Ix<User>,
    /// `None` for money put into a wallet.
    pub project: Option<Ix<Project>>,
    /// In the platform's currency.
    pub amount: i32,
    /// The state of its project.
    pub project_status: Option<ProjectStatus>,
    /// Whether it was made on or after the day on which its project passed the first round.
    pub is_second_round: bool,
    /// When it was made.
    pub day: Option<Day>,
    /// Its state.
    pub status: DonationStatus,
    /// How it was paid.
    pub method: Method,
    /// Whether the donor asked not to be named, or the protective rules make it anonymous.
    pub anonymous: bool,
    /// Whether the donor gave up any reward.
    pub resign: bool,
    /// Whose money it is.
    pub source: MoneySource,
    /// In percent.
    pub(super) fee: u8,
    pub(crate) slot: Ix<Slot>,
}

/// Where a ledger stores a donation and its links: by user, then project. An `Ix<Donation>` goes by id instead.
pub(crate) enum Slot {}

/// The rest of a donation. Most figures do not read it, and run faster with it out of their way.
#[derive(Clone, Copy)]
pub(super) struct DonationLinks {
    pub serial: Ix<Donation>,
    /// A position in the ledger's `refs`.
    pub refs: u32,
    pub place: Option<Ix<Place>>,
}

/// What a donation came through, and the prices of the rewards that it chose. Few mixes occur, so each is kept once.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct DonationRefs {
    pub call: Option<Ix<Call>>,
    pub matcher: Option<Ix<Matcher>>,
    pub prices: Set,
    /// A position in the ledger's `method_names`.
    pub method: u32,
}

impl Donation {
    /// Its amount, unless it came from a wallet: that money was counted when it went in.
    #[inline]
    pub fn pledged(&self) -> i64 {
        if self.method == Method::Wallet { 0 } else { self.amount.into() }
    }

    /// Its amount, unless it is a top-up, which is for no project.
    #[inline]
    pub fn raised(&self) -> i64 {
        if self.project.is_some() { self.amount.into() } else { 0 }
    }

    /// What it raised, if that went back to the donor or to their wallet.
    #[inline]
    pub fn returned(&self) -> i64 {
        if matches!(self.status, DonationStatus::Returned | DonationStatus::PoolReturned) { self.raised() } else { 0 }
    }

    /// What it raised, unless that went back.
    #[inline]
    pub fn kept(&self) -> i64 {
        self.raised() - self.returned()
    }

    /// Its amount, if it was given back to the donor.
    #[inline]
    pub fn refunded(&self) -> i64 {
        if self.status == DonationStatus::Returned { self.amount.into() } else { 0 }
    }
}

/// A message on a project.
pub struct Message {
    /// The author.
    pub user: Ix<User>,
    /// Where it was written.
    pub project: Ix<Project>,
    /// Whether it answers another.
    pub is_reply: bool,
    /// Whether only its parties may see it. Unless `privacy` is `plain`, the ledger has no such message.
    pub private: bool,
    /// For a reply to a request for help, the project that asked.
    pub helps: Option<Ix<Project>>,
    pub(crate) day: Option<Day>,
}

/// A reward that a project offers.
pub struct Reward {
    /// Its kind.
    pub icon: Option<Ix<Icon>>,
    pub(crate) id: i64,
    pub(crate) license: Option<Ix<License>>,
    pub(crate) is_social: bool,
    pub(crate) purchased: u32,
}

/// A kind of reward.
#[derive(Default)]
pub struct Icon(pub(crate) Label);

#[derive(Default)]
pub(crate) struct License(pub Label);

/// A reward, a cost or a need.
#[derive(Clone, Copy)]
pub(crate) struct ProjectPart {
    pub id: i64,
    pub project: Ix<Project>,
    pub name: TextDigest,
}

/// Those of published projects that the policy shows, each list by id.
#[derive(Default)]
pub(crate) struct ProjectParts {
    pub rewards: Vec<ProjectPart>,
    pub costs: Vec<ProjectPart>,
    pub needs: Vec<ProjectPart>,
}
