//! Copies what the API reads into one SQLite file.

mod opted_out;

use std::path::Path;

use sea_orm::sea_query::{Expr, ExprTrait, SelectStatement};
use sea_orm::{ColumnTrait, EntityName, EntityTrait, IdenStatic, QueryFilter, QuerySelect, QueryTrait};

use crate::store::entities::{invest, invest_location, user, user_api, user_location};
use crate::store::schema::{Column, Table};
use crate::store::writer::DatabaseWriter;
use crate::store::{ReadTransaction, warn_of_large_key};
use crate::{Settings, SetupError};

/// Some columns of a table, for the rows that meet a condition.
struct Extract {
    table: &'static str,
    columns: Vec<&'static Column>,
    condition: Expr,
}

fn is_off(column: impl ColumnTrait) -> Expr {
    column.is_null().or(column.eq(0))
}

impl Extract {
    /// What belongs in a snapshot: no keys or passwords, and no place that an answer may not use.
    fn of(table: &'static Table, writer: &DatabaseWriter) -> Option<Self> {
        let extract = |condition, keeps: fn(&str) -> bool| Self {
            table: table.name,
            columns: writer.layout.columns(table).filter(|column| keeps(column.name)).collect(),
            condition,
        };
        if table.name == user_api::Entity.table_name() {
            None
        } else if table.name == user_location::Entity.table_name() {
            Some(extract(is_off(user_location::Column::Locable).not(), |_| true))
        } else if table.name == invest_location::Entity.table_name() {
            use invest_location::Column::{Id, Locable};
            let named = invest::Entity::find()
                .select_only()
                .column(invest::Column::Id)
                .filter(is_off(invest::Column::Anonymous));
            Some(extract(is_off(Locable).not().and(Id.in_subquery(named.into_query())), |_| true))
        } else {
            Some(extract(Expr::val(1).eq(1), |name| name != user::Column::Password.as_str()))
        }
    }

    fn select(&self, transaction: &ReadTransaction, columns: &[&'static str]) -> SelectStatement {
        transaction.select(self.table, columns).and_where(self.condition.clone()).take()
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
    if !crate::store::sqlite::is_ours_or_empty(path) {
        return Err(SetupError::Refused(format!(
            "{} exists and is not a snapshot. Name another file, or remove it",
            path.display()
        )));
    }
    let transaction = ReadTransaction::begin(&settings.db_uri, settings.reading_timeout()).await?;
    let mut writer = DatabaseWriter::file(path, transaction.layout.clone()).await?;
    let extracts: Vec<Extract> = writer.layout.tables().filter_map(|table| Extract::of(table, &writer)).collect();
    let mut done = 0;
    let mut total = 0;
    for extract in &extracts {
        let counts = transaction.all::<(i64,)>(extract.select(&transaction, &[]).expr(Expr::val(1).count())).await?;
        total += counts.iter().map(|(count,)| count.unsigned_abs()).sum::<u64>();
    }
    for extract in &extracts {
        let names: Vec<_> = extract.columns.iter().map(|column| column.name).collect();
        let mut batches = transaction.copy(&extract.select(&transaction, &names), extract.columns.clone());
        while let Some(batch) = batches.next().await? {
            for values in batch {
                match values {
                    Some(values) => writer.insert(extract.table, names.clone(), values).await?,
                    None => warn_of_large_key(extract.table),
                }
                done += 1;
                progress(done, total);
            }
        }
    }
    opted_out::copy(&transaction, &mut writer).await?;
    transaction.finish().await?;
    writer.finish().await
}
