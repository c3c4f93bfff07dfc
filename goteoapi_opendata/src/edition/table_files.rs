//! Writes one table's rows to its CSV and its Parquet file.

use std::collections::BTreeMap;
use std::fs::File;
use std::io;
use std::path::Path;

use foldhash::{HashMap, HashSet};
use goteoapi::compare_ids;
use goteoapi::table::{Cell, CsvWriter, Delimiter, Read};

use super::parquet_file::ParquetFile;
use crate::tables::dataset::Dataset;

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
    pub rows: BTreeMap<String, u64>,
    keys: HashMap<&'static str, Keys>,
}

pub struct TableFiles<R> {
    dataset: Dataset<R>,
    csv: CsvWriter<File>,
    parquet: ParquetFile,
    rows: u64,
    /// Where its key is one text.
    ids: Vec<String>,
}

impl<R> TableFiles<R> {
    pub fn create(folder: &Path, dataset: Dataset<R>) -> io::Result<Self> {
        let path = folder.join(dataset.name);
        let mut csv = CsvWriter::new(File::create(path.with_extension("csv"))?, Delimiter::Comma);
        csv.header(&dataset.table)?;
        let parquet = ParquetFile::create(&path.with_extension("parquet"), &dataset.schema().fields)?;
        Ok(Self { dataset, csv, parquet, rows: 0, ids: Vec::new() })
    }

    /// The tables that it refers to must be `written`, but for itself. A value that is no key of them is left empty.
    pub fn push(&mut self, rows: &[R], written: &Written) -> io::Result<()> {
        let Dataset { table, key_columns, .. } = &self.dataset;
        let keys_of =
            |read: &Read<R>| if let Read::Reference(table, _) = read { written.keys.get(table) } else { None };
        let columns: Vec<_> = table.columns().map(|column| (column, keys_of(&column.read))).collect();
        let mut cells = Vec::with_capacity(columns.len());
        for row in rows {
            cells.clear();
            cells.extend(columns.iter().map(|(column, keys)| match (column.cell(row), keys) {
                (Cell::Text(id), Some(keys)) => keys.find(&id).map_or(Cell::Null, |id| Cell::Text(id.into())),
                (cell, _) => cell,
            }));
            // A row can lack its key, as a link does whose record was withdrawn while this edition was written.
            if cells[..*key_columns].iter().any(|cell| matches!(cell, Cell::Null)) {
                continue;
            }
            if let [Cell::Text(id)] = &cells[..*key_columns] {
                self.ids.push(id.to_string());
            }
            self.parquet.push(&cells)?;
            self.csv.line(cells.drain(..))?;
            self.rows += 1;
        }
        Ok(())
    }

    pub fn finish(self, written: &mut Written) -> io::Result<()> {
        self.csv.finish()?;
        self.parquet.finish()?;
        written.rows.insert(self.dataset.name.into(), self.rows);
        written.keys.insert(self.dataset.name, Keys::new(self.ids));
        Ok(())
    }
}
