//! Turns each new ledger into queued deliveries. Events stay recent for a day, because a record can come to match
//! later: the platform writes a donation's place after the payment. All of it changes in one transaction.

use std::collections::{HashMap, HashSet};
use std::time::Duration;

use goteoapi::follow::RecordId;
use goteoapi::{App, Context, Error, Param, Result};
use roaring::RoaringTreemap;
use sea_orm::{
    ColumnTrait, ConnectionTrait, DatabaseConnection, DbErr, EntityTrait, QueryFilter, QueryOrder, TransactionTrait,
};

use super::event::{DropReason, Event, News, stored_id};
use super::{Subscriptions, next_round};
use crate::state::entities::{delivery, handled_event, mark, recent_event, subscription};
use crate::state::{insert_all, now};

/// How long an event can still come to match a subscription.
const RECENT_FOR: Duration = Duration::from_secs(86_400);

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
    let news = event.take_news(cx, &happened, &mut seen);
    let mut bytes = Vec::new();
    seen.serialize_into(&mut bytes)?;
    // The first look only learns what is there already.
    Ok(Comparison { news: stored.map(|_| news).unwrap_or_default(), happened, seen: bytes })
}

/// Oldest first.
pub(super) async fn recent_events(db: &impl ConnectionTrait, event: Event) -> Result<Vec<recent_event::Model>, DbErr> {
    let of_kind = recent_event::Entity::find().filter(recent_event::Column::Event.eq(event.name()));
    of_kind.order_by_asc(recent_event::Column::Number).all(db).await
}

/// Each subscription's id with a recent event that matches it and that it has not been given, in their order.
async fn matches<'a>(
    cx: &Context,
    db: &DatabaseConnection,
    event: Event,
    recent: &'a [recent_event::Model],
) -> Result<Vec<(String, &'a recent_event::Model)>> {
    if recent.is_empty() {
        return Ok(Vec::new());
    }
    let of_kind = subscription::Entity::find().filter(subscription::Column::Event.eq(event.name()));
    let listening = of_kind.filter(subscription::Column::Paused.eq(0)).all(db).await?;
    // Read second, so that it has the rows that a new subscription is stored with.
    let handled = handled_event::Entity::find().filter(handled_event::Column::Event.eq(event.name())).all(db).await?;
    let handled: HashSet<(&str, i64)> = handled.iter().map(|row| (row.subscription.as_str(), row.number)).collect();

    let mut by_filter = HashMap::<&str, HashSet<String>>::new();
    let mut found = Vec::new();
    for subscription in &listening {
        let open: Vec<_> =
            recent.iter().filter(|one| !handled.contains(&(subscription.id.as_str(), one.number))).collect();
        if open.is_empty() {
            continue;
        }
        if !by_filter.contains_key(subscription.filters.as_str()) {
            let records: Vec<RecordId> = recent.iter().map(|one| event.record(&one.record)).collect();
            let matching = match cx.with_filters(&Param::filters(), &subscription.filter_pairs()) {
                Ok(filtered) => filtered.matching(records).await?,
                // As when the operator has taken its area away. That must not hold up the other subscriptions.
                Err(cause) => {
                    tracing::warn!(subscription = subscription.id, %cause, "its filters no longer hold, so it matches nothing");
                    Vec::new()
                }
            };
            by_filter.insert(&subscription.filters, matching.iter().map(stored_id).collect());
        }
        let matching = &by_filter[subscription.filters.as_str()];
        found.extend(
            open.into_iter().filter(|one| matching.contains(&one.record)).map(|one| (subscription.id.clone(), one)),
        );
    }
    Ok(found)
}

/// Forgets the events up to `number`.
async fn forget(db: &impl ConnectionTrait, event: Event, number: i64) -> Result<(), DbErr> {
    let recent = recent_event::Entity::delete_many().filter(recent_event::Column::Event.eq(event.name()));
    recent.filter(recent_event::Column::Number.lte(number)).exec(db).await?;
    let handled = handled_event::Entity::delete_many().filter(handled_event::Column::Event.eq(event.name()));
    handled.filter(handled_event::Column::Number.lte(number)).exec(db).await.map(drop)
}

impl Subscriptions {
    pub(super) async fn keep_detecting(&self, app: &App) {
        let mut outcome = Ok(());
        let mut compared = None;
        loop {
            let db = next_round(app, outcome).await;
            let round = async {
                let cx = app.context();
                // Each check counts too: a subscription that has been resumed gets its recent events then.
                let moment = Some((cx.ledger().read_at, cx.checked_at()));
                if compared != moment {
                    self.detect(&cx, &db).await?;
                    compared = moment;
                }
                Ok(())
            };
            outcome = round.await;
        }
    }

    /// Queues every event that the ledger of `cx` shows and that has not been queued yet.
    pub(super) async fn detect(&self, cx: &Context, db: &DatabaseConnection) -> Result<()> {
        for event in Event::ALL {
            while !self.queue(cx, db, event).await? {}
        }
        Ok(())
    }

    /// False when another replica got in between, and it must be tried again.
    async fn queue(&self, cx: &Context, db: &DatabaseConnection, event: Event) -> Result<bool> {
        let mark = mark::Model::read(db, event.name()).await?;
        let context = cx.clone();
        let stored = mark.seen.clone();
        let comparison = tokio::task::spawn_blocking(move || compare(&context, event, stored.as_deref()));
        let Comparison { news, happened, seen } =
            comparison.await.map_err(Error::internal)?.map_err(Error::internal)?;
        *self.witnessed(event) |= happened;

        // The mark's version only grows, and so gives each event its number and each delivery its position in the queue.
        let noticed = now();
        let first = mark.version + 1;
        let as_recent = |(record, number)| recent_event::Model {
            event: event.name().into(),
            number,
            record: stored_id(record),
            noticed,
        };
        let added: Vec<_> = news.records.iter().zip(first..).map(as_recent).collect();
        let mut recent = recent_events(db, event).await?;
        let expired = recent.iter().take_while(|one| noticed - one.noticed > RECENT_FOR.as_millis() as i64).count();
        let last_expired = recent.drain(..expired).next_back().map(|one| one.number);
        recent.extend(added.clone());
        let found = matches(cx, db, event, &recent).await?;
        if found.is_empty() && last_expired.is_none() && mark.seen.as_ref() == Some(&seen) {
            return Ok(true);
        }

        let mut deliveries = Vec::new();
        let mut handled = Vec::new();
        for ((subscription, one), position) in found.into_iter().zip(first..) {
            handled.push(handled_event::Model {
                event: one.event.clone(),
                number: one.number,
                subscription: subscription.clone(),
            });
            deliveries.push(delivery::Model { subscription, position, record: one.record.clone(), noticed });
        }
        let transaction = db.begin().await?;
        if !mark.advance(&transaction, first + added.len().max(deliveries.len()) as i64, Some(seen)).await? {
            return Ok(false);
        }
        if let Some(number) = last_expired {
            forget(&transaction, event, number).await?;
        }
        insert_all::<recent_event::Entity>(&transaction, added).await?;
        insert_all::<handled_event::Entity>(&transaction, handled).await?;
        insert_all::<delivery::Entity>(&transaction, deliveries).await?;
        transaction.commit().await?;
        DropReason::OldNews.report(cx.app(), event, news.old_news);
        Ok(true)
    }
}
