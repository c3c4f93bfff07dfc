//! Which events of the log each subscription is due. They stay open for a day, because a record can come to match later: the
//! platform writes a donation's place after the payment.

use std::collections::{HashMap, HashSet};

use goteoapi::follow::RecordId;
use goteoapi::{Context, Param, Result};
use sea_orm::{ColumnTrait, ConnectionTrait, DatabaseConnection, DbErr, EntityTrait, QueryFilter};

use crate::events::kind::{Event, stored_id};
use crate::events::log::{RECENT_FOR, last_older_than};
use crate::state::entities::{delivery, handled_event, logged_event, subscription};
use crate::state::{insert_all, now};

/// Each subscription's id with a recent event that matches it and that it has not been given, in their order.
pub async fn matches<'a>(
    cx: &Context,
    db: &DatabaseConnection,
    event: Event,
    recent: &'a [logged_event::Model],
) -> Result<Vec<(String, &'a logged_event::Model)>> {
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

/// Queues what [`matches`] has found, at positions from `first`.
pub async fn queue(
    db: &impl ConnectionTrait,
    found: Vec<(String, &logged_event::Model)>,
    first: i64,
) -> Result<(), DbErr> {
    let mut deliveries = Vec::new();
    let mut handled = Vec::new();
    for ((subscription, one), position) in found.into_iter().zip(first..) {
        handled.push(handled_event::Model {
            event: one.event.clone(),
            number: one.number,
            subscription: subscription.clone(),
        });
        deliveries.push(delivery::Model { subscription, position, record: one.record.clone(), noticed: now() });
    }
    insert_all::<handled_event::Entity>(db, handled).await?;
    insert_all::<delivery::Entity>(db, deliveries).await
}

/// Forgets who was given the events that can no longer match. The second day is for replicas whose clocks differ.
pub async fn forget_handled(db: &DatabaseConnection) -> Result<(), DbErr> {
    for event in Event::ALL {
        let Some(number) = last_older_than(db, &[event.name()], 2 * RECENT_FOR).await? else { continue };
        let handled = handled_event::Entity::delete_many().filter(handled_event::Column::Event.eq(event.name()));
        handled.filter(handled_event::Column::Number.lte(number)).exec(db).await?;
    }
    Ok(())
}
