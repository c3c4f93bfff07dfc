//! One consistent pass over whole tables, for the ledger and for snapshots.

use std::time::Duration;

use chrono::{DateTime, NaiveDateTime, Utc};
use sea_orm::sea_query::{Expr, SelectStatement};
use sea_orm::{DbBackend, DbErr, Statement};

use super::source::{Batches, Decode, Source};
use super::sqlite::{self, APPLICATION_ID, FORMAT_VERSION};
use super::{DbUri, FromRow, Groups, Layout, schema};
use crate::error::SetupError;
use crate::id::Id;

/// A read transaction on a database that has everything that the API needs.
pub(crate) struct Reading {
    source: Source,
    pub layout: Layout,
}

impl Reading {
    /// `patience` is the longest wait for the database's next rows.
    pub async fn begin(uri: &DbUri, patience: Duration) -> Result<Self, SetupError> {
        let mut reading = Self { source: Source::begin(uri, patience).await?, layout: Layout::default() };
        let format = reading.snapshot_format().await?;
        reading.layout = reading.find_layout().await?;
        reading.layout.has_ascii_collation = reading.backend() == DbBackend::Sqlite && format != Some(1);
        Ok(reading)
    }

    pub async fn finish(self) -> Result<(), DbErr> {
        self.source.finish().await
    }

    pub fn select(&self, table: &'static str, columns: &[&'static str]) -> SelectStatement {
        self.layout.select(table, columns)
    }

    /// The `id` column, ordered as MySQL orders it.
    pub fn id_order(&self, table: &str) -> Expr {
        let has_text_ids = |known: &schema::Table| known.name == table && known.lookup_ids().any(|name| name == "id");
        if self.layout.has_ascii_collation && schema::tables().any(has_text_ids) {
            Expr::cust(format!("id COLLATE {}", sqlite::ID_COLLATION))
        } else {
            Expr::col("id")
        }
    }

    pub fn batches<R: FromRow + 'static>(&self, query: &SelectStatement) -> Batches<R> {
        self.decoded(query, R::from_cells)
    }

    pub fn decoded<R: Send + 'static>(&self, query: &SelectStatement, decode: impl Decode<R>) -> Batches<R> {
        self.source.run(self.backend().build(query), decode)
    }

    pub async fn each<R: FromRow + 'static>(&self, query: &SelectStatement, take: impl FnMut(R)) -> Result<(), DbErr> {
        self.batches(query).each(take).await
    }

    pub async fn all<R: FromRow + 'static>(&self, query: &SelectStatement) -> Result<Vec<R>, DbErr> {
        self.batches(query).all().await
    }

    /// The wall-clock time of `instant` in the session's zone. SQLite has no such zone.
    pub async fn session_time(&self, instant: DateTime<Utc>) -> Result<Option<NaiveDateTime>, DbErr> {
        if self.backend() == DbBackend::Sqlite {
            return Ok(None);
        }
        let sql = format!("SELECT CAST(FROM_UNIXTIME({}) AS CHAR)", instant.timestamp());
        Ok(self.ask::<(Option<NaiveDateTime>,)>(&sql).await?.pop().and_then(|(time,)| time))
    }

    async fn ask<R: FromRow + 'static>(&self, sql: &str) -> Result<Vec<R>, DbErr> {
        self.source.run(Statement::from_string(self.backend(), sql), R::from_cells).all().await
    }

    fn backend(&self) -> DbBackend {
        self.source.backend()
    }

    /// `None` for a database that is no snapshot.
    async fn snapshot_format(&self) -> Result<Option<i64>, SetupError> {
        if self.backend() != DbBackend::Sqlite {
            return Ok(None);
        }
        match self.ask::<(i64, i64)>(sqlite::READ_STAMP).await?[..] {
            [(APPLICATION_ID, version)] if version > FORMAT_VERSION => Err(SetupError::Refused(format!(
                "the snapshot has format {version}, and this release reads up to {FORMAT_VERSION}. Upgrade goteoapi, or make the snapshot again"
            ))),
            [(APPLICATION_ID, version)] => Ok(Some(version)),
            _ => Ok(None),
        }
    }

    async fn find_layout(&self) -> Result<Layout, SetupError> {
        let sql = match self.backend() {
            DbBackend::Sqlite => {
                "SELECT t.name, c.name FROM sqlite_master t, pragma_table_info(t.name) c WHERE t.type IN ('table', 'view')"
            }
            // It lists the columns on which the account has any privilege.
            _ => {
                "SELECT table_name, column_name FROM information_schema.columns \
                WHERE table_schema = DATABASE() AND privileges LIKE '%select%'"
            }
        };
        let readable = Groups::new(self.ask::<(Id, Id)>(sql).await?, |(table, _)| table.clone());
        let is_readable = |table: &str, column: &str| {
            readable.all(&table.into()).iter().any(|(_, known)| crate::id::same(known.as_str(), column))
        };
        Layout::find(is_readable)
            .map_err(|missing| SetupError::Schema(missing.iter().map(ToString::to_string).collect()))
    }
}
