//! Tables. Each is declared once, as typed columns, and every format is written from that.

mod column;
mod csv;
mod json;
mod json_columns;

pub use self::column::{Cell, Column, Read, column};
pub use self::csv::{CsvWriter, Delimiter};
pub use self::json::geometry_of_outline;
pub use self::json_columns::csv_of_records;
pub(crate) use self::json_columns::{Nesting, field_names};

/// The columns of rows of the type `R`.
pub struct Table<R> {
    columns: Vec<Column<R>>,
    /// The positions of the columns that are written, in their order.
    shown: Vec<usize>,
    /// Whether a reader has named them. A row then has each of them, even where it would leave out a null.
    is_picked: bool,
}

impl<R> Column<R> {
    /// Whether it is this field of a record, or a part of it.
    fn is_of(&self, field: &str) -> bool {
        self.name.strip_prefix(field).is_some_and(|rest| rest.is_empty() || rest.starts_with('.'))
    }
}

impl<R> Table<R> {
    /// A table of these columns.
    pub fn new(columns: impl Into<Vec<Column<R>>>) -> Self {
        let columns = columns.into();
        Self { shown: (0..columns.len()).collect(), columns, is_picked: false }
    }

    /// With only the columns of `fields`, in that order.
    pub(crate) fn picking(self, fields: &[&str]) -> Self {
        let mut shown = Vec::new();
        for field in fields {
            shown.extend((0..self.columns.len()).filter(|&position| self.columns[position].is_of(field)));
        }
        Self { shown, is_picked: true, ..self }
    }

    pub(crate) fn without(mut self, fields: &[&str]) -> Self {
        self.shown.retain(|&position| !fields.iter().any(|field| self.columns[position].is_of(field)));
        self
    }

    /// The columns that are written.
    pub fn columns(&self) -> impl Iterator<Item = &Column<R>> {
        self.shown.iter().map(|&position| &self.columns[position])
    }

    /// A row's value in one column, whether that is written or not.
    pub fn cell<'a>(&self, row: &'a R, name: &str) -> Cell<'a> {
        self.columns.iter().find(|column| column.name == name).map_or(Cell::Null, |column| column.cell(row))
    }
}
