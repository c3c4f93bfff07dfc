//! Donations, and the calls and matchers that add to them.

use chrono::NaiveDate;
use serde::Deserialize;

use super::column::Read::{Date, Flag, Integer, Number, Reference, Text};
use super::column::{Table, column};
use super::places::AreaIds;
use super::whole;

#[derive(Deserialize)]
#[serde(rename_all = "kebab-case")]
pub struct Invest {
    id: i64,
    project: Option<String>,
    date_invested: Option<NaiveDate>,
    amount: f64,
    status: String,
    method: Option<String>,
    source: Option<String>,
    call_id: Option<String>,
    matcher_id: Option<String>,
    district: Option<String>,
    country: Option<String>,
    areas: AreaIds,
}

/// The API's names of those fields. None is a time.
pub const INVEST_FIELDS: &str =
    "id,project,date-invested,amount,status,method,source,call-id,matcher-id,district,country,areas";

pub const INVESTS: Table<Invest> = Table {
    name: "invests",
    about: "Valid donations, without their donors. A place is the donor's; many have none, and its areas are approximate.",
    key_columns: 1,
    columns: &[
        column("id", Integer(|row| Some(row.id)), "The donation's id."),
        column(
            "project_id",
            Reference("projects", |row| row.project.as_deref()),
            "Its project. Empty for a top-up, and where the project is not published.",
        ),
        column(
            "is_top_up",
            Flag(|row| Some(row.project.as_ref().is_none_or(String::is_empty))),
            "Whether it is money put into a wallet.",
        ),
        column("date_invested", Date(|row| row.date_invested), "The day on which it was made."),
        column("amount", Integer(|row| whole(Some(row.amount))), "In the platform's currency."),
        column(
            "status",
            Text(|row| Some(&row.status)),
            "pending, charged or paid; or returned or pool-returned, where it went back to its donor or their wallet.",
        ),
        column(
            "method",
            Text(|row| row.method.as_deref()),
            "How it was paid. pool is a wallet, whose money was counted before: leave it out to sum new money.",
        ),
        column("source", Text(|row| row.source.as_deref()), "Whose money it is: crowd, call or matcher."),
        column(
            "call_id",
            Reference("calls", |row| row.call_id.as_deref()),
            "The call that it came through, if that is public.",
        ),
        column(
            "matcher_id",
            Reference("matchers", |row| row.matcher_id.as_deref()),
            "The matcher that it came through, if that is active.",
        ),
        column(
            "district_id",
            Reference("districts", |row| row.district.as_deref()),
            "The donor's district. Empty if they gave anonymously, gave no place or opted out.",
        ),
        column("country_code", Text(|row| row.country.as_deref()), "The ISO 3166 code of that district's country."),
        column(
            "region_id",
            Reference("areas", |row| row.areas.region.as_deref()),
            "The region where most people of that district are.",
        ),
        column(
            "province_id",
            Reference("areas", |row| row.areas.province.as_deref()),
            "The province where most people of that district are.",
        ),
        column(
            "municipality_id",
            Reference("areas", |row| row.areas.municipality.as_deref()),
            "The municipality where most people of that district are.",
        ),
        column(
            "other_areas",
            Text(|row| row.areas.others.as_deref()),
            "The ids of its areas at any levels that the publisher has added, parted by commas.",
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
    #[serde(alias = "call-url", alias = "matcher-url")]
    url: String,
}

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
        column("url", Text(|row| Some(&row.url)), "Its page on the platform."),
    ],
};
