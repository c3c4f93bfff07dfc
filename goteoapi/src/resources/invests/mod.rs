//! Donations, which the API calls invests.

mod queries;
mod types;

pub(super) use self::queries::in_full;
pub(super) use self::types::InvestCard;
use self::types::{Invest, InvestPage, InvestTotals};
use super::listing::{Ordering, day_number, respond};
use crate::ledger::{Donation, Ix, Mask};
use crate::select::Selections;
use crate::{Context, Error, Located, Param, Reply, Result, Route, Shape};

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
            .params([Param::donation_type(), Param::cursor()])
            .params(ORDERING.params())
            .answers(Shape::of::<InvestPage>()),
        Route::get("/invests/:id", "One valid donation.", item).answers(Shape::of::<Invest>()),
    ]
}

pub(super) fn selected<'a>(cx: &Context, selections: &'a Selections<'a>) -> Vec<Ix<Donation>> {
    let donations = selections.whole().donations();
    let mut newest_first = Vec::with_capacity(donations.len());
    newest_first.extend(
        Mask::of(cx.ledger().donations.len(), donations.iter().map(|donation| cx.ledger().serial_of(donation)))
            .places()
            .rev(),
    );
    let (ledger, circle) = (cx.ledger(), cx.query().filter.circle);
    let cosine = |serial| Some(circle?.cosine_to(ledger.places.get(ledger.place_of(ledger.donation(serial))?).point));
    ORDERING.arrange(cx, newest_first, cosine)
}

fn totals<'a>(selections: &'a Selections<'a>) -> InvestTotals {
    let ledger = selections.resolved.ledger;
    let (mut projects, mut calls, mut matchers) =
        (ledger.projects.mask_of([]), ledger.calls.mask_of([]), ledger.matchers.mask_of([]));
    let (mut pledged, mut refunded) = (0, 0);
    for donation in selections.whole().donations() {
        pledged += donation.pledged();
        refunded += donation.refunded();
        projects.add(donation.project);
        calls.add(ledger.refs(donation).call);
        matchers.add(ledger.refs(donation).matcher);
    }
    InvestTotals {
        pledged: pledged as f64,
        refunded: refunded as f64,
        projects: projects.places().filter(|&project| ledger.projects[project].is_published()).count(),
        calls: calls.places().filter(|&call| ledger.calls[call].is_public).count(),
        matchers: matchers.places().filter(|&matcher| ledger.matchers[matcher].is_active).count(),
    }
}

async fn list(cx: Context) -> Result<Reply> {
    let (keys, extra) =
        cx.select(&[Located::Donations], |cx, selections| (selected(cx, selections), totals(selections))).await?;
    respond(&cx, keys, |items, meta| InvestPage { items, meta, extra }).await
}

async fn item(cx: Context) -> Result<Reply> {
    let missing = || Error::not_found("Invest");
    Ok(Reply::json(&in_full(&cx, cx.path_id().parse().map_err(|_| missing())?).await?.ok_or_else(missing)?))
}
