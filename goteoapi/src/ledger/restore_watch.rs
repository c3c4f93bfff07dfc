//! Notices a database that is being restored. A ledger built from half of it would take homes for venues, and would
//! not know who has opted out.

use std::time::{Duration, Instant};

use super::facts::TableSize;

/// A table may lose one in this many of its rows at once.
const ORDINARY_LOSS: usize = 10;
/// A small table may lose more than that share: fewer rows than this, and at most half.
const FEW_ROWS: usize = 10;

/// The sizes of some tables.
#[derive(Default)]
pub(super) struct RestoreWatch {
    /// Those of the ledger in use.
    accepted: Vec<TableSize>,
    hold: Option<Hold>,
}

struct Hold {
    since: Instant,
    last_seen: Vec<TableSize>,
}

pub(super) fn has_lost_much(before: usize, now: usize) -> bool {
    let lost = before.saturating_sub(now);
    lost > before / ORDINARY_LOSS && (lost >= FEW_ROWS || lost > now)
}

impl RestoreWatch {
    /// Says why tables of these sizes must not make a ledger yet. After `longest_wait` any are taken as they are.
    pub fn objection(&mut self, sizes: Vec<TableSize>, longest_wait: Duration) -> Option<String> {
        let since = self.hold.as_ref().map_or_else(Instant::now, |hold| hold.since);
        let objection = self.sign_of_restore(&sizes).filter(|_| since.elapsed() < longest_wait);
        if objection.is_some() {
            self.hold = Some(Hold { since, last_seen: sizes });
        } else {
            *self = Self { accepted: sizes, hold: None };
        }
        objection
    }

    pub fn is_waiting(&self) -> bool {
        self.hold.is_some()
    }

    fn sign_of_restore(&self, sizes: &[TableSize]) -> Option<String> {
        let mut pairs = self.accepted.iter().zip(sizes);
        if let Some((before, now)) = pairs.find(|(before, now)| has_lost_much(before.rows, now.rows)) {
            return Some(format!(
                "`{}` has {} rows where it had {}, as during a restore",
                now.table, now.rows, before.rows
            ));
        }
        // The last tenth of a table matters as much as the first.
        let is_still_filling = self.hold.as_ref().is_some_and(|hold| hold.last_seen != sizes);
        is_still_filling.then(|| "the tables are still being filled".into())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// For each size in turn, whether it makes a ledger.
    fn taken(rows: &[usize], longest_wait: Duration) -> Vec<bool> {
        let mut watch = RestoreWatch::default();
        rows.iter()
            .map(|&rows| watch.objection(vec![TableSize { table: "user", rows }], longest_wait).is_none())
            .collect()
    }

    #[test]
    fn a_table_that_has_lost_much_is_waited_for_until_it_is_back_and_at_rest() {
        let hour = Duration::from_secs(3600);
        assert_eq!(taken(&[1000, 900, 0, 500, 850, 880, 880], hour), [true, true, false, false, false, false, true]);
        assert_eq!(taken(&[4, 2, 1, 0], hour), [true, true, true, false]);
        assert_eq!(taken(&[1000, 0], Duration::ZERO), [true, true]);
    }
}
