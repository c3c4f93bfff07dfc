//! Opening a database.

use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant, SystemTime};

use sea_orm::sqlx::mysql::{MySqlConnectOptions, MySqlPoolOptions, MySqlSslMode};
use sea_orm::sqlx::sqlite::{SqliteConnectOptions, SqlitePoolOptions};
use sea_orm::sqlx::{self, AssertSqlSafe, ConnectOptions, Connection, Executor, MySqlConnection};
use sea_orm::{DatabaseConnection, SqlxMySqlConnector, SqlxSqliteConnector};

use super::sqlite;
use super::timeouts::LastTimeout;
use crate::model::error::SetupError;
use crate::settings::db_uri::{DbUri, Target};

/// How long to wait for a connection when no request sets the pace.
pub(super) const CONNECT_TIMEOUT: Duration = Duration::from_secs(10);
/// A connection that leaves a ping unanswered for this long is closed, so that a stall cannot hold the pool.
const PING_TIMEOUT: Duration = Duration::from_secs(1);
/// All that a query's rows depend on, whatever the server's defaults. A transaction that never ends would show the same
/// rows for ever, a limit would cut them in silence, and a mode can pad texts or read an empty one as null.
const SESSION_VARIABLES: &str = "SET SESSION autocommit = 1, completion_type = 0, \
    sql_select_limit = 18446744073709551615, sql_big_selects = 1, sql_safe_updates = 0, sql_auto_is_null = 0, \
    max_sort_length = 1024, sql_mode = 'STRICT_TRANS_TABLES,NO_ENGINE_SUBSTITUTION'";
/// Rows that SQLite's worker thread may read ahead of their consumer.
const SQLITE_ROWS_AHEAD: usize = 1024;

/// How a pool of connections behaves.
#[derive(Clone, Copy)]
pub struct Pooling {
    /// The most connections held.
    pub size: u32,
    /// The time after which the database stops a query.
    pub time_limit: Option<Duration>,
    /// Whether writing is allowed. A SQLite file must exist either way.
    pub writable: bool,
}

impl DbUri {
    /// The file, for SQLite. It is an error if there is none.
    pub(super) fn existing_file(&self) -> Result<Option<&Path>, SetupError> {
        match self.file() {
            Some(path) if !path.is_file() => Err(SetupError::Connect {
                place: self.to_string(),
                cause: "there is no such file. Set db_uri to your Goteo database, or try `goteoapi serve --demo`"
                    .into(),
            }),
            file => Ok(file),
        }
    }

    pub(super) fn refusal(&self, cause: impl std::fmt::Display) -> SetupError {
        SetupError::Connect { place: self.to_string(), cause: format!("{cause}. Check the address and the account") }
    }

    /// Opens a pool, and tries one connection.
    pub async fn connect(&self, pooling: Pooling) -> Result<DatabaseConnection, SetupError> {
        self.connect_heeding(pooling, Arc::default()).await
    }

    /// The same, for a pool that drops the connections that were idle at `last_timeout`.
    pub(super) async fn connect_heeding(
        &self,
        pooling: Pooling,
        last_timeout: Arc<LastTimeout>,
    ) -> Result<DatabaseConnection, SetupError> {
        super::tls::choose_provider();
        self.existing_file()?;
        let opened = match &self.0 {
            Target::Sqlite(path) => open_sqlite(path, pooling).await,
            Target::MySql(options) => tokio::time::timeout(CONNECT_TIMEOUT, open_mysql(options, pooling, last_timeout))
                .await
                .unwrap_or_else(|_| Err(std::io::Error::from(std::io::ErrorKind::TimedOut).into())),
        };
        opened.map_err(|cause| if self.is_tls_failure(&cause) { self.tls_refusal(&cause) } else { self.refusal(cause) })
    }

    /// An old server ends the handshake with an alert, or just hangs up.
    fn is_tls_failure(&self, cause: &sqlx::Error) -> bool {
        use std::io::ErrorKind::{ConnectionReset, InvalidData, UnexpectedEof};
        let tries_tls = matches!(&self.0, Target::MySql(at) if !matches!(at.get_ssl_mode(), MySqlSslMode::Disabled));
        match cause {
            sqlx::Error::Tls(_) => tries_tls,
            sqlx::Error::Io(cause) => {
                tries_tls && matches!(cause.kind(), ConnectionReset | InvalidData | UnexpectedEof)
            }
            _ => false,
        }
    }

    fn tls_refusal(&self, cause: &sqlx::Error) -> SetupError {
        let fix = "Check the server's certificate and `ssl-ca`. If its TLS is too old to be spoken, \
            add `?ssl-mode=DISABLED` to the URI, on a network that you trust";
        SetupError::Connect { place: self.to_string(), cause: format!("{cause}. {fix}") }
    }
}

/// Notices when a SQLite file changes. A connection from before then may still be reading the file that was replaced.
struct FileWatch {
    path: PathBuf,
    /// The file's time of modification, and when that was first seen.
    last: Mutex<(Option<SystemTime>, Instant)>,
}

impl FileWatch {
    fn new(path: &Path) -> Self {
        Self { path: path.to_owned(), last: Mutex::new((modified(path), Instant::now())) }
    }

