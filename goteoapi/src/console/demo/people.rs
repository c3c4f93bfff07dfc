//! The demo's people, and the places in real towns that they and their projects have.

use std::collections::HashMap;

use chrono::NaiveDate;
use geo::Point;
use rand::RngExt;
use rand::seq::IndexedRandom;
use sea_orm::DbErr;
use sea_orm::sea_query::Value;

use super::words::{FIRST_NAMES, LANGS, LAST_NAMES, SPAIN, TOWNS, Town};
use super::{Demo, row, slug};
use crate::model::atlas::{AreaSet, Atlas, Level, StoredPlace};
use crate::model::precision::Precision;
use crate::model::rounding::round;
use crate::store::entities::{LocationColumn, user_location};

/// How far from a town's centre a place may be.
const REACH_DEGREES: f64 = 0.03;
/// What a lookup by network address gives for "Spain". It lies in Madrid.
const CENTRE_OF_SPAIN: (f64, f64) = (40.4172, -3.684);
/// The share of donations that come from someone who has given before.
const RETURNING_SHARE: f64 = 0.25;
/// A newcomer is looked for among so many users.
const MAX_USERS_TRIED: u64 = 50;

/// A place near a town's centre, as the platform stores it.
#[derive(Clone, Copy)]
pub(super) struct Spot {
    pub town: &'static Town,
    pub latitude: f64,
    pub longitude: f64,
    pub radius_km: i32,
    pub is_locable: bool,
    /// How much of it the geocoder recognised.
    pub precision: Precision,
}

impl Spot {
    /// What a geocoder gives that only recognises its region: the centre of that. Outside Spain it stays as it is.
    pub fn in_region(self) -> Self {
        let atlas = Atlas::built_in();
        let Some(region) = areas_at(self.latitude, self.longitude).at(Level::REGION) else { return self };
        let (longitude, latitude) = atlas[region].centre().x_y();
        Self { latitude: round(latitude, 6), longitude: round(longitude, 6), precision: Precision::Region, ..self }
    }

    /// The same for its country.
    fn in_country(self) -> Self {
        let (latitude, longitude) = CENTRE_OF_SPAIN;
        if self.town.country == SPAIN {
            Self { latitude, longitude, precision: Precision::Country, ..self }
        } else {
            self
        }
    }
}

fn areas_at(latitude: f64, longitude: f64) -> AreaSet {
    Atlas::built_in().locate(StoredPlace { point: Point::new(longitude, latitude), ..StoredPlace::default() }).1
}

/// Users are numbered as they sign up.
pub(super) struct People {
    pub count: u64,
    /// Each user's place, if they gave one.
    pub homes: Vec<Option<Spot>>,
    by_town: HashMap<&'static str, Vec<u64>>,
    /// Each donor, once for each of their donations.
    donors: Vec<u64>,
    has_given: Vec<bool>,
}

impl People {
    pub fn new(count: u64) -> Self {
        Self {
            count,
            homes: Vec::new(),
            by_town: HashMap::new(),
            donors: Vec::new(),
            has_given: vec![false; count as usize],
        }
    }
}

fn user_name(user: u64) -> (&'static str, &'static str) {
    let mixed = (user.wrapping_mul(0x9E37_79B9_7F4A_7C15) >> 32) as usize;
    (FIRST_NAMES[mixed % FIRST_NAMES.len()], LAST_NAMES[mixed / FIRST_NAMES.len() % LAST_NAMES.len()])
}

pub(super) fn user_id(user: u64) -> String {
    format!("{}-{user}", slug(user_name(user).0))
}

