//! The geometry of a GeoJSON feature.

use geo::orient::Direction;
use geo::{LineString, MultiPolygon, Orient, Polygon};
use serde::Serialize;

use crate::model::rounding::round;

/// About 10 cm, as RFC 7946 suggests.
const DECIMALS: u8 = 6;

/// Longitude first.
type Position = [f64; 2];

#[derive(Serialize)]
#[serde(tag = "type", content = "coordinates")]
pub(super) enum Geometry {
    Point(Position),
    MultiPolygon(Vec<Vec<Vec<Position>>>),
}

impl Geometry {
    /// Wound as RFC 7946 asks; `None` for an empty one. All are of one type, because GIS programs make a layer of each.
    pub fn of_outline(outline: &MultiPolygon) -> Option<Self> {
        let ring =
            |ring: &LineString| ring.coords().map(|at| [at.x, at.y].map(|degrees| round(degrees, DECIMALS))).collect();
        let rings =
            |polygon: &Polygon| std::iter::once(polygon.exterior()).chain(polygon.interiors()).map(ring).collect();
        (!outline.0.is_empty())
            .then(|| Self::MultiPolygon(outline.orient(Direction::Default).iter().map(rings).collect()))
    }
}
