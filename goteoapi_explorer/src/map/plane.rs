//! The world as a square, in Web Mercator, and boxes on it or on a screen.

use std::f64::consts::{FRAC_PI_4, PI, TAU};

use geo::{BoundingRect, Coord, Intersects, MultiPoint, Rect, coord};
use goteoapi::{Bounds, Circle, round};
use itertools::Itertools;

/// From 0 to 1, eastwards and southwards.
pub type Position = Coord;

/// Beyond this latitude Web Mercator ends.
const MAX_LATITUDE: f64 = 85.05;
const EQUATOR_KM: f64 = 40_030.0;
/// A first view leaves out this share of many points on each side, so that one far point does not shrink the rest.
const OUTLYING_SHARE: f64 = 0.04;
const FEW_POINTS: usize = 100;

/// From a longitude and a latitude.
pub fn project(degrees: impl Into<Coord>) -> Position {
    let Coord { x: longitude, y: latitude } = degrees.into();
    let north = (FRAC_PI_4 + latitude.clamp(-MAX_LATITUDE, MAX_LATITUDE).to_radians() / 2.0).tan().ln();
    coord! { x: longitude / 360.0 + 0.5, y: (PI - north) / TAU }
}

pub fn project_box(degrees: Rect) -> Rect {
    Rect::new(project(degrees.min()), project(degrees.max()))
}

pub fn project_circle(circle: Circle) -> Rect {
    let width = 2.0 * circle.radius_km / (EQUATOR_KM * circle.centre.y().to_radians().cos().max(0.01));
    centred(project(circle.centre), width, width)
}

/// The longitude and the latitude.
pub fn degrees(position: Position) -> Coord {
    coord! { x: (position.x - 0.5) * 360.0, y: (PI - TAU * position.y).sinh().atan().to_degrees() }
}

/// As the API's `bbox`. It is a little wider, so that rounding leaves nothing out.
pub fn as_filter(bounds: Rect) -> Bounds {
    const MARGIN_DEGREES: f64 = 2e-6;
    let edge = |degrees: f64| round(degrees.clamp(-180.0, 180.0), 6);
    let (north_west, south_east) = (degrees(bounds.min()), degrees(bounds.max()));
    Bounds {
        west: edge(north_west.x - MARGIN_DEGREES),
        south: edge(south_east.y - MARGIN_DEGREES),
        east: edge(south_east.x + MARGIN_DEGREES),
        north: edge(north_west.y + MARGIN_DEGREES),
    }
}

pub fn centred(centre: Coord, width: f64, height: f64) -> Rect {
    let to_corner = coord! { x: width / 2.0, y: height / 2.0 };
    Rect::new(centre - to_corner, centre + to_corner)
}

pub fn around(points: impl IntoIterator<Item = Coord>) -> Option<Rect> {
    MultiPoint::from_iter(points).bounding_rect()
}

/// Around nearly all of many points, or all of a few.
pub fn around_most(points: &[Position]) -> Option<Rect> {
    let outlying = if points.len() > FEW_POINTS { (points.len() as f64 * OUTLYING_SHARE) as usize } else { 0 };
    let across: Vec<f64> = points.iter().map(|point| point.x).sorted_by(f64::total_cmp).collect();
    let down: Vec<f64> = points.iter().map(|point| point.y).sorted_by(f64::total_cmp).collect();
    let last = points.len().checked_sub(outlying + 1)?;
    Some(Rect::new((across[outlying], down[outlying]), (across[last], down[last])))
}

/// The part that both have.
pub fn overlap(one: Rect, other: Rect) -> Option<Rect> {
    let least = (one.min().x.max(other.min().x), one.min().y.max(other.min().y));
    let most = (one.max().x.min(other.max().x), one.max().y.min(other.max().y));
    one.intersects(&other).then(|| Rect::new(least, most))
}

pub fn rounded(pixel: Coord) -> Coord {
    coord! { x: pixel.x.round(), y: pixel.y.round() }
}

pub fn distance(one: Coord, other: Coord) -> f64 {
    (one.x - other.x).hypot(one.y - other.y)
}
