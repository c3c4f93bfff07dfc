//! Notices a circle or box that is smaller than the districts around it. Those count by their points, so such a shape
//! gets all of a district or nothing, and a 0 does not mean that nobody is there.

use geo::{Intersects, Rect};

use super::PlaceFilter;
use crate::ledger::Places;
use crate::model::district::District;
use crate::model::geometry::{Bounds, KM_PER_DEGREE};
use crate::model::precision::Precision;

fn smallest_district(places: &Places, is_wanted: impl Fn(Rect) -> bool) -> Option<&District> {
    let in_districts = places.iter().filter(|place| place.precision == Precision::District);
    let districts = in_districts.filter_map(|place| place.district.as_deref());
    districts.filter(|district| is_wanted(district.bounds)).min_by_key(|district| district.radius_km)
}

/// The smallest district that holds the middle of `bounds`, or else that touches them. Wider ones lie over narrower
/// ones, and hold few of the people there.
fn district_around(places: &Places, bounds: Bounds) -> Option<&District> {
    let rects = bounds.rects();
    smallest_district(places, |district| district.intersects(&rects[0].center()))
        .or_else(|| smallest_district(places, |district| rects.iter().any(|rect| rect.intersects(&district))))
}

/// That of the district around `bounds`, if the district is larger than `degrees`.
fn radius_if_larger(places: &Places, bounds: Bounds, degrees: f64) -> Option<i32> {
    let district = district_around(places, bounds)?;
    // A cell's edges are rounded, so one of just that size can seem larger.
    let size = crate::round(district.bounds.width().max(district.bounds.height()), 6);
    (size > degrees).then_some(district.radius_km)
}

impl PlaceFilter {
    /// The radius in km of the districts around its circle or box, if either is smaller than they are.
    pub(crate) fn coarse_district_radius(&self, places: &Places) -> Option<i32> {
        let of_circle = self
            .circle
            .and_then(|circle| radius_if_larger(places, circle.outer_box(), 2.0 * circle.radius_km / KM_PER_DEGREE));
        let of_box = self.bounds.and_then(|bounds| {
            let width: f64 = bounds.rects().iter().map(|rect| rect.width()).sum();
            radius_if_larger(places, bounds, width.min(bounds.north - bounds.south))
        });
        of_circle.max(of_box)
    }
}
