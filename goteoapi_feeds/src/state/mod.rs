//! The module's own database. A SQLite file is only made once something needs it.

pub mod entities;
mod migrations;

use std::time::Duration;

use goteoapi::{DbUri, Pooling, SetupError};
use sea_orm::entity::prelude::*;
use sea_orm::sea_query::Query;
use sea_orm::{IntoActiveModel, QueryOrder, QuerySelect, QueryTrait};

use tokio::sync::OnceCell;

use self::entities::{delivery, mark, subscription, version};
use self::migrations::FORMAT;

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

/// Ends a subscription, with the events that wait for it or for any other that has ended.
pub async fn remove_subscription(db: &DatabaseConnection, id: &str) -> Result<(), DbErr> {
    subscription::Entity::delete_by_id(id).exec(db).await?;
    let remaining = subscription::Entity::find().select_only().column(subscription::Column::Id).into_query();
    let orphans = delivery::Entity::delete_many().filter(delivery::Column::Subscription.not_in_subquery(remaining));
    orphans.exec(db).await.map(drop)
}

impl mark::Model {
    /// Made at version 0 if it is not there.
    pub async fn read(db: &DatabaseConnection, name: &str) -> Result<Self, DbErr> {
        if let Some(mark) = mark::Entity::find_by_id(name).one(db).await? {
            return Ok(mark);
        }
        let first = Self { name: name.to_owned(), version: 0, seen: None };
        unless_duplicate(insert_all::<mark::Entity>(db, vec![first.clone()]).await)?;
        Ok(first)
    }

    /// Moves the mark on, unless another replica has done so since it was read. In a transaction, it locks the others out.
    pub async fn advance(&self, db: &impl ConnectionTrait, version: i64, seen: Option<Vec<u8>>) -> Result<bool, DbErr> {
        let update = mark::Entity::update_many()
            .col_expr(mark::Column::Version, Expr::val(version))
            .col_expr(mark::Column::Seen, Expr::val(seen))
            .filter(mark::Column::Name.eq(&self.name))
            .filter(mark::Column::Version.eq(self.version));
        Ok(update.exec(db).await?.rows_affected == 1)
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
