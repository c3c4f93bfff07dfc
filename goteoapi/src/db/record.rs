//! Records: the columns that one query needs, as a struct.

use sea_orm::QueryResult;
use sea_orm::sea_query::{Expr, ExprTrait, Query, SelectStatement, Value};

use super::value::{Field, Raw};
use crate::id::Id;

/// A row, read by position.
pub(crate) trait FromRow: Sized + Send {
    fn from_row(row: &QueryResult) -> Self;
}

/// Some columns of a table. Declare one with [`record!`].
pub(crate) trait Record: FromRow {
    const COLUMNS: &'static [&'static str];

    fn select(table: &'static str) -> SelectStatement {
        select(table, Self::COLUMNS)
    }
}

pub(crate) fn select(table: &'static str, columns: &[&'static str]) -> SelectStatement {
    Query::select().columns(columns.iter().map(|&column| (table, column))).from(table).take()
}

/// Declares a struct whose fields are columns of the same name, or of the name after `=`.
macro_rules! record {
    ($(#[$meta:meta])* $vis:vis struct $name:ident { $($field:ident $(= $column:literal)?: $type:ty),+ $(,)? }) => {
        $(#[$meta])*
        $vis struct $name { $($vis $field: $type),+ }

        impl $crate::db::FromRow for $name {
            fn from_row(row: &sea_orm::QueryResult) -> Self {
                let mut cells = $crate::db::Cells::new(row);
                Self { $($field: cells.take()),+ }
            }
        }

        impl $crate::db::Record for $name {
            const COLUMNS: &'static [&'static str] = &[$([$($column,)? stringify!($field)][0]),+];
        }
    };
}
pub(crate) use record;

/// The cells of a row, from left to right.
pub(crate) struct Cells<'a> {
    row: &'a QueryResult,
    next: usize,
}

impl<'a> Cells<'a> {
    pub fn new(row: &'a QueryResult) -> Self {
        Self { row, next: 0 }
    }

    pub fn take<T: Field>(&mut self) -> T {
        self.next += 1;
        T::read(Raw::at(self.row, self.next - 1))
    }
}

macro_rules! tuple_rows {
    ($(($($type:ident),+)),+) => {$(
        impl<$($type: Field + Send),+> FromRow for ($($type,)+) {
            fn from_row(row: &QueryResult) -> Self {
                let mut cells = Cells::new(row);
                ($(cells.take::<$type>(),)+)
            }
        }
    )+};
}

tuple_rows!((A), (A, B), (A, B, C));

/// A value that rows are looked up by.
pub(crate) trait Key: Sync {
    /// `None` when no row can have this key.
    fn bind(&self) -> Option<Value>;
}

impl Key for Id {
    fn bind(&self) -> Option<Value> {
        self.is_storable().then(|| self.as_str().into())
    }
}

impl Key for i64 {
    fn bind(&self) -> Option<Value> {
        Some((*self).into())
    }
}

pub(super) fn among(column: &'static str, keys: &[impl Key]) -> Expr {
    Expr::col(column).is_in(keys.iter().filter_map(Key::bind))
}
