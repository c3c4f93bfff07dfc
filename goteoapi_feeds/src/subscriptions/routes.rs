//! An account's own subscriptions: make, list, show, resume and delete.

use std::collections::BTreeMap;
use std::sync::Arc;
use std::time::Duration;

use goteoapi::{Context, Error, Meta, Param, Reply, Result, Route, Scope, Shape};
use poem::http::{Method, StatusCode};
use poem_openapi::Object;
use sea_orm::ActiveValue::Set;
use sea_orm::{
    ColumnTrait, DatabaseConnection, DbErr, EntityTrait, PaginatorTrait, QueryFilter, QueryOrder, TransactionTrait,
};
use serde::Serialize;
use sha2::{Digest, Sha256};

use super::{Subscriptions, callback};
use crate::events::kind::Event;
use crate::events::log::recent_events;
use crate::harvest::time_text;
use crate::state::entities::subscription::{self, Model as Stored};
use crate::state::entities::{delivery, handled_event};
use crate::state::{insert_all, now, remove_subscription, unless_duplicate};

/// The client waits for the challenge, so it gets less time than an event.
const CHALLENGE_TIMEOUT: Duration = Duration::from_secs(5);

/// A subscription to make. The standard filters go beside these fields, or in the query string.
#[derive(Object)]
struct NewSubscription {
    /// Where events are posted. It must first answer a challenge.
    url: String,
    /// `invest.created`, or `project.` and `published`, `minimum_reached`, `funded` or `failed`.
    event: String,
}

/// A subscription. Times are in RFC 3339.
#[derive(Object)]
#[oai(rename_all = "kebab-case")]
struct Subscription {
    /// The subscription's id.
    id: String,
    /// Where events are posted.
    url: String,
    /// What it is told of.
    event: String,
    /// The conditions that a record must meet.
    filters: BTreeMap<String, Vec<String>>,
    /// `active`, or `paused` after too many failures.
    status: String,
    /// Events that wait to be sent.
    pending: u64,
    /// Failed attempts in a row.
    failures: i64,
    /// How the latest attempt ended.
    last_status: Option<String>,
    /// When that was.
    last_attempt_at: Option<String>,
    /// When it was made.
    created_at: String,
    /// The key that signs its events. It is only shown when the subscription is made.
    #[oai(skip_serializing_if_is_none)]
    secret: Option<String>,
    /// What may be wrong with its filters. It too is only shown when the subscription is made.
    #[oai(skip_serializing_if_is_none)]
    warnings: Option<Vec<String>>,
}

/// The caller's subscriptions.
#[derive(Object)]
struct SubscriptionList {
    /// Oldest first.
    items: Vec<Subscription>,
    /// The list's size.
    meta: Meta,
}

#[derive(Serialize)]
#[serde(tag = "type", rename = "subscription.challenge")]
struct Challenge {
    challenge: String,
}

fn owner(cx: &Context) -> String {
    hex::encode(Sha256::digest(cx.account().unwrap_or_default()))
}

async fn owned(cx: &Context, db: &DatabaseConnection) -> Result<Vec<Stored>> {
    let own = subscription::Entity::find().filter(subscription::Column::Owner.eq(owner(cx)));
    Ok(own.order_by_asc(subscription::Column::Created).order_by_asc(subscription::Column::Id).all(db).await?)
}

/// Someone else's subscription is not found either.
async fn find(cx: &Context, db: &DatabaseConnection, id: &str) -> Result<Stored> {
    owned(cx, db).await?.into_iter().find(|stored| stored.id == id).ok_or_else(|| Error::not_found("Subscription"))
}

