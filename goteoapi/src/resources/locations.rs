//! Where records are. Only the ledger may say: a stored row may be someone's home.

use geo::Point;
use poem_openapi::Object;

use crate::ledger::{Place, Places};
use crate::{Context, Precision};

/// A place.
#[derive(Clone, Object)]
#[oai(rename_all = "kebab-case")]
pub(crate) struct Location {
    /// The town.
    city: String,
    /// The region; it may be empty.
    region: String,
    /// The country's name.
    country: String,
    /// Its ISO 3166 code.
    country_code: String,
    /// Degrees north.
    latitude: f64,
    /// Degrees east.
    longitude: f64,
    /// The reach, in km.
    radius: i64,
}

/// Where a row of a list is.
#[derive(Default, Object)]
pub struct Position {
    /// Degrees north.
    pub latitude: Option<f64>,
    /// Degrees east.
    pub longitude: Option<f64>,
    /// The region, or the country where that is empty.
    pub region: Option<String>,
}

fn region_or_country(places: &Places, place: &Place) -> Option<String> {
    Some(places.address(place).region_or_country()).filter(|text| !text.is_empty()).map(str::to_owned)
}

impl Location {
    /// An item's `location`: a list of one, or null for a record without a point.
    pub(super) fn list(places: &Places, place: Option<&Place>) -> Option<Vec<Self>> {
        let place = place?;
        let point = place.point?;
        let address = places.address(place);
        Some(vec![Self {
            latitude: point.y(),
            longitude: point.x(),
            radius: place.radius_km.into(),
            city: address.city.clone(),
            region: address.region.clone(),
            country: address.country.clone(),
            country_code: address.country_code.clone(),
        }])
    }
}

impl Position {
    pub(super) fn new(places: &Places, place: Option<&Place>) -> Self {
        let point = place.and_then(|place| place.point);
        Self {
            latitude: point.map(Point::y),
            longitude: point.map(Point::x),
            region: place.and_then(|place| region_or_country(places, place)),
        }
    }
}

/// The field `precision`, if the request names it.
pub(super) fn precision_on_request(cx: &Context, place: Option<&Place>) -> Option<Precision> {
    place.filter(|_| cx.query().wants("precision")).map(|place| place.precision)
}
