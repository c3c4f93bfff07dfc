//! Rows that are read by position. Whole tables are read so, which spares a lookup by name and a copy for each cell.

use sea_orm::QueryResult;

use super::value::{Field, Raw};

/// The cells of a row, from left to right.
pub(crate) struct Cells<'a> {
    row: DriverRow<'a>,
    next: usize,
}

#[derive(Clone, Copy)]
enum DriverRow<'a> {
    Pool(&'a QueryResult),
    File(&'a rusqlite::Row<'a>),
}

impl<'a> Cells<'a> {
    pub(super) fn of_pool(row: &'a QueryResult) -> Self {
        Self { row: DriverRow::Pool(row), next: 0 }
    }

    pub(super) fn of_file(row: &'a rusqlite::Row<'a>) -> Self {
        Self { row: DriverRow::File(row), next: 0 }
    }

    /// A null after the last.
    pub fn next_cell(&mut self) -> Raw<'a> {
        self.next += 1;
        self.at(self.next - 1)
    }

    pub fn at(&self, index: usize) -> Raw<'a> {
        let cell = match self.row {
            DriverRow::Pool(row) => Raw::at(row, index),
            DriverRow::File(row) => row.get_ref(index).ok().map(Raw::from),
        };
        cell.unwrap_or(Raw::Null)
    }

    pub fn take<T: Field>(&mut self) -> T {
        T::read(self.next_cell())
    }
}

/// A few computed values, as a tuple.
pub(crate) trait FromCells: Sized + Send + 'static {
    fn from_cells(cells: &mut Cells<'_>) -> Self;
}

impl<A: Field + Send + 'static> FromCells for (A,) {
    fn from_cells(cells: &mut Cells<'_>) -> Self {
        (cells.take(),)
    }
}

impl<A: Field + Send + 'static, B: Field + Send + 'static> FromCells for (A, B) {
    fn from_cells(cells: &mut Cells<'_>) -> Self {
        (cells.take(), cells.take())
    }
}
