//! The module's own database, with its migrations. A SQLite file is only made once something needs it.

use std::time::Duration;

use goteoapi::{DbUri, Pooling, SetupError};
use sea_orm::{ConnectionTrait, DatabaseConnection, DbBackend, DbErr, FromQueryResult, Statement, Value};
use tokio::sync::OnceCell;

const POOLING: Pooling = Pooling { size: 4, time_limit: Some(Duration::from_secs(10)), writable: true };

/// The statements that bring the format from each version to the next. Released ones never change. MySQL cannot undo
/// them, and replicas may run them at once, so each can be repeated. Times are Unix milliseconds.
const MIGRATIONS: &[&[&str]] = &[&[
    "CREATE TABLE IF NOT EXISTS goteoapi_subscription (
        id CHAR(32) NOT NULL PRIMARY KEY, owner CHAR(64) NOT NULL, account TEXT NOT NULL, slot BIGINT NOT NULL, url TEXT NOT NULL,
        event VARCHAR(32) NOT NULL, filters MEDIUMTEXT NOT NULL, secret VARCHAR(64) NOT NULL, origin TEXT NOT NULL, created BIGINT NOT NULL,
        paused BIGINT NOT NULL DEFAULT 0, failures BIGINT NOT NULL DEFAULT 0, due BIGINT NOT NULL DEFAULT 0,
        last_attempt BIGINT, last_status TEXT, UNIQUE (owner, slot))",
    "CREATE TABLE IF NOT EXISTS goteoapi_delivery (
        subscription CHAR(32) NOT NULL, position BIGINT NOT NULL, record VARCHAR(190) NOT NULL, noticed BIGINT NOT NULL,
        PRIMARY KEY (subscription, position))",
    "CREATE TABLE IF NOT EXISTS goteoapi_mark (name VARCHAR(32) NOT NULL PRIMARY KEY, version BIGINT NOT NULL, seen LONGBLOB)",
    "CREATE TABLE IF NOT EXISTS goteoapi_harvest (
        id VARCHAR(190) NOT NULL PRIMARY KEY, digest VARCHAR(64) NOT NULL, updated BIGINT NOT NULL)",
]];

pub fn now() -> i64 {
    chrono::Utc::now().timestamp_millis()
}

/// Plain statements, which mean the same on both databases.
pub trait Sql: ConnectionTrait + Sized {
    /// Gives the number of rows changed.
    async fn change(&self, sql: &str, values: impl IntoIterator<Item = Value>) -> Result<u64, DbErr> {
        Ok(self
            .execute_raw(Statement::from_sql_and_values(self.get_database_backend(), sql, values))
            .await?
            .rows_affected())
    }

    async fn rows<T: FromQueryResult>(
        &self,
        sql: &str,
        values: impl IntoIterator<Item = Value>,
    ) -> Result<Vec<T>, DbErr> {
        T::find_by_statement(Statement::from_sql_and_values(self.get_database_backend(), sql, values)).all(self).await
    }

    /// Inserts any number of rows. `head` is the statement up to its `VALUES`.
    async fn insert<const N: usize>(&self, head: &str, rows: Vec<[Value; N]>) -> Result<(), DbErr> {
        const ROWS_PER_INSERT: usize = 200;
        let places = format!("({})", ["?"; N].join(","));
        for rows in rows.chunks(ROWS_PER_INSERT) {
            self.change(&format!("{head} VALUES {}", vec![places.as_str(); rows.len()].join(",")), rows.concat())
                .await?;
        }
        Ok(())
    }
}

impl<T: ConnectionTrait> Sql for T {}

/// `Ok(false)` where another writer has just inserted the same key.
pub fn unless_duplicate(inserted: Result<u64, DbErr>) -> Result<bool, DbErr> {
    match inserted {
        Err(cause) if matches!(cause.sql_err(), Some(sea_orm::SqlErr::UniqueConstraintViolation(_))) => Ok(false),
        other => other.map(|_| true),
    }
}

/// A shared counter that says how far some work has come, with what that work has seen.
#[derive(FromQueryResult)]
pub struct Mark {
    pub version: i64,
    pub seen: Option<Vec<u8>>,
}

