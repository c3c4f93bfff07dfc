//! The pool through which requests read the platform's database.

use std::hash::Hash;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::Duration;

use arc_swap::ArcSwap;
use foldhash::HashMap;

use sea_orm::sea_query::SelectStatement;
use sea_orm::{ColumnTrait, DatabaseConnection, DbErr, EntityTrait, PartialModelTrait};

use super::failures::{is_dead_connection, is_outside_character_set};
use super::lease::Leases;
use super::rows::{DecodeRow, read_rows};
use super::timeouts::LastTimeout;
use super::{Cells, FromCells, Key, Layout, Pooling, layout};
use crate::model::error::SetupError;
use crate::settings::Settings;

/// Keys in one `IN` list. MariaDB turns lists of 1,000 into subqueries, which lose the index.
pub(crate) const KEYS_PER_QUERY: usize = 500;

/// A range is quicker than a list of keys while it is at most this many times as long.
const MAX_SPREAD: u64 = 2;

/// An entity's model, or a partial one.
pub(crate) trait Row: PartialModelTrait + Send {}

impl<M: PartialModelTrait + Send> Row for M {}

/// A column of one of the entities.
pub(crate) trait EntityColumn: ColumnTrait {
    /// All the rows of its table.
    fn select<M: Row>(self, layout: &Layout) -> SelectStatement;
}

impl<C: ColumnTrait<EntityName: EntityTrait>> EntityColumn for C {
    fn select<M: Row>(self, layout: &Layout) -> SelectStatement {
        layout.select_model::<C::EntityName, M>()
    }
}

/// The read-only pool that requests share.
pub(crate) struct Db {
    connection: DatabaseConnection,
    /// For MySQL.
    leases: Option<Leases>,
    size: u32,
    /// As the latest refresh of the ledger found it.
    layout: ArcSwap<Layout>,
    queries: AtomicU64,
    answers: AtomicU64,
}

impl Db {
    pub async fn open(settings: &Settings) -> Result<Self, SetupError> {
        let size = settings.db_pool_size;
        let pooling = Pooling { size, time_limit: Some(settings.request_timeout), writable: false };
        let last_timeout = Arc::<LastTimeout>::default();
        let leases = settings.db_uri.file().is_none().then(|| Leases::new(size, last_timeout.clone()));
        let connection = settings.db_uri.connect_heeding(pooling, last_timeout).await?;
        Ok(Self { connection, leases, size, layout: ArcSwap::default(), queries: 0.into(), answers: 0.into() })
    }

    pub fn layout(&self) -> Arc<Layout> {
        self.layout.load_full()
    }

    pub fn set_layout(&self, layout: Layout) {
        self.layout.store(Arc::new(layout));
    }

    /// The rows of a query that computes its own few values.
    pub async fn rows<R: FromCells>(&self, query: &SelectStatement) -> Result<Vec<R>, DbErr> {
        self.fetch(query, |row| Ok(R::from_cells(&mut Cells::of_pool(row)))).await
    }

    async fn fetch<R>(&self, query: &SelectStatement, decode: DecodeRow<R>) -> Result<Vec<R>, DbErr> {
        self.queries.fetch_add(1, Ordering::Relaxed);
        // Connections are not pinged before use, so after a restart every idle one may fail once.
        let mut retries = self.size;
        loop {
            let rows = match &self.leases {
                Some(leases) => leases.rows(&self.connection, query, decode).await,
                None => read_rows(&self.connection, query, decode).await,
            };
            match rows {
                Err(cause) if is_dead_connection(&cause) && retries > 0 => retries -= 1,
                result => return result.inspect(|_| _ = self.answers.fetch_add(1, Ordering::Relaxed)),
            }
        }
    }

    /// Every row of the small table that has `column`.
    pub async fn all<M: Row>(&self, column: impl EntityColumn) -> Result<Vec<M>, DbErr> {
        let layout = self.layout();
        if !layout.has(layout::Part::column(column)) {
            return Ok(Vec::new());
        }
        self.fetch(&column.select::<M>(&layout), |row| M::from_query_result(row, "")).await
    }

    /// The rows whose `column` is one of `keys`, as a model or a partial one.
    pub async fn find<M: Row>(&self, column: impl EntityColumn, keys: &[impl Key]) -> Result<Vec<M>, DbErr> {
        let layout = self.layout();
        if keys.is_empty() || !layout.has(layout::Part::column(column)) {
            return Ok(Vec::new());
        }
        self.find_in(column.select::<M>(&layout), column.as_str(), keys, |row| M::from_query_result(row, "")).await
    }

    /// As [`Self::find`], but numbers that lie close together are read as one range, with any rows between them.
    pub async fn find_numbered<M: Row>(&self, column: impl EntityColumn, keys: &[i64]) -> Result<Vec<M>, DbErr> {
        match keys.iter().min().zip(keys.iter().max()) {
            Some((&first, &last)) if last.abs_diff(first) < MAX_SPREAD * keys.len() as u64 => {
                let query = column.select::<M>(&self.layout()).and_where(column.between(first, last)).take();
                self.fetch(&query, |row| M::from_query_result(row, "")).await
            }
            _ => self.find(column, keys).await,
        }
    }

    /// As [`Self::find`], grouped by `key`.
    pub async fn find_grouped<M: Row, K: Key + Eq + Hash>(
        &self,
        column: impl EntityColumn,
        keys: &[K],
        key: impl Fn(&M) -> K,
    ) -> Result<Groups<K, M>, DbErr> {
        Ok(Groups::new(self.find(column, keys).await?, key))
    }

    pub async fn find_one<M: Row>(&self, column: impl EntityColumn, key: &impl Key) -> Result<Option<M>, DbErr> {
        Ok(self.find(column, std::slice::from_ref(key)).await?.pop())
    }

    async fn find_in<R, K: Key>(
        &self,
        all: SelectStatement,
        column: &'static str,
        keys: &[K],
        decode: DecodeRow<R>,
    ) -> Result<Vec<R>, DbErr> {
        let layout = self.layout();
        let mut rows = Vec::new();
        let mut waiting: Vec<&[K]> = keys.chunks(KEYS_PER_QUERY).collect();
        while let Some(keys) = waiting.pop() {
            match self.fetch(&K::among(all.clone(), column, keys, &layout), decode).await {
                // A key that the column cannot hold matches nothing, and must not take the others with it.
                Err(cause) if is_outside_character_set(&cause) => {
                    waiting.extend(keys.chunks(keys.len().div_ceil(2)).filter(|half| half.len() < keys.len()));
                }
                found => rows.extend(found?),
            }
        }
        Ok(rows)
    }

    /// Whether the database answers within `timeout`. Where the pool is busy, the answer to any query shows it.
    pub async fn is_answering(&self, timeout: Duration) -> bool {
        let before = self.answers.load(Ordering::Relaxed);
        let ping = sea_orm::sea_query::Query::select().expr(1).take();
        match tokio::time::timeout(timeout, self.rows::<(i64,)>(&ping)).await {
            Ok(answer) => answer.is_ok(),
            Err(_) => self.answers.load(Ordering::Relaxed) > before,
        }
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
