use super::types::{Backer, Call, CallCard, CallFacts, CallProject, CallTexts, CallTranslation};
use crate::db::{Both, Groups, record};
use crate::id::Id;
use crate::ledger::{self, Donation, Ix};
use crate::resources::listing::{Cursor, Row};
use crate::resources::locations::{Location, LocationRow, Position};
use crate::resources::projects::{ProjectCard, backed_by};
use crate::resources::users::UserRow;
use crate::status::{CallStatus, scope_name};
use crate::{Context, Day, Error, Result};

record! {
    pub(super) struct CallRow {
        id: Id, name: Option<String>, subtitle: Option<String>, status: i64, owner: Id, scope: Option<i64>,
        amount: Option<f64>, used: Option<f64>, rest: Option<f64>,
        num_projects: Option<i64>, applied: Option<i64>, running_projects: Option<i64>, success_projects: Option<i64>,
        opened: Option<Day>, published: Option<Day>, success: Option<Day>, closed: Option<Day>,
        call_location: Option<String>, logo: Option<String>, image: Option<String>, backimage: Option<String>, fbappid: Option<String>,
    }
}
record! { struct NameRow { id: Id, lang: Id, name: Option<String>, subtitle: Option<String>, pending: bool } }
record! {
    struct TextsRow {
        description: Option<String>, whom: Option<String>, apply: Option<String>, legal: Option<String>,
        dossier: Option<String>, resources: Option<String>, tweet: Option<String>,
    }
}
record! { struct SponsorRow { id: i64, call: Id, name: Option<String>, url: Option<String>, image: Option<String>, order: Option<i64> } }

/// What is shown with calls, in a list or alone.
struct Related {
    owners: Groups<Id, UserRow>,
    sponsors: Groups<Id, SponsorRow>,
    locations: Groups<Id, LocationRow>,
}

impl Related {
    async fn of(cx: &Context, rows: &[&CallRow]) -> Result<Self> {
        let (ids, owners): (Vec<Id>, Vec<Id>) = rows.iter().map(|row| (row.id.clone(), row.owner.clone())).unzip();
        let sponsors = async { Ok(cx.db().by::<SponsorRow>("call_sponsor", "call", &ids).await?) };
        let (owners, mut sponsors, locations) =
            tokio::try_join!(UserRow::of(cx, &owners), sponsors, LocationRow::of(cx, "call_location", &ids))?;
        sponsors.sort_by_key(|row| (row.order, row.id));
        Ok(Self { owners, sponsors: Groups::new(sponsors, |row| row.call.clone()), locations })
    }

    /// `None` for a call that is not public.
    fn facts(&self, cx: &Context, row: &CallRow) -> Option<CallFacts> {
        let sponsor =
            |row: &SponsorRow| Backer { name: row.name.clone(), url: row.url.clone(), image_url: cx.image(&row.image) };
        Some(CallFacts {
            id: row.id.to_string(),
            name: row.name.clone(),
            description_short: row.subtitle.clone(),
            status: CallStatus::from_code(row.status)?,
            owner: row.owner.to_string(),
            owner_name: self.owners.one(&row.owner).and_then(|owner| owner.name.clone()),
            amount_available: row.amount,
            amount_committed: row.used,
            amount_remaining: row.rest,
            amount_peers: cx.ledger().calls.get(&row.id).map_or(0, |call| call.peers) as f64,
            projects_total: row.num_projects,
            projects_applied: row.applied,
            projects_active: row.running_projects,
            projects_succeeded: row.success_projects,
            date_opened: cx.day(row.opened),
            date_published: cx.day(row.published),
            date_succeeded: cx.day(row.success),
            call_location: row.call_location.clone(),
            call_url: cx.page_url("call", &row.id),
            logo_url: cx.image(&row.logo),
            image_url: cx.image(&row.image),
            sponsors: self.sponsors.all(&row.id).iter().map(sponsor).collect(),
        })
    }
}

impl Row for CallCard {
    type Key = Ix<ledger::Call>;

    async fn fetch(cx: &Context, keys: &[Self::Key]) -> Result<Vec<Self>> {
        let ids = cx.ledger().calls.ids(keys.iter().copied());
        let (rows, names) = tokio::try_join!(
            cx.grouped("call", &ids, |row: &CallRow| &row.id),
            cx.translations("call_lang", &ids, |row: &NameRow| &row.id)
        )?;
        let rows: Vec<&CallRow> = ids.iter().filter_map(|id| rows.one(id)).collect();
        let related = Related::of(cx, &rows).await?;
        let card = |row: &CallRow| {
            let (names, location) = (names.all(&row.id), related.locations.one(&row.id));
            let facts = CallFacts {
                name: cx.translate(&row.name, names.iter().map(|row| (&row.lang, &row.name))),
                description_short: cx.translate(&row.subtitle, names.iter().map(|row| (&row.lang, &row.subtitle))),
                ..related.facts(cx, row)?
            };
            Some(Self {
                facts,
                position: Position::new(location),
                radius: location.map_or(0, |location| location.radius),
            })
        };
        Ok(rows.iter().copied().filter_map(card).collect())
    }
}

impl Row for CallProject {
    type Key = Ix<ledger::Project>;
    const CURSOR: Option<Cursor<Self::Key>> = ProjectCard::CURSOR;

    async fn fetch(cx: &Context, keys: &[Self::Key]) -> Result<Vec<Self>> {
        let owner = cx.ledger().calls.get(&cx.incoming().id).and_then(|call| call.owner);
        Ok(backed_by(cx, keys, owner.as_slice(), Donation::pledged)
            .await?
            .into_iter()
            .map(|(card, amount_call)| Self { card, amount_call })
            .collect())
    }
}

impl From<TextsRow> for CallTexts {
    fn from(TextsRow { description, whom, apply, legal, dossier, resources, tweet }: TextsRow) -> Self {
        Self { description, whom, applies: apply, legal, dossier, resources, tweet }
    }
}

/// The public call that the path names.
pub(super) async fn public(cx: &Context) -> Result<CallRow> {
    cx.named_row::<CallRow>("call")
        .await?
        .filter(|row| CallStatus::from_code(row.status).is_some())
        .ok_or_else(|| Error::not_found("Call"))
}

pub(super) async fn call(cx: &Context) -> Result<Call> {
    let row = public(cx).await?;
    let (related, texts) = (Related::of(cx, &[&row]).await?, cx.named_row::<TextsRow>("call").await?);
    let (facts, texts) = related.facts(cx, &row).zip(texts).ok_or_else(|| Error::not_found("Call"))?;
    let translations = cx.db().by::<Both<NameRow, TextsRow>>("call_lang", "id", std::slice::from_ref(&row.id)).await?;
    let translation = |Both(names, texts): Both<NameRow, TextsRow>| {
        (
            names.lang.to_string(),
            CallTranslation { name: names.name, description_short: names.subtitle, texts: texts.into() },
        )
    };
    Ok(Call {
        facts,
        texts: texts.into(),
        scope: scope_name(row.scope),
        date_closed: cx.day(row.closed),
        image_url_big: cx.big_image(&row.image),
        image_background_url: cx.big_image(&row.backimage),
        location: Location::list(related.locations.one(&row.id)),
        user: related.owners.one(&row.owner).map(|owner| owner.card(cx)),
        translations: translations.into_iter().filter(|row| !row.0.pending).map(translation).collect(),
        facebook_url: row.fbappid,
    })
}
