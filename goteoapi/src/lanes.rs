//! Bounded queues for work on the ledger. Statistics have a lane of their own, so they cannot hold up lists.

use std::sync::Arc;

use tokio::sync::{OwnedSemaphorePermit, Semaphore};

use crate::{Error, Result, Settings};

#[derive(Clone, Copy)]
pub(crate) enum Weight {
    /// So little that handing it to another thread would take longer than doing it.
    Slight,
    /// Any other list.
    Light,
    /// A statistic, or a long list that is sorted, searched or filtered by place.
    Heavy,
}

struct Lane {
    admitted: Arc<Semaphore>,
    running: Arc<Semaphore>,
}

/// The right to run. Dropping it lets the next request in.
pub(crate) struct Turn {
    _admitted: OwnedSemaphorePermit,
    _running: OwnedSemaphorePermit,
}

pub(crate) struct Lanes {
    light: Lane,
    heavy: Lane,
    exports: Arc<Semaphore>,
}

impl Lanes {
    pub fn new(settings: &Settings) -> Self {
        let cores = std::thread::available_parallelism().map_or(1, usize::from);
        let lane =
            |admitted| Lane { admitted: Arc::new(Semaphore::new(admitted)), running: Arc::new(Semaphore::new(cores)) };
        Self {
            light: lane(settings.max_connections),
            heavy: lane(settings.max_heavy_requests),
            exports: Arc::new(Semaphore::new(settings.max_exports)),
        }
    }

    pub async fn enter(&self, weight: Weight) -> Result<Turn> {
        let lane = match weight {
            Weight::Slight | Weight::Light => &self.light,
            Weight::Heavy => &self.heavy,
        };
        let admitted = lane
            .admitted
            .clone()
            .try_acquire_owned()
            .map_err(|_| Error::unavailable("Too many heavy requests are waiting; try again shortly"))?;
        Ok(Turn { _admitted: admitted, _running: lane.running.clone().acquire_owned().await.map_err(Error::internal)? })
    }

    pub fn begin_export(&self) -> Result<OwnedSemaphorePermit> {
        self.exports
            .clone()
            .try_acquire_owned()
            .map_err(|_| Error::unavailable("Too many exports are running; try again shortly"))
    }
}
