//! Sends queued events: in order and at least once. Each subscription has a task and a lease of its own, so a dead
//! receiver holds up no other, and two replicas do not both send.

use std::sync::Arc;
use std::time::Duration;

use goteoapi::{App, Error, Result};
use sea_orm::{DatabaseConnection, FromQueryResult};
use serde::Serialize;
use serde_json::value::RawValue;
use sha2::{Digest, Sha256};

use super::{Event, Stored, Subscriptions};
use crate::harvest::time_text;
use crate::state::{Sql, now};

/// The longest wait between two attempts.
const MAX_RETRY: Duration = Duration::from_secs(6 * 3600);
/// A lease covers reading the record and calling back, each within `callback_timeout`, with as much to spare.
const TIMEOUTS_PER_LEASE: u32 = 3;

#[derive(FromQueryResult)]
struct Queued {
    position: i64,
    record: String,
    noticed: i64,
}

/// The payload that the Standard Webhooks specification recommends, with the record's link.
#[derive(Serialize)]
struct Payload {
    id: String,
    #[serde(rename = "type")]
    event: String,
    timestamp: String,
    link: String,
    data: Box<RawValue>,
}

fn after(wait: Duration) -> i64 {
    now() + wait.as_millis() as i64
}

impl Subscriptions {
    pub(super) async fn keep_delivering(self: &Arc<Self>, app: &App) {
        const DUE: &str = "SELECT * FROM goteoapi_subscription s WHERE paused = 0 AND due <= ? \
            AND EXISTS (SELECT 1 FROM goteoapi_delivery d WHERE d.subscription = s.id)";
        let mut outcome = Ok(());
        loop {
            let db = self.next_round(outcome).await;
            let spawn = |subscription: Stored| {
                let (subscriptions, app, db) = (self.clone(), app.clone(), db.clone());
                tokio::spawn(async move {
                    if let Err(cause) = subscriptions.drain(&app, &db, subscription).await {
                        tracing::warn!(%cause, "a delivery is put off until its lease ends");
                    }
                });
            };
            outcome =
                db.rows(DUE, [now().into()]).await.map(|due| due.into_iter().for_each(spawn)).map_err(Error::from);
        }
    }

    /// Moves `due`, unless someone else has. Whoever moved it last holds the lease.
    async fn set_due(db: &DatabaseConnection, subscription: &mut Stored, due: i64) -> Result<bool> {
        let values =
            [due.into(), subscription.id.as_str().into(), std::mem::replace(&mut subscription.due, due).into()];
        Ok(db.change("UPDATE goteoapi_subscription SET due = ? WHERE id = ? AND due = ?", values).await? == 1)
    }

    async fn drain(&self, app: &App, db: &DatabaseConnection, mut subscription: Stored) -> Result<()> {
        const OLDEST: &str =
            "SELECT position, record, noticed FROM goteoapi_delivery WHERE subscription = ? ORDER BY position LIMIT 1";
        let id = sea_orm::Value::from(subscription.id.as_str());
        while Self::set_due(db, &mut subscription, after(self.timeout * TIMEOUTS_PER_LEASE)).await? {
            let Some(queued) = db.rows::<Queued>(OLDEST, [id.clone()]).await?.pop() else {
                return Self::set_due(db, &mut subscription, now()).await.map(drop);
            };
            let prepared = async {
                Ok::<_, Error>((app.is_open(&subscription.account).await?, payload(app, &subscription, &queued).await?))
            };
            let sent = match tokio::time::timeout(self.timeout, prepared)
                .await
                .map_err(|_| Error::unavailable("the database is not answering"))??
            {
                (false, _) => Some(Err("the account is closed".to_owned())),
                (true, Some(payload)) => Some(
                    self.callbacks
                        .post(&subscription.url, &subscription.secret, &payload.id, &payload, self.timeout)
                        .await,
                ),
                (true, None) => None,
            };
            if let Some(sent) = sent {
                subscription.failures = if sent.is_ok() { 0 } else { subscription.failures + 1 };
                let status = sent.map_or_else(|failure| failure, |answer| answer.status);
                let values = [
                    subscription.failures.into(),
                    i64::from(subscription.failures >= self.attempts).into(),
                    now().into(),
                    status.into(),
                    id.clone(),
                ];
                db.change("UPDATE goteoapi_subscription SET failures = ?, paused = ?, last_attempt = ?, last_status = ? WHERE id = ?", values).await?;
                if subscription.failures > 0 {
                    let wait = self
                        .first_retry
                        .saturating_mul(2u32.saturating_pow(subscription.failures as u32 - 1))
                        .min(MAX_RETRY);
                    return Self::set_due(db, &mut subscription, after(wait)).await.map(drop);
                }
            }
            db.change(
                "DELETE FROM goteoapi_delivery WHERE subscription = ? AND position = ?",
                [id.clone(), queued.position.into()],
            )
            .await?;
        }
        Ok(())
    }
}

/// The record is read when it is sent, so that a retry obeys today's policy. `None` when it may no longer be shown.
async fn payload(app: &App, subscription: &Stored, queued: &Queued) -> Result<Option<Payload>> {
    let Some(record) = Event::named(&subscription.event).and_then(|event| event.record(&queued.record)) else {
        return Ok(None);
    };
    let Some(json) = app.context().public_json(&record).await? else { return Ok(None) };
    Ok(Some(Payload {
        id: format!("evt_{}", hex::encode(&Sha256::digest(format!("{} {}", subscription.id, queued.record))[..16])),
        event: subscription.event.clone(),
        timestamp: time_text(queued.noticed),
        link: format!("{}{}", subscription.origin, record.path()),
        data: RawValue::from_string(json).map_err(Error::internal)?,
    }))
}
