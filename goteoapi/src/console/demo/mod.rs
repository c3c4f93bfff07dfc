//! Invented data that obeys the platform's rules, the same for the same scale and day. tests/e2e/demo.rs lists the rules.

mod campaigns;
mod catalogue;
mod funders;
mod giving;
mod people;
mod words;

use chrono::{Days, NaiveDate};
use rand::rngs::StdRng;
use rand::{RngExt, SeedableRng};
use sea_orm::sea_query::Value;
use sea_orm::{ColumnTrait, DbErr, EntityName};

use self::people::People;
use crate::store::writer::DatabaseWriter;
use crate::{DbUri, SetupError};

const USERS_AT_SCALE_1: f64 = 200_000.0;
const PROJECTS_AT_SCALE_1: f64 = 10_000.0;
const DONATIONS_AT_SCALE_1: f64 = 400_000.0;
const CALLS_AT_SCALE_1: f64 = 60.0;
const MAX_SCALE: f64 = 1000.0;
/// The platform grows, so later days hold more: the days passed are this power of the share of all that has happened.
const GROWTH: f64 = 0.7;
const FIRST_DAY: Option<NaiveDate> = NaiveDate::from_ymd_opt(2011, 1, 10);

/// Inserts one row: `row!(demo, entity, { Column: value })`.
macro_rules! row {
    ($demo:expr, $entity:ident, { $($column:ident: $value:expr),+ $(,)? }) => {{
        let cells = [$((crate::store::entities::$entity::Column::$column, $value.into())),+];
        $demo.insert(cells).await?
    }};
}
use row;

struct Demo {
    writer: DatabaseWriter,
    random: StdRng,
    today: NaiveDate,
    people: People,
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
        people: People::new(scaled(USERS_AT_SCALE_1, 20)),
        serial: 0,
    };
    if scale > 0.0 {
        let donations = scaled(DONATIONS_AT_SCALE_1, 40);
        let users = demo.people.count;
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
    /// An id has at most 50 letters, and ends in a number.
    const MOST_LETTERS: usize = 40;
    let slug: String = crate::ledger::words(text).join("-").chars().take(MOST_LETTERS).collect();
    slug.trim_end_matches('-').into()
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

    /// The day by which `share` of everything had happened. The platform grows, so later days hold more.
    fn day_at(&self, share: f64) -> NaiveDate {
        let first = FIRST_DAY.unwrap_or_default().min(self.today);
        first + Days::new(((self.today - first).num_days() as f64 * share.powf(GROWTH)) as u64)
    }

    fn time_on(&mut self, day: NaiveDate) -> String {
        // Today's times stay in the past.
        let (hour, minute) =
            if day < self.today { (self.random.random_range(8..24), self.random.random_range(0..60)) } else { (0, 0) };
        format!("{day} {hour:02}:{minute:02}:00")
    }

    /// The inverse of [`Self::day_at`].
    fn share_by(&self, day: NaiveDate) -> f64 {
        let first = self.day_at(0.0);
        ((day - first).num_days().max(0) as f64 / (self.today - first).num_days().max(1) as f64).powf(1.0 / GROWTH)
    }
}
