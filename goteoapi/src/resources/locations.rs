//! Where records are.

use foldhash::HashMap;
use poem_openapi::Object;
use sea_orm::DerivePartialModel;

use crate::Result;
use crate::ledger::{Ix, Place, Places};
use crate::model::id::Id;
use crate::store::columns::{Code, Integer, Real, Text};
use crate::store::entities::project_location;
use crate::store::{Db, EntityColumn};

/// Calls and matchers have the same columns.
#[derive(DerivePartialModel)]
#[sea_orm(entity = "project_location::Entity")]
struct LocationRow {
    id: Id,
    latitude: Real,
    longitude: Real,
    radius: Integer,
    city: Text,
    region: Text,
    country: Text,
    country_code: Code,
}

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

impl From<LocationRow> for Location {
    fn from(row: LocationRow) -> Self {
        Self {
            city: row.city.or_default(),
            region: row.region.or_default(),
            country: row.country.or_default(),
            country_code: row.country_code.text().unwrap_or_default(),
            latitude: row.latitude.or_default(),
            longitude: row.longitude.or_default(),
            radius: row.radius.or_default(),
        }
    }
}

impl Location {
    /// Those of some projects, calls or matchers. `id` is the key of their location table.
    pub(super) async fn of(db: &Db, id: impl EntityColumn, ids: &[Id]) -> Result<HashMap<Id, Self>> {
        let rows: Vec<LocationRow> = db.find(id, ids).await?;
        Ok(rows.into_iter().map(|row| (row.id.clone(), row.into())).collect())
    }

    /// A person's place, which only the ledger may give.
    pub(super) fn shown(places: &Places, place: Ix<Place>) -> Self {
        let place = places.get(place);
        let address = places.address(place);
        Self {
            latitude: place.point.y(),
            longitude: place.point.x(),
            radius: place.radius_km.into(),
            city: address.city.clone(),
            region: address.region.clone(),
            country: address.country.clone(),
            country_code: address.country_code.clone(),
        }
    }

    pub(super) fn region_or_country(&self) -> Option<String> {
        [&self.region, &self.country].into_iter().find(|text| !text.is_empty()).cloned()
    }

    /// An item's `location`: a list of one, or null.
    pub(super) fn list(location: Option<&Self>) -> Option<Vec<Self>> {
        Some(vec![location?.clone()])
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
