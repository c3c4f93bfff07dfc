//! A table as an answer, in the format and with the fields that a request asks for.

use std::ops::Range;
use std::sync::Arc;

use bytes::Bytes;
use futures_util::{Stream, StreamExt, stream};
use geo::CoordsIter;
use geojson::Geometry;
use poem::http::header;
use serde_json::Value;

use super::format::Format;
use super::table::{Cell, Delimiter, Table, geometry_of_outline};
use crate::model::atlas::{Area, Atlas, CREDIT};
use crate::{Context, Error, Meta, Reply, Result};

/// Ends an export that broke off. It is no valid row in any of the formats, even if the cut transfer goes unnoticed.
const BROKEN_OFF: &[u8] = b"\"THIS EXPORT IS INCOMPLETE: the server failed midway. Ask again.\n";

/// An answer may repeat outlines, as for each year, by this many points: about 20 MB.
const MAX_REPEATED_POINTS: usize = 1_000_000;

pub(crate) struct TableExport<R> {
    table: Table<R>,
    format: Format,
    delimiter: Delimiter,
    file_name: String,
    /// Those of the answer's `meta`, which a table has no other place for.
    notes: Vec<String>,
    /// The column whose areas are the features' geometries, in place of points.
    area_column: Option<&'static str>,
    atlas: Arc<Atlas>,
}

/// For the list of a JSON answer. Without `fields` it stays as it is.
pub(crate) fn pick_fields(items: &mut Value, fields: &[&str]) {
    for item in items.as_array_mut().into_iter().flatten().filter(|_| !fields.is_empty()) {
        *item = fields.iter().map(|&name| (name, item[name].take())).collect();
    }
}

impl<R> TableExport<R> {
    pub fn new(cx: &Context, table: Table<R>, meta: &Meta) -> Self {
        let query = cx.query();
        let path = cx.request_parts().path.trim_matches('/');
        Self {
            table: if query.fields.is_empty() { table } else { table.picking(&query.fields) },
            format: query.format,
            delimiter: query.delimiter,
            file_name: path.replace(|letter: char| !letter.is_ascii_alphanumeric(), "-"),
            notes: meta.notes().to_vec(),
            area_column: None,
            atlas: cx.ledger().atlas.clone(),
        }
    }

    /// In GeoJSON each row gets the outline of the area whose id is in `column`.
    pub fn outlined_by(mut self, column: Option<&'static str>) -> Self {
        self.area_column = column.filter(|_| self.format == Format::GeoJson);
        if self.area_column.is_some() && !self.notes.iter().any(|note| note == CREDIT) {
            self.notes.push(CREDIT.into());
        }
        self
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

    fn area_of(&self, row: &R) -> Option<&Area> {
        let Cell::Text(id) = self.table.cell(row, self.area_column?) else { return None };
        Some(&self.atlas[self.atlas.find(&id.as_ref().into())?])
    }

    fn geometry(&self, row: &R) -> Option<Geometry> {
        match self.area_column {
            Some(_) => geometry_of_outline(&self.area_of(row)?.outline),
            None => self.table.point(row),
        }
    }

    /// Refuses rows that repeat outlines so often that the answer could not be held.
    fn check_outlines(&self, rows: &[R]) -> Result<()> {
        let points: usize =
            rows.iter().filter_map(|row| self.area_of(row)).map(|area| area.outline.coords_count()).sum();
        if points <= MAX_REPEATED_POINTS || points <= self.atlas.points() + MAX_REPEATED_POINTS {
            return Ok(());
        }
        let fix = "Ask for csv, and take the outlines from /areas/";
        Err(Error::invalid("format", format!("it would repeat each outline too often. {fix}")))
    }

    fn head(&self) -> Result<Vec<u8>> {
        match self.format {
            Format::Csv => self.table.csv_head(self.delimiter).map_err(Error::internal),
            Format::GeoJson if self.notes.is_empty() => Ok(br#"{"type":"FeatureCollection","features":["#.into()),
            Format::GeoJson => {
                let notes = serde_json::to_string(&self.notes).map_err(Error::internal)?;
                Ok(format!(r#"{{"type":"FeatureCollection","notes":{notes},"features":["#).into())
            }
            Format::Json | Format::Ndjson => Ok(Vec::new()),
        }
    }

    /// In GeoJSON each row has a comma before it, which [`opening`] takes off the first.
    pub fn encode(&self, rows: &[R]) -> Result<Vec<u8>> {
        if self.format == Format::Csv {
            return self.table.csv_lines(rows, self.delimiter).map_err(Error::internal);
        }
        let mut out = Vec::new();
        for row in rows {
            if self.format == Format::GeoJson {
                out.extend(b",\n");
                serde_json::to_writer(&mut out, &self.table.feature(row, self.geometry(row)))
                    .map_err(Error::internal)?;
            } else {
                serde_json::to_writer(&mut out, &self.table.object(row)).map_err(Error::internal)?;
                out.push(b'\n');
            }
        }
        Ok(out)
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

    pub fn whole(&self, rows: &[R]) -> Result<Reply> {
        self.of_encoded(self.encode(rows)?)
    }

    /// The same, from what [`Self::encode`] gave.
    pub fn of_encoded(&self, rows: Vec<u8>) -> Result<Reply> {
        let bytes = [&self.head()?[..], &opening(self.format, rows), self.foot()].concat();
        Ok(self.labelled(|media_type| Reply::document(media_type, bytes)))
    }

    /// Streams `batches` of [`Self::encode`]. A failure aborts the transfer, so that the client's own library reports it.
    pub fn streamed(&self, batches: impl Stream<Item = Result<Vec<u8>>> + Send + 'static) -> Result<Reply> {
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
        let head = stream::iter([Ok(self.head()?.into())]);
        let foot = stream::iter([Ok(self.foot().into())]);
        Ok(self.labelled(|media_type| Reply::stream(media_type, head.chain(rows).chain(foot).boxed())))
    }
}

fn opening(format: Format, rows: Vec<u8>) -> Bytes {
    let comma = usize::from(format == Format::GeoJson && !rows.is_empty());
    Bytes::from(rows).slice(comma..)
}

impl Context {
    /// Whether the request asks for a table, through [`Param::table_format`](crate::Param::table_format).
    pub fn wants_table(&self) -> bool {
        self.query().format != Format::Json
    }

    /// Answers with a table, and with the total and the notes of `meta`. In GeoJSON, the area in `area_column` gives a
    /// row its outline.
    pub fn table_reply<R>(
        &self,
        table: Table<R>,
        rows: &[R],
        meta: &Meta,
        area_column: Option<&'static str>,
    ) -> Result<Reply> {
        let total = meta.total.unwrap_or(rows.len());
        let export = TableExport::new(self, table, meta).part(0..rows.len(), total).outlined_by(area_column);
        export.check_outlines(rows)?;
        Ok(export.whole(rows)?.header("x-total-count", total.to_string()))
    }
}
