//! A read transaction on either database, whose rows are decoded in the background and arrive in batches.

use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;

use futures_util::TryStreamExt;
use sea_orm::{DatabaseConnection, DatabaseTransaction, DbBackend, DbErr, Statement, StreamTrait, TransactionTrait};
use tokio::sync::mpsc;
use tokio::task::JoinHandle;

use super::connect::CONNECT_TIMEOUT;
use super::failures::is_dead_connection;
use super::{Cells, Pooling, sqlite};
use crate::DbUri;
use crate::model::error::SetupError;

const ROWS_PER_BATCH: usize = 256;
const BATCHES_AHEAD: usize = 4;

/// It has a connection of its own, so that it takes nothing from the requests' pool.
pub(super) struct Source {
    transaction: Transaction,
    /// The longest wait for the next batch.
    timeout: Duration,
}

enum Transaction {
    MySql(Arc<DatabaseTransaction>, DatabaseConnection),
    /// sqlx copies each of SQLite's cells and hands each row to another thread, which takes longer than the query.
    Sqlite(SqliteFile),
}

struct SqliteFile {
    connection: Arc<Mutex<rusqlite::Connection>>,
    interrupt: rusqlite::InterruptHandle,
}

/// A blocking thread cannot be aborted, so a query that was given up on is stopped inside SQLite.
impl Drop for SqliteFile {
    fn drop(&mut self) {
        self.interrupt.interrupt();
    }
}

/// The rows of one query. Dropping it stops the decoding.
pub(crate) struct Batches<R> {
    batches: mpsc::Receiver<Vec<R>>,
    decoder: JoinHandle<Result<(), DbErr>>,
    timeout: Duration,
}

async fn within<T>(timeout: Duration, work: impl Future<Output = Result<T, DbErr>>) -> Result<T, DbErr> {
    let silent = |_| DbErr::Custom(format!("it sent nothing for {} s", timeout.as_secs()));
    tokio::time::timeout(timeout, work).await.map_err(silent)?
}

fn failed(cause: impl ToString) -> DbErr {
    DbErr::Custom(cause.to_string())
}

impl Source {
    pub async fn begin(uri: &DbUri, timeout: Duration) -> Result<Self, SetupError> {
        let Some(path) = uri.existing_file()? else {
            let connection = uri.connect(Pooling { size: 1, time_limit: None, writable: false }).await?;
            return Ok(Self::begin_on(connection, timeout).await?);
        };
        let connection = sqlite::begin_reading(path).map_err(|cause| uri.refusal(cause))?;
        let interrupt = connection.get_interrupt_handle();
        let file = SqliteFile { connection: Arc::new(connection.into()), interrupt };
        Ok(Self { transaction: Transaction::Sqlite(file), timeout })
    }

    pub async fn begin_on(connection: DatabaseConnection, timeout: Duration) -> Result<Self, DbErr> {
        // Beginning is no work, so a connection that takes long over it has gone silent.
        let begin = || within(timeout.min(CONNECT_TIMEOUT), connection.begin());
        let transaction = match begin().await {
            Err(cause) if is_dead_connection(&cause) => begin().await,
            begun => begun,
        };
        Ok(Self { transaction: Transaction::MySql(transaction?.into(), connection), timeout })
    }

    /// Ends the transaction, and gives a MySQL connection back.
    pub async fn end(self) -> Result<Option<DatabaseConnection>, DbErr> {
        let Transaction::MySql(transaction, connection) = self.transaction else { return Ok(None) };
        if let Some(transaction) = Arc::into_inner(transaction) {
            within(self.timeout, transaction.rollback()).await?;
        }
        Ok(Some(connection))
    }

    pub async fn finish(self) -> Result<(), DbErr> {
        let timeout = self.timeout;
        match self.end().await? {
            Some(connection) => within(timeout, connection.close()).await,
            None => Ok(()),
        }
    }

    pub fn backend(&self) -> DbBackend {
        match self.transaction {
            Transaction::MySql(..) => DbBackend::MySql,
            Transaction::Sqlite(..) => DbBackend::Sqlite,
        }
    }

    /// The rows are decoded by a task of their own, so that decoding and their reader can each have a core.
    pub fn run<R: Send + 'static>(&self, statement: Statement, decode: impl Decode<R>) -> Batches<R> {
        let (sender, batches) = mpsc::channel(BATCHES_AHEAD);
        let decoder = match &self.transaction {
            Transaction::MySql(transaction, _) => {
                tokio::spawn(from_mysql(transaction.clone(), statement, decode, sender))
            }
            Transaction::Sqlite(file) => {
                let connection = file.connection.clone();
                tokio::task::spawn_blocking(move || {
                    let connection = connection.lock().unwrap_or_else(PoisonError::into_inner);
                    from_sqlite(&connection, &statement.to_string(), decode, &sender).map_err(failed)
                })
            }
        };
        Batches { batches, decoder, timeout: self.timeout }
    }
}

/// Turns a row's cells into an `R`.
pub(crate) trait Decode<R>: FnMut(&mut Cells<'_>) -> R + Send + 'static {}

impl<R, F: FnMut(&mut Cells<'_>) -> R + Send + 'static> Decode<R> for F {}

async fn from_mysql<R>(
    transaction: Arc<DatabaseTransaction>,
    statement: Statement,
    mut decode: impl Decode<R>,
    sender: mpsc::Sender<Vec<R>>,
) -> Result<(), DbErr> {
    let mut rows = transaction
        .stream_raw(statement)
        .await?
        .map_ok(|row| decode(&mut Cells::of_pool(&row)))
        .try_chunks(ROWS_PER_BATCH);
    while let Some(batch) = rows.try_next().await.map_err(|failed| failed.1)?
        && sender.send(batch).await.is_ok()
    {}
    Ok(())
}

fn from_sqlite<R>(
    connection: &rusqlite::Connection,
    sql: &str,
    mut decode: impl Decode<R>,
    sender: &mpsc::Sender<Vec<R>>,
) -> rusqlite::Result<()> {
    let mut statement = connection.prepare(sql)?;
    let mut rows = statement.query_map([], |row| Ok(decode(&mut Cells::of_file(row))))?.fuse();
    loop {
        let batch = rows.by_ref().take(ROWS_PER_BATCH).collect::<Result<Vec<R>, _>>()?;
        if batch.is_empty() || sender.blocking_send(batch).is_err() {
            return Ok(());
        }
    }
}

impl<R> Batches<R> {
    /// `None` after the last, and then it must not be asked again.
    pub async fn next(&mut self) -> Result<Option<Vec<R>>, DbErr> {
        match within(self.timeout, async { Ok(self.batches.recv().await) }).await? {
            Some(batch) => Ok(Some(batch)),
            None => (&mut self.decoder).await.map_err(failed)?.map(|()| None),
        }
    }

    pub async fn each(mut self, mut take: impl FnMut(R)) -> Result<(), DbErr> {
        while let Some(batch) = self.next().await? {
            batch.into_iter().for_each(&mut take);
        }
        Ok(())
    }

    pub async fn all(self) -> Result<Vec<R>, DbErr> {
        let mut rows = Vec::new();
        self.each(|row| rows.push(row)).await?;
        Ok(rows)
    }
}

impl<R> Drop for Batches<R> {
    fn drop(&mut self) {
        self.decoder.abort();
    }
}
