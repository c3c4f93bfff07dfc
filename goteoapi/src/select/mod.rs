//! Selecting from the ledger: once for all periods, and only the subjects that are asked for. No I/O but in `shape_matches`.

mod coarse_districts;
mod described_projects;
pub(crate) mod facets;
mod filter;
mod interests;
mod origin;
pub(crate) mod pace;
mod place_filter;
mod resolved;
mod shape_matches;
mod shape_sql;
pub(crate) mod what_if;

use std::sync::{Mutex, OnceLock};

pub use self::filter::Filter;
pub use self::origin::Origin;
pub use self::place_filter::PlaceFilter;
pub(crate) use self::resolved::ResolvedFilter;
pub use self::shape_matches::RecordKind;
pub(crate) use self::shape_matches::ShapeMatches;
use crate::ledger::{Call, Donation, Ix, Ledger, Mask, Matcher, Message, Project, ProjectStatus, Tally, User};
use crate::model::calendar::{Day, Period, Periods};

/// The sets of projects that figures count. Each tests the dates on its own column.
#[derive(Clone, Copy)]
#[non_exhaustive]
pub enum ProjectSet {
    /// In any state and sent for review, by `updated`.
    Received,
    /// Published, by `published`.
    Published,
    /// Published and past the first round, by `passed`.
    Successful,
    /// Funded or fulfilled, by `passed`.
    Completed,
    /// Unfunded, by `closed`.
    Failed,
    /// Published, by `published`, whatever `loc_status` says: the projects whose rewards are selected.
    Rewarding,
}

impl ProjectSet {
    fn has(self, project: &Project) -> bool {
        match self {
            Self::Received => project.updated.is_some(),
            Self::Published | Self::Rewarding => project.is_published(),
            Self::Successful => project.is_published() && project.passed.is_some(),
            Self::Completed => project.is_completed(),
            Self::Failed => project.status == Some(ProjectStatus::Unfunded),
        }
    }

    fn day(self, project: &Project) -> Option<Day> {
        match self {
            Self::Received => project.updated,
            Self::Published | Self::Rewarding => project.published,
            Self::Successful | Self::Completed => project.passed,
            Self::Failed => project.closed,
        }
    }
}

/// One list for each period, made when it is first asked for.
type PerPeriod<T> = OnceLock<Vec<Vec<T>>>;

/// A filter applied to a ledger, for a period and its buckets.
pub(crate) struct Selections<'a> {
    pub resolved: ResolvedFilter<'a>,
    periods: &'a Periods,
    any_project: OnceLock<Mask<Project>>,
    projects: [PerPeriod<Ix<Project>>; ProjectSet::Rewarding as usize + 1],
    donations: PerPeriod<&'a Donation>,
    interests: OnceLock<Vec<Tally<'a>>>,
    messages: PerPeriod<&'a Message>,
    users: PerPeriod<Ix<User>>,
    other_users: PerPeriod<Ix<User>>,
    calls: PerPeriod<Ix<Call>>,
    matchers: PerPeriod<Ix<Matcher>>,
}

impl<'a> Selections<'a> {
    pub fn new(ledger: &'a Ledger, filter: Filter, in_shape: &'a ShapeMatches, periods: &'a Periods) -> Self {
        Self {
            resolved: ResolvedFilter::new(ledger, filter, in_shape),
            periods,
            any_project: OnceLock::new(),
            projects: Default::default(),
            donations: OnceLock::new(),
            interests: OnceLock::new(),
            messages: OnceLock::new(),
            users: OnceLock::new(),
            other_users: OnceLock::new(),
            calls: OnceLock::new(),
            matchers: OnceLock::new(),
        }
    }

    /// The same ledger, places and periods under another filter.
    pub fn with(&self, filter: Filter) -> Selections<'_> {
        Selections::new(self.resolved.ledger, filter, self.resolved.in_shape, self.periods)
    }

    pub fn each_period(&'a self) -> impl Iterator<Item = Selection<'a>> {
        self.periods.iter().enumerate().map(move |(index, period)| Selection { selections: self, index, period })
    }

    /// Applies `count` to every period. The buckets together are as much work as the whole, so two threads share it.
    pub fn map<T: Send>(&'a self, count: impl Fn(Selection<'a>) -> T + Sync) -> Vec<T> {
        if self.periods.iter().count() == 1 {
            return vec![count(self.whole())];
        }
        let queue = Mutex::new(self.each_period().enumerate());
        let next = || queue.lock().ok()?.next();
        let work = || std::iter::from_fn(next).map(|(index, selection)| (index, count(selection))).collect::<Vec<_>>();
        let mut counted = std::thread::scope(|scope| {
            let helper = scope.spawn(work);
            let mut counted = work();
            counted.extend(helper.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)));
            counted
        });
        counted.sort_by_key(|&(index, _)| index);
        counted.into_iter().map(|(_, figures)| figures).collect()
    }

    pub fn whole(&'a self) -> Selection<'a> {
        Selection { selections: self, index: 0, period: self.periods.iter().next().unwrap_or_default() }
    }
}

