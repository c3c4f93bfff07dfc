//! Circles and boxes on the globe.

use geo::{Coord, Distance, HaversineMeasure, Intersects, Point, Rect, coord};

const EARTH_RADIUS_KM: f64 = 6371.0;
/// Along a meridian.
pub(crate) const KM_PER_DEGREE: f64 = 111.2;
pub(crate) const MAX_RADIUS_KM: f64 = 500.0;
/// Rounding error in a cosine near 1. Allowing for it keeps the centre and the rim inside; it is under 30 cm.
const COSINE_SLACK: f64 = 1e-15;
/// Rounding error in a box's edge, in degrees.
pub(crate) const EDGE_SLACK: f64 = 1e-5;

/// Whether two stored points are the same spot. A geocoder that is asked again can differ in the last decimals.
pub(crate) fn is_same_spot(one: Point, other: Point) -> bool {
    /// About a metre.
    const MAX_GAP_DEGREES: f64 = 0.000_009;
    (one.x() - other.x()).abs() < MAX_GAP_DEGREES && (one.y() - other.y()).abs() < MAX_GAP_DEGREES
}

pub(crate) fn distance_km(one: Point, other: Point) -> f64 {
    HaversineMeasure::new(EARTH_RADIUS_KM).distance(one, other)
}

/// Eastwards and northwards. Over a short way the globe is flat.
pub(crate) fn km_per_degree(latitude: f64) -> Coord {
    coord! { x: KM_PER_DEGREE * latitude.to_radians().cos().max(0.01), y: KM_PER_DEGREE }
}

/// A box that reaches at least `km` further on every side.
pub(crate) fn grown(bounds: Rect, km: f64) -> Rect {
    let scale = km_per_degree(bounds.min().y.abs().max(bounds.max().y.abs()));
    let margin = coord! { x: km / scale.x, y: km / scale.y };
    Rect::new(bounds.min() - margin, bounds.max() + margin)
}

/// The part of `bounds` that lies in `other`. Where they do not meet, it is the edge that faces `other`.
pub(crate) fn overlap(bounds: Rect, other: Rect) -> Rect {
    let (least, most) = (bounds.min(), bounds.max());
    let clamped = |at: Coord| coord! { x: at.x.clamp(least.x, most.x), y: at.y.clamp(least.y, most.y) };
    Rect::new(clamped(other.min()), clamped(other.max()))
}

/// A circle on the globe.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Circle {
    /// Its middle.
    pub centre: Point,
    /// Along the surface.
    pub radius_km: f64,
}

/// A box whose west may be greater than its east: it then crosses the antimeridian.
#[derive(Clone, Copy, Debug, PartialEq)]
#[expect(missing_docs, reason = "each is an edge, in degrees")]
pub struct Bounds {
    pub west: f64,
    pub south: f64,
    pub east: f64,
    pub north: f64,
}

/// As the filter `location` takes it.
impl std::fmt::Display for Circle {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(out, "{},{},{}", self.centre.y(), self.centre.x(), self.radius_km)
    }
}

/// As the filter `bbox` takes it.
impl std::fmt::Display for Bounds {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(out, "{},{},{},{}", self.west, self.south, self.east, self.north)
    }
}

impl Bounds {
    /// One box, or two that meet at the antimeridian.
    pub fn rects(self) -> Vec<Rect> {
        let rect = |west, east| Rect::new(coord! { x: west, y: self.south }, coord! { x: east, y: self.north });
        if self.west <= self.east {
            vec![rect(self.west, self.east)]
        } else {
            vec![rect(self.west, 180.0), rect(-180.0, self.east)]
        }
    }

    pub(crate) fn tester(self) -> impl Fn(Point) -> bool {
        let rects = self.rects();
        move |point| rects.iter().any(|rect| rect.intersects(&point))
    }
}

impl Circle {
    fn angle(self) -> f64 {
        self.radius_km / EARTH_RADIUS_KM
    }

    /// A box that holds all of it.
    pub(crate) fn outer_box(self) -> Bounds {
        let (longitude, latitude) = self.centre.x_y();
        let south = latitude - self.angle().to_degrees();
        let north = latitude + self.angle().to_degrees();
        if south <= EDGE_SLACK - 90.0 || north >= 90.0 - EDGE_SLACK {
            return Bounds { west: -180.0, south, east: 180.0, north };
        }
        let reach = (self.angle().sin() / latitude.to_radians().cos()).min(1.0).asin().to_degrees() + EDGE_SLACK;
        let wrap = |degrees: f64| (degrees + 180.0).rem_euclid(360.0) - 180.0;
        Bounds { west: wrap(longitude - reach), south, east: wrap(longitude + reach), north }
    }

    /// The cosine of a point's angle from the centre, which is how SQL measures too.
    pub(crate) fn cosine_to(self, point: Point) -> f64 {
        HaversineMeasure::new(1.0).distance(self.centre, point).cos()
    }

    /// That of the rim.
    pub(crate) fn least_cosine(self) -> f64 {
        self.angle().cos() - COSINE_SLACK
    }

    pub(crate) fn holds(self, point: Point) -> bool {
        let is_in_reach = (point.y() - self.centre.y()).abs() <= self.angle().to_degrees() + EDGE_SLACK;
        is_in_reach && self.cosine_to(point) >= self.least_cosine()
    }

    /// A box that lies wholly inside. Points there need no trigonometry.
    pub(crate) fn inner_box(self) -> Bounds {
        let (longitude, latitude) = self.centre.x_y();
        let half = self.angle().to_degrees() / std::f64::consts::SQRT_2;
        // A degree of longitude is longest on the side nearest the equator.
        let reach = half / (latitude.abs() - half).max(0.0).to_radians().cos();
        let west = (longitude - reach).max(-180.0);
        let east = (longitude + reach).min(180.0);
        Bounds { west, south: latitude - half, east, north: latitude + half }
    }
}
