//! Which areas a stored place lies in, and how exact it is.

use std::cmp::Reverse;

use geo::{Intersects, Point, Rect};
use rstar::AABB;

use super::{AreaIx, AreaSet, Atlas, Level};
use crate::model::geometry::grown;
use crate::model::precision::Precision;

/// Outlines are simplified, so a harbour or the middle of a small town can lie this far outside its own.
pub(crate) const REACH_KM: f64 = 2.0;

/// What a geocoder gave. A name that it did not give is empty.
#[derive(Clone, Copy, Default)]
pub(crate) struct StoredPlace<'a> {
    pub point: Point,
    pub city: &'a str,
    pub region: &'a str,
    pub country: &'a str,
    pub country_code: &'a str,
}

/// The search for a place among the built-in areas, or among the operator's. The built-in ones come first and ignore
/// the others, so that adding an area changes none of them.
struct Search<'a> {
    atlas: &'a Atlas,
    place: StoredPlace<'a>,
    is_built_in: bool,
    found: AreaSet,
}

impl Atlas {
    /// The areas whose boxes touch `rect`, in no order.
    pub fn touching(&self, rect: Rect) -> impl Iterator<Item = AreaIx> {
        let envelope = AABB::from_corners(rect.min().into(), rect.max().into());
        self.boxes.locate_in_envelope_intersecting(envelope).map(|entry| entry.data)
    }

    /// A place without a town is only as exact as its names.
    pub fn locate(&self, place: StoredPlace<'_>) -> (Precision, AreaSet) {
        if !place.city.is_empty() || (place.region.is_empty() && place.country.is_empty()) {
            return (Precision::Point, self.areas_of_point(place));
        }
        if place.region.is_empty() {
            return (Precision::Country, AreaSet::default());
        }
        let mut around = self.areas_of_point(place);
        if around.is_empty() {
            around = self.islands_called(place);
        }
        if let Some(province) = around.at(Level::PROVINCE).filter(|&area| self[area].is_called(place.region)) {
            return (Precision::Province, self.with_parents(province));
        }
        let region = around.at(Level::REGION).map(|region| self[region].only_province.unwrap_or(region));
        (Precision::Region, region.map(|area| self.with_parents(area)).unwrap_or_default())
    }

    fn with_parents(&self, area: AreaIx) -> AreaSet {
        self.lineage(area).flat_map(|above| self[above].levels.iter().map(move |&level| (level, above))).collect()
    }

    /// The centre of an archipelago is at sea, so only its box and its name can find it.
    fn islands_called(&self, place: StoredPlace<'_>) -> AreaSet {
        let is_wide = |&area: &AreaIx| self[area].is_at(Level::REGION) || self[area].is_at(Level::PROVINCE);
        let around = self.touching(Rect::new(place.point, place.point)).filter(is_wide);
        let named = around.filter(|&area| self[area].is_called(place.region));
        named.max_by_key(|&area| (self[area].depth, area)).map(|area| self.with_parents(area)).unwrap_or_default()
    }

    fn areas_of_point(&self, place: StoredPlace<'_>) -> AreaSet {
        let mut search = Search { atlas: self, place, is_built_in: true, found: AreaSet::default() };
        let is_in_built_in_outline = search.add_named_town() || search.add_holding();
        let may_take_nearest =
            !is_in_built_in_outline && !self.unassigned.iter().any(|land| land.intersects(&place.point));
        if may_take_nearest {
            search.add_nearest();
        }
        if self.has_added_areas {
            search.is_built_in = false;
            let is_in_named_town = search.add_named_town();
            if !search.add_holding() && !is_in_named_town && may_take_nearest {
                search.add_nearest();
            }
        }
        search.found
    }
}

impl Search<'_> {
    fn is_searched(&self, area: AreaIx) -> bool {
        self.atlas[area].is_built_in == self.is_built_in
    }

    /// Those whose boxes come within `km` of the point.
    fn candidates(&self, km: f64) -> Vec<AreaIx> {
        let around = grown(Rect::new(self.place.point, self.place.point), km);
        self.atlas.touching(around).filter(|&area| self.is_searched(area)).collect()
    }

    /// Those of `areas` that are in reach, the nearest first.
    fn in_reach(&self, areas: impl Iterator<Item = AreaIx>) -> Vec<AreaIx> {
        let mut by_distance: Vec<(f64, AreaIx)> =
            areas.filter_map(|area| Some((self.atlas[area].km_within_reach(self.place.point)?, area))).collect();
        by_distance.sort_by(|one, other| one.0.total_cmp(&other.0).then(one.1.cmp(&other.1)));
        by_distance.into_iter().map(|(_, area)| area).collect()
    }

    fn is_level_free(&self, area: AreaIx) -> bool {
        self.atlas[area].levels.iter().all(|&level| self.found.at(level).is_none())
    }

    /// Whether an area and those that it lies in can be added, since a place lies in one area of each level.
    fn fits(&self, area: AreaIx) -> bool {
        let mut lineage = self.atlas.lineage(area).filter(|&above| self.is_searched(above));
        self.is_level_free(area) && lineage.all(|above| self.found.has(above) || self.is_level_free(above))
    }

    fn add_with_parents(&mut self, area: AreaIx) {
        for above in self.atlas.lineage(area) {
            if self.is_searched(above) {
                self.atlas[above].levels.iter().for_each(|&level| self.found.set(level, above));
            }
        }
    }

    /// Adds the municipality that the stored `city` names, and tells whether there is one in reach.
    fn add_named_town(&mut self) -> bool {
        let atlas = self.atlas;
        let mut towns = self.candidates(REACH_KM);
        towns.retain(|&area| atlas[area].is_at(Level::MUNICIPALITY) && self.fits(area));
        // Most rows spell it just so, which spares comparing every name in every way.
        if towns.iter().any(|&town| atlas[town].name == self.place.city) {
            towns.retain(|&town| atlas[town].name == self.place.city);
        }
        let named = self.in_reach(towns.into_iter().filter(|&town| atlas[town].is_called(self.place.city)));
        named.first().inspect(|&&town| self.add_with_parents(town)).is_some()
    }

    /// Adds the areas whose outlines hold the point, and tells whether there are any. The innermost decides.
    fn add_holding(&mut self) -> bool {
        let mut candidates = self.candidates(0.0);
        candidates.sort_unstable_by_key(|&area| (Reverse(self.atlas[area].depth), area));
        let mut has_added = false;
        for area in candidates {
            if self.fits(area) && self.atlas[area].holds(self.place.point) {
                self.add_with_parents(area);
                has_added = true;
            }
        }
        has_added
    }

    fn may_reach(&self, area: AreaIx) -> bool {
        let code = self.place.country_code;
        let is_in_its_country =
            code.is_empty() || self.atlas.country(area).is_none_or(|own| own.eq_ignore_ascii_case(code));
        is_in_its_country && !self.atlas[area].outline.0.is_empty()
    }

    /// Whether an area can be the next that a point outside all outlines takes.
    fn narrows(&self, area: AreaIx) -> bool {
        let is_a_part = self.atlas[area].parent.is_some_and(|parent| self.found.has(parent));
        (self.found.is_empty() || is_a_part) && self.fits(area)
    }

    /// Adds the nearest area in reach, and then the nearest of its parts.
    fn add_nearest(&mut self) {
        let in_reach = self.in_reach(self.candidates(REACH_KM).into_iter().filter(|&area| self.may_reach(area)));
        while let Some(&area) = in_reach.iter().find(|&&area| self.narrows(area)) {
            self.add_with_parents(area);
        }
    }
}
