//! Circles and boxes on the globe: as tests of a point, and as SQL conditions on a location table.

use geo::{Intersects, Point, Rect, coord};
use sea_orm::sea_query::{Condition, Expr, ExprTrait, Func};

const EARTH_RADIUS_KM: f64 = 6371.0;
pub(crate) const MAX_RADIUS_KM: f64 = 500.0;
/// Rounding error in a cosine near 1. Allowing for it keeps the centre and the rim inside; it is under 30 cm.
const COSINE_SLACK: f64 = 1e-15;
/// Rounding error in a box's edge, in degrees.
const EDGE_SLACK: f64 = 1e-5;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Circle {
    pub centre: Point,
    pub radius_km: f64,
}

/// A box whose west may be greater than its east: it then crosses the antimeridian.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Bounds {
    pub west: f64,
    pub south: f64,
    pub east: f64,
    pub north: f64,
}

/// Rounds as MySQL rounds a DECIMAL: halves go away from zero, although a double holds them a little short.
pub(crate) fn to_grid(degrees: f64, decimals: u8) -> f64 {
    let scale = 10f64.powi(decimals.into());
    (degrees * scale * (1.0 + 4.0 * f64::EPSILON)).round() / scale + 0.0
}

impl Bounds {
    /// One box, or two that meet at the antimeridian.
    fn rects(self) -> Vec<Rect> {
        let rect = |west, east| Rect::new(coord! { x: west, y: self.south }, coord! { x: east, y: self.north });
        if self.west <= self.east {
            vec![rect(self.west, self.east)]
        } else {
            vec![rect(self.west, 180.0), rect(-180.0, self.east)]
        }
    }

    pub fn tester(self) -> impl Fn(Point) -> bool {
        let rects = self.rects();
        move |point| rects.iter().any(|rect| rect.intersects(&point))
    }

    /// A test on the bare columns, which can use their indexes.
    fn prefilter(self, margin: f64) -> Condition {
        // Against a double, MySQL would convert the column in every row.
        let decimal = |degrees: f64| Expr::val(degrees).cast_as("DECIMAL(10,7)");
        let near =
            |column, least: f64, most: f64| Expr::col(column).between(decimal(least - margin), decimal(most + margin));
        let longitudes = self
            .rects()
            .into_iter()
            .fold(Condition::any(), |any, rect| any.add(near("longitude", rect.min().x, rect.max().x)));
        Condition::all().add(near("latitude", self.south, self.north)).add(longitudes)
    }

    pub fn condition(self) -> Condition {
        let inside = |column, least: f64, most: f64| Expr::col(column).between(least, most);
        let longitudes = self
            .rects()
            .into_iter()
            .fold(Condition::any(), |any, rect| any.add(inside("longitude", rect.min().x, rect.max().x)));
        self.prefilter(EDGE_SLACK).add(inside("latitude", self.south, self.north)).add(longitudes)
    }
}

impl Circle {
    fn angle(self) -> f64 {
        self.radius_km / EARTH_RADIUS_KM
    }

    fn bounds(self) -> Bounds {
        let (longitude, latitude) = self.centre.x_y();
        let (south, north) = (latitude - self.angle().to_degrees(), latitude + self.angle().to_degrees());
        if south <= EDGE_SLACK - 90.0 || north >= 90.0 - EDGE_SLACK {
            return Bounds { west: -180.0, south, east: 180.0, north };
        }
        let reach = (self.angle().sin() / latitude.to_radians().cos()).min(1.0).asin().to_degrees() + EDGE_SLACK;
        let wrap = |degrees: f64| (degrees + 180.0).rem_euclid(360.0) - 180.0;
        Bounds { west: wrap(longitude - reach), south, east: wrap(longitude + reach), north }
    }

    /// The spherical law of cosines. Comparing cosines needs no `acos`, whose argument rounding can push past 1.
    pub fn cosine(self) -> Expr {
        let centre = self.centre.to_radians();
        let radians = |column| Expr::col(column).mul(1f64.to_radians());
        let call = |name: &'static str, angle: Expr| Expr::from(Func::cust(name).arg(angle));
        let along = call("sin", radians("latitude")).mul(centre.y().sin());
        along.add(
            call("cos", radians("latitude"))
                .mul(centre.y().cos())
                .mul(call("cos", radians("longitude").sub(centre.x()))),
        )
    }

    /// The same law as [`Self::cosine`].
    pub fn cosine_to(self, point: Point) -> f64 {
        let (centre, point) = (self.centre.to_radians(), point.to_radians());
        point.y().sin() * centre.y().sin() + point.y().cos() * centre.y().cos() * (point.x() - centre.x()).cos()
    }

    fn least_cosine(self) -> f64 {
        self.angle().cos() - COSINE_SLACK
    }

    pub fn holds(self, point: Point) -> bool {
        let is_in_reach = (point.y() - self.centre.y()).abs() <= self.angle().to_degrees() + EDGE_SLACK;
        is_in_reach && self.cosine_to(point) >= self.least_cosine()
    }

    /// A box that lies wholly inside. Points there need no trigonometry.
    fn core(self) -> Bounds {
        let (longitude, latitude) = self.centre.x_y();
        let half = self.angle().to_degrees() / std::f64::consts::SQRT_2;
        // A degree of longitude is longest on the side nearest the equator.
        let reach = half / (latitude.abs() - half).max(0.0).to_radians().cos();
        let (west, east) = ((longitude - reach).max(-180.0), (longitude + reach).min(180.0));
        Bounds { west, south: latitude - half, east, north: latitude + half }
    }

    pub fn condition(self) -> Condition {
        let is_near = self.cosine().gte(self.least_cosine());
        let is_inside = Condition::any().add(self.core().prefilter(-EDGE_SLACK)).add(is_near);
        self.bounds().prefilter(EDGE_SLACK).add(is_inside)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn halves_round_away_from_zero() {
        assert_eq!(
            [1.005, -1.005, 41.3849, 2.675, -0.001].map(|degrees| to_grid(degrees, 2)),
            [1.01, -1.01, 41.38, 2.68, 0.0]
        );
    }
}
