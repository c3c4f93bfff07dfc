//! What a filter means for each subject, apart from dates. Every list and figure selects through here.

use super::origin::Origins;
use super::shape_matches::{Inside, ShapeMatches};
use crate::ledger::{Call, Donation, Ix, Ledger, Mask, Matcher, Message, Node, Place, Project, Shelf, User};
use crate::model::id::{Id, same};
use crate::model::sequences::retain_branchless;
use crate::model::status::AmountBand;
use crate::select::Filter;

/// Projects with less than one in this many of all donations are quicker to look up than to scan for.
const FEW: usize = 16;

/// A filter that can be tested on a project.
#[derive(Clone, Copy, PartialEq)]
enum ProjectTest {
    Id,
    Node,
    Call,
    Matcher,
    Category,
    Theme,
    Owner,
    Matched,
    Minimum,
    TownSize,
}

/// A filter with its ids resolved in one ledger. `None` is no filter.
pub(crate) struct ResolvedFilter<'a> {
    pub ledger: &'a Ledger,
    pub filter: Filter,
    pub in_shape: &'a ShapeMatches,
    projects: Option<Mask<Project>>,
    nodes: Option<Mask<Node>>,
    calls: Option<Mask<Call>>,
    matchers: Option<Mask<Matcher>>,
    /// For each theme, whether it meets `social_commitment`, `sdg` and `footprint` together.
    theme: Option<Vec<bool>>,
}

#[inline]
fn passes<T>(mask: &Option<Mask<T>>, index: Option<Ix<T>>) -> bool {
    mask.as_ref().is_none_or(|mask| index.is_some_and(|index| mask.has(index)))
}

fn narrow<I: Copy, T>(items: &mut Vec<I>, mask: &Option<Mask<T>>, index: impl Fn(I) -> Option<Ix<T>>) {
    if let Some(mask) = mask {
        retain_branchless(items, |item| mask.has_some(index(item)));
    }
}

fn passes_any<T>(mask: &Option<Mask<T>>, indexes: &[Ix<T>]) -> bool {
    mask.as_ref().is_none_or(|mask| indexes.iter().any(|&index| mask.has(index)))
}

fn is_among<T: PartialEq>(wanted: &[T], value: Option<T>) -> bool {
    wanted.is_empty() || value.is_some_and(|value| wanted.contains(&value))
}

fn keep_among<I: Copy, T: PartialEq>(items: &mut Vec<I>, wanted: &[T], value: impl Fn(I) -> Option<T>) {
    if !wanted.is_empty() {
        retain_branchless(items, |item| is_among(wanted, value(item)));
    }
}

fn resolve<T>(shelf: &Shelf<T>, ids: &[Id]) -> Option<Mask<T>> {
    (!ids.is_empty()).then(|| shelf.mask_of(ids.iter().filter_map(|id| shelf.find(id))))
}

impl<'a> ResolvedFilter<'a> {
    pub fn new(ledger: &'a Ledger, filter: Filter, in_shape: &'a ShapeMatches) -> Self {
        Self {
            projects: filter.described_projects(ledger, resolve(&ledger.projects, &filter.projects)),
            nodes: resolve(&ledger.nodes, &filter.nodes),
            calls: resolve(&ledger.calls, &filter.calls),
            matchers: resolve(&ledger.matchers, &filter.matchers),
            theme: filter.theme(ledger),
            ledger,
            filter,
            in_shape,
        }
    }

