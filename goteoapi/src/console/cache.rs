//! The commands on the cache in Redis.

use std::time::Duration;

use poem::{Endpoint, Request};

use crate::cache::{LOCAL_COPY_LIFETIME, RedisCache};
use crate::server::{Renewal, router};
use crate::settings::CacheType;
use crate::store::redis::Redis;
use crate::{App, Module, Settings, SetupError};

/// Entries with less time left than this are due: the cron job runs once a minute.
const DUE_WITHIN: Duration = Duration::from_secs(60);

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
    let cache = shared_cache(settings).await?;
    let mut removed = 0;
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
    let cache = shared_cache(&settings).await?;
    let run = rand::random();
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
