use super::types::{Matcher, MatcherCard, MatcherFacts, MatcherProject, MatcherTranslation};
use crate::db::record;
use crate::id::Id;
use crate::ledger::{self, Donation, Ix, Method};
use crate::resources::calls::Backer;
use crate::resources::listing::{Cursor, Row};
use crate::resources::locations::{Location, LocationRow, Position};
use crate::resources::projects::{ProjectCard, backed_by};
use crate::resources::users::UserRow;
use crate::{Context, Day, Error, Result};

record! {
    pub(super) struct MatcherRow {
        id: Id, name: Option<String>, active: bool, owner: Id, amount: f64, used: f64, crowd: f64, projects: i64,
        created: Option<Day>, matcher_location: Option<String>, logo: Option<String>, terms: Option<String>,
    }
}
record! { struct LangRow { id: Id, lang: Id, name: Option<String>, terms: Option<String> } }
record! { struct MemberRow { user_id: Id } }

fn facts(cx: &Context, row: &MatcherRow, owner: Option<&UserRow>) -> MatcherFacts {
    let counts = cx.ledger().matchers.get(&row.id).map(|matcher| matcher.projects).unwrap_or_default();
    MatcherFacts {
        id: row.id.to_string(),
        name: row.name.clone(),
        active: row.active,
        owner: row.owner.to_string(),
        owner_name: owner.and_then(|owner| owner.name.clone()),
        amount_available: row.amount,
        amount_committed: row.used,
        amount_remaining: row.amount - row.used,
        amount_peers: row.crowd,
        projects_total: counts.total,
        projects_applied: row.projects,
        projects_pending: counts.pending,
        projects_accepted: counts.accepted,
        projects_active: counts.active,
        projects_rejected: counts.rejected,
        projects_discarded: counts.discarded,
        projects_succeeded: counts.succeeded,
        date_created: cx.day(row.created),
        matcher_location: row.matcher_location.clone(),
        matcher_url: cx.page_url("matcher", &row.id),
        logo_url: cx.image(&row.logo),
    }
}

impl Row for MatcherCard {
    type Key = Ix<ledger::Matcher>;

    async fn fetch(cx: &Context, keys: &[Self::Key]) -> Result<Vec<Self>> {
        let ids = cx.ledger().matchers.ids(keys.iter().copied());
        let (rows, names, locations) = tokio::try_join!(
            cx.grouped("matcher", &ids, |row: &MatcherRow| &row.id),
            cx.translations("matcher_lang", &ids, |row: &LangRow| &row.id),
            LocationRow::of(cx, "matcher_location", &ids),
        )?;
        let rows: Vec<&MatcherRow> = ids.iter().filter_map(|id| rows.one(id)).filter(|row| row.active).collect();
        let owners = UserRow::of(cx, &rows.iter().map(|row| row.owner.clone()).collect::<Vec<_>>()).await?;
        let card = |row: &MatcherRow| {
            let (name, location) = (
                cx.translate(&row.name, names.all(&row.id).iter().map(|row| (&row.lang, &row.name))),
                locations.one(&row.id),
            );
            let facts = MatcherFacts { name, ..facts(cx, row, owners.one(&row.owner)) };
            Self { facts, position: Position::new(location), radius: location.map_or(0, |location| location.radius) }
        };
        Ok(rows.into_iter().map(card).collect())
    }
}

impl Row for MatcherProject {
    type Key = Ix<ledger::Project>;
    const CURSOR: Option<Cursor<Self::Key>> = ProjectCard::CURSOR;

    async fn fetch(cx: &Context, keys: &[Self::Key]) -> Result<Vec<Self>> {
        let ledger = cx.ledger();
        let matcher = ledger.matchers.find(&cx.incoming().id);
        let wallets = matcher.map_or(&[][..], |matcher| &ledger.matchers[matcher].wallets);
        let matched = |donation: &Donation| {
            let is_matching_money = donation.method == Method::Wallet && ledger.ties(donation).matcher == matcher;
            if is_matching_money { donation.amount.into() } else { 0 }
        };
        Ok(backed_by(cx, keys, wallets, matched)
            .await?
            .into_iter()
            .map(|(card, amount_matcher)| Self { card, amount_matcher })
            .collect())
    }
}

/// The active matcher that the path names.
pub(super) async fn active(cx: &Context) -> Result<MatcherRow> {
    cx.named_row::<MatcherRow>("matcher").await?.filter(|row| row.active).ok_or_else(|| Error::not_found("Matcher"))
}

pub(super) async fn matcher(cx: &Context) -> Result<Matcher> {
    let row = active(cx).await?;
    let (db, ids) = (cx.db(), std::slice::from_ref(&row.id));
    let (members, translations, locations) = tokio::try_join!(
        db.by::<MemberRow>("matcher_user", "matcher_id", ids),
        db.by::<LangRow>("matcher_lang", "id", ids),
        db.by::<LocationRow>("matcher_location", "id", ids)
    )?;
    let mut members: Vec<Id> = members.into_iter().map(|row| row.user_id).collect();
    members.sort();
    let people = UserRow::of(cx, &members.iter().chain([&row.owner]).cloned().collect::<Vec<_>>()).await?;
    let is_listed = |id: &Id| cx.ledger().users.get(id).is_some_and(|user| !user.is_held_back);
    let member = |user: &UserRow| Backer {
        name: user.name.clone(),
        url: Some(cx.profile_url(&user.id)),
        image_url: cx.image(&user.avatar),
    };
    Ok(Matcher {
        facts: facts(cx, &row, people.one(&row.owner)),
        logo_url_big: cx.big_image(&row.logo),
        location: Location::list(locations.first()),
        user: people.one(&row.owner).map(|owner| owner.card(cx)),
        users: members
            .iter()
            .filter_map(|id| people.one(id))
            .filter(|user| user.is_visible() && is_listed(&user.id))
            .map(member)
            .collect(),
        translations: translations
            .into_iter()
            .map(|row| (row.lang.to_string(), MatcherTranslation { name: row.name, terms: row.terms }))
            .collect(),
        terms: row.terms,
    })
}
