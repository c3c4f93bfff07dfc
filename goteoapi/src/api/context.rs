//! What a handler is given: one request's checked parameters, one ledger, and the ways to read.

use std::borrow::Cow;
use std::net::IpAddr;
use std::sync::{Arc, OnceLock};

use bytes::Bytes;
use chrono::{DateTime, FixedOffset, Utc};
use poem::http::{HeaderMap, header};

use crate::access::{Account, Admitted};
use crate::api::params::{Pairs, Query, moment};
use crate::api::queues::Workload;
use crate::ledger::{CheckedLedger, Ledger};
use crate::model::id::Id;
use crate::select::{Selections, ShapeMatches};
use crate::store::Db;
use crate::{App, Error, Param, Period, Periods, RecordKind, Result, Selection, Settings};

/// A pass over this many projects takes under a millisecond.
const MAX_INLINE_PROJECTS: usize = 20_000;

/// The parts of a request beside its parameters.
#[derive(Default)]
pub(crate) struct RequestParts {
    /// `base_path`, then `/v1` if the request had it.
    pub prefix: String,
    /// The path after the prefix, still percent-encoded.
    pub path: String,
    pub id: Id,
    pub admitted: Admitted,
    pub address: Option<IpAddr>,
    pub headers: HeaderMap,
    pub query_string: String,
    pub body: Bytes,
    pub given: Pairs,
    /// Whether it is a page, or a part of one. A page is admitted to the queue with all its parts.
    pub is_of_a_page: bool,
    /// Whether a module asks it for an export, which it takes whole.
    pub is_inner_export: bool,
    /// The first failure of the server in a request that this one has made.
    pub inner_failure: OnceLock<Error>,
}

/// One request. Clones are cheap and share its ledger.
#[derive(Clone)]
pub struct Context {
    request: Arc<Request>,
    checked: Arc<CheckedLedger>,
}

struct Request {
    app: App,
    query: Query,
    parts: RequestParts,
}

impl Context {
    pub(crate) fn new(app: App, query: Query, parts: RequestParts) -> Self {
        Self { checked: app.live_ledger().current(), request: Arc::new(Request { app, query, parts }) }
    }

    /// Another request on the same ledger.
    pub(crate) fn beside(&self, query: Query, parts: RequestParts) -> Self {
        Self { checked: self.checked.clone(), request: Arc::new(Request { app: self.app().clone(), query, parts }) }
    }

    /// The same request on the newest ledger, if there has been a reload.
    pub(crate) fn on_newer_ledger(&self) -> Option<Self> {
        let checked = self.app().live_ledger().current();
        (!Arc::ptr_eq(&checked.ledger, &self.checked.ledger)).then(|| Self { request: self.request.clone(), checked })
    }

    /// The service.
    pub fn app(&self) -> &App {
        &self.request.app
    }

    /// The ledger that this request counts in.
    pub fn ledger(&self) -> &Ledger {
        &self.checked.ledger
    }

    /// The ledger has every change from before this. When it moves, any column that is not counted may have changed.
    pub fn checked_at(&self) -> DateTime<Utc> {
        self.checked.checked_at
    }

    pub(crate) fn checked(&self) -> &CheckedLedger {
        &self.checked
    }

    /// The service's settings.
    pub fn settings(&self) -> &Settings {
        self.app().settings()
    }

    pub(crate) fn query(&self) -> &Query {
        &self.request.query
    }

    pub(crate) fn request_parts(&self) -> &RequestParts {
        &self.request.parts
    }

    pub(crate) fn db(&self) -> &Db {
        self.app().db()
    }

    /// The value of a declared parameter.
    pub fn param(&self, name: &str) -> Option<&str> {
        self.query().one(name)
    }

    /// Every value of a declared parameter that takes several.
    pub fn params(&self, name: &str) -> &[String] {
        self.query().all(name).unwrap_or_default()
    }

    /// What `from_date` and `to_date` ask for.
    pub fn period(&self) -> Period {
        self.query().period
    }

    /// The value of a declared parameter, read as a time or as the start of a day.
    pub fn time_param(&self, name: &str) -> Result<Option<DateTime<FixedOffset>>> {
        let read = |text| moment(text, self.settings().site.timezone).map_err(|cause| Error::invalid(name, cause));
        self.param(name).map(read).transpose()
    }

    /// Every parameter, as it was given.
    pub fn given(&self) -> &[(String, String)] {
        &self.request_parts().given
    }

    /// A context on the same ledger, with other parameters and no request.
    pub fn with_filters(&self, params: &[Param], pairs: &[(String, String)]) -> Result<Self> {
        Ok(self.beside(Query::read(params, pairs, self.settings(), self.ledger())?, RequestParts::default()))
    }

    /// The request's `Accept-Language`. An answer that heeds it must be uncached, or a [`Route::page`](crate::Route::page).
    pub fn accept_language(&self) -> Option<&str> {
        self.request_parts().headers.get(header::ACCEPT_LANGUAGE)?.to_str().ok()
    }

