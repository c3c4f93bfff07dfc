use super::types::{Invest, InvestCard, InvestFacts};
use crate::ledger::{Donation, DonationStatus, Ix, Method, MoneySource, Place};
use crate::model::id::Id;
use crate::resources::areas;
use crate::resources::exporting::{ExportPart, export};
use crate::resources::locations::{Location, Position, precision_on_request};
use crate::resources::renamed::perhaps_withheld;
use crate::resources::row::{Cursor, Row};
use crate::store::columns::{Code, Date, Flag, Integer, Real, Reference, Time};
use crate::store::entities::invest;
use crate::{Context, Day, Meta, Reply, Result};
use chrono::NaiveTime;
use sea_orm::DerivePartialModel;

/// The fields of a donation that the ledger does not have as they are stored. An export that picks none of them asks no database.
const ONLY_IN_DATABASE: [&str; 7] =
    ["currency", "conversion-ratio", "call-id", "matcher-id", "date-updated", "date-charged", "date-returned"];

/// It leaves out the donor.
#[derive(DerivePartialModel)]
#[sea_orm(entity = "invest::Entity")]
struct InvestRow {
    id: Integer,
    project: Reference,
    amount: Integer,
    currency: Code,
    currency_rate: Real,
    status: Integer,
    method: Code,
    anonymous: Flag,
    resign: Flag,
    call: Reference,
    matcher: Reference,
    invested: Date,
    charged: Date,
    returned: Date,
    datetime: Time,
}

/// What may be shown of a donation.
struct Shown<'a> {
    facts: InvestFacts,
    place: Option<&'a Place>,
    /// `None` while the ledger does not have it.
    source: Option<MoneySource>,
    method: Option<String>,
}

/// Those of `ids` that may be shown, in their order.
async fn shown<'a>(cx: &'a Context, ids: &[i64]) -> Result<Vec<Shown<'a>>> {
    let rows = cx.db().find_numbered::<InvestRow>(invest::Column::Id, ids).await?;
    let rows: foldhash::HashMap<i64, &InvestRow> = rows.iter().map(|row| (row.id.or_default(), row)).collect();
    let doubtful = perhaps_withheld(cx, rows.values().filter_map(|row| row.project.as_ref())).await?;
    let ledger = cx.ledger();
    let show = cx.presenter();
    let wants_method = cx.query().fields.contains(&"method");
    let site = &cx.settings().site;
    let invest = |row: &InvestRow| {
        let id = row.id.or_default();
        let donation = ledger.serial(id).map(|serial| ledger.donation(serial));
        let is_marked = row.anonymous.is_set();
        let place = ledger.places.get(donation.and_then(|donation| ledger.place_of(donation)));
        let source = donation.map(|donation| donation.source);
        cx.note_withdrawal_if(is_marked && place.is_some());
        // Only the ledger knows whether a donation is anonymous in effect, so a newer one is taken to be.
        let is_blurred = site.privacy.blurs(
            is_marked || donation.is_none_or(|donation| donation.anonymous),
            source.unwrap_or(MoneySource::Crowd),
        );
        let project = row.project.as_ref().filter(|id| ledger.shows_id_of(ledger.projects.find(id)));
        let time = row.datetime.map(|time| if is_blurred { time.date().and_time(NaiveTime::MIN) } else { time });
        let invested = show.day(row.invested.get());
        let facts = InvestFacts {
            id,
            project: project.map(Id::to_string),
            amount: row.amount.or_default() as f64,
            currency: if is_blurred {
                Some(site.currency.clone())
            } else {
                row.currency.text().map(|code| code.to_uppercase())
            },
            conversion_ratio: if is_blurred { Some(1.0) } else { row.currency_rate.get() },
            status: DonationStatus::from_code(row.status.or_default())?,
            kind: Method::from_name(&row.method.text().unwrap_or_default()).kind(),
            resign: row.resign.is_set(),
            call_id: row.call.text(),
            matcher_id: row.matcher.text(),
            date_created: invested,
            date_invested: invested,
            date_updated: show.time(time),
            time: time.or(row.invested.map(Day::midnight)),
            date_charged: show.day(row.charged.get()),
            date_returned: show.day(row.returned.get()),
        };
        let method = wants_method.then(|| row.method.text()).flatten().map(|name| name.trim_end().to_lowercase());
        Some(Shown { facts, place: place.filter(|_| !is_marked), source, method })
    };
    let is_allowed = |row: &&InvestRow| {
        row.project.as_ref().is_none_or(|id| ledger.policy.shows(id).amounts && !doubtful.contains(&id))
    };
    let shown: Vec<Shown> =
        ids.iter().filter_map(|id| rows.get(id).copied()).filter(is_allowed).filter_map(invest).collect();
    cx.note_withdrawal_if(shown.len() < ids.len() && ids.iter().any(|&id| ledger.serial(id).is_some()));
    Ok(shown)
}

