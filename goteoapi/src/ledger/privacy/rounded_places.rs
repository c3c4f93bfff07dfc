//! People's places under `privacy = "plain"`: as they are stored, with fewer decimals.

use std::sync::Arc;

use foldhash::HashMap;

use super::{Home, ShownPlace, ShownPlaces};
use crate::ledger::facts::{Dictionary, LocationFact};
use crate::model::district::District;
use crate::model::rounding::round;

pub(super) fn assign(homes: &[Home<'_>], decimals: u8, dictionary: &Dictionary) -> ShownPlaces {
    let mut shown = ShownPlaces { places: Vec::new(), of_homes: Vec::with_capacity(homes.len()) };
    let mut positions = HashMap::default();
    for home in homes {
        let &LocationFact { latitude, longitude, radius_km, address, precision, areas, .. } = home.location;
        let point = [latitude, longitude].map(|degrees| round(degrees, decimals).to_bits());
        let position = *positions.entry((point, radius_km, address)).or_insert_with(|| {
            let district = Some(Arc::new(District::of_rounding(home.location.point(), radius_km, decimals)));
            let areas = dictionary.locator.sets.get(areas).clone();
            shown.places.push(ShownPlace { precision, district, address, areas });
            shown.places.len() as u32 - 1
        });
        shown.of_homes.push(Some(position));
    }
    shown
}
