//! The running service: its settings, stores and routes.

use std::sync::Arc;

use crate::access::Access;
use crate::cache::Cache;
use crate::context::Incoming;
use crate::db::Db;
use crate::ledger::LiveLedger;
use crate::params::Query;
use crate::queues::WorkQueues;
use crate::redis::Redis;
use crate::telemetry::Metrics;
use crate::{Context, Module, Result, Route, Settings, SetupError, Statistic, access, http, resources};

/// The service. Clones share everything.
#[derive(Clone)]
pub struct App(pub(crate) Arc<Parts>);

pub(crate) struct Parts {
    pub settings: Arc<Settings>,
    pub db: Arc<Db>,
    pub live_ledger: Arc<LiveLedger>,
    pub queues: Arc<WorkQueues>,
    pub access: Access,
    pub cache: Cache,
    pub metrics: Metrics,
    pub routes: Vec<Arc<Route>>,
    pub modules: Vec<Box<dyn Module>>,
}

impl App {
    /// Opens the database and reads the first ledger. Redis need not be up.
    pub async fn open(settings: Settings, mut modules: Vec<Box<dyn Module>>) -> Result<Self, SetupError> {
        let settings = Arc::new(settings);
        modules.retain(|module| settings.has_module(module.name()));
        let db = Arc::new(Db::open(&settings).await?);
        let queues = Arc::new(WorkQueues::new(&settings));
        let live_ledger = LiveLedger::start(settings.clone(), db.clone(), queues.clone()).await?;
        let redis = Redis::start(&settings).await;

        let mut statistics: Vec<Statistic> =
            resources::statistics().into_iter().chain(modules.iter().flat_map(|module| module.statistics())).collect();
        let own = [
            http::routes(),
            resources::routes(),
            statistics.iter().map(Statistic::route).collect(),
            access::routes(&settings),
        ];
        statistics.retain(|statistic| statistic.is_digestible);
        let routes = own.into_iter().flatten().chain(modules.iter().flat_map(|module| module.routes(&statistics)));
        Ok(Self(Arc::new(Parts {
            routes: routes.map(Arc::new).collect(),
            queues,
            access: Access::new(&settings, redis.clone()),
            cache: Cache::new(&settings, redis),
            metrics: Metrics::default(),
            settings,
            db,
            live_ledger,
            modules,
        })))
    }

    /// Its settings.
    pub fn settings(&self) -> &Settings {
        &self.0.settings
    }

    /// A context for work outside a request, on the newest ledger.
    pub fn context(&self) -> Context {
        Context::new(self.clone(), Query::default(), Incoming::default())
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
        self.0.access.is_open(&self.0, account).await
    }

    /// Listens until `stop` ends, and then lets running requests finish. `ready` is told the server's URL.
    pub async fn serve(
        self,
        bind: Option<&str>,
        ready: impl FnOnce(&str),
        stop: impl Future<Output = ()>,
    ) -> Result<(), SetupError> {
        self.settings().check_secret()?;
        crate::console::check_modules(self.settings(), &self.0.modules).await?;
        let server = http::Server::bind(&self, bind.unwrap_or(&self.settings().bind)).await?;
        self.0.modules.iter().for_each(|module| module.start(&self));
        ready(server.url());
        server.run(stop).await;
        Ok(())
    }
}
