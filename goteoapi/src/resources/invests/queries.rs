use super::types::{Invest, InvestCard, InvestFacts};
use crate::api::export::JsonLines;
use crate::ledger::{Donation, DonationStatus, Ix, Method, MoneySource, Place};
use crate::model::id::Id;
use crate::resources::areas;
use crate::resources::locations::{Location, Position};
use crate::resources::renamed::perhaps_withheld;
use crate::resources::row::{Cursor, Row};
use crate::store::columns::{Code, Date, Flag, Integer, Real, Reference, Time};
use crate::store::entities::invest;
use crate::{Context, Day, District, Result};
use chrono::NaiveTime;
use sea_orm::DerivePartialModel;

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
struct Shown {
    facts: InvestFacts,
    location: Option<Location>,
    method: Option<String>,
}

/// Those of `ids` that may be shown, in their order.
async fn shown(cx: &Context, ids: &[i64]) -> Result<Vec<Shown>> {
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
        cx.note_withdrawal_if(is_marked && donation.is_some_and(|donation| donation.located));
        // Only the ledger knows whether a donation is anonymous in effect, so a newer one is taken to be.
        let is_blurred = site.privacy.blurs(
            is_marked || donation.is_none_or(|donation| donation.anonymous),
            donation.map_or(MoneySource::Crowd, |donation| ledger.source(donation)),
        );
        let place = donation.filter(|_| !is_marked).and_then(|donation| ledger.place_of(donation));
        let location = place.map(|place| Location::of_place(&ledger.places, place));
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
            date_created: invested.clone(),
            date_invested: invested,
            date_updated: show.time(time),
            time: time.or(row.invested.map(Day::midnight)),
            date_charged: show.day(row.charged.get()),
            date_returned: show.day(row.returned.get()),
        };
        let method = wants_method.then(|| row.method.text()).flatten().map(|name| name.trim_end().to_lowercase());
        Some(Shown { facts, location, method })
    };
    let is_allowed = |row: &&InvestRow| {
        row.project.as_ref().is_none_or(|id| ledger.policy.shows(id).amounts && !doubtful.contains(&id))
    };
    let shown: Vec<Shown> =
        ids.iter().filter_map(|id| rows.get(id).copied()).filter(is_allowed).filter_map(invest).collect();
    cx.note_withdrawal_if(shown.len() < ids.len() && ids.iter().any(|&id| ledger.serial(id).is_some()));
    Ok(shown)
}

impl Row for InvestCard {
    type Key = Ix<Donation>;
    const ON_REQUEST: &[&str] = &["method", "source", "district", "country", "areas"];
    const CURSOR: Option<Cursor<Self::Key>> = Some(Cursor {
        after: |ledger, key| ledger.donation_ids[key.position()].to_string(),
        passed: |ledger, keys, cursor| {
            let last: i64 = cursor.parse().ok()?;
            Some(keys.partition_point(|key| ledger.donation_ids[key.position()] >= last))
        },
    });

    /// There are so many that a tree of values for each, which `to_json` builds, would take most of an export's time.
    fn export_to(&self, lines: &mut JsonLines) {
        lines.push(self);
    }

    async fn fetch(cx: &Context, keys: &[Self::Key]) -> Result<Vec<Self>> {
        let ids: Vec<i64> = keys.iter().map(|serial| cx.ledger().donation_ids[serial.position()]).collect();
        let ledger = cx.ledger();
        let [wants_source, wants_district, wants_country, wants_areas] =
            ["source", "district", "country", "areas"].map(|field| cx.query().fields.contains(&field));
        let wants_any = wants_source || wants_district || wants_country || wants_areas;
        let card = |Shown { facts, location, method }| {
            let donation = wants_any.then(|| ledger.serial(facts.id)).flatten().map(|serial| ledger.donation(serial));
            let place = donation.filter(|_| location.is_some()).and_then(|donation| ledger.place_of(donation));
            let place = |is_wanted: bool| place.filter(|_| is_wanted).map(|place| ledger.places.get(place));
            let district = |place: &Place| District {
                latitude: place.point.y(),
                longitude: place.point.x(),
                radius_km: place.radius_km,
            };
            Self {
                source: donation.filter(|_| wants_source).map(|donation| ledger.source(donation)),
                district: place(wants_district).map(|place| district(place).id()),
                country: place(wants_country)
                    .map(|place| ledger.places.address(place).country_group.clone())
                    .filter(|code| !code.is_empty()),
                areas: place(wants_areas).and_then(|place| areas::mentions(ledger, place.areas)),
                position: Position::new(location.as_ref()),
                facts,
                method,
            }
        };
        Ok(shown(cx, &ids).await?.into_iter().map(card).collect())
    }
}

/// `None` for a donation that may not be shown.
pub(crate) async fn in_full(cx: &Context, id: i64) -> Result<Option<Invest>> {
    let full = |Shown { facts, location, .. }| Invest {
        facts,
        region: location.as_ref().and_then(Location::region_or_country),
        location: Location::list(location),
    };
    Ok(shown(cx, &[id]).await?.pop().map(full))
}
