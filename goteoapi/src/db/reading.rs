//! One consistent pass over whole tables, for the ledger and for snapshots.

use std::time::Duration;

use sea_orm::sea_query::SelectStatement;
use sea_orm::{DbBackend, DbErr, Statement};

use super::source::{Batches, Source};
use super::sqlite::{APPLICATION_ID, FORMAT_VERSION};
use super::{DbUri, FromRow, Groups, schema};
use crate::error::SetupError;
use crate::id::Id;

/// A read transaction on a database that has everything that the API reads.
pub(crate) struct Reading(Source);

impl Reading {
    /// `patience` is the longest wait for the database's next rows.
    pub async fn begin(uri: &DbUri, patience: Duration) -> Result<Self, SetupError> {
        let reading = Self(Source::begin(uri, patience).await?);
        reading.check_format().await?;
        reading.check_schema().await?;
        Ok(reading)
    }

    pub async fn finish(self) -> Result<(), DbErr> {
        self.0.finish().await
    }

    pub fn batches<R: FromRow + 'static>(&self, query: &SelectStatement) -> Batches<R> {
        self.0.run(self.backend().build(query))
    }

    pub async fn each<R: FromRow + 'static>(&self, query: &SelectStatement, take: impl FnMut(R)) -> Result<(), DbErr> {
        self.batches(query).each(take).await
    }

    pub async fn all<R: FromRow + 'static>(&self, query: &SelectStatement) -> Result<Vec<R>, DbErr> {
        self.batches(query).all().await
    }

    async fn ask<R: FromRow + 'static>(&self, sql: &str) -> Result<Vec<R>, DbErr> {
        self.0.run(Statement::from_string(self.backend(), sql)).all().await
    }

    fn backend(&self) -> DbBackend {
        self.0.backend()
    }

    async fn check_format(&self) -> Result<(), SetupError> {
        if self.backend() != DbBackend::Sqlite {
            return Ok(());
        }
        match self.ask::<(i64, i64)>("SELECT * FROM pragma_application_id, pragma_user_version").await?[..] {
            [(APPLICATION_ID, version)] if version > FORMAT_VERSION => Err(SetupError::Refused(format!(
                "the snapshot has format {version}, and this release reads up to {FORMAT_VERSION}. Upgrade goteoapi, or make the snapshot again"
            ))),
            _ => Ok(()),
        }
    }

    async fn check_schema(&self) -> Result<(), SetupError> {
        let sql = match self.backend() {
            DbBackend::Sqlite => {
                "SELECT t.name, c.name FROM sqlite_master t, pragma_table_info(t.name) c WHERE t.type IN ('table', 'view')"
            }
            _ => "SELECT table_name, column_name FROM information_schema.columns WHERE table_schema = DATABASE()",
        };
        let present = Groups::new(self.ask::<(Id, Id)>(sql).await?, |(table, _)| table.clone());
        let mut missing = Vec::new();
        for table in schema::tables() {
            let columns = present.all(&table.name.into());
            if columns.is_empty() {
                missing.push(format!("table `{}`", table.name));
                continue;
            }
            let absent = table
                .column_names()
                .into_iter()
                .filter(|&name| columns.iter().all(|(_, column)| *column != name.into()));
            missing.extend(absent.map(|name| format!("column `{}.{name}`", table.name)));
        }
        if missing.is_empty() { Ok(()) } else { Err(SetupError::Schema(missing)) }
    }
}
