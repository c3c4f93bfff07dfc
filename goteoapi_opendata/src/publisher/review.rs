//! How the current edition compares with this replica's ledger.

use std::sync::Arc;

use chrono::{DateTime, Utc};
use goteoapi::Context;
use goteoapi::ledger::Disclosure;

use super::store::Stored;

#[derive(Clone, Copy, PartialEq)]
pub enum Verdict {
    Holds,
    /// It may be served, but lacks much that there is now.
    Outgrown,
    /// Another replica has written it. What it has beyond this ledger may be new, or withdrawn.
    InDoubt,
    Withdrawn,
}

pub struct Current {
    pub stored: Arc<Stored>,
    is_own: bool,
    /// With the `read_at` of the ledger that it is for.
    comparison: Option<(DateTime<Utc>, Verdict)>,
}

impl Verdict {
    pub fn allows_serving(self) -> bool {
        matches!(self, Self::Holds | Self::Outgrown)
    }
}

impl Current {
    pub fn new(stored: Stored, is_own: bool) -> Self {
        Self { stored: Arc::new(stored), is_own, comparison: None }
    }

    fn compare(&self, cx: &Context) -> Verdict {
        let (then, now) = (&self.stored.disclosure, Disclosure::of(cx.ledger(), cx.settings()));
        let knows_more = cx.ledger().read_at < self.stored.checked_at && then.has_policy_of(&now);
        if !knows_more && !then.still_holds_in(&now) {
            return Verdict::Withdrawn;
        }
        if then.lacks_much_of(&now) { Verdict::Outgrown } else { Verdict::Holds }
    }

    /// It compares once for each ledger.
    pub fn verdict(&mut self, cx: &Context) -> Verdict {
        let read_at = cx.ledger().read_at;
        let verdict = self
            .comparison
            .filter(|&(ledger, _)| ledger == read_at)
            .map_or_else(|| self.compare(cx), |(_, verdict)| verdict);
        self.comparison = Some((read_at, verdict));
        let may_be_behind = !self.is_own && cx.checked_at() < self.stored.begun_at;
        if verdict == Verdict::Withdrawn && may_be_behind { Verdict::InDoubt } else { verdict }
    }
}
