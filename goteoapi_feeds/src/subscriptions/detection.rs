//! Finds events by comparing a ledger with the set of everything seen before. A set, not a highest id, because a
//! donation can turn valid long after later ones. The set and the queued deliveries change in one transaction.

use std::collections::HashMap;

use goteoapi::follow::RecordId;
use goteoapi::ledger::Project;
use goteoapi::{App, Context, Error, Param, Result};
use roaring::RoaringTreemap;
use sea_orm::{DatabaseConnection, TransactionTrait};
use sha2::{Digest, Sha256};

use super::{Event, Stored, Subscriptions};
use crate::state::{Mark, Sql, now};

/// A project's number in the stored set.
fn number(id: &str) -> u64 {
    Sha256::digest(id.to_lowercase())[..8].iter().fold(0, |number, &byte| number << 8 | u64::from(byte))
}

/// Adds what the ledger has to `seen`, and gives what was not there.
fn absorb(cx: &Context, event: Event, seen: &mut RoaringTreemap) -> Vec<RecordId> {
    let has_happened = match event {
        Event::InvestCreated => {
            let (valid, withheld) = cx.invest_ids();
            // So that lifting a policy does not replay a project's donations.
            seen.extend(withheld.iter().map(|&id| id as u64));
            return valid.iter().filter(|&&id| seen.insert(id as u64)).map(|&id| RecordId::Invest(id)).collect();
        }
        Event::ProjectPublished => Project::is_published,
        Event::ProjectFunded => Project::is_completed,
    };
    let shelf = &cx.ledger().projects;
    let ids = shelf.places().filter(|&project| has_happened(&shelf[project])).map(|project| shelf.id(project));
    ids.filter(|id| seen.insert(number(id))).map(|id| RecordId::Project(id.into())).collect()
}

impl Subscriptions {
    pub(super) async fn keep_detecting(&self, app: &App) {
        let (mut outcome, mut compared) = (Ok(()), None);
        loop {
            let db = self.next_round(outcome).await;
            let round = async {
                let cx = app.context();
                if compared != Some(cx.ledger().read_at) {
                    detect(&cx, &db).await?;
                    compared = Some(cx.ledger().read_at);
                }
                Ok(())
            };
            outcome = round.await;
        }
    }
}

/// Queues every event that the ledger of `cx` shows and that has not been queued yet.
pub(super) async fn detect(cx: &Context, db: &DatabaseConnection) -> Result<()> {
    for event in Event::ALL {
        while !queue(cx, db, event).await? {}
    }
    Ok(())
}

/// False when another replica got in between, and it must be tried again.
async fn queue(cx: &Context, db: &DatabaseConnection, event: Event) -> Result<bool> {
    let mut mark = Mark::read(db, event.name()).await?;
    let (context, stored) = (cx.clone(), mark.seen.take());
    let compare = move || {
        let mut seen = stored.as_deref().map(RoaringTreemap::deserialize_from).transpose()?.unwrap_or_default();
        let (before, mut bytes) = (seen.len(), Vec::new());
        let news = absorb(&context, event, &mut seen);
        seen.serialize_into(&mut bytes)?;
        // The first look only learns what is there already.
        std::io::Result::Ok(if stored.is_none() {
            Some((Vec::new(), bytes))
        } else {
            (seen.len() > before).then_some((news, bytes))
        })
    };
    let Some((news, seen)) =
        tokio::task::spawn_blocking(compare).await.map_err(Error::internal)?.map_err(Error::internal)?
    else {
        return Ok(true);
    };

    let (mut deliveries, mut by_filter, noticed) = (Vec::new(), HashMap::new(), now());
    let listening = db
        .rows::<Stored>("SELECT * FROM goteoapi_subscription WHERE event = ? AND paused = 0", [event.name().into()])
        .await?;
    for subscription in listening.iter().filter(|_| !news.is_empty()) {
        if !by_filter.contains_key(&subscription.filters) {
            let filtered = cx.with_filters(&Param::filters(), &subscription.filters())?;
            by_filter.insert(&subscription.filters, filtered.matching(news.clone()).await?);
        }
        for (record, position) in by_filter[&subscription.filters].iter().zip(mark.version + 1..) {
            let id = match record {
                RecordId::Invest(id) => id.to_string(),
                RecordId::Project(id) => id.clone(),
            };
            deliveries.push([subscription.id.as_str().into(), position.into(), id.into(), noticed.into()]);
        }
    }
    // The version counts all events so far, and so gives each delivery its place in the queue.
    let transaction = db.begin().await?;
    if !mark.advance(&transaction, event.name(), mark.version + 1 + news.len() as i64, Some(seen)).await? {
        return Ok(false);
    }
    transaction.insert("INSERT INTO goteoapi_delivery (subscription, position, record, noticed)", deliveries).await?;
    transaction.commit().await?;
    Ok(true)
}
