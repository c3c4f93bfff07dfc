use super::types::{Matcher, MatcherCard, MatcherFacts, MatcherProject, MatcherTranslation};
use crate::ledger::{self, Donation, Ix, Method, Place};
use crate::model::id::Id;
use crate::model::text_digest::TextDigest;
use crate::resources::calls::Backer;
use crate::resources::funds::rules_of_matchers;
use crate::resources::locations::{Location, Position, precision_on_request};
use crate::resources::projects::{ProjectCard, backed_by};
use crate::resources::row::{Cursor, Row, exact_meta};
use crate::resources::translations::translations;
use crate::resources::users::UserRow;
use crate::store::columns::{Date, Flag, Integer, Text};
use crate::store::entities::{matcher, matcher_lang, matcher_user};
use crate::{Context, Error, Meta, Result};
use sea_orm::DerivePartialModel;

#[derive(DerivePartialModel)]
#[sea_orm(entity = "matcher::Entity")]
pub(in crate::resources) struct MatcherRow {
    pub id: Id,
    pub name: Text,
    pub active: Flag,
    pub owner: Id,
    pub amount: Integer,
    pub used: Integer,
    pub crowd: Integer,
    pub projects: Integer,
    pub created: Date,
    pub matcher_location: Text,
    pub logo: Text,
    pub terms: Text,
}

impl MatcherRow {
    fn public_name(&self) -> Option<TextDigest> {
        self.active.is_set().then(|| TextDigest::of([self.name.as_deref()]))
    }
}

fn place<'a>(cx: &'a Context, row: &MatcherRow) -> Option<&'a Place> {
    cx.ledger().places.get(cx.ledger().matchers.get(&row.id)?.place)
}

fn facts(cx: &Context, row: &MatcherRow, owner: Option<&UserRow>) -> MatcherFacts {
    let counted = cx.ledger().matchers.get(&row.id);
    let counts = counted.map(|matcher| matcher.projects).unwrap_or_default();
    let shows_totals = counted.map_or(cx.ledger().policy.is_empty(), |matcher| !matcher.hides_totals);
    let amount = row.amount.or_default() as f64;
    let used = row.used.or_default() as f64;
    let show = cx.presenter();
    MatcherFacts {
        id: row.id.to_string(),
        name: row.name.get(),
        active: row.active.is_set(),
        owner: row.owner.to_string(),
        owner_name: owner.and_then(|owner| owner.name.get()),
        amount_available: amount,
        amount_committed: shows_totals.then_some(used),
        amount_remaining: shows_totals.then_some(amount - used),
        amount_peers: shows_totals.then_some(row.crowd.or_default() as f64),
        projects_total: counts.total,
        projects_applied: row.projects.or_default(),
        projects_pending: counts.pending,
        projects_accepted: counts.accepted,
        projects_active: counts.active,
        projects_rejected: counts.rejected,
        projects_discarded: counts.discarded,
        projects_succeeded: counts.succeeded,
        date_created: show.day(row.created.get()),
        matcher_location: row.matcher_location.get(),
        matcher_url: show.page_url("matcher", &row.id),
        logo_url: show.image(&row.logo),
    }
}

impl Row for MatcherCard {
    type Key = Ix<ledger::Matcher>;
    const ON_REQUEST: &[&str] = &["precision", "rules"];

    fn meta(cx: &Context) -> Meta {
        exact_meta(cx)
    }

