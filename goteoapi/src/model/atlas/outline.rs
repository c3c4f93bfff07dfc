//! Where a point lies, against an area's outline. A long outline has an index, so that no question walks all its edges.

use geo::indexed::IntervalTreeMultiPolygon;
use geo::orient::Direction;
use geo::{
    Contains, Coord, CoordsIter, Distance, Euclidean, Intersects, Line, LinesIter, MapCoords, MultiPolygon, Orient,
    Point, Rect,
};
use rstar::{AABB, RTree};

use super::{Area, REACH_KM};
use crate::model::geometry::{distance_km, grown, km_per_degree};

/// Walking fewer edges takes some microseconds.
const LEAST_INDEXED_POINTS: usize = 2000;

pub(super) struct OutlineIndex {
    inside: IntervalTreeMultiPolygon<f64>,
    edges: RTree<rstar::primitives::Line<[f64; 2]>>,
}

impl OutlineIndex {
    /// `None` for a short outline.
    pub fn of(outline: &MultiPolygon) -> Option<Self> {
        (outline.coords_count() >= LEAST_INDEXED_POINTS).then(|| {
            let edges =
                outline.lines_iter().map(|edge| rstar::primitives::Line::new(edge.start.into(), edge.end.into()));
            Self {
                inside: IntervalTreeMultiPolygon::new(&outline.orient(Direction::Default)),
                edges: RTree::bulk_load(edges.collect()),
            }
        })
    }

    fn edges_near(&self, rect: Rect) -> impl Iterator<Item = Line> {
        let envelope = AABB::from_corners(rect.min().into(), rect.max().into());
        self.edges.locate_in_envelope_intersecting(envelope).map(|edge| Line::new(edge.from, edge.to))
    }
}

fn km_to_nearest(edges: impl Iterator<Item = Line>, point: Point) -> f64 {
    let scale = km_per_degree(point.y());
    let in_km = |at: Coord| Coord { x: (at.x - point.x()) * scale.x, y: (at.y - point.y()) * scale.y };
    edges.map(|edge| Euclidean.distance(&Point::new(0.0, 0.0), &edge.map_coords(in_km))).fold(f64::INFINITY, f64::min)
}

impl Area {
    fn index(&self) -> Option<&OutlineIndex> {
        self.index.get_or_init(|| OutlineIndex::of(&self.outline).map(Box::new)).as_deref()
    }

    pub fn holds(&self, point: Point) -> bool {
        self.index().map_or_else(|| self.outline.intersects(&point), |index| index.inside.contains(&point))
    }

    /// Whether any of it lies in `rect`, which touches its box.
    pub fn meets(&self, rect: Rect) -> bool {
        match self.index() {
            Some(index) => {
                self.holds(rect.center().into()) || index.edges_near(rect).any(|edge| edge.intersects(&rect))
            }
            None => self.outline.0.is_empty() || self.outline.intersects(&rect),
        }
    }

    /// To its outline, or to the point of a village that has none. `None` beyond [`REACH_KM`].
    pub(super) fn km_within_reach(&self, point: Point) -> Option<f64> {
        let km = match self.index() {
            _ if self.outline.0.is_empty() => distance_km(point, self.bounds.center().into()),
            _ if self.holds(point) => 0.0,
            Some(index) => km_to_nearest(index.edges_near(grown(Rect::new(point, point), REACH_KM)), point),
            None => km_to_nearest(self.outline.lines_iter(), point),
        };
        (km <= REACH_KM).then_some(km)
    }
}
