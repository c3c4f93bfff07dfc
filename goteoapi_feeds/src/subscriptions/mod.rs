//! Subscriptions. `routes` keeps them, `matching` queues the log's events for them, `delivery` sends those, and `callback` is
//! the only code that dials a subscriber.

mod callback;
mod delivery;
pub mod matching;
mod routes;

use std::collections::HashMap;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use goteoapi::SettingsReader;

use self::callback::Callbacks;
use crate::events::Events;

/// A subscription's id, and a position in its queue.
type QueuePosition = (String, i64);

pub struct Subscriptions {
    events: Arc<Events>,
    callbacks: Callbacks,
    quota: i64,
    timeout: Duration,
    first_retry: Duration,
    attempts: i64,
    withdrawn_after: Duration,
    /// For each queued event whose record has vanished, since when.
    vanished: Mutex<HashMap<QueuePosition, Instant>>,
}

impl Subscriptions {
    pub fn new(events: Arc<Events>, reader: &mut SettingsReader) -> Self {
        Self {
            callbacks: Callbacks::new(reader.take("callback_networks").unwrap_or_default()),
            quota: reader.within("subscriptions_limit", 20, 0..=10_000),
            timeout: reader.seconds("callback_timeout", 10.0, 0.1),
            first_retry: reader.seconds("callback_retry_delay", 5.0, 0.01),
            attempts: reader.within("callback_attempts", 20, 1..=1000),
            withdrawn_after: reader.seconds("callback_withdrawn_after", 600.0, 0.0),
            vanished: Mutex::default(),
            events,
        }
    }

    fn vanished(&self) -> MutexGuard<'_, HashMap<QueuePosition, Instant>> {
        self.vanished.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
