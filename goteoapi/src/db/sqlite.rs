//! Makes SQLite answer as MySQL does: its collation, the functions of the radius filter, and a time limit.

use std::ffi::{CStr, c_int};
use std::io::Read;
use std::time::{Duration, Instant};

use libsqlite3_sys as ffi;
use sea_orm::sqlx::{self, SqliteConnection};

/// Marks a file as ours in SQLite's `application_id`: "GOTE".
pub(crate) const APPLICATION_ID: i64 = 0x474F_5445;
/// The version of the snapshot format, in SQLite's `user_version`.
pub(crate) const FORMAT_VERSION: i64 = 1;
/// Virtual-machine steps between looks at the clock: well under a millisecond.
const STEPS_PER_CHECK: i32 = 20_000;

/// Whether replacing the file loses nothing but an older snapshot.
pub(crate) fn is_ours_or_empty(path: &std::path::Path) -> bool {
    /// Where a SQLite file keeps its `application_id`.
    const MARK: std::ops::Range<usize> = 68..72;
    let Ok(file) = std::fs::File::open(path) else { return !path.exists() };
    let mut head = Vec::new();
    file.take(MARK.end as u64).read_to_end(&mut head).is_ok()
        && (head.is_empty() || head.get(MARK) == Some(&APPLICATION_ID.to_be_bytes()[4..]))
}

/// A function of up to two numbers.
struct Function {
    name: &'static CStr,
    arguments: c_int,
    apply: fn(f64, f64) -> f64,
}

static FUNCTIONS: [Function; 3] = [
    Function { name: c"sin", arguments: 1, apply: |x, _| x.sin() },
    Function { name: c"cos", arguments: 1, apply: |x, _| x.cos() },
    // The built-in one rounds the binary value, and MySQL the decimal one: they differ on halves.
    Function { name: c"round", arguments: 2, apply: |x, decimals| crate::area::to_grid(x, decimals as u8) },
];

#[allow(unsafe_code, reason = "sqlx has no safe way to add a function to SQLite")]
pub(super) async fn add_functions(connection: &mut SqliteConnection) -> Result<(), sqlx::Error> {
    unsafe extern "C" fn call(context: *mut ffi::sqlite3_context, count: c_int, values: *mut *mut ffi::sqlite3_value) {
        // SAFETY: SQLite passes `count` valid values, and the user data is the static `Function` registered below.
        unsafe {
            let function = &*ffi::sqlite3_user_data(context).cast::<Function>();
            let values = std::slice::from_raw_parts(values, count as usize);
            if values.iter().any(|&value| ffi::sqlite3_value_type(value) == ffi::SQLITE_NULL) {
                return ffi::sqlite3_result_null(context);
            }
            let number = |at: usize| values.get(at).map_or(0.0, |&value| ffi::sqlite3_value_double(value));
            ffi::sqlite3_result_double(context, (function.apply)(number(0), number(1)));
        }
    }

    let mut handle = connection.lock_handle().await?;
    for function in &FUNCTIONS {
        // SAFETY: the handle is locked, and the name and the user data are static and never written to.
        let code = unsafe {
            ffi::sqlite3_create_function_v2(
                handle.as_raw_handle().as_ptr(),
                function.name.as_ptr(),
                function.arguments,
                ffi::SQLITE_UTF8 | ffi::SQLITE_DETERMINISTIC,
                std::ptr::from_ref(function).cast_mut().cast(),
                Some(call),
                None,
                None,
                None,
            )
        };
        if code != ffi::SQLITE_OK {
            return Err(sqlx::Error::Protocol(format!("cannot add {:?} to SQLite: code {code}", function.name)));
        }
    }
    Ok(())
}

/// Interrupts whatever the connection still runs once `limit` has passed.
pub(super) async fn stop_after(connection: &mut SqliteConnection, limit: Option<Duration>) -> Result<(), sqlx::Error> {
    if let Some(limit) = limit {
        let deadline = Instant::now() + limit;
        connection.lock_handle().await?.set_progress_handler(STEPS_PER_CHECK, move || Instant::now() < deadline);
    }
    Ok(())
}
