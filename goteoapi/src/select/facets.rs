//! What the selected donations or projects have in common with a filter, so that they can be grouped by it. A group then
//! holds what that filter would select.

use std::hash::{Hash, Hasher};
use std::sync::Arc;

use indexmap::IndexSet;

use super::origin::Origins;
use super::{Origin, ProjectSet, Selection};
use crate::ledger::{Donation, Ix, Ledger, Place, Project, Shelf, Taxonomy};
use crate::model::calendar::Interval;
use crate::model::district::District;
use crate::model::id::Id;
use crate::model::population::TownSize;
use crate::model::status::{AmountBand, DonorHistory, MinimumBand, MoneySource};

/// What records can be grouped by.
#[derive(Clone, Copy, PartialEq)]
#[non_exhaustive]
pub enum By {
    /// The project.
    Project,
    /// The project's channels.
    Node,
    /// The call that a donation came through, or a project's public calls.
    Call,
    /// The same for matchers, in which a project must be active.
    Matcher,
    /// The project's categories.
    Category,
    /// Its social commitment.
    SocialCommitment,
    /// Its Sustainable Development Goals.
    Sdg,
    /// Its footprints.
    Footprint,
    /// Its kind of campaign.
    CampaignType,
    /// The code of the record's country.
    Country,
    /// Its region, or the country where that is empty.
    Region,
    /// Its town.
    City,
    /// A donation's district.
    District,
    /// How a donation was paid.
    Method,
    /// A donation's size.
    AmountBand,
    /// The area that the record lies in, at the request's `area_level`.
    Area,
    /// The same for its published project.
    ProjectArea,
    /// The code of its published project's country.
    ProjectCountry,
    /// Whether a donation was made in its project's area at that level.
    Origin,
    /// The licences of its published project's social rewards.
    License,
    /// Whose money a donation is.
    Source,
    /// Whether the project has matching money.
    Matched,
    /// The day of its project's campaign on which a donation was made.
    CampaignDay,
    /// Whether a donation is its donor's first.
    DonorHistory,
    /// The size of its published project's minimum.
    MinimumBand,
    /// The size of that project's municipality.
    TownSize,
}

/// One value of a [`Facet`].
#[derive(Clone, PartialEq)]
pub enum FacetValue {
    /// The id of a taxonomy's entry, or a day of a campaign.
    Number(i64),
    /// Yes or no.
    Flag(bool),
    /// Any other id, or a name.
    Text(String),
    /// A district.
    District(Arc<District>),
    /// A day, a week, a month, a quarter or a year.
    Interval(Interval),
    /// Whose money it is.
    Source(MoneySource),
    /// Where it came from.
    Origin(Origin),
}

/// As the filter of its kind takes it.
impl std::fmt::Display for FacetValue {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Self::Number(number) => number.fmt(out),
            Self::Flag(flag) => flag.fmt(out),
            Self::Text(text) => text.fmt(out),
            Self::District(district) => district.id.fmt(out),
            Self::Interval(interval) => interval.fmt(out),
            Self::Source(source) => source.name().fmt(out),
            Self::Origin(origin) => origin.name().fmt(out),
        }
    }
}

/// The values that each of some records has: none, one or several.
pub struct Facet {
    /// Every value that a record may have.
    pub values: Vec<FacetValue>,
    /// Lists of indexes in `values`. Records share them.
    pub sets: Vec<Vec<u32>>,
    /// For each record of the selection, its index in `sets`.
    pub records: Vec<u32>,
}

/// Values, and the sets of them. The first set is empty.
struct Sets {
    values: Vec<FacetValue>,
    sets: Vec<Vec<u32>>,
}

/// Compares districts by what answers show of them.
struct SameDistrict<'a>(&'a Arc<District>);

impl PartialEq for SameDistrict<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.0.id == other.0.id && self.0.radius_km == other.0.radius_km
    }
}

impl Eq for SameDistrict<'_> {}

impl Hash for SameDistrict<'_> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.0.id.hash(state);
    }
}

fn set_of<T>(index: Option<Ix<T>>) -> u32 {
    index.map_or(0, |index| index.position() as u32 + 1)
}

impl Sets {
    /// A set for each list of keys. Equal keys are one value.
    fn of<K: Hash + Eq>(
        lists: impl Iterator<Item = impl IntoIterator<Item = K>>,
        value: impl Fn(K) -> FacetValue,
    ) -> Self {
        let mut keys = IndexSet::<K, foldhash::fast::RandomState>::default();
        let mut sets = vec![Vec::new()];
        for list in lists {
            let mut set: Vec<u32> = list.into_iter().map(|key| keys.insert_full(key).0 as u32).collect();
            set.sort_unstable();
            set.dedup();
            sets.push(set);
        }
        Self { values: keys.into_iter().map(value).collect(), sets }
    }

