//! Makes SQLite answer as MySQL does: its collation, the functions of the radius filter, and a time limit.

use std::io::Read;
use std::path::Path;
use std::time::{Duration, Instant};

use rusqlite::functions::FunctionFlags;
use rusqlite::{Connection, OpenFlags};
use sea_orm::sqlx::{self, SqliteConnection};

use super::value::Cell;

/// Marks a file as ours in SQLite's `application_id`: "GOTE".
pub(crate) const APPLICATION_ID: i64 = 0x474F_5445;
/// The version of the snapshot format, in SQLite's `user_version`.
pub(crate) const FORMAT_VERSION: i64 = 4;
pub(super) const READ_STAMP: &str = "SELECT * FROM pragma_application_id, pragma_user_version";
/// Compares ids as MySQL does. Only queries name it, never a file, so that any SQLite can read and check the file.
pub(super) const ID_COLLATION: &str = "goteo_id";
/// Pages of 4 KB that a reading connection keeps. The system caches the file once for all; SQLite's default would add
/// 2 MB for each connection.
pub(super) const CACHED_PAGES: i64 = 32;
/// Virtual-machine steps between looks at the clock: well under a millisecond.
const STEPS_PER_CHECK: i32 = 20_000;

/// Whether replacing the file loses nothing but an older snapshot.
pub(crate) fn is_ours_or_empty(path: &Path) -> bool {
    /// Where a SQLite file keeps its `application_id`.
    const MARK: std::ops::Range<usize> = 68..72;
    let Ok(file) = std::fs::File::open(path) else { return !path.exists() };
    let mut head = Vec::new();
    file.take(MARK.end as u64).read_to_end(&mut head).is_ok()
        && (head.is_empty() || head.get(MARK) == Some(&APPLICATION_ID.to_be_bytes()[4..]))
}

/// The SQL test for an id on which `NOCASE` and [`ID_COLLATION`] can disagree: one with a space, or beyond ASCII.
pub(super) fn is_unusual_id(column: &str) -> String {
    format!("`{column}` GLOB '*[^!-~]*'")
}

fn add_collations(connection: &Connection) -> rusqlite::Result<()> {
    connection.create_collation(ID_COLLATION, crate::model::id::compare)?;
    let stamp: (i64, i64) = connection.query_row(READ_STAMP, [], |row| row.try_into())?;
    if stamp == (APPLICATION_ID, 1) {
        // Format 1 has its indexes in our order, under the built-in name.
        connection.create_collation("NOCASE", crate::model::id::compare)?;
    }
    Ok(())
}

/// Opens a file for reading only, inside a transaction.
pub(super) fn begin_reading(path: &Path) -> rusqlite::Result<Connection> {
    let connection =
        Connection::open_with_flags(path, OpenFlags::SQLITE_OPEN_READ_ONLY | OpenFlags::SQLITE_OPEN_NO_MUTEX)?;
    add_collations(&connection)?;
    connection.pragma_update(None, "cache_size", CACHED_PAGES)?;
    connection.execute_batch("BEGIN")?;
    Ok(connection)
}

/// Adds a function of `N` numbers, which is null when any of them is.
fn add_function<const N: usize>(
    connection: &Connection,
    name: &str,
    apply: fn([f64; N]) -> f64,
) -> rusqlite::Result<()> {
    let flags = FunctionFlags::SQLITE_UTF8 | FunctionFlags::SQLITE_DETERMINISTIC;
    connection.create_scalar_function(name, N as i32, flags, move |call| {
        let numbers: [_; N] = std::array::from_fn(|at| f64::convert(call.get_raw(at).into()));
        Ok(numbers.iter().all(Option::is_some).then(|| apply(numbers.map(Option::unwrap_or_default))))
    })
}

#[allow(unsafe_code, reason = "sqlx has no safe way to add a function to SQLite")]
pub(super) async fn add_functions(connection: &mut SqliteConnection) -> Result<(), sqlx::Error> {
    let mut handle = connection.lock_handle().await?;
    // SAFETY: the handle stays locked while this view of it lives, and dropping the view does not close it.
    let view = unsafe { Connection::from_handle(handle.as_raw_handle().as_ptr()) };
    view.and_then(|view| {
        add_collations(&view)?;
        add_function(&view, "sin", |[angle]| angle.sin())?;
        add_function(&view, "cos", |[angle]| angle.cos())
    })
    .map_err(|cause| sqlx::Error::Protocol(format!("cannot add a function to SQLite: {cause}")))
}

/// Interrupts whatever the connection still runs once `limit` has passed.
pub(super) async fn stop_after(connection: &mut SqliteConnection, limit: Option<Duration>) -> Result<(), sqlx::Error> {
    if let Some(limit) = limit {
        let deadline = Instant::now() + limit;
        connection.lock_handle().await?.set_progress_handler(STEPS_PER_CHECK, move || Instant::now() < deadline);
    }
    Ok(())
}
