//! The log of events in `state_uri`, and the cursors into it.
//!
//! One counter numbers all events. A writer moves it in the transaction that adds them, so they are committed in their order.

use std::fmt;
use std::time::Duration;

use goteoapi::{Error, Result};
use poem::http::StatusCode;
use sea_orm::{
    ColumnTrait, ConnectionTrait, DatabaseConnection, DbErr, EntityTrait, QueryFilter, QueryOrder, QuerySelect,
};

use super::kind::Event;
use crate::state::entities::{logged_event, mark};
use crate::state::{insert_all, now, unless_duplicate};

const KEPT_DAYS: u64 = 30;
/// How long an event can still come to match a filter.
pub const RECENT_FOR: Duration = Duration::from_secs(86_400);
/// In place of an event's name: a donation of the log has got its place. Only readers who filter by place are told again.
pub const PLACED: &str = "invest.placed";

/// The marks that hold the highest number given out, the highest one forgotten, and a number that tells this log from others.
const HEAD: &str = "log head";
const FORGOTTEN: &str = "log forgotten";
const IDENTITY: &str = "log identity";

fn all_kinds() -> Vec<&'static str> {
    Event::ALL.map(Event::name).into_iter().chain([PLACED]).collect()
}

/// A place in the log: after the event with this number.
#[derive(Clone, Copy, PartialEq)]
pub struct Cursor {
    log: i64,
    pub number: i64,
}

impl fmt::Display for Cursor {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{:x}-{}", self.log, self.number)
    }
}

impl Cursor {
    pub fn parse(text: &str) -> Option<Self> {
        let (log, number) = text.trim().split_once('-')?;
        Some(Self { log: i64::from_str_radix(log, 16).ok()?, number: number.parse().ok()? })
    }
}

/// How far the log reaches.
pub struct Extent {
    pub head: mark::Model,
    forgotten: i64,
    identity: i64,
}

impl Extent {
    /// `None` before the log is started.
    pub async fn read(db: &DatabaseConnection) -> Result<Option<Self>, DbErr> {
        let marks = mark::Entity::find().filter(mark::Column::Name.is_in([HEAD, FORGOTTEN, IDENTITY])).all(db).await?;
        let find = |name| marks.iter().find(|mark| mark.name == name);
        let (Some(head), Some(forgotten), Some(identity)) = (find(HEAD), find(FORGOTTEN), find(IDENTITY)) else {
            return Ok(None);
        };
        Ok(Some(Self { head: head.clone(), forgotten: forgotten.version, identity: identity.version }))
    }

    /// Formats 1 and 2 had a counter for each kind of event, so the log starts above all of those.
    pub async fn read_or_start(db: &DatabaseConnection) -> Result<Self, DbErr> {
        if let Some(extent) = Self::read(db).await? {
            return Ok(extent);
        }
        let of_kinds =
            mark::Entity::find().filter(mark::Column::Name.is_in(Event::ALL.map(Event::name))).all(db).await?;
        let start = of_kinds.iter().map(|mark| mark.version).max().unwrap_or(0);
        let marks = [(HEAD, start), (FORGOTTEN, start), (IDENTITY, rand::random::<u32>().into())];
        let marks = marks.map(|(name, version)| mark::Model { name: name.into(), version, seen: None });
        unless_duplicate(insert_all::<mark::Entity>(db, marks.into()).await)?;
        Self::read(db).await?.ok_or_else(|| DbErr::RecordNotFound(HEAD.into()))
    }

    pub fn cursor_after(&self, number: i64) -> Cursor {
        Cursor { log: self.identity, number }
    }

    pub fn end(&self) -> Cursor {
        self.cursor_after(self.head.version)
    }

    /// Refuses a cursor from which the log cannot go on without a loss.
    pub fn check(&self, cursor: Cursor) -> Result<()> {
        if cursor.log != self.identity || !(0..=self.head.version).contains(&cursor.number) {
            return Err(Error::invalid(
                "after",
                "it is no cursor of this server's events. Ask without it for a new one",
            ));
        }
        if cursor.number < self.forgotten {
            let fix = "Catch up from /invests/ and /projects/, and ask without `after` for a new cursor";
            return Err(Error::new(
                StatusCode::GONE,
                format!("The cursor is too old: events are kept for {KEPT_DAYS} days. {fix}"),
            ));
        }
        Ok(())
    }

    /// At most `limit` of the events after a cursor, oldest first.
    pub async fn events_after(
        &self,
        db: &DatabaseConnection,
        cursor: Cursor,
        limit: u64,
    ) -> Result<Vec<logged_event::Model>, DbErr> {
        // Naming every kind lets the database use the table's key.
        let of_any_kind = logged_event::Column::Event.is_in(all_kinds());
        let numbers = logged_event::Column::Number.between(cursor.number + 1, self.head.version);
        let events = logged_event::Entity::find().filter(of_any_kind).filter(numbers);
        events.order_by_asc(logged_event::Column::Number).limit(limit).all(db).await
    }
}

/// Those of one kind that can still come to match a filter, oldest first.
pub async fn recent_events(db: &impl ConnectionTrait, event: Event) -> Result<Vec<logged_event::Model>, DbErr> {
    let of_kind = logged_event::Entity::find().filter(logged_event::Column::Event.eq(event.name()));
    let recent = of_kind.filter(logged_event::Column::Noticed.gte(now() - RECENT_FOR.as_millis() as i64));
    recent.order_by_asc(logged_event::Column::Number).all(db).await
}

/// The highest number among the events of these kinds that are older than `age`.
pub async fn last_older_than(db: &DatabaseConnection, kinds: &[&str], age: Duration) -> Result<Option<i64>, DbErr> {
    let old = logged_event::Entity::find().filter(logged_event::Column::Noticed.lt(now() - age.as_millis() as i64));
    let old = old.filter(logged_event::Column::Event.is_in(kinds.iter().copied()));
    Ok(old.order_by_desc(logged_event::Column::Number).one(db).await?.map(|event| event.number))
}

/// Marks them as forgotten first, so that no reader takes their absence for no news.
pub async fn forget_old_events(db: &DatabaseConnection) -> Result<(), DbErr> {
    let Some(number) = last_older_than(db, &all_kinds(), Duration::from_secs(KEPT_DAYS * 86_400)).await? else {
        return Ok(());
    };
    let forgotten = mark::Model::read(db, FORGOTTEN).await?;
    if forgotten.version >= number || forgotten.advance(db, number, None).await? {
        logged_event::Entity::delete_many().filter(logged_event::Column::Number.lte(number)).exec(db).await?;
    }
    Ok(())
}
