//! The database and Redis, cut off and stalled through a proxy.

use crate::cache::cached;
use crate::support::*;

const FAULTS: [fn(&Proxy); 2] = [Proxy::cut, Proxy::stall];

#[test]
#[ignore = "needs MariaDB"]
fn without_the_database_cached_answers_flow_and_the_rest_gets_503_until_it_is_back() {
    for fault in FAULTS {
        let setup = cached().with("auth_enabled", true).with("request_timeout", 2).with("db_pool_size", 2);
        let proxy = Proxy::before(setup.database.uri());
        let server = setup.with("db_uri", &proxy.url).start();
        let get = |path: &str| server.get_as(&basic("ana", "key-of-ana"), path);
        get("/projects/").ok();
        fault(&proxy);
        let answers = in_parallel(9, |number| match number {
            0 => get("/projects/?limit=x"),
            1 => server.get("/healthz"),
            2 => server.get("/readyz"),
            3 => get("/invests/?limit=all&format=csv"),
            _ => get(&format!("/users/?limit={number}")),
        });
        assert_eq!(
            answers.iter().map(|answer| answer.status).collect::<Vec<_>>(),
            [400, 200, 503, 503, 503, 503, 503, 503, 503]
        );
        assert!(answers[2..].iter().all(|answer| answer.header("retry-after") == "5"));
        assert_eq!(get("/projects/").ok().header("x-cache"), "hit");
        proxy.restore();
        eventually(|| get("/users/").status == 200 && server.get("/readyz").status == 200);
    }
}

#[test]
#[ignore = "needs MariaDB"]
fn connections_that_died_while_idle_cost_no_request() {
    let setup = Database::village().setup();
    let proxy = Proxy::before(setup.database.uri());
    let server = setup.with("db_uri", &proxy.url).start();
    server.json("/projects/huerto");
    proxy.cut();
    proxy.restore();
    assert_eq!(server.json("/projects/huerto")["id"], "huerto");
}

#[test]
#[ignore = "needs MariaDB"]
fn after_a_failover_one_timeout_drops_all_the_silent_connections() {
    let setup = Database::village().setup().with("request_timeout", 3).with("db_pool_size", 10);
    let proxy = Proxy::before(setup.database.uri());
    let server = setup.with("db_uri", &proxy.url).start();
    server.json("/projects/huerto");
    proxy.fail_over();
    assert_eq!(server.get("/invests/1").status, 503);
    assert_eq!(in_parallel(10, |_| server.get("/invests/1").status), [200; 10]);
    server.database.donate(11, "cine", 5);
    eventually(|| server.ids("/invests/?limit=1") == "11");
}

#[test]
fn a_query_past_its_time_is_stopped_inside_the_database() {
    let server = Database::village().setup().with("request_timeout", 1).with("db_pool_size", 1).start();
    let tables: Vec<_> = (0..12).map(|number| format!("invest i{number}")).collect();
    let sum: Vec<_> = (0..12).map(|number| format!("i{number}.amount")).collect();
    let endless = format!(
        "CREATE VIEW user_lang AS SELECT * FROM kept WHERE (SELECT MIN({}) FROM {}) > 0",
        sum.join("+"),
        tables.join(",")
    );
    server.database.run(&format!("ALTER TABLE user_lang RENAME TO kept; {endless}"));
    assert_eq!(server.get("/users/ana").status, 503);
    eventually(|| server.get("/invests/1").status == 200);
    if server.database.uri().starts_with("mysql") {
        let running = format!(
            "SELECT COUNT(*) FROM information_schema.processlist WHERE db = '{}' AND command = 'Execute' AND id <> CONNECTION_ID()",
            server.database.mysql_name()
        );
        eventually(|| server.database.number(&running) == 0);
    }
}

