//! Counters in windows aligned to the epoch: in Redis when it answers, else in this process.

use std::net::IpAddr;
use std::sync::Arc;

use chrono::Utc;

use poem::http::{HeaderMap, HeaderName, StatusCode};

use super::counts::Counts;
use super::shared_counts::SharedCounts;
use crate::settings::AccessSettings;
use crate::store::redis::Redis;
use crate::{Error, Result};

/// Counters kept in the process. Beyond this the longest unused goes, so a flood of addresses cannot fill memory.
const MAX_COUNTERS: usize = 50_000;
/// One subscriber is given at least this much of the IPv6 space.
const IPV6_PREFIX: u8 = 64;

pub(super) fn address_key(address: Option<IpAddr>) -> String {
    match address {
        Some(IpAddr::V6(address)) => format!("address:{}", ipnet::Ipv6Net::new_assert(address, IPV6_PREFIX).trunc()),
        Some(address) => format!("address:{address}"),
        None => "address:unknown".to_owned(),
    }
}

pub(super) struct Limiter {
    window_seconds: u64,
    failures_limit: u64,
    local: Counts,
    shared: Option<SharedCounts>,
}

/// One counter in the current window.
struct Counter {
    key: String,
    /// Unix time at which the window ends.
    reset: u64,
    seconds_left: u64,
}

impl Counter {
    fn refusal(&self, what: &str) -> Error {
        Error::new(StatusCode::TOO_MANY_REQUESTS, format!("Too many {what}; try again in {} s", self.seconds_left))
            .retry_after(self.seconds_left)
    }

    fn refusal_of_sign_in(&self) -> Error {
        self.refusal("failed attempts from this address").of_sign_in()
    }
}

impl Limiter {
    pub fn new(settings: &AccessSettings, redis: Option<Arc<Redis>>) -> Self {
        let local = Counts::new(MAX_COUNTERS);
        Self {
            window_seconds: settings.requests_time,
            failures_limit: settings.failed_logins_limit,
            local,
            shared: redis.map(SharedCounts::start),
        }
    }

    fn counter(&self, kind: &str, who: &str) -> Counter {
        let now = Utc::now().timestamp().unsigned_abs();
        let reset = (now / self.window_seconds + 1) * self.window_seconds;
        Counter { key: format!("{kind}:{reset}:{who}"), reset, seconds_left: reset - now }
    }

    /// The process counts along with Redis, so that an outage does not hand out a fresh allowance.
    async fn increment(&self, counter: &Counter) -> u64 {
        let here = self.local.increment(&counter.key);
        let Some(shared) = &self.shared else { return here };
        shared.increment(&counter.key, counter.seconds_left + 1).await.unwrap_or(0).max(here)
    }

    /// Counts one request. A `limit` of 0 is none.
    pub async fn spend(&self, who: &str, limit: u64, headers: &mut HeaderMap) -> Result<()> {
        if limit == 0 {
            return Ok(());
        }
        let counter = self.counter("requests", who);
        let count = self.increment(&counter).await;
        for (name, value) in [
            ("x-ratelimit-limit", limit),
            ("x-ratelimit-remaining", limit.saturating_sub(count)),
            ("x-ratelimit-reset", counter.reset),
        ] {
            headers.insert(HeaderName::from_static(name), value.into());
        }
        if count > limit { Err(counter.refusal("requests")) } else { Ok(()) }
    }

    pub async fn check_failures(&self, address: &str) -> Result<()> {
        if self.failures_limit == 0 {
            return Ok(());
        }
        let counter = self.counter("failures", address);
        let mut count = self.local.get(&counter.key);
        if let Some(shared) = &self.shared {
            // A Redis that refuses writes still answers, with a count that stands still.
            count = shared.get(&counter.key).await.unwrap_or(0).max(count);
        }
        if count >= self.failures_limit { Err(counter.refusal_of_sign_in()) } else { Ok(()) }
    }

    /// Past the limit, a wrong guess gets the same 429 as a right one.
    pub async fn count_failure(&self, address: &str) -> Result<()> {
        let counter = self.counter("failures", address);
        if self.failures_limit > 0 && self.increment(&counter).await > self.failures_limit {
            Err(counter.refusal_of_sign_in())
        } else {
            Ok(())
        }
    }
}
