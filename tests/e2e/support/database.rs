//! A private database: a SQLite file or, when `GOTEO_TEST_MYSQL` names a server, a database there.

use std::path::PathBuf;
use std::sync::{Arc, LazyLock};

use goteoapi::{DbUri, Pooling};
use sea_orm::{ConnectionTrait, Statement, TransactionTrait};
use sha1::Digest;
use tempfile::TempDir;

use super::Setup;

/// The platform password of ana and dan (bcrypt), and of bea (bare SHA-1).
pub const PASSWORD: &str = "gota a gota";

static RUNTIME: LazyLock<tokio::runtime::Runtime> = LazyLock::new(|| tokio::runtime::Runtime::new().unwrap());

async fn connect(uri: &str) -> sea_orm::DatabaseConnection {
    uri.parse::<DbUri>().unwrap().connect(Pooling { size: 1, time_limit: None, writable: true }).await.unwrap()
}

/// Runs statements, or one `SELECT` whose rows it gives.
fn execute(uri: &str, statements: &str) -> Vec<sea_orm::QueryResult> {
    RUNTIME.block_on(async {
        let connection = connect(uri).await;
        let mut rows = Vec::new();
        if statements.starts_with("SELECT") {
            rows = connection
                .query_all_raw(Statement::from_string(connection.get_database_backend(), statements))
                .await
                .unwrap();
        } else {
            let lenient = if uri.starts_with("mysql") { "SET sql_mode = 'ALLOW_INVALID_DATES';" } else { "" };
            connection.execute_unprepared(&format!("{lenient}{statements}")).await.unwrap();
        }
        connection.close().await.unwrap();
        rows
    })
}

/// Clones share the database, which goes with the last of them.
#[derive(Clone)]
pub struct Database(Arc<Place>);

struct Place {
    uri: String,
    folder: TempDir,
    mysql_name: Option<String>,
}

impl Drop for Place {
    fn drop(&mut self) {
        if let Some(name) = &self.mysql_name {
            execute(&self.uri, &format!("DROP USER IF EXISTS {name}, {name}@localhost; DROP DATABASE {name}"));
        }
    }
}

impl Database {
    /// Without tables.
    pub fn blank() -> Self {
        let folder = tempfile::tempdir().unwrap();
        let Ok(server) = std::env::var("GOTEO_TEST_MYSQL") else {
            return Self(Arc::new(Place {
                uri: format!("sqlite://{}", folder.path().join("goteo.db").display()),
                folder,
                mysql_name: None,
            }));
        };
        let name = format!("goteoapi_test_{:08x}", rand::random::<u32>());
        execute(&format!("{server}/information_schema"), &format!("CREATE DATABASE {name}"));
        Self(Arc::new(Place { uri: format!("{server}/{name}"), folder, mysql_name: Some(name) }))
    }

    /// One that the test has made itself.
    pub fn at(uri: &str) -> Self {
        Self(Arc::new(Place { uri: uri.to_owned(), folder: tempfile::tempdir().unwrap(), mysql_name: None }))
    }

    /// With invented data; scale 0 is the bare tables.
    pub fn demo(scale: f64) -> Self {
        Self::blank().with_demo(scale)
    }

    fn with_demo(self, scale: f64) -> Self {
        self.setup().succeed(&["demo", "--scale", &scale.to_string(), "--to", self.uri()]);
        self
    }

    pub fn village() -> Self {
        Self::blank().with_village()
    }

    pub fn with_village(self) -> Self {
        let database = self.with_demo(0.0);
        let digest = hex::encode(sha1::Sha1::digest(PASSWORD));
        let hash = bcrypt::hash_with_result(&digest, 4).unwrap().format_for_version(bcrypt::Version::TwoY);
        let passwords = format!(
            "UPDATE user SET password = '{hash}' WHERE id IN ('ana', 'dan', 'eva'); UPDATE user SET password = '{digest}' WHERE id = 'bea'"
        );
        database.run(&format!("BEGIN; {}; {passwords}; COMMIT", include_str!("village.sql")));
        database
    }

    pub fn run(&self, statements: &str) -> &Self {
        execute(self.uri(), statements);
        self
    }

    /// Runs statements in a transaction, which the result commits.
    pub fn begin(&self, statements: &str) -> impl FnOnce() + use<> {
        let (connection, transaction) = RUNTIME.block_on(async {
            let connection = connect(self.uri()).await;
            let transaction = connection.begin().await.unwrap();
            transaction.execute_unprepared(statements).await.unwrap();
            (connection, transaction)
        });
        move || RUNTIME.block_on(async { transaction.commit().await.and(connection.close().await).unwrap() })
    }

    pub fn number(&self, select: &str) -> i64 {
        execute(self.uri(), select)[0].try_get_by_index(0).unwrap()
    }

    pub fn texts(&self, select: &str) -> Vec<String> {
        execute(self.uri(), select).iter().map(|row| row.try_get_by_index(0).unwrap()).collect()
    }

    /// Adds a named, charged donation by bea.
    pub fn donate(&self, id: i64, project: &str, amount: i64) {
        self.run(&format!(
            "INSERT INTO invest (id, user, project, amount, status, method, anonymous, resign, invested) \
            VALUES ({id}, 'bea', '{project}', {amount}, 1, 'tpv', 0, 0, '2024-06-14')"
        ));
    }

    /// The statements that rename a project as the platform does: with all that refers to it.
    pub fn renaming(old: &str, new: &str) -> String {
        let by_id = ["project", "project_lang", "project_location"].map(|table| (table, "id"));
        let by_project = [
            "invest",
            "reward",
            "cost",
            "support",
            "message",
            "call_project",
            "project_category",
            "project_account",
            "project_conf",
        ];
        let by_project_id = ["matcher_project", "node_project", "sdg_project"].map(|table| (table, "project_id"));
        let columns = by_id.into_iter().chain(by_project.map(|table| (table, "project"))).chain(by_project_id);
        let update = |(table, column)| format!("UPDATE {table} SET {column} = '{new}' WHERE {column} = '{old}';");
        columns.chain([("blog", "owner")]).map(update).collect()
    }

    /// In one transaction.
    pub fn rename_project(&self, old: &str, new: &str) {
        self.begin(&Self::renaming(old, new))();
    }

    pub fn uri(&self) -> &str {
        &self.0.uri
    }

    /// The database's name on the MySQL server, which a test may also give to one user.
    pub fn mysql_name(&self) -> &str {
        self.0.mysql_name.as_deref().expect("this test needs GOTEO_TEST_MYSQL")
    }

    /// A path in the test's own folder.
    pub fn file(&self, name: &str) -> PathBuf {
        self.0.folder.path().join(name)
    }

    pub fn setup(&self) -> Setup {
        Setup::new(self.clone())
    }
}
