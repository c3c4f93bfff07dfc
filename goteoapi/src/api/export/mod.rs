//! Rows as CSV, NDJSON and GeoJSON.

mod columns;
mod lines;

use bytes::Bytes;
use futures_util::{Stream, StreamExt, stream};
use poem::http::{StatusCode, header};
use serde::Serialize;
use serde_json::value::RawValue;

pub(crate) use self::columns::Columns;
pub(crate) use self::lines::JsonLines;
use self::lines::Members;
use crate::{Context, Error, Reply, Result};

/// Ends an export that broke off. It is no valid row in any of the formats, even if the cut transfer goes unnoticed.
const BROKEN_OFF: &[u8] = b"\"THIS EXPORT IS INCOMPLETE: the server failed midway. Ask again.\n";

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) enum Format {
    #[default]
    Json,
    Csv,
    Ndjson,
    GeoJson,
}

impl Format {
    pub const ALL: [Self; 4] = [Self::Json, Self::Csv, Self::Ndjson, Self::GeoJson];

    pub fn name(self) -> &'static str {
        ["json", "csv", "ndjson", "geojson"][self as usize]
    }

    pub fn named(name: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|format| format.name() == name)
    }

    pub fn media_type(self) -> &'static str {
        ["application/json", "text/csv", "application/x-ndjson", "application/geo+json"][self as usize]
    }

    /// The format of `offered` that an `Accept` header likes best. The earlier one wins a tie.
    pub fn negotiate(accept: &str, offered: &[&str]) -> Result<Self> {
        let rating = |format: Self| {
            let ranges = accept.split(',').filter_map(|range| {
                let mut parts = range.split(';').map(str::trim);
                let wanted = parts.next()?.to_ascii_lowercase().replace("application/ndjson", "application/x-ndjson");
                let quality = parts.find_map(|part| part.strip_prefix("q=")?.parse::<f32>().ok()).unwrap_or(1.0);
                let exactness = match wanted.as_str() {
                    "*/*" | "*" => 0,
                    "application/*" if format != Self::Csv => 1,
                    "text/*" if format == Self::Csv => 1,
                    exact if exact == format.media_type() => 2,
                    _ => return None,
                };
                Some((exactness, (quality * 1000.0) as u32))
            });
            ranges.max().filter(|&(_, quality)| quality > 0).map(|(exactness, quality)| (quality, exactness == 2))
        };
        let offered: Vec<Self> = offered.iter().filter_map(|name| Self::named(name)).collect();
        let best = offered
            .iter()
            .rev()
            .filter_map(|&format| Some((rating(format)?, format)))
            .max_by_key(|&(rating, _)| rating);
        best.map(|(_, format)| format).ok_or_else(|| {
            let types: Vec<_> = offered.iter().map(|format| format.media_type()).collect();
            Error::new(StatusCode::NOT_ACCEPTABLE, format!("Accept allows none of: {}", types.join(", ")))
        })
    }

    fn head(self, columns: &Columns) -> Vec<u8> {
        match self {
            Self::Csv => columns.header(),
            Self::GeoJson => br#"{"type":"FeatureCollection","features":["#.into(),
            Self::Json | Self::Ndjson => Vec::new(),
        }
    }

    /// In GeoJSON each row has a comma before it, which [`Self::opening`] takes off the first.
    pub fn rows(self, columns: &Columns, rows: JsonLines) -> Vec<u8> {
        match self {
            Self::Csv => columns.lines(&rows),
            Self::Json | Self::Ndjson => rows.into_bytes(),
            Self::GeoJson => {
                let mut out = Vec::new();
                for row in rows.iter().filter_map(|row| serde_json::from_str(row).ok()) {
                    out.extend(b",\n");
                    // Writing to memory cannot fail.
                    drop(serde_json::to_writer(&mut out, &Feature::new(row)));
                }
                out
            }
        }
    }

    fn opening(self, rows: Vec<u8>) -> Bytes {
        let comma = usize::from(self == Self::GeoJson && !rows.is_empty());
        Bytes::from(rows).slice(comma..)
    }

    fn foot(self) -> &'static [u8] {
        if self == Self::GeoJson { b"\n]}\n" } else { b"" }
    }
}

/// RFC 7946: longitude first, and a null geometry for a row without a place.
#[derive(Serialize)]
#[serde(tag = "type")]
struct Feature<'a> {
    id: &'a RawValue,
    geometry: Option<Point>,
    properties: &'a RawValue,
}

#[derive(Serialize)]
#[serde(tag = "type")]
struct Point {
    coordinates: [f64; 2],
}

impl<'a> Feature<'a> {
    fn new(row: &'a RawValue) -> Self {
        let members = Members::of(row.get());
        let degrees = |name| members.get(name).get().parse().ok();
        let geometry = degrees("longitude").zip(degrees("latitude")).map(|point| Point { coordinates: point.into() });
        Self { id: members.get("id"), geometry, properties: row }
    }
}

fn labelled(cx: &Context, format: Format, reply: impl FnOnce(&'static str) -> Reply) -> Reply {
    let plain = |letter: char| if letter.is_ascii_alphanumeric() { letter } else { '-' };
    let name: String = cx.request_parts().path.trim_matches('/').chars().map(plain).collect();
    let (media_type, disposition) =
        if format == Format::Csv { ("text/csv; charset=utf-8", "attachment") } else { (format.media_type(), "inline") };
    reply(media_type)
        .header(header::CONTENT_DISPOSITION.as_str(), format!("{disposition}; filename=\"{name}.{}\"", format.name()))
}

pub(crate) fn table(cx: &Context, format: Format, columns: &Columns, rows: JsonLines) -> Reply {
    let bytes = [&format.head(columns)[..], &format.opening(format.rows(columns, rows)), format.foot()].concat();
    labelled(cx, format, |media_type| Reply::document(media_type, bytes))
}

/// Streams `batches` of [`Format::rows`]. A failure aborts the transfer, so that the client's own library reports it.
pub(crate) fn streamed(
    cx: &Context,
    format: Format,
    columns: &Columns,
    batches: impl Stream<Item = Result<Vec<u8>>> + Send + 'static,
) -> Reply {
    let head = stream::iter([Ok(Bytes::from(format.head(columns)))]);
    let mut are_first = true;
    let rows = batches.flat_map(move |batch| match batch {
        Ok(rows) => {
            let bytes = if are_first { format.opening(rows) } else { rows.into() };
            are_first &= bytes.is_empty();
            stream::iter([Ok(bytes)]).boxed()
        }
        Err(cause) => {
            let abort = async move {
                // Lets the connection send the marker before the error closes it.
                tokio::task::yield_now().await;
                Err(std::io::Error::other(cause))
            };
            stream::iter([Ok(Bytes::from_static(BROKEN_OFF))]).chain(stream::once(abort)).boxed()
        }
    });
    let whole = head.chain(rows).chain(stream::iter([Ok(Bytes::from_static(format.foot()))]));
    labelled(cx, format, |media_type| Reply::stream(media_type, whole.boxed()))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn accept_picks_the_best_liked_format() {
        let pick = |accept| Format::negotiate(accept, &["json", "csv", "ndjson"]).ok();
        assert_eq!(pick("text/html,application/xml;q=0.9,*/*;q=0.8"), Some(Format::Json));
        assert_eq!(pick("text/csv, */*"), Some(Format::Csv));
        assert_eq!(pick("application/json;q=0.5, Text/CSV"), Some(Format::Csv));
        assert_eq!(pick("application/json;q=0, application/*"), Some(Format::Ndjson));
        assert_eq!(pick("application/geo+json"), None);
    }
}
