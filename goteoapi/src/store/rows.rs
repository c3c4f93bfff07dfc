//! Running one query for its rows.

use futures_util::{StreamExt, TryStreamExt};
use sea_orm::sea_query::SelectStatement;
use sea_orm::{DbErr, QueryResult, StreamTrait};

pub(super) type DecodeRow<R> = fn(&QueryResult) -> Result<R, DbErr>;

pub(super) async fn read_rows<R>(
    connection: &impl StreamTrait,
    query: &SelectStatement,
    decode: DecodeRow<R>,
) -> Result<Vec<R>, DbErr> {
    connection.stream(query).await?.map(|row| decode(&row?)).try_collect().await
}
