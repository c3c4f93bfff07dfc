//! Donations, and the calls and matchers that add to them.

use chrono::NaiveDate;
use goteoapi::ledger::{DonationRow, Ledger};
use goteoapi::{Day, Precision};
use serde::Deserialize;

use super::column::Read::{Date, Flag, Integer, Number, Reference, Text};
use super::column::{Table, column};
use super::{PRECISION_ABOUT, whole};

/// A [`DonationRow`] with its number, and with texts of its own.
pub struct Invest {
    number: i64,
    project: Option<String>,
    is_top_up: bool,
    day: Option<NaiveDate>,
    amount: i64,
    status: &'static str,
    method: String,
    source: &'static str,
    call: Option<String>,
    matcher: Option<String>,
    country: Option<String>,
    region: Option<String>,
    province: Option<String>,
    precision: Option<&'static str>,
}

impl Invest {
    /// Those of a ledger, numbered from 1.
    pub fn all(ledger: &Ledger) -> Box<dyn Iterator<Item = Self> + Send + '_> {
        Box::new((1..).zip(ledger.donation_rows()).map(|(number, row)| Self::new(number, row)))
    }

    fn new(number: i64, row: DonationRow<'_>) -> Self {
        Self {
            number,
            project: row.project.map(String::from),
            is_top_up: row.is_top_up,
            day: row.day.map(Day::date),
            amount: row.amount.into(),
            status: row.status,
            method: row.method.into(),
            source: row.source,
            call: row.call.map(String::from),
            matcher: row.matcher.map(String::from),
            country: row.country.map(String::from),
            region: row.region.map(String::from),
            province: row.province.map(String::from),
            precision: row.precision,
        }
    }
}

pub const INVESTS: Table<Invest> = Table {
    name: "invests",
    about: "Valid donations, without their donors. A place is the donor's, and many have none. The tables areas and districts have sums by town.",
    key_columns: 1,
    columns: &[
        column("id", Integer(|row| Some(row.number)), "The row's number in this edition. It is not the donation's id."),
        column(
            "project_id",
            Reference("projects", |row| row.project.as_deref()),
            "Its project. Empty for a top-up, and where the project is not published.",
        ),
        column("is_top_up", Flag(|row| Some(row.is_top_up)), "Whether it is money put into a wallet."),
        column("date_invested", Date(|row| row.day), "The day on which it was made."),
        column("amount", Integer(|row| Some(row.amount)), "In the platform's currency."),
        column(
            "status",
            Text(|row| Some(row.status)),
            "pending, charged or paid; or returned or pool-returned, where it went back to its donor or their wallet.",
        ),
        column(
            "method",
            Text(|row| Some(&row.method)),
            "How it was paid. pool is a wallet, whose money was counted before: leave it out to sum new money.",
        ),
        column("source", Text(|row| Some(row.source)), "Whose money it is: crowd, call or matcher."),
        column(
            "call_id",
            Reference("calls", |row| row.call.as_deref()),
            "The call that it came through, if that is public.",
        ),
        column(
            "matcher_id",
            Reference("matchers", |row| row.matcher.as_deref()),
            "The matcher that it came through, if that is active.",
        ),
        column(
            "country_code",
            Text(|row| row.country.as_deref()),
            "The ISO 3166 code of the donor's country. Empty if they gave anonymously, gave no place or opted out.",
        ),
        column("region_id", Reference("areas", |row| row.region.as_deref()), "The donor's region."),
        column("province_id", Reference("areas", |row| row.province.as_deref()), "The donor's province."),
        column(
            "precision",
            Text(|row| row.precision),
            "How exactly the API places it: district, province, region or country.",
        ),
    ],
};

/// A call or a matcher. Its stored totals are left out, because they include withheld projects.
#[derive(Deserialize)]
#[serde(rename_all = "kebab-case")]
pub struct Fund {
    id: String,
    name: Option<String>,
    status: Option<String>,
    amount_available: Option<f64>,
    #[serde(alias = "date-created")]
    date_opened: Option<NaiveDate>,
    latitude: Option<f64>,
    longitude: Option<f64>,
    precision: Option<Precision>,
    #[serde(alias = "call-url", alias = "matcher-url")]
    url: String,
}

/// The API's names of those fields.
pub const CALL_FIELDS: &str = "id,name,status,amount-available,date-opened,latitude,longitude,precision,call-url";
pub const MATCHER_FIELDS: &str = "id,name,amount-available,date-created,latitude,longitude,precision,matcher-url";

pub const CALLS: Table<Fund> = Table {
    name: "calls",
    about: "Public matchfunding calls. Sum their money from invests.",
    key_columns: 1,
    columns: &[
        column("id", Text(|row| Some(&row.id)), "The call's id."),
        column("name", Text(|row| row.name.as_deref()), "Its name."),
        column("status", Text(|row| row.status.as_deref()), "applying, published, succeeded or expired."),
        column("budget", Integer(|row| whole(row.amount_available)), "The money that it offers."),
        column("date_opened", Date(|row| row.date_opened), "When it opened."),
        column("latitude", Number(|row| row.latitude), "Degrees north."),
        column("longitude", Number(|row| row.longitude), "Degrees east."),
        column("precision", Text(|row| row.precision.map(Precision::name)), PRECISION_ABOUT),
        column("url", Text(|row| Some(&row.url)), "Its page on the platform."),
    ],
};

pub const MATCHERS: Table<Fund> = Table {
    name: "matchers",
    about: "Active matchers: funds that match donations. Sum their money from invests.",
    key_columns: 1,
    columns: &[
        column("id", Text(|row| Some(&row.id)), "The matcher's id."),
        column("name", Text(|row| row.name.as_deref()), "Its name."),
        column("budget", Integer(|row| whole(row.amount_available)), "The money that it offers."),
        column("date_created", Date(|row| row.date_opened), "When it was made."),
        column("latitude", Number(|row| row.latitude), "Degrees north."),
        column("longitude", Number(|row| row.longitude), "Degrees east."),
        column("precision", Text(|row| row.precision.map(Precision::name)), PRECISION_ABOUT),
        column("url", Text(|row| Some(&row.url)), "Its page on the platform."),
    ],
};
