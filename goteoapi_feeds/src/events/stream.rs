//! The log as server-sent events. A stream reads only as fast as its reader does, so nothing piles up for a slow one.

use std::sync::Arc;
use std::time::Duration;

use futures_util::{StreamExt, stream};
use goteoapi::{Context, LastingRequest, Reply, Result};
use poem_openapi::types::ToJSON;
use tokio::sync::watch;
use tokio::time::{Instant, sleep_until};

use super::Events;
use super::log::Cursor;
use super::reading::Batch;
use super::route::{MAX_EVENTS, selection};
use super::stream_limits::Slot;

/// Proxies close a connection that is silent for a minute.
const COMMENT_EVERY: Duration = Duration::from_secs(15);
const COMMENT: &str = ":\n\n";
/// The wait at an event whose record this replica does not have yet. A read is shared for no longer.
const RETRY_AFTER: Duration = Duration::from_millis(250);
const MAX_SHARED_READS: u64 = 64;

/// All that a read depends on.
#[derive(PartialEq, Eq, Hash)]
pub struct ReadKey {
    origin: String,
    selection: String,
    after: i64,
    head: i64,
}

/// Streams with the same filters wake together, and read once.
pub type SharedReads = moka::future::Cache<ReadKey, Arc<Batch>>;

pub fn shared_reads() -> SharedReads {
    moka::future::Cache::builder().max_capacity(MAX_SHARED_READS).time_to_live(RETRY_AFTER).build()
}

/// A message without data moves a client's cursor, and is no event.
fn only_id(cursor: Cursor) -> String {
    format!("id: {cursor}\n\n")
}

struct Follower {
    events: Arc<Events>,
    request: LastingRequest,
    slot: Slot,
    head: watch::Receiver<i64>,
    /// How far the log has been read.
    cursor: Cursor,
    /// The last id that the reader was sent.
    told: Cursor,
    /// The log is not read again before this.
    next_read: Instant,
    next_comment: Instant,
}

impl Follower {
    /// The events that follow the cursor, as messages. There may be none.
    async fn read(&mut self) -> Result<String> {
        let cx = self.request.context();
        let head = *self.head.borrow();
        let key = ReadKey { origin: cx.origin(), selection: selection(&cx), after: self.cursor.number, head };
        let read = async { self.events.read(&self.request, self.cursor, MAX_EVENTS as usize).await.map(Arc::new) };
        let batch = self.events.shared_reads.try_get_with(key, read).await.map_err(Arc::unwrap_or_clone)?;
        if batch.cursor == self.cursor {
            self.next_read = Instant::now() + RETRY_AFTER;
        }
        self.cursor = batch.cursor;
        self.told = batch.events.last().map_or(self.told, |&(cursor, _)| cursor);
        Ok(batch
            .events
            .iter()
            .map(|(cursor, event)| format!("id: {cursor}\ndata: {}\n\n", event.to_json_string()))
            .collect())
    }

    /// It also keeps the cursor of a reader whose filters match nothing from growing old.
    fn comment(&mut self) -> String {
        self.next_comment = Instant::now() + COMMENT_EVERY;
        let has_moved = std::mem::replace(&mut self.told, self.cursor) != self.cursor;
        if has_moved { format!("{COMMENT}{}", only_id(self.cursor)) } else { COMMENT.into() }
    }

    /// `None` ends the stream, after a failure. Its client connects again, and is then told the cause.
    async fn next_messages(&mut self) -> Option<String> {
        loop {
            let news = async {
                sleep_until(self.next_read).await;
                self.head.wait_for(|&head| head > self.cursor.number).await.is_ok()
            };
            let has_news = tokio::select! {
                has_news = news => has_news,
                () = sleep_until(self.next_comment) => false,
                () = self.slot.probed() => false,
            };
            if !has_news {
                return Some(self.comment());
            }
            // Boxed, so that an idle stream does not carry the room for a read.
            let messages = Box::pin(self.read()).await.ok()?;
            if !messages.is_empty() {
                return Some(messages);
            }
        }
    }
}

impl Events {
    /// From the `given` cursor, or else from `end`.
    pub(super) async fn stream(self: Arc<Self>, cx: &Context, given: Option<Cursor>, end: Cursor) -> Result<Reply> {
        let cursor = given.unwrap_or(end);
        let follower = Follower {
            slot: self.limits.take(cx.caller()).await?,
            head: self.head.subscribe(),
            events: self,
            request: cx.lasting(),
            cursor,
            told: cursor,
            next_read: Instant::now(),
            next_comment: Instant::now() + COMMENT_EVERY,
        };
        // Without an id, a reader who is cut off before the first event would miss what happens meanwhile.
        let mut first: String =
            cx.filter_warnings().iter().map(|warning| format!(": {}\n", warning.replace(['\r', '\n'], " "))).collect();
        first += &if given.is_some() { COMMENT.into() } else { only_id(cursor) };
        let rest = stream::unfold(follower, |mut follower| async { Some((follower.next_messages().await?, follower)) });
        Ok(Reply::events(stream::iter([first]).chain(rest)))
    }
}
