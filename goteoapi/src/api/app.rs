//! The running service: its settings, stores and routes.

use std::sync::Arc;

use chrono::{DateTime, Utc};
use tokio::sync::watch;

use super::metrics::Metrics;
use super::params::Query;
use super::queues::WorkQueues;
use super::{Context, Module, RequestParts, Route};
use crate::access::Access;
use crate::cache::Cache;
use crate::ledger::LiveLedger;
use crate::store::Db;
use crate::store::state::StateDb;
use crate::{Result, Settings};

/// The service. Clones share everything.
#[derive(Clone)]
pub struct App(Arc<Services>);

/// What an [`App`] is assembled from.
pub(crate) struct Services {
    pub settings: Arc<Settings>,
    pub db: Arc<Db>,
    pub state: Arc<StateDb>,
    pub live_ledger: Arc<LiveLedger>,
    pub queues: WorkQueues,
    pub access: Access,
    pub cache: Cache,
    pub metrics: Metrics,
    /// Turns true when the server stops.
    pub is_stopping: watch::Sender<bool>,
    pub routes: Vec<Arc<Route>>,
    pub modules: Vec<Box<dyn Module>>,
}

impl App {
    pub(crate) fn new(services: Services) -> Self {
        Self(Arc::new(services))
    }

    pub(crate) fn db(&self) -> &Db {
        &self.0.db
    }

    pub(crate) fn live_ledger(&self) -> &LiveLedger {
        &self.0.live_ledger
    }

    pub(crate) fn queues(&self) -> &WorkQueues {
        &self.0.queues
    }

    pub(crate) fn access(&self) -> &Access {
        &self.0.access
    }

    pub(crate) fn cache(&self) -> &Cache {
        &self.0.cache
    }

    pub(crate) fn metrics(&self) -> &Metrics {
        &self.0.metrics
    }

    pub(crate) fn is_stopping(&self) -> &watch::Sender<bool> {
        &self.0.is_stopping
    }

    pub(crate) fn routes(&self) -> &[Arc<Route>] {
        &self.0.routes
    }

    pub(crate) fn modules(&self) -> &[Box<dyn Module>] {
        &self.0.modules
    }

    /// Whether it has a route with this path, such as one of another module.
    pub fn serves(&self, path: &str) -> bool {
        self.routes().iter().any(|route| route.path == path)
    }

    /// Its own database.
    pub fn state(&self) -> &StateDb {
        &self.0.state
    }

    /// Its settings.
    pub fn settings(&self) -> &Settings {
        &self.0.settings
    }

    /// Takes the built-in accounts and the publication policy of `newer`. Every other setting stays as it was.
    pub fn reload(&self, newer: &Settings) {
        self.settings().access.users.store(newer.access.users.load_full());
        self.settings().policy.store(newer.policy.load_full());
    }

    /// A context for work outside a request, on the newest ledger. Under load it waits, and is not refused.
    pub fn context(&self) -> Context {
        Context::new(self.clone(), Query::default(), RequestParts::default()).admitted()
    }

    /// Whether a request has found something withdrawn since `moment`. A ledger that was
    /// [checked](Context::checked_at) then may still have it.
    pub fn has_seen_withdrawal_since(&self, moment: DateTime<Utc>) -> bool {
        self.live_ledger().has_seen_withdrawal_since(moment)
    }

    /// Says that something may have been withdrawn, which brings the next check of the whole database forward.
    pub fn note_withdrawal(&self) {
        self.live_ledger().note_withdrawal();
    }

    /// Adds to a module's own counter in `/metrics`, under one label and its value. Adding 0 makes it show.
    pub fn add_to_counter(
        &self,
        name: &'static str,
        about: &'static str,
        label: (&'static str, &'static str),
        amount: u64,
    ) {
        self.0.metrics.add_to_counter(name, about, label, amount);
    }

    /// Whether an account that [`Context::account`] once named may still sign in.
    pub async fn is_open(&self, account: &str) -> Result<bool> {
        self.0.access.is_open(account).await
    }
}
