//! Serves the newest edition, and writes the next when it is due.

mod store;

use std::fs::File;
use std::sync::{Arc, OnceLock, PoisonError, RwLock};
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
    /// A request opens its file under this lock, so that the folder cannot go in between.
    served: RwLock<Option<Arc<Stored>>>,
}

/// What the task knows between two looks.
struct Watch {
    /// The last whole edition. It is not served once something in it is withdrawn, and cannot be replaced.
    last: Option<Arc<Stored>>,
    /// Whether a new edition is owed. One is at every start, because the settings may have changed.
    is_due: bool,
    /// The `read_at` of the ledger that was last compared.
    compared: Option<DateTime<Utc>>,
    next_attempt: Instant,
    retry_delay: Duration,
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
        Self { options, store: OnceLock::new(), served: RwLock::default() }
    }

    pub fn claim_folder(&self) -> Result<(), SetupError> {
        let folder = &self.options.folder;
        let store = Store::claim(folder)
            .map_err(SetupError::io(format!("write in {} (`open_data_folder`)", folder.display())))?;
        self.store.get_or_init(|| store);
        Ok(())
    }

    fn serve(&self, stored: Option<Arc<Stored>>) {
        *self.served.write().unwrap_or_else(PoisonError::into_inner) = stored;
    }

    fn file(&self, name: &str) -> Result<Reply> {
        if !edition::file_names().iter().any(|known| known == name) {
            return Err(Error::not_found("File"));
        }
        let not_ready = || Error::unavailable("The open data is being written; try again shortly");
        let served = self.served.read().unwrap_or_else(PoisonError::into_inner);
        let Stored { folder, edition, written_at, .. } = served.as_deref().ok_or_else(not_ready)?;
        let listed = edition.files.iter().find(|file| file.name == name).ok_or_else(not_ready)?;
        let file = File::open(folder.join(name)).map_err(|_| not_ready())?;
        let reply = Reply::download(edition::media_type(name), file, &listed.sha256, *written_at);
        Ok(reply.header("content-security-policy", "default-src 'none'; style-src 'unsafe-inline'; img-src data:"))
    }

    pub fn routes(self: &Arc<Self>) -> [Route; 2] {
        let route = |path, summary, name: fn(&Context) -> &str| {
            let publisher = self.clone();
            Route::get(path, summary, move |cx: Context| std::future::ready(publisher.file(name(&cx))))
                .scope(Scope::Anyone)
                .download()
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

    /// Notes whether a new edition is due. While that is written the last one is served, even after a withdrawal: it takes
    /// seconds, as in the API. But at a start or after a failure, the last one is only served if all of it still holds.
    fn review(&self, cx: &Context, watch: &mut Watch) {
        let Some(last) = watch.last.clone() else { return };
        let ledger = cx.ledger();
        if watch.compared.replace(ledger.read_at) != Some(ledger.read_at) {
            let now = Disclosure::of(ledger, cx.settings());
            let holds = last.disclosure.still_holds_in(&now);
            if watch.is_due {
                self.serve(holds.then(|| last.clone()));
            }
            watch.is_due |= !holds || !last.disclosure.has_policy_of(&now);
        }
        watch.is_due |= last.edition.date != cx.settings().today() || !last.is_whole();
    }

    async fn renew(&self, app: &App, store: &Store, watch: &mut Watch) {
        let cx = app.context();
        let started = Instant::now();
        let disclosure = blocking(|| Disclosure::of(cx.ledger(), cx.settings())).await;
        let outcome = match store.write(cx, &self.options.imprint, disclosure).await {
            Ok(stored) => {
                tracing::info!(version = stored.edition.version, took = ?started.elapsed(), "wrote an edition of the open data");
                (watch.last, watch.is_due, watch.retry_delay) = (Some(Arc::new(stored)), false, RETRY_DELAYS[0]);
                self.serve(watch.last.clone());
                "written"
            }
            Err(cause) => {
                tracing::error!(%cause, "an edition of the open data cannot be written; the last is served unless some of it was withdrawn");
                watch.next_attempt = Instant::now() + watch.retry_delay;
                watch.retry_delay = (2 * watch.retry_delay).min(RETRY_DELAYS[1]);
                "failed"
            }
        };
        watch.compared = None;
        app.add_to_counter(COUNTER, COUNTER_ABOUT, ("outcome", outcome), 1);
        blocking(|| store.remove_all_but(watch.last.as_deref())).await;
    }

    pub async fn keep_fresh(self: Arc<Self>, app: App) {
        let Some(store) = self.store.get() else { return };
        ["written", "failed"]
            .into_iter()
            .for_each(|outcome| app.add_to_counter(COUNTER, COUNTER_ABOUT, ("outcome", outcome), 0));
        let last = blocking(|| store.last()).await.map(Arc::new);
        blocking(|| store.remove_all_but(last.as_deref())).await;
        let mut watch =
            Watch { last, is_due: true, compared: None, next_attempt: Instant::now(), retry_delay: RETRY_DELAYS[0] };
        loop {
            blocking(|| self.review(&app.context(), &mut watch)).await;
            if watch.is_due && watch.next_attempt <= Instant::now() {
                self.renew(&app, store, &mut watch).await;
            }
            sleep(LOOK_INTERVAL).await;
        }
    }
}
