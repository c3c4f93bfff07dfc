//! Keeps the current edition fresh.

mod review;
mod routes;
mod store;

use std::io;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use chrono::{DateTime, Utc};
use goteoapi::{App, Context, SetupError};
use tokio::time::{Instant, sleep};

use self::review::{Current, Verdict};
use self::store::{Store, Stored, Writer};
use crate::blocking::blocking;
use crate::options::Options;

const LOOK_INTERVAL: Duration = Duration::from_millis(500);
/// The rest after a failure begins at the first, and doubles up to the second.
const RETRY_DELAYS: [Duration; 2] = [Duration::from_secs(2), Duration::from_secs(300)];
const COUNTER: &str = "open_data_editions";
const COUNTER_ABOUT: &str = "Editions of the open data that were begun, by how that ended";

pub struct Publisher {
    pub options: Options,
    store: Store,
    current: Mutex<Option<Current>>,
}

/// Whether the API has stopped showing something that the ledger of `cx` may still have.
fn is_behind(cx: &Context) -> bool {
    cx.app().has_seen_withdrawal_since(cx.checked_at())
}

fn may_write(cx: &Context) -> bool {
    !is_behind(cx) && !cx.looks_half_restored() && cx.ledger().policy_fault.is_none()
}

impl Publisher {
    pub fn new(options: Options) -> Self {
        Self { store: Store { root: options.folder.clone() }, options, current: Mutex::default() }
    }

    pub fn check_folder(&self) -> Result<(), SetupError> {
        self.store
            .writer()
            .map(drop)
            .map_err(SetupError::io(format!("write in {} (`open_data_folder`)", self.store.root.display())))
    }

    fn current(&self) -> MutexGuard<'_, Option<Current>> {
        self.current.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// The edition that the folder has now, whichever replica wrote it.
    fn review(&self, cx: &Context) -> Option<(Arc<Stored>, Verdict)> {
        let mut current = self.current();
        let folder = self.store.current_folder();
        if current.as_ref().map(|current| &current.stored.folder) != folder.as_ref() {
            *current = folder.and_then(Stored::read).map(|stored| Current::new(stored, false));
        }
        current.as_mut().map(|current| (current.stored.clone(), current.verdict(cx)))
    }

    /// `settings_since` is when this replica's settings or policy last changed.
    fn is_due(&self, cx: &Context, settings_since: DateTime<Utc>) -> bool {
        let Some((stored, verdict)) = self.review(cx) else { return true };
        match verdict {
            Verdict::Holds => {
                stored.begun_at < settings_since || stored.edition.date < cx.settings().today() || !stored.is_whole()
            }
            Verdict::Outgrown | Verdict::Withdrawn => true,
            Verdict::InDoubt => {
                if !is_behind(cx) {
                    cx.app().note_withdrawal();
                }
                false
            }
        }
    }

    /// Gives whether there is a new edition. One whose rows were withdrawn while it was written is dropped.
    async fn write(&self, cx: Context, writer: &Writer<'_>) -> io::Result<bool> {
        let (app, started) = (cx.app().clone(), Instant::now());
        // One that may not be served goes first, so that the disk need not have room for both.
        blocking(|| match self.review(&cx) {
            Some((_, verdict)) if verdict.allows_serving() => writer.remove_old(),
            _ => writer.remove_all(),
        })
        .await;
        let stored = writer.write(cx, &self.options.imprint).await?;
        if app.has_seen_withdrawal_since(stored.checked_at) {
            return Ok(false);
        }
        tracing::info!(version = stored.edition.version, took = ?started.elapsed(), "wrote an edition of the open data");
        blocking(|| {
            let mut current = self.current();
            writer.publish(&stored)?;
            *current = Some(Current::new(stored, true));
            Ok(true)
        })
        .await
    }

    async fn renew_if_due(&self, cx: Context, settings_since: DateTime<Utc>) -> io::Result<bool> {
        let is_due = || blocking(|| self.is_due(&cx, settings_since));
        if !is_due().await || !may_write(&cx) {
            return Ok(false);
        }
        let Some(writer) = self.store.writer()? else { return Ok(false) };
        // Another replica may just have finished one.
        if !is_due().await {
            return Ok(false);
        }
        let outcome = self.write(cx, &writer).await;
        blocking(|| writer.remove_old()).await;
        outcome
    }

    pub async fn keep_fresh(self: Arc<Self>, app: App) {
        let count = |outcome, editions| app.add_to_counter(COUNTER, COUNTER_ABOUT, ("outcome", outcome), editions);
        count("written", 0);
        count("failed", 0);
        let (mut policy, mut settings_since) = (app.context().ledger().policy_digest(), Utc::now());
        let mut retry_delay = RETRY_DELAYS[0];
        loop {
            let cx = app.context();
            if cx.ledger().policy_digest() != policy {
                (policy, settings_since) = (cx.ledger().policy_digest(), Utc::now());
            }
            match self.renew_if_due(cx, settings_since).await {
                Ok(is_written) => {
                    count("written", is_written.into());
                    retry_delay = RETRY_DELAYS[0];
                    sleep(LOOK_INTERVAL).await;
                }
                Err(cause) => {
                    tracing::error!(%cause, "an edition of the open data cannot be written; the last is served unless some of it was withdrawn");
                    count("failed", 1);
                    sleep(retry_delay).await;
                    retry_delay = (2 * retry_delay).min(RETRY_DELAYS[1]);
                }
            }
        }
    }
}
