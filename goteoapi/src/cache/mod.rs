//! Whole answers, by normalised request. With Redis, the process keeps each for a moment only.

mod answer;
mod in_redis;

use std::sync::Arc;
use std::time::{Duration, Instant};

use chrono::{NaiveDate, Utc};

pub(crate) use self::answer::{Answer, VARY, accepts_gzip};
pub(crate) use self::in_redis::RedisCache;
use crate::settings::CacheType;
use crate::store::redis::Redis;
use crate::{Error, Period, Result, Settings};

/// How long the process serves an entry from Redis before it looks again. It spares Redis the hottest keys.
pub(crate) const LOCAL_COPY_LIFETIME: Duration = Duration::from_secs(1);
/// An entry gains this much life for each day that its period lies in the past.
const LIFE_PER_DAY: Duration = Duration::from_secs(240);
/// The head, the key and the table's share of an entry.
const ENTRY_OVERHEAD_BYTES: usize = 1024;

/// What an answer is kept under.
pub(crate) struct CacheKey<'a> {
    pub request: String,
    /// That of the ledger that it comes from. An entry with another is a miss.
    pub fingerprint: &'a str,
    /// It sets the answer's life.
    pub period: Period,
    /// Whether the answer goes to Redis, if there is one.
    pub is_for_replicas: bool,
}

#[derive(Clone)]
struct Local {
    answer: Arc<Answer>,
    lifetime: Duration,
}

/// How long one counted request pays for a polled answer, for all its readers.
const PAID_FOR: Duration = Duration::from_secs(3600);
const MAX_PAID_BYTES: u64 = 1 << 20;

struct ByLifetime;

impl moka::Expiry<String, Local> for ByLifetime {
    fn expire_after_create(&self, _: &String, entry: &Local, _: Instant) -> Option<Duration> {
        Some(entry.lifetime)
    }

    fn expire_after_update(&self, _: &String, entry: &Local, _: Instant, _: Option<Duration>) -> Option<Duration> {
        Some(entry.lifetime)
    }
}

pub(crate) struct Cache {
    settings: Arc<Settings>,
    is_on: bool,
    local: moka::future::Cache<String, Local>,
    shared: Option<RedisCache>,
    paid: moka::sync::Cache<String, ()>,
}

fn lifetime(least: Duration, most: Duration, today: NaiveDate, period: Period) -> Duration {
    let days_past = period.to.and_then(|last| u32::try_from((today - last.date()).num_days()).ok()).unwrap_or(0);
    (least + LIFE_PER_DAY * days_past).min(most.max(least))
}

impl Cache {
    pub fn new(settings: Arc<Settings>, redis: Option<Arc<Redis>>) -> Self {
        // A quarter more for the compressed copy.
        let weigh = |key: &String, entry: &Local| {
            (entry.answer.size() / 4 * 5 + key.len() + ENTRY_OVERHEAD_BYTES).try_into().unwrap_or(u32::MAX)
        };
        Self {
            is_on: settings.cache_type != CacheType::Null && !settings.cache_min_timeout.is_zero(),
            local: moka::future::Cache::builder()
                .max_capacity(settings.cache_max_mb << 20)
                .weigher(weigh)
                .expire_after(ByLifetime)
                .build(),
            paid: moka::sync::Cache::builder()
                .max_capacity(MAX_PAID_BYTES)
                .weigher(|request: &String, ()| request.len().try_into().unwrap_or(u32::MAX))
                .time_to_live(PAID_FOR)
                .build(),
            shared: redis
                .filter(|_| settings.cache_type == CacheType::Redis)
                .map(|redis| RedisCache::new(redis, &settings)),

            settings,
        }
    }

    pub fn is_on(&self) -> bool {
        self.is_on
    }

    /// Replaces the answer in Redis.
    pub async fn renew(&self, key: &CacheKey<'_>, answer: Answer) -> Result<Arc<Answer>> {
        let answer = self.dated(answer, key);
        if let Some(shared) = &self.shared {
            let stored = shared.put(&key.request, &answer, true).await;
            stored.map_err(|_| Error::unavailable("Redis did not take the answer"))?;
        }
        Ok(answer)
    }

