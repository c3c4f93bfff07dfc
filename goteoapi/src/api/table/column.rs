//! What a table is declared with.

use std::borrow::Cow;

use chrono::NaiveDate;
use serde::Serialize;
use serde_json::Value;

/// One value of a row.
#[derive(Clone, Serialize)]
#[serde(untagged)]
pub enum Cell<'a> {
    /// A null that the row's JSON leaves out.
    Absent,
    /// No value.
    Null,
    /// A text.
    Text(Cow<'a, str>),
    /// A whole number.
    Integer(i64),
    /// Any other number.
    Number(f64),
    /// Yes or no.
    Flag(bool),
    /// A day.
    Date(NaiveDate),
    /// A list or an object. CSV has its JSON.
    Nested(Box<Value>),
}

type ReadAny<R> = Box<dyn Fn(&R) -> Cell<'_> + Send + Sync>;

/// Gives a column's value for a row. Its variant is the column's type.
pub enum Read<R> {
    /// A text.
    Text(fn(&R) -> Option<&str>),
    /// A key of the table that it names.
    Reference(&'static str, fn(&R) -> Option<&str>),
    /// A whole number.
    Integer(fn(&R) -> Option<i64>),
    /// Any other number.
    Number(fn(&R) -> Option<f64>),
    /// Yes or no.
    Flag(fn(&R) -> Option<bool>),
    /// A day.
    Date(fn(&R) -> Option<NaiveDate>),
    /// For a column that is only known at run time, or that has to compute its text.
    Any(ReadAny<R>),
}

impl<R> Read<R> {
    /// A [`Self::Any`].
    pub fn any(read: impl Fn(&R) -> Cell<'_> + Send + Sync + 'static) -> Self {
        Self::Any(Box::new(read))
    }
}

/// A column of rows of the type `R`.
pub struct Column<R> {
    /// Its head.
    pub name: String,
    /// What it means.
    pub about: &'static str,
    /// Its type, and how a row gives its value.
    pub read: Read<R>,
}

/// Declares a column.
pub fn column<R>(name: impl Into<String>, read: Read<R>, about: &'static str) -> Column<R> {
    Column { name: name.into(), about, read }
}

impl<R> Column<R> {
    /// Its value for a row.
    pub fn cell<'a>(&self, row: &'a R) -> Cell<'a> {
        let cell = match &self.read {
            Read::Text(read) | Read::Reference(_, read) => read(row).map(|text| Cell::Text(text.into())),
            Read::Integer(read) => read(row).map(Cell::Integer),
            Read::Number(read) => read(row).map(Cell::Number),
            Read::Flag(read) => read(row).map(Cell::Flag),
            Read::Date(read) => read(row).map(Cell::Date),
            Read::Any(read) => Some(read(row)),
        };
        cell.unwrap_or(Cell::Null)
    }
}
