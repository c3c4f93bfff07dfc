//! The response cache, validators and compression.

use std::io::Read;

use crate::support::*;

pub fn cached() -> Setup {
    Database::village().setup().with("cache_type", "simple").with("metrics_remotes", "127.0.0.1")
}

#[test]
fn spellings_of_one_request_share_an_entry_and_errors_are_not_kept() {
    let server = cached().start();
    let paths = [
        "/reports/money/?category=1,2&lang=ES",
        "/v1/reports/money/?lang=es&x=1&category=1&category=2",
        "/reports/money/?category=1&lang=es",
    ];
    assert_eq!(paths.map(|path| server.get(path).header("x-cache").to_owned()), ["miss", "hit", "miss"]);
    assert_eq!(
        server.call("GET", paths[2]).header("Accept", "text/csv").send().header("content-type"),
        "text/csv; charset=utf-8"
    );
    assert_eq!(server.get("/invests/11").status, 404);
    server.database.donate(11, "cine", 5);
    assert_eq!(server.get("/invests/11").status, 200);
}

#[test]
fn an_entry_lives_longer_the_older_its_period_but_clients_keep_it_briefly() {
    let server = cached().with("cache_min_timeout", 1).start();
    let old = || server.get("/calls/?to_date=2020").ok();
    assert_eq!(old().header("cache-control"), "public, max-age=1");
    server.json("/calls/c1");
    // No figure depends on it, so it ends no entry.
    server.database.run("UPDATE `call` SET logo = 'new.png'");
    eventually(|| server.get("/calls/c1").text().contains("new.png"));
    assert_eq!(old().header("x-cache"), "hit");
}

#[test]
fn a_donation_and_a_hidden_account_show_through_the_cache() {
    const PAST: &str = "/reports/community/?to_date=2021";
    let server = cached().with("cache_min_timeout", 3600).with("stats_max_age", 1).start();
    let paths = ["/reports/money/", "/explore/", PAST];
    paths.into_iter().for_each(|path| drop(server.get(path).ok()));
    assert_eq!(paths.map(|path| server.get(path).header("x-cache").to_owned()), ["hit"; 3]);
    server.database.donate(11, "cine", 25);
    eventually(|| server.json("/reports/money/")["pledged"] == 400);
    server.page("").shows(TILE, &["Raised €385"]);
    let names_bea = || server.json(PAST)["top10-donors"].to_string().contains("bea");
    assert!(names_bea());
    server.database.run("UPDATE user SET hide = 1 WHERE id = 'bea'");
    eventually(|| !names_bea());
}

#[test]
#[ignore = "needs MariaDB and Redis"]
fn replicas_that_have_read_the_same_rows_share_their_entries_across_checks() {
    let redis = Redis::single();
    let setup =
        Database::demo(0.01).setup().on(&redis).with("cache_min_timeout", 3600).with("metrics_remotes", "127.0.0.1");
    let early = setup.clone().eager().start();
    // The two then cut the table into different blocks.
    setup.database.run("DELETE FROM invest ORDER BY id LIMIT 300");
    let late = setup.start();
    eventually(|| early.json("/invests/?limit=0")["meta"]["total"] == late.json("/invests/?limit=1")["meta"]["total"]);
    assert_eq!(late.get("/reports/money/").header("x-cache"), "miss");
    let checks = early.metric("ledger_checks_total");
    eventually(|| early.metric("ledger_checks_total") > checks + 1.0);
    assert_eq!(early.get("/reports/money/").header("x-cache"), "hit");
}

#[test]
fn concurrent_misses_compute_once() {
    let server = cached().start();
    in_parallel(30, |_| server.json("/digests/reports/summary/"));
    assert_eq!([server.metric("cache_misses_total"), server.metric("cache_hits_total")], [1.0, 29.0]);
}

#[test]
fn the_cache_stays_within_its_size() {
    let server = cached().with("cache_max_mb", 1).start();
    let ask_all = || {
        (0..300)
            .filter(|number| {
                server.get(&format!("/digests/licenses/?project=huerto,{number}")).header("x-cache") == "hit"
            })
            .count()
    };
    assert_eq!(ask_all(), 0);
    assert!((1..300).contains(&ask_all()), "300 digests do not fit in 1 MB");
}

#[test]
fn a_tag_follows_the_content_and_not_the_time() {
    let server = village();
    let tag = server.get("/projects/huerto").header("etag").to_owned();
    let again = || server.call("GET", "/projects/huerto").header("If-None-Match", &format!("\"other\", {tag}")).send();
    assert_eq!((again().status, again().bytes.len(), again().header("etag")), (304, 0, tag.as_str()));
    server.database.run("UPDATE project SET name = 'New'");
    assert_eq!(again().status, 200);
}

#[test]
fn a_304_has_the_current_links_and_total() {
    let server = Database::village().setup().eager().start();
    let path = "/invests/?format=csv&sort=id&limit=9";
    let first = server.get(path);
    server.database.donate(11, "cine", 5);
    let again = || server.call("GET", path).header("If-None-Match", first.header("etag")).send();
    eventually(|| again().header("x-total-count") == "10");
    assert!(again().status == 304 && again().header("link").contains("page=1") && first.header("link").is_empty());
}

#[test]
fn answers_are_compressed_for_those_who_accept_it_and_private_behind_credentials() {
    let server = cached().with("auth_enabled", true).start();
    let with = |encoding| {
        server
            .call("GET", "/projects/")
            .header("Authorization", &basic("ana", "key-of-ana"))
            .header("Accept-Encoding", encoding)
            .send()
            .ok()
    };
    let plain = with("gzip;q=0");
    let packed = with("br, gzip");
    let mut unpacked = Vec::new();
    flate2::read::GzDecoder::new(&packed.bytes[..]).read_to_end(&mut unpacked).unwrap();
    assert_eq!((packed.header("content-encoding"), &unpacked), ("gzip", &plain.bytes));
    assert!(packed.header("cache-control").starts_with("private") && packed.header("vary").contains("Accept-Encoding"));
    assert_eq!(server.get("/projects/").status, 401);
}

#[test]
#[ignore = "needs Redis"]
fn a_damaged_entry_or_one_from_other_settings_is_a_miss() {
    let redis = Redis::single();
    let setup = cached().on(&redis);
    let verdict = |setup: &Setup| setup.start().get("/calls/").ok().header("x-cache").to_owned();
    assert_eq!([verdict(&setup), verdict(&setup)], ["miss", "hit"]);
    let key = redis.keys("cache:").into_iter().find(|key| !key.contains("index")).unwrap();
    for damage in [
        &["SETRANGE", &key, "200", "xx"][..],
        &["SET", &key, ""],
        &["EVAL", "redis.call('DEL', KEYS[1]) redis.call('LPUSH', KEYS[1], 1)", "1", &key],
    ] {
        redis.ask::<()>(damage);
        assert_eq!([verdict(&setup), verdict(&setup)], ["miss", "hit"], "{damage:?}");
    }
    assert_eq!(verdict(&setup.with("withheld", "radio")), "miss");
}
