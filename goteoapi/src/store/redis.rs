//! One shared connection to Redis, Sentinel or Cluster. While it is down commands fail at once, and it is redialled
//! in the background, so an outage costs requests one timeout and no more.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Weak};
use std::time::Duration;

use arc_swap::ArcSwapOption;
use deadpool_redis::redis::aio::MultiplexedConnection;
use deadpool_redis::redis::cluster_async::ClusterConnection;
use deadpool_redis::redis::{AsyncConnectionConfig, Cmd, FromRedisValue, RedisError, Value, cmd};
use deadpool_redis::{cluster, sentinel};

use crate::settings::RedisUrl;
use crate::{Settings, SetupError};

const REDIAL_PAUSE: Duration = Duration::from_millis(250);
/// How often a server that refuses writes is tried again.
const PROBE_PAUSE: Duration = Duration::from_secs(1);
/// Writes of each kind that is used, in a script as most of them are.
const PROBE: &str = "redis.call('SET', KEYS[1], 1) redis.call('INCR', KEYS[1]) redis.call('EXPIRE', KEYS[1], 1) \
    redis.call('DEL', KEYS[1]) redis.call('HINCRBY', KEYS[1], 1, 1) redis.call('DEL', KEYS[1]) \
    redis.call('ZADD', KEYS[1], 1, 1) redis.call('ZPOPMIN', KEYS[1])";
const DIAL_TIMEOUT: Duration = Duration::from_secs(2);
/// Console commands have no client waiting, and can wait longer.
const CONSOLE_TIMEOUT: Duration = Duration::from_secs(10);

#[derive(Clone)]
enum Link {
    Server(MultiplexedConnection),
    Cluster(ClusterConnection),
}

impl RedisUrl {
    async fn dial(&self) -> Result<Link, String> {
        super::tls::choose_provider();
        let dial = async {
            Ok::<_, Box<dyn std::error::Error + Send + Sync>>(match self {
                Self::Single(url) => {
                    let manager = deadpool_redis::Manager::new_with_config(
                        url.as_str(),
                        AsyncConnectionConfig::new().set_response_timeout(None),
                    )?;
                    Link::Server(deadpool_redis::Connection::take(
                        deadpool_redis::Pool::builder(manager).build()?.get().await?,
                    ))
                }
                Self::Cluster(urls) => {
                    let manager = cluster::Manager::new(urls.clone(), false)?;
                    Link::Cluster(cluster::Connection::take(cluster::Pool::builder(manager).build()?.get().await?))
                }
                Self::Sentinel { sentinels, service, primary } => {
                    let manager = sentinel::Manager::new(
                        sentinels.clone(),
                        service.clone(),
                        Some((**primary).clone()),
                        sentinel::SentinelServerType::Master,
                    )?;
                    let mut connection =
                        sentinel::Connection::take(sentinel::Pool::builder(manager).build()?.get().await?);
                    connection.set_response_timeout(CONSOLE_TIMEOUT);
                    Link::Server(connection)
                }
            })
        };
        let link = async {
            let mut link = dial.await.map_err(|cause| cause.to_string())?;
            link.run::<()>(Cmd::new().arg("PING")).await.map(|()| link).map_err(|cause| cause.to_string())
        };
        tokio::time::timeout(DIAL_TIMEOUT, link).await.unwrap_or_else(|_| Err("it did not answer".into()))
    }
}

impl Link {
    async fn run<T: FromRedisValue>(&mut self, command: &Cmd) -> Result<T, RedisError> {
        match self {
            Self::Server(connection) => command.query_async(connection).await,
            Self::Cluster(connection) => Box::pin(command.query_async(connection)).await,
        }
    }
}

/// Redis did not carry out a command.
#[derive(Debug)]
pub(crate) struct RedisFailed(pub String);

impl From<RedisFailed> for SetupError {
    fn from(failure: RedisFailed) -> Self {
        Self::Redis(failure.0)
    }
}

pub(crate) struct Redis {
    url: RedisUrl,
    prefix: String,
    timeout: Duration,
    link: ArcSwapOption<Link>,
    /// Held by whoever replaces a connection that the server has closed.
    reconnecting: tokio::sync::Mutex<()>,
    /// It answers, but is full, read-only, or forbids a command.
    refuses_writes: AtomicBool,
}

impl Redis {
    fn new(settings: &Settings, timeout: Duration) -> Option<Arc<Self>> {
        let url = settings.redis_url.clone()?;
        let prefix = settings.cache_key_prefix.clone();
        Some(Arc::new(Self {
            url,
            prefix,
            timeout,
            link: ArcSwapOption::empty(),
            reconnecting: ().into(),
            refuses_writes: false.into(),
        }))
    }

    /// For the server, which starts whether or not Redis answers.
    pub async fn start(settings: &Settings) -> Option<Arc<Self>> {
        let redis = Self::new(settings, settings.redis_timeout)?;
        match redis.connect().await {
            Ok(()) => drop(redis.try_writing().await),
            Err(failure) => redis.redial(&failure),
        }
        Some(redis)
    }

