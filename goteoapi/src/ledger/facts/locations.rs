//! The stored places of every kind of record.

use std::hash::{Hash, Hasher};

use geo::Point;

use super::kinds::{About, narrow};
use super::locator::PlaceOf;
use super::names::{Name, Names};
use super::row::Row;
use crate::ledger::Ix;
use crate::model::atlas::{AreaSet, StoredPlace};
use crate::model::precision::Precision;
use crate::store::entities::{self, LocationColumn, invest_location};

/// What a place is called.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct AddressFact {
    pub city: Option<Name>,
    pub region: Option<Name>,
    pub country: Option<Name>,
    pub country_code: Option<Name>,
}

#[derive(Clone, Copy, Default, PartialEq)]
pub(crate) struct LocationFact {
    /// False when the person has opted out.
    pub is_locable: bool,
    /// As in a snapshot, for most people who opted out.
    pub lacks_coordinates: bool,
    pub latitude: f64,
    pub longitude: f64,
    pub radius_km: i32,
    pub address: AddressFact,
    /// It follows from the point and the address.
    pub precision: Precision,
    /// So do these. They are among the locator's sets.
    pub areas: Ix<AreaSet>,
}

impl Hash for LocationFact {
    fn hash<H: Hasher>(&self, state: &mut H) {
        let Self { is_locable, lacks_coordinates, latitude, longitude, radius_km, address, precision: _, areas: _ } =
            self;
        (is_locable, lacks_coordinates, latitude.to_bits(), longitude.to_bits(), radius_km, address).hash(state);
    }
}

impl LocationFact {
    /// One that is not is no place.
    pub fn is_on_the_globe(&self) -> bool {
        !self.lacks_coordinates && self.latitude.abs() <= 90.0 && self.longitude.abs() <= 180.0
    }

    pub fn point(&self) -> Point {
        Point::new(self.longitude, self.latitude)
    }

    pub fn spelt<'a>(&self, names: &'a Names) -> StoredPlace<'a> {
        let text = |name: Option<Name>| name.map_or("", |name| names.text(name).trim());
        let AddressFact { city, region, country, country_code } = self.address;
        StoredPlace {
            point: self.point(),
            city: text(city),
            region: text(region),
            country: text(country),
            country_code: text(country_code),
        }
    }
}

pub(crate) struct ProjectLocationFact {
    pub location: LocationFact,
    /// Whether it is where someone's network address or browser was, and not what they typed.
    pub is_detected: bool,
}

fn location<C: LocationColumn>(row: &mut Row, whose: PlaceOf) -> LocationFact {
    let is_locable = row.get::<Option<bool>>(C::LOCABLE).unwrap_or(whose == PlaceOf::Venue);
    let latitude: Option<f64> = row.get(C::LATITUDE);
    let longitude: Option<f64> = row.get(C::LONGITUDE);
    let mut location = LocationFact {
        is_locable,
        lacks_coordinates: latitude.is_none() || longitude.is_none(),
        latitude: latitude.unwrap_or_default(),
        longitude: longitude.unwrap_or_default(),
        radius_km: narrow(row.get(C::RADIUS)),
        address: AddressFact {
            city: row.composed_name(C::CITY),
            region: row.composed_name(C::REGION),
            country: row.composed_name(C::COUNTRY),
            country_code: row.optional_name(C::COUNTRY_CODE),
        },
        ..LocationFact::default()
    };
    if location.is_on_the_globe() {
        (location.precision, location.areas) = row.locate(&location, whose);
    }
    location
}

pub(super) fn record_location<C: LocationColumn>(row: &mut Row) -> About<Name, LocationFact> {
    About { record: row.name(C::ID), value: location::<C>(row, PlaceOf::Venue) }
}

pub(super) fn project_location(row: &mut Row) -> About<Name, ProjectLocationFact> {
    use entities::project_location::Column;
    let About { record, value: location } = record_location::<Column>(row);
    About {
        record,
        value: ProjectLocationFact { location, is_detected: row.is_among(Column::Method, &["ip", "browser"]) },
    }
}

pub(super) fn user_location(row: &mut Row) -> About<Name, LocationFact> {
    use entities::user_location::Column;
    About { record: row.name(Column::Id), value: location::<Column>(row, PlaceOf::Person) }
}

pub(super) fn donation_location(row: &mut Row) -> About<i64, LocationFact> {
    use invest_location::Column;
    About { record: row.get(Column::Id), value: location::<Column>(row, PlaceOf::Person) }
}
