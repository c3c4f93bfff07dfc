//! Notices a circle or box that is smaller than the districts around it. Those count by their centres, so such a shape
//! gets all of a district or nothing, and a 0 does not mean that nobody is there.

use geo::{Intersects, Point, Rect};

use super::PlaceFilter;
use crate::ledger::{Place, Places};
use crate::model::geometry::{Bounds, KM_PER_DEGREE};

fn cell_of(district: &Place) -> Option<Rect> {
    let half = district.cell_degrees? / 2.0;
    Some(Rect::new(district.point - Point::new(half, half), district.point + Point::new(half, half)))
}

/// The smallest district that holds the middle of `bounds`, or else that touches them. Wider cells lie over narrower
/// ones, and hold few of the people there.
fn district_around(places: &Places, bounds: Bounds) -> Option<&Place> {
    let rects = bounds.rects();
    let smallest = |is_around: &dyn Fn(Rect) -> bool| {
        places.iter().filter(|place| cell_of(place).is_some_and(is_around)).min_by_key(|place| place.radius_km)
    };
    smallest(&|cell| cell.intersects(&rects[0].center()))
        .or_else(|| smallest(&|cell| rects.iter().any(|rect| rect.intersects(&cell))))
}

impl PlaceFilter {
    /// The radius in km of the districts around its circle or box, if either is smaller than they are.
    pub fn coarse_district_radius(&self, places: &Places) -> Option<i32> {
        let if_wider_than = |bounds: Bounds, degrees: f64| {
            let district = district_around(places, bounds)?;
            (district.cell_degrees? > degrees).then_some(district.radius_km)
        };
        let of_circle = self.circle.map(|circle| (circle.outer_box(), 2.0 * circle.radius_km / KM_PER_DEGREE));
        let of_box = self.bounds.map(|bounds| {
            let width: f64 = bounds.rects().iter().map(|rect| rect.width()).sum();
            (bounds, width.min(bounds.north - bounds.south))
        });
        of_circle.into_iter().chain(of_box).filter_map(|(bounds, degrees)| if_wider_than(bounds, degrees)).max()
    }
}
