//! Fetching translations.

use crate::model::id::Id;
use crate::store::{EntityColumn, Groups, Row};
use crate::{Context, Result};

/// Rows of a `*_lang` table by their `id`, which are only fetched when a language is asked for.
pub(super) async fn translations<M: Row>(
    cx: &Context,
    column: impl EntityColumn,
    ids: &[Id],
    id: fn(&M) -> Id,
) -> Result<Groups<Id, M>> {
    let ids = if cx.query().langs.is_empty() { &[] } else { ids };
    Ok(cx.db().find_grouped(column, ids, id).await?)
}
