//! Finds the areas of each stored place and the shape of each district once, so that rebuilding a ledger tests no polygon.

use std::cell::RefCell;
use std::sync::Arc;

use foldhash::HashMap;
use geo::Point;

use crate::ledger::{AreaSets, Ix};
use crate::model::atlas::{AreaSet, Atlas, StoredPlace};
use crate::model::district::District;
use crate::model::grid::Cell;
use crate::model::precision::Precision;
use crate::model::rounding::round;
use crate::settings::Settings;

/// Whose place a row has.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum PlaceOf {
    Person,
    Venue,
}

/// By their areas and their cell.
type Districts = HashMap<(AreaSet, Option<Cell>), Arc<District>>;

#[derive(Default)]
pub(crate) struct Locator {
    pub atlas: Arc<Atlas>,
    /// Set where a person is placed by their rounded point, and not by a district.
    rounding: Option<u8>,
    pub sets: AreaSets,
    districts: RefCell<Districts>,
}

impl Locator {
    pub fn new(settings: &Settings) -> Self {
        let rounding = settings.site.privacy.rounding(settings.site.coordinate_decimals);
        Self { rounding, ..Self::of_atlas(settings.atlas()) }
    }

    pub fn of_atlas(atlas: Arc<Atlas>) -> Self {
        Self { atlas, ..Self::default() }
    }

    pub(super) fn locate(&mut self, mut place: StoredPlace<'_>, whose: PlaceOf) -> (Precision, Ix<AreaSet>) {
        if let Some(decimals) = self.rounding.filter(|_| whose == PlaceOf::Person) {
            place.point = Point::new(round(place.point.x(), decimals), round(place.point.y(), decimals));
        }
        let (precision, areas) = self.atlas.locate(place);
        (precision, self.sets.intern(&areas))
    }

    /// The land that lies in `areas`, and in `cell` if there is one.
    pub fn district(&self, areas: &AreaSet, cell: Option<Cell>) -> Arc<District> {
        let mut districts = self.districts.borrow_mut();
        let district = districts.entry((areas.clone(), cell)).or_insert_with(|| match cell {
            Some(cell) if areas.is_empty() => Arc::new(District::of_cell(cell)),
            _ => Arc::new(District::in_areas(&self.atlas, areas, cell)),
        });
        district.clone()
    }
}
