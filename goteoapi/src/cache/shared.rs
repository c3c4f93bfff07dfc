//! The cache in Redis: one key per answer, and a sorted set of the requests by when they were last asked.
//! Every command names one key, so it all works on a Cluster, and nothing ever scans.

use std::sync::Arc;
use std::time::Duration;

use chrono::Utc;
use deadpool_redis::redis::cmd;
use sha2::{Digest, Sha256};

use crate::http::Answer;
use crate::redis::{Redis, RedisFailed};

/// Beyond this many entries the least recently asked one goes, so a flood of distinct URLs cannot fill Redis.
const MAX_ENTRIES: usize = 10_000;
/// Entries that nobody has asked for in this long are not renewed.
const UNASKED_LIFE: Duration = Duration::from_secs(7 * 86_400);
/// A renewal that dies holds its lock for this long at most.
const LOCK_LIFE: Duration = Duration::from_secs(60);

/// Notes a request, and gives the one that it pushes out.
const NOTE: &str = "redis.call('ZADD', KEYS[1], ARGV[1], ARGV[2]) redis.call('EXPIRE', KEYS[1], ARGV[3]) \
    if redis.call('ZCARD', KEYS[1]) > tonumber(ARGV[4]) then return redis.call('ZPOPMIN', KEYS[1])[1] end";
/// Takes or prolongs the lock, or with a life of 0 frees it, unless another run holds it.
const LOCK: &str = "local holder = redis.call('GET', KEYS[1]) if holder and holder ~= ARGV[1] then return 0 end \
    redis.call('SET', KEYS[1], ARGV[1]) redis.call('EXPIRE', KEYS[1], ARGV[2]) return 1";

pub(crate) struct Shared {
    redis: Arc<Redis>,
    index: String,
}

impl Shared {
    pub fn new(redis: Arc<Redis>) -> Self {
        Self { index: redis.key("cache:index"), redis }
    }

    fn key(&self, request: &str) -> String {
        self.redis.key(format_args!("cache:{}", hex::encode(&Sha256::digest(request)[..16])))
    }

    /// `None` also for a damaged entry, and while Redis is down.
    pub(super) async fn get(&self, request: &str) -> Option<Answer> {
        Answer::unpack(&self.redis.run::<Option<Vec<u8>>>(cmd("GET").arg(self.key(request))).await.ok()??)
    }

    pub(super) async fn put(&self, request: &str, answer: &Answer) -> Result<(), RedisFailed> {
        let life = answer.time_left().as_millis().max(1) as u64;
        self.redis.run(cmd("SET").arg(self.key(request)).arg(answer.pack()).arg("PX").arg(life)).await
    }

    pub(super) async fn note_asked(&self, request: &str) {
        let mut note = cmd("EVAL");
        note.arg(NOTE)
            .arg(1)
            .arg(&self.index)
            .arg(Utc::now().timestamp())
            .arg(request)
            .arg(UNASKED_LIFE.as_secs())
            .arg(MAX_ENTRIES);
        if let Ok(Some(pushed_out)) = self.redis.run::<Option<String>>(&note).await {
            drop(self.remove(&pushed_out).await);
        }
    }

    /// Whether there was an answer to remove.
    pub async fn remove(&self, request: &str) -> Result<bool, RedisFailed> {
        let was_there = self.redis.run(cmd("DEL").arg(self.key(request))).await?;
        self.redis.run::<()>(cmd("ZREM").arg(&self.index).arg(request)).await.map(|()| was_there)
    }

    /// Each request, most recently asked first, and whether it was asked within the week.
    pub async fn requests(&self) -> Result<Vec<(String, bool)>, RedisFailed> {
        let all: Vec<(String, f64)> =
            self.redis.run(cmd("ZREVRANGE").arg(&self.index).arg(0).arg(-1).arg("WITHSCORES")).await?;
        let oldest = (Utc::now() - UNASKED_LIFE).timestamp() as f64;
        Ok(all.into_iter().map(|(request, asked)| (request, asked >= oldest)).collect())
    }

    /// Zero for an entry that has expired.
    pub async fn time_left(&self, request: &str) -> Result<Duration, RedisFailed> {
        Ok(Duration::from_millis(
            self.redis.run::<i64>(cmd("PTTL").arg(self.key(request))).await?.try_into().unwrap_or(0),
        ))
    }

    /// Prolongs the lock, and ends only if that fails.
    pub async fn hold_lock(&self, holder: u64) -> RedisFailed {
        loop {
            tokio::time::sleep(LOCK_LIFE / 4).await;
            match self.lock(holder, true).await {
                Ok(true) => {}
                Ok(false) => return RedisFailed("the renewal's lock was lost".into()),
                Err(failure) => return failure,
            }
        }
    }

    /// Takes, prolongs or frees the renewal's lock. False when another `holder` has it.
    pub async fn lock(&self, holder: u64, is_wanted: bool) -> Result<bool, RedisFailed> {
        let life = if is_wanted { LOCK_LIFE.as_secs() } else { 0 };
        self.redis.run(cmd("EVAL").arg(LOCK).arg(1).arg(self.redis.key("renewing")).arg(holder).arg(life)).await
    }
}
