//! Where records are.

use poem_openapi::Object;

use crate::db::{Groups, record};
use crate::id::Id;
use crate::ledger::{Ix, Place, Places};
use crate::{Context, Result};

record! {
    #[derive(Clone)]
    pub(super) struct LocationRow {
        id: Id, latitude: f64, longitude: f64, radius: i64, city: String, region: String, country: String, country_code: String,
    }
}

/// A place.
#[derive(Object)]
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
#[derive(Object)]
pub(crate) struct Position {
    /// Degrees north.
    pub latitude: Option<f64>,
    /// Degrees east.
    pub longitude: Option<f64>,
    /// The region, or the country where that is empty.
    pub region: Option<String>,
}

impl LocationRow {
    pub async fn of(cx: &Context, table: &'static str, ids: &[Id]) -> Result<Groups<Id, Self>> {
        cx.grouped(table, ids, |row: &Self| &row.id).await
    }

    /// A person's place, which only the ledger may give.
    pub fn shown(places: &Places, place: Ix<Place>) -> Self {
        let place = places.get(place);
        let address = places.address(place);
        Self {
            id: Id::default(),
            latitude: place.point.y(),
            longitude: place.point.x(),
            radius: place.radius_km.into(),
            city: address.city.clone(),
            region: address.region.clone(),
            country: address.country.clone(),
            country_code: address.country_code.clone(),
        }
    }

    pub fn region(&self) -> Option<String> {
        [&self.region, &self.country].into_iter().find(|text| !text.is_empty()).cloned()
    }
}

impl Location {
    /// An item's `location`: a list of one, or null.
    pub(super) fn list(row: Option<&LocationRow>) -> Option<Vec<Self>> {
        let LocationRow { city, region, country, country_code, latitude, longitude, radius, .. } = row?.clone();
        Some(vec![Self { city, region, country, country_code, latitude, longitude, radius }])
    }
}

impl Position {
    pub(super) fn new(row: Option<&LocationRow>) -> Self {
        Self {
            latitude: row.map(|row| row.latitude),
            longitude: row.map(|row| row.longitude),
            region: row.and_then(LocationRow::region),
        }
    }
}
