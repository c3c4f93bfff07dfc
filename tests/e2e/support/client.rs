//! A plain HTTP client: no redirects, no proxy, no decompression and no reuse of connections.

use base64::Engine;
use serde_json::Value;
use ureq::http::{HeaderMap, Request, request};

pub fn basic(name: &str, secret: &str) -> String {
    format!("Basic {}", base64::prelude::BASE64_STANDARD.encode(format!("{name}:{secret}")))
}

pub struct Call {
    request: request::Builder,
    body: Option<String>,
}

pub struct Answer {
    pub status: u16,
    pub bytes: Vec<u8>,
    headers: HeaderMap,
}

impl Call {
    pub fn new(method: &'static str, url: String) -> Self {
        Self { request: Request::builder().method(method).uri(url), body: None }
    }

    pub fn header(self, name: &str, value: &str) -> Self {
        Self { request: self.request.header(name, value), ..self }
    }

    pub fn body(self, body: impl ToString) -> Self {
        Self { body: Some(body.to_string()), ..self }
    }

    pub fn try_send(self) -> Result<Answer, ureq::Error> {
        let config = ureq::Agent::config_builder()
            .http_status_as_error(false)
            .max_redirects(0)
            .proxy(None)
            .allow_non_standard_methods(true);
        let agent = config.timeout_global(Some(std::time::Duration::from_secs(120))).build().new_agent();
        let (head, mut body) = match self.body {
            Some(body) => agent.run(self.request.body(body)?),
            None => agent.run(self.request.body(())?),
        }?
        .into_parts();
        Ok(Answer { status: head.status.as_u16(), bytes: body.read_to_vec()?, headers: head.headers })
    }

    pub fn send(self) -> Answer {
        self.try_send().unwrap()
    }
}

impl Answer {
    #[track_caller]
    pub fn ok(self) -> Self {
        assert_eq!(self.status, 200, "{}", self.text());
        self
    }

    /// Empty when it is absent.
    pub fn header(&self, name: &str) -> &str {
        self.headers.get(name).map_or("", |value| value.to_str().unwrap())
    }

    pub fn text(&self) -> String {
        String::from_utf8_lossy(&self.bytes).into_owned()
    }

    /// The text without the `time-elapsed` that ends a JSON answer.
    pub fn untimed(&self) -> String {
        let text = self.text();
        text.rsplit_once(",\"time-elapsed\":").map_or(text.clone(), |(rest, _)| format!("{rest}}}"))
    }

    #[track_caller]
    pub fn json(&self) -> Value {
        serde_json::from_slice(&self.bytes).unwrap_or_else(|cause| panic!("{cause}: {}", self.text()))
    }
}