impl Mark {
    /// Made at version 0 if it is not there.
    pub async fn read(db: &DatabaseConnection, name: &str) -> Result<Self, DbErr> {
        if let Some(mark) =
            db.rows("SELECT version, seen FROM goteoapi_mark WHERE name = ?", [name.into()]).await?.pop()
        {
            return Ok(mark);
        }
        unless_duplicate(db.change("INSERT INTO goteoapi_mark (name, version) VALUES (?, 0)", [name.into()]).await)?;
        Ok(Self { version: 0, seen: None })
    }

    /// Moves the mark on, unless another replica has done so since it was read. In a transaction, it locks the others out.
    pub async fn advance(&self, db: &impl Sql, name: &str, version: i64, seen: Option<Vec<u8>>) -> Result<bool, DbErr> {
        let values = [version.into(), seen.into(), name.into(), self.version.into()];
        Ok(db.change("UPDATE goteoapi_mark SET version = ?, seen = ? WHERE name = ? AND version = ?", values).await?
            == 1)
    }
}

pub struct State {
    uri: DbUri,
    connection: OnceCell<DatabaseConnection>,
}

impl State {
    pub fn new(uri: DbUri) -> Self {
        Self { uri, connection: OnceCell::new() }
    }

    /// For a request.
    pub async fn open(&self) -> goteoapi::Result<&DatabaseConnection> {
        self.connect().await.map_err(|cause| {
            tracing::error!(%cause, "state_uri cannot be used");
            goteoapi::Error::unavailable("The server's own database cannot be used; the cause is in its log")
        })
    }

    /// `None` for a SQLite file that nothing has needed yet.
    pub async fn if_in_use(&self) -> Result<Option<&DatabaseConnection>, SetupError> {
        if !self.connection.initialized() && self.uri.file().is_some_and(|file| !file.exists()) {
            return Ok(None);
        }
        self.connect().await.map(Some).map_err(|cause| SetupError::Refused(format!("setting `state_uri`: {cause}")))
    }

    async fn connect(&self) -> Result<&DatabaseConnection, SetupError> {
        let connect = || async {
            if let Some(file) = self.uri.file() {
                let mut options = std::fs::OpenOptions::new();
                // It holds the subscriptions' secrets.
                #[cfg(unix)]
                std::os::unix::fs::OpenOptionsExt::mode(&mut options, 0o600);
                options
                    .create(true)
                    .append(true)
                    .open(file)
                    .map_err(SetupError::io(format!("write {}", file.display())))?;
            }
            let connection = self.uri.connect(POOLING).await?;
            migrate(&connection).await.map(|()| connection)
        };
        self.connection.get_or_try_init(connect).await
    }
}

async fn migrate(db: &DatabaseConnection) -> Result<(), SetupError> {
    #[derive(FromQueryResult)]
    struct Version {
        version: i64,
    }
    for table in ["invest", "project_unfinished"] {
        if db.execute_unprepared(&format!("SELECT 1 FROM {table} WHERE 1 = 0")).await.is_ok() {
            return Err(SetupError::Refused(
                "it is a Goteo database, which is never written to. Name a database of its own".into(),
            ));
        }
    }
    let options =
        if db.get_database_backend() == DbBackend::MySql { " ENGINE=InnoDB DEFAULT CHARSET=utf8mb4" } else { "" };
    db.execute_unprepared(&format!(
        "CREATE TABLE IF NOT EXISTS goteoapi_version (version BIGINT NOT NULL PRIMARY KEY){options}"
    ))
    .await?;
    let found = db
        .rows::<Version>("SELECT version FROM goteoapi_version ORDER BY version", [])
        .await?
        .pop()
        .map_or(0, |row| row.version);
    if found > MIGRATIONS.len() as i64 {
        return Err(SetupError::Refused(format!(
            "it has format {found}, and this release reads up to {}. Upgrade goteoapi",
            MIGRATIONS.len()
        )));
    }
    for (version, statements) in (1i64..).zip(MIGRATIONS).filter(|&(version, _)| version > found) {
        for statement in *statements {
            db.execute_unprepared(&format!("{statement}{options}")).await?;
        }
        unless_duplicate(db.change("INSERT INTO goteoapi_version VALUES (?)", [version.into()]).await)?;
    }
    Ok(())
}
