//! The places that may be shown. Many people share one, so each is kept once and a filter tests it once.

use std::sync::Arc;

use foldhash::{HashMap, HashSet};
use geo::{MultiPolygon, Point, Rect};
use indexmap::IndexSet;

use super::{Ix, Ledger, Mask};
use crate::model::atlas::{AreaIx, AreaSet, Level};
use crate::model::district::District;
use crate::model::precision::Precision;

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

impl Address {
    /// What answers give as `region`: the country stands in for an empty one.
    pub fn region_or_country(&self) -> &str {
        if self.region.is_empty() { &self.country } else { &self.region }
    }
}

/// Where a record is, as far as that may be shown.
pub(crate) struct Place {
    pub precision: Precision,
    /// `None` for a person whose province, region or country is all that is shown.
    pub point: Option<Point>,
    pub radius_km: i32,
    /// For a person's place, the district whose point it has.
    pub district: Option<Arc<District>>,
    pub(super) address: usize,
    pub(super) areas: Ix<AreaSet>,
}

impl Place {
    /// Whether the database holds its point. That of a project at home is another, which must not be used.
    pub fn is_as_stored(&self) -> bool {
        self.point.is_some() && self.district.is_none()
    }
}

#[derive(Default)]
pub(crate) struct Places {
    pub(super) places: Vec<Place>,
    pub(super) addresses: Vec<Address>,
    pub(super) area_sets: AreaSets,
    /// By id.
    pub(super) districts: HashMap<String, Arc<District>>,
    /// The areas that a person's place is shown in.
    pub(super) peopled_areas: HashSet<AreaIx>,
    /// For each level, how many donations lie in one of its areas.
    pub(super) placed_donations: HashMap<Level, usize>,
}

impl std::ops::Index<Ix<Place>> for Places {
    type Output = Place;

    #[inline]
    fn index(&self, place: Ix<Place>) -> &Place {
        &self.places[place.position()]
    }
}

impl Places {
    #[inline]
    pub fn get(&self, place: Option<Ix<Place>>) -> Option<&Place> {
        place.map(|place| &self[place])
    }

    pub fn iter(&self) -> impl Iterator<Item = &Place> {
        self.places.iter()
    }

    pub fn addresses(&self) -> &[Address] {
        &self.addresses
    }

    pub fn address(&self, place: &Place) -> &Address {
        &self.addresses[place.address]
    }

    pub fn areas(&self, place: &Place) -> &AreaSet {
        self.area_sets.get(place.areas)
    }

    pub fn mask(&self, keep: impl Fn(&Place) -> bool) -> Mask<Place> {
        let kept = self.places.iter().enumerate().filter(|(_, place)| keep(place));
        Mask::of(self.places.len(), kept.map(|(position, _)| Ix::new(position)))
    }
}

impl Ledger {
    /// The district that has this id, if anybody is placed in it.
    fn district(&self, id: &str) -> Option<&District> {
        self.places.districts.get(id).map(Arc::as_ref)
    }

    /// The box around a district or an area.
    pub fn bounds_of(&self, id: &str) -> Option<Rect> {
        match self.district(id) {
            Some(district) => Some(district.bounds),
            None => Some(self.atlas[self.atlas.find(&id.into())?].bounds),
        }
    }

    /// The outline of a district or an area.
    pub fn outline_of(&self, id: &str) -> Option<&MultiPolygon> {
        match self.district(id) {
            Some(district) => Some(district.outline(&self.atlas)),
            None => self.outline_of_area(id),
        }
    }

    /// The outline of an area. A district may have the same id.
    pub fn outline_of_area(&self, id: &str) -> Option<&MultiPolygon> {
        Some(&self.atlas[self.atlas.find(&id.into())?].outline)
    }

    /// Whether the atlas has a level of this name.
    pub fn has_level(&self, name: &str) -> bool {
        self.atlas.find_level(name).is_some()
    }

    /// The name of an area's level.
    pub fn level_of(&self, area_id: &str) -> Option<&str> {
        Some(self.atlas.level_name(self.atlas[self.atlas.find(&area_id.into())?].level()))
    }

    /// Whether the people of an area that has too few are shown in a wider one.
    pub fn pools_people(&self) -> bool {
        self.privacy.pools_people()
    }

    /// Whether too few people have a place in an area for any to be shown there. What they gave is then unknown, and
    /// must not be shown as 0.
    pub fn has_too_few_people(&self, area_id: &str) -> bool {
        let area = self.atlas.find(&area_id.into());
        self.pools_people() && area.is_some_and(|area| !self.places.peopled_areas.contains(&area))
    }

    /// How many donations lie in no area of a level.
    pub(crate) fn donations_unplaced_at(&self, level: Level) -> usize {
        self.donations.len() - self.places.placed_donations.get(&level).copied().unwrap_or(0)
    }
}
