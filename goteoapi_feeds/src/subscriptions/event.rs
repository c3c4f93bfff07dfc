//! The kinds of event, and which of them a ledger shows. They are compared with the set of everything seen before: a
//! set, not a highest id, because a donation can turn valid long after later ones.

use std::collections::HashSet;

use chrono::{NaiveDate, TimeDelta};
use goteoapi::follow::{ProjectState, RecordId};
use goteoapi::{App, Context};
use roaring::RoaringTreemap;
use sha2::{Digest, Sha256};

/// A donation that turns up made longer ago than this is old news, and so is a project published or funded then.
const NEWS_LIFE: TimeDelta = TimeDelta::days(30);

#[derive(Clone, Copy, PartialEq)]
pub enum Event {
    InvestCreated,
    ProjectPublished,
    ProjectFunded,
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

/// What a ledger adds to the events seen before.
#[derive(Default)]
pub struct News {
    pub records: Vec<RecordId>,
    pub old_news: u64,
}

fn is_recent(cx: &Context, day: Option<NaiveDate>) -> bool {
    day.is_none_or(|day| cx.settings().today() - day <= NEWS_LIFE)
}

/// A text's number in a stored set.
fn number_of(text: &str) -> u64 {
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
    pub const ALL: [Self; 3] = [Self::InvestCreated, Self::ProjectPublished, Self::ProjectFunded];

    pub fn name(self) -> &'static str {
        ["invest.created", "project.published", "project.funded"][self as usize]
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

    fn has_happened(self, project: &ProjectState) -> bool {
        self != Self::ProjectFunded || project.is_completed
    }

    pub fn presence(self, cx: &Context, record: &RecordId) -> Presence {
        let (is_shown, is_withheld) = match record {
            RecordId::Invest(id) => {
                let (valid, withheld) = cx.invest_ids();
                (valid.binary_search(id).is_ok(), withheld.binary_search(id).is_ok())
            }
            RecordId::Project(id) => cx
                .project_state(id)
                .map_or((false, false), |project| (self.has_happened(&project), project.is_withheld)),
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

    /// Gives what is not in `seen`, and adds it there. What the policy withholds is added too, so that lifting the
    /// policy does not replay it.
    pub fn take_news(self, cx: &Context, happened: &RoaringTreemap, seen: &mut RoaringTreemap) -> News {
        let news = if self == Self::InvestCreated {
            self.take_donation_news(cx, happened, seen)
        } else {
            self.take_project_news(cx, seen)
        };
        *seen |= happened;
        news
    }

    /// Besides ids, `seen` holds the donations that were not valid yet. One of those is news whenever it is paid.
    fn take_donation_news(self, cx: &Context, happened: &RoaringTreemap, seen: &mut RoaringTreemap) -> News {
        let as_unpaid = |id: i64| id as u64 ^ (1 << 62);
        let unseen = (happened - &*seen).into_iter().map(|id| id as i64);
        let mut news = News::default();
        for id in unseen.filter(|&id| self.presence(cx, &RecordId::Invest(id)) == Presence::Shown) {
            if is_recent(cx, cx.invest_day(id)) || seen.contains(as_unpaid(id)) {
                news.records.push(RecordId::Invest(id));
            } else {
                news.old_news += 1;
            }
        }
        seen.extend(cx.unpaid_invest_ids().iter().map(|&id| as_unpaid(id)));
        news
    }

    /// Besides ids, `seen` holds the projects that were still running, and what outlasts the renaming of the others.
    fn take_project_news(self, cx: &Context, seen: &mut RoaringTreemap) -> News {
        let as_running = |project: &ProjectState| number_of(&format!("running {}", project.id));
        let lineage =
            |project: &ProjectState| project.lineage.as_ref().map(|lineage| number_of(&format!("lineage {lineage}")));
        let (happened, running): (Vec<_>, Vec<_>) = cx.project_states().partition(|project| self.has_happened(project));
        let (known, unseen): (Vec<_>, Vec<_>) =
            happened.iter().partition(|project| seen.contains(number_of(&project.id)));
        let still_there: HashSet<u64> = known.into_iter().filter_map(lineage).collect();

        let mut news = News::default();
        for project in unseen.into_iter().filter(|project| !project.is_withheld) {
            let day = if self == Self::ProjectFunded { project.funded } else { project.published };

            let is_renamed =
                lineage(project).is_some_and(|lineage| seen.contains(lineage) && !still_there.contains(&lineage));
            if seen.contains(as_running(project)) || (is_recent(cx, day) && !is_renamed) {
                news.records.push(RecordId::Project(project.id.clone()));
            } else {
                news.old_news += 1;
            }
        }
        seen.extend(happened.iter().filter_map(lineage).chain(running.iter().map(as_running)));
        news
    }
}
