//! The platform's database and our own, on MySQL or SQLite, and Redis. Nothing here knows what the rows mean.

mod cells;
pub(crate) mod columns;
mod connect;
mod db;
pub(crate) mod entities;
mod failures;
pub(crate) mod file_stamp;
mod keys;
pub(crate) mod layout;
mod lease;
pub(crate) mod ranges;
pub(crate) mod redis;
mod rows;
pub(crate) mod schema;
mod source;
pub(crate) mod sqlite;
pub mod state;
mod timeouts;
pub(crate) mod tls;
mod transaction;
mod value;
pub(crate) mod writer;

pub(crate) use self::cells::{Cells, FromCells};
pub use self::connect::Pooling;
pub(crate) use self::db::{Db, EntityColumn, Groups, KEYS_PER_QUERY, Row};
pub(crate) use self::keys::Key;
pub(crate) use self::layout::Layout;
pub(crate) use self::transaction::{ReadTransaction, Session, warn_of_large_key};
pub(crate) use self::value::{Field, Raw};
