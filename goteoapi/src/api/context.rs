//! What a handler is given: one request's checked parameters, one ledger, and the ways to read.

use std::borrow::Cow;
use std::net::IpAddr;
use std::sync::Arc;

use bytes::Bytes;
use chrono::{DateTime, FixedOffset, NaiveDate, Utc};
use poem::http::{HeaderMap, header};

use crate::access::{Account, Admitted, caller_key};
use crate::api::params::{Pairs, Query, moment};
use crate::api::queues::Workload;
use crate::ledger::{CheckedLedger, Ledger};
use crate::model::id::Id;
use crate::select::{Selections, ShapeMatches};
use crate::store::Db;
use crate::{App, Error, Filter, Param, Period, Periods, RecordKind, Result, Selection, Settings};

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
}

/// One request. Clones are cheap and share its ledger.
#[derive(Clone)]
pub struct Context {
    app: App,
    query: Arc<Query>,
    parts: Arc<RequestParts>,
    checked: Arc<CheckedLedger>,
    /// Whether it has its place among the heavy requests already. What it counts then waits, and is never refused.
    is_admitted: bool,
}

/// A request without its ledger, for work that lasts. A [`Context`] would keep an old ledger in memory.
#[derive(Clone)]
pub struct LastingRequest {
    app: App,
    query: Arc<Query>,
    parts: Arc<RequestParts>,
}

impl LastingRequest {
    /// The service.
    pub fn app(&self) -> &App {
        &self.app
    }

    /// The request on the newest ledger. Under load it waits, and is not refused.
    pub fn context(&self) -> Context {
        let Self { app, query, parts } = self.clone();
        Context { checked: app.live_ledger().current(), app, query, parts, is_admitted: true }
    }
}

impl Context {
    /// The same request without its ledger.
    pub fn lasting(&self) -> LastingRequest {
        LastingRequest { app: self.app.clone(), query: self.query.clone(), parts: self.parts.clone() }
    }

    pub(crate) fn new(app: App, query: Query, parts: RequestParts) -> Self {
        let checked = app.live_ledger().current();
        Self { app, query: Arc::new(query), parts: Arc::new(parts), checked, is_admitted: false }
    }

    pub(crate) fn admitted(self) -> Self {
        Self { is_admitted: true, ..self }
    }

    pub(crate) fn is_admitted(&self) -> bool {
        self.is_admitted
    }

    pub(crate) fn with_query(&self, query: Query) -> Self {
        Self { query: Arc::new(query), ..self.clone() }
    }

    /// Another request on the same ledger.
    pub(crate) fn beside(&self, query: Query, parts: RequestParts) -> Self {
        Self { parts: Arc::new(parts), ..self.with_query(query) }
    }

    /// The same request with `filter`, its own languages, and no other parameter.
    pub fn under(&self, filter: Filter) -> Self {
        self.with_query(Query { filter, langs: self.query.langs.clone(), is_typed: true, ..Query::default() })
    }

    /// The same request with texts in these languages, best first.
    pub fn in_languages(&self, codes: &[&str]) -> Self {
        self.with_query(Query { langs: codes.iter().map(|&code| code.into()).collect(), ..Query::clone(&self.query) })
    }

    /// The same request on the newest ledger, if there has been a reload.
    pub(crate) fn on_newer_ledger(&self) -> Option<Self> {
        let checked = self.app().live_ledger().current();
        (!Arc::ptr_eq(&checked.ledger, &self.checked.ledger)).then(|| Self { checked, ..self.clone() })
    }

    /// The service.
    pub fn app(&self) -> &App {
        &self.app
    }

    /// The ledger that this request counts in.
    pub fn ledger(&self) -> &Ledger {
        &self.checked.ledger
    }

    /// The ledger has every change from before this. When it moves, any column that is not counted may have changed.
    pub fn checked_at(&self) -> DateTime<Utc> {
        self.checked.checked_at
    }

    /// Whether a table has lost many rows, which a restore may bring back. A copy made now would keep that gap.
    pub fn looks_half_restored(&self) -> bool {
        self.checked.looks_half_restored
    }

    /// The day that the data is of, in the platform's time zone.
    pub fn checked_on(&self) -> NaiveDate {
        self.checked_at().with_timezone(&self.settings().site.timezone).date_naive().min(self.settings().today())
    }

