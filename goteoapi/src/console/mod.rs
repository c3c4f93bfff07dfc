//! What the console commands do. They report through callbacks and results, and print nothing themselves.

mod cache;
mod compare;
mod demo;
mod inspection;
mod keys;
mod listing;
mod logging;
mod snapshot;
mod usage;

pub use self::cache::{clear_cache, due_entries, renew_cache, why_no_shared_cache};
pub use self::compare::{Comparison, compare};
pub use self::demo::demo;
pub use self::inspection::{Inspection, inspect_database};
pub use self::keys::{NewKey, add_key, list_keys, revoke_key, set_limit};
pub use self::listing::Format;
pub use self::logging::{log_version, start_logging};
pub use self::snapshot::snapshot;
pub use self::usage::{UsageBy, usage, usage_days};
pub use crate::access::hash_password;
pub use crate::server::{ServerSetup, check_modules};
use crate::store::redis::Redis;
use crate::store::state::StateDb;
use crate::{Settings, SetupError};

/// A line on what each of the settings `population` and `price_index` has matched.
pub fn inspect_comparisons(settings: &Settings) -> &[String] {
    &settings.comparisons.findings
}

/// The whole path of `state_uri`, where that is a SQLite file that is not there yet.
pub fn missing_state_file(settings: &Settings) -> Option<std::path::PathBuf> {
    std::path::absolute(settings.state_uri.file().filter(|file| !file.exists())?).ok()
}

/// Makes sure that `state_uri` opens, and brings it to the newest format. Gives a line on it.
pub async fn inspect_state(settings: &Settings) -> Result<String, SetupError> {
    let is_there = StateDb::new(settings.state_uri.clone()).if_in_use().await?.is_some();
    Ok(format!("ok, {}{}", settings.state_uri, if is_there { "" } else { " is made when it is first needed" }))
}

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
