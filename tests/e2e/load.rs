//! Bursts of pages, and slow readers of exports.

use std::io::{Read, Write};
use std::net::TcpStream;

use crate::support::*;

#[test]
fn a_burst_of_pages_is_served_whole_with_one_place_each() {
    let server = Database::village().setup().with("max_heavy_requests", 16).with("request_timeout", 100).start();
    let paths = ["/explore/", "/explore/projects/huerto", "/explore/calls/c1", "/explore/ask"];
    for page in in_parallel(16, |number| server.get(paths[number % paths.len()])) {
        assert!(!page.ok().text().contains("role=\"alert\""));
    }
}

#[test]
#[ignore = "needs MariaDB"]
fn a_page_is_whole_or_a_503_that_is_counted_and_logged() {
    let setup = Database::village().setup().with("max_heavy_requests", 1).with("request_timeout", 60);
    let proxy = Proxy::before(setup.database.uri());
    let server = setup.with("db_uri", &proxy.url).with("metrics_remotes", "127.0.0.1").start();
    proxy.stall();
    let pages = in_parallel(3, |number| {
        if number == 0 {
            eventually(|| server.log().contains("the queue is full"));
            proxy.restore();
            return None;
        }
        Some(server.get("/explore/"))
    });
    let mut outcomes: Vec<_> = pages.iter().flatten().map(|page| (page.status, page.header("retry-after"))).collect();
    outcomes.sort_unstable();
    assert_eq!(outcomes, [(200, ""), (503, "5")]);
    assert_eq!(server.metric("queue_refusals_total{queue=\"heavy\"}"), 1.0);

    // Most of its views need no query, and would be there.
    server.database.run("DROP TABLE project_lang");
    assert_eq!(server.get("/explore/").status, 503);
}

#[test]
fn a_page_is_cached_whole_for_each_language_host_and_parameter() {
    let server = Database::village().setup().with("cache_type", "simple").start();
    let get = |path: &str, header: &str, value: &str| server.call("GET", path).header(header, value).send().ok();
    let variants = [
        ("/explore/", "Accept-Language", "en"),
        ("/explore/", "Accept-Language", "ca"),
        ("/explore/", "Host", "example.org"),
        ("/explore/?q=radio", "Accept-Language", "en"),
    ];
    let first = variants.map(|(path, header, value)| get(path, header, value));
    let again = variants.map(|(path, header, value)| get(path, header, value));
    for (first, again) in first.iter().zip(&again) {
        assert_eq!([first.header("x-cache"), again.header("x-cache")], ["miss", "hit"]);
        assert!(first.bytes == again.bytes);
    }
    let packed = get("/explore/", "Accept-Encoding", "gzip");
    assert_eq!([packed.header("x-cache"), packed.header("content-encoding")], ["hit", "gzip"]);
}

#[test]
fn one_caller_cannot_hold_every_export_slot_and_a_short_export_needs_none() {
    const LONG: &str = "/invests/?limit=all&format=geojson";
    let users = "{one = {password = 'x'}, two = {password = 'x'}, three = {password = 'x'}}";
    let setup = Database::demo(0.03).setup().with("auth_enabled", true).with("users", users);
    let server = setup.with("max_exports", 2).start();
    let begin = |name: &str| {
        let mut stream = TcpStream::connect(server.address()).unwrap();
        write!(stream, "GET {LONG} HTTP/1.1\r\nHost: x\r\nAuthorization: {}\r\n\r\n", basic(name, "x")).unwrap();
        let mut status = [0; 12];
        stream.read_exact(&mut status).unwrap();
        (String::from_utf8_lossy(&status[9..]).into_owned(), stream)
    };
    let readers = ["one", "one", "two", "three"].map(begin);
    assert_eq!(readers.each_ref().map(|(status, _)| status.as_str()), ["200", "503", "200", "503"]);
    let short = server.get_as(&basic("one", "x"), "/invests/?limit=5000&format=csv").ok();
    assert_eq!(short.text().lines().count(), 5001);
    drop(readers);
    eventually(|| begin("three").0 == "200");
}

#[test]
fn a_flood_of_refusals_is_one_line_of_the_log() {
    let server = Database::village().setup().with("requests_limit", 1).start();
    let statuses: Vec<u16> = (0..50).map(|_| server.get("/calls/").status).collect();
    assert_eq!(statuses[1..], [429; 49]);
    server.get("/healthz").ok();
    eventually(|| server.log().contains("/healthz"));
    assert!((1..10).contains(&server.log().matches("status=429").count()), "{}", server.log());
}
