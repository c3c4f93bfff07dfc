//! An answer from the cache, or else from its route's handler.

use std::sync::Arc;
use std::time::Instant;

use tokio::runtime::Handle;
use tracing::Instrument;

use crate::access::{Admission, Caller};
use crate::api::params::ParamKind;
use crate::api::queues::Workload;
use crate::api::route::Caching;
use crate::cache::{Answer, CacheKey};
use crate::{Context, Error, Period, Reply, Result, Route, Scope};

pub(super) struct Recalled {
    pub answer: Arc<Answer>,
    /// Whether it was in the cache, where it could have been.
    pub was_cached: Option<bool>,
}

pub(super) async fn recall_or_compute(
    route: &Route,
    cx: &Context,
    started: Instant,
    is_renewal: bool,
) -> Result<Recalled> {
    let compute = async { handle(route, cx).await?.into_answer(started.elapsed()) };
    let cache = cx.app().cache();
    let is_metered_on_miss = route.scope == Scope::Open && matches!(route.caching, Caching::Page(_));
    let key = match &route.caching {
        Caching::Cached if cache.is_on() => key_of_answer(route, cx),
        Caching::Page(variant) if cache.is_on() => key_of_page(route, cx, &variant(cx)),
        Caching::Forever(kept) => {
            let answer = match kept.get() {
                Some(answer) => answer,
                None => compute.await.map(|answer| kept.get_or_init(|| Arc::new(answer)))?,
            };
            return Ok(Recalled { answer: answer.clone(), was_cached: None });
        }
        _ => {
            if is_metered_on_miss {
                meter(cx).await?;
            }
            return Ok(Recalled { answer: Arc::new(compute.await?), was_cached: None });
        }
    };
    // Not inside `compute`, whose refusal would reach all who wait for the same answer.
    let is_paid_for = route.is_polled && cache.is_paid_for(&key);
    if is_metered_on_miss && !is_paid_for && !cache.holds(&key).await {
        meter(cx).await?;
        if route.is_polled {
            cache.note_paid_for(&key);
        }
    }
    if is_renewal {
        return Ok(Recalled { answer: cache.renew(&key, compute.await?).await?, was_cached: Some(false) });
    }
    let (answer, is_hit) = cache.get_or_compute(&key, compute).await?;
    cx.app().metrics().count_cache_lookup(is_hit);
    Ok(Recalled { answer, was_cached: Some(is_hit) })
}

async fn handle(route: &Route, cx: &Context) -> Result<Reply> {
    if !matches!(route.caching, Caching::Page(_)) {
        return (route.handler)(cx.clone()).await;
    }
    let turn = cx.app().queues().enter(Workload::Page, cx.caller()).await?;
    let page = (route.handler)(cx.clone().admitted()).in_current_span();
    // A page is drawn on a thread of its own, so that it holds up no other request. It stops when this one is dropped.
    let (mut sender, receiver) = tokio::sync::oneshot::channel();
    let draw = async move {
        let _turn = turn;
        tokio::select! {
            reply = page => drop(sender.send(reply)),
            () = sender.closed() => {}
        }
    };
    tokio::task::spawn_blocking(|| Handle::current().block_on(draw));
    receiver.await.map_err(|_| Error::internal("the page's handler panicked"))?
}

/// Counts the request against the rate limit of its address.
async fn meter(cx: &Context) -> Result<()> {
    let parts = cx.request_parts();
    let caller = Caller { address: parts.address, headers: &parts.headers };
    cx.app().access().admit(Scope::Anyone, caller, &mut Admission::default()).await.map(drop)
}

/// The request in its normal form. Only paged answers differ by prefix, through their links.
fn key_of_answer<'a>(route: &Route, cx: &'a Context) -> CacheKey<'a> {
    let parts = cx.request_parts();
    let prefix = if route.param(ParamKind::Page).is_some() { &parts.prefix } else { &cx.settings().site.base_path };
    let path = if route.takes_either_slash { route.path } else { &parts.path };

    let year = cx.param("year").and_then(|year| Period::year(year.parse().ok()?));
    CacheKey {
        request: format!("{prefix}{path}{}", cx.query().encode(&[])),
        fingerprint: &cx.checked().fingerprint,
        // A digest's `year` ends its period as `to_date` does.
        period: year.unwrap_or(cx.period()),
        is_for_replicas: true,
    }
}

/// All spellings of an id share it.
fn key_of_page<'a>(route: &Route, cx: &'a Context, variant: &str) -> CacheKey<'a> {
    CacheKey {
        request: format!("{} {:?} {variant}", route.path, cx.request_parts().id.folded()),
        fingerprint: &cx.checked().fingerprint,
        period: Period::default(),
        is_for_replicas: false,
    }
}
