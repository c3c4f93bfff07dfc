//! MySQL connections that stay checked out between queries.
//!
//! The pool pings a connection at every return and hands connections out in turn, so a short query would cost up to
//! four round trips and mostly meet a connection that has not prepared it. Here the last one used is used next.

use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use sea_orm::sea_query::SelectStatement;
use sea_orm::{ConnectionTrait, DatabaseConnection, DatabaseTransaction, DbErr, TransactionTrait};
use tokio::sync::Semaphore;

use super::db::{DecodeRow, read_rows};

/// A connection that was idle for longer goes back through the pool's ping: a firewall may have dropped it.
const MAX_IDLE: Duration = Duration::from_secs(30);

pub(super) struct Leases {
    permits: Semaphore,
    /// With when each was last used, the latest last.
    idle: Mutex<Vec<(DatabaseTransaction, Instant)>>,
}

impl Leases {
    pub fn new(size: u32) -> Self {
        Self { permits: Semaphore::new(size as usize), idle: Mutex::default() }
    }

    pub fn idle(&self) -> MutexGuard<'_, Vec<(DatabaseTransaction, Instant)>> {
        self.idle.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// A connection whose query fails or is given up on is dropped, and so goes back to the pool to be checked.
    pub async fn rows<R>(
        &self,
        pool: &DatabaseConnection,
        query: &SelectStatement,
        decode: DecodeRow<R>,
    ) -> Result<Vec<R>, DbErr> {
        let _permit = self.permits.acquire().await;
        self.idle().retain(|(_, used)| used.elapsed() < MAX_IDLE);
        let latest = self.idle().pop();
        let lease = match latest {
            Some((lease, _)) => lease,
            None => {
                // A transaction is sea-orm's only handle on one connection. Ending it at once leaves the handle, with
                // no snapshot and no locks held on the platform's tables.
                let lease = pool.begin().await?;
                lease.execute_unprepared("COMMIT").await?;
                lease
            }
        };
        let rows = read_rows(&lease, query, decode).await?;
        self.idle().push((lease, Instant::now()));
        Ok(rows)
    }
}
