//! What a handler gives back.

use bytes::Bytes;
use futures_util::stream::BoxStream;
use poem::http::StatusCode;
use poem_openapi::types::ToJSON;

use crate::{Error, Result};

pub(super) enum Body {
    /// A JSON object that still lacks its `time-elapsed`.
    Untimed(Vec<u8>),
    Whole(Vec<u8>),
    Stream(BoxStream<'static, std::io::Result<Bytes>>),
}

/// A handler's answer.
pub struct Reply {
    pub(super) status: StatusCode,
    pub(super) headers: Vec<(String, String)>,
    pub(super) body: Body,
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

    pub(crate) fn stream(media_type: &str, stream: BoxStream<'static, std::io::Result<Bytes>>) -> Self {
        Self::new(media_type, Body::Stream(stream))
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
