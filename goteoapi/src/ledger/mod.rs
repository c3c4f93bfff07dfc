//! The ledger: an immutable copy of the facts that filters and figures need. The database stays the only truth.

mod build;
mod campaign_days;
mod catalogue;
mod disclosure;
mod donation_rows;
mod donor_count;
mod donor_history;
mod facts;
mod follower;
mod live;
mod places;
mod policy_watch;
mod privacy;
mod records;
mod remap;
mod restore_watch;
mod search;
mod shelf;
mod texts;
mod theme;
mod totals;
mod vocabulary;
mod words;

use std::sync::{Arc, OnceLock};

use chrono::{DateTime, Utc};
use indexmap::IndexSet;

pub(crate) use self::catalogue::{Catalogue, Label, LabelTexts, Taxonomy};
pub use self::disclosure::Disclosure;
pub use self::donation_rows::DonationRow;
use self::donor_count::Repeating;
pub use self::donor_count::{DonorTally, MultidonorTally};
pub(crate) use self::live::{CheckedLedger, LiveLedger};
pub(crate) use self::places::{Address, AreaSets, Place, Places};
pub use self::records::{Call, Donation, Icon, Matcher, Message, Project, Reward, User};
use self::records::{DonationLinks, Slot};
pub(crate) use self::records::{DonationRefs, License, Node, ProjectPart, ProjectParts};
pub(crate) use self::remap::Remap;
pub(crate) use self::search::WordIndex;
pub use self::shelf::{Ix, Shelf};
pub(crate) use self::shelf::{Mask, Set, Sets, Tally};
pub(crate) use self::theme::{Theme, Themes};
pub(crate) use self::totals::DonationTotals;
pub(crate) use self::words::words;
use crate::model::atlas::Atlas;
use crate::model::atlas::Level;
use crate::model::population::{Population, TownSize};
pub use crate::model::status::{CallStatus, DonorHistory};
pub use crate::model::status::{DonationKind, DonationStatus, Method, MoneySource, ProjectStatus};
use crate::model::text_digest::TextDigest;
use crate::settings::Privacy;
use crate::settings::policy::Policy;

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
    /// The id and name of each active channel.
    pub(crate) node_names: Vec<TextDigest>,
    /// Valid donations by user, then project, so that counting people needs no set.
    pub(crate) donations: Vec<Donation>,
    /// In the same order.
    links: Vec<DonationLinks>,
    refs: IndexSet<DonationRefs, foldhash::fast::RandomState>,
    /// The ids of the donations, ascending. A donation's `serial` is its index here.
    pub(crate) donation_ids: Vec<i64>,
    /// The ids of valid donations that the policy leaves out.
    pub(crate) withheld_donations: Vec<i64>,
    /// The ids of those that are not valid, or not yet.
    pub(crate) unpaid_donations: Vec<i64>,
    /// The slot of each serial.
    by_serial: Vec<Ix<Slot>>,
    /// All the slots, by project.
    by_project: Vec<Ix<Slot>>,
    pub(crate) visible_users: Vec<Ix<User>>,
    /// The visible users without the silent accounts.
    pub(crate) listed_users: Vec<Ix<User>>,
    /// Users who are inactive or hidden.
    pub(crate) other_users: Vec<Ix<User>>,
    /// By user, then project.
    pub(crate) messages: Vec<Message>,
    /// By project.
    pub(crate) rewards: Vec<Reward>,
    pub(crate) parts: ProjectParts,
    /// Projects in the order of their list.
    pub(crate) by_creation: Vec<Ix<Project>>,
    /// Ready for lists without a filter, as `listed_users` is.
    pub(crate) published_projects: Vec<Ix<Project>>,
    pub(crate) newest_donations: Vec<Ix<Donation>>,
    pub(crate) donation_totals: DonationTotals,
    /// For each project. Few requests need it, so no build waits for it.
    days_to_minimum: OnceLock<Vec<Option<u32>>>,
    /// For each donation, in the same way.
    donor_histories: OnceLock<Vec<DonorHistory>>,
    pub(crate) interests: Sets,
    pub(crate) themes: Themes,
    /// Sets of the numbers of themes.
    pub(crate) theme_sets: Sets,
    pub(crate) prices: Sets,
    pub(crate) places: Places,
    pub(crate) atlas: Arc<Atlas>,
    population: Option<Arc<Population>>,
    repeating: Repeating,
    /// The platform's names for ways to pay, in lower case.
    pub(crate) method_names: IndexSet<String>,
    pub(crate) catalogue: Catalogue,
    pub(crate) words: Words,
    /// The publication policy that it was built under. It also has the new ids of projects that were renamed.
    pub(crate) policy: Policy,
    /// Set while an id of the operator's policy names no project. It names the id and the fix.
    pub policy_fault: Option<String>,
    privacy: Privacy,
    /// The `fee_percent` setting.
    fixed_fee: Option<f64>,
    /// When the refresh that led to it began. It has the new donations from before then.
    pub read_at: DateTime<Utc>,
}

