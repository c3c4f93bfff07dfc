//! What a handler gives back.

use std::fs::File;
use std::time::{Duration, SystemTime};

use bytes::Bytes;

use futures_util::stream::BoxStream;
use futures_util::{Stream, StreamExt};
use poem::http::StatusCode;
use poem_openapi::types::ToJSON;
use unicode_normalization::UnicodeNormalization;

use crate::cache::Answer;
use crate::{Error, Result};

pub(crate) enum Body {
    /// A JSON object that still lacks its `time-elapsed`.
    Untimed(Vec<u8>),
    Whole(Vec<u8>),
    Stream(BoxStream<'static, std::io::Result<Bytes>>),
    File(Download),
}

pub(crate) struct Download {
    pub file: File,
    pub digest: String,
    pub modified: SystemTime,
}

/// A handler's answer.
pub struct Reply {
    pub(crate) status: StatusCode,
    pub(crate) headers: Vec<(String, String)>,
    pub(crate) body: Body,
}

impl Reply {
    fn new(media_type: &str, body: Body) -> Self {
        Self { status: StatusCode::OK, headers: vec![("content-type".into(), media_type.into())], body }
    }

    /// A JSON object, which gains `time-elapsed`.
    pub fn json(object: &impl ToJSON) -> Self {
        Self::new("application/json", Body::Untimed(object.to_json_string().into_bytes()))
    }

    /// The same, from a type that serde writes.
    pub fn serialized(object: &impl serde::Serialize) -> Result<Self> {
        Ok(Self::new("application/json", Body::Untimed(serde_json::to_vec(object).map_err(Error::internal)?)))
    }

    /// Any other document.
    pub fn document(media_type: &str, bytes: impl Into<Vec<u8>>) -> Self {
        Self::new(media_type, Body::Whole(bytes.into()))
    }

    /// An open file, for a [`Route::download`](crate::Route::download). `digest`, of its content, is its `ETag`.
    pub fn download(media_type: &str, file: File, digest: &str, modified: SystemTime) -> Self {
        Self::new(media_type, Body::File(Download { file, digest: digest.into(), modified }))
    }

    /// Server-sent events, for a [`Route::endless`](crate::Route::endless). They end when the server stops, and when the
    /// request's credentials no longer hold.
    pub fn events(messages: impl Stream<Item = String> + Send + 'static) -> Self {
        Self::stream("text/event-stream", messages.map(|message| Ok(message.into())).boxed())
    }

    pub(crate) fn stream(media_type: &str, stream: BoxStream<'static, std::io::Result<Bytes>>) -> Self {
        Self::new(media_type, Body::Stream(stream))
    }

    pub(crate) fn into_answer(self, elapsed: Duration) -> Result<Answer> {
        let (body, elapsed) = match self.body {
            Body::Untimed(body) => (body, Some(elapsed)),
            Body::Whole(body) => (body, None),
            Body::Stream(_) | Body::File(_) => return Err(Error::internal("a stream cannot be kept")),
        };
        Ok(Answer::new(self.status, self.headers, body, elapsed))
    }

    /// With a header for each of the notes of a `meta` that the body has no place for.
    pub(crate) fn noting(self, notes: &[String]) -> Self {
        let in_ascii = |note: &String| note.nfd().filter(char::is_ascii).collect::<String>();
        notes.iter().fold(self, |reply, note| reply.header("x-note", in_ascii(note)))
    }

    /// With another status than 200.
    #[must_use]
    pub fn status(self, status: StatusCode) -> Self {
        Self { status, ..self }
    }

    /// With one more header. A value that HTTP cannot carry is left out.
    #[must_use]
    pub fn header(mut self, name: &str, value: impl Into<String>) -> Self {
        self.headers.push((name.into(), value.into()));
        self
    }
}
