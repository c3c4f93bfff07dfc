//! Our own database, `state_uri`: keys, usage, and what modules keep. A SQLite file is only made once something needs it.

pub(crate) mod entities;
mod migrations;

use std::time::Duration;

use sea_orm::entity::prelude::*;
use sea_orm::sea_query::{ExprTrait, Query};
use sea_orm::{IntoActiveModel, QueryOrder};
use tokio::sync::OnceCell;

use self::entities::version;
use self::migrations::FORMAT;
use super::Pooling;
use crate::{DbUri, SetupError};

const POOLING: Pooling = Pooling { size: 4, time_limit: Some(Duration::from_secs(10)), writable: true };
/// Under both databases' limits on the parameters of one statement.
pub const ROWS_PER_STATEMENT: usize = 200;

/// In Unix milliseconds.
pub fn now() -> i64 {
    chrono::Utc::now().timestamp_millis()
}

/// `Ok(false)` where another writer has just inserted the same key.
pub fn unless_duplicate<T>(inserted: Result<T, DbErr>) -> Result<bool, DbErr> {
    match inserted {
        Err(cause) if matches!(cause.sql_err(), Some(SqlErr::UniqueConstraintViolation(_))) => Ok(false),
        other => other.map(|_| true),
    }
}

/// Inserts any number of rows.
pub async fn insert_all<E: EntityTrait>(db: &impl ConnectionTrait, rows: Vec<E::Model>) -> Result<(), DbErr>
where
    E::Model: IntoActiveModel<E::ActiveModel>,
{
    for rows in rows.chunks(ROWS_PER_STATEMENT) {
        E::insert_many(rows.iter().cloned().map(IntoActiveModel::into_active_model)).exec_without_returning(db).await?;
    }
    Ok(())
}

/// Deletes an account's subscriptions, with the events that wait for them. It works whichever modules are built in.
pub(crate) async fn end_subscriptions(db: &impl ConnectionTrait, account: &str) -> Result<u64, DbErr> {
    let is_own = || Expr::col("account").eq(account);
    let own = Query::select().column("id").from("goteoapi_subscription").and_where(is_own()).take();
    db.execute(Query::delete().from_table("goteoapi_delivery").and_where(Expr::col("subscription").in_subquery(own)))
        .await?;
    Ok(db.execute(Query::delete().from_table("goteoapi_subscription").and_where(is_own())).await?.rows_affected())
}

/// The database of `state_uri`. It is opened, and brought to the newest format, when it is first needed.
pub struct StateDb {
    uri: DbUri,
    connection: OnceCell<DatabaseConnection>,
}

impl StateDb {
    pub(crate) fn new(uri: DbUri) -> Self {
        Self { uri, connection: OnceCell::new() }
    }

    /// For a request.
    pub async fn open(&self) -> crate::Result<&DatabaseConnection> {
        self.connect().await.map_err(|cause| {
            tracing::error!(%cause, "state_uri cannot be used");
            crate::Error::unavailable("The server's own database cannot be used; the cause is in its log")
        })
    }

    /// `None` for a SQLite file that nothing has needed yet.
    pub async fn if_in_use(&self) -> Result<Option<&DatabaseConnection>, SetupError> {
        if !self.connection.initialized() && self.uri.file().is_some_and(|file| !file.exists()) {
            return Ok(None);
        }
        self.create().await.map(Some)
    }

    /// For work outside a request.
    pub(crate) async fn create(&self) -> Result<&DatabaseConnection, SetupError> {
        self.connect().await.map_err(|cause| SetupError::Refused(format!("setting `state_uri`: {cause}")))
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

async fn has_table(db: &DatabaseConnection, name: &'static str) -> bool {
    db.query_all(Query::select().expr(1).from(name).limit(0)).await.is_ok()
}

async fn migrate(db: &DatabaseConnection) -> Result<(), SetupError> {
    if has_table(db, "invest").await || has_table(db, "project_unfinished").await {
        let fix = "it is a Goteo database, which is never written to. Name a database of its own";
        return Err(SetupError::Refused(fix.into()));
    }
    let mut reached = 0;
    if has_table(db, version::Entity.table_name()).await {
        let newest = version::Entity::find().order_by_desc(version::Column::Version).one(db).await?;
        reached = newest.map_or(0, |row| row.version);
    }
    if reached > FORMAT {
        let fix = format!("it has format {reached}, and this release reads up to {FORMAT}. Upgrade goteoapi");
        return Err(SetupError::Refused(fix));
    }
    Ok(migrations::upgrade(db, reached).await?)
}
