//! A finished answer: what the cache keeps, and how it is sent.

use std::io::{Read, Write};
use std::sync::OnceLock;
use std::time::Duration;

use bytes::Bytes;
use chrono::{DateTime, Utc};
use flate2::Compression;
use poem::Response;
use poem::http::{HeaderMap, StatusCode, header};
use poem::web::headers::{HeaderMapExt, IfNoneMatch};
use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};

/// The headers of a request that any answer may depend on.
pub(crate) const VARY: &str = "Accept, Accept-Encoding, Authorization, Origin";
/// Below this, compression saves less than it costs.
const MIN_COMPRESSED_BYTES: usize = 512;
/// The most that a stored answer may unpack to.
const MAX_UNPACKED_BYTES: u64 = 64 << 20;

#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Head {
    status: u16,
    headers: Vec<(String, String)>,
    etag: String,
    /// When it leaves the cache; `None` outside the cache.
    pub expires: Option<DateTime<Utc>>,
    /// That of the ledger that it came from.
    pub fingerprint: String,
}

pub(crate) struct Answer {
    pub head: Head,
    body: Bytes,
    compressed: OnceLock<Bytes>,
}

fn gzip(parts: &[&[u8]]) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), Compression::new(3));
    // Writing to memory cannot fail.
    parts.iter().try_for_each(|part| encoder.write_all(part)).and_then(|()| encoder.finish()).unwrap_or_default()
}

/// Weak, because the time and the compression may differ between answers with one tag.
fn weak_tag(content: &[u8]) -> String {
    format!("W/\"{}\"", hex::encode(&Sha256::digest(content)[..12]))
}

pub(crate) fn accepts_gzip(request: &HeaderMap) -> bool {
    let values = request.get_all(header::ACCEPT_ENCODING).into_iter().filter_map(|value| value.to_str().ok());
    values.flat_map(|value| value.split(',')).any(|coding| {
        let (name, quality) = coding.split_once(';').unwrap_or((coding, ""));
        name.trim().eq_ignore_ascii_case("gzip") && quality.trim().trim_start_matches("q=").parse() != Ok(0.0)
    })
}

fn is_known_to(request: &HeaderMap, etag: &str) -> bool {
    let Some(known) = request.typed_get::<IfNoneMatch>() else { return false };
    etag.parse().is_ok_and(|etag| !known.precondition_passes(&etag))
}

impl Answer {
    /// With `elapsed`, the body is a JSON object, which gains `time-elapsed`.
    pub fn new(
        status: StatusCode,
        headers: Vec<(String, String)>,
        mut body: Vec<u8>,
        elapsed: Option<Duration>,
    ) -> Self {
        let etag = weak_tag(&body);
        if let Some(elapsed) = elapsed
            && body.pop().is_some()
        {
            let comma = if body.len() > 1 { "," } else { "" };
            body.extend(format!("{comma}\"time-elapsed\":{:.6}}}", elapsed.as_secs_f64()).bytes());
        }
        body.shrink_to_fit();
        let head = Head { status: status.as_u16(), headers, etag, expires: None, fingerprint: String::new() };
        Self { head, body: body.into(), compressed: OnceLock::new() }
    }

    /// The same answer with another body, which follows from this one and from `change`.
    pub fn variant(&self, body: Vec<u8>, change: &str) -> Self {
        let etag = weak_tag([&self.head.etag, change].concat().as_bytes());
        Self { head: Head { etag, ..self.head.clone() }, body: body.into(), compressed: OnceLock::new() }
    }

    pub fn body(&self) -> Bytes {
        self.body.clone()
    }

    pub fn size(&self) -> usize {
        self.body.len()
    }

    /// For Redis: the head as a line of JSON and then the body, in gzip, whose checksum shows any damage.
    pub fn pack(&self) -> Vec<u8> {
        gzip(&[&serde_json::to_vec(&self.head).unwrap_or_default(), b"\n", &self.body])
    }

    pub fn unpack(packed: &[u8]) -> Option<Self> {
        let mut bytes = Vec::new();
        flate2::read::GzDecoder::new(packed).take(MAX_UNPACKED_BYTES).read_to_end(&mut bytes).ok()?;
        let body = bytes.split_off(bytes.iter().position(|&byte| byte == b'\n')? + 1);
        Some(Self { head: serde_json::from_slice(&bytes).ok()?, body: body.into(), compressed: OnceLock::new() })
    }

    /// The response to a request with these headers. `is_comparable` allows an `ETag` and a 304.
    pub(crate) fn response(&self, request: &HeaderMap, is_comparable: bool) -> Response {
        let status = StatusCode::from_u16(self.head.status).unwrap_or(StatusCode::OK);
        let mut response = Response::builder().status(status).header(header::VARY, VARY);
        if is_comparable && status == StatusCode::OK {
            response = response.header(header::ETAG, &self.head.etag);
            if is_known_to(request, &self.head.etag) {
                // The same rows can be part of a list that has grown, and the client updates its copy from these.
                let current = self.head.headers.iter().filter(|(name, _)| !name.starts_with("content-"));
                let response = current.fold(response, |response, (name, value)| response.header(name, value));
                return response.status(StatusCode::NOT_MODIFIED).finish();
            }
        }
        let response = self.head.headers.iter().fold(response, |response, (name, value)| response.header(name, value));
        // An answer that is not comparable may hold a token, which compression could leak.
        if is_comparable && self.body.len() >= MIN_COMPRESSED_BYTES && accepts_gzip(request) {
            return response
                .header(header::CONTENT_ENCODING, "gzip")
                .body(self.compressed.get_or_init(|| gzip(&[&self.body]).into()).clone());
        }
        response.body(self.body.clone())
    }
}
