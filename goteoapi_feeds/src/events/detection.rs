//! Turns each new ledger into events of the log, and queues them for subscriptions. All of that changes in one transaction.

use std::sync::Arc;

use goteoapi::{App, Context, Error, Result};
use roaring::RoaringTreemap;
use sea_orm::{DatabaseConnection, TransactionTrait};

use super::Events;
use super::kind::{DropReason, Event, stored_id};
use super::log::{Extent, PLACED, forget_old_events, recent_events};
use super::news::{News, take_news};
use crate::rounds::next_round;
use crate::state::entities::{logged_event, mark};
use crate::state::{insert_all, now};
use crate::subscriptions::matching;

/// A ledger beside the stored set of all that was seen.
struct Comparison {
    news: News,
    happened: RoaringTreemap,
    /// The set to store.
    seen: Vec<u8>,
}

fn compare(cx: &Context, event: Event, stored: Option<&[u8]>) -> std::io::Result<Comparison> {
    let mut seen = stored.map(RoaringTreemap::deserialize_from).transpose()?.unwrap_or_default();
    let happened = event.happened(cx);
    let news = take_news(cx, event, &happened, &mut seen);
    let mut bytes = Vec::new();
    seen.serialize_into(&mut bytes)?;
    // The first look only learns what is there already.
    Ok(Comparison { news: stored.map(|_| news).unwrap_or_default(), happened, seen: bytes })
}

impl Events {
    pub async fn keep_detecting(self: Arc<Self>, app: App) {
        let mut outcome = Ok(());
        let mut compared = None;
        loop {
            let db = next_round(&app, outcome).await;
            let round = async {
                let cx = app.context();
                // Each check counts too: a subscription that has been resumed gets its recent events then.
                let moment = Some((cx.ledger().read_at, cx.checked_at()));
                if compared != moment {
                    self.detect(&cx, &db).await?;
                    forget_old_events(&db).await?;
                    matching::forget_handled(&db).await?;
                    compared = moment;
                }
                // Other replicas add events too.
                let head = Extent::read_or_start(&db).await?.head.version;
                self.head.send_if_modified(|known| std::mem::replace(known, head) != head);
                Ok(())
            };
            outcome = round.await;
        }
    }

    /// Logs every event that the ledger of `cx` shows and that has not been logged yet.
    pub async fn detect(&self, cx: &Context, db: &DatabaseConnection) -> Result<()> {
        for event in Event::ALL {
            while !self.log(cx, db, event).await? {}
        }
        Ok(())
    }

    /// False when another replica got in between, and it must be tried again.
    async fn log(&self, cx: &Context, db: &DatabaseConnection, event: Event) -> Result<bool> {
        let head = Extent::read_or_start(db).await?.head;
        let mark = mark::Model::read(db, event.name()).await?;
        let context = cx.clone();
        let stored = mark.seen.clone();
        let comparison = tokio::task::spawn_blocking(move || compare(&context, event, stored.as_deref()));
        let Comparison { news, happened, seen } =
            comparison.await.map_err(Error::internal)?.map_err(Error::internal)?;
        *self.witnessed(event) |= happened;

        let mut recent = recent_events(db, event).await?;
        let told = news.records.iter().map(|record| (event.name(), stored_id(record)));
        let placed = news.placed.iter().map(stored_id).filter(|id| recent.iter().any(|one| &one.record == id));
        // The counter only grows, and so also gives each delivery its position in a queue.
        let first = head.version + 1;
        let noticed = now();
        let mut added = Vec::new();
        for ((name, record), number) in told.chain(placed.map(|id| (PLACED, id))).zip(first..) {
            added.push(logged_event::Model { event: name.into(), number, record, noticed });
        }
        recent.extend_from_slice(&added[..news.records.len()]);
        let found = matching::matches(cx, db, event, &recent).await?;
        if found.is_empty() && mark.seen.as_ref() == Some(&seen) {
            return Ok(true);
        }

        let last = head.version + added.len().max(found.len()).max(1) as i64;
        let transaction = db.begin().await?;
        if !head.advance(&transaction, last, None).await? || !mark.advance(&transaction, last, Some(seen)).await? {
            return Ok(false);
        }
        insert_all::<logged_event::Entity>(&transaction, added).await?;
        matching::queue(&transaction, found, first).await?;
        transaction.commit().await?;
        DropReason::OldNews.report(cx.app(), event, news.old_news);
        Ok(true)
    }
}
