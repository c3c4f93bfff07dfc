//! A list as a table. A long one is fetched and sent in batches.

use std::ops::Range;
use std::sync::Arc;

use futures_util::{Stream, StreamExt, TryStreamExt, stream};

use super::row::Row;
use crate::api::export::TableExport;
use crate::api::table::Table;
use crate::ledger::Remap;
use crate::store::KEYS_PER_QUERY;
use crate::{Context, Error, Meta, Reply, Result};

/// An export of up to this many rows is read whole before it is sent. A slow client then holds its few megabytes, but
/// no ledger, and so needs no slot.
const MAX_HELD_ROWS: usize = 5000;
/// Batches that are fetched at a time, so that the database and the encoder overlap.
const BATCHES_IN_FLIGHT: usize = 3;

/// The rows of a list that an export has.
pub(crate) struct ExportPart<K> {
    pub keys: Vec<K>,
    /// Their positions in the list.
    pub rows: Range<usize>,
    /// The length of the list.
    pub total: usize,
    pub meta: Meta,
}

/// Whether an export needs no slot. Where the operator allows no exports, that is only a page that one query fetches.
fn is_short(cx: &Context, rows: usize) -> bool {
    match cx.settings().max_exports {
        _ if cx.is_admitted() => true,
        0 => cx.query().limit.is_some() && rows <= KEYS_PER_QUERY,
        _ => rows <= MAX_HELD_ROWS,
    }
}

/// The keys of each batch, with a context in whose ledger they are indexes.
///
/// After a reload the rest moves to the new ledger. Otherwise every slow client would keep an old one in memory.
fn key_batches<K: Remap>(cx: Context, keys: Vec<K>) -> impl Stream<Item = Result<(Context, Vec<K>)>> {
    stream::try_unfold((cx, keys.into_iter()), |(mut cx, mut rest)| async move {
        if let Some(newer) = cx.on_newer_ledger() {
            let older = std::mem::replace(&mut cx, newer.clone());
            let carry = move || rest.filter_map(|key| key.remap(older.ledger(), newer.ledger())).collect::<Vec<_>>();
            rest = tokio::task::spawn_blocking(carry).await.map_err(Error::internal)?.into_iter();
        }
        let batch: Vec<K> = rest.by_ref().take(KEYS_PER_QUERY).collect();
        Ok((!batch.is_empty()).then(|| ((cx.clone(), batch), (cx, rest))))
    })
}

/// `convert` gives what the columns of `table` read of a row.
pub(super) async fn export<R: Row, T: 'static>(
    cx: &Context,
    part: ExportPart<R::Key>,
    table: Table<T>,
    convert: fn(R) -> T,
) -> Result<Reply> {
    let export = TableExport::new(cx, table.without(R::ON_REQUEST), &part.meta);
    let export = export.part(part.rows, part.total).outlined_by(R::AREA_FIELD);
    if !is_short(cx, part.keys.len()) {
        return stream(cx, part.keys, export, convert).await;
    }
    let mut encoded = Vec::new();
    for keys in part.keys.chunks(KEYS_PER_QUERY) {
        encoded.extend(encode_batch(cx, keys, &export, convert).await?);
    }
    export.of_encoded(encoded)
}

async fn encode_batch<R: Row, T>(
    cx: &Context,
    keys: &[R::Key],
    export: &TableExport<T>,
    convert: fn(R) -> T,
) -> Result<Vec<u8>> {
    let rows = tokio::time::timeout(cx.settings().request_timeout, R::fetch(cx, keys)).await;
    let rows = rows.map_err(|_| Error::unavailable("The database is not answering"))??;
    export.encode(&rows.into_iter().map(convert).collect::<Vec<_>>())
}

async fn stream<R: Row, T: 'static>(
    cx: &Context,
    keys: Vec<R::Key>,
    export: TableExport<T>,
    convert: fn(R) -> T,
) -> Result<Reply> {
    let slot = cx.app().queues().begin_export(cx.caller())?;
    let export = Arc::new(export);
    let whole = export.clone();
    let encode = move |(cx, keys): (Context, Vec<R::Key>)| {
        let _held_while_streaming = &slot;
        let export = export.clone();
        // A task of its own finishes while a slow client is still reading, and frees its connection.
        let task = tokio::spawn(async move { encode_batch(&cx, &keys, &export, convert).await });
        async { task.await.map_err(Error::internal)? }
    };
    let mut batches = Box::pin(key_batches(cx.clone(), keys).map_ok(encode).try_buffered(BATCHES_IN_FLIGHT));
    // A database that is down from the start gets a plain 503.
    let first = batches.next().await.transpose()?;
    whole.streamed(stream::iter(first.map(Ok)).chain(batches.fuse()))
}

#[cfg(test)]
mod tests {
    use std::time::Duration;

    use super::*;
    use crate::{App, DbUri, Settings, SettingsReader, console};

    #[tokio::test]
    async fn a_reload_frees_the_old_ledger_and_loses_no_row() {
        let folder = tempfile::tempdir().unwrap();
        let file = folder.path().join("demo.db");
        let mut settings =
            Settings::load(SettingsReader::open(None).unwrap(), &mut [], Some(DbUri::sqlite(&file))).unwrap();
        settings.stats_max_age = Duration::ZERO;
        console::demo(settings.db_uri(), 0.005, settings.today(), |_, _| {}).await.unwrap();
        let app = App::open(settings, Vec::new()).await.unwrap();
        let ids = |cx: &Context, keys: Vec<_>| cx.ledger().users.ids(keys);

        let first = app.context();
        let keys: Vec<_> = first.ledger().listed_users.clone();
        let mut expected = ids(&first, keys.clone());
        let first_ledger = Arc::downgrade(&app.live_ledger().current().ledger);
        let mut batches = Box::pin(key_batches(first, keys).map_ok(|(cx, keys)| ids(&cx, keys)));
        let mut sent = batches.try_next().await.unwrap().unwrap();

        // Two new users come first, so every index shifts, and one who is not yet sent goes.
        let gone = expected.remove(KEYS_PER_QUERY + 1);
        let mut changes = "BEGIN; INSERT INTO user (id) VALUES ('0'), ('00');".to_owned();
        for (table, column) in [("user", "id"), ("invest", "user"), ("message", "user"), ("project", "owner")] {
            changes += &format!("DELETE FROM {table} WHERE {column} = '{gone}';");
        }
        rusqlite::Connection::open(&file).unwrap().execute_batch(&(changes + "COMMIT")).unwrap();
        let reloaded = async {
            while app.context().ledger().users.find(&gone).is_some() {
                tokio::time::sleep(Duration::from_millis(20)).await;
            }
        };
        tokio::time::timeout(Duration::from_secs(120), reloaded).await.unwrap();

        sent.extend(batches.try_next().await.unwrap().unwrap());
        assert!(first_ledger.upgrade().is_none(), "the unfinished export holds the old ledger");
        assert_eq!(sent, expected);
        assert_eq!(batches.try_next().await.unwrap(), None);
    }
}
