//! Counts in Redis. Increments that arrive while a command is under way go out together, as one for each key, so a
//! busy server asks Redis far less than once a request. Each still gets a count of its own.

use std::sync::Arc;

use deadpool_redis::redis::cmd;
use futures_util::future::join_all;
use tokio::sync::{mpsc, oneshot};

use crate::store::redis::Redis;

const ADD: &str = "local count = redis.call('INCRBY', KEYS[1], ARGV[2]) \
    if count == tonumber(ARGV[2]) then redis.call('EXPIRE', KEYS[1], ARGV[1]) end return count";
/// Bounds the time that the first increment of a batch waits for the others.
const MAX_BATCH: usize = 1024;

struct Increment {
    key: String,
    life_seconds: u64,
    count: oneshot::Sender<u64>,
}

pub(super) struct SharedCounts {
    redis: Arc<Redis>,
    /// Each waiting request has one here at most, so `max_connections` bounds it.
    increments: mpsc::UnboundedSender<Increment>,
}

impl SharedCounts {
    pub fn start(redis: Arc<Redis>) -> Self {
        let (increments, waiting) = mpsc::unbounded_channel();
        tokio::spawn(keep_adding(redis.clone(), waiting));
        Self { redis, increments }
    }

    /// The new count. `None` when Redis fails.
    pub async fn increment(&self, key: &str, life_seconds: u64) -> Option<u64> {
        let (count, answer) = oneshot::channel();
        self.increments.send(Increment { key: self.redis.key(key), life_seconds, count }).ok()?;
        answer.await.ok()
    }

    /// `None` when Redis fails, or has no such count.
    pub async fn get(&self, key: &str) -> Option<u64> {
        self.redis.run(cmd("GET").arg(self.redis.key(key))).await.ok()?
    }
}

async fn keep_adding(redis: Arc<Redis>, mut waiting: mpsc::UnboundedReceiver<Increment>) {
    let mut batch = Vec::new();
    while waiting.recv_many(&mut batch, MAX_BATCH).await > 0 {
        batch.sort_by(|one, other| one.key.cmp(&other.key));
        let by_key = || batch.chunk_by(|one, other| one.key == other.key);
        let totals = join_all(by_key().map(|same| add(&redis, same))).await;
        let counts_of = |(same, total): (&[Increment], Option<u64>)| {
            (0..same.len() as u64).rev().map(move |later| Some(total?.saturating_sub(later)))
        };
        let counts: Vec<Option<u64>> = by_key().zip(totals).flat_map(counts_of).collect();
        for (increment, count) in batch.drain(..).zip(counts) {
            if let Some(count) = count {
                // Its request may have timed out.
                _ = increment.count.send(count);
            }
        }
    }
}

/// Gives the total after all of `same`, which have one key.
async fn add(redis: &Arc<Redis>, same: &[Increment]) -> Option<u64> {
    let first = same.first()?;
    redis.run(cmd("EVAL").arg(ADD).arg(1).arg(&first.key).arg(first.life_seconds).arg(same.len())).await.ok()
}
