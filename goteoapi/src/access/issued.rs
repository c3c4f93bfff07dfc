//! The tokens and codes that have been given out, and still stand. Only what is listed here works, so a list that is
//! lost ends tokens early and revives none.

use std::sync::Arc;
use std::time::Duration;

use deadpool_redis::redis::cmd;
use moka::policy::EvictionPolicy;
use moka::sync::Cache;

use crate::store::redis::{Redis, RedisFailed};

/// Beyond this many in one process, those unused for longest end early.
const MAX_IN_PROCESS: u64 = 100_000;

/// An entry holds the id of the Redis process that took it. Another process, which starts from a file or a replica's
/// copy, may have missed its removal.
const WITH_RUN_ID: &str = "local info = redis.pcall('INFO', 'server') \
    local run_id = type(info) == 'string' and info:match('run_id:(%w+)') or ''";
const ADD: &str = "redis.call('SET', KEYS[1], run_id, 'EX', ARGV[1])";
const HAS: &str = "return redis.call('GET', KEYS[1]) == run_id";
const REMOVE: &str = "local entry = redis.call('GET', KEYS[1]) redis.call('DEL', KEYS[1]) return entry == run_id";

pub(super) enum Issued {
    InProcess(Cache<String, ()>),
    InRedis { redis: Arc<Redis>, life: Duration },
}

/// Runs one of the scripts on an entry.
async fn run(redis: &Arc<Redis>, script: &str, id: &str, life: Duration) -> Result<bool, RedisFailed> {
    let key = redis.key(format_args!("issued:{id}"));
    redis.run(cmd("EVAL").arg(format!("{WITH_RUN_ID} {script}")).arg(1).arg(key).arg(life.as_secs())).await
}

impl Issued {
    /// An entry is forgotten after `life`.
    pub fn new(redis: Option<Arc<Redis>>, life: Duration) -> Self {
        match redis {
            Some(redis) => Self::InRedis { redis, life },
            None => {
                let entries = Cache::builder().max_capacity(MAX_IN_PROCESS).eviction_policy(EvictionPolicy::lru());
                Self::InProcess(entries.time_to_live(life).build())
            }
        }
    }

    pub async fn add(&self, id: &str) -> Result<(), RedisFailed> {
        match self {
            Self::InProcess(entries) => entries.insert(id.into(), ()),
            Self::InRedis { redis, life } => _ = run(redis, ADD, id, *life).await?,
        }
        Ok(())
    }

    pub async fn has(&self, id: &str) -> Result<bool, RedisFailed> {
        match self {
            Self::InProcess(entries) => Ok(entries.get(id).is_some()),
            Self::InRedis { redis, life } => run(redis, HAS, id, *life).await,
        }
    }

    /// Gives whether it was there.
    pub async fn remove(&self, id: &str) -> Result<bool, RedisFailed> {
        match self {
            Self::InProcess(entries) => Ok(entries.remove(id).is_some()),
            Self::InRedis { redis, life } => run(redis, REMOVE, id, *life).await,
        }
    }
}
