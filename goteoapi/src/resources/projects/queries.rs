use base64::Engine;
use base64::prelude::BASE64_URL_SAFE_NO_PAD;

use super::types::{ProjectCard, ProjectFacts};
use crate::db::{Groups, record};
use crate::id::Id;
use crate::ledger::{self, Ix, Ledger, ProjectStatus};
use crate::resources::listing::{Cursor, Row, day_number};
use crate::resources::locations::{LocationRow, Position};
use crate::resources::present::pick;
use crate::resources::users::UserRow;
use crate::{Context, Day, Result};

record! {
    pub(crate) struct ProjectRow {
        id: Id, name: Option<String>, subtitle: Option<String>, status: i64, lang: Option<Id>, node: Option<String>, owner: Id,
        amount: Option<f64>, mincost: Option<f64>, maxcost: Option<f64>, social_commitment: Option<i64>,
        created: Option<Day>, published: Option<Day>, image: Option<String>, media: Option<String>,
    }
}
record! { pub(crate) struct ShortTexts { id: Id, lang: Id, name: Option<String>, subtitle: Option<String> } }

impl ProjectRow {
    /// The rows, with their translations.
    pub async fn of(cx: &Context, ids: &[Id]) -> Result<(Groups<Id, Self>, Groups<Id, ShortTexts>)> {
        tokio::try_join!(
            cx.grouped("project", ids, |row: &Self| &row.id),
            cx.translations("project_lang", ids, |row: &ShortTexts| &row.id)
        )
    }

    pub fn status(&self) -> Option<ProjectStatus> {
        ProjectStatus::from_code(self.status)
    }

    pub fn is_published(&self) -> bool {
        self.status().is_some_and(ProjectStatus::is_published)
    }

    /// The name in the request's languages.
    pub fn title(&self, cx: &Context, texts: &Groups<Id, ShortTexts>) -> Option<String> {
        let translations = texts.all(&self.id).iter().map(|row| (&row.lang, &row.name));
        pick(&cx.query().langs, &self.lang.clone().unwrap_or_default(), &self.name, translations)
    }

    /// The subtitle in the request's languages.
    pub fn description_short(&self, cx: &Context, texts: &Groups<Id, ShortTexts>) -> Option<String> {
        let translations = texts.all(&self.id).iter().map(|row| (&row.lang, &row.subtitle));
        pick(&cx.query().langs, &self.lang.clone().unwrap_or_default(), &self.subtitle, translations)
    }

    pub(super) fn facts(&self, cx: &Context, owner: Option<&UserRow>) -> ProjectFacts {
        let shows_amounts = cx.settings().policy.shows(&self.id).amounts;
        let money = |amount: Option<f64>| amount.filter(|_| shows_amounts);
        ProjectFacts {
            id: self.id.to_string(),
            name: self.name.clone(),
            description_short: self.subtitle.clone(),
            status: self.status(),
            amount: money(self.amount),
            minimum: money(self.mincost),
            optimum: money(self.maxcost),
            lang: self.lang.as_ref().map(Id::to_string),
            node: self.node.clone(),
            owner: self.owner.to_string(),
            owner_name: owner.and_then(|owner| owner.name.clone()),
            social_commitment_id: self.social_commitment.map(|id| id.to_string()),
            date_created: cx.day(self.created),
            date_published: cx.day(self.published),
            project_url: cx.page_url("project", &self.id),
            image_url: cx.image(&self.image),
        }
    }
}

impl Row for ProjectCard {
    type Key = Ix<ledger::Project>;
    const CURSOR: Option<Cursor<Self::Key>> = Some(Cursor { after: cursor_after, passed });

    async fn fetch(cx: &Context, keys: &[Self::Key]) -> Result<Vec<Self>> {
        let ids = cx.ledger().projects.ids(keys.iter().copied());
        // The ledger knows the owners, so they are fetched along with the projects.
        let owners = cx.ledger().users.ids(keys.iter().filter_map(|&key| cx.ledger().projects[key].owner));
        let ((rows, texts), locations, mut owners) = tokio::try_join!(
            ProjectRow::of(cx, &ids),
            LocationRow::of(cx, "project_location", &ids),
            UserRow::of(cx, &owners)
        )?;
        let (privacy, takes_any_state) = (cx.settings().site.privacy, !cx.query().statuses.is_empty());
        let is_shown = |row: &&ProjectRow| row.is_published() || (takes_any_state && privacy.lists(row.status()));
        let rows: Vec<&ProjectRow> = ids.iter().filter_map(|id| rows.one(id)).filter(is_shown).collect();
        if rows.iter().any(|row| owners.one(&row.owner).is_none()) {
            owners = UserRow::of(cx, &rows.iter().map(|row| row.owner.clone()).collect::<Vec<_>>()).await?;
        }
        let card = |row: &ProjectRow| Self {
            facts: ProjectFacts {
                name: row.title(cx, &texts),
                description_short: row.description_short(cx, &texts),
                ..row.facts(cx, owners.one(&row.owner))
            },
            position: Position::new(locations.one(&row.id)),
        };
        Ok(rows.into_iter().map(card).collect())
    }
}

/// A cursor holds the day of creation and the id, so it still places a project that has since been deleted.
fn cursor_after(ledger: &Ledger, key: Ix<ledger::Project>) -> String {
    let day = day_number(ledger.projects[key].created).unwrap_or(0);
    BASE64_URL_SAFE_NO_PAD.encode(format!("{day} {}", ledger.projects.id(key)))
}

fn passed(ledger: &Ledger, keys: &[Ix<ledger::Project>], cursor: &str) -> Option<usize> {
    let text = String::from_utf8(BASE64_URL_SAFE_NO_PAD.decode(cursor).ok()?).ok()?;
    let (day, id) = text.split_once(' ')?;
    let (day, last) = (day.parse::<i64>().ok()?, ledger.existing_project(&id.into()));
    let by_id = |key| last.map_or_else(|| crate::id::compare(ledger.projects.id(key), id), |last| key.cmp(&last));
    Some(keys.partition_point(|&key| {
        day_number(ledger.projects[key].created).unwrap_or(0).cmp(&day).then(by_id(key)).is_le()
    }))
}
