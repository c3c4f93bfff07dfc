//! What a failed query says of its connection and of its values.

use sea_orm::{DbErr, RuntimeErr, sqlx};

fn driver_error(cause: &DbErr) -> Option<&sqlx::Error> {
    match cause {
        DbErr::Query(RuntimeErr::SqlxError(cause))
        | DbErr::Exec(RuntimeErr::SqlxError(cause))
        | DbErr::Conn(RuntimeErr::SqlxError(cause)) => Some(cause),
        _ => None,
    }
}

fn mysql_error_number(cause: &DbErr) -> Option<u16> {
    let refusal = driver_error(cause)?.as_database_error()?;
    Some(refusal.try_downcast_ref::<sqlx::mysql::MySqlDatabaseError>()?.number())
}

/// A server that closes a connection may first leave a reason on it, which the next query takes for its answer.
pub(super) fn is_dead_connection(cause: &DbErr) -> bool {
    const SHUTDOWN_KILLED_OR_IDLE: [u16; 3] = [1053, 1927, 4031];
    matches!(driver_error(cause), Some(sqlx::Error::Io(_)))
        || mysql_error_number(cause).is_some_and(|number| SHUTDOWN_KILLED_OR_IDLE.contains(&number))
}

/// Whether MySQL refused to compare a column with a text that its character set, such as latin1, cannot hold.
pub(super) fn is_outside_character_set(cause: &DbErr) -> bool {
    const ILLEGAL_MIX_OF_COLLATIONS: [u16; 3] = [1267, 1270, 1271];
    const CANNOT_CONVERT: [u16; 2] = [3854, 3988];
    mysql_error_number(cause)
        .is_some_and(|number| ILLEGAL_MIX_OF_COLLATIONS.contains(&number) || CANNOT_CONVERT.contains(&number))
}
