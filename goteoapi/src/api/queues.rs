//! Bounded queues for work on the ledger. Statistics have a queue of their own, so they cannot hold up lists.

use std::sync::Arc;

use tokio::sync::{OwnedSemaphorePermit, Semaphore};

use crate::{Error, Result, Settings};

#[derive(Clone, Copy)]
pub(crate) enum Workload {
    /// So little that handing it to another thread would take longer than doing it.
    Inline,
    /// Any other list.
    Light,
    /// A statistic, or a long list that is sorted or searched.
    Heavy,
}

struct Queue {
    admitted: Arc<Semaphore>,
    running: Arc<Semaphore>,
}

/// The right to run. Dropping it lets the next request in.
pub(crate) struct Turn {
    _admitted: OwnedSemaphorePermit,
    _running: OwnedSemaphorePermit,
}

pub(crate) struct WorkQueues {
    light: Queue,
    heavy: Queue,
    exports: Arc<Semaphore>,
    cores: usize,
}

impl WorkQueues {
    pub fn new(settings: &Settings) -> Self {
        Self::on_cores(settings, std::thread::available_parallelism().map_or(1, usize::from))
    }

    fn on_cores(settings: &Settings, cores: usize) -> Self {
        let queue =
            |admitted| Queue { admitted: Arc::new(Semaphore::new(admitted)), running: Arc::new(Semaphore::new(cores)) };
        Self {
            light: queue(settings.max_connections),
            heavy: queue(settings.max_heavy_requests),
            exports: Arc::new(Semaphore::new(settings.max_exports)),
            cores,
        }
    }

    pub async fn enter(&self, workload: Workload) -> Result<Turn> {
        let queue = match workload {
            Workload::Inline | Workload::Light => &self.light,
            Workload::Heavy => &self.heavy,
        };
        let admitted = queue
            .admitted
            .clone()
            .try_acquire_owned()
            .map_err(|_| Error::unavailable("Too many heavy requests are waiting; try again shortly"))?;
        Ok(Turn {
            _admitted: admitted,
            _running: queue.running.clone().acquire_owned().await.map_err(Error::internal)?,
        })
    }

    /// A reload is heavy work too. In a request's place it ends sooner, and fewer selections lie beside its two ledgers.
    /// It never takes the only turn.
    pub fn reload_turns(&self) -> Option<Arc<Semaphore>> {
        (self.cores > 1).then(|| self.heavy.running.clone())
    }

    pub fn begin_export(&self) -> Result<OwnedSemaphorePermit> {
        self.exports
            .clone()
            .try_acquire_owned()
            .map_err(|_| Error::unavailable("Too many exports are running; try again shortly"))
    }
}

#[cfg(test)]
mod tests {
    use futures_util::FutureExt;

    use super::*;
    use crate::{DbUri, SettingsReader};

    #[test]
    fn a_reload_takes_one_heavy_turn_but_never_the_only_one() {
        let uri = DbUri::sqlite("unused.db".as_ref());
        let settings = Settings::load(SettingsReader::open(None).unwrap(), &mut [], Some(uri)).unwrap();
        for (cores, beside_a_reload) in [(1, 1), (2, 1), (4, 3)] {
            let queues = WorkQueues::on_cores(&settings, cores);
            let at_once =
                |workload| std::iter::from_fn(|| queues.enter(workload).now_or_never()?.ok()).collect::<Vec<_>>().len();
            let reload = queues.reload_turns().map(|turns| turns.try_acquire_owned().unwrap());
            assert_eq!((at_once(Workload::Heavy), at_once(Workload::Light)), (beside_a_reload, cores));
            drop(reload);
            assert_eq!(at_once(Workload::Heavy), cores);
        }
    }
}
