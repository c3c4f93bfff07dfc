//! Prometheus metrics. They hold no query string, address or credential.

use std::collections::BTreeMap;
use std::sync::{Mutex, PoisonError};
use std::time::Duration;

use super::App;
use poem::http::StatusCode;
use prometheus_client::metrics::counter::{ConstCounter, Counter};
use prometheus_client::metrics::family::Family;
use prometheus_client::metrics::gauge::ConstGauge;
use prometheus_client::metrics::histogram::{Histogram, exponential_buckets};
use prometheus_client::metrics::info::Info;
use prometheus_client::registry::Registry;

pub(crate) type LabelledCounter = Family<[(&'static str, &'static str); 1], Counter>;

pub(crate) struct Metrics {
    /// By name, with their line of help.
    of_modules: Mutex<BTreeMap<&'static str, (&'static str, LabelledCounter)>>,
    latency: Family<[(&'static str, &'static str); 1], Histogram>,
    refusals: Family<[(&'static str, u16); 1], Counter>,
    cache_hits: Counter,
    cache_misses: Counter,
}

impl Default for Metrics {
    fn default() -> Self {
        let latency = Family::new_with_constructor(
            (|| Histogram::new(exponential_buckets(0.0005, 3.0, 10))) as fn() -> Histogram,
        );
        Self {
            of_modules: Mutex::default(),
            latency,
            refusals: Family::default(),
            cache_hits: Counter::default(),
            cache_misses: Counter::default(),
        }
    }
}

impl Metrics {
    pub fn observe(&self, route: &'static str, status: StatusCode, time: Duration) {
        self.latency.get_or_create(&[("route", route)]).observe(time.as_secs_f64());
        if status.is_client_error() || status.is_server_error() {
            self.refusals.get_or_create(&[("status", status.as_u16())]).inc();
        }
    }

    pub fn count_cache_lookup(&self, is_hit: bool) {
        if is_hit { &self.cache_hits } else { &self.cache_misses }.inc();
    }

    pub fn add_to_counter(
        &self,
        name: &'static str,
        about: &'static str,
        label: (&'static str, &'static str),
        amount: u64,
    ) {
        let mut counters = self.of_modules.lock().unwrap_or_else(PoisonError::into_inner);
        counters.entry(name).or_insert_with(|| (about, Family::default())).1.get_or_create(&[label]).inc_by(amount);
    }

    pub fn render(app: &App) -> String {
        let metrics = app.metrics();
        let (open, idle) = app.db().pool_state();
        let mut registry = Registry::with_prefix("goteoapi");
        registry.register("build", "The release", Info::new([("version", env!("CARGO_PKG_VERSION"))]));
        registry.register("request_duration_seconds", "Time to answer, by route", metrics.latency.clone());
        registry.register("refusals", "Answers of 400 and above, by status", metrics.refusals.clone());
        registry.register("queue_refusals", "Requests refused by a full queue", app.queues().refusals.clone());
        registry.register("cache_hits", "Answers taken from the cache", metrics.cache_hits.clone());
        registry.register("cache_misses", "Answers computed for the cache", metrics.cache_misses.clone());
        registry.register("db_queries", "Queries run for requests", ConstCounter::new(app.db().queries()));
        registry.register("db_pool_connections", "Open database connections", ConstGauge::new(i64::from(open)));
        registry.register("db_pool_idle", "Idle database connections", ConstGauge::new(idle as i64));
        registry.register(
            "ledger_age_seconds",
            "Time since all of the ledger was last known to be current",
            ConstGauge::new(app.live_ledger().current().age_seconds()),
        );
        let refreshes = app.live_ledger().counts();
        registry.register(
            "ledger_lag_seconds",
            "How far new donations may be behind",
            ConstGauge::new(app.live_ledger().lag_seconds()),
        );
        registry.register("ledger_rows_read", "Rows read for the ledger", ConstCounter::new(refreshes.rows_read));
        registry.register("ledger_checks", "Checks of the whole database", ConstCounter::new(refreshes.checks));
        registry.register("ledger_rebuilds", "Ledgers built", ConstCounter::new(refreshes.rebuilds));
        registry.register("ledger_reload_failures", "Refreshes that failed", ConstCounter::new(refreshes.failures));
        if let Some(is_up) = app.access().redis_is_up() {
            registry.register("redis_up", "Whether Redis answers and takes writes", ConstGauge::new(i64::from(is_up)));
        }
        let state_is_up = !app.access().keys().is_away();
        registry.register("state_up", "Whether state_uri answers", ConstGauge::new(i64::from(state_is_up)));
        for (name, (about, counter)) in metrics.of_modules.lock().unwrap_or_else(PoisonError::into_inner).iter() {
            registry.register(*name, *about, counter.clone());
        }
        let mut text = String::new();
        prometheus_client::encoding::text::encode(&mut text, &registry).map(|()| text).unwrap_or_default()
    }
}
