//! Times and memory of the real binary, on demo data. docs/performance.md says how to run it and what it gives.
#![allow(clippy::expect_used, reason = "a benchmark that cannot run should stop")]

use std::io::{BufRead, BufReader, Read};
use std::process::{Child, Command, Stdio};
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::time::{Duration, Instant};

use clap::Parser;

const BINARY: &str = env!("CARGO_BIN_EXE_goteoapi");
const RUNS: usize = 9;
/// What the slow client of an export reads each second. At scale 1 it then takes longer than two reloads.
const SLOW_BYTES: u64 = 500_000;
const PATHS: [&str; 14] = [
    "/projects/?limit=50&lang=en",
    "/projects/?q=radio&sort=-amount",
    "/projects/?location=41.39,2.16,50",
    "/invests/?limit=50",
    "/invests/?location=40.42,-3.7,30",
    "/users/?limit=50&node=barcelona",
    "/sdgs/?",
    "/reports/summary/?",
    "/reports/money/?",
    "/reports/community/?category=2",
    "/digests/reports/money/?year=2020",
    "/digests/reports/summary/?",
    "/digests/reports/community/?",
    "/feeds/invests?",
];

#[derive(Parser)]
struct Options {
    /// The size of the demo database to make
    #[arg(long, default_value = "1")]
    scale: String,
    /// A filled database to use in its place
    #[arg(long)]
    db: Option<String>,
    /// Seconds of mixed load at the end, with the cache and the limiter on
    #[arg(long, default_value_t = 60)]
    load: u64,
    /// Passed by `cargo bench`
    #[arg(long, hide = true)]
    bench: bool,
}

struct Server {
    process: Child,
    url: String,
    agent: ureq::Agent,
}

impl Server {
    fn start(db: &str, settings: &[(&str, &str)]) -> Self {
        let open = [
            ("DB_URI", db),
            ("SECRET_KEY", "only for the benchmark, and long enough"),
            ("AUTH_ENABLED", "false"),
            ("LOG_LEVEL", "warn"),
        ];
        let variables = open.iter().chain(settings).map(|(name, value)| (format!("GOTEOAPI_{name}"), value));
        let mut process = Command::new(BINARY)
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
    fn time(&self, path: &str, address: u32) -> Result<Duration, ureq::Error> {
        let started = Instant::now();
        let request = self
            .agent
            .get(format!("{}{path}", self.url))
            .header("X-Real-IP", std::net::Ipv4Addr::from(address).to_string());
        std::io::copy(&mut request.call()?.into_body().into_reader(), &mut std::io::sink())?;
        Ok(started.elapsed())
    }

    fn median(&self, path: &str, runs: usize) -> Duration {
        let mut times: Vec<_> = (0..runs).map(|_| self.time(path, 0).expect("it answers")).collect();
        times.sort();
        times[runs / 2]
    }

    /// Reads all donations as a slow client would, and gives up at `end`.
    fn export_slowly(&self, end: Instant) -> Result<(), ureq::Error> {
        let answer = self.agent.get(format!("{}/invests/?limit=all&format=geojson", self.url)).call()?;
        let mut body = answer.into_body().into_reader();
        while Instant::now() < end && std::io::copy(&mut body.by_ref().take(SLOW_BYTES), &mut std::io::sink())? > 0 {
            std::thread::sleep(Duration::from_secs(1));
        }
        Ok(())
    }

    /// In seconds.
    fn ledger_age(&self) -> u64 {
        let health = self.agent.get(format!("{}/healthz", self.url)).call();
        let health = health.and_then(|mut health| health.body_mut().read_to_string()).expect("it answers");
        let digits = |text: &str| text.split(|letter: char| !letter.is_ascii_digit()).next()?.parse().ok();
        health.split_once("age\":").and_then(|(_, rest)| digits(rest)).expect("it gives the ledger's age")
    }

    /// From Linux's /proc.
    fn memory(&self) -> String {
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
    fn under(&self, clients: usize, load: impl Fn() + Sync, measure: impl FnOnce()) {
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

fn uncached(db: &str) {
    let started = Instant::now();
    let server = Server::start(db, &[("CACHE_TYPE", "null"), ("REQUESTS_LIMIT", "0")]);
    println!("{:>10.1?}  ready; {}", started.elapsed(), server.memory());
    for path in PATHS {
        println!("{:>10.1?}  {path}", server.median(path, RUNS));
    }
    for format in ["csv", "ndjson", "geojson"] {
        println!(
            "{:>10.1?}  all donations as {format}",
            server.median(&format!("/invests/?limit=all&format={format}"), 1)
        );
    }
    let page = server
        .agent
        .get(format!("{}/projects/?limit=1", server.url))
        .call()
        .and_then(|mut page| page.body_mut().read_to_string())
        .expect("it answers");
    let project = format!("/projects/{}", page.split('"').nth(5).expect("the first key of the first row is its id"));
    println!("{:>10.1?}  a project", server.median(&project, 99));
    let digest = || drop(server.time("/digests/reports/community/", 0));
    server.under(4, digest, || {
        println!("{:>10.1?}  a project, beside four clients of the community digest", server.median(&project, 99))
    });
    println!("{}", server.memory());
}

/// Every request has a new URL and a new address, the ledger reloads as often as it may, and an export is always on.
fn mixed_load(db: &str, seconds: u64) {
    let server = Server::start(db, &[("TRUSTED_PROXIES", "127.0.0.1"), ("STATS_MAX_AGE", "1")]);
    let (requests, errors) = (AtomicU64::new(0), AtomicU64::new(0));
    let request = || {
        let number = requests.fetch_add(1, Relaxed);
        let path = format!("{}&node=goteo,barcelona,{number}", PATHS[number as usize % PATHS.len()]);
        errors.fetch_add(server.time(&path, number as u32).is_err().into(), Relaxed);
    };
    let (started, length) = (Instant::now(), Duration::from_secs(seconds));
    let export = || errors.fetch_add(server.export_slowly(started + length).is_err().into(), Relaxed);
    let watch = || {
        let (mut reloads, mut age, mut oldest) = (0, 0, 0);
        for tenth in 1..=10 {
            while started.elapsed() < length * tenth / 10 {
                std::thread::sleep(Duration::from_millis(500));
                let before = std::mem::replace(&mut age, server.ledger_age());
                (reloads, oldest) = (reloads + u32::from(age < before), oldest.max(age));
            }
            println!(
                "{:>8} s  {} requests, {} errors, {reloads} reloads, a ledger {oldest} s old at most; {}",
                started.elapsed().as_secs(),
                requests.load(Relaxed),
                errors.load(Relaxed),
                server.memory()
            );
        }
    };
    server.under(1, || _ = export(), || server.under(8, request, watch));
}

fn main() {
    let (options, folder) = (Options::parse(), tempfile::tempdir().expect("there is a folder for temporary files"));
    let db = options.db.unwrap_or_else(|| {
        let uri = format!("sqlite://{}", folder.path().join("demo.db").display());
        assert!(
            Command::new(BINARY)
                .args(["demo", "--scale", &options.scale, "--to", &uri])
                .status()
                .is_ok_and(|status| status.success())
        );
        uri
    });
    uncached(&db);
    if options.load > 0 {
        mixed_load(&db, options.load);
    }
}
