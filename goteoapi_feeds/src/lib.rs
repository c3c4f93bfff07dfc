//! Ways to follow changes: Atom feeds, a harvest of projects, a log of events, and subscriptions with signed callbacks.

mod atom;
mod events;
mod harvest;
mod rounds;
mod state;
mod subscriptions;

use std::sync::Arc;

use goteoapi::{App, Module, Route, Settings, SettingsReader, Statistic};

use crate::events::Events;
use crate::events::kind::DropReason;
use crate::subscriptions::Subscriptions;

/// The module.
#[derive(Default)]
pub struct Feeds {
    /// Set by [`Module::configure`].
    parts: Option<(Arc<Events>, Arc<Subscriptions>)>,
}

impl Module for Feeds {
    fn name(&self) -> &'static str {
        "feeds"
    }

    fn configure(&mut self, reader: &mut SettingsReader, _: &Settings) {
        let events = Arc::new(Events::new(reader));
        self.parts = Some((events.clone(), Arc::new(Subscriptions::new(events, reader))));
    }

    fn routes(&self, _: &[Statistic]) -> Vec<Route> {
        let mut routes = Vec::from_iter(atom::routes());
        routes.push(harvest::route());
        if let Some((events, subscriptions)) = &self.parts {
            routes.push(events.route());
            routes.extend(subscriptions.routes());
        }
        routes
    }

    fn start(&self, app: &App) {
        let Some((events, subscriptions)) = &self.parts else { return };
        DropReason::ALL.into_iter().for_each(|reason| reason.count(app, 0));
        tokio::spawn(events.clone().keep_detecting(app.clone()));
        tokio::spawn(subscriptions.clone().keep_delivering(app.clone()));
    }
}
