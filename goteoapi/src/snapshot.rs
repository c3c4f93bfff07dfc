//! Copies what the API reads into one SQLite file.

use std::path::Path;

use sea_orm::sea_query::{Expr, ExprTrait, Query, SelectStatement, Value};

use crate::db::schema::{self, Kind, Table};
use crate::db::writing::Writing;
use crate::db::{Cell, Raw, Reading, select};
use crate::{Day, Settings, SetupError};

/// The rows of a table that belong in a snapshot: no keys, and no place that an answer may not use.
fn wanted(table: &Table, columns: &[&'static str]) -> SelectStatement {
    let mut query = select(table.name, columns);
    match table.name {
        "user_api" => query.and_where(Expr::val(1).eq(0)),
        "user_location" => query.and_where(Expr::col("locable").ne(0)),
        "invest_location" => {
            let named = Query::select().column("id").from("invest").and_where(Expr::col("anonymous").eq(0)).take();
            query.and_where(Expr::col("locable").ne(0)).and_where(Expr::col("id").in_subquery(named))
        }
        _ => &mut query,
    }
    .take()
}

fn value(raw: Raw<'_>, kind: Kind) -> Value {
    match kind {
        Kind::Name | Kind::Text => String::convert(raw).into(),
        Kind::Int => i64::convert(raw).into(),
        Kind::Rate | Kind::Degrees => f64::convert(raw).into(),
        Kind::Date => Day::convert(raw).map(|day| day.date().to_string()).into(),
        Kind::Time => chrono::NaiveDateTime::convert(raw).map(|time| time.to_string()).into(),
    }
}

/// Writes a snapshot of `db_uri` to `path`, which appears whole or not at all. `progress` is told the rows done and in all.
pub async fn snapshot(settings: &Settings, path: &Path, progress: impl Fn(u64, u64)) -> Result<(), SetupError> {
    if settings
        .db_uri
        .file()
        .is_some_and(|source| source.canonicalize().ok() == path.canonicalize().ok() && path.exists())
    {
        return Err(SetupError::Refused(format!("{} is the database being copied. Name another file", path.display())));
    }
    if !crate::db::sqlite::is_ours_or_empty(path) {
        return Err(SetupError::Refused(format!(
            "{} exists and is not a snapshot. Name another file, or remove it",
            path.display()
        )));
    }
    let reading = Reading::begin(&settings.db_uri, settings.reading_patience()).await?;
    let mut writing = Writing::file(path).await?;
    let (mut done, mut total) = (0, 0);
    for table in schema::tables() {
        let counts = reading.all::<(i64,)>(wanted(table, &[]).expr(Expr::val(1).count())).await?;
        total += counts.iter().map(|(count,)| count.unsigned_abs()).sum::<u64>();
    }
    for table in schema::tables() {
        let (names, kinds): (Vec<_>, Vec<_>) =
            table.columns.iter().copied().filter(|&(name, _)| name != "password").unzip();
        let mut batches = reading.batches::<Vec<Raw<'static>>>(&wanted(table, &names));
        while let Some(batch) = batches.next().await? {
            for row in batch {
                let values = row.into_iter().zip(&kinds).map(|(raw, &kind)| value(raw, kind)).collect();
                writing.insert(table.name, names.clone(), values).await?;
                done += 1;
                progress(done, total);
            }
        }
    }
    reading.finish().await?;
    writing.finish().await
}
