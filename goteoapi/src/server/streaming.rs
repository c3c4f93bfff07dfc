//! Sends an export that is too long to hold.

use std::io::Write;

use bytes::Bytes;
use flate2::Compression;
use flate2::write::GzEncoder;
use futures_util::stream::{self, BoxStream};
use futures_util::{StreamExt, TryStreamExt};
use poem::Response;
use poem::http::header;

use crate::api::reply::Body;
use crate::cache::{VARY, accepts_gzip};
use crate::{Context, Error, Reply};

type Chunks = BoxStream<'static, std::io::Result<Bytes>>;

/// Each chunk is flushed, so that a client has all that came before a failure, and its marker.
fn compressed(chunks: Chunks) -> Chunks {
    let encoder = GzEncoder::new(Vec::new(), Compression::fast());
    let next = |state: Option<(Chunks, GzEncoder<Vec<u8>>)>| async {
        let Some((mut chunks, mut encoder)) = state else { return Ok(None) };
        let Some(chunk) = chunks.try_next().await? else { return Ok(Some((encoder.finish()?.into(), None))) };
        encoder.write_all(&chunk)?;
        encoder.flush()?;
        Ok(Some((std::mem::take(encoder.get_mut()).into(), Some((chunks, encoder)))))
    };
    stream::try_unfold(Some((chunks, encoder)), next).boxed()
}

pub(super) fn response(cx: &Context, reply: Reply) -> Response {
    let response =
        reply.headers.iter().fold(Response::builder(), |response, (name, value)| response.header(name, value));
    let response = response.header(header::CACHE_CONTROL, "no-store").header(header::VARY, VARY);
    let chunks = match reply.body {
        Body::Stream(chunks) => chunks,
        Body::File(_) => return Error::internal("only a download route can send a file").into_response(),
        Body::Untimed(bytes) | Body::Whole(bytes) => stream::iter([Ok(bytes.into())]).boxed(),
    };
    if accepts_gzip(&cx.request_parts().headers) {
        response.header(header::CONTENT_ENCODING, "gzip").body(poem::Body::from_bytes_stream(compressed(chunks)))
    } else {
        response.body(poem::Body::from_bytes_stream(chunks))
    }
}