    pub(crate) fn checked(&self) -> &CheckedLedger {
        &self.checked
    }

    /// The service's settings.
    pub fn settings(&self) -> &Settings {
        self.app().settings()
    }

    pub(crate) fn query(&self) -> &Query {
        &self.query
    }

    pub(crate) fn request_parts(&self) -> &RequestParts {
        &self.parts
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

    /// What its filters ask for.
    pub fn filter(&self) -> &Filter {
        &self.query.filter
    }

    /// What `from_date` and `to_date` ask for.
    pub fn period(&self) -> Period {
        self.filter().period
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

    /// The same request with other parameters, which are checked as those of a route that takes `params`.
    pub fn with_filters(&self, params: &[Param], pairs: &[(String, String)]) -> Result<Self> {
        Ok(self.with_query(Query::read(params, pairs, self.settings(), self.ledger())?))
    }

    /// The codes of the languages in the request's `Accept-Language`, in lower case, without regions and best first.
    /// An answer that heeds them must be uncached, or a [`Route::page`](crate::Route::page).
    pub fn accepted_languages(&self) -> Vec<String> {
        let header = self.parts.headers.get(header::ACCEPT_LANGUAGE).and_then(|value| value.to_str().ok());
        let rated = accept_language::parse_with_quality(header.unwrap_or_default());
        let accepted = rated.into_iter().filter(|&(_, quality)| quality > 0.0);
        accepted.filter_map(|(tag, _)| Some(tag.split(['-', '_']).next()?.to_ascii_lowercase())).collect()
    }

    /// One of the request's headers. An answer that heeds it must be uncached.
    pub fn header(&self, name: &str) -> Option<&str> {
        self.parts.headers.get(name)?.to_str().ok()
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

    /// Whose request it is, for its share of a limit: its account's, or else its address's.
    pub fn caller(&self) -> String {
        caller_key(self.parts.admitted.account(), self.parts.address)
    }

    /// This request's path and parameters, with some replaced or removed.
    pub(crate) fn link(&self, changes: &[(&str, Option<&str>)]) -> String {
        format!("{}{}{}", self.request_parts().prefix, self.request_parts().path, self.query().encode(changes))
    }

    /// The address, from the server's root, at which `path` answers under this context's filter, in its languages and
    /// with `more` parameters. One with an empty value is left out.
    pub fn link_to_route(&self, path: &str, more: &[(&str, &str)]) -> String {
        let mut query = form_urlencoded::Serializer::new(String::new());
        query.extend_pairs(self.filter().parameters());
        query.extend_pairs(self.query.langs.iter().map(|lang| ("lang", lang.as_str())));
        query.extend_pairs(more.iter().filter(|(_, value)| !value.is_empty()));
        let query = query.finish().replace("%2C", ",");
        format!("{}{path}{}{query}", self.settings().site.base_path, if query.is_empty() { "" } else { "?" })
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

    /// As [`Self::count`], for the request's own period.
    pub async fn count_once<T: Send + 'static>(
        &self,
        kinds: &[RecordKind],
        count: impl FnOnce(Selection<'_>) -> T + Send + 'static,
    ) -> Result<T> {
        let periods = Periods::new(self.period(), Vec::new());
        self.with_selections(Workload::Heavy, periods, kinds, move |_, selections| count(selections.whole())).await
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
        self.with_selections(workload, Periods::new(self.period(), Vec::new()), kinds, work).await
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
        let turn = if self.is_admitted {
            queues.wait_for_turn(workload).await?
        } else {
            queues.enter(workload, self.caller()).await?
        };
        let filter = &self.filter().place;
        let with_distances = self.query().sorts_by_distance();
        // Boxed, because a page awaits many selections at once, and together they would overflow a stack.
        let in_shape = Box::pin(ShapeMatches::find(self.db(), self.ledger(), filter, kinds, with_distances)).await?;
        let cx = self.clone();
        let work = move || {
            let _turn = turn;
            work(&cx, &Selections::new(cx.ledger(), cx.filter().clone(), &in_shape, &periods))
        };
        match workload {
            Workload::Inline => Ok(work()),
            _ => tokio::task::spawn_blocking(work).await.map_err(Error::internal),
        }
    }
}
