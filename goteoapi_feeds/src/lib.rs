//! Ways to follow changes: Atom feeds, a harvest of projects, and subscriptions with signed callbacks.

mod atom;
mod harvest;
mod state;
mod subscriptions;

use std::sync::Arc;

use goteoapi::{App, Module, Route, Settings, SettingsReader, Statistic};

use crate::subscriptions::Subscriptions;

/// The module.
#[derive(Default)]
pub struct Feeds {
    /// Set by [`Module::configure`].
    subscriptions: Option<Arc<Subscriptions>>,
}

impl Module for Feeds {
    fn name(&self) -> &'static str {
        "feeds"
    }

    fn configure(&mut self, reader: &mut SettingsReader, _: &Settings) {
        self.subscriptions = Some(Arc::new(Subscriptions::new(reader)));
    }

    fn routes(&self, _: &[Statistic]) -> Vec<Route> {
        let of_subscriptions = self.subscriptions.iter().flat_map(Subscriptions::routes);
        atom::routes().into_iter().chain([harvest::route()]).chain(of_subscriptions).collect()
    }

    fn start(&self, app: &App) {
        if let Some(subscriptions) = &self.subscriptions {
            subscriptions.start(app);
        }
    }
}
