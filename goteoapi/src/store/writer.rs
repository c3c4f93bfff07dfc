//! Filling a new database, for snapshots and the demo. Until it is whole, it cannot pass for a Goteo database.

use std::path::{Path, PathBuf};

use indexmap::IndexMap;
use sea_orm::sea_query::{ColumnType, Value};
use sea_orm::{
    ConnectionTrait, DatabaseConnection, DatabaseTransaction, DbBackend, DbErr, Statement, TransactionTrait,
};
use tempfile::NamedTempFile;

use super::entities::user;
use super::layout::Part;
use super::schema::{Column, Table};
use super::sqlite::{APPLICATION_ID, FORMAT_VERSION, is_unusual_id};
use super::{Cells, Layout, Pooling};
use crate::DbUri;
use crate::model::error::SetupError;
use crate::settings::db_uri::Target;

/// Values in one INSERT: under both databases' limits on parameters, and on the packet with long texts.
const VALUES_PER_INSERT: usize = 4000;
/// On MySQL this table is filled under [`UNFINISHED`] and renamed last, so a broken-off run fails the schema check.
const LAST_TABLE: &str = "project";
const UNFINISHED: &str = "project_unfinished";

/// Rows that wait for their INSERT, by table and columns.
type Batches = IndexMap<(&'static str, Vec<&'static str>), Vec<Value>>;

pub(crate) struct DatabaseWriter {
    transaction: DatabaseTransaction,
    connection: DatabaseConnection,
    /// For SQLite: the private file being written, and the name that it takes at the end.
    file: Option<(NamedTempFile, PathBuf)>,
    batches: Batches,
    /// The tables and columns that it has. E-mail addresses are never among them.
    pub layout: Layout,
}

const POOLING: Pooling = Pooling { size: 1, time_limit: None, writable: true };

/// The names of the tables in a database.
async fn table_names(connection: &DatabaseConnection) -> Result<Vec<String>, DbErr> {
    let backend = connection.get_database_backend();
    let sql = if backend == DbBackend::Sqlite { "SELECT name FROM sqlite_master" } else { "SHOW TABLES" };
    let rows = connection.query_all_raw(Statement::from_string(backend, sql)).await?;
    Ok(rows.iter().map(|row| Cells::of_pool(row).take()).collect())
}

/// MySQL tells an account that may not see a database the same whether it exists or not.
fn with_way_to_create(uri: &DbUri, cause: SetupError) -> SetupError {
    const UNKNOWN_OR_DENIED: [&str; 2] = ["1049 (", "1044 ("];
    let name = match &uri.0 {
        Target::MySql(options) => options.get_database().unwrap_or_default(),
        Target::Sqlite(_) => return cause,
    };
    if !UNKNOWN_OR_DENIED.iter().any(|code| cause.to_string().contains(code)) {
        return cause;
    }
    SetupError::Refused(format!(
        "{uri} does not exist, or this account may not use it. Make it with `CREATE DATABASE {name} CHARACTER SET utf8mb4`, \
        and grant the account all rights on it"
    ))
}

impl DatabaseWriter {
    /// Starts on a database that has no tables, or on a SQLite file that is not there yet.
    pub async fn empty(uri: &DbUri) -> Result<Self, SetupError> {
        if let Some(path) = uri.file().filter(|path| !path.exists()) {
            return Self::file(path, Layout::default()).await;
        }
        let connection = uri.connect(POOLING).await.map_err(|cause| with_way_to_create(uri, cause))?;
        if let Some(table) = table_names(&connection).await?.first() {
            return Err(SetupError::Refused(format!(
                "{uri} already has tables, such as `{table}`. Name an empty database"
            )));
        }
        match uri.file() {
            Some(path) => {
                connection.close().await?;
                Self::file(path, Layout::default()).await
            }
            None => Self::begin(connection, None, Layout::default()).await,
        }
    }

    /// Starts a SQLite file that replaces `path` when it is finished.
    pub async fn file(path: &Path, layout: Layout) -> Result<Self, SetupError> {
        let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
        if !folder.is_dir() {
            return Err(SetupError::Refused(format!("there is no folder {}. Make it first", folder.display())));
        }
        let partial = tempfile::Builder::new().prefix(".goteoapi-").suffix(".partial").tempfile_in(folder);
        let partial = partial.map_err(SetupError::io(format!("write in {}", folder.display())))?;
        let connection = DbUri::sqlite(partial.path()).connect(POOLING).await?;
        connection.execute_unprepared("PRAGMA journal_mode = OFF; PRAGMA cache_size = -65536").await?;
        Self::begin(connection, Some((partial, path.to_owned())), layout).await
    }

