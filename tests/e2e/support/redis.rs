//! Redis for a test: a key prefix on the server in `GOTEO_TEST_REDIS`, or a Cluster or Sentinel of local processes.

use std::process::Command;

use deadpool_redis::redis::{self, FromRedisValue};
use tempfile::TempDir;

use super::{Process, Setup, eventually, free_port};

pub struct Redis {
    pub url: String,
    pub prefix: String,
    /// For a Sentinel, the primary comes first.
    pub nodes: Vec<(u16, Process)>,
    folder: TempDir,
}

fn ask<T: FromRedisValue>(url: &str, words: &[&str]) -> T {
    redis::cmd(words[0])
        .arg(&words[1..])
        .query(&mut redis::Client::open(url).unwrap().get_connection().unwrap())
        .unwrap()
}

fn local(port: u16) -> String {
    format!("redis://127.0.0.1:{port}")
}

impl Redis {
    fn at(url: String) -> Self {
        Self {
            url,
            prefix: format!("goteoapi-test-{:x}:", rand::random::<u32>()),
            nodes: Vec::new(),
            folder: tempfile::tempdir().unwrap(),
        }
    }

    pub fn single() -> Self {
        Self::at(std::env::var("GOTEO_TEST_REDIS").expect("this test needs GOTEO_TEST_REDIS"))
    }

    /// A server of the test's own, for what would disturb a shared one.
    pub fn private(config: &str) -> Self {
        let mut redis = Self::at(String::new());
        redis.url = local(redis.node(config, &[]));
        redis
    }

    fn node(&mut self, config: &str, arguments: &[&str]) -> u16 {
        let port = free_port();
        let file = self.folder.path().join(format!("{port}.conf"));
        std::fs::write(&file, format!("bind 127.0.0.1\nport {port}\ndbfilename {port}.rdb\n{config}\n")).unwrap();
        self.nodes.push((
            port,
            Process::listening(
                Command::new("redis-server").arg(file).args(arguments).current_dir(self.folder.path()),
                port,
            ),
        ));
        port
    }

    /// Kills a private server, and starts it again from its last file.
    pub fn crash_and_restart(&mut self) {
        let (port, process) = &mut self.nodes[0];
        process.kill();
        let mut command = Command::new("redis-server");
        *process = Process::listening(command.arg(format!("./{port}.conf")).current_dir(self.folder.path()), *port);
    }

    pub fn cluster() -> Self {
        let mut redis = Self::at(String::new());
        let slots = [("0", "5000"), ("5001", "10000"), ("10001", "16383")];
        let nodes = slots.map(|(first, last)| {
            let bus = free_port();
            let port =
                redis.node(&format!("cluster-enabled yes\ncluster-port {bus}\ncluster-config-file {bus}.nodes"), &[]);
            ask::<()>(&local(port), &["CLUSTER", "ADDSLOTSRANGE", first, last]);
            (port, bus)
        });
        for (port, bus) in &nodes[1..] {
            ask::<()>(&local(nodes[0].0), &["CLUSTER", "MEET", "127.0.0.1", &port.to_string(), &bus.to_string()]);
        }
        eventually(|| {
            nodes
                .iter()
                .all(|&(port, _)| ask::<String>(&local(port), &["CLUSTER", "INFO"]).contains("cluster_state:ok"))
        });
        redis.url = format!("redis+cluster://127.0.0.1:{},127.0.0.1:{}", nodes[0].0, nodes[1].0);
        redis
    }

    pub fn sentinel() -> Self {
        let mut redis = Self::at(String::new());
        let primary = redis.node("repl-diskless-sync-delay 0", &[]);
        let replica = redis.node(&format!("replicaof 127.0.0.1 {primary}"), &[]);
        eventually(|| ask::<String>(&local(replica), &["INFO", "replication"]).contains("master_link_status:up"));
        let watch = format!(
            "sentinel monitor goteo 127.0.0.1 {primary} 1\nsentinel down-after-milliseconds goteo 2000\nsentinel failover-timeout goteo 3000"
        );
        redis.url = format!("redis+sentinel://127.0.0.1:{}/goteo/1", redis.node(&watch, &["--sentinel"]));
        redis
    }

    /// Runs a command on a single server.
    pub fn ask<T: FromRedisValue>(&self, words: &[&str]) -> T {
        ask(&self.url, words)
    }

    /// The test's keys that begin with `start`.
    pub fn keys(&self, start: &str) -> Vec<String> {
        self.ask(&["KEYS", &format!("{}{start}*", self.prefix)])
    }
}

impl Drop for Redis {
    fn drop(&mut self) {
        if self.nodes.is_empty() {
            self.keys("").iter().for_each(|key| self.ask(&["DEL", key]));
        }
    }
}

impl Setup {
    /// With the limiter's counters and the cache in Redis. The long timeout keeps a busy machine from looking like an outage.
    pub fn on(self, redis: &Redis) -> Self {
        self.with("redis_url", &redis.url)
            .with("cache_key_prefix", &redis.prefix)
            .with("cache_type", "redis")
            .with("redis_timeout", 5)
    }
}