    /// The projects, in any state, that meet all of `tests`. `None` when the request has none of those filters.
    fn projects_on(&self, tests: &[ProjectTest]) -> Option<Mask<Project>> {
        let is_given = |test: &ProjectTest| match test {
            ProjectTest::Id => self.projects.is_some(),
            ProjectTest::Node => self.nodes.is_some(),
            ProjectTest::Call => self.calls.is_some(),
            ProjectTest::Matcher => self.matchers.is_some(),
            ProjectTest::Category => !self.filter.categories.is_empty(),
            ProjectTest::Theme => self.theme.is_some(),
            ProjectTest::Owner => !self.filter.owners.is_empty(),
            ProjectTest::Matched => self.filter.matched.is_some(),
            ProjectTest::Minimum => self.filter.limits_minimum(),
            ProjectTest::TownSize => !self.filter.town_sizes.is_empty(),
        };
        let tests: Vec<ProjectTest> = tests.iter().copied().filter(is_given).collect();
        let owners: Vec<_> = self.filter.owners.iter().filter_map(|id| self.ledger.users.find(id)).collect();
        let meets = |test: &ProjectTest, index, project: &Project| match test {
            ProjectTest::Id => passes(&self.projects, Some(index)),
            ProjectTest::Node => passes_any(&self.nodes, &project.nodes),
            ProjectTest::Call => passes_any(&self.calls, &project.calls),
            ProjectTest::Matcher => passes_any(&self.matchers, &project.matchers),
            ProjectTest::Category => {
                project.categories.iter().any(|category| self.filter.categories.contains(category))
            }
            ProjectTest::Theme => project.theme.zip(self.theme.as_ref()).is_some_and(|(theme, meets)| meets[theme]),
            ProjectTest::Owner => project.owner.is_some_and(|owner| owners.contains(&owner)),
            ProjectTest::Matched => project.is_matched() == self.filter.matched,
            ProjectTest::Minimum => project.shown_minimum().is_some_and(|minimum| self.filter.allows_minimum(minimum)),
            ProjectTest::TownSize => is_among(&self.filter.town_sizes, self.ledger.town_size(project)),
        };
        (!tests.is_empty())
            .then(|| self.ledger.projects.mask(|index, project| tests.iter().all(|test| meets(test, index, project))))
    }

    /// The projects, calls or matchers that meet all the filters by place.
    fn placed<T>(
        &self,
        shelf: &Shelf<T>,
        inside: &Inside<T>,
        place_of: fn(&T) -> Option<Ix<Place>>,
    ) -> Option<Mask<T>> {
        let place = &self.filter.place;
        let in_shape = place.has_shape().then(|| shelf.mask_of(inside.keys().copied()));
        if !place.names_places() {
            return in_shape;
        }
        let is_named = place.name_tester(self.ledger);
        let places = &self.ledger.places;
        Some(shelf.mask(|index, record| {
            passes(&in_shape, Some(index)) && places.get(place_of(record)).is_some_and(&is_named)
        }))
    }

    /// The places of people that meet all the filters by place.
    fn shown_places(&self) -> Option<Mask<Place>> {
        let filter = Some(&self.filter.place).filter(|filter| filter.is_set())?;
        Some(self.ledger.places.mask(filter.tester(self.ledger)))
    }

    /// A record is located if it has a point.
    #[inline]
    pub fn meets_loc_status(&self, place: Option<Ix<Place>>) -> bool {
        let has_point = || self.ledger.places.get(place).is_some_and(|place| place.point.is_some());
        self.filter.located.is_none_or(|wanted| wanted == has_point())
    }

    /// Projects in any state or none, whatever `loc_status` says.
    pub fn projects(&self) -> Mask<Project> {
        let own = self.projects_on(&[
            ProjectTest::Id,
            ProjectTest::Node,
            ProjectTest::Call,
            ProjectTest::Matcher,
            ProjectTest::Category,
            ProjectTest::Theme,
            ProjectTest::Owner,
            ProjectTest::Matched,
            ProjectTest::Minimum,
            ProjectTest::TownSize,
        ]);
        let placed = self.placed(&self.ledger.projects, &self.in_shape.projects, |project| project.place);
        let has_amount = |project: &Project| {
            !self.filter.limits_amount()
                || project.amount.is_some_and(|amount| self.filter.allows_amount(amount as f64))
        };
        let kinds = &self.filter.campaign_types;
        let is_of_a_kind = |project: &Project| {
            kinds.is_empty() || kinds.iter().any(|kind| same(kind.as_str(), project.campaign_type()))
        };
        let left_out: Vec<_> = self.filter.outside.iter().filter_map(|id| self.ledger.atlas.find(id)).collect();
        let is_left_out = |project: &Project| {
            let place = self.ledger.places.get(project.shown_place());
            left_out.iter().any(|&area| place.is_some_and(|place| self.ledger.places.areas(place).has(area)))
        };
        self.ledger.projects.mask(|index, project| {
            passes(&own, Some(index))
                && !is_left_out(project)
                && passes(&placed, Some(index))
                && is_among(&self.filter.statuses, project.status)
                && has_amount(project)
                && is_of_a_kind(project)
        })
    }