/// Without the fields that are [`ONLY_IN_DATABASE`].
fn from_ledger(cx: &Context, serial: Ix<Donation>) -> Shown<'_> {
    let ledger = cx.ledger();
    let donation = ledger.donation(serial);
    let project = donation.project.filter(|&project| ledger.shows_id_of(Some(project)));
    let invested = cx.presenter().day(donation.day);
    let facts = InvestFacts {
        id: ledger.donation_ids[serial.position()],
        project: project.map(|project| ledger.projects.id(project).into()),
        amount: donation.amount.into(),
        currency: None,
        conversion_ratio: None,
        status: donation.status,
        kind: donation.method.kind(),
        resign: donation.resign,
        call_id: None,
        matcher_id: None,
        date_created: invested,
        date_invested: invested,
        date_updated: None,
        time: None,
        date_charged: None,
        date_returned: None,
    };
    Shown {
        facts,
        place: ledger.places.get(ledger.place_of(donation)),
        source: Some(donation.source),
        method: Some(&ledger.method_names[ledger.refs(donation).method as usize])
            .filter(|name| !name.is_empty())
            .cloned(),
    }
}

fn is_export_of_ledger(cx: &Context) -> bool {
    let fields = &cx.query().fields;
    cx.wants_table() && !fields.is_empty() && !ONLY_IN_DATABASE.iter().any(|field| fields.contains(field))
}

impl Row for InvestCard {
    type Key = Ix<Donation>;
    const ON_REQUEST: &[&str] = &["method", "source", "district", "country", "areas", "precision"];
    const CURSOR: Option<Cursor<Self::Key>> = Some(Cursor {
        after: |ledger, key| ledger.donation_ids[key.position()].to_string(),
        passed: |ledger, keys, cursor| {
            let last: i64 = cursor.parse().ok()?;
            Some(keys.partition_point(|key| ledger.donation_ids[key.position()] >= last))
        },
    });

    fn meta(cx: &Context) -> Meta {
        cx.noting_unplaced_donations(cx.meta())
    }

    async fn export(cx: &Context, part: ExportPart<Self::Key>) -> Result<Reply> {
        export(cx, part, super::columns::table(), std::convert::identity).await
    }

    async fn fetch(cx: &Context, keys: &[Self::Key]) -> Result<Vec<Self>> {
        let ledger = cx.ledger();
        let [wants_source, wants_district, wants_country, wants_areas] =
            ["source", "district", "country", "areas"].map(|field| cx.query().fields.contains(&field));
        let card = |Shown { facts, place, source, method }| Self {
            source: source.filter(|_| wants_source),
            district: place.filter(|_| wants_district).and_then(|place| Some(place.district.as_ref()?.id.clone())),
            country: place
                .filter(|_| wants_country)
                .map(|place| ledger.places.address(place).country_group.clone())
                .filter(|code| !code.is_empty()),
            areas: place.filter(|_| wants_areas).and_then(|place| areas::mentions(cx, place)),
            precision: precision_on_request(cx, place),
            position: Position::new(&ledger.places, place),
            facts,
            method,
        };
        if is_export_of_ledger(cx) {
            return Ok(keys.iter().map(|&serial| card(from_ledger(cx, serial))).collect());
        }
        let ids: Vec<i64> = keys.iter().map(|serial| ledger.donation_ids[serial.position()]).collect();
        Ok(shown(cx, &ids).await?.into_iter().map(card).collect())
    }
}

/// `None` for a donation that may not be shown.
pub(crate) async fn in_full(cx: &Context, id: i64) -> Result<Option<Invest>> {
    let places = &cx.ledger().places;
    let full = |Shown { facts, place, .. }| Invest {
        facts,
        region: Position::new(places, place).region,
        location: Location::list(places, place),
    };
    Ok(shown(cx, &[id]).await?.pop().map(full))
}
