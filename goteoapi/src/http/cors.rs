//! Which pages may read an answer, and whether with the credentials that their browser remembers.

use poem::http::{HeaderMap, HeaderValue, header};

use crate::settings::AccessSettings;

const EXPOSED_HEADERS: &str = "X-RateLimit-Limit, X-RateLimit-Remaining, X-RateLimit-Reset, Retry-After, ETag, Link, X-Total-Count, \
    X-Ledger-Age, X-Ledger-Stale, X-Cache, X-Request-Id, Content-Disposition";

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