    fn unchanged_for(&self) -> Duration {
        let now = modified(&self.path);
        let mut last = self.last.lock().unwrap_or_else(PoisonError::into_inner);
        if now.is_some() && now != last.0 {
            *last = (now, Instant::now());
        }
        last.1.elapsed()
    }
}

fn modified(path: &Path) -> Option<SystemTime> {
    path.metadata().and_then(|file| file.modified()).ok()
}

async fn open_sqlite(path: &Path, pooling: Pooling) -> Result<DatabaseConnection, sqlx::Error> {
    let mut options = SqliteConnectOptions::new()
        .filename(path)
        .read_only(!pooling.writable)
        .row_buffer_size(SQLITE_ROWS_AHEAD)
        .disable_statement_logging();
    if !pooling.writable {
        // Keeping statements costs megabytes and saves little: SQLite plans many again for each set of values.
        options = options.pragma("cache_size", sqlite::CACHED_PAGES.to_string()).statement_cache_capacity(0);
    }
    let limit = pooling.time_limit;
    let watch = FileWatch::new(path);
    let pool = SqlitePoolOptions::new()
        .max_connections(pooling.size)
        .acquire_timeout(limit.unwrap_or(CONNECT_TIMEOUT))
        .test_before_acquire(false)
        .after_connect(move |connection, _| {
            Box::pin(async move {
                sqlite::add_functions(connection).await?;
                sqlite::stop_after(connection, limit).await
            })
        })
        .before_acquire(move |connection, seen| {
            let is_current = pooling.writable || seen.age < watch.unchanged_for();
            Box::pin(async move { sqlite::stop_after(connection, limit).await.map(|()| is_current) })
        });
    Ok(SqlxSqliteConnector::from_sqlx_sqlite_pool(pool.connect_with(options).await?))
}

async fn open_mysql(
    options: &MySqlConnectOptions,
    pooling: Pooling,
    last_timeout: Arc<LastTimeout>,
) -> Result<DatabaseConnection, sqlx::Error> {
    // TIMESTAMP columns hold wall-clock values in the server's own zone, so the session keeps that zone.
    let options = options.clone().timezone(None).disable_statement_logging();
    // A pool would retry a refused connection until its timeout, and hide the cause.
    options.connect().await?.close().await?;
    let pool = MySqlPoolOptions::new()
        .min_connections(if pooling.time_limit.is_some() { pooling.size } else { 0 })
        .max_connections(pooling.size)
        .acquire_timeout(pooling.time_limit.unwrap_or(CONNECT_TIMEOUT))
        .test_before_acquire(false)
        .before_acquire(move |connection, seen| {
            let is_trusted = last_timeout.trusts(seen.idle_for);
            Box::pin(async move {
                match (is_trusted, pooling.writable) {
                    // An error closes it without a word, which a silent peer might not take.
                    (false, _) => Err(sqlx::Error::PoolTimedOut),
                    // A read is tried again on a connection that turns out dead. A write cannot be.
                    (true, true) => ping(connection).await,
                    (true, false) => Ok(true),
                }
            })
        })
        .after_connect(move |connection, _| Box::pin(prepare_session(connection, pooling)))
        .after_release(|connection, _| Box::pin(ping(connection)));
    Ok(SqlxMySqlConnector::from_sqlx_mysql_pool(pool.connect_lazy_with(options)))
}

async fn ping(connection: &mut MySqlConnection) -> Result<bool, sqlx::Error> {
    let answer = tokio::time::timeout(PING_TIMEOUT, connection.ping()).await;
    answer.unwrap_or(Err(sqlx::Error::PoolTimedOut)).map(|()| true)
}

async fn prepare_session(connection: &mut MySqlConnection, pooling: Pooling) -> Result<(), sqlx::Error> {
    connection.execute(SESSION_VARIABLES).await?;
    if !pooling.writable {
        connection.execute("SET SESSION TRANSACTION ISOLATION LEVEL REPEATABLE READ, READ ONLY").await?;
    }
    if let Some(limit) = pooling.time_limit {
        let mariadb = format!("SET SESSION max_statement_time = {}", limit.as_secs_f64());
        if connection.execute(AssertSqlSafe(mariadb)).await.is_err() {
            connection
                .execute(AssertSqlSafe(format!("SET SESSION max_execution_time = {}", limit.as_millis())))
                .await?;
        }
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use sea_orm::sea_query::Query;

    use super::*;
    use crate::store::rows::read_rows;

    #[tokio::test]
    async fn every_reader_of_a_sqlite_file_has_a_small_page_cache() {
        let file = tempfile::NamedTempFile::new().unwrap();
        let pooling = Pooling { size: 1, time_limit: None, writable: false };
        let pool = DbUri::sqlite(file.path()).connect(pooling).await.unwrap();
        let query = Query::select().column("cache_size").from("pragma_cache_size").take();
        let pages = read_rows(&pool, &query, |row| row.try_get_by_index::<i64>(0)).await.unwrap();
        assert_eq!(pages, [sqlite::CACHED_PAGES]);

        let transaction = sqlite::begin_reading(file.path()).unwrap();
        assert_eq!(transaction.pragma_query_value(None, "cache_size", |row| row.get(0)), Ok(sqlite::CACHED_PAGES));
    }
}
