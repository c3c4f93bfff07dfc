//! The binary under measurement.

use std::io::{BufRead, BufReader, Read};
use std::process::{Child, Command, Stdio};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::{Duration, Instant};

/// What the slow client of an export reads each second. At scale 1 it then outlasts many ledgers.
const SLOW_BYTES: u64 = 500_000;

/// The one that was built with the benchmark, unless `GOTEO_TEST_BINARY` names another.
pub fn binary() -> Command {
    Command::new(std::env::var_os("GOTEO_TEST_BINARY").unwrap_or(env!("CARGO_BIN_EXE_goteoapi").into()))
}

/// What a process of this machine has used, from Linux's /proc.
pub fn processor_seconds(process: u32) -> f64 {
    const TICKS_PER_SECOND: f64 = 100.0;
    let stat = std::fs::read_to_string(format!("/proc/{process}/stat")).unwrap_or_default();
    let user_and_system = stat.split(' ').skip(13).take(2);
    user_and_system.filter_map(|ticks| ticks.parse::<f64>().ok()).sum::<f64>() / TICKS_PER_SECOND
}

pub struct Server {
    process: Child,
    pub url: String,
    pub agent: ureq::Agent,
}

impl Server {
    pub fn start(db: &str, settings: &[(&str, &str)]) -> Self {
        let open = [
            ("DB_URI", db),
            ("SECRET_KEY", "only for the benchmark, and long enough"),
            ("AUTH_ENABLED", "false"),
            ("LOG_LEVEL", "warn"),
            ("METRICS_REMOTES", "127.0.0.1"),
        ];
        let variables = open.iter().chain(settings).map(|(name, value)| (format!("GOTEOAPI_{name}"), value));
        let mut process = binary()
            .args(["serve", "--bind", "127.0.0.1:0"])
            .envs(variables)
            .stdout(Stdio::piped())
            .spawn()
            .expect("the binary runs");
        let line = BufReader::new(process.stdout.take().expect("it is piped"))
            .lines()
            .next()
            .expect("it starts")
            .expect("it prints text");
        Self {
            process,
            url: line.replace("Listening on ", ""),
            agent: ureq::Agent::config_builder().proxy(None).build().new_agent(),
        }
    }

    /// The time until the whole answer is read. Anything but a 2xx is an error.
    pub fn time(&self, path: &str, address: u32) -> Result<Duration, ureq::Error> {
        let started = Instant::now();
        let request = self
            .agent
            .get(format!("{}{path}", self.url))
            .header("X-Real-IP", std::net::Ipv4Addr::from(address).to_string());
        std::io::copy(&mut request.call()?.into_body().into_reader(), &mut std::io::sink())?;
        Ok(started.elapsed())
    }

    pub fn median(&self, path: &str, runs: usize) -> Duration {
        let mut times: Vec<_> = (0..runs).map(|_| self.time(path, 0).expect("it answers")).collect();
        times.sort();
        times[runs / 2]
    }

    /// Reads all donations as a slow client would, and gives up at `end`.
    pub fn export_slowly(&self, end: Instant) -> Result<(), ureq::Error> {
        let answer = self.agent.get(format!("{}/invests/?limit=all&format=geojson", self.url)).call()?;
        let mut body = answer.into_body().into_reader();
        while Instant::now() < end && std::io::copy(&mut body.by_ref().take(SLOW_BYTES), &mut std::io::sink())? > 0 {
            std::thread::sleep(Duration::from_secs(1));
        }
        Ok(())
    }

    pub fn text(&self, path: &str) -> String {
        let answer = self.agent.get(format!("{}{path}", self.url)).call();
        answer.and_then(|mut answer| answer.body_mut().read_to_string()).expect("it answers")
    }

    pub fn metric(&self, name: &str) -> f64 {
        let metrics = self.text("/metrics");
        let start = format!("goteoapi_{name} ");
        metrics.lines().find_map(|line| line.strip_prefix(&start)?.parse().ok()).expect("it has the metric")
    }

    pub fn processor_seconds(&self) -> f64 {
        processor_seconds(self.process.id())
    }

    /// From Linux's /proc.
    pub fn memory(&self) -> String {
        let status = std::fs::read_to_string(format!("/proc/{}/status", self.process.id())).unwrap_or_default();
        let megabytes = |name| {
            status
                .lines()
                .find_map(|line| line.strip_prefix(name)?.split_whitespace().next()?.parse::<f64>().ok())
                .unwrap_or(0.0)
                * 1024e-6
        };
        format!("{:.0} MB resident, {:.0} MB at most", megabytes("VmRSS:"), megabytes("VmHWM:"))
    }

    /// Runs `measure` while `clients` threads repeat `load`.
    pub fn under(&self, clients: usize, load: impl Fn() + Sync, measure: impl FnOnce()) {
        let is_over = AtomicBool::new(false);
        std::thread::scope(|scope| {
            for _ in 0..clients {
                scope.spawn(|| std::iter::repeat_with(&load).find(|()| is_over.load(Relaxed)));
            }
            measure();
            is_over.store(true, Relaxed);
        });
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        drop((self.process.kill(), self.process.wait()));
    }
}
