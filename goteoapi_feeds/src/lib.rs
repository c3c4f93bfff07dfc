//! Ways to follow changes: Atom feeds, a harvest of projects, and subscriptions with signed callbacks.

mod atom;
mod harvest;
mod state;
mod subscriptions;

use std::path::Path;
use std::pin::Pin;
use std::sync::Arc;

use goteoapi::{App, DbUri, Module, Route, Settings, SettingsReader, SetupError, Statistic};

use crate::state::State;
use crate::subscriptions::Subscriptions;

const DEFAULT_STATE_FILE: &str = "goteoapi-state.db";

/// The module.
#[derive(Default)]
pub struct Feeds {
    /// Set by [`Module::configure`].
    parts: Option<(Arc<State>, Arc<Subscriptions>)>,
}

impl Module for Feeds {
    fn name(&self) -> &'static str {
        "feeds"
    }

    fn configure(&mut self, reader: &mut SettingsReader, core: &Settings) {
        // The demo's state goes with the demo's own folder.
        let beside_demo =
            core.db_uri().file().filter(|_| core.is_demo()).map(|file| file.with_file_name(DEFAULT_STATE_FILE));
        let uri = reader
            .take("state_uri")
            .unwrap_or_else(|| DbUri::sqlite(beside_demo.as_deref().unwrap_or(Path::new(DEFAULT_STATE_FILE))));
        if uri.to_string() == core.db_uri().to_string() {
            reader.refuse("state_uri", "name a database of its own: the platform's is never written to");
        }
        let state = Arc::new(State::new(uri));
        self.parts = Some((state.clone(), Arc::new(Subscriptions::new(state, reader))));
    }

    fn routes(&self, _: &[Statistic]) -> Vec<Route> {
        let stateful = self.parts.iter().flat_map(|(state, subscriptions)| {
            [harvest::route(state.clone())].into_iter().chain(subscriptions.routes())
        });
        atom::routes().into_iter().chain(stateful).collect()
    }

    fn check<'a>(&'a self, _: &'a Settings) -> Pin<Box<dyn Future<Output = Result<(), SetupError>> + 'a>> {
        Box::pin(async {
            match &self.parts {
                Some((state, _)) => state.if_in_use().await.map(drop),
                None => Ok(()),
            }
        })
    }

    fn start(&self, app: &App) {
        if let Some((_, subscriptions)) = &self.parts {
            subscriptions.start(app);
        }
    }
}
