//! The rewards, costs and needs of all published projects, as flat lists.

use poem_openapi::Object;
use sea_orm::DerivePartialModel;

use super::parts::{LangRow, Part};
use super::types::{Cost, Need, Reward, Texts};
use crate::ledger::{ProjectPart, ProjectParts, ProjectStatus};
use crate::model::id::Id;
use crate::resources::listing::{Page, respond};
use crate::resources::records::List;
use crate::resources::row::{Cursor, Row};
use crate::settings::policy::Shown;
use crate::store::columns::{Integer, Reference};
use crate::store::entities::{cost, cost_lang, project, reward, reward_lang, support, support_lang};
use crate::store::{EntityColumn, Groups};
use crate::{Context, Meta, Param, ProjectSet, RecordKind, Reply, Result, Route, Shape};

const BY_ID: Cursor<i64> = Cursor {
    after: |_, id| id.to_string(),
    passed: |_, ids, cursor| {
        let last: i64 = cursor.parse().ok()?;
        Some(ids.partition_point(|&id| id <= last))
    },
};

/// The project that a part belongs to.
#[derive(DerivePartialModel)]
#[sea_orm(entity = "project::Entity")]
struct Parent {
    id: Id,
    status: Integer,
    lang: Reference,
}

/// Those of `ids` that may still be shown, in their order and in the request's languages, each with its project's id.
async fn shown<R: Part>(
    cx: &Context,
    id_column: impl EntityColumn,
    translated_id_column: impl EntityColumn,
    ids: &[i64],
    policy_allows: fn(Shown) -> bool,
) -> Result<Vec<(String, R::Public)>> {
    let db = cx.db();
    let translated_ids = if cx.query().langs.is_empty() { &[] } else { ids };
    let (rows, texts) =
        tokio::try_join!(db.find_numbered::<R>(id_column, ids), db.find(translated_id_column, translated_ids))?;
    let texts = Groups::new(texts.into_iter().map(R::texts).collect(), |texts: &LangRow| texts.id);
    let mut projects: Vec<Id> = rows.iter().map(|row| row.project().clone()).collect();
    projects.dedup();
    let parents = db.find_grouped(project::Column::Id, &projects, |parent: &Parent| parent.id.clone()).await?;
    let rows = Groups::new(rows, R::id);

    let ledger = cx.ledger();
    let show = cx.presenter();
    // A project that the ledger does not know may be a withheld one under a new id.
    let is_shown = |parent: &&Parent| {
        ProjectStatus::from_code(parent.status.or_default()).is_some_and(ProjectStatus::is_published)
            && ledger.existing_project(&parent.id).is_some()
            && policy_allows(ledger.policy.shows(&parent.id))
    };
    let public = |id: &i64| {
        let row = rows.one(id)?;
        let parent = parents.one(row.project()).filter(is_shown)?;
        let translate = |original: &Option<String>, text: fn(&LangRow) -> &Option<String>| {
            let translations = texts.all(id).iter().map(|texts| (&texts.lang, text(texts)));
            show.translate_from(&parent.lang.or_default(), original, translations)
        };
        cx.note_withdrawal_if(!row.is_counted(cx));
        let original = row.original();
        let name = translate(&original.name, |texts| &texts.name);
        let description = translate(&original.description, |texts| &texts.description);
        Some((parent.id.to_string(), row.public(cx, show, Texts { name, description })))
    };
    let parts: Vec<_> = ids.iter().filter_map(public).collect();
    cx.note_withdrawal_if(parts.len() < ids.len());
    Ok(parts)
}

/// Rows have an amount and a licence of their own, which a reader may take these filters to test.
fn meta(cx: &Context) -> Meta {
    let filter = cx.filter();
    if filter.limits_amount() || !filter.licenses.is_empty() {
        cx.meta().with_note("`min_amount`, `max_amount` and `license` select projects. All of their rows are listed.")
    } else {
        cx.meta()
    }
}

/// Declares the row of one kind of part. `$shown` is what the policy must show of its project.
macro_rules! listed_part {
    ($(#[doc = $about:literal])+ $row:ident($part:ty), $table:ident, $translations:ident, $shown:ident) => {
        $(#[doc = $about])+
        #[derive(Object)]
        pub struct $row {
            /// The id of its project.
            pub project: String,
            /// The rest.
            #[oai(flatten)]
            pub part: $part,
        }

        impl Row for $row {
            type Key = i64;
            const CURSOR: Option<Cursor<i64>> = Some(BY_ID);

            fn meta(cx: &Context) -> Meta {
                meta(cx)
            }

            async fn fetch(cx: &Context, ids: &[i64]) -> Result<Vec<Self>> {
                let (id, translated_id) = ($table::Column::Id, $translations::Column::Id);
                let parts = shown::<$table::Model>(cx, id, translated_id, ids, |shown| shown.$shown).await?;
                Ok(parts.into_iter().map(|(project, part)| Self { project, part }).collect())
            }
        }
    };
}

listed_part! {
    /// A reward in the list of all. Null fields are left out.
    ListedReward(Reward), reward, reward_lang, details
}

listed_part! {
    /// A line of a budget in the list of all. Null fields are left out.
    ListedCost(Cost), cost, cost_lang, amounts
}

listed_part! {
    /// A need in the list of all. Null fields are left out.
    ListedNeed(Need), support, support_lang, details
}

type PartsOfAKind = fn(&ProjectParts) -> &[ProjectPart];

/// The ids of the parts of the selected projects.
async fn ids(cx: &Context, of_kind: PartsOfAKind) -> Result<Vec<i64>> {
    cx.select(&[RecordKind::Projects], move |cx, selections| {
        let ledger = cx.ledger();
        let projects = ledger.projects.mask_of(selections.whole().projects(ProjectSet::Published).iter().copied());
        of_kind(&ledger.parts).iter().filter(|part| projects.has(part.project)).map(|part| part.id).collect()
    })
    .await
}

async fn list<R: Row<Key = i64>>(cx: Context, of_kind: PartsOfAKind) -> Result<Reply> {
    respond(&cx, ids(&cx, of_kind).await?, |items: Vec<R>, meta| Page { items, meta }).await
}

impl Context {
    /// The list of `/rewards/`.
    pub async fn rewards(&self) -> Result<List<ListedReward>> {
        Ok(self.list_of(ids(self, |parts| &parts.rewards).await?))
    }

    /// The list of `/costs/`.
    pub async fn costs(&self) -> Result<List<ListedCost>> {
        Ok(self.list_of(ids(self, |parts| &parts.costs).await?))
    }

    /// The list of `/needs/`.
    pub async fn needs(&self) -> Result<List<ListedNeed>> {
        Ok(self.list_of(ids(self, |parts| &parts.needs).await?))
    }
}

fn route<R: Row<Key = i64>>(path: &str, summary: &str, of_kind: PartsOfAKind) -> Route {
    Route::get(path, summary, move |cx| list::<R>(cx, of_kind))
        .params(Param::filters())
        .params(Param::own_filters(RecordKind::Projects))
        .params([Param::cursor(), Param::table_format(), R::fields()])
        .params(Param::paging())
        .answers(Shape::of::<Page<R>>())
}

pub(super) fn routes() -> [Route; 3] {
    [
        route::<ListedReward>("/rewards/", "The rewards of the selected projects, by id.", |parts| &parts.rewards),
        route::<ListedCost>("/costs/", "The budget lines of the selected projects, by id.", |parts| &parts.costs),
        route::<ListedNeed>("/needs/", "The help that the selected projects ask for, by id.", |parts| &parts.needs),
    ]
}