async fn shown(db: &DatabaseConnection, stored: Stored) -> Result<Subscription> {
    let mut filters = BTreeMap::<_, Vec<_>>::new();
    stored.filter_pairs().into_iter().for_each(|(name, value)| filters.entry(name).or_default().push(value));
    Ok(Subscription {
        pending: delivery::Entity::find().filter(delivery::Column::Subscription.eq(&stored.id)).count(db).await?,
        id: stored.id,
        url: stored.url,
        event: stored.event,
        filters,
        status: if stored.paused == 0 { "active" } else { "paused" }.into(),
        failures: stored.failures,
        last_status: stored.last_status,
        last_attempt_at: stored.last_attempt.map(time_text),
        created_at: time_text(stored.created),
        secret: None,
        warnings: None,
    })
}

async fn one(cx: &Context, db: &DatabaseConnection, id: &str) -> Result<Subscription> {
    shown(db, find(cx, db, id).await?).await
}

/// Stores a subscription that is never given the events from before it. False if its slot has just been taken.
async fn store(db: &DatabaseConnection, stored: Stored, event: Event) -> Result<bool, DbErr> {
    let earlier = recent_events(db, event).await?.into_iter();
    let earlier = earlier.map(|one| handled_event::Model {
        event: one.event,
        number: one.number,
        subscription: stored.id.clone(),
    });
    let earlier = earlier.collect();
    let transaction = db.begin().await?;
    if !unless_duplicate(insert_all::<subscription::Entity>(&transaction, vec![stored]).await)? {
        return Ok(false);
    }
    insert_all::<handled_event::Entity>(&transaction, earlier).await?;
    transaction.commit().await.map(|()| true)
}

impl Subscriptions {
    pub fn routes(self: &Arc<Self>) -> Vec<Route> {
        let item = || Shape::of::<Subscription>();
        let own = [
            Param::text("url", "Where events are posted."),
            Param::text(
                "event",
                "invest.created, project.published, project.minimum_reached, project.funded or project.failed.",
            ),
        ];
        vec![
            self.route("/subscriptions/", "The caller's subscriptions; POST makes one.", Self::list)
                .operation_id("list_subscriptions")
                .answers(Shape::of::<SubscriptionList>()),
            self.route(
                "/subscriptions/",
                "Subscribes a callback to an event, under the standard filters.",
                Self::create,
            )
            .method(Method::POST)
            .params(own.into_iter().chain(Param::filters()))
            .takes("application/json", Shape::of::<NewSubscription>())
            .answers(item()),
            self.route("/subscriptions/:id", "One of the caller's subscriptions; DELETE ends it.", Self::show)
                .answers(item()),
            self.route("/subscriptions/:id", "Ends a subscription, and shows it as it was.", Self::delete)
                .method(Method::DELETE)
                .answers(item()),
            self.route(
                "/subscriptions/:id/resume",
                "POST challenges the callback again, and sends what waits.",
                Self::resume,
            )
            .operation_id("resume_subscription")
            .method(Method::POST)
            .answers(item()),
        ]
    }

