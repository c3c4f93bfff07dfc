//! Writes rows in the format, and with the fields, that a request asks for.

use std::ops::Range;
use std::sync::Arc;

use bytes::Bytes;
use futures_util::{Stream, StreamExt, stream};
use geo::CoordsIter;
use indexmap::IndexMap;
use poem::http::header;
use serde::Serialize;
use serde_json::Value;
use serde_json::value::RawValue;

use super::columns::Dialect;
use super::geometry::Geometry;
use super::lines::Members;
use super::{Columns, Format, JsonLines};
use crate::model::atlas::{Area, Atlas, CREDIT};
use crate::model::id::Id;
use crate::{Context, Error, Meta, Reply, Result};

/// Ends an export that broke off. It is no valid row in any of the formats, even if the cut transfer goes unnoticed.
const BROKEN_OFF: &[u8] = b"\"THIS EXPORT IS INCOMPLETE: the server failed midway. Ask again.\n";

/// An answer may repeat outlines, as for each year, by this many points: about 20 MB.
const MAX_REPEATED_POINTS: usize = 1_000_000;

pub(crate) struct Table {
    format: Format,
    columns: Columns,
    dialect: Dialect,
    /// Empty for all.
    fields: Vec<&'static str>,
    file_name: String,
    /// Those of the answer's `meta`, which a table has no other place for.
    notes: Vec<String>,
    /// The column whose areas are the features' geometries, in place of points.
    outlines: Option<(&'static str, Arc<Atlas>)>,
}

/// RFC 7946: longitude first, and a null geometry for a row without a place.
#[derive(Serialize)]
#[serde(tag = "type")]
struct Feature<'a> {
    #[serde(skip_serializing_if = "Option::is_none")]
    id: Option<&'a RawValue>,
    geometry: Option<Geometry>,
    properties: Properties<'a>,
}

#[derive(Serialize)]
#[serde(untagged)]
enum Properties<'a> {
    All(&'a RawValue),
    Picked(IndexMap<&'static str, &'a RawValue>),
}

/// For the list of a JSON answer. Without `fields` it stays as it is.
pub(crate) fn pick_fields(items: &mut Value, fields: &[&str]) {
    for item in items.as_array_mut().into_iter().flatten().filter(|_| !fields.is_empty()) {
        *item = fields.iter().map(|&name| (name, item[name].take())).collect();
    }
}

impl Table {
    pub fn new(cx: &Context, columns: Columns) -> Self {
        let query = cx.query();
        let plain = |letter: char| if letter.is_ascii_alphanumeric() { letter } else { '-' };
        Self {
            format: query.format,
            columns: if query.fields.is_empty() { columns } else { columns.picked(&query.fields) },
            dialect: if query.has_semicolons { Dialect::Semicolons } else { Dialect::Commas },
            fields: query.fields.clone(),
            file_name: cx.request_parts().path.trim_matches('/').chars().map(plain).collect(),
            notes: cx.meta().notes().to_vec(),
            outlines: None,
        }
    }

    pub fn noting(self, meta: &Meta) -> Self {
        Self { notes: meta.notes().to_vec(), ..self }
    }

    /// In GeoJSON each row gets the outline of the area whose id is in `column`.
    pub fn outlined(mut self, cx: &Context, column: &'static str) -> Self {
        if self.format == Format::GeoJson && !self.notes.iter().any(|note| note == CREDIT) {
            self.notes.push(CREDIT.into());
        }
        Self { outlines: Some((column, cx.ledger().atlas.clone())), ..self }
    }

    fn area_of(&self, row: &Members<'_>) -> Option<&Area> {
        let (column, atlas) = self.outlines.as_ref()?;
        Some(&atlas[atlas.find(&serde_json::from_str::<Id>(row.get(column).get()).ok()?)?])
    }

    /// Refuses rows that repeat outlines so often that the answer could not be held.
    pub fn check_outlines(&self, rows: &JsonLines) -> Result<()> {
        let Some((_, atlas)) = self.outlines.as_ref().filter(|_| self.format == Format::GeoJson) else { return Ok(()) };
        let areas = rows.iter().filter_map(|row| self.area_of(&Members::of(row)));
        if areas.map(|area| area.outline.coords_count()).sum::<usize>() <= atlas.points() + MAX_REPEATED_POINTS {
            return Ok(());
        }
        Err(Error::invalid(
            "format",
            "it would repeat each outline too often. Ask for csv, and take the outlines from /areas/",
        ))
    }