    async fn begin(
        connection: DatabaseConnection,
        file: Option<(NamedTempFile, PathBuf)>,
        layout: Layout,
    ) -> Result<Self, SetupError> {
        let backend = connection.get_database_backend();
        let layout = layout.without(Part::column(user::Column::Email));
        for table in layout.tables() {
            connection.execute_unprepared(&create_table(table, &layout, backend)).await?;
        }
        Ok(Self { transaction: connection.begin().await?, connection, file, batches: Batches::new(), layout })
    }

    pub async fn insert(
        &mut self,
        table: &'static str,
        columns: Vec<&'static str>,
        values: Vec<Value>,
    ) -> Result<(), DbErr> {
        let entry = self.batches.entry((table, columns));
        let index = entry.index();
        let batch = entry.or_default();
        batch.extend(values);
        if batch.len() >= VALUES_PER_INSERT { self.flush(index).await } else { Ok(()) }
    }

    async fn flush(&mut self, index: usize) -> Result<(), DbErr> {
        let Some(((table, columns), values)) =
            self.batches.get_index_mut(index).filter(|(_, values)| !values.is_empty())
        else {
            return Ok(());
        };
        let row = format!("({})", vec!["?"; columns.len()].join(","));
        let rows = vec![row; values.len() / columns.len()].join(",");
        let sql = format!("INSERT INTO `{}` ({}) VALUES {rows}", working_name(table), quoted(columns));
        let statement =
            Statement::from_sql_and_values(self.connection.get_database_backend(), sql, std::mem::take(values));
        self.transaction.execute_raw(statement).await.map(drop)
    }

    pub async fn finish(mut self) -> Result<(), SetupError> {
        for index in 0..self.batches.len() {
            self.flush(index).await?;
        }
        self.transaction.commit().await?;
        for table in self.layout.tables() {
            for sql in create_indexes(table, self.connection.get_database_backend()) {
                self.connection.execute_unprepared(&sql).await?;
            }
        }
        if self.file.is_some() {
            let stamp =
                format!("ANALYZE; PRAGMA application_id = {APPLICATION_ID}; PRAGMA user_version = {FORMAT_VERSION}");
            self.connection.execute_unprepared(&stamp).await?;
        }
        self.connection.execute_unprepared(&format!("ALTER TABLE `{UNFINISHED}` RENAME TO `{LAST_TABLE}`")).await?;
        self.connection.close().await?;
        if let Some((partial, path)) = self.file {
            let failed = || SetupError::io(format!("write {}", path.display()));
            partial.as_file().sync_all().map_err(failed())?;
            partial.persist(&path).map_err(|refused| refused.error).map_err(failed())?;
        }
        Ok(())
    }
}

fn working_name(table: &str) -> &str {
    if table == LAST_TABLE { UNFINISHED } else { table }
}

fn quoted(names: &[&str]) -> String {
    names.iter().map(|name| format!("`{name}`")).collect::<Vec<_>>().join(", ")
}

fn create_indexes(table: &Table, backend: DbBackend) -> impl Iterator<Item = String> {
    let index = |column: &str, ending: &str| {
        format!("CREATE INDEX `{}_{column}{ending}` ON `{}` (`{column}`)", table.name, working_name(table.name))
    };
    let partial = move |column| format!("{} WHERE {}", index(column, "_unusual"), is_unusual_id(column));
    let unusual = table.lookup_ids().filter(move |_| backend == DbBackend::Sqlite).map(partial);
    table.indexed.iter().map(move |column| index(column, "")).chain(unusual)
}

fn create_table(table: &'static Table, layout: &Layout, backend: DbBackend) -> String {
    let mysql = backend == DbBackend::MySql;
    let column = |Column { name, column_type }: &Column| {
        let (on_mysql, on_sqlite) = match column_type {
            ColumnType::String(_) => ("VARCHAR(50) CHARACTER SET utf8 COLLATE utf8_general_ci", "TEXT COLLATE NOCASE"),
            ColumnType::Integer => ("INT", "INTEGER"),
            ColumnType::Decimal(Some((digits, decimals))) => (&*format!("DECIMAL({digits},{decimals})"), "REAL"),
            ColumnType::Date => ("DATE", "TEXT"),
            ColumnType::DateTime => ("DATETIME", "TEXT"),
            _ => ("TEXT", "TEXT"),
        };
        format!("`{name}` {}", if mysql { on_mysql } else { on_sqlite })
    };
    let mut parts: Vec<_> = layout.columns(table).map(column).collect();
    if !table.key.is_empty() {
        parts.push(format!("PRIMARY KEY ({})", quoted(&table.key)));
    }
    let options = if mysql { " DEFAULT CHARSET=utf8mb4" } else { "" };
    format!("CREATE TABLE `{}` ({}){options}", working_name(table.name), parts.join(", "))
}
