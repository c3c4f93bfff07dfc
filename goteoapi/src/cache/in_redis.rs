//! The cache in Redis: one key per answer, a sorted set of the requests by when they were last asked, and their sizes.
//! Every command stays in one slot, so it all works on a Cluster, and nothing ever scans.

use std::sync::Arc;
use std::time::Duration;

use chrono::Utc;
use deadpool_redis::redis::cmd;
use sha2::{Digest, Sha256};

use crate::Settings;
use crate::cache::Answer;
use crate::store::redis::{Redis, RedisFailed};

/// A longer request is only cached in the process: each is kept whole in the index, for renewals.
const MAX_REQUEST_BYTES: usize = 2048;
/// What Redis takes for an entry's key and for its places in the index.
const ENTRY_OVERHEAD_BYTES: usize = 400;
/// Entries that nobody has asked for in this long are not renewed.
const UNASKED_LIFE: Duration = Duration::from_secs(7 * 86_400);
/// A renewal that dies holds its lock for this long at most.
const LOCK_LIFE: Duration = Duration::from_secs(60);

/// Notes a request (2) with its size (3) at a time (1), and gives the least recently asked ones that it pushes out of
/// the budget (4). A size of 0 removes it.
const NOTE: &str = "
    local index, sizes = KEYS[1], KEYS[2]
    if redis.call('EXISTS', index, sizes) < 2 then redis.call('DEL', index, sizes) end
    local function resize(request, size)
        local field = redis.sha1hex(request)
        local before = tonumber(redis.call('HGET', sizes, field) or 0)
        if size > 0 then redis.call('HSET', sizes, field, size) else redis.call('HDEL', sizes, field) end
        return redis.call('HINCRBY', sizes, 'total', size - before)
    end
    local size, out = tonumber(ARGV[3]), {}
    if size > 0 then redis.call('ZADD', index, ARGV[1], ARGV[2]) else redis.call('ZREM', index, ARGV[2]) end
    local total = resize(ARGV[2], size)
    while total > tonumber(ARGV[4]) and redis.call('EXISTS', index) == 1 do
        out[#out + 1] = redis.call('ZPOPMIN', index)[1]
        total = resize(out[#out], 0)
    end
    if redis.call('EXPIRE', index, ARGV[5]) == 1 then redis.call('EXPIRE', sizes, ARGV[5]) else redis.call('DEL', sizes) end
    return out";
/// Takes or prolongs the lock, or with a life of 0 frees it, unless another run holds it.
const LOCK: &str = "local holder = redis.call('GET', KEYS[1]) if holder and holder ~= ARGV[1] then return 0 end \
    redis.call('SET', KEYS[1], ARGV[1]) redis.call('EXPIRE', KEYS[1], ARGV[2]) return 1";

fn entry_bytes(request: &str, packed: &[u8]) -> usize {
    request.len() + packed.len() + ENTRY_OVERHEAD_BYTES
}

/// In Unix seconds.
fn now() -> f64 {
    Utc::now().timestamp_micros() as f64 / 1e6
}

pub(crate) struct RedisCache {
    redis: Arc<Redis>,
    /// Begins the keys of this database's answers.
    namespace: String,
    max_bytes: u64,
}

impl RedisCache {
    pub fn new(redis: Arc<Redis>, settings: &Settings) -> Self {
        let database = hex::encode(&Sha256::digest(settings.db_uri.identity())[..8]);
        Self { namespace: redis.key(format_args!("cache:{database}:")), redis, max_bytes: settings.cache_max_mb << 20 }
    }

    fn key(&self, request: &str) -> String {
        format!("{}{}", self.namespace, hex::encode(&Sha256::digest(request)[..16]))
    }

    /// The braces put it in one slot with the sizes.
    fn index(&self) -> String {
        format!("{}{{index}}", self.namespace)
    }

    /// `None` also for a damaged entry, and while Redis is down.
    pub(super) async fn get(&self, request: &str) -> Option<Answer> {
        let packed = self.redis.run::<Option<Vec<u8>>>(cmd("GET").arg(self.key(request))).await.ok()??;
        let answer = Answer::unpack(&packed)?;
        drop(self.note(request, entry_bytes(request, &packed)).await);
        Some(answer)
    }

    /// An answer is only stored once the index has made room for it. False for one that is too large.
    pub(super) async fn put(&self, request: &str, answer: &Answer, is_renewal: bool) -> Result<bool, RedisFailed> {
        let packed = answer.pack();
        let life = answer.time_left().as_millis().max(1) as u64;
        if request.len() > MAX_REQUEST_BYTES || entry_bytes(request, &packed) as u64 > self.max_bytes {
            return Ok(false);
        }
        // A renewal is not someone asking, so the entry keeps its place in the index.
        let asked = if is_renewal {
            self.redis.run::<Option<f64>>(cmd("ZSCORE").arg(self.index()).arg(request)).await?
        } else {
            None
        };
        self.note_at(asked.unwrap_or_else(now), request, entry_bytes(request, &packed)).await?;
        self.redis.run::<()>(cmd("SET").arg(self.key(request)).arg(packed).arg("PX").arg(life)).await.map(|()| true)
    }

    async fn note(&self, request: &str, bytes: usize) -> Result<(), RedisFailed> {
        self.note_at(now(), request, bytes).await
    }

    async fn note_at(&self, time: f64, request: &str, bytes: usize) -> Result<(), RedisFailed> {
        let mut note = cmd("EVAL");
        note.arg(NOTE).arg(2).arg(self.index()).arg(format!("{}:sizes", self.index()));
        note.arg(time).arg(request).arg(bytes).arg(self.max_bytes).arg(UNASKED_LIFE.as_secs());
        for pushed_out in self.redis.run::<Vec<String>>(&note).await? {
            self.redis.run::<()>(cmd("DEL").arg(self.key(&pushed_out))).await?;
        }
        Ok(())
    }

    /// Whether there was an answer to remove.
    pub async fn remove(&self, request: &str) -> Result<bool, RedisFailed> {
        let was_there = self.redis.run(cmd("DEL").arg(self.key(request))).await?;
        self.note(request, 0).await.map(|()| was_there)
    }

    /// Each request, most recently asked first, and whether it was asked within the week.
    pub async fn requests(&self) -> Result<Vec<(String, bool)>, RedisFailed> {
        let all: Vec<(String, f64)> =
            self.redis.run(cmd("ZREVRANGE").arg(self.index()).arg(0).arg(-1).arg("WITHSCORES")).await?;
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
