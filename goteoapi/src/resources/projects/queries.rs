use base64::Engine;
use base64::prelude::BASE64_URL_SAFE_NO_PAD;
use foldhash::HashMap;

use super::on_request::{self, Descriptions, OnRequest};
use super::types::{ProjectCard, ProjectFacts};
use crate::api::presenter::Presenter;
use crate::ledger::{self, Ix, Ledger, Place, ProjectStatus};
use crate::model::id::Id;
use crate::model::text_digest::TextDigest;
use crate::resources::listing::day_number;
use crate::resources::locations::Position;
use crate::resources::row::{Cursor, Row};
use crate::resources::translations::translations;
use crate::resources::users::UserRow;
use crate::store::Groups;
use crate::store::columns::{Date, Integer, Reference, Text};
use crate::store::entities::{project, project_lang};
use crate::{Context, Result};
use sea_orm::DerivePartialModel;

/// What a list shows of a project.
#[derive(DerivePartialModel)]
#[sea_orm(entity = "project::Entity")]
pub(crate) struct ProjectRow {
    pub id: Id,
    pub name: Text,
    pub subtitle: Text,
    pub status: Integer,
    pub lang: Reference,
    pub node: Reference,
    pub owner: Id,
    pub amount: Integer,
    pub mincost: Integer,
    pub maxcost: Integer,
    pub social_commitment: Integer,
    pub created: Date,
    pub published: Date,
    pub image: Text,
    pub media: Text,
}

#[derive(DerivePartialModel)]
#[sea_orm(entity = "project_lang::Entity")]
pub(crate) struct ShortTexts {
    pub id: Id,
    pub lang: Id,
    pub name: Text,
    pub subtitle: Text,
}

impl ProjectRow {
    /// The rows, with their translations.
    pub async fn of(cx: &Context, ids: &[Id]) -> Result<(Groups<Id, Self>, Groups<Id, ShortTexts>)> {
        let texts = translations(cx, project_lang::Column::Id, ids, |row: &ShortTexts| row.id.clone());
        tokio::try_join!(async { Ok(Groups::new(Self::find(cx, ids).await?, |row| row.id.clone())) }, texts)
    }

    /// The rows alone, in no order.
    pub async fn find(cx: &Context, ids: &[Id]) -> Result<Vec<Self>> {
        let rows: Vec<Self> = cx.db().find(project::Column::Id, ids).await?;
        let headline = |row: &Self| TextDigest::of([row.name.as_deref(), row.subtitle.as_deref()]);
        let published: HashMap<&Id, TextDigest> =
            rows.iter().filter(|row| row.is_published()).map(|row| (&row.id, headline(row))).collect();
        ids.iter().for_each(|id| cx.compare_project(id, published.get(id).copied()));
        Ok(rows)
    }

    pub fn status(&self) -> Option<ProjectStatus> {
        ProjectStatus::from_code(self.status.or_default())
    }

    pub fn is_published(&self) -> bool {
        self.status().is_some_and(ProjectStatus::is_published)
    }