    /// Case and accents do not count, and an empty name is none.
    fn of_names<'a>(names: impl Iterator<Item = &'a str>) -> Self {
        Self::of(names.map(|name| (!name.is_empty()).then(|| Id::from(name))), |name| {
            FacetValue::Text(name.to_string())
        })
    }

    /// A set for each of `places`, with a part of its address.
    fn of_addresses<'a>(ledger: &Ledger, places: impl Iterator<Item = Option<&'a Place>>, by: By) -> Self {
        let addresses = places.map(|place| place.map(|place| ledger.places.address(place)));
        Self::of_names(addresses.map(|address| match (address, by) {
            (None, _) => "",
            (Some(address), By::Country | By::ProjectCountry) => &address.country_group,
            (Some(address), By::Region) => &address.region_group,
            (Some(address), _) => &address.city,
        }))
    }

    /// Of records on a shelf. Under a filter on that kind, only those that it names are values.
    fn of_records<T>(
        shelf: &Shelf<T>,
        filter: &[Id],
        lists: impl Iterator<Item = impl IntoIterator<Item = Ix<T>>>,
    ) -> Self {
        let wanted = shelf.mask_of(filter.iter().filter_map(|id| shelf.find(id)));
        let is_value = |&index: &Ix<T>| if filter.is_empty() { !shelf.id(index).is_empty() } else { wanted.has(index) };
        Self::of(lists.map(|list| list.into_iter().filter(is_value)), |index| FacetValue::Text(shelf.id(index).into()))
    }

    /// A set for each of `positions` among some bands, which keep their order.
    fn of_bands(bands: &[(&str, i64)], positions: impl Iterator<Item = Option<usize>>) -> Self {
        let sets = [None]
            .into_iter()
            .chain(positions)
            .map(|position| Vec::from_iter(position.map(|position| position as u32)));
        Self { values: bands.iter().map(|&(name, _)| FacetValue::Text(name.into())).collect(), sets: sets.collect() }
    }

    fn of_shelf<T>(shelf: &Shelf<T>) -> Self {
        Self::of_records(shelf, &[], shelf.indexes().map(Some))
    }

    fn for_records(self, records: impl Iterator<Item = u32>) -> Facet {
        Facet { values: self.values, sets: self.sets, records: records.collect() }
    }
}

impl By {
    /// The value of a record or an entry that has this id.
    pub fn value(self, id: &str) -> FacetValue {
        match (self.taxonomy(), id.parse()) {
            (Some(_), Ok(number)) => FacetValue::Number(number),
            _ => FacetValue::Text(id.into()),
        }
    }

    pub(crate) fn taxonomy(self) -> Option<Taxonomy> {
        match self {
            Self::Category => Some(Taxonomy::Category),
            Self::SocialCommitment => Some(Taxonomy::Commitment),
            Self::Sdg => Some(Taxonomy::Sdg),
            Self::Footprint => Some(Taxonomy::Footprint),
            _ => None,
        }
    }
}

