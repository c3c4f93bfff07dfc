//! What the console commands do. They report through callbacks and results, and print nothing themselves.

mod cache;
mod demo;
mod inspection;
mod logging;
mod snapshot;

pub use self::cache::{clear_cache, due_entries, renew_cache, why_no_shared_cache};
pub use self::demo::demo;
pub use self::inspection::{Inspection, inspect_database};
pub use self::logging::start_logging;
pub use self::snapshot::snapshot;
pub use crate::access::hash_password;
pub use crate::server::{ServerSetup, check_modules};
use crate::store::redis::Redis;
use crate::{Settings, SetupError};

/// Makes sure that Redis answers and takes writes, and gives a line on its eviction policy. `None` when it is not set.
pub async fn inspect_redis(settings: &Settings) -> Result<Option<String>, SetupError> {
    const SAFE: &str = "noeviction";
    let Some(redis) = Redis::open(settings).await? else { return Ok(None) };
    redis.try_writing().await.map_err(|failure| {
        SetupError::Refused(format!(
            "Redis refuses writes: {}. Give it memory, and its account scripts and writes",
            failure.0
        ))
    })?;
    let policies = redis.eviction_policies().await;
    let risk = format!("Under any but `{SAFE}`, a full Redis ends tokens early and forgets what callers have spent");
    Ok(Some(match policies.iter().find(|policy| *policy != SAFE) {
        Some(policy) => format!("warning: its maxmemory-policy is `{policy}`. {risk}"),
        None if policies.is_empty() => format!("warning: its maxmemory-policy cannot be read. {risk}"),
        None => format!("its maxmemory-policy is `{SAFE}`, which loses nothing"),
    }))
}
