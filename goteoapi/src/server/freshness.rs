//! The headers that say how fresh an answer's data is.

use poem::http::{HeaderMap, HeaderName, HeaderValue};

use crate::Context;

pub(super) fn add_headers(cx: &Context, headers: &mut HeaderMap) {
    let live = cx.app().live_ledger();
    headers.insert(HeaderName::from_static("x-ledger-age"), (live.lag_seconds() as u64).into());
    headers.insert(HeaderName::from_static("x-ledger-check-age"), cx.checked().age_seconds().max(0).into());
    if live.is_stale() {
        headers.insert(HeaderName::from_static("x-ledger-stale"), HeaderValue::from_static("true"));
    }
}