    /// The donations to `projects` that came through the wanted calls and matchers.
    fn donations_to(&self, projects: Option<Mask<Project>>) -> Vec<&'a Donation> {
        let ledger = self.ledger;
        let is_few = |projects: &Mask<Project>| {
            projects.indexes().map(|project| ledger.projects[project].donations as usize).sum::<usize>()
                < ledger.donations.len() / FEW
        };
        let mut donations = match &projects {
            Some(projects) if is_few(projects) => ledger.donations_to(projects.indexes()),
            _ => ledger.donations.iter().collect(),
        };
        narrow(&mut donations, &projects, |donation| donation.project);
        narrow(&mut donations, &self.calls, |donation| ledger.refs(donation).call);
        narrow(&mut donations, &self.matchers, |donation| ledger.refs(donation).matcher);
        donations
    }

    pub fn donations(&self) -> Vec<&'a Donation> {
        let mut donations = self.donations_to(self.projects_on(&[
            ProjectTest::Id,
            ProjectTest::Node,
            ProjectTest::Category,
            ProjectTest::Theme,
            ProjectTest::Matched,
            ProjectTest::Minimum,
            ProjectTest::TownSize,
        ]));
        narrow(&mut donations, &self.shown_places(), |donation| self.ledger.place_of(donation));
        if let Some(located) = self.filter.located {
            let with_points = self.ledger.places.mask(|place| place.point.is_some());
            retain_branchless(&mut donations, |donation| {
                with_points.has_some(self.ledger.place_of(donation)) == located
            });
        }
        self.keep_by_own_filters(&mut donations);
        donations
    }

    /// Applies the filters that only donations have.
    fn keep_by_own_filters(&self, donations: &mut Vec<&Donation>) {
        let Self { ledger, filter, .. } = self;
        if filter.limits_amount() {
            retain_branchless(donations, |donation| filter.allows_amount(donation.amount.into()));
        }
        if let Some(kind) = filter.donation_kind {
            retain_branchless(donations, |donation| donation.method.kind() == kind);
        }
        keep_among(donations, &filter.donation_statuses, |donation| Some(donation.status));
        keep_among(donations, &filter.amount_bands, |donation| AmountBand::of(donation.amount));
        keep_among(donations, &filter.sources, |donation| Some(donation.source));
        keep_among(donations, &filter.campaign_days, |donation| ledger.campaign_day(donation).map(i64::from));
        keep_among(donations, &filter.donor_histories, |donation| Some(ledger.donor_history(donation)));
        if !filter.methods.is_empty() {
            let is_wanted = |name: &String| filter.methods.contains(&name.as_str().into());
            let wanted: Vec<bool> = ledger.method_names.iter().map(is_wanted).collect();
            retain_branchless(donations, |donation| wanted[ledger.refs(donation).method as usize]);
        }
        if !filter.origins.is_empty() {
            let origins = Origins::new(ledger, filter.level(&ledger.atlas));
            keep_among(donations, &filter.origins, |donation| Some(origins.of(donation)));
        }
    }

    /// The users who gave by name in a way that `counts`, with `others`.
    fn givers(&self, counts: impl Fn(&Donation) -> bool, others: impl Iterator<Item = Ix<User>>) -> Mask<User> {
        let named = self.ledger.donations.iter().filter(|donation| counts(donation) && !donation.anonymous);
        self.ledger.users.mask_of(named.map(|donation| donation.user).chain(others))
    }

    /// Those of `users` who are selected. Each filter is met on its own, and only by named donations and public messages.
    pub fn users(&self, mut users: Vec<Ix<User>>) -> Vec<Ix<User>> {
        let ledger = self.ledger;
        let owners = |projects: &Mask<Project>| {
            projects.indexes().filter_map(|project| ledger.projects[project].owner).collect::<Vec<_>>().into_iter()
        };
        let to = |projects: &Mask<Project>, donation: &Donation| {
            donation.project.is_some_and(|project| projects.has(project))
        };
        let by_project = self.projects.as_ref().map(|projects| {
            let public = ledger.messages.iter().filter(|message| !message.private && projects.has(message.project));
            self.givers(|donation| to(projects, donation), public.map(|message| message.user))
        });
        let by_node = self
            .projects_on(&[ProjectTest::Node])
            .map(|projects| self.givers(|donation| to(&projects, donation), owners(&projects)));
        let by_call = self
            .projects_on(&[ProjectTest::Call])
            .map(|projects| self.givers(|donation| passes(&self.calls, ledger.refs(donation).call), owners(&projects)));
        let by_matcher = self.projects_on(&[ProjectTest::Matcher]).map(|projects| {
            self.givers(|donation| passes(&self.matchers, ledger.refs(donation).matcher), owners(&projects))
        });
        for mask in [by_project, by_node, by_call, by_matcher] {
            narrow(&mut users, &mask, Some);
        }
        narrow(&mut users, &self.shown_places(), |user| ledger.users[user].place);
        if !self.filter.categories.is_empty() {
            let meeting = ledger.interests.meeting(|category| self.filter.categories.contains(&category));
            retain_branchless(&mut users, |user| meeting[ledger.users[user].interests.position()]);
        }
        if let Some(meeting) = self.theme.as_ref().map(|meets| ledger.theme_sets.meeting(|theme| meets[theme as usize]))
        {
            retain_branchless(&mut users, |user| meeting[ledger.users[user].themes.position()]);
        }
        users
    }

    /// Keeps the items whose user, as an author or as someone interested, has the wanted node and location.
    pub fn residents<I: Copy>(&self, mut items: Vec<I>, user: impl Fn(I) -> Ix<User>) -> Vec<I> {
        narrow(&mut items, &self.shown_places(), |item| self.ledger.users[user(item)].place);
        narrow(&mut items, &self.nodes, |item| self.ledger.users[user(item)].node);
        items
    }

    pub fn messages(&self) -> Vec<&'a Message> {
        let mut messages = self.residents(self.ledger.messages.iter().collect(), |message: &Message| message.user);
        narrow(
            &mut messages,
            &self.projects_on(&[
                ProjectTest::Id,
                ProjectTest::Call,
                ProjectTest::Matcher,
                ProjectTest::Category,
                ProjectTest::Theme,
            ]),
            |message| Some(message.project),
        );
        messages
    }

    /// Whether a user's interests only count when they made one of the [`Self::interest_donations`].
    pub fn interests_need_a_donation(&self) -> bool {
        self.projects.is_some() || self.calls.is_some() || self.matchers.is_some() || self.theme.is_some()
    }

    pub fn interest_donations(&self) -> Vec<&'a Donation> {
        let mut donations = self.donations_to(self.projects_on(&[ProjectTest::Id, ProjectTest::Theme]));
        retain_branchless(&mut donations, |donation| !donation.anonymous);
        self.residents(donations, |donation| donation.user)
    }

    /// The calls or matchers that have a project which meets all the filters but their own.
    fn funders<T>(
        &self,
        shelf: &Shelf<T>,
        other_kind: ProjectTest,
        of: impl Fn(&Project) -> &[Ix<T>],
    ) -> Option<Mask<T>> {
        let projects = self.projects_on(&[
            ProjectTest::Id,
            ProjectTest::Node,
            other_kind,
            ProjectTest::Category,
            ProjectTest::Theme,
        ])?;
        Some(shelf.mask_of(projects.indexes().flat_map(|project| of(&self.ledger.projects[project])).copied()))
    }

    fn is_wanted_owner(&self, owner: Option<Ix<User>>) -> bool {
        let owners = &self.filter.owners;
        owners.is_empty()
            || owner.is_some_and(|owner| owners.iter().any(|id| same(id.as_str(), self.ledger.users.id(owner))))
    }

    pub fn calls(&self) -> Vec<Ix<Call>> {
        let shelf = &self.ledger.calls;
        let masks = [
            self.funders(shelf, ProjectTest::Matcher, |project| &project.calls),
            self.placed(shelf, &self.in_shape.calls, |call| call.place),
        ];
        let is_listed = move |&index: &Ix<Call>| {
            shelf[index].is_public
                && self.meets_loc_status(shelf[index].place)
                && self.is_wanted_owner(shelf[index].owner)
        };
        shelf
            .indexes()
            .filter(is_listed)
            .filter(move |&index| masks.iter().chain([&self.calls]).all(|mask| passes(mask, Some(index))))
            .collect()
    }

    pub fn matchers(&self) -> Vec<Ix<Matcher>> {
        let shelf = &self.ledger.matchers;
        let masks = [
            self.funders(shelf, ProjectTest::Call, |project| &project.applied_to),
            self.placed(shelf, &self.in_shape.matchers, |matcher| matcher.place),
        ];
        let is_listed = move |&index: &Ix<Matcher>| {
            shelf[index].is_active
                && self.meets_loc_status(shelf[index].place)
                && self.is_wanted_owner(shelf[index].owner)
        };
        shelf
            .indexes()
            .filter(is_listed)
            .filter(move |&index| masks.iter().chain([&self.matchers]).all(|mask| passes(mask, Some(index))))
            .collect()
    }
}