impl Selection<'_> {
    /// A set for each of `places`, with its area at the request's level.
    fn sets_of_areas<'p>(self, places: impl Iterator<Item = Option<&'p Place>>) -> Sets {
        let ledger = self.ledger();
        let level = self.selections.resolved.filter.level(&ledger.atlas);
        let areas = places.map(|place| ledger.places.areas(place?).at(level));
        Sets::of(areas, |area| FacetValue::Text(ledger.atlas[area].id.to_string()))
    }

    /// A set for each project of the ledger.
    fn sets_of_projects(self, by: By) -> Sets {
        let ledger = self.ledger();
        let filter = &self.selections.resolved.filter;
        let projects = ledger.projects.indexes().map(|project| &ledger.projects[project]);
        if let Some(taxonomy) = by.taxonomy() {
            let is_value = |id: &i64| filter.terms(taxonomy).is_empty() || filter.terms(taxonomy).contains(id);
            let lists = projects.map(|project| ledger.terms_of(project, taxonomy).iter().copied().filter(is_value));
            return Sets::of(lists, FacetValue::Number);
        }
        match by {
            By::Project => {
                let shown =
                    ledger.projects.indexes().map(|project| ledger.shows_id_of(Some(project)).then_some(project));
                Sets::of_records(&ledger.projects, &[], shown)
            }
            By::Node => {
                Sets::of_records(&ledger.nodes, &filter.nodes, projects.map(|project| project.nodes.iter().copied()))
            }
            By::Call => {
                let lists =
                    projects.map(|project| project.calls.iter().copied().filter(|&call| ledger.calls[call].is_public));
                Sets::of_records(&ledger.calls, &filter.calls, lists)
            }
            By::Matcher => {
                let is_active = |&matcher: &Ix<_>| ledger.matchers[matcher].is_active;
                Sets::of_records(
                    &ledger.matchers,
                    &filter.matchers,
                    projects.map(|project| project.matchers.iter().copied().filter(is_active)),
                )
            }
            By::CampaignType => Sets::of_names(projects.map(Project::campaign_type)),
            By::Area | By::ProjectArea => {
                self.sets_of_areas(projects.map(|project| ledger.places.get(project.shown_place())))
            }
            By::Country | By::Region | By::City | By::ProjectCountry => {
                Sets::of_addresses(ledger, projects.map(|project| ledger.places.get(project.shown_place())), by)
            }
            By::MinimumBand => Sets::of_bands(
                &MinimumBand::ALL,
                projects.map(|project| Some(MinimumBand::of(project.shown_minimum()?)?.0)),
            ),
            By::TownSize => Sets::of_bands(&TownSize::ALL, projects.map(|project| Some(ledger.town_size(project)?.0))),
            By::Matched => Sets::of(projects.map(Project::is_matched), FacetValue::Flag),
            By::License => {
                let lists = projects.map(|project| ledger.licenses_of(project).filter(|_| project.is_published()));
                Sets::of_records(&ledger.catalogue.licenses, &filter.licenses, lists)
            }
            _ => Sets::of_names(projects.map(|_| "")),
        }
    }

    /// The facet of [`ProjectSet::Published`]. What only donations have is null.
    pub fn projects_by(self, by: By) -> Facet {
        let projects = self.projects(ProjectSet::Published).iter();
        self.sets_of_projects(by).for_records(projects.map(|&project| set_of(Some(project))))
    }

    /// The facet of [`Self::donations`].
    pub fn donations_by(self, by: By) -> Facet {
        let ledger = self.ledger();
        let donations = self.donations().iter().copied();
        let place = |donation: &Donation| set_of(ledger.place_of(donation));
        match by {
            By::Call => {
                Sets::of_shelf(&ledger.calls).for_records(donations.map(|donation| set_of(ledger.refs(donation).call)))
            }
            By::Matcher => Sets::of_shelf(&ledger.matchers)
                .for_records(donations.map(|donation| set_of(ledger.refs(donation).matcher))),
            By::Method => {
                let names = Sets::of_names(ledger.method_names.iter().map(String::as_str));
                names.for_records(donations.map(|donation| ledger.refs(donation).method + 1))
            }
            By::Country | By::Region | By::City => {
                Sets::of_addresses(ledger, ledger.places.iter().map(Some), by).for_records(donations.map(place))
            }
            By::Area => self.sets_of_areas(ledger.places.iter().map(Some)).for_records(donations.map(place)),
            By::Origin => {
                let origins = Origins::new(ledger, self.selections.resolved.filter.level(&ledger.atlas));
                let sets = Sets::of(Origin::NAMED.into_iter().map(|(_, origin)| [origin]), FacetValue::Origin);
                sets.for_records(donations.map(|donation| origins.of(donation) as u32 + 1))
            }
            By::Source => Sets::of(MoneySource::NAMED.into_iter().map(|(_, source)| [source]), FacetValue::Source)
                .for_records(donations.map(|donation| donation.source as u32 + 1)),
            By::DonorHistory => Sets::of_names(DonorHistory::NAMED.into_iter().map(|(name, _)| name))
                .for_records(donations.map(|donation| ledger.donor_history(donation) as u32 + 1)),
            By::CampaignDay => {
                let mut days = IndexSet::<u32, foldhash::fast::RandomState>::default();
                let set = |donation| ledger.campaign_day(donation).map_or(0, |day| days.insert_full(day).0 as u32 + 1);
                let records: Vec<u32> = donations.map(set).collect();
                Sets::of(days.into_iter().map(Some), |day| FacetValue::Number(day.into()))
                    .for_records(records.into_iter())
            }
            By::AmountBand => {
                let band = |donation: &Donation| AmountBand::of(donation.amount).map_or(0, |band| band.0 as u32 + 1);
                Sets::of_names(AmountBand::ALL.into_iter().map(|(name, _)| name)).for_records(donations.map(band))
            }
            By::District => {
                let districts = ledger.places.iter().map(|place| place.district.as_ref().map(SameDistrict));
                Sets::of(districts, |district| FacetValue::District(district.0.clone()))
                    .for_records(donations.map(place))
            }
            _ => self.sets_of_projects(by).for_records(donations.map(|donation| set_of(donation.project))),
        }
    }
}
