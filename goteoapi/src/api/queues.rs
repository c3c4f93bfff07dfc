//! Bounded queues for work on the ledger. Statistics have a queue of their own, so they cannot hold up lists.
//!
//! A caller has only a share of each queue. The rest of its requests wait in a line of its own, behind nobody else's.

use std::collections::HashMap;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError, Weak};

use tokio::sync::{OwnedSemaphorePermit, Semaphore};

use super::metrics::LabelledCounter;
use crate::model::repeats::Repeats;
use crate::{Error, Result, Settings};

/// A page also waits for the database, so the cores have room for more than one each.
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

/// The requests of one caller for one queue.
struct Line {
    admitted: Arc<Semaphore>,
    in_queue: Arc<Semaphore>,
}

struct Queue {
    name: &'static str,
    admitted: Arc<Semaphore>,
    running: Arc<Semaphore>,
    /// The most requests that it admits, and that a line does.
    length: usize,
    /// The most of them that are one caller's.
    share: usize,
    lines: Mutex<HashMap<String, Weak<Line>>>,
}

impl Queue {
    /// A caller that is alone can keep all its turns busy.
    fn new(name: &'static str, length: usize, turns: usize) -> Self {
        let share = turns.min(length.div_ceil(2));
        Self { name, admitted: permits(length), running: permits(turns), length, share, lines: Mutex::default() }
    }

    fn line_of(&self, caller: String) -> Arc<Line> {
        let mut lines = self.lines.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(line) = lines.get(&caller).and_then(Weak::upgrade) {
            return line;
        }
        lines.retain(|_, line| line.strong_count() > 0);
        let line = Arc::new(Line { admitted: permits(self.length), in_queue: permits(self.share) });
        lines.insert(caller, Arc::downgrade(&line));
        line
    }
}

fn permits(count: usize) -> Arc<Semaphore> {
    Arc::new(Semaphore::new(count))
}

/// The right to run. Dropping it lets the next request in.
pub(crate) struct Turn {
    _running: OwnedSemaphorePermit,
    _admission: Option<Admission>,
}

/// A request's places in a queue and in its caller's line. They are given up in this order.
struct Admission {
    _in_queue: OwnedSemaphorePermit,
    _in_share: OwnedSemaphorePermit,
    _in_line: OwnedSemaphorePermit,
    _line: Arc<Line>,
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
        let heavy = Queue::new("heavy", settings.max_heavy_requests, cores);
        Self {
            light: Queue::new("light", settings.max_connections, cores),
            pages: Queue {
                admitted: heavy.admitted.clone(),
                ..Queue::new(heavy.name, heavy.length, cores * PAGES_PER_CORE)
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
        static REFUSALS: Repeats = Repeats::new();
        if let Some(times) = REFUSALS.count() {
            tracing::warn!(queue, times, "a request was refused: the queue is full");
        }
        Error::unavailable(message)
    }

    /// Waits for a turn, unless too many requests are waiting.
    pub async fn enter(&self, workload: Workload, caller: String) -> Result<Turn> {
        let queue = self.queue(workload);
        let line = queue.line_of(caller);
        let line_is_full = |_| self.refuse(queue.name, "Too many requests of yours are waiting; let some end first");
        let in_line = line.admitted.clone().try_acquire_owned().map_err(line_is_full)?;
        let in_share = line.in_queue.clone().acquire_owned().await.map_err(Error::internal)?;
        let is_full = |_| self.refuse(queue.name, "Too many heavy requests are waiting; try again shortly");
        let in_queue = queue.admitted.clone().try_acquire_owned().map_err(is_full)?;
        let admission = Admission { _in_queue: in_queue, _in_share: in_share, _in_line: in_line, _line: line };
        Ok(Turn { _admission: Some(admission), ..self.wait_for_turn(workload).await? })
    }

    /// For a part of a page, which has been admitted as a whole.
    pub async fn wait_for_turn(&self, workload: Workload) -> Result<Turn> {
        let running = self.queue(workload).running.clone().acquire_owned().await.map_err(Error::internal)?;
        Ok(Turn { _running: running, _admission: None })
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

    fn settings() -> Settings {
        Settings::load(SettingsReader::open(None).unwrap(), &mut [], Some(DbUri::sqlite("unused.db".as_ref()))).unwrap()
    }

    #[test]
    fn a_caller_that_floods_a_queue_is_refused_and_another_gets_the_next_turn() {
        let queues = WorkQueues::on_cores(&settings(), 2);
        for workload in [Workload::Page, Workload::Heavy] {
            let mut flood: Vec<_> = (0..100).map(|_| queues.enter(workload, "loop".into()).boxed()).collect();
            let outcomes = flood.iter_mut().filter_map(|request| request.now_or_never());
            let (mut running, refused): (Vec<_>, Vec<_>) = outcomes.partition(Result::is_ok);
            assert_eq!(refused.len(), 100 - 64);

            let mut other = queues.enter(workload, "reader".into()).boxed();
            assert!((&mut other).now_or_never().is_none());
            running.pop();
            assert!(other.now_or_never().unwrap().is_ok());
        }
    }

    #[test]
    fn a_reload_takes_one_heavy_turn_but_never_the_only_one() {
        let settings = settings();
        for (cores, beside_a_reload) in [(1, 1), (2, 1), (4, 3)] {
            let queues = WorkQueues::on_cores(&settings, cores);
            let at_once = |workload| {
                std::iter::from_fn(|| queues.enter(workload, String::new()).now_or_never()?.ok())
                    .collect::<Vec<_>>()
                    .len()
            };
            let reload = queues.reload_turns().map(|turns| turns.try_acquire_owned().unwrap());
            assert_eq!((at_once(Workload::Heavy), at_once(Workload::Light)), (beside_a_reload, cores));
            drop(reload);
            assert_eq!(at_once(Workload::Heavy), cores);
        }
    }
}
