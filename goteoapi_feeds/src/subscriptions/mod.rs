//! Subscriptions. `routes` keeps them, `detection` turns a new ledger into queued events, `delivery` sends those, and
//! `callback` is the only code that dials a subscriber.

mod callback;
mod delivery;
mod detection;
mod routes;

use std::sync::Arc;
use std::time::Duration;

use goteoapi::follow::RecordId;
use goteoapi::{App, SettingsReader};
use sea_orm::FromQueryResult;

use self::callback::Callbacks;
use crate::state::State;

/// How often to look for a new ledger and for deliveries that are due.
const TICK: Duration = Duration::from_millis(250);
/// The rest after a round that failed.
const FAILURE_REST: Duration = Duration::from_secs(2);

#[derive(Clone, Copy, PartialEq)]
enum Event {
    InvestCreated,
    ProjectPublished,
    ProjectFunded,
}

impl Event {
    const ALL: [Self; 3] = [Self::InvestCreated, Self::ProjectPublished, Self::ProjectFunded];

    fn name(self) -> &'static str {
        ["invest.created", "project.published", "project.funded"][self as usize]
    }

    fn named(name: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|event| event.name() == name)
    }

    /// The record that a stored id stands for.
    fn record(self, id: &str) -> Option<RecordId> {
        if self == Self::InvestCreated {
            id.parse().ok().map(RecordId::Invest)
        } else {
            Some(RecordId::Project(id.into()))
        }
    }
}

#[derive(FromQueryResult)]
struct Stored {
    id: String,
    account: String,
    slot: i64,
    url: String,
    event: String,
    /// The parameters as they were given, as a query string.
    filters: String,
    secret: String,
    /// The URL of the API's root, as the subscriber reached it.
    origin: String,
    created: i64,
    paused: i64,
    /// Failed attempts in a row.
    failures: i64,
    /// When it may next be sent to. A replica that is sending pushes this ahead, which is its lease.
    due: i64,
    last_attempt: Option<i64>,
    last_status: Option<String>,
}

impl Stored {
    fn filters(&self) -> Vec<(String, String)> {
        url::form_urlencoded::parse(self.filters.as_bytes()).into_owned().collect()
    }
}

pub struct Subscriptions {
    state: Arc<State>,
    callbacks: Callbacks,
    quota: i64,
    timeout: Duration,
    first_retry: Duration,
    attempts: i64,
}

impl Subscriptions {
    pub fn new(state: Arc<State>, reader: &mut SettingsReader) -> Self {
        Self {
            state,
            callbacks: Callbacks::new(reader.take("callback_networks").unwrap_or_default()),
            quota: reader.within("subscriptions_limit", 20, 0..=10_000),
            timeout: reader.seconds("callback_timeout", 10.0, 0.1),
            first_retry: reader.seconds("callback_retry_delay", 5.0, 0.01),
            attempts: reader.within("callback_attempts", 20, 1..=1000),
        }
    }

    pub fn start(self: &Arc<Self>, app: &App) {
        let (subscriptions, app) = (self.clone(), app.clone());
        tokio::spawn(
            async move { tokio::join!(subscriptions.keep_detecting(&app), subscriptions.keep_delivering(&app)) },
        );
    }

    /// Waits for the next round of a loop, and gives the state database once it is in use.
    async fn next_round(&self, last: goteoapi::Result<()>) -> sea_orm::DatabaseConnection {
        if let Err(cause) = last {
            tracing::warn!(%cause, "subscriptions are held up");
            tokio::time::sleep(FAILURE_REST).await;
        }
        loop {
            tokio::time::sleep(TICK).await;
            match self.state.if_in_use().await {
                Ok(Some(db)) => return db.clone(),
                Ok(None) => {}
                Err(cause) => {
                    tracing::warn!(%cause, "subscriptions are held up");
                    tokio::time::sleep(FAILURE_REST).await;
                }
            }
        }
    }
}
