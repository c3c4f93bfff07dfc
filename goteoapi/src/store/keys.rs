//! Looking rows up by a list of keys.

use sea_orm::sea_query::{Expr, ExprTrait, SelectStatement, UnionType, Value};

use super::{Layout, sqlite};
use crate::model::id::Id;

/// A value that rows are looked up by.
pub(crate) trait Key: Sync + Sized {
    /// The rows of `all` whose `column` is one of `keys`.
    fn among(all: SelectStatement, column: &'static str, keys: &[Self], layout: &Layout) -> SelectStatement;
}

impl Key for Id {
    fn among(mut all: SelectStatement, column: &'static str, keys: &[Self], layout: &Layout) -> SelectStatement {
        let storable = || keys.iter().filter(|key| key.is_storable());
        if !layout.has_ascii_collation {
            return all.and_where(Expr::col(column).is_in(padded(storable().map(Id::as_str)))).take();
        }
        // Plain ids are found through the column's own index, and the few others through a partial one.
        let is_unusual = || Expr::cust(sqlite::is_unusual_id(column));
        let collated = |collation| Expr::cust(format!("`{column}` COLLATE {collation}"));
        let folded = padded(storable().map(Id::folded));
        let mut unusual = all.clone();
        unusual.and_where(is_unusual()).and_where(collated(sqlite::ID_COLLATION).is_in(folded.clone()));
        all.and_where(is_unusual().not()).and_where(collated("NOCASE").is_in(folded));
        all.union(UnionType::All, unusual).take()
    }
}

impl Key for i64 {
    fn among(mut all: SelectStatement, column: &'static str, keys: &[Self], _: &Layout) -> SelectStatement {
        all.and_where(Expr::col(column).is_in(padded(keys.iter().copied()))).take()
    }
}

/// Repeats the last key up to one of a few lengths, so that the prepared statement can be used again.
fn padded(keys: impl Iterator<Item = impl Into<Value>>) -> Vec<Value> {
    let mut values: Vec<Value> = keys.map(Into::into).collect();
    if let Some(last) = values.last().cloned() {
        let length = [1, 10, 50, 150].into_iter().find(|&length| length >= values.len());
        values.resize(length.unwrap_or(super::KEYS_PER_QUERY), last);
    }
    values
}
