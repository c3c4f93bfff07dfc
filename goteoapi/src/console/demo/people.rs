//! The demo's people, and the places in real towns that they and their projects have.

use std::collections::HashMap;

use chrono::NaiveDate;
use geo::Point;
use rand::RngExt;
use sea_orm::DbErr;
use sea_orm::sea_query::Value;

use super::words::{FIRST_NAMES, LANGS, LAST_NAMES, TOWNS, Town};
use super::{Demo, row, slug};
use crate::model::atlas::Atlas;
use crate::store::entities::{LocationColumn, user_location};

/// How far from a town's centre a place may be.
const REACH_DEGREES: f64 = 0.03;

/// A place near a town's centre, as the platform stores it.
#[derive(Clone, Copy)]
pub(super) struct Spot {
    pub town: &'static Town,
    pub latitude: f64,
    pub longitude: f64,
    pub radius_km: i32,
    pub is_locable: bool,
}

/// Users are numbered as they sign up.
pub(super) struct People {
    pub count: u64,
    /// Each user's place, if they gave one.
    pub homes: Vec<Option<Spot>>,
    by_town: HashMap<&'static str, Vec<u64>>,
}

impl People {
    pub fn new(count: u64) -> Self {
        Self { count, homes: Vec::new(), by_town: HashMap::new() }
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
        let towns = || TOWNS.iter().filter(|town| is_wanted(town));
        let mut lot = self.random.random_range(0..towns().map(|town| town.weight).sum());
        towns().find(|town| lot.checked_sub(town.weight).map(|rest| lot = rest).is_none()).unwrap_or(&TOWNS[0])
    }

    /// Someone who had signed up by `day`, and who is from `town` if anyone was. Newcomers are the most active.
    pub(super) fn user_by(&mut self, day: NaiveDate, town: Option<&Town>) -> u64 {
        let signed_up = ((self.people.count as f64 * self.share_by(day)) as u64).max(1);
        let share = self.random.random::<f64>().powf(0.45);
        let neighbours = town.and_then(|town| self.people.by_town.get(town.name)).map_or(&[][..], Vec::as_slice);
        let neighbours = &neighbours[..neighbours.partition_point(|&user| user < signed_up)];
        neighbours.get((neighbours.len() as f64 * share) as usize).copied().unwrap_or((signed_up as f64 * share) as u64)
    }

    /// A place inside the town's own outline, where it has one.
    pub(super) fn venue(&mut self, town: &'static Town) -> Spot {
        let atlas = Atlas::built_in();
        let areas_at = |latitude, longitude| atlas.holding(Point::new(longitude, latitude));
        let of_town = areas_at(town.point.0, town.point.1);
        loop {
            let mut near = |degrees: f64| {
                ((degrees + self.random.random_range(-REACH_DEGREES..REACH_DEGREES)) * 1e6).round() / 1e6
            };
            let (latitude, longitude) = (near(town.point.0), near(town.point.1));
            if areas_at(latitude, longitude) == of_town {
                return Spot { town, latitude, longitude, radius_km: 0, is_locable: true };
            }
        }
    }

    /// Only a person can opt out.
    fn home(&mut self, town: &'static Town) -> Spot {
        Spot { is_locable: self.chance(0.9), ..self.venue(town) }
    }

    pub(super) async fn locate<C: LocationColumn>(&mut self, id: Value, spot: Spot) -> Result<(), DbErr> {
        let town = spot.town;
        self.insert([
            (C::ID, id),
            (C::LATITUDE, spot.latitude.into()),
            (C::LONGITUDE, spot.longitude.into()),
            (C::RADIUS, spot.radius_km.into()),
            (C::LOCABLE, spot.is_locable.into()),
            (C::CITY, town.name.into()),
            (C::REGION, town.region.into()),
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
