//! Copies what the API reads into one SQLite file.

use std::path::Path;

use sea_orm::sea_query::{Expr, ExprTrait, Query, SelectStatement, Value};

use crate::db::schema::{Kind, Table};
use crate::db::writing::Writing;
use crate::db::{Cell, Raw, Reading};
use crate::{Day, Settings, SetupError};

/// Some columns of a table, for the rows that a query selects.
struct Extract {
    table: &'static str,
    columns: Vec<(&'static str, Kind)>,
    condition: Expr,
}

impl Extract {
    /// What belongs in a snapshot: no keys or passwords, and no place that an answer may not use.
    fn of(table: &'static Table, writing: &Writing) -> Vec<Self> {
        let extract = |condition, keeps: fn(&str) -> bool| Self {
            table: table.name,
            columns: writing.layout.columns(table).filter(|&(name, _)| keeps(name)).collect(),
            condition,
        };
        let is_off = |column| Expr::col(column).is_null().or(Expr::col(column).eq(0));
        match table.name {
            "user_api" => Vec::new(),
            // That someone opted out is kept, because it also takes the place from their donations.
            "user_location" => vec![
                extract(is_off("locable").not(), |_| true),
                extract(is_off("locable"), |name| matches!(name, "id" | "locable")),
            ],
            "invest_location" => {
                let named = Query::select().column("id").from("invest").and_where(is_off("anonymous")).take();
                vec![extract(is_off("locable").not().and(Expr::col("id").in_subquery(named)), |_| true)]
            }
            _ => vec![extract(Expr::val(1).eq(1), |name| name != "password")],
        }
    }

    fn select(&self, reading: &Reading, columns: &[&'static str]) -> SelectStatement {
        reading.select(self.table, columns).and_where(self.condition.clone()).take()
    }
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
    let mut writing = Writing::file(path, reading.layout.clone()).await?;
    let extracts: Vec<Extract> = writing.layout.tables().flat_map(|table| Extract::of(table, &writing)).collect();
    let (mut done, mut total) = (0, 0);
    for extract in &extracts {
        let counts = reading.all::<(i64,)>(extract.select(&reading, &[]).expr(Expr::val(1).count())).await?;
        total += counts.iter().map(|(count,)| count.unsigned_abs()).sum::<u64>();
    }
    for extract in &extracts {
        let (names, kinds): (Vec<_>, Vec<_>) = extract.columns.iter().copied().unzip();
        let mut batches = reading.batches::<Vec<Raw<'static>>>(&extract.select(&reading, &names));
        while let Some(batch) = batches.next().await? {
            for row in batch {
                let values = row.into_iter().zip(&kinds).map(|(raw, &kind)| value(raw, kind)).collect();
                writing.insert(extract.table, names.clone(), values).await?;
                done += 1;
                progress(done, total);
            }
        }
    }
    reading.finish().await?;
    writing.finish().await
}
