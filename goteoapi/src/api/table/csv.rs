//! Tables as CSV that a spreadsheet opens safely.

use std::io::{self, Write};

use super::{Cell, Table};

/// Tells a spreadsheet that the file is UTF-8.
const BYTE_ORDER_MARK: &[u8] = "\u{feff}".as_bytes();

/// What separates the cells of CSV.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Delimiter {
    /// The usual one.
    #[default]
    Comma,
    /// With decimal commas, as a Spanish or German spreadsheet expects.
    Semicolon,
}

/// Writes lines of cells.
pub struct CsvWriter<W: Write> {
    out: csv::Writer<W>,
    delimiter: Delimiter,
    /// The text of the cell that is being written.
    buffer: Vec<u8>,
}

/// Whether a spreadsheet would run it.
fn is_formula(text: &str) -> bool {
    text.starts_with(['\t', '\r', '\n']) || text.trim_start().starts_with(['=', '+', '-', '@', '＝', '＋', '－', '＠'])
}

impl<W: Write> CsvWriter<W> {
    /// It writes no byte-order mark.
    pub fn new(out: W, delimiter: Delimiter) -> Self {
        let separator = if delimiter == Delimiter::Semicolon { b';' } else { b',' };
        let out = csv::WriterBuilder::new().delimiter(separator).terminator(csv::Terminator::CRLF).from_writer(out);
        Self { out, delimiter, buffer: Vec::new() }
    }

    /// Writes the names of a table's columns.
    pub fn header<R>(&mut self, table: &Table<R>) -> io::Result<()> {
        self.line(table.columns().map(|column| Cell::Text(column.name.as_str().into())))
    }

    /// Writes one row.
    pub fn line<'a>(&mut self, cells: impl IntoIterator<Item = Cell<'a>>) -> io::Result<()> {
        for cell in cells {
            self.cell(&cell)?;
        }
        Ok(self.out.write_record(None::<&[u8]>)?)
    }

    fn cell(&mut self, cell: &Cell<'_>) -> io::Result<()> {
        self.buffer.clear();
        match cell {
            Cell::Absent | Cell::Null => {}
            Cell::Text(text) if is_formula(text) => write!(self.buffer, "'{text}")?,
            Cell::Text(text) => self.buffer.extend(text.as_bytes()),
            Cell::Date(date) => write!(self.buffer, "{date}")?,
            Cell::Number(number) if self.delimiter == Delimiter::Semicolon => {
                self.buffer.extend(serde_json::to_string(number)?.replace('.', ",").as_bytes());
            }
            _ => serde_json::to_writer(&mut self.buffer, cell)?,
        }
        Ok(self.out.write_field(&self.buffer)?)
    }

    /// Writes what it still holds.
    pub fn finish(self) -> io::Result<W> {
        self.out.into_inner().map_err(csv::IntoInnerError::into_error)
    }
}

impl<R> Table<R> {
    /// The start of a file for a spreadsheet.
    pub(crate) fn csv_head(&self, delimiter: Delimiter) -> io::Result<Vec<u8>> {
        let mut writer = CsvWriter::new(BYTE_ORDER_MARK.to_vec(), delimiter);
        writer.header(self)?;
        writer.finish()
    }

    pub(crate) fn csv_lines(&self, rows: &[R], delimiter: Delimiter) -> io::Result<Vec<u8>> {
        let mut writer = CsvWriter::new(Vec::new(), delimiter);
        for row in rows {
            writer.line(self.columns().map(|column| column.cell(row)))?;
        }
        writer.finish()
    }

    /// A whole file for a spreadsheet.
    pub fn csv(&self, rows: &[R], delimiter: Delimiter) -> io::Result<Vec<u8>> {
        Ok([self.csv_head(delimiter)?, self.csv_lines(rows, delimiter)?].concat())
    }
}