impl Demo {
    /// One of those that `is_wanted`, the larger ones more often.
    pub(super) fn town(&mut self, is_wanted: impl Fn(&Town) -> bool) -> &'static Town {
        let towns: Vec<&'static Town> = TOWNS.iter().filter(|town| is_wanted(town)).collect();
        towns.choose_weighted(&mut self.random, |town| town.weight).map_or(&TOWNS[0], |&town| town)
    }

    /// Someone who had signed up by `day`, and who is from `town` if anyone was. Newcomers are the most active.
    pub(super) fn user_by(&mut self, day: NaiveDate, town: Option<&Town>) -> u64 {
        let signed_up = self.signed_up_by(day);
        let share = self.random.random::<f64>().powf(0.45);
        let neighbours = town.and_then(|town| self.people.by_town.get(town.name)).map_or(&[][..], Vec::as_slice);
        let neighbours = &neighbours[..neighbours.partition_point(|&user| user < signed_up)];
        neighbours.get((neighbours.len() as f64 * share) as usize).copied().unwrap_or((signed_up as f64 * share) as u64)
    }

    /// Most people give once, and a few come back often.
    pub(super) fn donor_by(&mut self, day: NaiveDate, town: Option<&Town>) -> u64 {
        let signed_up = self.signed_up_by(day);
        let returning = self.people.donors.choose(&mut self.random).copied().filter(|&user| user < signed_up);
        let donor = match returning {
            Some(user) if self.chance(RETURNING_SHARE) => user,
            _ => self.newcomer_by(day, town).or(returning).unwrap_or_default(),
        };
        self.people.donors.push(donor);
        self.people.has_given[donor as usize] = true;
        donor
    }

    fn newcomer_by(&mut self, day: NaiveDate, town: Option<&Town>) -> Option<u64> {
        for _ in 0..MAX_USERS_TRIED {
            let user = self.user_by(day, town);
            if !self.people.has_given[user as usize] {
                return Some(user);
            }
        }
        None
    }

    fn signed_up_by(&self, day: NaiveDate) -> u64 {
        ((self.people.count as f64 * self.share_by(day)) as u64).max(1)
    }

    /// A place inside the town's own outline, where it has one.
    pub(super) fn venue(&mut self, town: &'static Town) -> Spot {
        let of_town = areas_at(town.point.0, town.point.1);
        loop {
            let mut near = |degrees: f64| {
                ((degrees + self.random.random_range(-REACH_DEGREES..REACH_DEGREES)) * 1e6).round() / 1e6
            };
            let (latitude, longitude) = (near(town.point.0), near(town.point.1));
            if areas_at(latitude, longitude) == of_town {
                return Spot { town, latitude, longitude, radius_km: 0, is_locable: true, precision: Precision::Point };
            }
        }
    }

    /// Mostly a place in the town, and now and then only its region or its country.
    pub(super) fn geocoded(&mut self, town: &'static Town) -> Spot {
        let venue = self.venue(town);
        match self.random.random_range(0..100) {
            0..5 => venue.in_region(),
            5..12 => venue.in_country(),
            _ => venue,
        }
    }

    /// Only a person can opt out.
    fn home(&mut self, town: &'static Town) -> Spot {
        Spot { is_locable: self.chance(0.9), ..self.geocoded(town) }
    }

    pub(super) async fn locate<C: LocationColumn>(&mut self, id: Value, spot: Spot) -> Result<(), DbErr> {
        let town = spot.town;
        let city = if spot.precision == Precision::Point { town.name } else { "" };
        let region = if spot.precision == Precision::Country { "" } else { town.region };
        self.insert([
            (C::ID, id),
            (C::LATITUDE, spot.latitude.into()),
            (C::LONGITUDE, spot.longitude.into()),
            (C::RADIUS, spot.radius_km.into()),
            (C::LOCABLE, spot.is_locable.into()),
            (C::CITY, city.into()),
            (C::REGION, region.into()),
            (C::COUNTRY, town.country.0.into()),
            (C::COUNTRY_CODE, town.country.1.into()),
        ])
        .await
    }

    pub(super) async fn user(&mut self, user: u64) -> Result<(), DbErr> {
        let id = user_id(user);
        let (first, last) = user_name(user);
        let town = self.town(|_| true);
        row!(self, user, {
            Id: &id, Name: format!("{first} {last}"), Lang: LANGS[town.lang], Node: town.node,
            Active: self.chance(0.98), Hide: self.chance(0.01), Created: self.time_on(self.day_at(user as f64 / self.people.count as f64)),
        });
        let home = self.chance(0.5).then(|| self.home(town));
        self.people.homes.push(home);
        self.people.by_town.entry(town.name).or_default().push(user);
        if let Some(home) = home {
            self.locate::<user_location::Column>(id.as_str().into(), home).await?;
        }
        for (category, share) in (1..).zip([0.24, 0.12, 0.2, 0.16, 0.1, 0.28]) {
            if self.chance(share) {
                row!(self, user_interest, { User: &id, Interest: category });
            }
        }
        Ok(())
    }
}
