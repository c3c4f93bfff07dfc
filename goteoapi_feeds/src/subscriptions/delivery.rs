//! Sends queued events: in order and at least once. Each subscription has a task and a lease of its own, so a dead
//! receiver holds up no other, and two replicas do not both send.

use std::sync::Arc;
use std::time::{Duration, Instant};

use goteoapi::{App, Error, Result};
use sea_orm::ActiveValue::Set;
use sea_orm::{ColumnTrait, DatabaseConnection, EntityTrait, QueryFilter, QueryOrder, QuerySelect, QueryTrait};

use super::Subscriptions;
use super::callback::Failure;
use crate::events::kind::{DropReason, Event, Presence, number};
use crate::events::payload::{Payload, event_id};
use crate::rounds::next_round;
use crate::state::entities::{delivery, subscription};
use crate::state::{now, remove_subscription};

/// The longest wait between two attempts.
const MAX_RETRY: Duration = Duration::from_secs(6 * 3600);
/// The longest wait that a receiver can ask for.
const MAX_RETRY_AFTER: Duration = Duration::from_secs(86_400);
/// A lease covers reading the record and calling back, each within `callback_timeout`, with as much to spare.
const TIMEOUTS_PER_LEASE: u32 = 3;
/// How long an event whose record is not here holds up the later ones. A replica that has it needs under a second.
const ORDER_TIMEOUT: Duration = Duration::from_secs(30);
/// How long such an event is kept, for a database that is behind to catch up.
const MISSING_TIMEOUT: Duration = Duration::from_secs(86_400);
/// The events that one round looks at.
const EVENTS_PER_ROUND: u64 = 1000;

/// What has become of a queued event.
enum Outcome {
    Sent,
    Dropped(DropReason),
    /// This process has had its record, and has lacked it for this long. A table may be in the middle of a restore.
    Vanished(Duration),
    /// This replica does not have its record, and does not know why.
    NotHere,
    /// It failed, or another replica has the lease.
    Stop,
}

fn after(wait: Duration) -> i64 {
    now() + wait.as_millis() as i64
}

/// One round of sending to one subscription.
struct Round {
    subscriptions: Arc<Subscriptions>,
    app: App,
    db: DatabaseConnection,
    subscription: subscription::Model,
    holds_lease: bool,
}

impl Subscriptions {
    pub async fn keep_delivering(self: Arc<Self>, app: App) {
        let waiting = delivery::Entity::find().select_only().column(delivery::Column::Subscription).into_query();
        let active = subscription::Entity::find()
            .filter(subscription::Column::Paused.eq(0))
            .filter(subscription::Column::Id.in_subquery(waiting));
        let mut outcome = Ok(());
        loop {
            let db = next_round(&app, outcome).await;
            let spawn = |subscription| {
                let round = Round {
                    subscriptions: self.clone(),
                    app: app.clone(),
                    db: db.clone(),
                    subscription,
                    holds_lease: false,
                };
                tokio::spawn(async move {
                    if let Err(cause) = round.run().await {
                        tracing::warn!(%cause, "a delivery is put off until its lease ends");
                    }
                });
            };
            let due = active.clone().filter(subscription::Column::Due.lte(now())).all(&db).await;
            outcome = due.map(|due| due.into_iter().for_each(spawn)).map_err(Error::from);
        }
    }
}

impl Round {
    async fn run(mut self) -> Result<()> {
        let event =
            Event::named(&self.subscription.event).ok_or_else(|| Error::internal("a stored event has no name"))?;
        let queue = delivery::Entity::find().filter(delivery::Column::Subscription.eq(&self.subscription.id));
        let queue = queue.order_by_asc(delivery::Column::Position).limit(EVENTS_PER_ROUND).all(&self.db).await?;
        self.note_vanished(event, &queue);
        for queued in queue {
            let waited = Duration::from_millis((now() - queued.noticed).max(0).unsigned_abs());
            let dropped_as = match self.try_event(event, &queued).await? {
                Outcome::Sent => None,
                Outcome::Dropped(reason) => Some(reason),
                Outcome::Vanished(since) if since >= self.subscriptions.withdrawn_after => Some(DropReason::Withdrawn),
                Outcome::Vanished(since) if since > ORDER_TIMEOUT => continue,
                Outcome::NotHere if waited > MISSING_TIMEOUT => Some(DropReason::Missing),
                Outcome::NotHere if waited > ORDER_TIMEOUT => continue,
                Outcome::Vanished(_) | Outcome::NotHere | Outcome::Stop => break,
            };
            self.subscriptions.vanished().remove(&queued.key());
            let deleted = delivery::Entity::delete_by_id(queued.key()).exec(&self.db).await?;
            if let Some(reason) = dropped_as.filter(|_| deleted.rows_affected > 0) {
                reason.report(&self.app, event, 1);
            }
        }
        if self.holds_lease {
            self.set_due(now()).await?;
        }
        Ok(())
    }