    fn route<F: Future<Output = Result<Reply>> + Send + 'static>(
        self: &Arc<Self>,
        path: &str,
        summary: &str,
        handler: fn(Arc<Self>, Context) -> F,
    ) -> Route {
        let subscriptions = self.clone();
        Route::get(path, summary, move |cx| handler(subscriptions.clone(), cx)).scope(Scope::Account)
    }

    async fn list(self: Arc<Self>, cx: Context) -> Result<Reply> {
        let db = cx.app().state().open().await?;
        let mut items = Vec::new();
        for stored in owned(&cx, db).await? {
            items.push(shown(db, stored).await?);
        }
        Ok(Reply::json(&SubscriptionList { meta: cx.meta().with_total(items.len()), items }))
    }

    async fn show(self: Arc<Self>, cx: Context) -> Result<Reply> {
        Ok(Reply::json(&one(&cx, cx.app().state().open().await?, cx.path_id()).await?))
    }

    async fn delete(self: Arc<Self>, cx: Context) -> Result<Reply> {
        let db = cx.app().state().open().await?;
        let subscription = one(&cx, db, cx.path_id()).await?;
        remove_subscription(db, cx.path_id()).await?;
        Ok(Reply::json(&subscription))
    }

    async fn resume(self: Arc<Self>, cx: Context) -> Result<Reply> {
        let db = cx.app().state().open().await?;
        let stored = find(&cx, db, cx.path_id()).await?;
        self.challenge(&stored.url, &stored.secret).await?;
        let active = subscription::ActiveModel { paused: Set(0), failures: Set(0), due: Set(0), ..Default::default() };
        let update = subscription::Entity::update_many().set(active).filter(subscription::Column::Id.eq(stored.id));
        update.filter(subscription::Column::Paused.eq(1)).exec(db).await?;
        self.show(cx).await
    }

    /// The whole body must be the challenge, so that a page which echoes requests does not pass.
    async fn challenge(&self, url: &str, secret: &str) -> Result<()> {
        let challenge = Challenge { challenge: hex::encode(rand::random::<[u8; 16]>()) };
        let id = format!("chl_{}", hex::encode(rand::random::<[u8; 16]>()));
        match self.callbacks.post(url, secret, &id, &challenge, self.timeout.min(CHALLENGE_TIMEOUT)).await {
            Ok(answer) if answer.body.trim_ascii() == challenge.challenge.as_bytes() => Ok(()),
            Ok(_) => Err(Error::invalid(
                "url",
                "the callback must answer with the `challenge` that it is sent, as its whole body",
            )),
            Err(failure) => Err(Error::invalid("url", format!("the challenge failed: {}", failure.cause))),
        }
    }

    /// The unique key on owner and slot keeps the quota, whatever runs at the same time.
    async fn free_slot(&self, cx: &Context, db: &DatabaseConnection) -> Result<i64> {
        let taken = owned(cx, db).await?;
        let free = (0..self.quota)
            .find(|&slot| taken.iter().all(|stored| stored.slot != slot))
            .filter(|_| (taken.len() as i64) < self.quota);
        free.ok_or_else(|| {
            Error::new(
                StatusCode::FORBIDDEN,
                format!("An account may have {} subscriptions; delete one first", self.quota),
            )
        })
    }

    async fn create(self: Arc<Self>, cx: Context) -> Result<Reply> {
        let event = cx.param("event").and_then(Event::named);
        let event = event.ok_or_else(|| {
            Error::invalid("event", format!("give one of: {}", Event::ALL.map(Event::name).join(", ")))
        })?;
        let url = cx.param("url").ok_or_else(|| Error::invalid("url", "give the callback's address"))?;
        self.callbacks.check(url).map_err(|cause| Error::invalid("url", cause))?;
        let db = cx.app().state().open().await?;
        self.free_slot(&cx, db).await?;
        let id = hex::encode(rand::random::<[u8; 16]>());
        let secret = callback::new_secret();
        self.challenge(url, &secret).await?;
        // What has happened so far is marked as seen before the subscription exists.
        self.events.detect(&cx, db).await?;

        let conditions = cx.given().iter().filter(|(name, _)| name != "url" && name != "event");
        let filters = url::form_urlencoded::Serializer::new(String::new()).extend_pairs(conditions).finish();
        loop {
            let stored = Stored {
                id: id.clone(),
                owner: owner(&cx),
                account: cx.account().unwrap_or_default(),
                slot: self.free_slot(&cx, db).await?,
                url: url.to_owned(),
                event: event.name().to_owned(),
                filters: filters.clone(),
                secret: secret.clone(),
                origin: cx.url(""),
                created: now(),
                paused: 0,
                failures: 0,
                due: 0,
                last_attempt: None,
                last_status: None,
            };
            if store(db, stored, event).await? {
                let warnings = Some(cx.filter_warnings()).filter(|warnings| !warnings.is_empty());
                let subscription = Subscription { secret: Some(secret), warnings, ..one(&cx, db, &id).await? };
                return Ok(Reply::json(&subscription)
                    .status(StatusCode::CREATED)
                    .header("location", cx.url(&format!("/subscriptions/{id}"))));
            }
        }
    }
}
