//! Guards that must hold while Redis is full, forbidding or shared, and against other sites.

use crate::access::guarded;
use crate::subscriptions::{as_ana, world};
use crate::support::*;

#[test]
#[ignore = "needs redis-server"]
fn guessing_is_limited_while_redis_refuses_writes_and_the_operator_is_told() {
    let faults: [[&[&str]; 2]; 2] = [
        [&["CONFIG", "SET", "maxmemory", "1"], &["CONFIG", "SET", "maxmemory", "0"]],
        [&["ACL", "SETUSER", "default", "-@scripting"], &["ACL", "SETUSER", "default", "+@scripting"]],
    ];
    for [fault, repair] in faults {
        let redis = Redis::private("");
        let setup = guarded().on(&redis).with("failed_logins_limit", 2).with("metrics_remotes", "127.0.0.1");
        let server = setup.start();
        redis.ask::<()>(fault);
        let guesses = ["a", "b", "c", PASSWORD].map(|guess| server.get_as(&basic("ana", guess), "/login").status);
        assert_eq!((guesses, server.metric("redis_up")), ([401, 401, 429, 429], 0.0));
        eventually(|| server.log().contains("Redis refuses writes"));
        assert!(setup.fail(&["check"]).contains("redis: FAILED: Redis refuses writes"));
        redis.ask::<()>(repair);
        eventually(|| server.metric("redis_up") == 1.0);
    }
}

#[test]
#[ignore = "needs redis-server"]
fn the_cache_stays_within_its_bytes_and_check_names_the_safe_eviction_policy() {
    let redis = Redis::private("maxmemory 100mb\nmaxmemory-policy volatile-lru");
    let setup = Database::village().setup().on(&redis).with("cache_max_mb", 1);
    let server = setup.start();
    let bytes =
        || redis.keys("").iter().map(|key| redis.ask::<u64>(&["MEMORY", "USAGE", key, "SAMPLES", "0"])).sum::<u64>();
    let ask = |length: usize| {
        let filter = hex::encode(std::iter::repeat_with(rand::random::<u8>).take(length / 2).collect::<Vec<_>>());
        server.call("GET", "/licenses/").body(format!("project={filter}")).send().ok();
    };
    (0..5).for_each(|_| ask(60_000));
    assert_eq!(bytes(), 0);
    (0..600).for_each(|_| ask(1900));
    assert!((700_000..1_200_000).contains(&bytes()), "{}", bytes());
    let report = setup.succeed(&["check"]);
    assert!(report.contains("warning: its maxmemory-policy is `volatile-lru`. Under any but `noeviction`"), "{report}");
}

#[test]
#[ignore = "needs Redis"]
fn two_databases_that_share_a_prefix_keep_their_own_answers() {
    let redis = Redis::single();
    let other = Database::village().run("UPDATE `call` SET name = 'Other'").setup().on(&redis);
    let setups = [Database::village().setup().on(&redis), other];
    for verdict in ["miss", "hit"] {
        let answers = setups.each_ref().map(|setup| setup.start().get("/calls/c1"));
        assert_eq!(answers.each_ref().map(|answer| answer.json()["name"].clone()), ["Convocatoria huertos", "Other"]);
        assert_eq!(answers.each_ref().map(|answer| answer.header("x-cache")), [verdict; 2]);
    }
}

#[test]
fn a_form_from_another_site_makes_no_subscription() {
    let (setup, _state) = world();
    let server = setup.with("users", "{site = {password = 'x', cors = ['https://example.org']}}").start();
    let receiver = Receiver::start();
    let post = |origin: &str, content_type| {
        let body = json!({"url": receiver.url, "event": "invest.created"});
        as_ana(&server, "POST", "/subscriptions/")
            .header("Origin", origin)
            .header("Content-Type", content_type)
            .body(body)
            .send()
            .status
    };
    for origin in ["https://example.net", "null"] {
        for content_type in ["application/x-www-form-urlencoded", "text/plain;charset=UTF-8", "multipart/form-data", ""]
        {
            assert_eq!(post(origin, content_type), 403, "{origin} {content_type}");
        }
    }
    let allowed = [
        post("https://example.org", "text/plain"),
        post(&server.url, "text/plain"),
        post("https://example.net", "application/json"),
    ];
    assert_eq!(allowed, [201; 3]);
    let resume = as_ana(&server, "POST", "/subscriptions/1/resume").header("Sec-Fetch-Site", "cross-site");
    assert_eq!(resume.body("").send().status, 403);
}
