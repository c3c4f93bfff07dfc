//! Asks the service that is being replaced.

use std::time::{Duration, Instant};

use chrono::Utc;
use reqwest::{Client, Response, StatusCode};
use serde_json::Value;
use url::Url;

use crate::SetupError;

const CONNECT_TIMEOUT: Duration = Duration::from_secs(10);
/// An uncached digest takes it a minute or more.
const REQUEST_TIMEOUT: Duration = Duration::from_secs(900);
/// For a 429 that does not say how long to wait.
const USUAL_WAIT: Duration = Duration::from_secs(30);
/// One request waits out a few of the usual windows of 15 minutes, and no more.
const MAX_WAIT: Duration = Duration::from_secs(3600);

pub(super) struct OldService {
    client: Client,
    root: Url,
    name_and_key: Option<(String, String)>,
}

pub(super) enum OldAnswer {
    /// With the time that it took.
    Json(Value, Duration),
    Refused(StatusCode),
}

fn failure(cause: reqwest::Error) -> SetupError {
    // The URL may hold a password.
    let cause = cause.without_url();
    let causes = std::iter::successors(Some(&cause as &dyn std::error::Error), |cause| cause.source());
    SetupError::Refused(format!("cannot ask the old service: {}", causes.last().unwrap_or(&cause)))
}

fn asked_wait(response: &Response) -> Duration {
    let number = |name: &str| response.headers().get(name)?.to_str().ok()?.trim().parse::<u64>().ok();
    let until_reset = || Some(number("x-ratelimit-reset")?.saturating_sub(Utc::now().timestamp().unsigned_abs()));
    number("retry-after").or_else(until_reset).map_or(USUAL_WAIT, |seconds| Duration::from_secs(seconds.max(1)))
}

impl OldService {
    /// `user` is `NAME:KEY`.
    pub fn new(url: &str, user: Option<&str>) -> Result<Self, SetupError> {
        let root = Url::parse(&format!("{}/", url.trim_end_matches('/'))).ok();
        let root = root.filter(|root| matches!(root.scheme(), "http" | "https") && root.query().is_none());
        let root = root
            .ok_or_else(|| SetupError::Refused("write the old service's root, as https://api.example.org/v1".into()))?;
        let name_and_key = match user.map(|user| user.split_once(':')) {
            Some(None) => return Err(SetupError::Refused("--user: write NAME:KEY".into())),
            given => given.flatten().map(|(name, key)| (name.to_owned(), key.to_owned())),
        };
        crate::store::tls::choose_provider();
        // No connection is kept: the old service's workers take one at a time.
        let client =
            Client::builder().connect_timeout(CONNECT_TIMEOUT).timeout(REQUEST_TIMEOUT).pool_max_idle_per_host(0);
        Ok(Self { client: client.build().map_err(failure)?, root, name_and_key })
    }

    async fn send(&self, path: &str) -> Result<Response, SetupError> {
        let mut request = self.client.get(format!("{}{}", self.root, path.trim_start_matches('/')));
        if let Some((name, key)) = &self.name_and_key {
            request = request.basic_auth(name, Some(key));
        }
        request.header("accept", "application/json").send().await.map_err(failure)
    }

    /// Waits out a 429, and tells `on_wait` for how long.
    pub async fn ask(&self, path: &str, mut on_wait: impl FnMut(Duration)) -> Result<OldAnswer, SetupError> {
        let mut waited = Duration::ZERO;
        loop {
            let started = Instant::now();
            let response = self.send(path).await?;
            let refusal = match response.status() {
                StatusCode::OK => match serde_json::from_slice::<Value>(&response.bytes().await.map_err(failure)?) {
                    Ok(answer) if answer.is_object() => return Ok(OldAnswer::Json(answer, started.elapsed())),
                    _ => format!("the answer to {path} is no JSON object. Is that the address of the old API?"),
                },
                StatusCode::TOO_MANY_REQUESTS => {
                    let wait = asked_wait(&response);
                    waited = waited.saturating_add(wait);
                    if waited <= MAX_WAIT {
                        on_wait(wait);
                        tokio::time::sleep(wait).await;
                        continue;
                    }
                    "the old service's rate limit would take over an hour to wait out. Raise it".to_owned()
                }
                status @ (StatusCode::UNAUTHORIZED | StatusCode::FORBIDDEN) => {
                    format!("the old service answers {status}. Give an account that it knows, with --user NAME:KEY")
                }
                status => return Ok(OldAnswer::Refused(status)),
            };
            return Err(SetupError::Refused(refusal));
        }
    }
}
