//! MySQL connections that stay checked out between queries.
//!
//! The pool pings a connection at every return and hands connections out in turn, so a short query would cost up to
//! four round trips and mostly meet a connection that has not prepared it. Here the last one used is used next.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use sea_orm::sea_query::SelectStatement;
use sea_orm::{ConnectionTrait, DatabaseConnection, DatabaseTransaction, DbErr, TransactionTrait};
use tokio::sync::Semaphore;

use super::rows::{DecodeRow, read_rows};
use super::timeouts::LastTimeout;

/// A connection that was idle for longer goes back through the pool's ping: a firewall may have dropped it.
const MAX_IDLE: Duration = Duration::from_secs(30);

pub(super) struct Leases {
    permits: Semaphore,
    /// With when each was last used, the latest last.
    idle: Mutex<Vec<(DatabaseTransaction, Instant)>>,
    last_timeout: Arc<LastTimeout>,
}

/// A query that is under way. If it is dropped with its caller, who has timed out, the idle connections go too.
struct Unanswered<'a> {
    leases: &'a Leases,
    began: Option<Instant>,
}

impl Drop for Unanswered<'_> {
    fn drop(&mut self) {
        if self.began.is_some_and(|began| self.leases.last_timeout.note(began)) {
            self.leases.idle().clear();
        }
    }
}

impl Leases {
    pub fn new(size: u32, last_timeout: Arc<LastTimeout>) -> Self {
        Self { permits: Semaphore::new(size as usize), idle: Mutex::default(), last_timeout }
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
        let mut unanswered = Unanswered { leases: self, began: Some(Instant::now()) };
        let rows = self.on_a_lease(pool, query, decode).await;
        unanswered.began.take();
        rows
    }

    async fn on_a_lease<R>(
        &self,
        pool: &DatabaseConnection,
        query: &SelectStatement,
        decode: DecodeRow<R>,
    ) -> Result<Vec<R>, DbErr> {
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