    /// Whether a request for this polled answer was counted lately, whichever ledger it was of.
    pub fn is_paid_for(&self, key: &CacheKey<'_>) -> bool {
        self.paid.contains_key(&key.request)
    }

    pub fn note_paid_for(&self, key: &CacheKey<'_>) {
        self.paid.insert(key.request.clone(), ());
    }

    /// Whether this process has the answer.
    pub async fn holds(&self, key: &CacheKey<'_>) -> bool {
        self.local.get(&key.request).await.is_some_and(|entry| entry.answer.head.fingerprint == key.fingerprint)
    }

    /// The answer, and whether it was there already. Concurrent misses compute once.
    pub async fn get_or_compute(
        &self,
        key: &CacheKey<'_>,
        compute: impl Future<Output = Result<Answer>>,
    ) -> Result<(Arc<Answer>, bool)> {
        let is_current = |entry: &Local| entry.answer.head.fingerprint == key.fingerprint;
        match self.local.get(&key.request).await {
            Some(entry) if is_current(&entry) => return Ok((entry.answer, true)),
            Some(_) => self.local.invalidate(&key.request).await,
            None => {}
        }
        let mut is_hit = true;
        let compute = async {
            is_hit = false;
            Ok(self.dated(compute.await?, key))
        };
        let mut fetch = Box::pin(self.fetch(key, compute));
        let mut entry = self.local.try_get_with_by_ref(&key.request, &mut fetch).await.map_err(Arc::unwrap_or_clone)?;
        if !is_current(&entry) {
            // It has waited for a request on another ledger.
            entry = (&mut fetch).await?;
        }
        drop(fetch);
        Ok((entry.answer, is_hit))
    }

    fn dated(&self, mut answer: Answer, key: &CacheKey<'_>) -> Arc<Answer> {
        let settings = &self.settings;
        let life = lifetime(settings.cache_min_timeout, settings.cache_max_timeout, settings.today(), key.period);
        answer.head.expires = Some(Utc::now() + life);
        answer.head.fingerprint = key.fingerprint.to_owned();
        Arc::new(answer)
    }

    async fn fetch(&self, key: &CacheKey<'_>, compute: impl Future<Output = Result<Arc<Answer>>>) -> Result<Local> {
        let local = |answer: Arc<Answer>, most: Duration| Local { lifetime: answer.time_left().min(most), answer };
        let Some(shared) = &self.shared else { return Ok(local(compute.await?, Duration::MAX)) };
        if !key.is_for_replicas {
            return Ok(local(compute.await?, LOCAL_COPY_LIFETIME));
        }
        let is_current = |answer: &Answer| answer.head.fingerprint == key.fingerprint && !answer.time_left().is_zero();
        if let Some(answer) = shared.get(&key.request).await.filter(is_current) {
            return Ok(local(Arc::new(answer), LOCAL_COPY_LIFETIME));
        }
        let answer = compute.await?;
        let is_shared = shared.put(&key.request, &answer, false).await.unwrap_or(false);
        // `clearcache` cannot reach what Redis did not take, so that gets the shortest life.
        Ok(local(answer, if is_shared { LOCAL_COPY_LIFETIME } else { self.settings.cache_min_timeout }))
    }
}

impl Answer {
    fn time_left(&self) -> Duration {
        self.head.expires.and_then(|expires| (expires - Utc::now()).to_std().ok()).unwrap_or_default()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn older_periods_live_longer_up_to_the_most() {
        let life = |period| {
            lifetime(Duration::from_secs(60), Duration::from_secs(86_400), "2024-03-11".parse().unwrap(), period)
                .as_secs()
        };
        let periods = [
            Period::default(),
            Period::year(2024).unwrap(),
            Period::month(2024, 2).unwrap(),
            Period::year(2020).unwrap(),
        ];
        assert_eq!(periods.map(life), [60, 60, 60 + 11 * 240, 86_400]);
    }
}
