//! One consistent pass over tables, for the ledger and for snapshots.

use std::time::Duration;

use chrono::{DateTime, NaiveDateTime, Utc};
use sea_orm::sea_query::{Expr, SelectStatement, Value};
use sea_orm::{ColumnTrait, DatabaseConnection, DbBackend, DbErr, Statement};

use super::columns::to_stored;
use super::layout::Part;
use super::source::{Batches, Decode, Source};
use super::sqlite::{self, APPLICATION_ID, FORMAT_VERSION};
use super::{Cells, Field, FromCells, Groups, Layout, schema};
use crate::DbUri;
use crate::model::error::SetupError;
use crate::model::id::Id;

/// A read transaction on a database that has everything that the API needs.
pub(crate) struct ReadTransaction {
    source: Source,
    pub layout: Layout,
}

/// The MySQL connection of a transaction that has ended, with the layout that it found.
pub(crate) struct Session {
    connection: DatabaseConnection,
    layout: Layout,
}

impl Session {
    pub async fn begin(self, timeout: Duration) -> Result<ReadTransaction, DbErr> {
        Ok(ReadTransaction { source: Source::begin_on(self.connection, timeout).await?, layout: self.layout })
    }
}

/// A column as the database lists it.
struct ListedColumn {
    table: Id,
    name: Id,
    is_never_null: bool,
    collation: String,
}

impl FromCells for ListedColumn {
    fn from_cells(cells: &mut Cells<'_>) -> Self {
        Self { table: cells.take(), name: cells.take(), is_never_null: cells.take(), collation: cells.take() }
    }
}

/// For a row that is left out. Under any other id it would pass for another row.
pub(crate) fn warn_of_large_key(table: &str) {
    tracing::warn!("a row of `{table}` is left out: its id is above {}", i64::MAX);
}

impl ReadTransaction {
    /// `timeout` is the longest wait for the database's next rows.
    pub async fn begin(uri: &DbUri, timeout: Duration) -> Result<Self, SetupError> {
        let mut transaction = Self { source: Source::begin(uri, timeout).await?, layout: Layout::default() };
        let format = transaction.snapshot_format().await?;
        transaction.layout = transaction.find_layout().await?;
        transaction.layout.has_ascii_collation = transaction.backend() == DbBackend::Sqlite && format != Some(1);
        Ok(transaction)
    }

    pub async fn finish(self) -> Result<(), DbErr> {
        self.source.finish().await
    }

    /// Ends it, but keeps a MySQL connection open for the next.
    pub async fn into_session(self) -> Result<Option<Session>, DbErr> {
        Ok(self.source.end().await?.map(|connection| Session { connection, layout: self.layout }))
    }

    pub fn is_mysql(&self) -> bool {
        self.backend() == DbBackend::MySql
    }

    pub fn select(&self, table: &'static str, columns: &[&'static str]) -> SelectStatement {
        self.layout.select(table, columns)
    }

    /// A column, ordered as MySQL orders it.
    pub fn order_of(&self, table: &str, column: &'static str) -> Expr {
        let is_id = schema::table(table).and_then(|table| table.column(column)).is_some_and(schema::Column::is_id);
        if self.layout.has_ascii_collation && is_id {
            Expr::cust(format!("`{column}` COLLATE {}", sqlite::ID_COLLATION))
        } else {
            Expr::col(column)
        }
    }

    /// The rows of `query`, each cell in the form in which its column stores it. `None` for a row whose key is too large.
    pub fn copy(&self, query: &SelectStatement, columns: Vec<&'static schema::Column>) -> Batches<Option<Vec<Value>>> {
        self.decoded(query, move |cells: &mut Cells<'_>| {
            let is_kept = !cells.at(0).is_too_large();
            is_kept.then(|| columns.iter().map(|column| to_stored(cells.next_cell(), &column.column_type)).collect())
        })
    }

    pub fn decoded<R: Send + 'static>(&self, query: &SelectStatement, decode: impl Decode<R>) -> Batches<R> {
        self.source.run(self.backend().build(query), decode)
    }

    pub async fn all<R: FromCells>(&self, query: &SelectStatement) -> Result<Vec<R>, DbErr> {
        self.decoded(query, R::from_cells).all().await
    }

    /// Two columns of one table, of which the first is an id.
    pub async fn pairs<C: ColumnTrait, B: Field + Send + 'static>(
        &self,
        id: C,
        other: C,
    ) -> Result<Vec<(Id, B)>, DbErr> {
        self.all(&self.select(schema::table_of(id), &[id.as_str(), other.as_str()])).await
    }

    /// The wall-clock time of `instant` in the session's zone. SQLite has no such zone.
    pub async fn session_time(&self, instant: DateTime<Utc>) -> Result<Option<NaiveDateTime>, DbErr> {
        if self.backend() == DbBackend::Sqlite {
            return Ok(None);
        }
        let sql = format!("SELECT CAST(FROM_UNIXTIME({}) AS CHAR)", instant.timestamp());
        Ok(self.ask::<(Option<NaiveDateTime>,)>(&sql).await?.pop().and_then(|(time,)| time))
    }

    async fn ask<R: FromCells>(&self, sql: &str) -> Result<Vec<R>, DbErr> {
        self.source.run(Statement::from_string(self.backend(), sql), R::from_cells).all().await
    }

    fn backend(&self) -> DbBackend {
        self.source.backend()
    }

    /// `None` for a database that is no snapshot.
    pub async fn snapshot_format(&self) -> Result<Option<i64>, SetupError> {
        if self.backend() != DbBackend::Sqlite {
            return Ok(None);
        }
        match self.ask::<(i64, i64)>(sqlite::READ_STAMP).await?[..] {
            [(APPLICATION_ID, version)] if version > FORMAT_VERSION => Err(SetupError::Refused(format!(
                "the snapshot has format {version}, and this release reads up to {FORMAT_VERSION}. Upgrade goteoapi, or make the snapshot again"
            ))),
            [(APPLICATION_ID, version)] => Ok(Some(version)),
            _ => Ok(None),
        }
    }

    async fn find_layout(&self) -> Result<Layout, SetupError> {
        let sql = match self.backend() {
            DbBackend::Sqlite => {
                "SELECT t.name, c.name, 0, NULL FROM sqlite_master t, pragma_table_info(t.name) c WHERE t.type IN ('table', 'view')"
            }
            // It lists the columns on which the account has any privilege.
            _ => {
                "SELECT table_name, column_name, is_nullable = 'NO', collation_name FROM information_schema.columns \
                WHERE table_schema = DATABASE() AND privileges LIKE '%select%'"
            }
        };
        let readable = Groups::new(self.ask::<ListedColumn>(sql).await?, |column| column.table.clone());
        let find =
            |table: &str, name: &str| readable.all(&table.into()).iter().find(|column| column.name == name.into());
        let mut layout = Layout::find(|table, name| find(table, name).is_some())
            .map_err(|missing| SetupError::Schema(missing.iter().map(ToString::to_string).collect()))?;
        for table in schema::tables() {
            let names = table.columns.iter().map(|column| column.name);
            let listed = names.clone().filter_map(|name| find(table.name, name));
            layout.collations.extend(listed.map(|column| column.collation.clone()));
            let never_null = names.filter(|name| find(table.name, name).is_some_and(|column| column.is_never_null));
            layout.never_null.extend(never_null.map(|name| Part { table: table.name, column: Some(name) }));
        }
        Ok(layout)
    }
}
