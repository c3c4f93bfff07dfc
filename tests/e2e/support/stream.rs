//! A reader of server-sent events. Dropping it cuts its connection.

use std::io::{BufRead, BufReader, Lines};
use std::time::Duration;

use serde_json::Value;

pub struct Stream {
    lines: Lines<BufReader<ureq::BodyReader<'static>>>,
    /// The last id that it was sent.
    pub cursor: String,
}

impl Stream {
    /// The error is the status of a refusal.
    pub fn open(url: &str, headers: &[(&str, &str)]) -> Result<Self, u16> {
        let patience = Some(Duration::from_secs(120));
        let agent: ureq::Agent = ureq::Agent::config_builder()
            .proxy(None)
            .http_status_as_error(false)
            .timeout_global(patience)
            .build()
            .into();
        let request = headers.iter().fold(agent.get(url), |request, &(name, value)| request.header(name, value));
        let response = request.header("Accept", "text/event-stream").call().unwrap();
        if response.status() != 200 {
            return Err(response.status().as_u16());
        }
        assert_eq!(response.headers()["content-type"], "text/event-stream");
        let mut stream =
            Self { lines: BufReader::new(response.into_body().into_reader()).lines(), cursor: String::new() };
        assert!(stream.message().unwrap().is_null());
        Ok(stream)
    }

    /// The data of the next message, which may have none. `None` at the end.
    fn message(&mut self) -> Option<Value> {
        let mut data = Value::Null;
        let mut id = self.cursor.clone();
        loop {
            let line = self.lines.next()?.ok()?;
            match line.split_once(": ") {
                Some(("id", value)) => id = value.into(),
                Some(("data", value)) => data = serde_json::from_str(value).unwrap(),
                _ if line.is_empty() => break,
                _ => assert!(line.starts_with(':'), "{line}"),
            }
        }
        self.cursor = id;
        Some(data)
    }

    /// The next event's record's id. `None` at the end.
    pub fn next_record(&mut self) -> Option<Value> {
        let mut event = std::iter::from_fn(|| self.message()).find(|data| !data.is_null())?;
        Some(event["data"]["id"].take())
    }
}
