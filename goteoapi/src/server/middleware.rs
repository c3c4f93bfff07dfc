//! What every request gets: size limits, a guard against panics, CORS, an id, a log line and a measurement.

use std::panic::AssertUnwindSafe;
use std::time::Instant;

use futures_util::FutureExt;
use poem::http::{HeaderName, HeaderValue, StatusCode, header};
use poem::{Endpoint, Request, Response};
use poem_openapi::types::ToJSON;
use tracing::Instrument;

use crate::access::{Account, BASIC_CHALLENGE};
use crate::api::reply::Body;
use crate::model::error::Problem;
use crate::model::repeats::Repeats;
use crate::{App, Error, Reply, Result};

/// Room for 100 ids of the longest kind, twice over.
const MAX_URL_BYTES: usize = 16 * 1024;
const MAX_HEADER_BYTES: usize = 16 * 1024;
/// Beyond this the HTTP library answers 431 by itself, without a body.
pub(super) const MAX_HEAD_BYTES: usize = 128 * 1024;
const MAX_REQUEST_ID_BYTES: usize = 64;

/// These refusals cost a caller nothing, so the log does not get a line for each.
static RATE_LIMITED: Repeats = Repeats::new();
static UNAVAILABLE: Repeats = Repeats::new();

/// The route that answered.
#[derive(Clone, Copy)]
pub(super) struct Matched {
    /// For the log and the metrics.
    pub path: &'static str,
    pub is_personal: bool,
}

impl Error {
    /// With its own status and headers, but the body and the other headers of `page`.
    pub(super) fn into_page(self, page: Reply) -> Response {
        let mut response = self.into_response();
        let headers = page
            .headers
            .iter()
            .filter_map(|(name, value)| Some((name.parse::<HeaderName>().ok()?, value.parse::<HeaderValue>().ok()?)));
        response.headers_mut().extend(headers.collect::<poem::http::HeaderMap>());
        if let Body::Whole(body) | Body::Untimed(body) = page.body {
            response.set_body(body);
        }
        response
    }

    pub(super) fn into_response(self) -> Response {
        let mut response = Response::builder()
            .status(self.status)
            .content_type("application/json")
            .header(header::CACHE_CONTROL, "no-store");
        if let Some(error) = self.token_error {
            response =
                response.header(header::WWW_AUTHENTICATE, format!("Bearer realm=\"Goteo API\", error=\"{error}\""));
        } else if self.status == StatusCode::UNAUTHORIZED {
            response = response.header(header::WWW_AUTHENTICATE, BASIC_CHALLENGE);
        }
        if let Some(seconds) = self.retry_after {
            response = response.header(header::RETRY_AFTER, seconds);
        }
        response.body(Problem { error: self.status.as_u16(), message: self.message }.to_json_string())
    }
}

fn check_size(request: &Request) -> Result<()> {
    if request.uri().path_and_query().map_or(0, |target| target.as_str().len()) > MAX_URL_BYTES {
        return Err(Error::new(
            StatusCode::URI_TOO_LONG,
            format!("The URL is longer than {MAX_URL_BYTES} bytes; send the parameters in the body"),
        ));
    }
    if request.headers().iter().map(|(name, value)| name.as_str().len() + value.len()).sum::<usize>() > MAX_HEADER_BYTES
    {
        return Err(Error::new(
            StatusCode::REQUEST_HEADER_FIELDS_TOO_LARGE,
            format!("The headers are longer than {MAX_HEADER_BYTES} bytes"),
        ));
    }
    Ok(())
}

/// The id that a proxy gave the request, or a new one.
fn request_id(request: &Request) -> String {
    let is_plain = |id: &&str| {
        (1..=MAX_REQUEST_ID_BYTES).contains(&id.len())
            && id.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'-')
    };
    request
        .header("x-request-id")
        .filter(is_plain)
        .map_or_else(|| format!("{:016x}", rand::random::<u64>()), str::to_owned)
}

pub(super) async fn handle(app: &App, router: &impl Endpoint<Output = Response>, request: Request) -> Response {
    let started = Instant::now();
    let id = request_id(&request);
    let method = request.method().clone();
    let origin = request.headers().get(header::ORIGIN).cloned();
    let answer = async {
        check_size(&request)?;
        let routed = AssertUnwindSafe(router.call(request))
            .catch_unwind()
            .await
            .map_err(|_| Error::internal("the handler panicked"))?;
        routed.map_err(|_| Error::new(StatusCode::NOT_FOUND, "There is no such route; / lists them"))
    };
    let mut response = answer.instrument(tracing::warn_span!("request", id)).await.unwrap_or_else(Error::into_response);

    let matched = response.data::<Matched>().copied().unwrap_or(Matched { path: "none", is_personal: false });
    let route = matched.path;
    let status = response.status();
    let time = started.elapsed();
    app.metrics().observe(route, status, time);
    app.access().usage().count(response.extensions_mut().remove::<Account>(), route, status);
    let refusals = match status {
        StatusCode::TOO_MANY_REQUESTS => Some(&RATE_LIMITED),
        StatusCode::SERVICE_UNAVAILABLE => Some(&UNAVAILABLE),
        _ => None,
    };
    let times = refusals.and_then(Repeats::count);
    if refusals.is_none() || times.is_some() {
        tracing::info!(id, %method, route, status = status.as_u16(), microseconds = time.as_micros() as u64, times, "answered");
    }

    let headers = response.headers_mut();
    super::cors::allow(headers, origin, matched.is_personal, &app.settings().access);
    headers.insert(header::X_CONTENT_TYPE_OPTIONS, HeaderValue::from_static("nosniff"));
    headers.extend(HeaderValue::try_from(id).map(|id| (HeaderName::from_static("x-request-id"), id)));
    response
}
