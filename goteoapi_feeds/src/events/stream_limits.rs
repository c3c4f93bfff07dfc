//! How many streams a replica holds open, in all and for one caller.

use std::collections::HashMap;
use std::sync::{Arc, Mutex, PoisonError, Weak};
use std::time::Duration;

use goteoapi::{Error, Result, SettingsReader};
use poem::http::StatusCode;
use tokio::sync::{Notify, OwnedSemaphorePermit, Semaphore};

/// A connection whose reader has left only shows that at the second write. So a caller's streams are made to write a few times
/// before one more is refused.
const PROBES: usize = 3;
const PROBE_WAIT: Duration = Duration::from_millis(120);

struct Caller {
    free: Arc<Semaphore>,
    probe: Notify,
}

pub struct StreamLimits {
    per_caller: usize,
    free: Arc<Semaphore>,
    callers: Mutex<HashMap<String, Weak<Caller>>>,
}

/// One stream's place. It is given back when it is dropped.
pub struct Slot {
    caller: Arc<Caller>,
    _permits: [OwnedSemaphorePermit; 2],
}

impl Slot {
    /// Ends when the stream should write, to find out whether its reader is there.
    pub async fn probed(&self) {
        self.caller.probe.notified().await;
    }
}

impl StreamLimits {
    pub fn read(reader: &mut SettingsReader) -> Self {
        Self {
            per_caller: reader.within("streams_limit", 10, 0..=1_000_000),
            free: Arc::new(Semaphore::new(reader.within("max_streams", 2000, 0..=1_000_000))),
            callers: Mutex::default(),
        }
    }

    fn caller(&self, name: String) -> Arc<Caller> {
        let mut callers = self.callers.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(caller) = callers.get(&name).and_then(Weak::upgrade) {
            return caller;
        }
        callers.retain(|_, caller| caller.strong_count() > 0);
        let caller = Arc::new(Caller { free: Arc::new(Semaphore::new(self.per_caller)), probe: Notify::new() });
        callers.insert(name, Arc::downgrade(&caller));
        caller
    }

    pub async fn take(&self, name: String) -> Result<Slot> {
        let full = |_| {
            Error::unavailable("This server has as many streams as it takes; try again shortly, or poll with `after`")
        };
        let of_all = self.free.clone().try_acquire_owned().map_err(full)?;
        let caller = self.caller(name);
        for _ in 0..PROBES {
            if caller.free.available_permits() == 0 {
                caller.probe.notify_waiters();
            }
            if let Ok(Ok(own)) = tokio::time::timeout(PROBE_WAIT, caller.free.clone().acquire_owned()).await {
                return Ok(Slot { caller, _permits: [of_all, own] });
            }
        }
        let fix = format!("A caller may have {} streams open; close one first", self.per_caller);
        Err(Error::new(StatusCode::TOO_MANY_REQUESTS, fix))
    }
}
