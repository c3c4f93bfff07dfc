//! Times and memory of the real binary, on demo data. docs/performance.md says how to run it and what it gives.
#![allow(clippy::expect_used, reason = "a benchmark that cannot run should stop")]

mod freshness;
mod server;

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::time::{Duration, Instant};

use clap::Parser;

use self::server::{Server, binary};

const RUNS: usize = 9;
const PATHS: &[&str] = &[
    "/explore/?",
    "/explore/map?",
    "/explore/map?view=41.45,2.1,10",
    "/explore/areas/ES-08019?",
    "/explore/areas/ES-CT?",
    "/explore/search?q=sant",
    "/explore/calls/?",
    "/explore/matchers/?",
    "/explore/nodes/?",
    "/stats/invests/?by=year,category&measures=pledged,donors",
    "/stats/invests/?by=region",
    "/stats/invests/?by=area",
    "/stats/invests/?by=project_area",
    "/stats/invests/?by=origin",
    "/stats/invests/?by=year&region=Catalunya",
    "/stats/invests/?by=year&area=ES-CT",
    "/stats/invests/?by=year&node=barcelona",
    "/stats/invests/?by=year&project_area=ES-B",
    "/areas/?q=sant",
    "/rewards/?limit=50&lang=en",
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
    /// Measure how the ledger follows --db, a MySQL database on this machine. This writes to it, and undoes that
    #[arg(long, requires = "db")]
    follow: bool,
    /// Passed by `cargo bench`
    #[arg(long, hide = true)]
    bench: bool,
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
    let first_id =
        |list| server.text(list).split('"').nth(5).expect("the first key of the first row is its id").to_owned();
    let replay = format!("/explore/calls/{}/replay", first_id("/calls/?sort=-amount-peers"));
    println!("{:>10.1?}  the largest call's replay", server.median(&replay, RUNS));
    let project = format!("/projects/{}", first_id("/projects/?limit=1"));
    println!("{:>10.1?}  a project", server.median(&project, 99));
    println!("{:>10.1?}  its pace", server.median(&format!("{project}/pace"), RUNS));
    let digest = || drop(server.time("/digests/reports/community/", 0));
    server.under(4, digest, || {
        println!("{:>10.1?}  a project, beside four clients of the community digest", server.median(&project, 99))
    });
    println!("{}", server.memory());
}

/// The first edition of the open data, while one client keeps asking.
fn edition(db: &str) {
    let folder = tempfile::tempdir().expect("there is a folder for temporary files");
    let files = folder.path().join("files").display().to_string();
    let settings =
        [("OPEN_DATA", "true"), ("DATA_LICENSE", "CC0-1.0"), ("OPEN_DATA_FOLDER", &files), ("REQUESTS_LIMIT", "0")];
    let server = Server::start(db, &settings);
    let (started, before) = (Instant::now(), server.memory());
    let mut slowest = Duration::ZERO;
    for page in (0..).take_while(|_| server.time("/data/", 0).is_err()) {
        slowest = slowest.max(server.time(&format!("/invests/?page={page}"), 0).expect("it answers"));
        std::thread::sleep(Duration::from_millis(100));
    }
    println!("{:>10.1?}  an edition of the open data, from {before} to {}", started.elapsed(), server.memory());
    println!("{slowest:>10.1?}  the slowest page of donations meanwhile");
}

/// Every request has a new URL and a new address, the ledger is rebuilt as often as it may, and an export is always on.
fn mixed_load(db: &str, seconds: u64) {
    let server = Server::start(db, &[("TRUSTED_PROXIES", "127.0.0.1"), ("STATS_MAX_AGE", "1")]);
    let requests = AtomicU64::new(0);
    let errors = AtomicU64::new(0);
    let request = || {
        let number = requests.fetch_add(1, Relaxed);
        let path = format!("{}&node=goteo,barcelona,{number}", PATHS[number as usize % PATHS.len()]);
        errors.fetch_add(server.time(&path, number as u32).is_err().into(), Relaxed);
    };
    let started = Instant::now();
    let length = Duration::from_secs(seconds);
    let export = || errors.fetch_add(server.export_slowly(started + length).is_err().into(), Relaxed);
    let watch = || {
        for tenth in 1..=10 {
            std::thread::sleep((length * tenth / 10).saturating_sub(started.elapsed()));
            println!(
                "{:>8} s  {} requests, {} errors, {} ledgers; {}",
                started.elapsed().as_secs(),
                requests.load(Relaxed),
                errors.load(Relaxed),
                server.metric("ledger_rebuilds_total"),
                server.memory()
            );
        }
    };
    server.under(1, || _ = export(), || server.under(8, request, watch));
}

fn main() {
    let options = Options::parse();
    let folder = tempfile::tempdir().expect("there is a folder for temporary files");
    let db = options.db.unwrap_or_else(|| {
        let uri = format!("sqlite://{}", folder.path().join("demo.db").display());
        assert!(
            binary()
                .args(["demo", "--scale", &options.scale, "--to", &uri])
                .status()
                .is_ok_and(|status| status.success())
        );
        uri
    });
    uncached(&db);
    edition(&db);
    if options.follow {
        freshness::measure(&db);
    }
    if options.load > 0 {
        mixed_load(&db, options.load);
    }
}
