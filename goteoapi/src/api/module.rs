//! The interface between the core and its modules. The core never names one.

use std::pin::Pin;

use crate::{App, DbUri, Route, Settings, SettingsError, SettingsReader, SetupError, Statistic};

/// A part of the API that can be left out of a build, or switched off by the `modules` setting.
pub trait Module: Send + Sync {
    /// Its name in the `modules` setting.
    fn name(&self) -> &'static str;

    /// Takes its own settings. It is asked even when switched off, so that they stay valid.
    fn configure(&mut self, _reader: &mut SettingsReader, _core: &Settings) {}

    /// Figures that it serves. Each becomes a route, and can be digested.
    fn statistics(&self) -> Vec<Statistic> {
        Vec::new()
    }

    /// Its other routes, given the statistics of the core and of every module that is on.
    fn routes(&self, _statistics: &[Statistic]) -> Vec<Route> {
        Vec::new()
    }

    /// Tries what it needs beyond the core, for `goteoapi check` and before the server listens.
    fn check<'a>(&'a self, _settings: &'a Settings) -> Pin<Box<dyn Future<Output = Result<(), SetupError>> + 'a>> {
        Box::pin(async { Ok(()) })
    }

    /// Spawns its background work, once the server listens.
    fn start(&self, _app: &App) {}
}

impl Settings {
    /// Checks every setting, and lets each module take its own. With `demo`, that database is served, open to all.
    pub fn load(
        mut reader: SettingsReader,
        modules: &mut [Box<dyn Module>],
        demo: Option<DbUri>,
    ) -> Result<Self, SettingsError> {
        let built = modules.iter().map(|module| module.name().to_owned()).collect();
        let settings = Self::read(&mut reader, built, demo);
        modules.iter_mut().for_each(|module| module.configure(&mut reader, &settings));
        reader.finish().map(|()| settings)
    }
}
