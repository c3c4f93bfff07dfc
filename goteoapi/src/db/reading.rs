//! One consistent pass over whole tables, for the ledger and for snapshots.

use std::sync::Arc;
use std::task::Poll;
use std::time::Duration;

use futures_util::{FutureExt, Stream, StreamExt, TryStreamExt};
use sea_orm::sea_query::SelectStatement;
use sea_orm::{
    ConnectionTrait, DatabaseConnection, DatabaseTransaction, DbBackend, DbErr, QueryResult, Statement, StreamTrait,
    TransactionTrait,
};

use super::sqlite::{APPLICATION_ID, FORMAT_VERSION};
use super::{DbUri, FromRow, Groups, Pooling, schema};
use crate::error::SetupError;
use crate::id::Id;

const ROWS_PER_BATCH: usize = 256;
const BATCHES_AHEAD: usize = 4;

/// A read transaction on a connection of its own, so that it takes nothing from the requests' pool.
pub(crate) struct Reading {
    transaction: Arc<DatabaseTransaction>,
    connection: DatabaseConnection,
    /// The longest wait for the next row.
    patience: Duration,
}

/// The rows of one query, as they arrive.
pub(crate) struct Rows<'a> {
    stream: <DatabaseTransaction as StreamTrait>::Stream<'a>,
    patience: Duration,
}

async fn within<T>(patience: Duration, work: impl Future<Output = Result<T, DbErr>>) -> Result<T, DbErr> {
    let silent = |_| DbErr::Custom(format!("it sent nothing for {} s", patience.as_secs()));
    tokio::time::timeout(patience, work).await.map_err(silent)?
}

/// SQLite's rows come from a thread that is slower than their reader, and waking the reader for each costs more than
/// the row. So a reader that has caught up first lets some gather.
fn unhurried<S: Stream + Unpin>(mut rows: S, is_sqlite: bool) -> impl Stream<Item = S::Item> + Unpin {
    const GATHERING: Duration = Duration::from_micros(400);
    futures_util::stream::poll_fn(move |waker| {
        if is_sqlite {
            match rows.next().now_or_never() {
                Some(row) => return Poll::Ready(row),
                None => std::thread::sleep(GATHERING),
            }
        }
        rows.poll_next_unpin(waker)
    })
}

impl Rows<'_> {
    pub async fn next(&mut self) -> Result<Option<QueryResult>, DbErr> {
        within(self.patience, async { self.stream.next().await.transpose() }).await
    }
}

impl Reading {
    /// Begins, and makes sure that the database has everything that the API reads.
    pub async fn begin(uri: &DbUri, patience: Duration) -> Result<Self, SetupError> {
        let connection = uri.connect(Pooling { size: 1, time_limit: None, writable: false }).await?;
        let transaction = within(patience, connection.begin()).await?.into();
        let reading = Self { transaction, connection, patience };
        reading.check_format().await?;
        reading.check_schema().await?;
        Ok(reading)
    }

    pub async fn finish(self) -> Result<(), DbErr> {
        if let Some(transaction) = Arc::into_inner(self.transaction) {
            within(self.patience, transaction.rollback()).await?;
        }
        within(self.patience, self.connection.close()).await
    }

    pub async fn stream(&self, query: &SelectStatement) -> Result<Rows<'_>, DbErr> {
        let stream = within(self.patience, self.transaction.stream(query)).await?;
        Ok(Rows { stream, patience: self.patience })
    }

    /// The rows are decoded by a task of their own, so that decoding and `take` can each have a core.
    pub async fn each<R: FromRow + 'static>(
        &self,
        query: &SelectStatement,
        mut take: impl FnMut(R),
    ) -> Result<(), DbErr> {
        let (sender, mut batches) = tokio::sync::mpsc::channel(BATCHES_AHEAD);
        let (transaction, query) = (self.transaction.clone(), query.clone());
        let is_sqlite = self.backend() == DbBackend::Sqlite;
        let decode = tokio::spawn(async move {
            let rows = transaction.stream(&query).await?;
            let mut rows = unhurried(rows, is_sqlite).map_ok(|row| R::from_row(&row)).try_chunks(ROWS_PER_BATCH);
            while let Some(batch) = rows.try_next().await.map_err(|failed| failed.1)?
                && sender.send(batch).await.is_ok()
            {}
            Ok(())
        });
        while let Some(batch) =
            within(self.patience, async { Ok(batches.recv().await) }).await.inspect_err(|_| decode.abort())?
        {
            batch.into_iter().for_each(&mut take);
        }
        decode.await.map_err(|cause| DbErr::Custom(cause.to_string()))?
    }

    pub async fn all<R: FromRow + 'static>(&self, query: &SelectStatement) -> Result<Vec<R>, DbErr> {
        let mut rows = Vec::new();
        self.each(query, |row| rows.push(row)).await?;
        Ok(rows)
    }

    async fn ask<R: FromRow>(&self, sql: &str) -> Result<Vec<R>, DbErr> {
        let statement = Statement::from_string(self.backend(), sql);
        Ok(within(self.patience, self.transaction.query_all_raw(statement)).await?.iter().map(R::from_row).collect())
    }

    fn backend(&self) -> DbBackend {
        self.connection.get_database_backend()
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
