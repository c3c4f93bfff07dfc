//! Sends a stream of events, until the server stops or the request's credentials no longer hold.

use std::time::Duration;

use bytes::Bytes;
use futures_util::StreamExt;
use futures_util::stream::BoxStream;
use poem::Response;
use poem::http::header;

use crate::access::Standing;
use crate::{App, Context, Result};

/// With the second that a replica takes to learn of it, a revoked key's stream ends within five.
const RECHECK_EVERY: Duration = Duration::from_secs(2);

async fn lapse(app: &App, standing: Option<Standing>) {
    let Some(standing) = standing else { return std::future::pending().await };
    loop {
        tokio::time::sleep(RECHECK_EVERY).await;
        // Boxed, so that an idle stream does not carry the room for a query.
        if Box::pin(app.access().still_stands(&standing)).await != Ok(true) {
            return;
        }
    }
}

async fn end(app: App, standing: Option<Standing>) {
    let mut is_stopping = app.is_stopping().subscribe();
    tokio::select! {
        _ = is_stopping.wait_for(|&is_stopping| is_stopping) => {}
        () = lapse(&app, standing) => {}
    }
}

pub(super) async fn response(
    cx: &Context,
    headers: &[(String, String)],
    messages: BoxStream<'static, std::io::Result<Bytes>>,
) -> Result<Response> {
    let parts = cx.request_parts();
    let standing = cx.app().access().standing(parts.admitted.account(), &parts.headers).await?;
    let response = headers.iter().fold(Response::builder(), |response, (name, value)| response.header(name, value));
    // nginx would otherwise hold events back until its buffer is full.
    let response = response.header(header::CACHE_CONTROL, "no-store").header("x-accel-buffering", "no");
    Ok(response.body(poem::Body::from_bytes_stream(messages.take_until(end(cx.app().clone(), standing)))))
}