    /// The request's path, percent-encoded, without `base_path` or a version.
    pub fn path(&self) -> &str {
        &self.request_parts().path
    }

    /// The `:id` in the route's path.
    pub fn path_id(&self) -> &str {
        self.request_parts().id.as_str()
    }

    pub(crate) fn body(&self) -> &[u8] {
        &self.request_parts().body
    }

    /// A name for the caller's account that no other account has; `None` without credentials.
    pub fn account(&self) -> Option<String> {
        self.request_parts().admitted.account().map(Account::key)
    }

    /// This request's path and parameters, with some replaced or removed.
    pub(crate) fn link(&self, changes: &[(&str, Option<&str>)]) -> String {
        format!("{}{}{}", self.request_parts().prefix, self.request_parts().path, self.query().encode(changes))
    }

    /// The scheme and host that clients use: `public_url`, or else what the request says. A cache must tell the latter apart.
    pub fn origin(&self) -> String {
        let settings = self.settings();
        if let Some(url) = &settings.site.public_url {
            return url.strip_suffix(&settings.site.base_path).unwrap_or(url).to_owned();
        }
        let header = |name| self.request_parts().headers.get(name).and_then(|value| value.to_str().ok());
        let is_secure = settings.tls.is_some() || header("x-forwarded-proto") == Some("https");
        let host = header(header::HOST.as_str())
            .filter(|host| host.chars().all(|letter| letter.is_ascii_alphanumeric() || "-.:[]_".contains(letter)));
        format!("http{}://{}", if is_secure { "s" } else { "" }, host.unwrap_or(&settings.bind))
    }

    /// The absolute URL of one of the API's paths. See [`Self::origin`].
    pub fn url(&self, path: &str) -> String {
        format!("{}{}{path}", self.origin(), self.settings().site.base_path)
    }

    /// Applies the filters, and runs `count` off the async threads for each of `periods`.
    ///
    /// `kinds` names the kinds of record that `count` selects: `location` and `bbox` are only looked up for those.
    pub async fn count<T: Send + 'static>(
        &self,
        periods: Periods,
        kinds: &[RecordKind],
        count: impl Fn(Selection<'_>) -> T + Send + Sync + 'static,
    ) -> Result<Vec<T>> {
        self.with_selections(Workload::Heavy, periods, kinds, move |_, selections| selections.map(count)).await
    }

    /// Selects the rows of a list, in the request's own period.
    pub(crate) async fn select<T: Send + 'static>(
        &self,
        kinds: &[RecordKind],
        work: impl for<'a> FnOnce(&'a Self, &'a Selections<'a>) -> T + Send + 'static,
    ) -> Result<T> {
        let query = self.query();
        let is_large = kinds.iter().any(|kind| matches!(kind, RecordKind::Donations | RecordKind::Users));
        let workload = match (is_large, query.has_default_order()) {
            (true, false) => Workload::Heavy,
            (false, true) if self.ledger().projects.indexes().len() <= MAX_INLINE_PROJECTS => Workload::Inline,
            _ => Workload::Light,
        };
        self.with_selections(workload, Periods::new(query.period, Vec::new()), kinds, work).await
    }

    /// As [`Self::select`], but an unfiltered list is `all`, which costs nothing however long it is.
    pub(crate) async fn select_or_all<'all, K: Clone + Send + 'static>(
        &self,
        kind: RecordKind,
        all: &'all [K],
        work: impl for<'a> FnOnce(&'a Self, &'a Selections<'a>) -> Vec<K> + Send + 'static,
    ) -> Result<Cow<'all, [K]>> {
        Ok(if self.query().is_unfiltered() { all.into() } else { self.select(&[kind], work).await?.into() })
    }

    pub(crate) async fn with_selections<T: Send + 'static>(
        &self,
        workload: Workload,
        periods: Periods,
        kinds: &[RecordKind],
        work: impl for<'a> FnOnce(&'a Self, &'a Selections<'a>) -> T + Send + 'static,
    ) -> Result<T> {
        let queues = self.app().queues();
        let turn = match self.request_parts().is_of_a_page {
            true => queues.wait_for_turn(workload).await?,
            false => queues.enter(workload).await?,
        };
        let filter = &self.query().filter.place;
        let with_distances = self.query().sorts_by_distance();
        let in_shape = ShapeMatches::find(self.db(), self.ledger(), filter, kinds, with_distances).await?;
        let cx = self.clone();
        let work = move || {
            let _turn = turn;
            work(&cx, &Selections::new(cx.ledger(), cx.query().filter.clone(), &in_shape, &periods))
        };
        match workload {
            Workload::Inline => Ok(work()),
            _ => tokio::task::spawn_blocking(work).await.map_err(Error::internal),
        }
    }
}