/// What a request's filters select in one period. A figure is a pure function of it.
#[derive(Clone, Copy)]
pub struct Selection<'a> {
    selections: &'a Selections<'a>,
    index: usize,
    pub(crate) period: Period,
}

impl<'a> Selection<'a> {
    fn list<T: Copy>(
        self,
        cell: &'a PerPeriod<T>,
        items: impl FnOnce(&'a ResolvedFilter<'a>) -> Vec<T>,
        day: impl Fn(T) -> Option<Day>,
    ) -> &'a [T] {
        &cell.get_or_init(|| self.selections.periods.split(items(&self.selections.resolved), day))[self.index]
    }

    /// The ledger that it selects from.
    pub fn ledger(self) -> &'a Ledger {
        self.selections.resolved.ledger
    }

    /// Whether people may be named. A filter by place would give away where they live.
    pub fn may_name_people(self) -> bool {
        !self.selections.resolved.filter.place.is_set()
    }

    fn matching_projects(self) -> &'a Mask<Project> {
        self.selections.any_project.get_or_init(|| self.selections.resolved.projects())
    }

    /// The projects of one set, by id.
    pub fn projects(self, set: ProjectSet) -> &'a [Ix<Project>] {
        let shelf = &self.ledger().projects;
        let of_set = move |resolved: &'a ResolvedFilter<'a>| {
            let heeds = move |project: &Project| {
                matches!(set, ProjectSet::Rewarding) || resolved.meets_loc_status(project.place)
            };
            self.matching_projects()
                .indexes()
                .filter(move |&index| set.has(&shelf[index]) && heeds(&shelf[index]))
                .collect()
        };
        self.list(&self.selections.projects[set as usize], of_set, |index| set.day(&shelf[index]))
    }

    /// The projects of a list, in its order: those in one of the filter's states, or without any the published ones.
    pub(crate) fn listed_projects(self) -> Vec<Ix<Project>> {
        let takes_any_state = !self.selections.resolved.filter.statuses.is_empty();
        let is_listed = |project: &Project| takes_any_state || project.is_published();
        let is_selected = |project: &Project| {
            self.period.holds(project.published) && self.selections.resolved.meets_loc_status(project.place)
        };
        let ledger = self.ledger();
        let resolved = self.matching_projects();
        let indexes = ledger.by_creation.iter().copied().filter(|&index| resolved.has(index));
        indexes.filter(|&index| is_listed(&ledger.projects[index]) && is_selected(&ledger.projects[index])).collect()
    }

    /// Valid donations, anonymous ones included, by user and then project.
    pub fn donations(self) -> &'a [&'a Donation] {
        self.list(&self.selections.donations, ResolvedFilter::donations, |donation| donation.day)
    }

    /// Messages, by user and then project.
    pub fn messages(self) -> &'a [&'a Message] {
        self.list(&self.selections.messages, ResolvedFilter::messages, |message| message.day)
    }

    fn users_among(self, cell: &'a PerPeriod<Ix<User>>, all: &[Ix<User>]) -> &'a [Ix<User>] {
        self.list(cell, |resolved| resolved.users(all.to_vec()), |user| self.ledger().users[user].created)
    }

    /// Visible users, by id.
    pub fn users(self) -> &'a [Ix<User>] {
        self.users_among(&self.selections.users, &self.ledger().visible_users)
    }

    /// How many users are selected but not visible.
    pub fn other_users(self) -> usize {
        self.users_among(&self.selections.other_users, &self.ledger().other_users).len()
    }

    /// Public calls, by id.
    pub fn calls(self) -> &'a [Ix<Call>] {
        self.list(&self.selections.calls, ResolvedFilter::calls, |call| self.ledger().calls[call].opened)
    }

    /// Active matchers, by id.
    pub fn matchers(self) -> &'a [Ix<Matcher>] {
        self.list(&self.selections.matchers, ResolvedFilter::matchers, |matcher| {
            self.ledger().matchers[matcher].created
        })
    }
}

/// How many of the tallied sets have any of `wanted`.
pub(crate) fn count_with_any(tally: &[(&[i64], usize)], wanted: &[i64]) -> usize {
    tally
        .iter()
        .filter(|(members, _)| members.iter().any(|member| wanted.contains(member)))
        .map(|(_, count)| count)
        .sum()
}