    /// Notes since when each record has been gone. They are noted together, so that their waits run together.
    fn note_vanished(&self, event: Event, queue: &[delivery::Model]) {
        // Taken first: a record that was witnessed before the ledger was taken can only be absent from it by being undone.
        let witnessed = self.subscriptions.events.witnessed(event);
        let cx = self.app.context();
        let mut vanished = self.subscriptions.vanished();
        for queued in queue {
            let record = event.record(&queued.record);
            if witnessed.contains(number(&record)) && event.presence(&cx, &record) == Presence::Absent {
                vanished.entry(queued.key()).or_insert_with(Instant::now);
            } else {
                vanished.remove(&queued.key());
            }
        }
    }

    /// Moves `due`, unless someone else has. Whoever moved it last holds the lease.
    async fn set_due(&mut self, due: i64) -> Result<bool> {
        let update = subscription::Entity::update_many()
            .set(subscription::ActiveModel { due: Set(due), ..Default::default() })
            .filter(subscription::Column::Id.eq(&self.subscription.id))
            .filter(subscription::Column::Due.eq(std::mem::replace(&mut self.subscription.due, due)));
        Ok(update.exec(&self.db).await?.rows_affected == 1)
    }

    async fn try_event(&mut self, event: Event, queued: &delivery::Model) -> Result<Outcome> {
        let record = event.record(&queued.record);
        let timeout = self.subscriptions.timeout;
        let vanished = self.subscriptions.vanished().get(&queued.key()).copied();
        match event.presence(&self.app.context(), &record) {
            Presence::Withheld => return Ok(Outcome::Dropped(DropReason::Withheld)),
            Presence::Absent => {
                return Ok(vanished.map_or(Outcome::NotHere, |since| Outcome::Vanished(since.elapsed())));
            }
            Presence::Shown => {}
        }
        self.holds_lease = self.set_due(after(timeout * TIMEOUTS_PER_LEASE)).await?;
        if !self.holds_lease {
            return Ok(Outcome::Stop);
        }
        let read = async {
            Ok::<_, Error>((self.app.is_open(&self.subscription.account).await?, self.payload(event, queued).await?))
        };
        let late = |_| Error::unavailable("the database is not answering");
        let status = match tokio::time::timeout(timeout, read).await.map_err(late)?? {
            (false, _) => Err("the account is closed".to_owned().into()),
            (true, None) => return Ok(Outcome::NotHere),
            (true, Some(payload)) => {
                let subscription::Model { url, secret, .. } = &self.subscription;
                self.subscriptions
                    .callbacks
                    .post(url, secret, &payload.id, &payload, timeout)
                    .await
                    .map(|answer| answer.status)
            }
        };
        self.note_attempt(status).await
    }

    /// The record is read when it is sent, so that a retry shows it as it is then.
    async fn payload(&self, event: Event, queued: &delivery::Model) -> Result<Option<Payload>> {
        let id = event_id(&self.subscription.id, &queued.record);
        let root = &self.subscription.origin;
        Payload::read(&self.app.context(), id, event, &event.record(&queued.record), queued.noticed, root).await
    }

    /// After a failure, the wait for the next attempt takes the lease's place.
    async fn note_attempt(&mut self, status: Result<String, Failure>) -> Result<Outcome> {
        if status.as_ref().is_err_and(|failure| failure.is_gone) {
            tracing::warn!(subscription = self.subscription.id, "a subscription has ended: its receiver answered 410");
            remove_subscription(&self.db, &self.subscription.id).await?;
            return Ok(Outcome::Stop);
        }
        let asked_wait = status.as_ref().err().map_or(Duration::ZERO, |failure| failure.retry_after);
        let failures = if status.is_ok() { 0 } else { self.subscription.failures + 1 };
        self.subscription.failures = failures;
        let attempt = subscription::ActiveModel {
            failures: Set(failures),
            paused: Set((failures >= self.subscriptions.attempts).into()),
            last_attempt: Set(Some(now())),
            last_status: Set(Some(status.unwrap_or_else(|failure| failure.cause))),
            ..Default::default()
        };
        let update = subscription::Entity::update_many().set(attempt);
        update.filter(subscription::Column::Id.eq(&self.subscription.id)).exec(&self.db).await?;
        if failures == 0 {
            return Ok(Outcome::Sent);
        }
        let wait = self.subscriptions.first_retry.saturating_mul(2u32.saturating_pow(failures as u32 - 1));
        self.holds_lease = false;
        self.set_due(after(wait.min(MAX_RETRY).max(asked_wait.min(MAX_RETRY_AFTER)))).await.map(|_| Outcome::Stop)
    }
}
