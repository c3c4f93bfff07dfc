//! Bounded queues for work on the ledger. Statistics have a queue of their own, so they cannot hold up lists.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use tokio::sync::{OwnedSemaphorePermit, Semaphore};

use super::metrics::LabelledCounter;
use crate::{Error, Result, Settings};

/// Pages are written on the async threads. With no more at once, other requests get their turn between them.
const PAGES_PER_CORE: usize = 2;

#[derive(Clone, Copy)]
pub(crate) enum Workload {
    /// So little that handing it to another thread would take longer than doing it.
    Inline,
    /// Any other list.
    Light,
    /// A statistic, or a long list that is sorted or searched.
    Heavy,
    /// An answer that is put together from others. It waits among the heavy requests, as one of them.
    Page,
}

struct Queue {
    name: &'static str,
    admitted: Arc<Semaphore>,
    running: Arc<Semaphore>,
}

/// The right to run. Dropping it lets the next request in.
pub(crate) struct Turn {
    _admitted: Option<OwnedSemaphorePermit>,
    _running: OwnedSemaphorePermit,
}

/// The caller of each long export that is being sent.
#[derive(Clone, Default)]
struct Exporters(Arc<Mutex<Vec<String>>>);

impl Exporters {
    fn lock(&self) -> MutexGuard<'_, Vec<String>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// The right to send a long export.
pub(crate) struct ExportSlot {
    exporters: Exporters,
    caller: String,
}

impl Drop for ExportSlot {
    fn drop(&mut self) {
        let mut callers = self.exporters.lock();
        if let Some(position) = callers.iter().position(|caller| *caller == self.caller) {
            callers.swap_remove(position);
        }
    }
}

pub(crate) struct WorkQueues {
    light: Queue,
    heavy: Queue,
    pages: Queue,
    exporters: Exporters,
    max_exports: usize,
    cores: usize,
    /// By the name of the queue that was full.
    pub refusals: LabelledCounter,
}

impl WorkQueues {
    pub fn new(settings: &Settings) -> Self {
        Self::on_cores(settings, std::thread::available_parallelism().map_or(1, usize::from))
    }

    fn on_cores(settings: &Settings, cores: usize) -> Self {
        let permits = |count| Arc::new(Semaphore::new(count));
        let heavy = Queue { name: "heavy", admitted: permits(settings.max_heavy_requests), running: permits(cores) };
        Self {
            light: Queue { name: "light", admitted: permits(settings.max_connections), running: permits(cores) },
            pages: Queue {
                name: heavy.name,
                admitted: heavy.admitted.clone(),
                running: permits(cores * PAGES_PER_CORE),
            },
            heavy,
            exporters: Exporters::default(),
            max_exports: settings.max_exports,
            cores,
            refusals: LabelledCounter::default(),
        }
    }

    fn queue(&self, workload: Workload) -> &Queue {
        match workload {
            Workload::Inline | Workload::Light => &self.light,
            Workload::Heavy => &self.heavy,
            Workload::Page => &self.pages,
        }
    }

    fn refuse(&self, queue: &'static str, message: &str) -> Error {
        self.refusals.get_or_create(&[("queue", queue)]).inc();
        tracing::warn!(queue, "a request was refused: the queue is full");
        Error::unavailable(message)
    }

    /// Waits for a turn, unless too many requests are waiting.
    pub async fn enter(&self, workload: Workload) -> Result<Turn> {
        let queue = self.queue(workload);
        let is_full = |_| self.refuse(queue.name, "Too many heavy requests are waiting; try again shortly");
        let admitted = queue.admitted.clone().try_acquire_owned().map_err(is_full)?;
        Ok(Turn { _admitted: Some(admitted), ..self.wait_for_turn(workload).await? })
    }

    /// For a part of a page, which has been admitted as a whole.
    pub async fn wait_for_turn(&self, workload: Workload) -> Result<Turn> {
        let running = self.queue(workload).running.clone().acquire_owned().await.map_err(Error::internal)?;
        Ok(Turn { _admitted: None, _running: running })
    }

    /// A reload is heavy work too. In a request's place it ends sooner, and fewer selections lie beside its two ledgers.
    /// It never takes the only turn.
    pub fn reload_turns(&self) -> Option<Arc<Semaphore>> {
        (self.cores > 1).then(|| self.heavy.running.clone())
    }

    /// One caller gets half of the slots, so that a slow one leaves room for others.
    pub fn begin_export(&self, caller: String) -> Result<ExportSlot> {
        let mut callers = self.exporters.lock();
        if callers.len() >= self.max_exports {
            return Err(self.refuse("exports", "Too many exports are running; try again shortly"));
        }
        if callers.iter().filter(|other| **other == caller).count() >= self.max_exports.div_ceil(2) {
            return Err(self.refuse("exports", "Too many exports of yours are running; let one end first"));
        }
        callers.push(caller.clone());
        Ok(ExportSlot { exporters: self.exporters.clone(), caller })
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
