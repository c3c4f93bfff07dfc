//! The ledger in use, and the task that builds the next one and swaps it in whole.

#[cfg(test)]
mod tests;

use std::panic::AssertUnwindSafe;
use std::sync::atomic::{AtomicBool, AtomicI64, AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, Weak};
use std::time::Duration;

use arc_swap::ArcSwap;
use chrono::{DateTime, NaiveDate, Utc};
use futures_util::FutureExt;
use futures_util::future::OptionFuture;
use tokio::sync::{Semaphore, oneshot};
use tokio::time::{Instant, sleep, sleep_until};

use super::Ledger;
use super::build::{Rules, build};
use super::facts::FactsDigest;
use super::follower::Follower;
use super::policy_watch::{InForce, PolicyWatch};
use super::restore_watch::RestoreWatch;
use crate::model::error::SetupError;
use crate::settings::Settings;
use crate::settings::policy::Policy;
use crate::store::Db;

/// The longest rest after a failed refresh.
const RETRY_AFTER: Duration = Duration::from_secs(5);
const OVERLAP_POLL: Duration = Duration::from_millis(50);

/// A ledger, with what the latest look at the database says of it.
#[derive(Default)]
pub(crate) struct CheckedLedger {
    pub ledger: Arc<Ledger>,
    /// Follows from the rows, the day and the settings, so it is the same on every replica that has read the same. A
    /// kept answer with another is not used.
    pub fingerprint: String,
    /// The ledger has every change from before this.
    pub checked_at: DateTime<Utc>,
    /// Whether a table has lost many rows, and may get them back.
    pub looks_half_restored: bool,
}

impl CheckedLedger {
    pub fn age_seconds(&self) -> i64 {
        (Utc::now() - self.checked_at).num_seconds()
    }
}

/// All that a ledger is built from, beside the settings that never change.
#[derive(PartialEq)]
struct Ingredients {
    facts: FactsDigest,
    today: NaiveDate,
    policy: Arc<Policy>,
}

#[derive(Default)]
pub(crate) struct LiveLedger {
    current: ArcSwap<CheckedLedger>,
    /// Whether the latest refresh failed.
    stale: AtomicBool,
    /// When the latest refresh that succeeded began, in milliseconds of Unix time.
    polled_at: AtomicI64,
    /// When a request last found something gone from the database that its ledger had, in microseconds of Unix time.
    withdrawal_seen_at: AtomicI64,
    failures: AtomicU64,
    rows_read: AtomicU64,
    rebuilds: AtomicU64,
    checks: AtomicU64,
}

/// For `/metrics`.
pub(crate) struct RefreshCounts {
    pub failures: u64,
    pub rows_read: u64,
    pub rebuilds: u64,
    pub checks: u64,
}