    /// For a console command, which needs Redis now.
    pub async fn open(settings: &Settings) -> Result<Option<Arc<Self>>, RedisFailed> {
        let Some(redis) = Self::new(settings, CONSOLE_TIMEOUT) else { return Ok(None) };
        redis.connect().await.map(|()| Some(redis))
    }

    async fn connect(&self) -> Result<(), RedisFailed> {
        // Dialling takes tens of kilobytes of state. Unboxed, that would be part of every request, and on its stack.
        Box::pin(self.url.dial()).await.map(|link| self.link.store(Some(Arc::new(link)))).map_err(RedisFailed)
    }

    fn redial(self: &Arc<Self>, failure: &RedisFailed) {
        tracing::warn!(cause = failure.0, "Redis is down; counting and caching in this process until it is back");
        let weak: Weak<Self> = Arc::downgrade(self);
        tokio::spawn(async move {
            while let Some(redis) = weak.upgrade() {
                if redis.connect().await.is_ok() {
                    return tracing::info!("Redis is back");
                }
                tokio::time::sleep(REDIAL_PAUSE).await;
            }
        });
    }

    /// The full name of one of our keys.
    pub fn key(&self, name: impl std::fmt::Display) -> String {
        format!("{}{name}", self.prefix)
    }

    pub fn is_up(&self) -> bool {
        self.link.load().is_some() && !self.refuses_writes.load(Ordering::Relaxed)
    }

    pub async fn try_writing(self: &Arc<Self>) -> Result<(), RedisFailed> {
        self.run(cmd("EVAL").arg(PROBE).arg(1).arg(self.key("probe"))).await
    }

    /// The `maxmemory-policy` of each server that tells it.
    pub async fn eviction_policies(self: &Arc<Self>) -> Vec<String> {
        let texts = match self.run(cmd("INFO").arg("memory")).await {
            Ok(Value::Map(by_node)) => by_node.into_iter().map(|(_, text)| text).collect(),
            other => Vec::from_iter(other.ok()),
        };
        let policy = |text| {
            let text = String::from_redis_value(text).ok()?;
            text.lines().find_map(|line| line.strip_prefix("maxmemory_policy:")).map(str::to_owned)
        };
        texts.into_iter().filter_map(policy).collect()
    }

    fn note_refusal(self: &Arc<Self>, cause: &RedisError) {
        if self.refuses_writes.swap(true, Ordering::Relaxed) {
            return;
        }
        tracing::warn!(%cause, "Redis refuses writes; counting and caching in this process until it takes them");
        let weak = Arc::downgrade(self);
        tokio::spawn(async move {
            while let Some(redis) = weak.upgrade() {
                tokio::time::sleep(PROBE_PAUSE).await;
                if redis.try_writing().await.is_ok() {
                    redis.refuses_writes.store(false, Ordering::Relaxed);
                    return tracing::info!("Redis takes writes again");
                }
            }
        });
    }

    /// A connection in place of one that the server closed, as it does after its `timeout` and at a restart.
    async fn replace(&self, closed: &Arc<Link>) -> Option<Arc<Link>> {
        let _turn = self.reconnecting.lock().await;
        if self.link.load().as_ref().is_some_and(|current| Arc::ptr_eq(current, closed)) {
            self.connect().await.ok()?;
        }
        self.link.load_full()
    }

    pub async fn run<T: FromRedisValue>(self: &Arc<Self>, command: &Cmd) -> Result<T, RedisFailed> {
        let mut link = self.link.load_full().ok_or_else(|| RedisFailed("it is down".into()))?;
        let attempts = async {
            let reply = Link::clone(&link).run(command).await;
            if reply.as_ref().is_err_and(|cause| cause.is_io_error() || cause.is_connection_dropped())
                && let Some(fresh) = self.replace(&link).await
            {
                link = fresh;
                return Link::clone(&link).run(command).await;
            }
            reply
        };
        let failure = match tokio::time::timeout(self.timeout, attempts).await {
            Ok(Ok(reply)) => return Ok(reply),
            Ok(Err(cause)) => {
                if matches!(cause.code(), Some("ERR" | "OOM" | "NOPERM" | "READONLY" | "NOREPLICAS")) {
                    self.note_refusal(&cause);
                }
                // A refusal of this one command says nothing about the connection. After a failover, READONLY does.
                if matches!(cause.code(), Some("WRONGTYPE" | "ERR" | "OOM" | "NOPERM" | "NOREPLICAS")) {
                    return Err(RedisFailed(cause.to_string()));
                }
                RedisFailed(cause.to_string())
            }
            Err(_) => RedisFailed("it did not answer in time".into()),
        };
        let was_current = self.link.compare_and_swap(&link, None).as_ref().is_some_and(|old| Arc::ptr_eq(old, &link));
        if was_current {
            self.redial(&failure);
        }
        Err(failure)
    }
}
