//! The ledger: an immutable copy of the facts that filters and figures need. The database stays the only truth.

mod build;
mod catalogue;
mod facts;
mod follower;
mod live;
mod places;
mod privacy;
mod remap;
mod search;
mod shelf;
mod theme;
mod totals;
mod words;

use std::ops::Range;

use chrono::{DateTime, Utc};
use indexmap::IndexSet;

pub(crate) use self::catalogue::{Catalogue, Label, LabelTexts, Taxonomy};
pub(crate) use self::live::LiveLedger;
pub(crate) use self::places::{Address, Place, Places};
pub(crate) use self::remap::Remap;
pub(crate) use self::search::WordIndex;
pub use self::shelf::{Ix, Shelf};
pub(crate) use self::shelf::{Mask, Set, Sets, Tally};
pub(crate) use self::theme::{Theme, Themes};
pub(crate) use self::totals::DonationTotals;
pub(crate) use self::words::words;
use crate::model::calendar::Day;
pub use crate::model::status::{DonationStatus, Method, ProjectStatus};

/// Everything that is counted, as of one moment. The publication policy and privacy are already applied.
#[derive(Default)]
pub struct Ledger {
    /// Projects in any state.
    pub projects: Shelf<Project>,
    /// Users, visible or not, and the nameless donors of anonymous donations.
    pub users: Shelf<User>,
    /// Matchfunding calls.
    pub calls: Shelf<Call>,
    /// Matchers.
    pub matchers: Shelf<Matcher>,
    pub(crate) nodes: Shelf<Node>,
    /// Valid donations by user, then project, so that counting people needs no set.
    pub(crate) donations: Vec<Donation>,
    /// In the same order.
    links: Vec<DonationLinks>,
    refs: IndexSet<DonationRefs, foldhash::fast::RandomState>,
    /// The ids of the donations, ascending. A donation's `serial` is its place here.
    pub(crate) donation_ids: Vec<i64>,
    /// The ids of valid donations that the policy leaves out.
    pub(crate) withheld_donations: Vec<i64>,
    /// For each serial, its place in `donations`.
    pub(crate) by_serial: Vec<u32>,
    /// Places in `donations`, by project.
    pub(crate) by_project: Vec<u32>,
    pub(crate) visible_users: Vec<Ix<User>>,
    /// Users who are inactive or hidden.
    pub(crate) other_users: Vec<Ix<User>>,
    /// By user, then project.
    pub(crate) messages: Vec<Message>,
    /// By project.
    pub(crate) rewards: Vec<Reward>,
    /// Projects in the order of their list.
    pub(crate) by_creation: Vec<Ix<Project>>,
    /// Ready for lists without a filter, as `visible_users` is.
    pub(crate) published_projects: Vec<Ix<Project>>,
    pub(crate) newest_donations: Vec<Ix<Donation>>,
    pub(crate) donation_totals: DonationTotals,
    pub(crate) interests: Sets,
    pub(crate) themes: Themes,
    /// Sets of the numbers of themes.
    pub(crate) theme_sets: Sets,
    pub(crate) prices: Sets,
    pub(crate) places: Places,
    /// Those of projects, calls and matchers.
    pub(crate) addresses: Vec<Address>,
    /// The platform's names for ways to pay, in lower case.
    pub(crate) method_names: IndexSet<String>,
    pub(crate) catalogue: Catalogue,
    pub(crate) words: Words,
    /// The `fee_percent` setting.
    fixed_fee: Option<f64>,
    /// When the refresh that led to it began. It has the new donations from before then.
    pub read_at: DateTime<Utc>,
    /// It has every change from before this. A later time means that any column of the database may have changed.
    pub checked_at: DateTime<Utc>,
}

