//! One request's way through a route: access, limiter, parameters, cache, handler.

use std::sync::Arc;
use std::time::Instant;

use bytes::Bytes;
use chrono::{DateTime, Utc};
use poem::error::ReadBodyError;
use poem::http::{HeaderName, HeaderValue, Method, StatusCode, header};
use poem::{Request, Response};

use super::ignored::with_ignored;
use super::recall::{Recalled, recall_or_compute};
use super::{client, freshness};
use crate::access::{Admission, Caller, Credentials};
use crate::api::RequestParts;
use crate::api::format::Format;
use crate::api::params::{Pairs, ParamKind, Query, base_name, pairs};
use crate::api::reply::Body;
use crate::api::route::Caching;
use crate::{App, Context, Error, Result, Route, Scope};

const MAX_BODY_BYTES: usize = 64 * 1024;

/// Marks a request that `renewcache` makes inside the process: it needs no credentials, and replaces the cached answer.
#[derive(Clone)]
pub(crate) struct Renewal;

pub(super) async fn run(app: &App, route: &Route, prefix: String, path: String, mut request: Request) -> Response {
    let mut admission = Admission::default();
    let error_page = route.error_page.map(|write| (write, bare_context(app, &prefix, &path, &request)));
    let answer = async {
        let body = read_body(app, &mut request).await?;
        let headers = std::mem::take(request.headers_mut());
        let peer = request.remote_addr().as_socket_addr().map(|peer| peer.ip());
        let parts = RequestParts {
            id: request.raw_path_param("id").unwrap_or_default().into(),
            address: peer.map(|peer| client::address(peer, &headers, &app.settings().access.trusted_proxies)),
            query_string: request.uri().query().unwrap_or_default().to_owned(),
            prefix,
            path,
            headers,
            body,
            ..RequestParts::default()
        };
        let limit = app.settings().request_timeout;
        let is_renewal = request.data::<Renewal>().is_some();
        let late = |_| Error::unavailable(format!("No answer within {} s; try again shortly", limit.as_secs_f32()));
        tokio::time::timeout(limit, admit_and_answer(app, route, parts, is_renewal, &mut admission))
            .await
            .map_err(late)?
    };
    let refuse = |error: Error| match error_page {
        Some((write, cx)) => error.clone().into_page(write(&cx, &error)),
        None => error.into_response(),
    };
    let mut response = answer.await.unwrap_or_else(refuse);
    response.headers_mut().extend(admission.rate_limit_headers);
    if let Some(account) = admission.account {
        response.set_data(account);
    }
    response
}

/// The request as it came, with no parameter checked.
fn bare_context(app: &App, prefix: &str, path: &str, request: &Request) -> Context {
    let given = form_urlencoded::parse(request.uri().query().unwrap_or_default().as_bytes()).into_owned().collect();
    let parts = RequestParts {
        prefix: prefix.into(),
        path: path.into(),
        headers: request.headers().clone(),
        given,
        ..RequestParts::default()
    };
    Context::new(app.clone(), Query::default(), parts)
}

async fn read_body(app: &App, request: &mut Request) -> Result<Bytes> {
    let too_large =
        || Error::new(StatusCode::PAYLOAD_TOO_LARGE, format!("The body is longer than {MAX_BODY_BYTES} bytes"));
    match request.header(header::CONTENT_LENGTH).map(str::parse::<usize>) {
        None if !request.headers().contains_key(header::TRANSFER_ENCODING) => return Ok(Bytes::new()),
        Some(Ok(length)) if length > MAX_BODY_BYTES => return Err(too_large()),
        _ => {}
    }
    match tokio::time::timeout(app.settings().client_timeout, request.take_body().into_bytes_limit(MAX_BODY_BYTES))
        .await
    {
        Ok(Ok(body)) => Ok(body),
        Ok(Err(ReadBodyError::PayloadTooLarge)) => Err(too_large()),
        Ok(Err(_)) => Err(Error::new(StatusCode::BAD_REQUEST, "The body broke off")),
        Err(_) => Err(Error::new(StatusCode::REQUEST_TIMEOUT, "The body came too slowly")),
    }
}

fn parameters(route: &Route, parts: &RequestParts) -> Result<Pairs> {
    if route.params.is_empty() {
        // Its body, if it takes one, is its own to read.
        return pairs(&parts.query_string, b"", |_| false);
    }
    let is_known = |name: &str| route.params.iter().any(|param| param.name == base_name(name));
    // Outside a GET, a misspelt filter would be stored as no filter.
    let is_strict = route.method != Method::GET;
    let mut pairs = pairs(&parts.query_string, &parts.body, |name| is_strict || is_known(name))?;
    pairs.iter_mut().for_each(|(name, _)| name.truncate(base_name(name).len()));
    if let Some((name, _)) = pairs.iter().find(|(name, _)| is_strict && !is_known(name)) {
        return Err(Error::invalid(name, "there is no such parameter"));
    }
    let accept = parts
        .headers
        .get(header::ACCEPT)
        .and_then(|accept| accept.to_str().ok())
        .filter(|accept| !matches!(accept.trim(), "" | "*/*"));
    if let Some((param, accept)) = route.param(ParamKind::Format).zip(accept)
        && !pairs.iter().any(|(name, value)| name == param.name && !value.trim().is_empty())
    {
        let format = Format::negotiate(accept, &param.choices)?;
        pairs.extend((format != Format::Json).then(|| (param.name.to_owned(), format.name().to_owned())));
    }
    Ok(pairs)
}

