use chrono::NaiveDateTime;

use super::types::{Invest, InvestCard, InvestFacts};
use crate::db::{Groups, record};
use crate::id::Id;
use crate::ledger::{Donation, DonationStatus, Ix, Method};
use crate::resources::listing::{Cursor, Row};
use crate::resources::locations::{Location, LocationRow, Position};
use crate::{Context, Day, Result};

record! {
    struct InvestRow {
        id: i64, project: Option<Id>, amount: f64, currency: Option<String>, currency_rate: Option<f64>, status: i64, method: String,
        anonymous: bool, resign: bool, call: Option<String>, matcher: Option<String>,
        invested: Option<Day>, charged: Option<Day>, returned: Option<Day>, datetime: Option<NaiveDateTime>,
    }
}

/// Those of `ids` that may be shown, in their order, each with the location that may be shown.
async fn shown(cx: &Context, ids: &[i64]) -> Result<Vec<(InvestFacts, Option<LocationRow>)>> {
    let rows = Groups::new(cx.db().by::<InvestRow>("invest", "id", ids).await?, |row| row.id);
    let (settings, ledger) = (cx.settings(), cx.ledger());
    let show = |row: &InvestRow| {
        let place = ledger.serial(row.id).and_then(|serial| ledger.place_of(ledger.donation(serial)));
        let location = place.filter(|_| !row.anonymous).map(|place| LocationRow::shown(&ledger.places, place));
        let invested = cx.day(row.invested);
        let facts = InvestFacts {
            id: row.id,
            project: row.project.as_ref().map(Id::to_string),
            amount: row.amount,
            currency: row.currency.as_deref().map(str::to_uppercase),
            conversion_ratio: row.currency_rate,
            status: DonationStatus::from_code(row.status)?,
            kind: Method::from_name(&row.method).kind(),
            resign: row.resign,
            call_id: row.call.clone(),
            matcher_id: row.matcher.clone(),
            date_created: invested.clone(),
            date_invested: invested,
            date_updated: cx.time(row.datetime),
            date_charged: cx.day(row.charged),
            date_returned: cx.day(row.returned),
        };
        Some((facts, location))
    };
    let is_allowed =
        |row: &&InvestRow| row.project.as_ref().is_none_or(|project| settings.policy.shows(project).amounts);
    Ok(ids.iter().filter_map(|id| rows.one(id)).filter(is_allowed).filter_map(show).collect())
}

impl Row for InvestCard {
    type Key = Ix<Donation>;
    const CURSOR: Option<Cursor<Self::Key>> = Some(Cursor {
        after: |ledger, key| ledger.donation_ids[key.position()].to_string(),
        passed: |ledger, keys, cursor| {
            let last: i64 = cursor.parse().ok()?;
            Some(keys.partition_point(|key| ledger.donation_ids[key.position()] >= last))
        },
    });

    async fn fetch(cx: &Context, keys: &[Self::Key]) -> Result<Vec<Self>> {
        let ids: Vec<i64> = keys.iter().map(|serial| cx.ledger().donation_ids[serial.position()]).collect();
        Ok(shown(cx, &ids)
            .await?
            .into_iter()
            .map(|(facts, location)| Self { facts, position: Position::new(location.as_ref()) })
            .collect())
    }
}

/// `None` for a donation that may not be shown.
pub(crate) async fn in_full(cx: &Context, id: i64) -> Result<Option<Invest>> {
    let full = |(facts, location): (_, Option<LocationRow>)| Invest {
        facts,
        region: location.as_ref().and_then(LocationRow::region),
        location: Location::list(location.as_ref()),
    };
    Ok(shown(cx, &[id]).await?.pop().map(full))
}
