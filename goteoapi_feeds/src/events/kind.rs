//! The kinds of event, and which of them a ledger shows.

use goteoapi::follow::{ProjectState, RecordId};
use goteoapi::{App, Context};
use roaring::RoaringTreemap;
use sha2::{Digest, Sha256};

/// Those that one ledger brings are told in this order.
#[derive(Clone, Copy, PartialEq)]
pub enum Event {
    ProjectPublished,
    InvestCreated,
    MinimumReached,
    ProjectFunded,
    ProjectFailed,
}

/// What one ledger says of an event.
#[derive(PartialEq)]
pub enum Presence {
    Shown,
    Withheld,
    /// It has been undone, or this ledger is behind.
    Absent,
}

/// Why an event is not sent.
#[derive(Clone, Copy)]
pub enum DropReason {
    /// The publication policy forbids it.
    Withheld,
    /// This process has seen it happen, and then be undone for `callback_withdrawn_after`.
    Withdrawn,
    /// No replica has found its record for a day.
    Missing,
    /// It happened long ago, or under another id.
    OldNews,
}

impl DropReason {
    pub const ALL: [Self; 4] = [Self::Withheld, Self::Withdrawn, Self::Missing, Self::OldNews];

    fn name(self) -> &'static str {
        ["withheld", "withdrawn", "missing", "old_news"][self as usize]
    }

    pub fn count(self, app: &App, events: u64) {
        app.add_to_counter("events_dropped", "Events that were not sent, by reason", ("reason", self.name()), events);
    }

    pub fn report(self, app: &App, event: Event, events: u64) {
        if events > 0 {
            self.count(app, events);
            tracing::warn!(event = event.name(), reason = self.name(), events, "events were dropped");
        }
    }
}

/// A text's number in a stored set.
pub fn number_of(text: &str) -> u64 {
    Sha256::digest(text.to_lowercase())[..8].iter().fold(0, |number, &byte| number << 8 | u64::from(byte))
}

/// A record's number in a stored set.
pub fn number(record: &RecordId) -> u64 {
    match record {
        RecordId::Invest(id) => *id as u64,
        RecordId::Project(id) => number_of(id),
    }
}

/// A record's id as it is stored.
pub fn stored_id(record: &RecordId) -> String {
    match record {
        RecordId::Invest(id) => id.to_string(),
        RecordId::Project(id) => id.clone(),
    }
}

impl Event {
    pub const ALL: [Self; 5] =
        [Self::ProjectPublished, Self::InvestCreated, Self::MinimumReached, Self::ProjectFunded, Self::ProjectFailed];

    pub fn name(self) -> &'static str {
        ["project.published", "invest.created", "project.minimum_reached", "project.funded", "project.failed"]
            [self as usize]
    }

    pub fn named(name: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|event| event.name() == name)
    }

    /// The record that a stored id stands for.
    pub fn record(self, id: &str) -> RecordId {
        match (self, id.parse()) {
            (Self::InvestCreated, Ok(id)) => RecordId::Invest(id),
            _ => RecordId::Project(id.into()),
        }
    }

    pub fn has_happened(self, project: &ProjectState) -> bool {
        match self {
            Self::ProjectPublished | Self::InvestCreated => true,
            Self::MinimumReached => project.has_minimum,
            Self::ProjectFunded => project.is_completed,
            Self::ProjectFailed => project.has_failed,
        }
    }

    pub fn is_withheld(self, project: &ProjectState) -> bool {
        project.is_withheld || (self == Self::MinimumReached && project.hides_amounts)
    }

    pub fn presence(self, cx: &Context, record: &RecordId) -> Presence {
        let (is_shown, is_withheld) = match record {
            RecordId::Invest(id) => {
                let (valid, withheld) = cx.invest_ids();
                (valid.binary_search(id).is_ok(), withheld.binary_search(id).is_ok())
            }
            RecordId::Project(id) => cx
                .project_state(id)
                .map_or((false, false), |project| (self.has_happened(&project), self.is_withheld(&project))),
        };
        match (is_shown, is_withheld) {
            (_, true) => Presence::Withheld,
            (true, false) => Presence::Shown,
            (false, false) => Presence::Absent,
        }
    }

    /// The numbers of all the records to which it has happened, withheld ones included.
    pub fn happened(self, cx: &Context) -> RoaringTreemap {
        if self == Self::InvestCreated {
            let (valid, withheld) = cx.invest_ids();
            return valid.iter().chain(withheld).map(|&id| id as u64).collect();
        }
        cx.project_states().filter(|project| self.has_happened(project)).map(|project| number_of(&project.id)).collect()
    }
}
