//! Sends a file from disk, or the part of it that a client asks for (RFC 9110, sections 13 and 14).

use std::io::SeekFrom;
use std::ops::{Bound, Range};

use poem::Response;
use poem::http::{HeaderMap, StatusCode, header};
use poem::web::headers::{self, AcceptRanges, ContentLength, ContentRange, ETag, HeaderMapExt, IfRange, LastModified};
use tokio::io::{AsyncReadExt, AsyncSeekExt};

use crate::api::reply::{Body, Download};
use crate::{Error, Reply, Result};

/// `None` for the whole file, which is also the answer to several ranges. An empty range cannot be met.
fn wanted_range(request: &HeaderMap, length: u64) -> Option<Range<u64>> {
    let ranges = request.typed_get::<headers::Range>()?;
    // A suffix that is longer than the file asks for all of it, and is not among these.
    let [(Bound::Included(start), end)] = ranges.satisfiable_ranges(length).collect::<Vec<_>>()[..] else {
        return None;
    };
    let end = if let Bound::Included(last) = end { last.saturating_add(1).min(length) } else { length };
    Some(start..end)
}

pub(super) async fn response(request: &HeaderMap, reply: Reply) -> Result<Response> {
    let Body::File(Download { file, digest, modified }) = reply.body else {
        return Err(Error::internal("a download route gave no file"));
    };
    let length = file.metadata().map_err(Error::internal)?.len();
    let etag: ETag = format!("\"{digest}\"").parse().map_err(Error::internal)?;
    let last_modified = LastModified::from(modified);
    let response =
        reply.headers.iter().fold(Response::builder(), |response, (name, value)| response.header(name, value));
    // A file can be withdrawn at any moment, so a cache has to ask each time.
    let response = response.header(header::CACHE_CONTROL, "public, no-cache");
    let response = response.typed_header(etag.clone()).typed_header(last_modified).typed_header(AcceptRanges::bytes());

    let is_as_expected = match request.typed_get::<headers::IfMatch>() {
        Some(known) => known.precondition_passes(&etag),
        None => {
            request.typed_get::<headers::IfUnmodifiedSince>().is_none_or(|since| since.precondition_passes(modified))
        }
    };
    if !is_as_expected {
        return Err(Error::new(StatusCode::PRECONDITION_FAILED, "The file has changed; read it again from its start"));
    }
    let is_unchanged = match request.typed_get::<headers::IfNoneMatch>() {
        Some(known) => !known.precondition_passes(&etag),
        None => request.typed_get::<headers::IfModifiedSince>().is_some_and(|since| !since.is_modified(modified)),
    };
    if is_unchanged {
        return Ok(response.status(StatusCode::NOT_MODIFIED).finish());
    }
    // A date has to match exactly, like a tag: a later one is that of another replica's file.
    let own = [IfRange::etag(etag), IfRange::date(modified)];
    let is_another = request.contains_key(header::IF_RANGE)
        && request.typed_get::<IfRange>().is_none_or(|known| !own.contains(&known));
    let (response, range) = match wanted_range(request, length).filter(|_| !is_another) {
        Some(range) if range.is_empty() => {
            let cause = format!("The file has {length} bytes, and the range is not among them");
            let mut refusal = Error::new(StatusCode::RANGE_NOT_SATISFIABLE, cause).into_response();
            refusal.headers_mut().typed_insert(ContentRange::unsatisfied_bytes(length));
            return Ok(refusal);
        }
        Some(range) => {
            let part = ContentRange::bytes(range.clone(), length).map_err(Error::internal)?;
            (response.status(StatusCode::PARTIAL_CONTENT).typed_header(part), range)
        }
        None => (response, 0..length),
    };
    let mut file = tokio::fs::File::from_std(file);
    file.seek(SeekFrom::Start(range.start)).await.map_err(Error::internal)?;
    let bytes = range.end - range.start;
    // Each read of a file is a hop to another thread, so they are large.
    let reader = tokio::io::BufReader::with_capacity(256 * 1024, file.take(bytes));
    Ok(response.typed_header(ContentLength(bytes)).body(poem::Body::from_async_read(reader)))
}