    /// For `rows` of a list that has `total`. A saved file keeps no headers, so its name says if it is a part.
    pub fn part(mut self, rows: Range<usize>, total: usize) -> Self {
        if rows.is_empty() && total > 0 {
            self.file_name += &format!("-part-none-of-{total}");
        } else if rows.len() < total {
            self.file_name += &format!("-part-{}-to-{}-of-{total}", rows.start + 1, rows.end);
        }
        self
    }

    fn head(&self) -> Vec<u8> {
        match self.format {
            Format::Csv => self.columns.header(self.dialect),
            Format::GeoJson => {
                let notes = serde_json::to_string(&self.notes).ok().filter(|_| !self.notes.is_empty());
                let notes = notes.map(|notes| format!(r#""notes":{notes},"#)).unwrap_or_default();
                format!(r#"{{"type":"FeatureCollection",{notes}"features":["#).into()
            }
            Format::Json | Format::Ndjson => Vec::new(),
        }
    }

    fn feature<'a>(&self, row: &'a RawValue) -> Feature<'a> {
        let members = Members::of(row.get());
        let degrees = |name| members.get(name).get().parse().ok();
        Feature {
            id: Some(members.get("id")).filter(|id| id.get() != "null"),
            geometry: match self.outlines {
                Some(_) => self.area_of(&members).and_then(|area| Geometry::of_outline(&area.outline)),
                None => degrees("longitude").zip(degrees("latitude")).map(|point| Geometry::Point(point.into())),
            },
            properties: if self.fields.is_empty() {
                Properties::All(row)
            } else {
                Properties::Picked(members.picked(&self.fields))
            },
        }
    }

    /// In GeoJSON each row has a comma before it, which [`opening`] takes off the first.
    pub fn rows(&self, rows: JsonLines) -> Vec<u8> {
        match self.format {
            Format::Csv => self.columns.lines(&rows, self.dialect),
            Format::Json | Format::Ndjson if self.fields.is_empty() => rows.into_bytes(),
            Format::Json | Format::Ndjson => {
                rows.iter().map(|row| Members::of(row).picked(&self.fields)).collect::<JsonLines>().into_bytes()
            }
            Format::GeoJson => {
                let mut out = Vec::new();
                for row in rows.iter().filter_map(|row| serde_json::from_str(row).ok()) {
                    out.extend(b",\n");
                    // Writing to memory cannot fail.
                    drop(serde_json::to_writer(&mut out, &self.feature(row)));
                }
                out
            }
        }
    }

    fn foot(&self) -> &'static [u8] {
        if self.format == Format::GeoJson { b"\n]}\n" } else { b"" }
    }

    fn labelled(&self, reply: impl FnOnce(&'static str) -> Reply) -> Reply {
        let (media_type, disposition) = match self.format {
            Format::Csv => ("text/csv; charset=utf-8", "attachment"),
            other => (other.media_type(), "inline"),
        };
        let disposition = format!("{disposition}; filename=\"{}.{}\"", self.file_name, self.format.name());
        reply(media_type).header(header::CONTENT_DISPOSITION.as_str(), disposition).noting(&self.notes)
    }

    pub fn whole(&self, rows: JsonLines) -> Reply {
        self.of_encoded(self.rows(rows))
    }

    /// The same, from what [`Self::rows`] gave.
    pub fn of_encoded(&self, rows: Vec<u8>) -> Reply {
        let bytes = [&self.head()[..], &opening(self.format, rows), self.foot()].concat();
        self.labelled(|media_type| Reply::document(media_type, bytes))
    }

    /// Streams `batches` of [`Self::rows`]. A failure aborts the transfer, so that the client's own library reports it.
    pub fn streamed(&self, batches: impl Stream<Item = Result<Vec<u8>>> + Send + 'static) -> Reply {
        let format = self.format;
        let mut are_first = true;
        let rows = batches.flat_map(move |batch| match batch {
            Ok(rows) => {
                let bytes = if are_first { opening(format, rows) } else { rows.into() };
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
        let head = stream::iter([Ok(self.head().into())]);
        let foot = stream::iter([Ok(self.foot().into())]);
        self.labelled(|media_type| Reply::stream(media_type, head.chain(rows).chain(foot).boxed()))
    }
}

fn opening(format: Format, rows: Vec<u8>) -> Bytes {
    let comma = usize::from(format == Format::GeoJson && !rows.is_empty());
    Bytes::from(rows).slice(comma..)
}
