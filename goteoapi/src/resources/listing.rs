//! What all paged lists share: searching, sorting, pages, cursors, links and formats.

use std::borrow::Cow;
use std::cmp::Reverse;
use std::ops::Range;

use poem_openapi::Object;
use poem_openapi::types::{ParseFromJSON, ToJSON};

use super::exporting::ExportPart;
use super::row::Row;
use crate::api::export::pick_fields;
use crate::ledger::{Ix, Ledger, WordIndex};
use crate::{Context, Day, Error, Meta, Param, Reply, Result};

/// One page of a list.
#[derive(Object)]
pub(super) struct Page<T: ParseFromJSON + ToJSON> {
    /// The rows.
    pub items: Vec<T>,
    /// The parameters in force, and the list's size.
    pub meta: Meta,
}

/// One page of the list that belongs to a record.
#[derive(Object)]
pub(super) struct PageOf<T: ParseFromJSON + ToJSON> {
    /// The rows.
    pub items: Vec<T>,
    /// The parameters in force, and the list's size.
    pub meta: Meta,
    /// The record's id.
    pub id: String,
}

/// A sort key and its value for one record. Records without a value come last in either direction.
pub(super) type SortBy<T> = (&'static str, fn(&Ledger, Ix<T>) -> Option<i64>);

/// How one kind of record can be ordered.
pub(super) struct Ordering<T: 'static> {
    pub keys: &'static [SortBy<T>],
    /// Gives `q`, and the key `name`.
    pub words: Option<fn(&Ledger) -> &WordIndex>,
    /// Gives GeoJSON, and the key `distance`.
    pub has_places: bool,
}

pub(super) fn day_number(day: Option<Day>) -> Option<i64> {
    day.map(|day| day.number().into())
}

impl<T> Ordering<T> {
    /// The parameters of a list in this ordering, apart from its filters.
    pub fn params(&self) -> Vec<Param> {
        let keys = self
            .keys
            .iter()
            .map(|&(name, _)| name)
            .chain(self.words.map(|_| "name"))
            .chain(self.has_places.then_some("distance"));
        let format = if self.has_places { Param::map_format() } else { Param::table_format() };
        self.words
            .map(|_| Param::words())
            .into_iter()
            .chain([Param::sort(keys), format])
            .chain(Param::paging())
            .collect()
    }

    /// Applies `q` and `sort` to records that are in their default order, which breaks every tie. `cosine` is that
    /// of a record's angle from the centre of `location`.
    pub fn arrange(&self, cx: &Context, mut records: Vec<Ix<T>>, cosine: impl Fn(Ix<T>) -> Option<f64>) -> Vec<Ix<T>> {
        let ledger = cx.ledger();
        let query = cx.query();
        let index = self.words.map(|words| words(ledger));
        if let Some(scores) = index.filter(|_| !query.words.is_empty()).map(|index| index.scores(&query.words)) {
            records.retain(|record| scores.get(record.position()).is_some_and(|&score| score > 0));
            records.sort_by_key(|record| Reverse(scores[record.position()]));
        }
        for key in query.sort.iter().rev() {
            let own = self.keys.iter().find(|(name, _)| *name == key.name);
            let value = |record: Ix<T>| match (own, key.name) {
                (Some((_, value)), _) => value(ledger, record),
                (None, "name") => index?.name_rank(record.position()),
                // Fine enough to tell metres apart, and too coarse for the two databases' last bits to differ.
                (None, _) => cosine(record).map(|cosine| (-cosine * 1e14).round() as i64),
            };
            records.sort_by_cached_key(|&record| {
                value(record).map_or(i64::MAX, |value| if key.descending { value.saturating_neg() } else { value })
            });
        }
        records
    }
}

/// The rows of a list that one request is for.
pub(crate) struct Window {
    pub rows: Range<usize>,
    pub meta: Meta,
}

impl Window {
    pub fn new<R: Row>(cx: &Context, keys: &[R::Key]) -> Result<Self> {
        let query = cx.query();
        let total = keys.len();
        let cursor = cx.param("cursor");
        let limit = query.limit.map_or(total, |limit| limit as usize);
        let start = match cursor {
            None if query.limit.is_some() => (query.page as usize).saturating_mul(limit).min(total),
            None | Some("start") => 0,
            Some(cursor) => R::CURSOR.and_then(|walk| (walk.passed)(cx.ledger(), keys, cursor)).ok_or_else(|| {
                Error::invalid("cursor", "give `start`, or the `meta.next_cursor` of a page of this list")
            })?,
        };
        let rows = start..(start + limit).min(total);

        let mut meta = R::meta(cx);
        (meta.page, meta.limit, meta.total) = (Some(query.page), query.limit, Some(total));
        let page_link = |page: usize| cx.link(&[("page", Some(&page.to_string()))]);
        if !rows.is_empty() && rows.end < total {
            meta.next_cursor = R::CURSOR
                .filter(|_| query.has_default_order())
                .map(|walk| (walk.after)(cx.ledger(), keys[rows.end - 1]));
            meta.next = Some(if cursor.is_some() {
                cx.link(&[("cursor", meta.next_cursor.as_deref())])
            } else {
                page_link(query.page as usize + 1)
            });
        }
        if query.page > 0 && start > 0 {
            meta.previous = Some(page_link((start - 1) / limit));
        }
        Ok(Self { rows, meta })
    }

    fn headers(&self) -> Vec<(&'static str, String)> {
        let links = [("next", &self.meta.next), ("prev", &self.meta.previous)];
        let links: Vec<String> = links
            .iter()
            .filter_map(|(relation, path)| Some(format!("<{}>; rel=\"{relation}\"", path.as_ref()?)))
            .collect();
        let total = self.meta.total.map(|total| ("x-total-count", total.to_string()));
        (!links.is_empty()).then(|| ("link", links.join(", "))).into_iter().chain(total).collect()
    }
}

/// Answers with the requested part of `keys`, in the requested format. `page` shapes the JSON answer.
pub(super) async fn respond<'a, R: Row, P: ToJSON>(
    cx: &Context,
    keys: impl Into<Cow<'a, [R::Key]>>,
    page: impl FnOnce(Vec<R>, Meta) -> P,
) -> Result<Reply> {
    let keys = keys.into();
    let window = Window::new::<R>(cx, &keys)?;
    let headers = window.headers();
    let Window { rows, meta } = window;
    let fields = &cx.query().fields;
    let reply = if cx.wants_table() {
        R::export(cx, ExportPart { keys: keys[rows.clone()].to_vec(), rows, total: keys.len(), meta }).await?
    } else if fields.is_empty() {
        Reply::json(&page(R::fetch(cx, &keys[rows]).await?, meta))
    } else {
        let mut page = page(R::fetch(cx, &keys[rows]).await?, meta).to_json().unwrap_or_default();
        pick_fields(&mut page["items"], fields);
        Reply::serialized(&page)?
    };
    Ok(headers.into_iter().fold(reply, |reply, (name, value)| reply.header(name, value)))
}