struct RefreshTask {
    settings: Arc<Settings>,
    follower: Follower,
    policy_watch: PolicyWatch,
    /// Over the tables that privacy rests on. It holds up the ledger.
    restore_watch: RestoreWatch,
    /// Over all tables. It only marks the ledger.
    gap_watch: RestoreWatch,
    /// The turns that a rebuild shares with heavy requests.
    turns: Option<Arc<Semaphore>>,
    /// Those of the ledger in use.
    built_from: Option<Ingredients>,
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
            restore_watch: RestoreWatch::default(),
            gap_watch: RestoreWatch::default(),
            built_from: None,
            settings,
            turns,
        }
    }

    /// Refreshes the facts, rebuilds the ledger if that is needed, and gives the time for the next round.
    async fn round(&mut self, live: &LiveLedger) -> Result<Instant, SetupError> {
        let read_at = Utc::now();
        let started = Instant::now();
        if live.has_seen_withdrawal_since(self.follower.checked_at) || self.gap_watch.is_waiting() {
            self.follower.check_soon();
        }
        let rows_read = self.follower.refresh().await?;
        live.rows_read.fetch_add(rows_read, Relaxed);
        if let Some(cause) =
            self.restore_watch.objection(self.follower.facts.guarded_sizes(), self.settings.restore_wait)
        {
            return Err(SetupError::Refused(format!("{cause}. That is waited out for up to `restore_wait`")));
        }
        // Only a check can tell that the tables have come to rest.
        if !self.gap_watch.is_waiting() || self.follower.checked_at != live.current().checked_at {
            let was_waiting = self.gap_watch.is_waiting();
            let objection = self.gap_watch.objection(self.follower.facts.all_sizes(), self.settings.restore_wait);
            if let Some(cause) = objection.filter(|_| !was_waiting) {
                tracing::warn!(
                    "{cause}. For up to `restore_wait`, no edition of the open data is written without them"
                );
            }
        }
        let ingredients = Ingredients {
            facts: self.follower.facts.digest(),
            today: self.settings.today(),
            policy: self.settings.policy.load_full(),
        };
        let reading_time = started.elapsed();
        if self.built_from.as_ref() == Some(&ingredients) {
            self.publish(live, live.current().ledger.clone(), ingredients, read_at);
            return Ok(self.next_round_after(reading_time));
        }

        let turns = self.turns.clone();
        let _turn = OptionFuture::from(turns.as_deref().map(Semaphore::acquire)).await;
        let started = Instant::now();
        let last = live.current().ledger.clone();
        let InForce { policy, fault } = self.policy_watch.in_force(&ingredients.policy, &self.follower.facts, &last);
        if let Some(fault) = fault.as_ref().filter(|_| fault != last.policy_fault) {
            tracing::error!("{fault}. Until then no new project is shown, and no edition of the open data is written");
        }
        let rules = Rules { today: ingredients.today, ..Rules::new(&self.settings, &policy) };
        let built = build(&self.follower.facts, rules);
        let ledger = Ledger { read_at, policy_fault: fault, ..built };
        tracing::debug!(rows_read, ?reading_time, building_time = ?started.elapsed(), "rebuilt the ledger");
        live.rebuilds.fetch_add(1, Relaxed);
        self.publish(live, Arc::new(ledger), ingredients, read_at);
        let next = self.next_round_after(reading_time + started.elapsed());
        let old = Arc::downgrade(&last);
        drop(last);
        // The turn is kept meanwhile, so that fewer selections lie in memory beside two ledgers.
        freed(old, next).await;
        Ok(next)
    }

    fn publish(&mut self, live: &LiveLedger, ledger: Arc<Ledger>, ingredients: Ingredients, read_at: DateTime<Utc>) {
        let data = format_args!("{} {}", self.follower.facts.checksum(), ingredients.today);
        let fingerprint = self.settings.fingerprint(&ledger.policy, data);
        let checked_at = self.follower.checked_at;
        let before = live.current.swap(Arc::new(CheckedLedger {
            ledger,
            fingerprint,
            checked_at,
            looks_half_restored: self.gap_watch.is_waiting(),
        }));
        live.checks.fetch_add((before.checked_at != checked_at).into(), Relaxed);
        live.stale.store(false, Relaxed);
        live.polled_at.store(read_at.timestamp_millis(), Relaxed);
        self.built_from = Some(ingredients);
    }

    /// It rests for at least as long as it has worked, so a stream of donations takes half a core at most.
    fn next_round_after(&self, work: Duration) -> Instant {
        Instant::now() + self.follower.poll_interval().max(work)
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

    /// How far new donations may be behind.
    pub fn lag_seconds(&self) -> f64 {
        (Utc::now().timestamp_millis() - self.polled_at.load(Relaxed)) as f64 / 1000.0
    }

    pub fn current(&self) -> Arc<CheckedLedger> {
        self.current.load_full()
    }

    /// The next check comes as soon as it may.
    pub fn note_withdrawal(&self) {
        self.withdrawal_seen_at.fetch_max(Utc::now().timestamp_micros(), Relaxed);
    }

    pub fn has_seen_withdrawal_since(&self, moment: DateTime<Utc>) -> bool {
        self.withdrawal_seen_at.load(Relaxed) >= moment.timestamp_micros()
    }

    pub fn is_stale(&self) -> bool {
        self.stale.load(Relaxed)
    }

    pub fn counts(&self) -> RefreshCounts {
        RefreshCounts {
            failures: self.failures.load(Relaxed),
            rows_read: self.rows_read.load(Relaxed),
            rebuilds: self.rebuilds.load(Relaxed),
            checks: self.checks.load(Relaxed),
        }
    }
}
