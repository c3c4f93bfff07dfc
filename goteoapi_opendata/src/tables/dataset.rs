//! A table of the open data, with its key and its description.

use goteoapi::table::{Column, Read, Table};
use serde::Serialize;

/// A column's type, by its name in a Table Schema.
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

/// Its columns are named in snake case, and none is a keyword of SQL.
pub struct Dataset<R> {
    pub name: &'static str,
    pub about: &'static str,
    /// How many of its first columns are its key.
    pub key_columns: usize,
    pub table: Table<R>,
}

/// A column, without its way to read rows.
pub struct Field {
    pub name: String,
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

fn field<R>(column: &Column<R>) -> Field {
    let (kind, references) = match column.read {
        Read::Text(_) | Read::Any(_) => (Kind::String, None),
        Read::Reference(table, _) => (Kind::String, Some(table)),
        Read::Integer(_) => (Kind::Integer, None),
        Read::Number(_) => (Kind::Number, None),
        Read::Flag(_) => (Kind::Boolean, None),
        Read::Date(_) => (Kind::Date, None),
    };
    Field { name: column.name.clone(), about: column.about, kind, references }
}

impl<R> Dataset<R> {
    /// Its key is its first column.
    pub fn new<const N: usize>(name: &'static str, about: &'static str, columns: [Column<R>; N]) -> Self {
        Self { name, about, key_columns: 1, table: Table::new(columns) }
    }

    pub fn schema(&self) -> Schema {
        let Self { name, about, key_columns, .. } = *self;
        Schema { name, about, key_columns, fields: self.table.columns().map(field).collect() }
    }
}
