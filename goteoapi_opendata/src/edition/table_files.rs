//! Writes one table's rows to its CSV and its Parquet file.

use std::fmt::Write;
use std::fs::File;
use std::io;
use std::path::Path;

use foldhash::{HashMap, HashSet};
use goteoapi::{compare_ids, spreadsheet_text};

use super::parquet_file::ParquetFile;
use crate::tables::column::{Cell, Read, Table};

/// The ids of a table that others refer to.
#[derive(Default)]
pub struct Keys {
    exact: HashSet<String>,
    /// In the database's order.
    sorted: Vec<String>,
}

impl Keys {
    fn new(mut ids: Vec<String>) -> Self {
        ids.sort_by(|one, other| compare_ids(one, other));
        Self { exact: ids.iter().cloned().collect(), sorted: ids }
    }

    /// As its own table spells it. The platform's references match in any letter case, and a reader's joins do not.
    fn find(&self, id: &str) -> Option<&str> {
        let alike = || Some(&self.sorted[self.sorted.binary_search_by(|other| compare_ids(other, id)).ok()?]);
        self.exact.get(id).or_else(alike).map(String::as_str)
    }
}

/// What is known of the tables that are finished.
#[derive(Default)]
pub struct Written {
    pub rows: HashMap<&'static str, u64>,
    keys: HashMap<&'static str, Keys>,
}

pub struct TableFiles<R: 'static> {
    table: &'static Table<R>,
    csv: csv::Writer<File>,
    parquet: ParquetFile,
    rows: u64,
    /// Where its key is one text.
    ids: Vec<String>,
}

fn write_cell(csv: &mut csv::Writer<File>, cell: Cell<'_>, text: &mut String) -> csv::Result<()> {
    text.clear();
    // Writing to a text cannot fail.
    let _ = match cell {
        Cell::Null => Ok(()),
        Cell::Text(text) => return csv.write_field(spreadsheet_text(text.into()).as_bytes()),
        Cell::Integer(number) => write!(text, "{number}"),
        Cell::Number(number) => write!(text, "{number}"),
        Cell::Flag(flag) => write!(text, "{flag}"),
        Cell::Date(date) => write!(text, "{date}"),
    };
    csv.write_field(text)
}

impl<R> TableFiles<R> {
    pub fn create(folder: &Path, table: &'static Table<R>) -> io::Result<Self> {
        let mut csv = csv::WriterBuilder::new()
            .terminator(csv::Terminator::CRLF)
            .from_path(folder.join(format!("{}.csv", table.name)))?;
        csv.write_record(table.columns.iter().map(|column| column.name))?;
        let parquet = ParquetFile::create(&folder.join(format!("{}.parquet", table.name)), &table.schema().fields)?;
        Ok(Self { table, csv, parquet, rows: 0, ids: Vec::new() })
    }

    /// The tables that it refers to must be `written`, but for itself.
    pub fn push(&mut self, rows: &[R], written: &Written) -> io::Result<()> {
        let Table { columns, key_columns, .. } = *self.table;
        let keys_of =
            |read: &Read<R>| if let Read::Reference(table, _) = read { written.keys.get(table) } else { None };
        let referred: Vec<Option<&Keys>> = columns.iter().map(|column| keys_of(&column.read)).collect();
        let mut cells = Vec::with_capacity(columns.len());
        let mut text = String::new();
        for row in rows {
            cells.clear();
            cells.extend(columns.iter().zip(&referred).map(|(column, keys)| match (column.cell(row), keys) {
                (Cell::Text(id), Some(keys)) => keys.find(id).map_or(Cell::Null, Cell::Text),
                (cell, _) => cell,
            }));
            // As for a link to a record that was withdrawn while this edition was written.
            if cells[..key_columns].iter().any(|cell| matches!(cell, Cell::Null)) {
                continue;
            }
            if let [Cell::Text(id)] = cells[..key_columns] {
                self.ids.push(id.into());
            }
            cells.iter().try_for_each(|&cell| write_cell(&mut self.csv, cell, &mut text))?;
            self.csv.write_record(None::<&[u8]>)?;
            self.parquet.push(&cells)?;
            self.rows += 1;
        }
        Ok(())
    }

    pub fn finish(mut self, written: &mut Written) -> io::Result<()> {
        self.csv.flush()?;
        self.parquet.finish()?;
        written.rows.insert(self.table.name, self.rows);
        written.keys.insert(self.table.name, Keys::new(self.ids));
        Ok(())
    }
}