    pub(super) fn place<'a>(&self, cx: &'a Context) -> Option<&'a Place> {
        cx.ledger().places.get(cx.ledger().projects.get(&self.id)?.place)
    }

    /// The name in the request's languages.
    pub fn title(&self, show: Presenter<'_>, texts: &Groups<Id, ShortTexts>) -> Option<String> {
        let translations = texts.all(&self.id).iter().map(|row| (&row.lang, &*row.name));
        show.translate_from(&self.lang.or_default(), &self.name, translations)
    }

    /// The subtitle in the request's languages.
    pub fn description_short(&self, show: Presenter<'_>, texts: &Groups<Id, ShortTexts>) -> Option<String> {
        let translations = texts.all(&self.id).iter().map(|row| (&row.lang, &*row.subtitle));
        show.translate_from(&self.lang.or_default(), &self.subtitle, translations)
    }

    pub(super) fn facts(&self, cx: &Context, owner: Option<&UserRow>) -> ProjectFacts {
        let show = cx.presenter();
        let shows_amounts = cx.ledger().policy.shows(&self.id).amounts;
        let money = |amount: &Integer| amount.money().filter(|_| shows_amounts);
        ProjectFacts {
            id: self.id.to_string(),
            name: self.name.get(),
            description_short: self.subtitle.get(),
            status: self.status(),
            amount: money(&self.amount),
            minimum: money(&self.mincost),
            optimum: money(&self.maxcost),
            lang: self.lang.text(),
            node: self.node.text(),
            owner: self.owner.to_string(),
            owner_name: owner.and_then(|owner| owner.name.get()),
            social_commitment_id: self.social_commitment.map(|id| id.to_string()),
            date_created: show.day(self.created.get()),
            date_published: show.day(self.published.get()),
            project_url: show.page_url("project", &self.id),
            image_url: show.image(&self.image),
            shows_amounts,
        }
    }
}

impl Row for ProjectCard {
    type Key = Ix<ledger::Project>;
    const CURSOR: Option<Cursor<Self::Key>> = Some(Cursor { after: cursor_after, passed });
    const ON_REQUEST: &[&str] = on_request::NAMES;

    async fn fetch(cx: &Context, keys: &[Self::Key]) -> Result<Vec<Self>> {
        let ids = cx.ledger().projects.ids(keys.iter().copied());
        // The ledger knows the owners, so they are fetched along with the projects.
        let owners = cx.ledger().users.ids(keys.iter().filter_map(|&key| cx.ledger().projects[key].owner));
        let ((rows, texts), mut owners, descriptions) =
            tokio::try_join!(ProjectRow::of(cx, &ids), UserRow::of(cx.db(), &owners), Descriptions::of(cx, &ids))?;
        let privacy = cx.settings().site.privacy;
        let takes_any_state = !cx.filter().statuses.is_empty();
        let is_shown = |row: &&ProjectRow| row.is_published() || (takes_any_state && privacy.lists(row.status()));
        let rows: Vec<&ProjectRow> = ids.iter().filter_map(|id| rows.one(id)).filter(is_shown).collect();
        if rows.iter().any(|row| owners.one(&row.owner).is_none()) {
            owners = UserRow::of(cx.db(), &rows.iter().map(|row| row.owner.clone()).collect::<Vec<_>>()).await?;
        }
        let card = |row: &ProjectRow| Self {
            facts: ProjectFacts {
                name: row.title(cx.presenter(), &texts),
                description_short: row.description_short(cx.presenter(), &texts),
                ..row.facts(cx, owners.one(&row.owner))
            },
            position: Position::new(&cx.ledger().places, row.place(cx)),
            on_request: OnRequest::of(cx, row, &descriptions),
        };
        Ok(rows.into_iter().map(card).collect())
    }
}

/// A cursor holds the day of creation and the id, so it still works after a project that has since been deleted.
fn cursor_after(ledger: &Ledger, key: Ix<ledger::Project>) -> String {
    let day = day_number(ledger.projects[key].created).unwrap_or(0);
    BASE64_URL_SAFE_NO_PAD.encode(format!("{day} {}", ledger.projects.id(key)))
}

fn passed(ledger: &Ledger, keys: &[Ix<ledger::Project>], cursor: &str) -> Option<usize> {
    let text = String::from_utf8(BASE64_URL_SAFE_NO_PAD.decode(cursor).ok()?).ok()?;
    let (day, id) = text.split_once(' ')?;
    let day = day.parse::<i64>().ok()?;
    let last = ledger.existing_project(&id.into());
    let by_id =
        |key| last.map_or_else(|| crate::model::id::compare(ledger.projects.id(key), id), |last| key.cmp(&last));
    Some(keys.partition_point(|&key| {
        day_number(ledger.projects[key].created).unwrap_or(0).cmp(&day).then(by_id(key)).is_le()
    }))
}
