//! Reading the platform's database, on MySQL or SQLite. Nothing here knows what the rows mean.

mod lease;
mod reading;
mod record;
pub(crate) mod schema;
mod source;
pub(crate) mod sqlite;
mod uri;
mod value;
pub(crate) mod writing;

use std::hash::Hash;
use std::sync::atomic::{AtomicU64, Ordering};

use foldhash::HashMap;
use futures_util::TryStreamExt;
use sea_orm::sea_query::SelectStatement;
use sea_orm::{DatabaseConnection, DbErr, RuntimeErr, StreamTrait, sqlx};

use self::lease::Leases;
pub(crate) use self::reading::Reading;
pub(crate) use self::record::{Both, Cells, FromRow, Key, Record, record, select};
pub use self::uri::{DbUri, Pooling};
pub(crate) use self::value::{Cell, Field, Raw};
use crate::error::SetupError;
use crate::settings::Settings;

/// Keys in one `IN` list. MariaDB turns lists of 1,000 into subqueries, which lose the index.
pub(crate) const KEYS_PER_QUERY: usize = 500;

/// The read-only pool that requests share.
pub(crate) struct Db {
    connection: DatabaseConnection,
    /// For MySQL.
    leases: Option<Leases>,
    size: u32,
    queries: AtomicU64,
}

impl Db {
    pub async fn open(settings: &Settings) -> Result<Self, SetupError> {
        let size = settings.db_pool_size;
        let pooling = Pooling { size, time_limit: Some(settings.request_timeout), writable: false };
        let leases = settings.db_uri.file().is_none().then(|| Leases::new(size));
        Ok(Self { connection: settings.db_uri.connect(pooling).await?, leases, size, queries: AtomicU64::new(0) })
    }

    pub async fn rows<R: FromRow>(&self, query: &SelectStatement) -> Result<Vec<R>, DbErr> {
        self.queries.fetch_add(1, Ordering::Relaxed);
        // Connections are not pinged before use, so after a restart every idle one may fail once.
        let mut retries = self.size;
        loop {
            let rows = match &self.leases {
                Some(leases) => leases.rows(&self.connection, query).await,
                None => read_rows(&self.connection, query).await,
            };
            match rows {
                Err(cause) if is_dead_connection(&cause) && retries > 0 => retries -= 1,
                result => return result,
            }
        }
    }

    /// The rows of `table` whose `column` is one of `keys`.
    pub async fn by<R: Record>(
        &self,
        table: &'static str,
        column: &'static str,
        keys: &[impl Key],
    ) -> Result<Vec<R>, DbErr> {
        self.columns_by(table, &R::columns(), column, keys).await
    }

    /// The same, for a record whose columns have other names in this table.
    pub async fn columns_by<R: FromRow>(
        &self,
        table: &'static str,
        columns: &[&'static str],
        column: &'static str,
        keys: &[impl Key],
    ) -> Result<Vec<R>, DbErr> {
        let mut rows = Vec::new();
        for keys in keys.chunks(KEYS_PER_QUERY) {
            rows.extend(self.rows(select(table, columns).and_where(record::among(column, keys))).await?);
        }
        Ok(rows)
    }

    pub async fn ping(&self) -> Result<(), DbErr> {
        self.rows::<(i64,)>(sea_orm::sea_query::Query::select().expr(1)).await.map(drop)
    }

    pub fn queries(&self) -> u64 {
        self.queries.load(Ordering::Relaxed)
    }

    /// Connections that are open, and how many of them are idle.
    pub fn pool_state(&self) -> (u32, usize) {
        if let Some(leases) = &self.leases {
            let pool = self.connection.get_mysql_connection_pool();
            (pool.size(), pool.num_idle() + leases.idle().len())
        } else {
            let pool = self.connection.get_sqlite_connection_pool();
            (pool.size(), pool.num_idle())
        }
    }
}

async fn read_rows<R: FromRow>(connection: &impl StreamTrait, query: &SelectStatement) -> Result<Vec<R>, DbErr> {
    connection.stream(query).await?.map_ok(|row| R::from_row(&row)).try_collect().await
}

fn is_dead_connection(cause: &DbErr) -> bool {
    matches!(cause, DbErr::Query(RuntimeErr::SqlxError(cause)) | DbErr::Exec(RuntimeErr::SqlxError(cause)) | DbErr::Conn(RuntimeErr::SqlxError(cause)) if matches!(**cause, sqlx::Error::Io(_)))
}

/// Rows grouped by a key, each group in the order given.
pub(crate) struct Groups<K, R>(HashMap<K, Vec<R>>);

impl<K: Eq + Hash, R> Groups<K, R> {
    pub fn new(rows: Vec<R>, key: impl Fn(&R) -> K) -> Self {
        let mut groups = HashMap::<K, Vec<R>>::default();
        for row in rows {
            groups.entry(key(&row)).or_default().push(row);
        }
        Self(groups)
    }

    pub fn all(&self, key: &K) -> &[R] {
        self.0.get(key).map_or(&[], Vec::as_slice)
    }

    pub fn one(&self, key: &K) -> Option<&R> {
        self.all(key).first()
    }
}
