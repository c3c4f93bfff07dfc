//! The places that may be shown. Many people share one, so each is kept once and a filter tests it once.

use geo::Point;
use indexmap::IndexSet;

use super::{Ix, Mask};
use crate::model::atlas::AreaSet;

/// The distinct sets of areas that places lie in. The first is empty.
pub(crate) struct AreaSets(IndexSet<AreaSet, foldhash::fast::RandomState>);

impl Default for AreaSets {
    fn default() -> Self {
        Self([AreaSet::default()].into_iter().collect())
    }
}

/// The empty set.
impl Default for Ix<AreaSet> {
    fn default() -> Self {
        Self::new(0)
    }
}

impl AreaSets {
    pub(super) fn intern(&mut self, set: &AreaSet) -> Ix<AreaSet> {
        Ix::new(self.0.get_index_of(set).unwrap_or_else(|| self.0.insert_full(set.clone()).0))
    }

    pub fn get(&self, set: Ix<AreaSet>) -> &AreaSet {
        &self.0[set.position()]
    }
}

/// What a place is called. A part that is not known, or may not be shown, is empty.
#[derive(Default)]
pub(crate) struct Address {
    pub city: String,
    pub region: String,
    pub country: String,
    pub country_code: String,
    /// What it is grouped under by country: the code, also where only the name is stored.
    pub country_group: String,
    /// And by region: a country that stands in for it has one spelling.
    pub region_group: String,
}

/// What answers give as `region`: the country stands in for an empty one.
pub(crate) fn region_or_country<'a>(region: &'a str, country: &'a str) -> &'a str {
    if region.is_empty() { country } else { region }
}

impl Address {
    pub fn region_or_country(&self) -> &str {
        region_or_country(&self.region, &self.country)
    }
}

/// Where a user or a donation is, as far as it may be shown.
pub(crate) struct Place {
    pub point: Point,
    pub radius_km: i32,
    /// For a district, the height and width of its cell.
    pub cell_degrees: Option<f64>,
    pub(super) address: usize,
    pub areas: Ix<AreaSet>,
}

/// Where a project, call or matcher is, as far as it may be shown.
#[derive(Clone, Copy)]
pub(crate) struct Site {
    pub point: Point,
    pub radius_km: i32,
    pub address: Ix<Address>,
    pub areas: Ix<AreaSet>,
    /// Whether it is the district of a project at home. The database holds another point for it, which must not be used.
    pub is_district: bool,
}

#[derive(Default)]
pub(crate) struct Places {
    pub(super) places: Vec<Place>,
    pub(super) addresses: Vec<Address>,
}

impl Places {
    pub fn get(&self, place: Ix<Place>) -> &Place {
        &self.places[place.position()]
    }

    pub fn iter(&self) -> impl Iterator<Item = &Place> {
        self.places.iter()
    }

    pub fn address(&self, place: &Place) -> &Address {
        &self.addresses[place.address]
    }

    pub fn mask(&self, keep: impl Fn(&Place) -> bool) -> Mask<Place> {
        let kept = self.places.iter().enumerate().filter(|(_, place)| keep(place));
        Mask::of(self.places.len(), kept.map(|(position, _)| Ix::new(position)))
    }
}
