//! Tables that a command prints.

use std::borrow::Cow;
use std::io::Write;

use itertools::Itertools;
use tabwriter::TabWriter;

use crate::SetupError;
use crate::table::{Cell, CsvWriter, Delimiter, Table};

/// How a command prints a table.
#[derive(Clone, Copy, PartialEq)]
pub enum Format {
    /// In columns, for a terminal.
    Text,
    /// For a spreadsheet or a program.
    Csv,
}

/// Text from elsewhere, without anything that would steer a terminal.
pub(super) fn printable(text: &str) -> String {
    text.replace(char::is_control, " ")
}

fn text_of(cell: &Cell<'_>) -> Cow<'static, str> {
    match cell {
        Cell::Absent | Cell::Null => "-".into(),
        Cell::Text(text) => printable(text).into(),
        _ => serde_json::to_string(cell).unwrap_or_default().into(),
    }
}

/// Lines up the columns of lines whose cells are parted by tabs.
pub(super) fn aligned(lines: impl IntoIterator<Item = String>) -> String {
    let mut text = Vec::new();
    let mut writer = TabWriter::new(&mut text);
    // Writing to memory does not fail.
    drop(writeln!(writer, "{}", lines.into_iter().join("\n")).and_then(|()| writer.flush()));
    String::from_utf8_lossy(&text).into_owned()
}

/// Without a byte-order mark, which the next program in a pipe would take for a part of the first name.
fn csv<R>(table: &Table<R>, rows: &[R]) -> std::io::Result<Vec<u8>> {
    let mut writer = CsvWriter::new(Vec::new(), Delimiter::Comma);
    writer.header(table)?;
    for row in rows {
        writer.line(table.columns().map(|column| column.cell(row)))?;
    }
    writer.finish()
}

pub(super) fn listing<R>(table: &Table<R>, rows: &[R], format: Format) -> Result<String, SetupError> {
    if format == Format::Csv {
        let csv = csv(table, rows).map_err(SetupError::io("write the table"))?;
        return Ok(String::from_utf8_lossy(&csv).into_owned());
    }
    let head = table.columns().map(|column| &column.name).join("\t");
    let lines = rows.iter().map(|row| table.columns().map(|column| text_of(&column.cell(row))).join("\t"));
    Ok(aligned([head].into_iter().chain(lines)))
}