    async fn fetch(cx: &Context, keys: &[Self::Key]) -> Result<Vec<Self>> {
        let ids = cx.ledger().matchers.ids(keys.iter().copied());
        let db = cx.db();
        let rows = async { Ok(db.find_grouped(matcher::Column::Id, &ids, |row: &MatcherRow| row.id.clone()).await?) };
        let names = translations(cx, matcher_lang::Column::Id, &ids, |row: &matcher_lang::Model| row.id.clone());
        let (rows, names) = tokio::try_join!(rows, names)?;
        ids.iter().for_each(|id| cx.compare_matcher(id, rows.one(id).and_then(MatcherRow::public_name)));
        let rows: Vec<&MatcherRow> =
            ids.iter().filter_map(|id| rows.one(id)).filter(|row| row.active.is_set()).collect();
        let owners = UserRow::of(db, &rows.iter().map(|row| row.owner.clone()).collect::<Vec<_>>()).await?;
        let rules = if cx.query().wants("rules") { rules_of_matchers(cx, &ids).await? } else { Default::default() };
        let card = |row: &MatcherRow| {
            let name =
                cx.presenter().translate(&row.name, names.all(&row.id).iter().map(|row| (&row.lang, &*row.name)));
            let place = place(cx, row);
            let facts = MatcherFacts { name, ..facts(cx, row, owners.one(&row.owner)) };
            Self {
                facts,
                position: Position::new(&cx.ledger().places, place),
                radius: place.map_or(0, |place| place.radius_km.into()),
                precision: precision_on_request(cx, place),
                rules: rules.get(&row.id).cloned(),
            }
        };
        Ok(rows.into_iter().map(card).collect())
    }
}

impl Row for MatcherProject {
    type Key = Ix<ledger::Project>;
    const CURSOR: Option<Cursor<Self::Key>> = ProjectCard::CURSOR;
    const ON_REQUEST: &[&str] = ProjectCard::ON_REQUEST;

    async fn fetch(cx: &Context, keys: &[Self::Key]) -> Result<Vec<Self>> {
        let ledger = cx.ledger();
        let matcher = ledger.matchers.find(&cx.request_parts().id);
        let wallets = matcher.map_or(&[][..], |matcher| &ledger.matchers[matcher].wallets);
        let matched = |donation: &Donation| {
            let is_matching_money = donation.method == Method::Wallet && ledger.refs(donation).matcher == matcher;
            if is_matching_money { donation.amount.into() } else { 0 }
        };
        Ok(backed_by(cx, keys, wallets, matched)
            .await?
            .into_iter()
            .map(|(card, amount_matcher)| Self { card, amount_matcher })
            .collect())
    }
}

/// The active matcher with this id.
pub(in crate::resources) async fn active(cx: &Context, id: &Id) -> Result<MatcherRow> {
    let row: Option<MatcherRow> = cx.db().find_one(matcher::Column::Id, id).await?;
    cx.compare_matcher(id, row.as_ref().and_then(MatcherRow::public_name));
    row.filter(|row| row.active.is_set()).ok_or_else(|| Error::not_found("Matcher"))
}

pub(super) async fn matcher(cx: &Context) -> Result<Matcher> {
    let row = active(cx, &cx.request_parts().id).await?;
    let db = cx.db();
    let show = cx.presenter();
    let ids = std::slice::from_ref(&row.id);
    let (members, translations) = tokio::try_join!(
        db.find::<matcher_user::Model>(matcher_user::Column::MatcherId, ids),
        db.find::<matcher_lang::Model>(matcher_lang::Column::Id, ids),
    )?;
    let mut members: Vec<Id> = members.into_iter().map(|row| row.user_id).collect();
    members.sort();
    let people = UserRow::of(db, &members.iter().chain([&row.owner]).cloned().collect::<Vec<_>>()).await?;
    let is_listed = |id: &Id| cx.ledger().users.get(id).is_some_and(|user| user.is_listed);
    let member = |user: &UserRow| Backer {
        name: user.name.get(),
        url: Some(show.profile_url(&user.id)),
        image_url: show.image(&user.avatar),
    };
    Ok(Matcher {
        facts: facts(cx, &row, people.one(&row.owner)),
        logo_url_big: show.big_image(&row.logo),
        location: Location::list(&cx.ledger().places, place(cx, &row)),
        user: people.one(&row.owner).map(|owner| owner.card(cx)),
        users: members
            .iter()
            .filter_map(|id| people.one(id))
            .filter(|user| user.is_visible() && is_listed(&user.id))
            .map(member)
            .collect(),
        translations: translations
            .into_iter()
            .map(|row| (row.lang.to_string(), MatcherTranslation { name: row.name.get(), terms: row.terms.get() }))
            .collect(),
        terms: row.terms.get(),
    })
}
