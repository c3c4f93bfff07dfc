//! Puts the app together, and starts it.

use std::sync::Arc;

use tokio_rustls::TlsAcceptor;

use super::listener::Server;
use super::{service_routes, tls};
use crate::access::Access;
use crate::api::Services;
use crate::api::metrics::Metrics;
use crate::api::queues::WorkQueues;
use crate::cache::Cache;
use crate::ledger::LiveLedger;
use crate::settings::Privacy;
use crate::store::Db;
use crate::store::redis::Redis;
use crate::store::state::StateDb;
use crate::{App, Module, Route, Settings, SetupError, Statistic, resources};

fn routes(settings: &Settings, modules: &[Box<dyn Module>]) -> Vec<Route> {
    let mut statistics = resources::statistics();
    statistics.extend(modules.iter().flat_map(|module| module.statistics()));

    let mut routes = service_routes::routes();
    routes.extend(resources::routes());
    routes.extend(statistics.iter().map(Statistic::route));
    routes.extend(resources::sign_in::routes(settings));

    statistics.retain(|statistic| statistic.is_digestible);
    routes.extend(modules.iter().flat_map(|module| module.routes(&statistics)));
    routes
}

impl App {
    /// Opens the database and reads the first ledger. Redis need not be up.
    pub async fn open(settings: Settings, mut modules: Vec<Box<dyn Module>>) -> Result<Self, SetupError> {
        let settings = Arc::new(settings);
        modules.retain(|module| settings.has_module(module.name()));
        let db = Arc::new(Db::open(&settings).await?);
        let queues = WorkQueues::new(&settings);
        let live_ledger = LiveLedger::start(settings.clone(), db.clone(), queues.reload_turns()).await?;
        if let Some(fault) = &live_ledger.current().ledger.policy_fault {
            return Err(SetupError::Refused(fault.clone()));
        }
        let redis = Redis::start(&settings).await;
        let state = Arc::new(StateDb::new(settings.state_uri.clone()));
        Ok(Self::new(Services {
            routes: routes(&settings, &modules).into_iter().map(Arc::new).collect(),
            access: Access::new(settings.clone(), db.clone(), state.clone(), redis.clone()),
            cache: Cache::new(settings.clone(), redis),
            metrics: Metrics::default(),
            is_stopping: tokio::sync::watch::Sender::new(false),
            queues,
            settings,
            db,
            state,
            live_ledger,
            modules,
        }))
    }

    /// Listens until `stop` ends, and then lets running requests finish. `ready` is told the server's URL.
    pub async fn serve(
        self,
        bind: Option<&str>,
        ready: impl FnOnce(&str),
        stop: impl Future<Output = ()>,
    ) -> Result<(), SetupError> {
        ServerSetup::check(self.settings())?.serve(self, bind, ready, stop).await
    }
}

/// What only the server needs, checked. It lets a start fail before the ledger is read.
pub struct ServerSetup {
    /// What an operator should see at the start.
    pub warnings: Vec<String>,
    tls: Option<TlsAcceptor>,
}

impl ServerSetup {
    /// Checks the secret, and reads the TLS files.
    pub fn check(settings: &Settings) -> Result<Self, SetupError> {
        settings.check_secret()?;
        let tls = settings.tls.as_ref().map(|(certificate, key)| tls::acceptor(certificate, key)).transpose()?;
        Ok(Self { warnings: warnings(settings), tls })
    }

    /// As [`App::serve`], for an app that was opened with the settings that were checked.
    pub async fn serve(
        self,
        app: App,
        bind: Option<&str>,
        ready: impl FnOnce(&str),
        stop: impl Future<Output = ()>,
    ) -> Result<(), SetupError> {
        check_modules(app.settings(), app.modules()).await?;
        app.access().keys().read().await?;
        let server = Server::bind(&app, bind.unwrap_or(&app.settings().bind), self.tls).await?;
        app.modules().iter().for_each(|module| module.start(&app));
        let keeping = app.clone();
        tokio::spawn(async move {
            tokio::join!(keeping.access().keys().keep_reading(), keeping.access().usage().keep_saving())
        });
        ready(server.url());
        server.run(stop).await;
        app.access().usage().save().await;
        Ok(())
    }
}

fn warnings(settings: &Settings) -> Vec<String> {
    let mut warnings = settings.areas.warnings.clone();
    for (name, _) in settings.access.users.load().iter().filter(|(_, account)| !account.is_hashed()) {
        warnings.push(format!(
            "the account `{name}` has a plain-text password. Replace it with the output of `goteoapi hash-password`"
        ));
    }
    if settings.site.privacy == Privacy::Plain {
        warnings.push(
            "privacy = \"plain\" lets callers find donors' homes and name anonymous donors. Use it for your own analysis, \
            never for a public server"
                .into(),
        );
    }
    warnings
}

/// Runs the checks of the modules that are on, and gives their names.
pub async fn check_modules(settings: &Settings, modules: &[Box<dyn Module>]) -> Result<Vec<&'static str>, SetupError> {
    let mut names = Vec::new();
    for module in modules.iter().filter(|module| settings.has_module(module.name())) {
        module.check(settings).await?;
        names.push(module.name());
    }
    Ok(names)
}
