//! Serves the newest edition, and writes the next when it is due.

mod store;

use std::fs::File;
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};
use std::time::Duration;

use chrono::{DateTime, Utc};
use goteoapi::ledger::Disclosure;
use goteoapi::{App, Context, Error, Reply, Result, Route, Scope, SetupError, Shape};
use maud::{DOCTYPE, html};
use tokio::time::{Instant, sleep};

use self::store::{Store, Stored};
use crate::blocking::blocking;
use crate::edition::{self, PAGE};
use crate::options::Options;

const LOOK_INTERVAL: Duration = Duration::from_millis(500);
/// The rest after a failure begins at the first, and doubles up to the second.
const RETRY_DELAYS: [Duration; 2] = [Duration::from_secs(2), Duration::from_secs(300)];
const COUNTER: &str = "open_data_editions";
const COUNTER_ABOUT: &str = "Editions of the open data that were begun, by how that ended";

pub struct Publisher {
    pub options: Options,
    store: OnceLock<Store>,
    /// The last whole edition. A request opens its file under this lock, so that the folder cannot go in between.
    last: Mutex<Option<LastEdition>>,
}

struct LastEdition {
    stored: Arc<Stored>,
    review: Option<Review>,
}

/// How an edition compares with one ledger.
#[derive(Clone, Copy)]
struct Review {
    /// The `read_at` of that ledger.
    ledger: DateTime<Utc>,
    /// Whether nothing in it has been withdrawn.
    holds: bool,
    has_same_policy: bool,
}

impl LastEdition {
    /// It compares once for each ledger.
    fn review(&mut self, cx: &Context) -> Review {
        let ledger = cx.ledger();
        if let Some(review) = self.review.filter(|review| review.ledger == ledger.read_at) {
            return review;
        }
        let now = Disclosure::of(ledger, cx.settings());
        let then = &self.stored.disclosure;
        *self.review.insert(Review {
            ledger: ledger.read_at,
            holds: then.still_holds_in(&now),
            has_same_policy: then.has_policy_of(&now),
        })
    }
}

/// Whether the API has stopped showing something that the ledger of `cx` may still have.
fn is_behind(cx: &Context) -> bool {
    cx.app().has_seen_withdrawal_since(cx.checked_at())
}

/// It asks again by itself while the first edition is being written.
fn waiting_page(_: &Context, error: &Error) -> Reply {
    let page = html! {
        (DOCTYPE)
        html lang="en" {
            meta charset="utf-8";
            meta name="viewport" content="width=device-width, initial-scale=1";
            @if let Some(seconds) = error.wait_seconds() { meta http-equiv="refresh" content=(seconds); }
            title { (edition::TITLE) }
            main { h1 { (edition::TITLE) } p { (error.reason()) } }
        }
    };
    Reply::document("text/html; charset=utf-8", page.into_string())
}

impl Publisher {
    pub fn new(options: Options) -> Self {
        Self { options, store: OnceLock::new(), last: Mutex::default() }
    }

    pub fn claim_folder(&self) -> Result<(), SetupError> {
        let folder = &self.options.folder;
        let store = Store::claim(folder)
            .map_err(SetupError::io(format!("write in {} (`open_data_folder`)", folder.display())))?;
        self.store.get_or_init(|| store);
        Ok(())
    }

    fn last(&self) -> MutexGuard<'_, Option<LastEdition>> {
        self.last.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn file(&self, app: &App, name: &str) -> Result<Reply> {
        if !edition::file_names().iter().any(|known| known == name) {
            return Err(Error::not_found("File"));
        }
        let not_ready = || Error::unavailable("The open data is being written; try again shortly");
        let mut last = self.last();
        let last = last.as_mut().ok_or_else(not_ready)?;
        let cx = app.context();
        if is_behind(&cx) || !last.review(&cx).holds {
            return Err(not_ready());
        }
        let Stored { folder, edition, written_at, .. } = &*last.stored;
        let listed = edition.files.iter().find(|file| file.name == name).ok_or_else(not_ready)?;
        let file = File::open(folder.join(name)).map_err(|_| not_ready())?;
        let reply = Reply::download(edition::media_type(name), file, &listed.sha256, *written_at);
        Ok(reply.header("content-security-policy", "default-src 'none'; style-src 'unsafe-inline'; img-src data:"))
    }

    pub fn routes(self: &Arc<Self>) -> [Route; 2] {
        let route = |path, summary, name: fn(&Context) -> &str| {
            let publisher = self.clone();
            let handler = move |cx: Context| {
                let publisher = publisher.clone();
                async move { blocking(|| publisher.file(cx.app(), name(&cx))).await }
            };
            Route::get(path, summary, handler).scope(Scope::Anyone).download()
        };
        [
            route("/data/", "The open data: its tables, columns, licence and files.", |_| PAGE)
                .error_page(waiting_page)
                .answers_document("text/html", Shape::of::<String>()),
            route(
                "/data/:id",
                "A file of the open data, such as projects.csv, invests.parquet or goteo.zip.",
                Context::path_id,
            )
            .operation_id("get_data_file")
            .answers_document("*/*", Shape::of::<String>()),
        ]
    }

    fn is_outdated(&self, cx: &Context) -> bool {
        let mut last = self.last();
        let Some(last) = last.as_mut() else { return true };
        let review = last.review(cx);
        !review.holds
            || !review.has_same_policy
            || last.stored.edition.date != cx.settings().today()
            || !last.stored.is_whole()
    }

    /// Gives whether there is a new edition. One whose rows were withdrawn while it was written is dropped.
    async fn renew(&self, cx: Context, store: &Store) -> std::io::Result<bool> {
        let app = cx.app().clone();
        let checked_at = cx.checked_at();
        let started = Instant::now();
        let disclosure = blocking(|| Disclosure::of(cx.ledger(), cx.settings())).await;
        let stored = store.write(cx, &self.options.imprint, disclosure).await?;
        if app.has_seen_withdrawal_since(checked_at) {
            return Ok(false);
        }
        tracing::info!(version = stored.edition.version, took = ?started.elapsed(), "wrote an edition of the open data");
        blocking(|| *self.last() = Some(LastEdition { stored: Arc::new(stored), review: None })).await;
        Ok(true)
    }

    fn remove_old_editions(&self, store: &Store) {
        let kept = self.last().as_ref().map(|last| last.stored.clone());
        store.remove_all_but(kept.as_deref());
    }

    pub async fn keep_fresh(self: Arc<Self>, app: App) {
        let Some(store) = self.store.get() else { return };
        let count = |outcome, editions| app.add_to_counter(COUNTER, COUNTER_ABOUT, ("outcome", outcome), editions);
        count("written", 0);
        count("failed", 0);
        blocking(|| {
            *self.last() = store.last().map(|stored| LastEdition { stored: Arc::new(stored), review: None });
            self.remove_old_editions(store);
        })
        .await;
        // One is due at every start, because the settings may have changed.
        let mut is_due = true;
        let mut retry_delay = RETRY_DELAYS[0];
        loop {
            let cx = app.context();
            is_due = is_due || blocking(|| self.is_outdated(&cx)).await;
            if !is_due || is_behind(&cx) || cx.ledger().policy_fault.is_some() {
                drop(cx);
                sleep(LOOK_INTERVAL).await;
                continue;
            }
            let outcome = self.renew(cx, store).await;
            blocking(|| self.remove_old_editions(store)).await;
            match outcome {
                Ok(is_written) => {
                    count("written", is_written.into());
                    is_due = !is_written;
                    retry_delay = RETRY_DELAYS[0];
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
