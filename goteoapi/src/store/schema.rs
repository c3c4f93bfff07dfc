//! The entities as plain data, for what goes over all tables: the start-up check, snapshots and the demo.

use std::sync::LazyLock;

use sea_orm::sea_query::ColumnType;
use sea_orm::{ColumnTrait, DbBackend, EntityName, EntityTrait, IdenStatic, Iterable, PrimaryKeyToColumn, Schema};

static TABLES: LazyLock<Vec<Table>> = LazyLock::new(super::entities::all);

pub(crate) struct Column {
    pub name: &'static str,
    pub column_type: ColumnType,
}

pub(crate) struct Table {
    pub name: &'static str,
    /// The primary key; empty when the table has none.
    pub key: Vec<&'static str>,
    /// Columns that rows are looked up by, besides the key.
    pub indexed: Vec<&'static str>,
    pub columns: Vec<Column>,
}

pub(crate) fn tables() -> impl Iterator<Item = &'static Table> {
    TABLES.iter()
}

pub(crate) fn table(name: &str) -> Option<&'static Table> {
    tables().find(|table| table.name == name)
}

/// The name of the table that a column belongs to.
pub(crate) fn table_of<C: ColumnTrait>(_: C) -> &'static str {
    C::EntityName::default().table_name()
}

impl Column {
    /// Whether it holds an id or a code, which are compared without case.
    pub fn is_id(&self) -> bool {
        matches!(self.column_type, ColumnType::String(_))
    }

    pub fn is_text(&self) -> bool {
        matches!(self.column_type, ColumnType::String(_) | ColumnType::Text)
    }

    pub fn is_date(&self) -> bool {
        matches!(self.column_type, ColumnType::Date | ColumnType::DateTime)
    }
}

impl Table {
    pub(super) fn of<E: EntityTrait>(entity: E) -> Self {
        let indexes = Schema::new(DbBackend::MySql).create_index_from_entity(entity);
        let indexed: Vec<String> = indexes.iter().flat_map(|index| index.get_index_spec().get_column_names()).collect();
        let column =
            |column: E::Column| Column { name: column.as_str(), column_type: column.def().get_column_type().clone() };
        Self {
            name: entity.table_name(),
            key: E::PrimaryKey::iter().map(|part| part.into_column().as_str()).collect(),
            indexed: E::Column::iter()
                .map(|column| column.as_str())
                .filter(|name| indexed.iter().any(|one| one == name))
                .collect(),
            columns: E::Column::iter().map(column).collect(),
        }
    }

    /// An entity needs a primary key, though its table need not have one.
    pub(super) fn without_key(self) -> Self {
        Self { key: Vec::new(), ..self }
    }

    pub fn column(&self, name: &str) -> Option<&Column> {
        self.columns.iter().find(|column| column.name == name)
    }

    /// The text ids by which its rows are looked up.
    pub fn lookup_ids(&self) -> impl Iterator<Item = &'static str> {
        let looked_up = self.key.first().into_iter().chain(&self.indexed).copied();
        looked_up.filter(|name| self.column(name).is_some_and(Column::is_id))
    }
}
