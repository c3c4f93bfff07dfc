//! Reads the log from a cursor on, under a request's filters.

use std::collections::BTreeSet;

use goteoapi::follow::RecordId;
use goteoapi::{Context, LastingRequest, Result};

use super::Events;
use super::kind::{Event, Presence, number};
use super::log::{Cursor, Extent, PLACED};
use super::payload::{Payload, event_id};
use crate::state::entities::logged_event;

/// The events of the log that one read looks at.
const EVENTS_PER_READ: u64 = 2000;

/// What one read gives.
pub struct Batch {
    /// Each with the cursor after it.
    pub events: Vec<(Cursor, Payload)>,
    /// It is past the events that the filters leave out too.
    pub cursor: Cursor,
    /// Whether another read would get further at once.
    pub has_more: bool,
}

struct Entry {
    logged: logged_event::Model,
    event: Event,
    record: RecordId,
    /// Whether a ledger of this process has shown it.
    was_witnessed: bool,
}

impl Entry {
    fn presence(&self, cx: &Context) -> Presence {
        self.event.presence(cx, &self.record)
    }

    fn is_wanted(&self, cx: &Context) -> bool {
        let kinds = cx.params("event");
        let is_by_place = cx.filter().place.is_set() || cx.filter().located.is_some();
        (kinds.is_empty() || kinds.iter().any(|kind| kind == self.event.name()))
            && (is_by_place || self.logged.event != PLACED)
    }
}

/// How many of `entries` this replica can speak for. It waits at a record that it lacks, because its database may be behind.
/// That record has been withdrawn instead if this process has had it, or if a whole check has found a later event's.
fn count_settled(cx: &Context, entries: &[Entry]) -> usize {
    let checked = cx.checked_at().timestamp_millis();
    let confirmed =
        entries.iter().rposition(|entry| entry.logged.noticed < checked && entry.presence(cx) != Presence::Absent);
    let start = confirmed.unwrap_or(0);
    let is_settled =
        |entry: &&Entry| entry.was_witnessed || !entry.is_wanted(cx) || entry.presence(cx) != Presence::Absent;
    start + entries[start..].iter().take_while(is_settled).count()
}

impl Events {
    fn entry(&self, logged: logged_event::Model) -> Entry {
        // The only other name is `PLACED`.
        let event = Event::named(&logged.event).unwrap_or(Event::InvestCreated);
        let record = event.record(&logged.record);
        Entry { was_witnessed: self.witnessed(event).contains(number(&record)), logged, event, record }
    }

    /// At most `limit` events.
    pub async fn read(&self, request: &LastingRequest, after: Cursor, limit: usize) -> Result<Batch> {
        let db = request.app().state().open().await?;
        let extent = Extent::read_or_start(db).await?;
        let logged = extent.events_after(db, after, EVENTS_PER_READ).await?;
        // Checked afterwards, since events may be forgotten meanwhile.
        Extent::read_or_start(db).await?.check(after)?;
        let entries: Vec<Entry> = logged.into_iter().map(|logged| self.entry(logged)).collect();
        // Taken second: a record that was witnessed before can only be absent from this ledger by being undone.
        let cx = request.context();
        let settled = &entries[..count_settled(&cx, &entries)];
        let is_shown = |entry: &&Entry| entry.is_wanted(&cx) && entry.presence(&cx) == Presence::Shown;
        let records: Vec<RecordId> = settled.iter().filter(is_shown).map(|entry| entry.record.clone()).collect();
        let matching =
            if records.is_empty() { BTreeSet::new() } else { cx.matching(records).await?.into_iter().collect() };

        let mut batch = Batch { events: Vec::new(), cursor: after, has_more: false };
        for entry in settled {
            let id = event_id(entry.event.name(), &entry.logged.record);
            let cursor = extent.cursor_after(entry.logged.number);
            if is_shown(&entry)
                && matching.contains(&entry.record)
                && batch.events.iter().all(|(_, told)| told.id != id)
            {
                batch.has_more = batch.events.len() == limit;
                if batch.has_more {
                    return Ok(batch);
                }
                // Where the row has gone and the ledger has not followed yet, a later read settles it.
                let payload =
                    Payload::read(&cx, id, entry.event, &entry.record, entry.logged.noticed, &cx.url("")).await?;
                let Some(payload) = payload else { return Ok(batch) };
                batch.events.push((cursor, payload));
            }
            batch.cursor = cursor;
        }
        if settled.len() == entries.len() {
            batch.has_more = entries.len() as u64 == EVENTS_PER_READ;
            if !batch.has_more {
                batch.cursor = extent.end();
            }
        }
        Ok(batch)
    }
}