/// Outside a GET, a filter that has lost its values would be stored as no filter.
fn refuse_empty_filters(route: &Route, given: &Pairs, query: &Query) -> Result<()> {
    let is_given = |name: &str| given.iter().any(|(given, _)| given == name);
    let mut filters = route.params.iter().filter(|param| route.method != Method::GET && param.kind != ParamKind::Text);
    match filters.find(|param| is_given(param.name) && query.all(param.name).is_none()) {
        Some(param) => {
            Err(Error::invalid(param.name, "it is empty; give it a value, or leave it out to match everything"))
        }
        None => Ok(()),
    }
}

async fn admit_and_answer(
    app: &App,
    route: &Route,
    mut parts: RequestParts,
    is_renewal: bool,
    admission: &mut Admission,
) -> Result<Response> {
    let started = Instant::now();
    if !is_renewal {
        super::cors::refuse_forgery(route, &parts.headers, app.settings())?;
        let caller = Caller { address: parts.address, headers: &parts.headers };
        parts.admitted = app.access().admit(route.scope, caller, admission).await?;
    }
    parts.given = parameters(route, &parts)?;
    let query = Query::read(&route.params, &parts.given, app.settings(), &app.live_ledger().current().ledger)?;
    refuse_empty_filters(route, &parts.given, &query)?;
    let cx = Context::new(app.clone(), query, parts);
    if matches!(route.caching, Caching::Download) {
        return super::download::response(&cx.request_parts().headers, (route.handler)(cx.clone()).await?).await;
    }
    if matches!(route.caching, Caching::Endless) {
        let reply = (route.handler)(cx.clone()).await?;
        if let Body::Stream(messages) = reply.body {
            return super::endless::response(&cx, &reply.headers, messages).await;
        }
        return Ok(send(
            route,
            &cx,
            &Recalled { answer: Arc::new(reply.into_answer(started.elapsed())?), was_cached: None },
        ));
    }
    if cx.query().may_stream() {
        let mut response = super::streaming::response(&cx, (route.handler)(cx.clone()).await?);
        freshness::add_headers(&cx, response.headers_mut());
        return Ok(response);
    }
    Ok(send(route, &cx, &recall_or_compute(route, &cx, started, is_renewal).await?))
}

/// How long, and by whom, an answer may be kept beyond this server.
fn cache_control(cx: &Context, is_shareable: bool, expires: Option<DateTime<Utc>>) -> String {
    let parts = cx.request_parts();
    // Other caches go by the URL, and would give the answer to a body's parameters to everyone.
    if !is_shareable || !parts.body.is_empty() {
        return "no-store".into();
    }
    let audience = if cx.settings().access.auth_enabled { "private" } else { "public" };
    // A token may be revoked at any moment, so a browser has to ask each time.
    let has_token =
        parts.admitted.account().is_some() && matches!(Credentials::of(&parts.headers), Some(Credentials::Bearer(_)));
    match expires.filter(|_| !has_token) {
        // The server's own entry ends with its ledger, which a client cannot see.
        Some(expires) => {
            let time_left = (expires - Utc::now()).to_std().unwrap_or_default();
            format!("{audience}, max-age={}", time_left.min(cx.settings().cache_min_timeout).as_secs())
        }
        None => format!("{audience}, no-cache"),
    }
}

fn send(route: &Route, cx: &Context, Recalled { answer, was_cached }: &Recalled) -> Response {
    let has_data = route.is_polled || matches!(route.scope, Scope::Public | Scope::Anyone);
    let is_shareable = has_data || matches!(route.caching, Caching::Forever(_));
    let annotated = with_ignored(answer, &cx.query().ignored);
    let mut response = annotated.as_ref().unwrap_or(answer).response(&cx.request_parts().headers, is_shareable);

    let control = cache_control(cx, is_shareable, answer.head.expires.filter(|_| !route.is_polled));
    let headers = response.headers_mut();
    headers.extend(HeaderValue::try_from(control).map(|control| (header::CACHE_CONTROL, control)));
    if has_data {
        freshness::add_headers(cx, headers);
    }
    if let Some(is_hit) = *was_cached {
        headers
            .insert(HeaderName::from_static("x-cache"), HeaderValue::from_static(if is_hit { "hit" } else { "miss" }));
    }
    response
}
