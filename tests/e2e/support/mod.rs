//! What the tests share: databases, the binary, and stand-ins for what lies around it.

mod client;
mod database;
mod mysql;
mod page;
mod process;
mod proxy;
mod receiver;
mod redis;
mod server;
mod stream;

use std::time::{Duration, Instant};

pub use serde_json::{Value, json};

pub use self::client::{Answer, Call, basic};
pub use self::database::{Database, PASSWORD};
pub use self::mysql::OracleMySql;
pub use self::page::{BAR, Page, TILE, TIP};
pub use self::process::{Process, free_port};
pub use self::proxy::Proxy;
pub use self::receiver::{Mood, Receiver};
pub use self::redis::Redis;
pub use self::server::{SECRET, Server, Setup};
pub use self::stream::Stream;

/// The routes that can be digested.
pub const STATISTICS: [&str; 7] = [
    "/reports/summary/",
    "/reports/money/",
    "/reports/projects/",
    "/reports/community/",
    "/reports/rewards/",
    "/categories/",
    "/licenses/",
];

/// The fixture in `village.sql`, served open to all, on 15 June 2024.
pub fn village() -> Server {
    Database::village().setup().start()
}

pub fn plain_village() -> Server {
    Database::village().setup().plain().start()
}

/// Unpacks a file that an earlier release wrote. released/README.md says how each was made.
pub fn released(name: &str, to: &std::path::Path) {
    let packed = std::fs::File::open(format!("{}/released/{name}.gz", env!("CARGO_MANIFEST_DIR"))).unwrap();
    std::io::copy(&mut flate2::read::GzDecoder::new(packed), &mut std::fs::File::create(to).unwrap()).unwrap();
}

/// Waits for something that happens in the background. The limit only ends a test that would hang.
#[track_caller]
pub fn eventually(mut holds: impl FnMut() -> bool) {
    let deadline = Instant::now() + Duration::from_secs(60);
    while !holds() {
        assert!(Instant::now() < deadline, "it did not happen within a minute");
        std::thread::sleep(Duration::from_millis(30));
    }
}

/// Asserts that `actual` has every field of `expected`. Lists must have the same length.
#[track_caller]
pub fn assert_has(actual: &Value, expected: Value) {
    fn has(actual: &Value, expected: &Value) -> bool {
        match (actual, expected) {
            (Value::Object(actual), Value::Object(expected)) => {
                expected.iter().all(|(name, value)| actual.get(name).is_some_and(|actual| has(actual, value)))
            }
            (Value::Array(actual), Value::Array(expected)) => {
                actual.len() == expected.len() && actual.iter().zip(expected).all(|(one, other)| has(one, other))
            }
            (Value::Number(actual), Value::Number(expected)) => actual.as_f64() == expected.as_f64(),
            _ => actual == expected,
        }
    }
    assert!(has(actual, &expected), "expected {expected}\nwithin {actual}");
}

/// An answer without the parts that differ between equal answers.
pub fn figures(mut answer: Value) -> Value {
    answer.as_object_mut().unwrap().retain(|name, _| name != "time-elapsed" && name != "meta");
    answer
}

/// Runs `work` on `threads` threads at once, and gathers what they give.
pub fn in_parallel<T: Send>(threads: usize, work: impl Fn(usize) -> T + Sync) -> Vec<T> {
    let work = &work;
    let start = &std::sync::Barrier::new(threads);
    std::thread::scope(|scope| {
        let run = |number| scope.spawn(move || (start.wait(), work(number)).1);
        (0..threads).map(run).collect::<Vec<_>>().into_iter().map(|thread| thread.join().unwrap()).collect()
    })
}
