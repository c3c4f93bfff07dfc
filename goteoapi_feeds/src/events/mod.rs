//! Events. `detection` writes each ledger's `news` to the `log`, from which subscriptions are served and which `route` lists
//! and `stream` sends.

mod detection;
pub mod kind;
pub mod log;
mod news;
pub mod payload;
mod reading;
mod route;
mod stream;
mod stream_limits;

use std::sync::{Mutex, MutexGuard, PoisonError};

use goteoapi::SettingsReader;
use roaring::RoaringTreemap;
use tokio::sync::watch;

use self::kind::Event;
use self::stream::SharedReads;
use self::stream_limits::StreamLimits;

pub struct Events {
    /// For each kind of event, the records that any ledger of this process has shown it for.
    witnessed: [Mutex<RoaringTreemap>; Event::ALL.len()],
    /// The highest number in the log, as this replica last saw it.
    head: watch::Sender<i64>,
    shared_reads: SharedReads,
    limits: StreamLimits,
}

impl Events {
    pub fn new(reader: &mut SettingsReader) -> Self {
        Self {
            witnessed: Default::default(),
            head: watch::Sender::new(0),
            shared_reads: stream::shared_reads(),
            limits: StreamLimits::read(reader),
        }
    }

    pub fn witnessed(&self, event: Event) -> MutexGuard<'_, RoaringTreemap> {
        self.witnessed[event as usize].lock().unwrap_or_else(PoisonError::into_inner)
    }
}
