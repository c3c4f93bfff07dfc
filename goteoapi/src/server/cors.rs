//! Which pages may read an answer, and whether with the credentials that their browser remembers.

use poem::http::{HeaderMap, HeaderValue, Method, StatusCode, header};

use crate::Route;
use crate::settings::AccessSettings;
use crate::{Error, Result, Scope, Settings};

/// What a page can post without a preflight, beside a body with no type.
const FORM_TYPES: [&str; 3] = ["application/x-www-form-urlencoded", "multipart/form-data", "text/plain"];

const EXPOSED_HEADERS: &str = "X-RateLimit-Limit, X-RateLimit-Remaining, X-RateLimit-Reset, Retry-After, ETag, Link, X-Total-Count, \
    X-Ledger-Age, X-Ledger-Check-Age, X-Ledger-Stale, X-Cache, X-Note, X-Request-Id, Content-Disposition, Content-Range, Accept-Ranges, WWW-Authenticate";

/// Any page may call with credentials that it sends itself. On a route that `is_personal`, those that the browser
/// remembers would let any site act as its visitor, so they only work from origins that the operator has named.
pub(super) fn allow(answer: &mut HeaderMap, origin: Option<HeaderValue>, is_personal: bool, access: &AccessSettings) {
    match origin.filter(|origin| !is_personal || access.names_origin(origin.as_bytes())) {
        Some(origin) => {
            answer.insert(header::ACCESS_CONTROL_ALLOW_ORIGIN, origin);
            answer.insert(header::ACCESS_CONTROL_ALLOW_CREDENTIALS, HeaderValue::from_static("true"));
        }
        None => drop(answer.insert(header::ACCESS_CONTROL_ALLOW_ORIGIN, HeaderValue::from_static("*"))),
    }
    answer.insert(header::ACCESS_CONTROL_EXPOSE_HEADERS, HeaderValue::from_static(EXPOSED_HEADERS));
    // An answer that varies by more has `Origin` in its own list.
    answer.entry(header::VARY).or_insert(HeaderValue::from_static("Origin"));
}

/// Refuses a form that another site posts: the browser adds the Basic credentials that it remembers, and asks nobody.
pub(super) fn refuse_forgery(route: &Route, request: &HeaderMap, settings: &Settings) -> Result<()> {
    let text =
        |name: &str| request.get(name).map(|value| value.to_str().unwrap_or_default().trim().to_ascii_lowercase());
    if route.method != Method::POST
        || route.scope == Scope::Open
        || text("authorization").is_some_and(|value| value.starts_with("bearer"))
    {
        return Ok(());
    }
    // A browser heeds the last of several types, so only one plain type proves that there was a preflight.
    let is_form =
        text("content-type").is_none_or(|kind| kind.is_empty() || FORM_TYPES.iter().any(|form| kind.contains(form)));
    let is_own = |origin: &str| {
        let is_public_url =
            settings.site.public_url.as_ref().is_some_and(|url| format!("{url}/").starts_with(&format!("{origin}/")));
        is_public_url || origin.split_once("://").is_some_and(|(_, host)| Some(host) == text("host").as_deref())
    };
    let is_foreign = match text("origin") {
        Some(origin) => !is_own(&origin) && !settings.access.names_origin(origin.as_bytes()),
        None => matches!(text("sec-fetch-site").as_deref(), Some("cross-site" | "same-site")),
    };
    if is_form && is_foreign {
        let fix = "Another site cannot post a form here. Send application/json, or a Bearer token";
        return Err(Error::new(StatusCode::FORBIDDEN, fix));
    }
    Ok(())
}
