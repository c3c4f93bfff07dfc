//! What the console commands do. They report through callbacks and results, and print nothing themselves.

use std::time::Duration;

use poem::{Endpoint, Request};

pub use crate::access::hash_password;
use crate::cache::{LOCAL_COPY_LIFETIME, RedisCache};
pub use crate::demo::demo;
use crate::http::{Renewal, router, tls};
pub use crate::inspection::{Inspection, inspect_database};
use crate::redis::Redis;
use crate::settings::{CacheType, Privacy};
pub use crate::snapshot::snapshot;
pub use crate::telemetry::start_logging;
use crate::{App, Module, Settings, SetupError};

/// Entries with less time left than this are due: the cron job runs once a minute.
const DUE_WITHIN: Duration = Duration::from_secs(60);

/// Checks what only the server needs, and gives the warnings that an operator should see at its start.
pub fn check_for_serving(settings: &Settings) -> Result<Vec<String>, SetupError> {
    settings.check_secret()?;
    settings.tls.as_ref().map(|(certificate, key)| tls::acceptor(certificate, key)).transpose()?;
    let mut warnings = Vec::new();
    for (name, _) in settings.access.users.iter().filter(|(_, account)| !account.is_hashed()) {
        warnings.push(format!(
            "the account `{name}` has a plain-text password. Replace it with the output of `goteoapi hash-password`"
        ));
    }
    if settings.site.privacy == Privacy::Plain {
        warnings.push(
            "privacy = \"plain\" lets callers find donors' homes and name anonymous donors. Use it for your own analysis, \
            never for a public server"
                .into(),
        );
    }
    Ok(warnings)
}

/// Opens the database, and makes sure that it has all that the API reads.
pub async fn check_database(settings: &Settings) -> Result<(), SetupError> {
    inspect_database(settings).await.map(drop)
}

/// Whether Redis is set. It is an error if it is set, and does not answer or refuses writes.
pub async fn check_redis(settings: &Settings) -> Result<bool, SetupError> {
    Ok(inspect_redis(settings).await?.is_some())
}

/// As [`check_redis`], with a line on its eviction policy. `None` when it is not set.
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
    let risk = format!("Only `{SAFE}` is safe: under any other, a full Redis forgets revoked tokens and allowances");
    Ok(Some(match policies.iter().find(|policy| *policy != SAFE) {
        Some(policy) => format!("warning: its maxmemory-policy is `{policy}`. {risk}"),
        None if policies.is_empty() => format!("warning: its maxmemory-policy cannot be read. {risk}"),
        None => format!("its maxmemory-policy is `{SAFE}`, which is the safe one"),
    }))
}

/// Runs the checks of the modules that are on, and gives their names.
pub async fn check_modules(settings: &Settings, modules: &[Box<dyn Module>]) -> Result<Vec<&'static str>, SetupError> {
    let mut names = Vec::new();
    for module in modules.iter().filter(|module| settings.has_module(module.name())) {
        module.check(settings).await?;
        names.push(module.name());
    }
    Ok(names)
}

/// Why the cache commands have nothing to work on, if that is so.
pub fn why_no_shared_cache(settings: &Settings) -> Option<&'static str> {
    match settings.cache_type {
        CacheType::Redis => None,
        CacheType::Null => Some("The cache is off (cache_type = \"null\"), so there is nothing to clear or renew."),
        CacheType::Simple => Some(
            "The cache is in-process (cache_type = \"simple\"): it lives inside the server, where no command can reach it. \
            Restart the server to clear it, or set redis_url to share it.",
        ),
    }
}

async fn shared_cache(settings: &Settings) -> Result<RedisCache, SetupError> {
    Redis::open(settings)
        .await?
        .map(|redis| RedisCache::new(redis, settings))
        .ok_or_else(|| SetupError::Refused("this command needs redis_url".into()))
}

/// Removes every cached answer, and gives how many there were.
pub async fn clear_cache(settings: &Settings) -> Result<usize, SetupError> {
    let (cache, mut removed) = (shared_cache(settings).await?, 0);
    for (request, _) in cache.requests().await? {
        removed += usize::from(cache.remove(&request).await?);
    }
    // By then no replica serves its own copy.
    tokio::time::sleep(LOCAL_COPY_LIFETIME).await;
    Ok(removed)
}

/// The cached requests that expire within a minute or, with `all`, every one; each with its time left.
pub async fn due_entries(settings: &Settings, all: bool) -> Result<Vec<(String, Duration)>, SetupError> {
    due(&shared_cache(settings).await?, all).await
}

async fn due(cache: &RedisCache, all: bool) -> Result<Vec<(String, Duration)>, SetupError> {
    let mut due = Vec::new();
    for (request, _) in cache.requests().await?.into_iter().filter(|&(_, is_asked_for)| is_asked_for) {
        let time_left = cache.time_left(&request).await?;
        due.extend((all || time_left <= DUE_WITHIN).then_some((request, time_left)));
    }
    Ok(due)
}

/// Recomputes the [`due_entries`], and drops those that nobody has asked for in a week. Gives false, having done
/// nothing, while another run is at work. `progress` is told each request, its failure if any, and how many there are.
pub async fn renew_cache(
    settings: Settings,
    modules: Vec<Box<dyn Module>>,
    all: bool,
    mut progress: impl FnMut(&str, Option<String>, usize),
) -> Result<bool, SetupError> {
    let (cache, run) = (shared_cache(&settings).await?, rand::random());
    if !cache.lock(run, true).await? {
        return Ok(false);
    }
    let renew = async {
        for (request, _) in cache.requests().await?.into_iter().filter(|&(_, is_asked_for)| !is_asked_for) {
            cache.remove(&request).await?;
        }
        let due = due(&cache, all).await?;
        if due.is_empty() {
            return Ok(());
        }
        let router = router(&App::open(settings, modules).await?);
        for (request, _) in &due {
            let response = router
                .get_response(Request::builder().uri(request.parse().unwrap_or_default()).extension(Renewal).finish())
                .await;
            let status = response.status();
            if status.is_client_error() {
                cache.remove(request).await?;
            }
            progress(request, (!status.is_success()).then(|| status.to_string()), due.len());
        }
        Ok(())
    };
    let result = tokio::select! { result = renew => result, lost = cache.hold_lock(run) => Err(lost.into()) };
    cache.lock(run, false).await?;
    result.map(|()| true)
}
