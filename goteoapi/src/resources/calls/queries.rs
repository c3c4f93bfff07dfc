use super::types::{Backer, Call, CallCard, CallFacts, CallProject, CallTexts, CallTranslation};
use crate::ledger::{self, Donation, Ix, Place};
use crate::model::id::Id;
use crate::model::status::{CallStatus, scope_name};
use crate::model::text_digest::TextDigest;
use crate::resources::funds::rules_of_calls;
use crate::resources::locations::{Location, Position, precision_on_request};
use crate::resources::projects::{ProjectCard, backed_by};
use crate::resources::row::{Cursor, Row, exact_meta};
use crate::resources::translations::translations;
use crate::resources::users::UserRow;
use crate::store::Groups;
use crate::store::columns::{Date, Integer, Text};
use crate::store::entities::{call, call_lang, call_sponsor};
use crate::{Context, Error, Meta, Result};
use sea_orm::DerivePartialModel;

/// A call without its long texts.
#[derive(DerivePartialModel)]
#[sea_orm(entity = "call::Entity")]
pub(in crate::resources) struct CallRow {
    pub id: Id,
    pub name: Text,
    pub subtitle: Text,
    pub status: Integer,
    pub owner: Id,
    pub scope: Integer,
    pub amount: Integer,
    pub used: Integer,
    pub rest: Integer,
    pub num_projects: Integer,
    pub applied: Integer,
    pub running_projects: Integer,
    pub success_projects: Integer,
    pub opened: Date,
    pub published: Date,
    pub success: Date,
    pub closed: Date,
    pub call_location: Text,
    pub logo: Text,
    pub image: Text,
    pub backimage: Text,
    pub fbappid: Text,
}

#[derive(DerivePartialModel)]
#[sea_orm(entity = "call_lang::Entity")]
struct NameRow {
    id: Id,
    lang: Id,
    name: Text,
    subtitle: Text,
}

#[derive(DerivePartialModel)]
#[sea_orm(entity = "call::Entity")]
struct TextsRow {
    description: Text,
    whom: Text,
    apply: Text,
    legal: Text,
    dossier: Text,
    resources: Text,
    tweet: Text,
}

impl CallRow {
    fn place<'a>(&self, cx: &'a Context) -> Option<&'a Place> {
        cx.ledger().places.get(cx.ledger().calls.get(&self.id)?.place)
    }

    fn public_status(&self) -> Option<CallStatus> {
        CallStatus::from_code(self.status.or_default())
    }

    fn public_name(&self) -> Option<TextDigest> {
        self.public_status().map(|_| TextDigest::of([self.name.as_deref()]))
    }
}

/// What is shown with calls, in a list or alone.
struct Related {
    owners: Groups<Id, UserRow>,
    sponsors: Groups<Id, call_sponsor::Model>,
}

impl Related {
    async fn of(cx: &Context, rows: &[&CallRow]) -> Result<Self> {
        let (ids, owners): (Vec<Id>, Vec<Id>) = rows.iter().map(|row| (row.id.clone(), row.owner.clone())).unzip();
        let db = cx.db();
        let sponsors = async { Ok(db.find::<call_sponsor::Model>(call_sponsor::Column::Call, &ids).await?) };
        let (owners, mut sponsors) = tokio::try_join!(UserRow::of(db, &owners), sponsors)?;
        sponsors.sort_by_key(|row| (row.order.get(), row.id.get()));
        Ok(Self { owners, sponsors: Groups::new(sponsors, |row| row.call.clone()) })
    }

    /// `None` for a call that is not public.
    fn facts(&self, cx: &Context, row: &CallRow) -> Option<CallFacts> {
        let show = cx.presenter();
        let sponsor = |row: &call_sponsor::Model| Backer {
            name: row.name.get(),
            url: row.url.get(),
            image_url: show.image(&row.image),
        };
        let ledger = cx.ledger();
        let shows_totals = ledger.calls.get(&row.id).map_or(ledger.policy.is_empty(), |call| !call.hides_totals);
        Some(CallFacts {
            id: row.id.to_string(),
            name: row.name.get(),
            description_short: row.subtitle.get(),
            status: row.public_status()?,
            owner: row.owner.to_string(),
            owner_name: self.owners.one(&row.owner).and_then(|owner| owner.name.get()),
            amount_available: row.amount.money(),
            amount_committed: row.used.money().filter(|_| shows_totals),
            amount_remaining: row.rest.money().filter(|_| shows_totals),
            amount_peers: ledger.calls.get(&row.id).map_or(0, |call| call.peers) as f64,
            projects_total: row.num_projects.get(),
            projects_applied: row.applied.get(),
            projects_active: row.running_projects.get(),
            projects_succeeded: row.success_projects.get(),
            date_opened: show.day(row.opened.get()),
            date_published: show.day(row.published.get()),
            date_succeeded: show.day(row.success.get()),
            call_location: row.call_location.get(),
            call_url: show.page_url("call", &row.id),
            logo_url: show.image(&row.logo),
            image_url: show.image(&row.image),
            sponsors: self.sponsors.all(&row.id).iter().map(sponsor).collect(),
        })
    }
}

