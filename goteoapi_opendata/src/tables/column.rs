//! What a table is declared with.

use chrono::NaiveDate;
use serde::Serialize;

/// Gives a column's value for a row. Its variant is the column's type.
pub enum Read<R> {
    Text(fn(&R) -> Option<&str>),
    /// A key of the table that it names. A value that is no such key is left empty.
    Reference(&'static str, fn(&R) -> Option<&str>),
    Integer(fn(&R) -> Option<i64>),
    Number(fn(&R) -> Option<f64>),
    Flag(fn(&R) -> Option<bool>),
    Date(fn(&R) -> Option<NaiveDate>),
}

/// By its name in a Table Schema.
#[derive(Clone, Copy, PartialEq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Kind {
    String,
    Integer,
    Number,
    Boolean,
    Date,
}

impl Kind {
    pub fn name(self) -> &'static str {
        ["text", "integer", "number", "boolean", "date"][self as usize]
    }
}

#[derive(Clone, Copy, Serialize)]
#[serde(untagged)]
pub enum Cell<'a> {
    Null,
    Text(&'a str),
    Integer(i64),
    Number(f64),
    Flag(bool),
    Date(NaiveDate),
}

pub struct Column<R> {
    /// In snake case, and no keyword of SQL.
    pub name: &'static str,
    pub about: &'static str,
    pub read: Read<R>,
}

pub const fn column<R>(name: &'static str, read: Read<R>, about: &'static str) -> Column<R> {
    Column { name, about, read }
}

impl<R> Column<R> {
    /// An empty text is null, as it must be in CSV.
    pub fn cell<'a>(&self, row: &'a R) -> Cell<'a> {
        let cell = match self.read {
            Read::Text(read) | Read::Reference(_, read) => read(row).filter(|text| !text.is_empty()).map(Cell::Text),
            Read::Integer(read) => read(row).map(Cell::Integer),
            Read::Number(read) => read(row).map(Cell::Number),
            Read::Flag(read) => read(row).map(Cell::Flag),
            Read::Date(read) => read(row).map(Cell::Date),
        };
        cell.unwrap_or(Cell::Null)
    }

    fn field(&self) -> Field {
        let (kind, references) = match self.read {
            Read::Text(_) => (Kind::String, None),
            Read::Reference(table, _) => (Kind::String, Some(table)),
            Read::Integer(_) => (Kind::Integer, None),
            Read::Number(_) => (Kind::Number, None),
            Read::Flag(_) => (Kind::Boolean, None),
            Read::Date(_) => (Kind::Date, None),
        };
        Field { name: self.name, about: self.about, kind, references }
    }
}

pub struct Table<R: 'static> {
    pub name: &'static str,
    pub about: &'static str,
    /// How many of its first columns are its key.
    pub key_columns: usize,
    pub columns: &'static [Column<R>],
}

/// A column, without its way to read rows.
pub struct Field {
    pub name: &'static str,
    pub about: &'static str,
    pub kind: Kind,
    /// The table whose `id` it has.
    pub references: Option<&'static str>,
}

/// A table, without its way to read rows.
pub struct Schema {
    pub name: &'static str,
    pub about: &'static str,
    pub key_columns: usize,
    pub fields: Vec<Field>,
}

impl<R> Table<R> {
    pub fn schema(&self) -> Schema {
        Schema {
            name: self.name,
            about: self.about,
            key_columns: self.key_columns,
            fields: self.columns.iter().map(Column::field).collect(),
        }
    }
}
