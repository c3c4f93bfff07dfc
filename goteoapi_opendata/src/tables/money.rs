//! Donations, and the calls and matchers that add to them. A fund's stored totals are left out, because they include
//! withheld projects.

use goteoapi::ledger::DonationRow;
use goteoapi::records::{CallCard, MatcherCard};
use goteoapi::table::Read::{Date, Flag, Integer, Number, Reference, Text};
use goteoapi::table::{Column, column};
use goteoapi::{Day, Precision};

use super::dataset::Dataset;
use super::{PRECISION_ABOUT, day, filled, whole};

pub struct Invest<'a> {
    /// From 1.
    pub number: i64,
    pub row: DonationRow<'a>,
}

pub fn invests<'a>() -> Dataset<Invest<'a>> {
    let about = "Valid donations, without their donors. A place is the donor's, and many have none. The tables areas and districts have sums by town.";
    let columns: [Column<Invest<'a>>; _] = [
        column(
            "id",
            Integer(|invest| Some(invest.number)),
            "The row's number in this edition. It is not the donation's id.",
        ),
        column(
            "project_id",
            Reference("projects", |invest| invest.row.project),
            "Its project. Empty for a top-up, and where the project is not published.",
        ),
        column("is_top_up", Flag(|invest| Some(invest.row.is_top_up)), "Whether it is money put into a wallet."),
        column("date_invested", Date(|invest| invest.row.day.map(Day::date)), "The day on which it was made."),
        column("amount", Integer(|invest| Some(invest.row.amount.into())), "In the currency of this edition."),
        column(
            "status",
            Text(|invest| Some(invest.row.status)),
            "pending, charged, paid, returned to its donor, or pool-returned: in their wallet. A top-up has that last one too, and did not go back.",
        ),
        column(
            "method",
            Text(|invest| Some(invest.row.method).filter(|name| !name.is_empty())),
            "How it was paid. pool is a wallet, whose money was counted before: leave it out to sum new money.",
        ),
        column("source", Text(|invest| Some(invest.row.source)), "Whose money it is: crowd, call or matcher."),
        column(
            "call_id",
            Reference("calls", |invest| invest.row.call),
            "The call that it came through, if that is public.",
        ),
        column(
            "matcher_id",
            Reference("matchers", |invest| invest.row.matcher),
            "The matcher that it came through, if that is active.",
        ),
        column(
            "country_code",
            Text(|invest| invest.row.country),
            "The ISO 3166 code of the donor's country. Empty if they gave anonymously, gave no place or opted out.",
        ),
        column("region_id", Reference("areas", |invest| invest.row.region), "The donor's region."),
        column("province_id", Reference("areas", |invest| invest.row.province), "The donor's province."),
        column(
            "precision",
            Text(|invest| invest.row.precision),
            "How exactly the API places it: district, province, region or country.",
        ),
    ];
    Dataset::new("invests", about, columns)
}

pub fn calls() -> Dataset<CallCard> {
    let about = "Public matchfunding calls. Sum their money from invests.";
    let columns: [Column<CallCard>; _] = [
        column("id", Text(|row| Some(&row.facts.id)), "The call's id."),
        column("name", Text(|row| filled(&row.facts.name)), "Its name."),
        column("status", Text(|row| Some(row.facts.status.name())), "applying, published, succeeded or expired."),
        column("budget", Integer(|row| whole(row.facts.amount_available)), "The money that it offers."),
        column("date_opened", Date(|row| day(row.facts.date_opened)), "When it opened."),
        column("latitude", Number(|row| row.position.latitude), "Degrees north."),
        column("longitude", Number(|row| row.position.longitude), "Degrees east."),
        column("precision", Text(|row| row.precision.map(Precision::name)), PRECISION_ABOUT),
        column("url", Text(|row| Some(&row.facts.call_url)), "Its page on the platform."),
    ];
    Dataset::new("calls", about, columns)
}

pub fn matchers() -> Dataset<MatcherCard> {
    let about = "Active matchers: funds that match donations. Sum their money from invests.";
    let columns: [Column<MatcherCard>; _] = [
        column("id", Text(|row| Some(&row.facts.id)), "The matcher's id."),
        column("name", Text(|row| filled(&row.facts.name)), "Its name."),
        column("budget", Integer(|row| Some(row.facts.amount_available as i64)), "The money that it offers."),
        column("date_created", Date(|row| day(row.facts.date_created)), "When it was made."),
        column("latitude", Number(|row| row.position.latitude), "Degrees north."),
        column("longitude", Number(|row| row.position.longitude), "Degrees east."),
        column("precision", Text(|row| row.precision.map(Precision::name)), PRECISION_ABOUT),
        column("url", Text(|row| Some(&row.facts.matcher_url)), "Its page on the platform."),
    ];
    Dataset::new("matchers", about, columns)
}
