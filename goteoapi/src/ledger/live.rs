//! The ledger in use, and the task that builds the next one and swaps it in whole.

#[cfg(test)]
mod tests;

use std::panic::AssertUnwindSafe;
use std::sync::atomic::{AtomicBool, AtomicI64, AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, Weak};
use std::time::Duration;

use arc_swap::ArcSwap;
use chrono::{NaiveDate, Utc};
use futures_util::FutureExt;
use futures_util::future::OptionFuture;
use tokio::sync::{Semaphore, oneshot};
use tokio::time::{Instant, sleep, sleep_until};

use super::Ledger;
use super::build::{Rules, build};
use super::follower::Follower;
use super::policy_watch::PolicyWatch;
use crate::model::error::SetupError;
use crate::settings::Settings;
use crate::settings::policy::Policy;
use crate::store::Db;

/// The rest after a refresh is at least this many times its length, so a stream of donations takes a third of a core.
const REST_PER_WORK: u32 = 2;
/// The longest rest after a failed refresh.
const RETRY_AFTER: Duration = Duration::from_secs(5);
const OVERLAP_POLL: Duration = Duration::from_millis(50);

#[derive(Default)]
pub(crate) struct LiveLedger {
    current: ArcSwap<Ledger>,
    /// Whether the latest refresh failed.
    stale: AtomicBool,
    /// When the latest refresh that succeeded began, in milliseconds of Unix time.
    polled_at: AtomicI64,
    failures: AtomicU64,
    rows_read: AtomicU64,
    rebuilds: AtomicU64,
}

/// For `/metrics`.
pub(crate) struct RefreshCounts {
    /// How far new donations may be behind.
    pub lag_seconds: f64,
    pub failures: u64,
    pub rows_read: u64,
    pub rebuilds: u64,
}

struct RefreshTask {
    settings: Arc<Settings>,
    follower: Follower,
    policy_watch: PolicyWatch,
    /// The turns that a rebuild shares with heavy requests.
    turns: Option<Arc<Semaphore>>,
    /// The day whose rules the ledger in use follows.
    built_for: NaiveDate,
    /// And the operator's policy.
    built_under: Arc<Policy>,
}

/// Ends when nobody holds `old` any more, or at `deadline`.
async fn freed<T>(old: Weak<T>, deadline: Instant) {
    while old.strong_count() > 0 && Instant::now() < deadline {
        sleep(OVERLAP_POLL).await;
    }
}

impl RefreshTask {
    fn new(settings: Arc<Settings>, db: Arc<Db>, turns: Option<Arc<Semaphore>>) -> Self {
        Self {
            follower: Follower::new(settings.clone(), db),
            policy_watch: PolicyWatch::default(),
            built_for: settings.today(),
            built_under: settings.policy.load_full(),
            settings,
            turns,
        }
    }

    /// Refreshes the facts, rebuilds the ledger if that is needed, and gives the time for the next round.
    async fn round(&mut self, live: &LiveLedger) -> Result<Instant, SetupError> {
        let read_at = Utc::now();
        let started = Instant::now();
        let refreshed = self.follower.refresh().await?;
        live.rows_read.fetch_add(refreshed.rows_read, Relaxed);
        let reading_time = started.elapsed();
        let checked_at = self.follower.checked_at;
        let next_after = |work: Duration| Instant::now() + self.follower.poll_interval().max(work * REST_PER_WORK);

        let stated_policy = self.settings.policy.load_full();
        // Every check makes a new ledger: that is how modules learn that columns beyond the facts may have changed.
        if !refreshed.has_changes
            && self.settings.today() == self.built_for
            && stated_policy == self.built_under
            && checked_at == live.current.load().checked_at
        {
            live.polled_at.store(read_at.timestamp_millis(), Relaxed);
            return Ok(next_after(reading_time));
        }
        let _turn = OptionFuture::from(self.turns.as_deref().map(Semaphore::acquire)).await;
        let started = Instant::now();
        let policy = self.policy_watch.in_force(&stated_policy, &self.follower.facts, &live.current());
        let rules = Rules::new(&self.settings, &policy);
        let fingerprint = self.settings.fingerprint(&policy);
        let ledger = Ledger { read_at, checked_at, fingerprint, ..build(&self.follower.facts, rules) };
        tracing::debug!(rows = refreshed.rows_read, ?reading_time, building_time = ?started.elapsed(), "rebuilt the ledger");
        let next = next_after(reading_time + started.elapsed());
        self.built_for = rules.today;
        self.built_under = stated_policy;

        let old = Arc::downgrade(&live.current.swap(Arc::new(ledger)));
        live.stale.store(false, Relaxed);
        live.polled_at.store(read_at.timestamp_millis(), Relaxed);
        live.rebuilds.fetch_add(1, Relaxed);
        // The turn is kept meanwhile, so that fewer selections lie in memory beside two ledgers.
        freed(old, next).await;
        Ok(next)
    }

    async fn run(mut self, live: Weak<LiveLedger>) {
        let mut next = Instant::now() + self.follower.poll_interval();
        loop {
            sleep_until(next).await;
            let Some(live) = live.upgrade() else { return };
            let round = AssertUnwindSafe(self.round(&live)).catch_unwind().await;
            let round = round.unwrap_or_else(|_| Err(SetupError::Refused("the refresh panicked".into())));
            next = round.unwrap_or_else(|cause| {
                let age_seconds = live.current().age_seconds();
                tracing::warn!(%cause, age_seconds, "the ledger's reload failed; the last one stays in use");
                live.stale.store(true, Relaxed);
                live.failures.fetch_add(1, Relaxed);
                self.follower.start_over();
                Instant::now() + self.settings.stats_max_age.min(RETRY_AFTER)
            });
        }
    }
}

impl LiveLedger {
    /// Reads the first ledger. All reading is on threads of its own, away from the requests.
    pub async fn start(
        settings: Arc<Settings>,
        db: Arc<Db>,
        turns: Option<Arc<Semaphore>>,
    ) -> Result<Arc<Self>, SetupError> {
        let (first, started) = oneshot::channel();
        let runtime = tokio::runtime::Builder::new_multi_thread()
            .worker_threads(1)
            .thread_name("ledger-rows")
            .enable_all()
            .build();
        let runtime = runtime.map_err(SetupError::io("start the ledger's runtime"))?;
        let keep_fresh = async move {
            let live = Arc::<Self>::default();
            let mut task = RefreshTask::new(settings, db, turns);
            let weak = Arc::downgrade(&live);
            let round = task.round(&live).await;
            drop(first.send(round.map(move |_| live)));
            task.run(weak).await;
        };
        let thread = std::thread::Builder::new().name("ledger".into()).spawn(move || runtime.block_on(keep_fresh));
        thread.map_err(SetupError::io("start the ledger's thread"))?;
        started.await.map_err(|_| SetupError::Refused("reading the ledger broke off".into()))?
    }

    pub fn current(&self) -> Arc<Ledger> {
        self.current.load_full()
    }

    pub fn is_stale(&self) -> bool {
        self.stale.load(Relaxed)
    }

    pub fn counts(&self) -> RefreshCounts {
        RefreshCounts {
            lag_seconds: (Utc::now().timestamp_millis() - self.polled_at.load(Relaxed)) as f64 / 1000.0,
            failures: self.failures.load(Relaxed),
            rows_read: self.rows_read.load(Relaxed),
            rebuilds: self.rebuilds.load(Relaxed),
        }
    }
}