#[derive(Default)]
pub(crate) struct Words {
    pub projects: WordIndex,
    pub users: WordIndex,
    pub calls: WordIndex,
    pub matchers: WordIndex,
}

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
    /// How many messages it has.
    pub messages: u32,
    /// How many of its blogs have a published post.
    pub blogs: u32,
    /// How many published posts they have.
    pub posts: u32,
    /// False for one that is withheld, or that has no row.
    pub(crate) exists: bool,
    pub(crate) hides_donations: bool,
    /// The state of one that is published, but withheld by the policy.
    pub(crate) withheld_status: Option<ProjectStatus>,
    pub(crate) optimum: Option<i64>,
    pub(crate) owner: Option<Ix<User>>,
    /// Its own, and those that list it.
    pub(crate) nodes: Vec<Ix<Node>>,
    /// The number of its theme.
    pub(crate) theme: Option<usize>,
    fee: Option<u8>,
    pub(crate) categories: Vec<i64>,
    pub(crate) calls: Vec<Ix<Call>>,
    pub(crate) matchers: Vec<Ix<Matcher>>,
    pub(crate) created: Option<Day>,
    pub(crate) updated: Option<Day>,
    /// When its campaign opened.
    pub published: Option<Day>,
    pub(crate) succeeded: Option<Day>,
    pub(crate) closed: Option<Day>,
    pub(crate) address: Option<Ix<Address>>,
    /// `None` for the usual one.
    pub(crate) campaign_type: Option<Box<str>>,
    pub(crate) rewards: Range<usize>,
}

impl Project {
    pub(crate) fn campaign_type(&self) -> &str {
        self.campaign_type.as_deref().unwrap_or(crate::model::status::DEFAULT_CAMPAIGN_TYPE)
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
    pub(crate) owner: Option<Ix<User>>,
    pub(crate) opened: Option<Day>,
    pub(crate) address: Option<Ix<Address>>,
    /// Pledged through it by others.
    pub(crate) peers: i64,
    fee: Option<u8>,
}

/// A matcher.
#[derive(Default)]
pub struct Matcher {
    /// The money that it offers.
    pub amount: i64,
    pub(crate) is_active: bool,
    /// The users whose wallets hold its money.
    pub(crate) wallets: Vec<Ix<User>>,
    fee: Option<u8>,
    pub(crate) created: Option<Day>,
    pub(crate) address: Option<Ix<Address>>,
    pub(crate) projects: MatcherProjects,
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
    /// Whether the donor asked not to be named.
    pub anonymous: bool,
    /// Whether the donor gave up any reward.
    pub resign: bool,
    /// In percent.
    fee: u8,
    pub(crate) located: bool,
}

/// The rest of a donation. Most figures do not read it, and run faster with it out of their way.
#[derive(Clone, Copy)]
struct DonationLinks {
    serial: Ix<Donation>,
    /// A place in the ledger's `refs`.
    refs: u32,
    place: Option<Ix<Place>>,
}

/// What a donation came through, and the prices of the rewards that it chose. Few mixes occur, so each is kept once.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct DonationRefs {
    pub call: Option<Ix<Call>>,
    pub matcher: Option<Ix<Matcher>>,
    pub prices: Set,
    /// A place in the ledger's `method_names`.
    pub method: u32,
}

