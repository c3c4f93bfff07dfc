//! Subscriptions. `routes` keeps them, `detection` turns a new ledger into queued events, `delivery` sends those, and
//! `callback` is the only code that dials a subscriber.

mod callback;
mod delivery;
mod detection;
mod event;
mod routes;

use std::collections::HashMap;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use goteoapi::{App, SettingsReader};
use roaring::RoaringTreemap;
use sea_orm::{DatabaseConnection, EntityTrait, PaginatorTrait};

use self::callback::Callbacks;
use self::event::{DropReason, Event};
use crate::state::entities::mark;

/// How often to look for a new ledger and for deliveries that are due.
const TICK: Duration = Duration::from_millis(250);
/// The rest after a round that failed.
const FAILURE_REST: Duration = Duration::from_secs(2);

/// A subscription's id, and a position in its queue.
type QueuePosition = (String, i64);

pub struct Subscriptions {
    callbacks: Callbacks,
    quota: i64,
    timeout: Duration,
    first_retry: Duration,
    attempts: i64,
    withdrawn_after: Duration,
    /// For each queued event whose record has vanished, since when.
    vanished: Mutex<HashMap<QueuePosition, Instant>>,
    /// For each kind of event, the records that any ledger of this process has shown it for.
    witnessed: [Mutex<RoaringTreemap>; Event::ALL.len()],
}

impl Subscriptions {
    pub fn new(reader: &mut SettingsReader) -> Self {
        Self {
            callbacks: Callbacks::new(reader.take("callback_networks").unwrap_or_default()),
            quota: reader.within("subscriptions_limit", 20, 0..=10_000),
            timeout: reader.seconds("callback_timeout", 10.0, 0.1),
            first_retry: reader.seconds("callback_retry_delay", 5.0, 0.01),
            attempts: reader.within("callback_attempts", 20, 1..=1000),
            withdrawn_after: reader.seconds("callback_withdrawn_after", 600.0, 0.0),
            vanished: Mutex::default(),
            witnessed: Default::default(),
        }
    }

    fn witnessed(&self, event: Event) -> MutexGuard<'_, RoaringTreemap> {
        self.witnessed[event as usize].lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn vanished(&self) -> MutexGuard<'_, HashMap<QueuePosition, Instant>> {
        self.vanished.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn start(self: &Arc<Self>, app: &App) {
        DropReason::ALL.into_iter().for_each(|reason| reason.count(app, 0));
        let subscriptions = self.clone();
        let app = app.clone();
        tokio::spawn(
            async move { tokio::join!(subscriptions.keep_detecting(&app), subscriptions.keep_delivering(&app)) },
        );
    }
}

/// The state database, once a first subscription has been made there. Until then no ledger is searched for events.
async fn state_in_use(app: &App) -> Result<Option<&DatabaseConnection>, goteoapi::SetupError> {
    let Some(db) = app.state().if_in_use().await? else { return Ok(None) };
    let marks = mark::Entity::find_by_id(Event::InvestCreated.name()).count(db).await?;
    Ok((marks > 0).then_some(db))
}

/// Waits for the next round of a loop, and gives the state database.
async fn next_round(app: &App, last: goteoapi::Result<()>) -> DatabaseConnection {
    if let Err(cause) = last {
        tracing::warn!(%cause, "subscriptions are held up");
        tokio::time::sleep(FAILURE_REST).await;
    }
    loop {
        tokio::time::sleep(TICK).await;
        match state_in_use(app).await {
            Ok(Some(db)) => return db.clone(),
            Ok(None) => {}
            Err(cause) => {
                tracing::warn!(%cause, "subscriptions are held up");
                tokio::time::sleep(FAILURE_REST).await;
            }
        }
    }
}
