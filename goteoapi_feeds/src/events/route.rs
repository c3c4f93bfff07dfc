//! `/events/`.

use std::sync::Arc;

use goteoapi::{Context, Error, Meta, Param, Reply, Result, Route, Shape};
use poem_openapi::Object;
use url::form_urlencoded::Serializer;

use super::Events;
use super::kind::Event;
use super::log::{Cursor, Extent};
use super::payload::Payload;

const PATH: &str = "/events/";
const AFTER: &str = "after";
const LIMIT: &str = "limit";
/// Each event takes a query of its own.
pub const MAX_EVENTS: u32 = 100;

/// Events, in the order in which they happened here.
#[derive(Object)]
struct EventList {
    /// Oldest first.
    items: Vec<Payload>,
    /// It always has `cursor`. It has `next` where more events are waiting.
    meta: Meta,
}

/// A browser that connects again sends the id of the last event, with the address that it began with.
fn given_cursor(cx: &Context) -> Result<Option<Cursor>> {
    let given = cx.header("last-event-id").filter(|id| !id.trim().is_empty()).or(cx.param(AFTER));
    let bad = || {
        Error::invalid(AFTER, "it is no cursor. Give `meta.cursor` of an earlier answer, or the id of a stream's event")
    };
    given.map(|text| Cursor::parse(text).ok_or_else(bad)).transpose()
}

fn limit(cx: &Context) -> Result<usize> {
    let limit =
        cx.param(LIMIT).map_or(Some(MAX_EVENTS.into()), |text| text.parse::<u64>().ok().filter(|&limit| limit > 0));
    Ok(limit.ok_or_else(|| Error::invalid(LIMIT, "give a whole number from 1"))?.min(MAX_EVENTS.into()) as usize)
}

/// The request's parameters without its cursor, as a query string.
pub fn selection(cx: &Context) -> String {
    Serializer::new(String::new()).extend_pairs(cx.given().iter().filter(|(name, _)| name != AFTER)).finish()
}

fn link_after(cx: &Context, cursor: Cursor) -> String {
    let query = Serializer::new(selection(cx)).append_pair(AFTER, &cursor.to_string()).finish();
    format!("{}?{query}", cx.url(PATH).split_off(cx.origin().len()))
}

impl Events {
    pub fn route(self: &Arc<Self>) -> Route {
        let own = [
            Param::text(AFTER, "The `meta.cursor` of an earlier answer. Without it there are no items."),
            Param::choices("event", "The kinds of event; all by default.", Event::ALL.map(Event::name)),
            Param::integer(LIMIT, "The most events in one answer: 100 by default, and no more.").example("10"),
        ];
        // `data` is a record's own answer, which has every language.
        let filters = Param::filters().into_iter().filter(|param| param.name() != "lang");
        let events = self.clone();
        let summary = "What has happened since a cursor. With `Accept: text/event-stream`, a stream of it.";
        Route::get(PATH, summary, move |cx| events.clone().answer(cx))
            .params(own.into_iter().chain(filters))
            .endless()
            .operation_id("list_events")
            .answers(Shape::of::<EventList>())
    }

    /// The first request starts the log. What has happened until then is marked as seen before any cursor is given.
    async fn extent(&self, cx: &Context) -> Result<Extent> {
        let db = cx.app().state().open().await?;
        if !crate::rounds::is_detecting(db).await? {
            self.detect(cx, db).await?;
        }
        Ok(Extent::read_or_start(db).await?)
    }

    async fn answer(self: Arc<Self>, cx: Context) -> Result<Reply> {
        let given = given_cursor(&cx)?;
        let limit = limit(&cx)?;
        let extent = self.extent(&cx).await?;
        if let Some(cursor) = given {
            extent.check(cursor)?;
        }
        if cx.header("accept").is_some_and(|accept| accept.to_ascii_lowercase().contains("text/event-stream")) {
            return self.stream(&cx, given, extent.end()).await;
        }
        let meta = cx
            .filter_warnings()
            .into_iter()
            .filter(|warning| !cx.meta().notes().contains(warning))
            .fold(cx.meta(), Meta::with_note);
        let Some(after) = given else {
            return Ok(Reply::json(&EventList {
                items: Vec::new(),
                meta: meta.with_cursor(extent.end().to_string(), None),
            }));
        };
        let batch = self.read(&cx.lasting(), after, limit).await?;
        let meta = meta.with_cursor(batch.cursor.to_string(), batch.has_more.then(|| link_after(&cx, batch.cursor)));
        Ok(Reply::json(&EventList { items: batch.events.into_iter().map(|(_, event)| event).collect(), meta }))
    }
}
