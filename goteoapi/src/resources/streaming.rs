//! A long export, fetched and sent in batches.

use std::sync::Arc;

use futures_util::{Stream, StreamExt, TryStreamExt, stream};

use super::row::{Row, json_lines};
use crate::access::caller_key;
use crate::api::export::Table;
use crate::ledger::Remap;
use crate::store::KEYS_PER_QUERY;
use crate::{Context, Error, Reply, Result};

/// Batches that are fetched at a time, so that the database and the encoder overlap.
const BATCHES_IN_FLIGHT: usize = 3;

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

pub(super) async fn stream<R: Row>(cx: &Context, keys: Vec<R::Key>, table: Table) -> Result<Reply> {
    let parts = cx.request_parts();
    let slot = cx.app().queues().begin_export(caller_key(parts.admitted.account(), parts.address))?;
    let table = Arc::new(table);
    let whole = table.clone();
    let encode = move |(cx, keys): (Context, Vec<R::Key>)| {
        let _held_while_streaming = &slot;
        let table = table.clone();
        // A task of its own finishes while a slow client is still reading, and frees its connection.
        let task = tokio::spawn(async move {
            let rows = tokio::time::timeout(cx.settings().request_timeout, json_lines::<R>(&cx, &keys)).await;
            Ok(table.rows(rows.map_err(|_| Error::unavailable("The database is not answering"))??))
        });
        async { task.await.map_err(Error::internal)? }
    };
    let mut batches = Box::pin(key_batches(cx.clone(), keys).map_ok(encode).try_buffered(BATCHES_IN_FLIGHT));
    // A database that is down from the start gets a plain 503.
    let first = batches.next().await.transpose()?;
    Ok(whole.streamed(stream::iter(first.map(Ok)).chain(batches.fuse())))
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
