//! Invented but believable data, the same for the same scale and day.

mod campaigns;
mod catalogue;
mod words;

use chrono::{Days, NaiveDate};
use rand::rngs::StdRng;
use rand::{RngExt, SeedableRng};
use sea_orm::sea_query::Value;
use sea_orm::{ColumnTrait, DbErr, EntityName};

use self::words::{FIRST_NAMES, LAST_NAMES, TOWNS, Town};
use crate::store::entities::{LocationColumn, user_location};
use crate::store::writer::DatabaseWriter;
use crate::{DbUri, SetupError};

const USERS_AT_SCALE_1: f64 = 200_000.0;
const PROJECTS_AT_SCALE_1: f64 = 10_000.0;
const DONATIONS_AT_SCALE_1: f64 = 400_000.0;
const CALLS_AT_SCALE_1: f64 = 60.0;
const MAX_SCALE: f64 = 1000.0;
const FIRST_DAY: Option<NaiveDate> = NaiveDate::from_ymd_opt(2011, 1, 10);

/// Inserts one row: `row!(demo, entity, { Column: value })`.
macro_rules! row {
    ($demo:expr, $entity:ident, { $($column:ident: $value:expr),+ $(,)? }) => {{
        let cells = [$((crate::store::entities::$entity::Column::$column, $value.into())),+];
        $demo.insert(cells).await?
    }};
}
use row;

/// A place near a town's centre, as the platform stores it.
#[derive(Clone, Copy)]
struct Spot {
    town: &'static Town,
    latitude: f64,
    longitude: f64,
    radius_km: i32,
    is_locable: bool,
}

struct Demo {
    writer: DatabaseWriter,
    random: StdRng,
    today: NaiveDate,
    users: u64,
    /// Each user's place, if they gave one.
    homes: Vec<Option<Spot>>,
    /// The last id given to a donation, message, post or the like.
    serial: i64,
}

/// Writes invented data to an empty database. Scale 1 is 200,000 users and 400,000 donations, and 0 is the bare
/// tables. `progress` is told the steps done and in all.
pub async fn demo(uri: &DbUri, scale: f64, today: NaiveDate, progress: impl Fn(u64, u64)) -> Result<(), SetupError> {
    if !(0.0..=MAX_SCALE).contains(&scale) {
        return Err(SetupError::Refused(format!("the scale must be from 0 to {MAX_SCALE}")));
    }
    let scaled = |count: f64, least: u64| ((count * scale).round() as u64).max(least);
    let mut demo = Demo {
        writer: DatabaseWriter::empty(uri).await?,
        random: StdRng::seed_from_u64(2011),
        today,
        users: scaled(USERS_AT_SCALE_1, 20),
        homes: Vec::new(),
        serial: 0,
    };
    if scale > 0.0 {
        let donations = scaled(DONATIONS_AT_SCALE_1, 40);
        let users = demo.users;
        let steps = users + donations;
        demo.catalogue().await?;
        for user in 0..users {
            demo.user(user).await?;
            progress(user, steps);
        }
        let sizes = campaigns::Sizes {
            projects: scaled(PROJECTS_AT_SCALE_1, 10),
            funders: scaled(CALLS_AT_SCALE_1, 4),
            donations,
        };
        demo.campaigns(sizes, |done| progress(users + done, steps)).await?;
    }
    demo.writer.finish().await
}

fn slug(text: &str) -> String {
    crate::ledger::words(text).join("-")
}

fn user_name(user: u64) -> (&'static str, &'static str) {
    let mixed = (user.wrapping_mul(0x9E37_79B9_7F4A_7C15) >> 32) as usize;
    (FIRST_NAMES[mixed % FIRST_NAMES.len()], LAST_NAMES[mixed / FIRST_NAMES.len() % LAST_NAMES.len()])
}

fn user_id(user: u64) -> String {
    format!("{}-{user}", slug(user_name(user).0))
}

fn date(day: impl Into<Option<NaiveDate>>) -> Value {
    day.into().map(|day| day.to_string()).into()
}

impl Demo {
    async fn insert<C: ColumnTrait>(&mut self, cells: impl IntoIterator<Item = (C, Value)>) -> Result<(), DbErr> {
        let (columns, values) = cells.into_iter().map(|(column, value)| (column.as_str(), value)).unzip();
        self.writer.insert(C::EntityName::default().table_name(), columns, values).await
    }

    fn next_id(&mut self) -> i64 {
        self.serial += 1;
        self.serial
    }

    fn chance(&mut self, share: f64) -> bool {
        self.random.random_bool(share)
    }

    fn pick<T: Copy>(&mut self, items: &[T]) -> T {
        items[self.random.random_range(0..items.len())]
    }

    fn town(&mut self) -> &'static Town {
        let mut lot = self.random.random_range(0..TOWNS.iter().map(|town| town.weight).sum());
        TOWNS.iter().find(|town| lot.checked_sub(town.weight).map(|rest| lot = rest).is_none()).unwrap_or(&TOWNS[0])
    }

    /// The day by which `share` of everything had happened. The platform grows, so later days hold more.
    fn day_at(&self, share: f64) -> NaiveDate {
        let first = FIRST_DAY.unwrap_or_default().min(self.today);
        first + Days::new(((self.today - first).num_days() as f64 * share.powf(0.7)) as u64)
    }

    fn time_on(&mut self, day: NaiveDate) -> String {
        // Today's times stay in the past.
        let (hour, minute) =
            if day < self.today { (self.random.random_range(8..24), self.random.random_range(0..60)) } else { (0, 0) };
        format!("{day} {hour:02}:{minute:02}:00")
    }

    /// Someone who had signed up when `share` of everything had happened.
    fn user_at(&mut self, share: f64) -> u64 {
        let signed_up = (self.users as f64 * share).max(1.0);
        (signed_up * self.random.random::<f64>().powf(0.45)) as u64
    }

    fn venue(&mut self, town: &'static Town) -> Spot {
        let mut near = |degrees: f64| ((degrees + self.random.random_range(-0.03..0.03)) * 1e6).round() / 1e6;
        Spot { town, latitude: near(town.point.0), longitude: near(town.point.1), radius_km: 0, is_locable: true }
    }

    /// Only a person can opt out.
    fn home(&mut self, town: &'static Town) -> Spot {
        Spot { is_locable: self.chance(0.9), ..self.venue(town) }
    }

    async fn locate<C: LocationColumn>(&mut self, id: Value, spot: Spot) -> Result<(), DbErr> {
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

    async fn user(&mut self, user: u64) -> Result<(), DbErr> {
        let id = user_id(user);
        let (first, last) = user_name(user);
        let town = self.town();
        row!(self, user, {
            Id: &id, Name: format!("{first} {last}"), Lang: words::LANGS[town.lang], Node: town.node,
            Active: self.chance(0.98), Hide: self.chance(0.01), Created: self.time_on(self.day_at(user as f64 / self.users as f64)),
        });
        let home = self.chance(0.4).then(|| self.home(town));
        self.homes.push(home);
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
