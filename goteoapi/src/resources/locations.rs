//! Where records are. Only the ledger may say: a stored row may be someone's home.

use geo::Point;
use poem_openapi::Object;

use crate::ledger::{Address, Ix, Ledger, Place, Places, Site, region_or_country};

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
    pub radius: i64,
}

/// Where a row of a list is.
#[derive(Object, serde::Serialize)]
pub(crate) struct Position {
    /// Degrees north.
    pub latitude: Option<f64>,
    /// Degrees east.
    pub longitude: Option<f64>,
    /// The region, or the country where that is empty.
    pub region: Option<String>,
}

impl Location {
    fn new(point: Point, radius_km: i32, address: &Address) -> Self {
        Self {
            latitude: point.y(),
            longitude: point.x(),
            radius: radius_km.into(),
            city: address.city.clone(),
            region: address.region.clone(),
            country: address.country.clone(),
            country_code: address.country_code.clone(),
        }
    }

    /// That of a project, call or matcher.
    pub(super) fn of_site(ledger: &Ledger, site: Option<Site>) -> Option<Self> {
        site.map(|site| Self::new(site.point, site.radius_km, ledger.address(site)))
    }

    /// That of a person.
    pub(super) fn of_place(places: &Places, place: Ix<Place>) -> Self {
        let place = places.get(place);
        Self::new(place.point, place.radius_km, places.address(place))
    }

    pub(super) fn region_or_country(&self) -> Option<String> {
        Some(region_or_country(&self.region, &self.country)).filter(|text| !text.is_empty()).map(str::to_owned)
    }

    /// An item's `location`: a list of one, or null.
    pub(super) fn list(location: Option<Self>) -> Option<Vec<Self>> {
        Some(vec![location?])
    }
}

impl Position {
    pub(super) fn new(location: Option<&Location>) -> Self {
        Self {
            latitude: location.map(|location| location.latitude),
            longitude: location.map(|location| location.longitude),
            region: location.and_then(Location::region_or_country),
        }
    }
}
