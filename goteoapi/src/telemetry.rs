//! Logs and Prometheus metrics. Neither holds a query string, an address or a credential.

use std::collections::BTreeMap;
use std::io::IsTerminal;
use std::sync::{Mutex, PoisonError};
use std::time::Duration;

use poem::http::StatusCode;
use prometheus_client::metrics::counter::{ConstCounter, Counter};
use prometheus_client::metrics::family::Family;
use prometheus_client::metrics::gauge::ConstGauge;
use prometheus_client::metrics::histogram::{Histogram, exponential_buckets};
use prometheus_client::registry::Registry;
use tracing::Level;
use tracing_subscriber::filter::Targets;
use tracing_subscriber::prelude::*;

use crate::Settings;
use crate::app::Parts;
use crate::settings::{LogFormat, LogLevel};

/// Lines that may wait for a slow log reader. Beyond that they are dropped, so that requests never wait.
const LOG_BACKLOG: usize = 8192;

/// Sends the log to standard error until the result is dropped.
pub fn start_logging(settings: &Settings) -> impl Sized + use<> {
    let level = match settings.log_level {
        LogLevel::Error => Level::ERROR,
        LogLevel::Warn => Level::WARN,
        LogLevel::Info => Level::INFO,
        LogLevel::Debug => Level::DEBUG,
    };
    let (writer, guard) = tracing_appender::non_blocking::NonBlockingBuilder::default()
        .buffered_lines_limit(LOG_BACKLOG)
        .finish(std::io::stderr());
    let lines = tracing_subscriber::fmt::layer().with_writer(writer).with_target(false);
    let lines = match settings.log_format {
        LogFormat::Text => lines.with_ansi(std::io::stderr().is_terminal()).boxed(),
        LogFormat::Json => lines.json().flatten_event(true).with_span_list(false).boxed(),
    };
    // Libraries log statements and URLs at the lower levels.
    let filter = Targets::new().with_default(Level::ERROR).with_target("goteoapi", level);
    drop(tracing_subscriber::registry().with(lines).with(filter).try_init());
    guard
}

type LabelledCounter = Family<[(&'static str, &'static str); 1], Counter>;

pub(crate) struct Metrics {
    /// By name, with their line of help.
    of_modules: Mutex<BTreeMap<&'static str, (&'static str, LabelledCounter)>>,
    latency: Family<[(&'static str, &'static str); 1], Histogram>,
    refusals: Family<[(&'static str, u16); 1], Counter>,
    pub cache_hits: Counter,
    pub cache_misses: Counter,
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

    pub fn render(parts: &Parts) -> String {
        let (metrics, (open, idle)) = (&parts.metrics, parts.db.pool_state());
        let mut registry = Registry::with_prefix("goteoapi");
        registry.register("request_duration_seconds", "Time to answer, by route", metrics.latency.clone());
        registry.register("refusals", "Answers of 400 and above, by status", metrics.refusals.clone());
        registry.register("cache_hits", "Answers taken from the cache", metrics.cache_hits.clone());
        registry.register("cache_misses", "Answers computed for the cache", metrics.cache_misses.clone());
        registry.register("db_queries", "Queries run for requests", ConstCounter::new(parts.db.queries()));
        registry.register("db_pool_connections", "Open database connections", ConstGauge::new(i64::from(open)));
        registry.register("db_pool_idle", "Idle database connections", ConstGauge::new(idle as i64));
        registry.register(
            "ledger_age_seconds",
            "Time since the ledger was read",
            ConstGauge::new(parts.live_ledger.current().age_seconds()),
        );
        registry.register(
            "ledger_reload_failures",
            "Reloads that failed",
            ConstCounter::new(parts.live_ledger.failures()),
        );
        if let Some(is_up) = parts.access.redis_is_up() {
            registry.register("redis_up", "Whether Redis answers and takes writes", ConstGauge::new(i64::from(is_up)));
        }
        for (name, (about, counter)) in metrics.of_modules.lock().unwrap_or_else(PoisonError::into_inner).iter() {
            registry.register(*name, *about, counter.clone());
        }
        let mut text = String::new();
        prometheus_client::encoding::text::encode(&mut text, &registry).map(|()| text).unwrap_or_default()
    }
}
