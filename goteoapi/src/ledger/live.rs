//! Keeps a ledger fresh: reads a new one in the background and swaps it in whole.

use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};
use std::sync::{Arc, Weak};
use std::time::Duration;

use arc_swap::ArcSwap;
use chrono::Utc;
use tokio::sync::{Semaphore, oneshot};
use tokio::time::{Instant, sleep, sleep_until};

use super::Ledger;
use super::build::{Rules, build};
use super::facts::Facts;
use crate::model::error::SetupError;
use crate::settings::Settings;
use crate::store::{Db, ReadTransaction};

/// The rest after a reload is at least this many times its length, so reloading takes a tenth of the time at most.
const REST_PER_WORK: u32 = 9;
/// The longest rest after a failed reload.
const RETRY_AFTER: Duration = Duration::from_secs(5);
/// How long a reload keeps its turn for the readers of the old ledger, such as a slow export, to let go of it.
const OVERLAP_PATIENCE: Duration = Duration::from_secs(15);
const OVERLAP_POLL: Duration = Duration::from_millis(50);

pub(crate) struct LiveLedger {
    current: ArcSwap<Ledger>,
    /// Whether the latest reload failed.
    stale: AtomicBool,
    failures: AtomicU64,
}

async fn load(settings: &Settings, db: &Db) -> Result<Ledger, SetupError> {
    let (started, read_at) = (Instant::now(), Utc::now());
    let transaction = ReadTransaction::begin(&settings.db_uri, settings.reading_patience()).await?;
    db.set_layout(transaction.layout.clone());
    let facts = Facts::read(&transaction).await?;
    transaction.finish().await?;
    let ledger = Ledger { read_at, ..build(&facts, Rules::new(settings)) };
    tracing::debug!(donations = ledger.donations.len(), seconds = started.elapsed().as_secs_f32(), "read the ledger");
    Ok(ledger)
}

/// Ends when nobody holds `old` any more, or at `deadline`.
async fn freed<T>(old: Weak<T>, deadline: Instant) {
    while old.strong_count() > 0 && Instant::now() < deadline {
        sleep(OVERLAP_POLL).await;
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
        let keep = async move {
            let began = Instant::now();
            let live_ledger = load(&settings, &db).await.map(|ledger| {
                Arc::new(Self {
                    current: ArcSwap::from_pointee(ledger),
                    stale: AtomicBool::new(false),
                    failures: AtomicU64::new(0),
                })
            });
            let weak = live_ledger.as_ref().map(Arc::downgrade).unwrap_or_default();
            drop(first.send(live_ledger));
            Self::keep(weak, &settings, &db, turns.as_deref(), began.elapsed()).await;
        };
        let thread = std::thread::Builder::new().name("ledger".into()).spawn(move || runtime.block_on(keep));
        thread.map_err(SetupError::io("start the ledger's thread"))?;
        started.await.map_err(|_| SetupError::Refused("reading the ledger broke off".into()))?
    }

    async fn keep(
        live_ledger: Weak<Self>,
        settings: &Settings,
        db: &Db,
        turns: Option<&Semaphore>,
        first_work: Duration,
    ) {
        let rest_after = |work: Duration| settings.stats_max_age.saturating_sub(work).max(work * REST_PER_WORK);
        let mut next = Instant::now() + rest_after(first_work);
        loop {
            sleep_until(next).await;
            let Some(live_ledger) = live_ledger.upgrade() else { return };
            let _turn = futures_util::future::OptionFuture::from(turns.map(Semaphore::acquire)).await;
            let began = Instant::now();
            let reload = futures_util::FutureExt::catch_unwind(std::panic::AssertUnwindSafe(load(settings, db)));
            match reload.await.unwrap_or_else(|_| Err(SetupError::Refused("the reload panicked".into()))) {
                Ok(ledger) => {
                    let old = Arc::downgrade(&live_ledger.current.swap(Arc::new(ledger)));
                    live_ledger.stale.store(false, Ordering::Relaxed);
                    next = Instant::now() + rest_after(began.elapsed());
                    freed(old, next.min(Instant::now() + OVERLAP_PATIENCE)).await;
                }
                Err(cause) => {
                    tracing::warn!(%cause, age_seconds = live_ledger.current().age_seconds(), "the ledger's reload failed; the last one stays in use");
                    live_ledger.stale.store(true, Ordering::Relaxed);
                    live_ledger.failures.fetch_add(1, Ordering::Relaxed);
                    next = Instant::now() + settings.stats_max_age.min(RETRY_AFTER);
                }
            }
        }
    }

    pub fn current(&self) -> Arc<Ledger> {
        self.current.load_full()
    }

    pub fn is_stale(&self) -> bool {
        self.stale.load(Ordering::Relaxed)
    }

    pub fn failures(&self) -> u64 {
        self.failures.load(Ordering::Relaxed)
    }
}

#[cfg(test)]
mod tests {
    use futures_util::FutureExt;

    use super::*;

    #[tokio::test]
    async fn the_overlap_ends_with_the_last_reader_or_at_the_deadline() {
        let reader = Arc::new(());
        freed(Arc::downgrade(&reader), Instant::now() + OVERLAP_POLL).await;

        let mut overlap = Box::pin(freed(Arc::downgrade(&reader), Instant::now() + Duration::from_secs(3600)));
        assert!((&mut overlap).now_or_never().is_none());
        drop(reader);
        assert!(tokio::time::timeout(Duration::from_secs(60), overlap).await.is_ok());
    }
}