impl Row for CallCard {
    type Key = Ix<ledger::Call>;
    const ON_REQUEST: &[&str] = &["precision", "rules"];

    fn meta(cx: &Context) -> Meta {
        exact_meta(cx)
    }

    async fn fetch(cx: &Context, keys: &[Self::Key]) -> Result<Vec<Self>> {
        let ids = cx.ledger().calls.ids(keys.iter().copied());
        let rows = async { Ok(cx.db().find_grouped(call::Column::Id, &ids, |row: &CallRow| row.id.clone()).await?) };
        let names = translations(cx, call_lang::Column::Id, &ids, |row: &NameRow| row.id.clone());
        let (rows, names) = tokio::try_join!(rows, names)?;
        ids.iter().for_each(|id| cx.compare_call(id, rows.one(id).and_then(CallRow::public_name)));
        let show = cx.presenter();
        let rows: Vec<&CallRow> = ids.iter().filter_map(|id| rows.one(id)).collect();
        let related = Related::of(cx, &rows).await?;
        let rules = if cx.query().wants("rules") { rules_of_calls(cx, &ids).await? } else { Default::default() };
        let card = |row: &CallRow| {
            let names = names.all(&row.id);
            let place = row.place(cx);
            let facts = CallFacts {
                name: show.translate(&row.name, names.iter().map(|row| (&row.lang, &*row.name))),
                description_short: show.translate(&row.subtitle, names.iter().map(|row| (&row.lang, &*row.subtitle))),
                ..related.facts(cx, row)?
            };
            Some(Self {
                facts,
                position: Position::new(&cx.ledger().places, place),
                radius: place.map_or(0, |place| place.radius_km.into()),
                precision: precision_on_request(cx, place),
                rules: rules.get(&row.id).cloned(),
            })
        };
        Ok(rows.iter().copied().filter_map(card).collect())
    }
}

impl Row for CallProject {
    type Key = Ix<ledger::Project>;
    const CURSOR: Option<Cursor<Self::Key>> = ProjectCard::CURSOR;
    const ON_REQUEST: &[&str] = ProjectCard::ON_REQUEST;

    async fn fetch(cx: &Context, keys: &[Self::Key]) -> Result<Vec<Self>> {
        let owner = cx.ledger().calls.get(&cx.request_parts().id).and_then(|call| call.owner);
        Ok(backed_by(cx, keys, owner.as_slice(), Donation::pledged)
            .await?
            .into_iter()
            .map(|(card, amount_call)| Self { card, amount_call })
            .collect())
    }
}

impl From<TextsRow> for CallTexts {
    fn from(row: TextsRow) -> Self {
        Self {
            description: row.description.get(),
            whom: row.whom.get(),
            applies: row.apply.get(),
            legal: row.legal.get(),
            dossier: row.dossier.get(),
            resources: row.resources.get(),
            tweet: row.tweet.get(),
        }
    }
}

fn translation(row: call_lang::Model) -> (String, CallTranslation) {
    let call_lang::Model { lang, name, subtitle, description, whom, apply, legal, dossier, resources, tweet, .. } = row;
    let texts = TextsRow { description, whom, apply, legal, dossier, resources, tweet }.into();
    (lang.to_string(), CallTranslation { name: name.get(), description_short: subtitle.get(), texts })
}

/// The public call with this id.
pub(in crate::resources) async fn public(cx: &Context, id: &Id) -> Result<CallRow> {
    let row: Option<CallRow> = cx.db().find_one(call::Column::Id, id).await?;
    cx.compare_call(id, row.as_ref().and_then(CallRow::public_name));
    row.filter(|row| row.public_status().is_some()).ok_or_else(|| Error::not_found("Call"))
}

pub(super) async fn call(cx: &Context) -> Result<Call> {
    let row = public(cx, &cx.request_parts().id).await?;
    let show = cx.presenter();
    let related = Related::of(cx, &[&row]).await?;
    let texts: Option<TextsRow> = cx.db().find_one(call::Column::Id, &row.id).await?;
    let (facts, texts) = related.facts(cx, &row).zip(texts).ok_or_else(|| Error::not_found("Call"))?;
    let translations: Vec<call_lang::Model> =
        cx.db().find(call_lang::Column::Id, std::slice::from_ref(&row.id)).await?;
    Ok(Call {
        facts,
        texts: texts.into(),
        scope: scope_name(row.scope.get()),
        date_closed: show.day(row.closed.get()),
        image_url_big: show.big_image(&row.image),
        image_background_url: show.big_image(&row.backimage),
        location: Location::list(&cx.ledger().places, row.place(cx)),
        user: related.owners.one(&row.owner).map(|owner| owner.card(cx)),
        translations: translations.into_iter().filter(|row| !row.pending.is_set()).map(translation).collect(),
        facebook_url: row.fbappid.get(),
    })
}