#[derive(Default)]
pub(crate) struct Words {
    pub projects: WordIndex,
    pub users: WordIndex,
    pub calls: WordIndex,
    pub matchers: WordIndex,
}

impl Ledger {
    /// The kinds of reward.
    pub fn icons(&self) -> &Shelf<Icon> {
        &self.catalogue.icons
    }

    /// The rewards that a project offers.
    pub fn rewards(&self, project: Ix<Project>) -> &[Reward] {
        self.projects[project].rewards.of(&self.rewards)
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

    /// `donation` must come from this ledger.
    #[inline]
    fn links(&self, donation: &Donation) -> DonationLinks {
        self.links[donation.slot.position()]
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

    /// A project's SDGs, footprints, categories or social commitment.
    pub(crate) fn terms_of<'a>(&'a self, project: &'a Project, taxonomy: Taxonomy) -> &'a [i64] {
        match (taxonomy, project.theme) {
            (Taxonomy::Category, _) => &project.categories,
            (_, Some(theme)) => self.themes.get(theme).terms(taxonomy),
            (_, None) => &[],
        }
    }

    /// The licences of a project's social rewards. One may come twice.
    pub(crate) fn licenses_of<'a>(&'a self, project: &'a Project) -> impl Iterator<Item = Ix<License>> {
        project.rewards.of(&self.rewards).iter().filter(|reward| reward.is_social).filter_map(|reward| reward.license)
    }

    /// That of a published project's municipality.
    pub(crate) fn town_size(&self, project: &Project) -> Option<TownSize> {
        let place = self.places.get(project.shown_place())?;
        self.population.as_ref()?.size_of(self.places.areas(place).at(Level::MUNICIPALITY)?)
    }

    pub(crate) fn existing_project(&self, id: &crate::model::id::Id) -> Option<Ix<Project>> {
        self.projects.find(id).filter(|&index| self.projects[index].exists)
    }

    /// Whether a project's id may stand on a donation, or name a group. A draft's may not.
    pub(crate) fn shows_id_of(&self, project: Option<Ix<Project>>) -> bool {
        self.privacy.lists(project.and_then(|project| self.projects[project].status))
    }

    pub(crate) fn donation(&self, serial: Ix<Donation>) -> &Donation {
        &self.donations[self.by_serial[serial.position()].position()]
    }

    /// In the order of `donations`.
    pub(crate) fn donations_to(&self, projects: impl Iterator<Item = Ix<Project>>) -> Vec<&Donation> {
        let mut slots: Vec<Ix<Slot>> = projects.flat_map(|project| self.slots_of(project)).copied().collect();
        slots.sort_unstable();
        slots.iter().map(|slot| &self.donations[slot.position()]).collect()
    }

    /// Those of a project's donations, by id.
    fn slots_of(&self, project: Ix<Project>) -> &[Ix<Slot>] {
        run_of(&self.by_project, Some(project), |slot| self.donations[slot.position()].project)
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
        self.listed_users.shrink_to_fit();
        self.projects.shrink_to_fit();
        self.donations.shrink_to_fit();
        self.donation_ids.shrink_to_fit();
        self.messages.shrink_to_fit();
    }
}

fn run_of<T, K: Ord>(sorted: &[T], key: K, key_of: impl Fn(&T) -> K) -> &[T] {
    &sorted[sorted.partition_point(|item| key_of(item) < key)..sorted.partition_point(|item| key_of(item) <= key)]
}