#[test]
#[ignore = "needs Redis"]
fn without_redis_answers_stay_right_the_limiter_counts_on_and_tokens_wait() {
    for fault in FAULTS {
        let redis = Redis::single();
        let proxy = Proxy::before(&redis.url);
        let server = cached()
            .on(&redis)
            .with("redis_url", &proxy.url)
            .with("redis_timeout", 1)
            .with("requests_limit", 4)
            .start();
        let token = server.bearer("ana", PASSWORD);
        server.json("/calls/");
        fault(&proxy);
        assert_eq!(server.json("/reports/money/")["pledged"], 375);
        assert_eq!(server.get("/reports/money/").header("x-cache"), "hit");
        assert_eq!([server.get("/calls/").status, server.get("/calls/").status], [200, 429]);
        assert_eq!(server.get_as(&token, "/me").status, 503, "it might have been revoked");
        assert_eq!(server.metric("redis_up"), 0.0);
        proxy.restore();
        eventually(|| server.get_as(&token, "/me").status == 200);
    }
}

#[test]
fn the_server_starts_while_redis_is_down() {
    let server =
        cached().with("redis_url", format!("redis://127.0.0.1:{}", free_port())).with("cache_type", "redis").start();
    assert_eq!(server.ids("/calls/"), "c1");
    eventually(|| server.log().contains("Redis is down"));
}

#[test]
#[ignore = "needs MariaDB"]
fn an_export_that_breaks_off_cannot_pass_for_a_whole_file() {
    use std::io::{Read, Write};
    let setup = Database::demo(0.1).setup().with("request_timeout", 3).with("max_exports", 1);
    let proxy = Proxy::before(setup.database.uri());
    let server = setup.with("db_uri", &proxy.url).start();
    let mut stream = std::net::TcpStream::connect(server.address()).unwrap();
    let mut text = String::new();
    stream
        .write_all(b"GET /invests/?limit=all&format=geojson HTTP/1.1\r\nHost: x\r\nConnection: close\r\n\r\n")
        .unwrap();
    stream.read_exact(&mut [0; 12]).unwrap();
    assert!(server.get("/users/?limit=all&format=csv").text().contains("Too many exports"));
    proxy.cut();
    stream.read_to_string(&mut text).unwrap();
    assert!(text.contains("THIS EXPORT IS INCOMPLETE") && !text.ends_with("0\r\n\r\n") && !text.contains("\n]}"));
    proxy.restore();
    eventually(|| server.get("/calls/?limit=all&format=csv").status == 200);
}

#[test]
#[ignore = "needs MariaDB"]
fn heavy_work_is_shed_and_does_not_hold_up_light_work() {
    let setup = Database::village().setup().with("max_heavy_requests", 1).with("request_timeout", 60);
    let proxy = Proxy::before(setup.database.uri());
    let server = setup.with("db_uri", &proxy.url).with("trusted_proxies", "127.0.0.1").start();
    proxy.stall();
    std::thread::scope(|scope| {
        let held = scope.spawn(|| eventually(|| server.get("/reports/money/?location=41,2,100").status == 200));
        let of_another = || server.call("GET", "/licenses/").header("X-Forwarded-For", "192.0.2.1").send();
        eventually(|| of_another().text().contains("Too many heavy requests"));
        assert!(server.get("/licenses/").text().contains("Too many requests of yours"));
        assert_eq!(server.json("/invests/?limit=0")["meta"]["total"], 9);
        proxy.restore();
        held.join().unwrap();
    });
    assert_eq!(server.get("/licenses/").status, 200);
}

#[test]
#[ignore = "needs redis-server"]
fn a_connection_that_redis_closed_costs_no_request() {
    let redis = Redis::private("");
    let server = Database::village().setup().on(&redis).start();
    let token = server.bearer("ana", PASSWORD);
    for _ in 0..3 {
        redis.ask::<()>(&["CLIENT", "KILL", "TYPE", "normal"]);
        assert_eq!(in_parallel(4, |_| server.get_as(&token, "/me").status), [200; 4]);
    }
}
