//! Donations, which the API calls invests.

mod columns;
mod queries;
mod types;

use std::borrow::Cow;

pub(super) use self::queries::in_full;
pub(super) use self::types::InvestCard;
use self::types::{Invest, InvestPage, InvestTotals};
use super::listing::{Ordering, day_number, respond};
use super::row::Row;
use crate::ledger::{Donation, DonationTotals, Ix, Mask};
use crate::select::Selections;
use crate::{Context, Error, Param, RecordKind, Reply, Result, Route, Shape};

const ORDERING: Ordering<Donation> = Ordering {
    keys: &[
        ("id", |_, serial| Some(serial.position() as i64)),
        ("amount", |ledger, serial| Some(ledger.donation(serial).amount.into())),
        ("date-invested", |ledger, serial| day_number(ledger.donation(serial).day)),
        ("date-created", |ledger, serial| day_number(ledger.donation(serial).day)),
    ],
    words: None,
    has_places: true,
};

pub(super) fn routes() -> Vec<Route> {
    vec![
        Route::get("/invests/", "Valid donations, newest first.", list)
            .params(Param::filters())
            .params(Param::own_filters(RecordKind::Donations))
            .params([Param::cursor(), InvestCard::fields()])
            .params(ORDERING.params())
            .answers(Shape::of::<InvestPage>()),
        Route::get("/invests/:id", "One valid donation.", item).numeric_id().answers(Shape::of::<Invest>()),
    ]
}

pub(super) fn selected<'a>(cx: &Context, selections: &'a Selections<'a>) -> Vec<Ix<Donation>> {
    let ledger = cx.ledger();
    let circle = cx.filter().place.circle;
    let donations = selections.whole().donations();
    // Marking the serials is quicker than sorting them.
    let serials = Mask::of(ledger.donations.len(), donations.iter().map(|donation| ledger.serial_of(donation)));
    let mut newest_first = Vec::with_capacity(donations.len());
    newest_first.extend(serials.indexes().rev());
    let cosine = |serial| Some(circle?.cosine_to(ledger.places[ledger.place_of(ledger.donation(serial))?].point?));
    ORDERING.arrange(cx, newest_first, cosine)
}

impl From<DonationTotals> for InvestTotals {
    fn from(totals: DonationTotals) -> Self {
        Self {
            pledged: totals.pledged as f64,
            refunded: totals.refunded as f64,
            projects: totals.published_projects,
            calls: totals.public_calls,
            matchers: totals.active_matchers,
        }
    }
}

fn with_totals<'a>(cx: &'a Context, selections: &'a Selections<'a>) -> (Vec<Ix<Donation>>, DonationTotals) {
    (selected(cx, selections), DonationTotals::of(cx.ledger(), selections.whole().donations().iter().copied()))
}

async fn list(cx: Context) -> Result<Reply> {
    let (keys, totals) = if cx.query().is_unfiltered() {
        (Cow::from(&cx.ledger().newest_donations), cx.ledger().donation_totals)
    } else {
        let (keys, totals) = cx.select(&[RecordKind::Donations], with_totals).await?;
        (keys.into(), totals)
    };
    let extra = (!cx.has_too_few_people()).then(|| totals.into());
    respond(&cx, keys, |items, meta| InvestPage { items, meta, extra }).await
}

async fn item(cx: Context) -> Result<Reply> {
    let missing = || Error::not_found("Invest");
    Ok(Reply::json(&in_full(&cx, cx.path_id().parse().map_err(|_| missing())?).await?.ok_or_else(missing)?))
}
