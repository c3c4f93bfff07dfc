//! Reading the platform's database, on MySQL or SQLite. Nothing here knows what the rows mean.

pub(crate) mod layout;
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
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use arc_swap::ArcSwap;
use foldhash::HashMap;
use futures_util::TryStreamExt;
use sea_orm::sea_query::SelectStatement;
use sea_orm::{DatabaseConnection, DbErr, RuntimeErr, StreamTrait, sqlx};

pub(crate) use self::layout::Layout;
use self::lease::Leases;
pub(crate) use self::reading::Reading;
pub(crate) use self::record::{Both, Cells, FromRow, Key, Record, record};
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
    /// As the latest reading found it.
    layout: ArcSwap<Layout>,
    queries: AtomicU64,
}

impl Db {
    pub async fn open(settings: &Settings) -> Result<Self, SetupError> {
        let size = settings.db_pool_size;
        let pooling = Pooling { size, time_limit: Some(settings.request_timeout), writable: false };
        let leases = settings.db_uri.file().is_none().then(|| Leases::new(size));
        let connection = settings.db_uri.connect(pooling).await?;
        Ok(Self { connection, leases, size, layout: ArcSwap::default(), queries: AtomicU64::new(0) })
    }

    pub fn layout(&self) -> Arc<Layout> {
        self.layout.load_full()
    }

    pub fn set_layout(&self, layout: Layout) {
        self.layout.store(Arc::new(layout));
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
    pub async fn columns_by<R: FromRow, K: Key>(
        &self,
        table: &'static str,
        columns: &[&'static str],
        column: &'static str,
        keys: &[K],
    ) -> Result<Vec<R>, DbErr> {
        let (layout, mut rows) = (self.layout(), Vec::new());
        if !layout.has_column(table, column) {
            return Ok(rows);
        }
        let mut waiting: Vec<&[K]> = keys.chunks(KEYS_PER_QUERY).collect();
        while let Some(keys) = waiting.pop() {
            match self.rows(&K::among(layout.select(table, columns), column, keys, &layout)).await {
                // A key that the column cannot hold matches nothing, and must not take the others with it.
                Err(cause) if is_outside_character_set(&cause) => {
                    waiting.extend(keys.chunks(keys.len().div_ceil(2)).filter(|half| half.len() < keys.len()));
                }
                found => rows.extend(found?),
            }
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

fn driver_error(cause: &DbErr) -> Option<&sqlx::Error> {
    match cause {
        DbErr::Query(RuntimeErr::SqlxError(cause))
        | DbErr::Exec(RuntimeErr::SqlxError(cause))
        | DbErr::Conn(RuntimeErr::SqlxError(cause)) => Some(cause),
        _ => None,
    }
}

fn mysql_error_number(cause: &DbErr) -> Option<u16> {
    let refusal = driver_error(cause)?.as_database_error()?;
    Some(refusal.try_downcast_ref::<sqlx::mysql::MySqlDatabaseError>()?.number())
}

/// A server that closes a connection may first leave a reason on it, which the next query takes for its answer.
fn is_dead_connection(cause: &DbErr) -> bool {
    const SHUTDOWN_KILLED_OR_IDLE: [u16; 3] = [1053, 1927, 4031];
    matches!(driver_error(cause), Some(sqlx::Error::Io(_)))
        || mysql_error_number(cause).is_some_and(|number| SHUTDOWN_KILLED_OR_IDLE.contains(&number))
}

/// Whether MySQL refused to compare a column with a text that its character set, such as latin1, cannot hold.
fn is_outside_character_set(cause: &DbErr) -> bool {
    const ILLEGAL_MIX_OF_COLLATIONS: [u16; 3] = [1267, 1270, 1271];
    const CANNOT_CONVERT: [u16; 2] = [3854, 3988];
    mysql_error_number(cause)
        .is_some_and(|number| ILLEGAL_MIX_OF_COLLATIONS.contains(&number) || CANNOT_CONVERT.contains(&number))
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
