//! The grid that districts are cut by. Its narrowest cells are about 5 km high, and each wider size is twice the last.

use geo::{Point, Rect};

use super::geometry::KM_PER_DEGREE;
use super::rounding::round;

const MICRODEGREES_PER_DEGREE: f64 = 1e6;
const NARROWEST_MICRODEGREES: i64 = 50_000;
/// The widest cells are 6.4°.
const MAX_DOUBLINGS: u8 = 7;

/// The height and width of a cell.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct CellSize {
    doublings: u8,
}

impl CellSize {
    /// Those that coordinates with so many decimals can tell apart, the narrowest first.
    pub fn allowed_by(decimals: u8) -> Vec<Self> {
        let least_microdegrees = 10i64.pow(6u32.saturating_sub(decimals.into()));
        let all = (0..=MAX_DOUBLINGS).map(|doublings| Self { doublings });
        all.filter(|size| size.microdegrees() >= least_microdegrees).collect()
    }

    fn microdegrees(self) -> i64 {
        NARROWEST_MICRODEGREES << self.doublings
    }

    pub fn degrees(self) -> f64 {
        self.microdegrees() as f64 / MICRODEGREES_PER_DEGREE
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Cell {
    row: i16,
    column: i16,
    size: CellSize,
}

impl Cell {
    /// The narrowest that holds a point.
    pub fn around(point: Point) -> Self {
        Self { row: cell_number(point.y()), column: cell_number(point.x()), size: CellSize { doublings: 0 } }
    }

    /// The one that holds this one, and has a size that is no smaller.
    #[inline]
    pub fn widened(self, size: CellSize) -> Self {
        let doublings = size.doublings - self.size.doublings;
        Self { row: self.row >> doublings, column: self.column >> doublings, size }
    }

    /// The point that lies some share of the way from its south-west corner to the opposite one, kept on the globe.
    fn point_at(self, share: f64) -> Point {
        let width = self.size.microdegrees() as f64;
        let longitude = (f64::from(self.column) + share) * width / MICRODEGREES_PER_DEGREE;
        let latitude = (f64::from(self.row) + share) * width / MICRODEGREES_PER_DEGREE;
        Point::new(longitude.clamp(-180.0, 180.0), latitude.clamp(-90.0, 90.0))
    }

    pub fn centre(self) -> Point {
        self.point_at(0.5)
    }

    pub fn bounds(self) -> Rect {
        Rect::new(self.point_at(0.0), self.point_at(1.0))
    }

    pub fn half_height_km(self) -> i32 {
        (self.size.degrees() * KM_PER_DEGREE / 2.0).round() as i32
    }
}

fn cell_number(degrees: f64) -> i16 {
    (round(degrees * MICRODEGREES_PER_DEGREE, 0) as i64).div_euclid(NARROWEST_MICRODEGREES) as i16
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Its centre's latitude and longitude, and its half height.
    fn narrowest_cell(latitude: f64, longitude: f64, decimals: u8) -> (f64, f64, i32) {
        let cell = Cell::around(Point::new(longitude, latitude)).widened(CellSize::allowed_by(decimals)[0]);
        (cell.centre().y(), cell.centre().x(), cell.half_height_km())
    }

    #[test]
    fn cells_round_down_stay_on_the_globe_and_heed_the_decimals() {
        assert_eq!(narrowest_cell(-0.01, -0.05, 2), (-0.025, -0.025, 3));
        assert_eq!(narrowest_cell(-0.01, -0.11, 1), (-0.05, -0.15, 6));
        assert_eq!(narrowest_cell(90.0, 180.0, 2), (90.0, 180.0, 3));
        assert_eq!(narrowest_cell(41.39, 2.16, 1), (41.35, 2.15, 6));
        assert_eq!(narrowest_cell(41.39, 2.16, 0), (40.8, 2.4, 89));
        assert_eq!(Cell::around(Point::new(2.16, 41.39)).bounds(), Rect::new((2.15, 41.35), (2.2, 41.4)));
    }
}