impl Donation {
    /// Its amount, unless it came from a wallet: that money was counted when it went in.
    #[inline]
    pub fn pledged(&self) -> i64 {
        if self.method == Method::Wallet { 0 } else { self.amount.into() }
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

impl Ledger {
    /// The kinds of reward.
    pub fn icons(&self) -> &Shelf<Icon> {
        &self.catalogue.icons
    }

    /// The rewards that a project offers.
    pub fn rewards(&self, project: Ix<Project>) -> &[Reward] {
        &self.rewards[self.projects[project].rewards.clone()]
    }

    /// The platform's fee on a donation, in percent: the stored one, unless `fee_percent` is set.
    #[inline]
    pub fn fee_percent(&self, donation: &Donation) -> f64 {
        self.fixed_fee.unwrap_or(donation.fee.into())
    }

    /// The prices of the rewards that `donations` chose, each with a count. A price may come more than once.
    pub fn reward_prices<'a>(
        &self,
        donations: impl Iterator<Item = &'a Donation>,
    ) -> impl Iterator<Item = (i64, usize)> {
        let tally = self.prices.tally(donations.map(|donation| self.refs(donation).prices));
        tally.into_iter().flat_map(|(prices, count)| prices.iter().map(move |&price| (price, count)))
    }

    /// `donation` must be borrowed from this ledger.
    #[inline]
    fn links(&self, donation: &Donation) -> DonationLinks {
        self.links[self.donations.element_offset(donation).unwrap_or_default()]
    }

    #[inline]
    pub(crate) fn serial_of(&self, donation: &Donation) -> Ix<Donation> {
        self.links(donation).serial
    }

    #[inline]
    pub(crate) fn refs(&self, donation: &Donation) -> &DonationRefs {
        &self.refs[self.links(donation).refs as usize]
    }

    #[inline]
    pub(crate) fn place_of(&self, donation: &Donation) -> Option<Ix<Place>> {
        self.links(donation).place
    }

    pub(crate) fn address(&self, address: Option<Ix<Address>>) -> Option<&Address> {
        Some(&self.addresses[address?.position()])
    }

    /// A project's SDGs, footprints, categories or social commitment.
    pub(crate) fn terms_of<'a>(&'a self, project: &'a Project, taxonomy: Taxonomy) -> &'a [i64] {
        match (taxonomy, project.theme) {
            (Taxonomy::Category, _) => &project.categories,
            (_, Some(theme)) => self.themes.get(theme).terms(taxonomy),
            (_, None) => &[],
        }
    }

    pub(crate) fn existing_project(&self, id: &crate::model::id::Id) -> Option<Ix<Project>> {
        self.projects.find(id).filter(|&place| self.projects[place].exists)
    }

    pub(crate) fn donation(&self, serial: Ix<Donation>) -> &Donation {
        &self.donations[self.by_serial[serial.position()] as usize]
    }

    /// In the order of `donations`.
    pub(crate) fn donations_to(&self, projects: impl Iterator<Item = Ix<Project>>) -> Vec<&Donation> {
        let of_project =
            |project| run_of(&self.by_project, Some(project), |&place| self.donations[place as usize].project);
        let mut places: Vec<u32> = projects.flat_map(of_project).copied().collect();
        places.sort_unstable();
        places.into_iter().map(|place| &self.donations[place as usize]).collect()
    }

    pub(crate) fn serial(&self, id: i64) -> Option<Ix<Donation>> {
        self.donation_ids.binary_search(&id).ok().map(Ix::new)
    }

    pub(crate) fn named_donations(&self, user: Ix<User>) -> impl Iterator<Item = &Donation> {
        run_of(&self.donations, user, |donation| donation.user).iter().filter(|donation| !donation.anonymous)
    }

    pub(crate) fn public_messages(&self, user: Ix<User>) -> impl Iterator<Item = &Message> {
        run_of(&self.messages, user, |message| message.user).iter().filter(|message| !message.private)
    }

    /// Gives back the room that its lists grew into. On a heap that requests have used, that room is resident.
    fn shrink_to_fit(&mut self) {
        self.users.shrink_to_fit();
        self.visible_users.shrink_to_fit();
        self.projects.shrink_to_fit();
        self.donation_ids.shrink_to_fit();
        self.messages.shrink_to_fit();
    }

    pub(crate) fn age_seconds(&self) -> i64 {
        (Utc::now() - self.checked_at).num_seconds()
    }
}

fn run_of<T, K: Ord>(sorted: &[T], key: K, key_of: impl Fn(&T) -> K) -> &[T] {
    &sorted[sorted.partition_point(|item| key_of(item) < key)..sorted.partition_point(|item| key_of(item) <= key)]
}
