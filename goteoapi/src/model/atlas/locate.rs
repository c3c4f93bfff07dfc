//! Which areas a point lies in.

use std::cmp::Reverse;

use geo::{Coord, Distance, Euclidean, Intersects, LinesIter, MapCoords, Point, Rect};
use rstar::AABB;

use super::{AreaIx, Atlas, Level};
use crate::model::geometry::KM_PER_DEGREE;

/// Outlines are simplified, so a harbour or a beach can lie this far outside its town.
const REACH_KM: f64 = 2.0;

/// The areas that something lies in: one or none at each level.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct AreaSet(Vec<Option<AreaIx>>);

impl AreaSet {
    #[inline]
    pub fn at(&self, level: Level) -> Option<AreaIx> {
        self.0.get(level.0).copied().flatten()
    }

    pub fn set(&mut self, level: Level, area: AreaIx) {
        self.0.resize(self.0.len().max(level.0 + 1), None);
        self.0[level.0] = Some(area);
    }

    /// An area that stands at two levels comes twice.
    pub fn iter(&self) -> impl Iterator<Item = (Level, AreaIx)> {
        self.0.iter().enumerate().filter_map(|(level, &area)| Some((Level(level), area?)))
    }

    pub fn has(&self, area: AreaIx) -> bool {
        self.0.contains(&Some(area))
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }
}

impl Atlas {
    /// The areas whose boxes touch `rect`, in no order.
    pub fn touching(&self, rect: Rect) -> impl Iterator<Item = AreaIx> {
        let envelope = AABB::from_corners(rect.min().into(), rect.max().into());
        self.boxes.locate_in_envelope_intersecting(envelope).map(|entry| entry.data)
    }

    /// `country_code` is the one that is stored with the point, or empty.
    pub fn locate(&self, point: Point, country_code: &str) -> AreaSet {
        let holding = self.holding(point);
        if holding.is_empty() && !self.unassigned.iter().any(|land| land.intersects(&point)) {
            return self.nearest(point, country_code.trim());
        }
        holding
    }

    /// Whether `area` and those that it lies in can join `found`, which has one area of each level.
    fn fits(&self, area: AreaIx, found: &AreaSet) -> bool {
        let is_free = |area: AreaIx| self[area].levels.iter().all(|&level| found.at(level).is_none());
        is_free(area) && self.lineage(area).all(|above| found.has(above) || is_free(above))
    }

    fn add_lineage(&self, area: AreaIx, found: &mut AreaSet) {
        for above in self.lineage(area) {
            self[above].levels.iter().for_each(|&level| found.set(level, above));
        }
    }

    /// The areas whose outlines hold a point. The innermost decides, so a finer outline overrules the simplified one of the next town.
    pub fn holding(&self, point: Point) -> AreaSet {
        let mut candidates: Vec<AreaIx> = self.touching(Rect::new(point, point)).collect();
        candidates.sort_unstable_by_key(|&area| (Reverse(self[area].depth), area));
        let mut found = AreaSet::default();
        for area in candidates {
            if self.fits(area, &found) && self[area].outline.intersects(&point) {
                self.add_lineage(area, &mut found);
            }
        }
        found
    }

    /// The nearest area in reach, and then the nearest of its parts.
    fn nearest(&self, point: Point, country_code: &str) -> AreaSet {
        // Over so short a way the globe is flat.
        let km_per_degree = Coord { x: KM_PER_DEGREE * point.y().to_radians().cos().max(0.01), y: KM_PER_DEGREE };
        let in_km =
            |at: Coord| Coord { x: (at.x - point.x()) * km_per_degree.x, y: (at.y - point.y()) * km_per_degree.y };
        let reach = Coord { x: REACH_KM / km_per_degree.x, y: REACH_KM / km_per_degree.y };
        let distance_km = |area: AreaIx| {
            let edges = self[area].outline.lines_iter().map(|edge| edge.map_coords(in_km));
            edges.map(|edge| Euclidean.distance(&Point::new(0.0, 0.0), &edge)).fold(f64::INFINITY, f64::min)
        };
        let is_in_its_country = |&area: &AreaIx| {
            country_code.is_empty() || self.country(area).is_none_or(|code| code.eq_ignore_ascii_case(country_code))
        };
        let around = self.touching(Rect::new(point.0 - reach, point.0 + reach)).filter(is_in_its_country);
        let mut in_reach: Vec<(f64, AreaIx)> =
            around.map(|area| (distance_km(area), area)).filter(|&(km, _)| km <= REACH_KM).collect();
        in_reach.sort_by(|one, other| one.0.total_cmp(&other.0).then(one.1.cmp(&other.1)));

        let mut found = AreaSet::default();
        let mut next = in_reach.first();
        while let Some(&(_, area)) = next {
            self.add_lineage(area, &mut found);
            let is_a_part = |part: AreaIx| self[part].parent.is_some_and(|parent| found.has(parent));
            next = in_reach.iter().find(|&&(_, part)| is_a_part(part) && self.fits(part, &found));
        }
        found
    }
}
