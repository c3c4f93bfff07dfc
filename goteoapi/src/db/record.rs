//! Records: the columns that one query needs, as a struct.

use sea_orm::QueryResult;
use sea_orm::sea_query::{Expr, ExprTrait, SelectStatement, UnionType, Value};

use super::value::{Field, Raw};
use super::{Layout, sqlite};
use crate::id::Id;

/// A row, read by position.
pub(crate) trait FromRow: Sized + Send {
    fn from_cells(cells: &mut Cells<'_>) -> Self;

    fn from_row(row: &QueryResult) -> Self {
        Self::from_cells(&mut Cells::of_pool(row))
    }
}

/// Some columns of a table. Declare one with [`record!`].
pub(crate) trait Record: FromRow {
    fn columns() -> Vec<&'static str>;
}

/// Two records of one row.
pub(crate) struct Both<A, B>(pub A, pub B);

impl<A: FromRow, B: FromRow> FromRow for Both<A, B> {
    fn from_cells(cells: &mut Cells<'_>) -> Self {
        Self(A::from_cells(cells), B::from_cells(cells))
    }
}

impl<A: Record, B: Record> Record for Both<A, B> {
    fn columns() -> Vec<&'static str> {
        [A::columns(), B::columns()].concat()
    }
}

/// Declares a struct whose fields are columns of the same name, or of the name after `=`.
macro_rules! record {
    ($(#[$meta:meta])* $vis:vis struct $name:ident { $($field:ident $(= $column:literal)?: $type:ty),+ $(,)? }) => {
        $(#[$meta])*
        $vis struct $name { $($vis $field: $type),+ }

        impl $crate::db::FromRow for $name {
            fn from_cells(cells: &mut $crate::db::Cells<'_>) -> Self {
                Self { $($field: cells.take()),+ }
            }
        }

        impl $crate::db::Record for $name {
            fn columns() -> Vec<&'static str> {
                vec![$([$($column,)? stringify!($field)][0]),+]
            }
        }
    };
}
pub(crate) use record;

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

    /// `None` after the last.
    pub fn next_cell(&mut self) -> Option<Raw<'a>> {
        self.next += 1;
        match self.row {
            DriverRow::Pool(row) => Raw::at(row, self.next - 1),
            DriverRow::File(row) => row.get_ref(self.next - 1).ok().map(Raw::from),
        }
    }

    pub fn take<T: Field>(&mut self) -> T {
        T::read(self.next_cell().unwrap_or(Raw::Null))
    }
}

/// Every cell of a row, whatever its columns.
impl FromRow for Vec<Raw<'static>> {
    fn from_cells(cells: &mut Cells<'_>) -> Self {
        std::iter::from_fn(|| cells.next_cell()).map(Raw::into_owned).collect()
    }
}

macro_rules! tuple_rows {
    ($(($($type:ident),+)),+) => {$(
        impl<$($type: Field + Send),+> FromRow for ($($type,)+) {
            fn from_cells(cells: &mut Cells<'_>) -> Self {
                ($(cells.take::<$type>(),)+)
            }
        }
    )+};
}

tuple_rows!((A), (A, B), (A, B, C));

/// A value that rows are looked up by.
pub(crate) trait Key: Sync + Sized {
    /// The rows of `all` whose `column` is one of `keys`.
    fn among(all: SelectStatement, column: &'static str, keys: &[Self], layout: &Layout) -> SelectStatement;
}

impl Key for Id {
    fn among(mut all: SelectStatement, column: &'static str, keys: &[Self], layout: &Layout) -> SelectStatement {
        let storable = || keys.iter().filter(|key| key.is_storable());
        if !layout.has_ascii_collation {
            return all.and_where(Expr::col(column).is_in(padded(storable().map(Id::as_str)))).take();
        }
        // Plain ids are found through the column's own index, and the few others through a partial one.
        let is_unusual = || Expr::cust(sqlite::is_unusual_id(column));
        let collated = |collation| Expr::cust(format!("`{column}` COLLATE {collation}"));
        let folded = padded(storable().map(Id::folded));
        let mut unusual = all.clone();
        unusual.and_where(is_unusual()).and_where(collated(sqlite::ID_COLLATION).is_in(folded.clone()));
        all.and_where(is_unusual().not()).and_where(collated("NOCASE").is_in(folded));
        all.union(UnionType::All, unusual).take()
    }
}

impl Key for i64 {
    fn among(mut all: SelectStatement, column: &'static str, keys: &[Self], _: &Layout) -> SelectStatement {
        all.and_where(Expr::col(column).is_in(padded(keys.iter().copied()))).take()
    }
}

/// Repeats the last key up to one of a few lengths, so that the prepared statement can be used again.
fn padded(keys: impl Iterator<Item = impl Into<Value>>) -> Vec<Value> {
    let mut values: Vec<Value> = keys.map(Into::into).collect();
    if let Some(last) = values.last().cloned() {
        let length = [1, 10, 50, 150].into_iter().find(|&length| length >= values.len());
        values.resize(length.unwrap_or(super::KEYS_PER_QUERY), last);
    }
    values
}
