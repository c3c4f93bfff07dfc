//! Rows that are read by position. Whole tables are read so, which spares a lookup by name and a copy for each cell.

use std::hash::{BuildHasher, Hash, Hasher};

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

    /// Of the cells that have been read, for a database that gives no hashes. It is the same in every process.
    pub fn hash(&self) -> i64 {
        let mut state = foldhash::quality::FixedState::default().build_hasher();
        for index in 0..self.next {
            match self.at(index) {
                Raw::Null => 0u8.hash(&mut state),
                Raw::Int(number) => (1u8, number).hash(&mut state),
                Raw::Real(number) => (2u8, number.to_bits()).hash(&mut state),
                Raw::Text(text) => (3u8, text).hash(&mut state),
            }
        }
        // As narrow as MySQL's, so that sums cannot overflow.
        (state.finish() as u32).into()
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
