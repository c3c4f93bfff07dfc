//! Finds the areas of a stored point once, as its row is read, so that building a ledger tests no polygon.

use std::sync::Arc;

use geo::Point;

use crate::ledger::{AreaSets, Ix};
use crate::model::atlas::{AreaSet, Atlas};
use crate::model::rounding::round;
use crate::settings::Settings;

/// Whose place a row has.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum PlaceOf {
    Person,
    Venue,
}

#[derive(Default)]
pub(crate) struct Locator {
    pub atlas: Arc<Atlas>,
    /// Set where a person is placed by their rounded point, and not by a district.
    rounding: Option<u8>,
    pub sets: AreaSets,
}

impl Locator {
    pub fn new(settings: &Settings) -> Self {
        let rounding = settings.site.privacy.rounding(settings.site.coordinate_decimals);
        Self { atlas: settings.atlas(), rounding, sets: AreaSets::default() }
    }

    pub(super) fn locate(&mut self, point: Point, country_code: &str, whose: PlaceOf) -> Ix<AreaSet> {
        let point = match self.rounding.filter(|_| whose == PlaceOf::Person) {
            Some(decimals) => Point::new(round(point.x(), decimals), round(point.y(), decimals)),
            None => point,
        };
        self.sets.intern(&self.atlas.locate(point, country_code))
    }
}
