//! When a pool's last query went unanswered. After a failover the open connections stay silent while new ones work, so
//! one timeout ends all those that were idle then. Otherwise each would cost a request of its own.

use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

/// A query that is given up on sooner says nothing of its connection: its caller failed for another reason.
const MIN_SILENCE: Duration = Duration::from_millis(400);

#[derive(Default)]
pub(super) struct LastTimeout(Mutex<Option<Instant>>);

impl LastTimeout {
    fn time(&self) -> MutexGuard<'_, Option<Instant>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Notes a query that was given up on. False if it is no news.
    pub fn note(&self, query_began: Instant) -> bool {
        let mut last = self.time();
        let is_news = query_began.elapsed() >= MIN_SILENCE && last.is_none_or(|last| last < query_began);
        if is_news {
            *last = Some(Instant::now());
        }
        is_news
    }

    /// Whether a connection that has been idle for this long may be used.
    pub fn trusts(&self, idle_for: Duration) -> bool {
        self.time().is_none_or(|last| idle_for < last.elapsed())
    }
}
