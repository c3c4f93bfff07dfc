//! Sums up a line of the log that a flood of requests would repeat.

use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};

/// Often enough to follow an incident, and too seldom to fill a disk.
const QUIET_TIME: Duration = Duration::from_secs(10);

struct Count {
    last_line: Option<Instant>,
    unreported: u64,
}

/// The occurrences of one kind of line.
pub(crate) struct Repeats(Mutex<Count>);

impl Repeats {
    pub const fn new() -> Self {
        Self(Mutex::new(Count { last_line: None, unreported: 0 }))
    }

    /// Counts one. Where a line is due, it gives how many there have been since the last.
    pub fn count(&self) -> Option<u64> {
        self.count_at(Instant::now())
    }

    fn count_at(&self, now: Instant) -> Option<u64> {
        let mut count = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        count.unreported += 1;
        if count.last_line.is_some_and(|last| now < last + QUIET_TIME) {
            return None;
        }
        count.last_line = Some(now);
        Some(std::mem::take(&mut count.unreported))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_next_line_counts_those_that_were_left_out() {
        let (repeats, start) = (Repeats::new(), Instant::now());
        let lines = [0, 1, 9, 10, 11, 60].map(|seconds| repeats.count_at(start + Duration::from_secs(seconds)));
        assert_eq!(lines, [Some(1), None, None, Some(3), None, Some(2)]);
    }
}
