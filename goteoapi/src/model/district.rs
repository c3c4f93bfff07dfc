//! A district as answers give it: by its centre and its radius.

use super::geometry::KM_PER_DEGREE;
use super::rounding::round;

/// The height and width of the narrowest cell, about 5 km. Each wider one is twice the last.
const NARROWEST_CELL_DEGREES: f64 = 0.05;

/// A cell of the grid that people are placed in.
#[derive(Clone, Copy)]
pub struct District {
    /// Of its centre.
    pub latitude: f64,
    /// Of its centre.
    pub longitude: f64,
    /// Half its height.
    pub radius_km: i32,
}

impl District {
    /// As `41.375N 2.175E`.
    pub fn id(self) -> String {
        let north = if self.latitude < 0.0 { 'S' } else { 'N' };
        let east = if self.longitude < 0.0 { 'W' } else { 'E' };
        format!("{}{north} {}{east}", self.latitude.abs(), self.longitude.abs())
    }

    /// Its west, south, east and north.
    pub fn cell(self) -> [f64; 4] {
        let narrowest_radius = NARROWEST_CELL_DEGREES * KM_PER_DEGREE / 2.0;
        let doublings = (f64::from(self.radius_km) / narrowest_radius).max(1.0).log2().round();
        let half = NARROWEST_CELL_DEGREES * doublings.exp2() / 2.0;
        let [west, east] = [-half, half].map(|side| round(self.longitude + side, 6).clamp(-180.0, 180.0));
        let [south, north] = [-half, half].map(|side| round(self.latitude + side, 6).clamp(-90.0, 90.0));
        [west, south, east, north]
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_radius_tells_its_cell() {
        let cell = |latitude, longitude, radius_km| District { latitude, longitude, radius_km }.cell();
        assert_eq!(cell(41.375, 2.175, 3), [2.15, 41.35, 2.2, 41.4]);
        assert_eq!(cell(41.3, 2.1, 11), [2.0, 41.2, 2.2, 41.4]);
        assert_eq!(cell(41.6, -3.2, 356), [-6.4, 38.4, 0.0, 44.8]);
    }
}
