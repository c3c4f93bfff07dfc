//! `/harvest/projects/`. The platform does not record when a project's answer changes, so digests of the answers are
//! kept and compared. That happens when someone asks, once for each check of the database: a change is dated when it is first seen,
//! which is always after any harvest that missed it.

use std::collections::BTreeMap;
use std::sync::Arc;

use chrono::{DateTime, SecondsFormat};
use goteoapi::{Context, Error, Meta, Param, Reply, Result, Route, Shape};
use poem_openapi::Object;
use sea_orm::sea_query::OnConflict;
use sea_orm::{ColumnTrait, DatabaseConnection, EntityTrait, Iterable, QueryFilter, TransactionTrait};
use tokio::sync::Mutex;

use crate::state::entities::{harvest, mark};
use crate::state::{ROWS_PER_STATEMENT, now};

const MARK: &str = "harvest";
/// In place of a digest.
const WITHHELD: &str = "withheld";
/// In place of a digest, for a project that was published once.
const GONE: &str = "gone";

/// A project in the harvest.
#[derive(Object)]
#[oai(rename_all = "kebab-case")]
struct Harvested {
    /// The project's id.
    id: String,
    /// False when it is withheld or, under `since`, no longer published: drop your copy.
    publish: bool,
    /// When its public answer was first seen as it is now, in RFC 3339 with milliseconds.
    updated_at: String,
}

/// All the projects, unpaged.
#[derive(Object)]
struct Harvest {
    /// By id.
    items: Vec<Harvested>,
    /// The list's size.
    meta: Meta,
}

pub fn time_text(milliseconds: i64) -> String {
    DateTime::from_timestamp_millis(milliseconds).unwrap_or_default().to_rfc3339_opts(SecondsFormat::Millis, true)
}

pub fn route() -> Route {
    let turn = Arc::new(Mutex::new(()));
    Route::get("/harvest/projects/", "Every published project, with when it last changed.", move |cx| {
        harvest(cx, turn.clone())
    })
    .params([Param::text(
        "since",
        "Only what changed after this time or day. Give the latest `updated-at` that you have.",
    )
    .example("2024-06-14T10:00:00.000Z")])
    .uncached()
    .answers(Shape::of::<Harvest>())
}

async fn harvest(cx: Context, turn: Arc<Mutex<()>>) -> Result<Reply> {
    let since = cx.time_param("since")?.map(|time| time.timestamp_millis());
    let db = cx.app().state().open().await?.clone();
    let context = cx.clone();
    let connection = db.clone();
    let turn = turn.lock_owned().await;
    // A task of its own, so that on a large database the work outlasts a request that times out.
    tokio::spawn(async move { (refresh(&context, &connection).await, turn).0 }).await.map_err(Error::internal)??;

    let mut rows = harvest::Entity::find().filter(harvest::Column::Updated.gt(since.unwrap_or(0))).all(&db).await?;
    rows.retain(|row| since.is_some() || row.digest != GONE);
    rows.sort_by(|one, other| one.id.cmp(&other.id));
    let item = |row: harvest::Model| Harvested {
        publish: row.digest != WITHHELD && row.digest != GONE,
        updated_at: time_text(row.updated),
        id: row.id,
    };
    Ok(Reply::json(&Harvest { meta: cx.meta().with_total(rows.len()), items: rows.into_iter().map(item).collect() }))
}

/// The mark is the time of the newest ledger compared, so a replica with an older one cannot undo a change.
async fn refresh(cx: &Context, db: &DatabaseConnection) -> Result<()> {
    let mark = mark::Model::read(db, MARK).await?;
    let checked_at = cx.checked_at().timestamp_millis();
    if mark.version >= checked_at {
        return Ok(());
    }
    let digests = cx.project_digests().await?.into_iter();
    let mut changed: BTreeMap<String, String> =
        digests.map(|(id, digest)| (id, digest.map_or_else(|| WITHHELD.into(), hex::encode))).collect();
    let transaction = db.begin().await?;
    if !mark.advance(&transaction, checked_at, None).await? {
        return Ok(());
    }
    let mut gone = Vec::new();
    let mut updated = now();
    for row in harvest::Entity::find().all(&transaction).await? {
        // Times only go forward, even where the replicas' clocks differ.
        updated = updated.max(row.updated + 1);
        match changed.get(&row.id) {
            Some(digest) if *digest == row.digest => drop(changed.remove(&row.id)),
            None if row.digest != GONE => gone.push((row.id, GONE.to_owned())),
            _ => {}
        }
    }
    // The gone come first: on MySQL, an id whose letter case changed replaces its older spelling.
    let rows: Vec<_> =
        gone.into_iter().chain(changed).map(|(id, digest)| harvest::Model { id, digest, updated }).collect();
    let replace = OnConflict::column(harvest::Column::Id).update_columns(harvest::Column::iter()).to_owned();
    for rows in rows.chunks(ROWS_PER_STATEMENT) {
        let insert = harvest::Entity::insert_many(rows.iter().cloned().map(harvest::ActiveModel::from));
        insert.on_conflict(replace.clone()).exec_without_returning(&transaction).await?;
    }
    Ok(transaction.commit().await?)
}
