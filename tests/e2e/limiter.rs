//! Allowances, in the process and on each layout of Redis.

use crate::access::guarded;
use crate::support::*;

/// Of 1,000 requests, 50 at a time and spread over `servers`, how many pass.
fn passing(servers: &[&Server]) -> usize {
    let client =
        |number: usize| (0..20).map(|_| servers[number % servers.len()].get("/licenses/").status).collect::<Vec<_>>();
    let statuses = in_parallel(50, client).concat();
    assert!(statuses.iter().all(|status| [200, 429].contains(status)));
    statuses.iter().filter(|&&status| status == 200).count()
}

#[test]
fn the_last_allowed_request_passes_and_the_next_says_when_to_come_back() {
    let server = Database::village().setup().with("requests_limit", 2).start();
    let answers = ["/calls/", "/calls/nowhere", "/calls/"]
        .map(|path| server.call("GET", path).header("X-Real-IP", &format!("192.0.2.{}", path.len())).send());
    assert_eq!(
        answers.each_ref().map(|answer| (answer.status, answer.header("x-ratelimit-remaining"))),
        [(200, "1"), (404, "0"), (429, "0")]
    );
    let refusal = &answers[2];
    assert_eq!((refusal.header("x-ratelimit-limit"), refusal.header("access-control-allow-origin")), ("2", "*"));
    assert_eq!(refusal.header("x-ratelimit-reset").parse::<u64>().unwrap() % 31_536_000, 0);
    assert!(
        refusal.header("retry-after").parse::<u64>().unwrap() > 0
            && refusal.header("access-control-expose-headers").contains("X-RateLimit-Reset")
    );
    assert_eq!(server.get("/").status, 200);
}

#[test]
fn a_new_window_brings_a_new_allowance() {
    let server = Database::village().setup().with("requests_limit", 1).with("requests_time", 1).start();
    eventually(|| server.get("/licenses/").status == 429);
    eventually(|| server.get("/licenses/").status == 200);
}

#[test]
fn an_account_has_one_allowance_whatever_its_credentials() {
    let server = guarded()
        .with("requests_limit", 5)
        .with("users", "{ bot = { password = 'beep', requests_limit = 50 } }")
        .start();
    let token = server.bearer("ana", PASSWORD);
    let remaining =
        |authorization: &str| server.get_as(authorization, "/calls/").header("x-ratelimit-remaining").to_owned();
    assert_eq!(
        [&token, &basic("ANA", "key-of-ana"), &basic("dan", "key-of-dan"), &basic("bot", "beep")]
            .map(|one| remaining(one)),
        ["3", "2", "4", "49"]
    );
}

#[test]
fn failed_attempts_are_limited_by_address_and_cost_the_victim_nothing() {
    let server = guarded()
        .with("requests_limit", 10)
        .with("failed_logins_limit", 2)
        .with("trusted_proxies", "127.0.0.0/8")
        .start();
    let from = |address, name, secret| {
        server
            .call("GET", "/login")
            .header("X-Forwarded-For", address)
            .header("Authorization", &basic(name, secret))
            .send()
    };
    assert_eq!(from("2001:db8::1", "bot", "beep").status, 200);
    assert_eq!(
        [("2001:db8::1", "a"), ("2001:db8::2", "b"), ("2001:db8::3", "c"), ("2001:db8::4", PASSWORD)]
            .map(|(address, guess)| from(address, "ana", guess).status),
        [401, 401, 429, 429]
    );
    assert_eq!(from("192.0.2.1", "ana", PASSWORD).ok().header("x-ratelimit-remaining"), "9");
    assert_eq!(from("2001:db8::1", "bot", "beep").status, 200, "a neighbour of the guesser goes on");
}

#[test]
fn exactly_the_allowance_passes_in_one_process() {
    assert_eq!(passing(&[&Database::village().setup().with("requests_limit", 300).start()]), 300);
}

/// Two replicas share an allowance, a cache and their revocations, and the commands reach them.
fn share_everything(redis: &Redis) -> Setup {
    let setup = Database::village().setup().on(redis).with("requests_limit", 300);
    let one = setup.start();
    let other = setup.start();
    assert_eq!([&one, &other].map(|server| server.get("/calls/").header("x-cache").to_owned()), ["miss", "hit"]);
    assert_eq!(passing(&[&one, &other]), 298);

    let token = one.bearer("ana", PASSWORD);
    assert_eq!(other.get_as(&token, "/me").status, 200);
    one.call("POST", "/oauth/revoke").body(format!("token={}", &token[7..])).send().ok();
    assert!(setup.succeed(&["renewcache", "-e", "-f"]).contains("Renewed 2"));
    assert!(setup.succeed(&["clearcache"]).contains("Removed 2"));
    assert_eq!(
        [other.get_as(&token, "/me").status, other.get("/calls/").status],
        [401, 429],
        "clearcache left the revocation and the allowance"
    );
    setup
}

#[test]
#[ignore = "needs Redis"]
fn exactly_300_of_1000_pass_over_two_replicas() {
    let redis = Redis::single();
    let setup = Database::village().setup().on(&redis).with("requests_limit", 300);
    assert_eq!(passing(&[&setup.start(), &setup.start()]), 300);
}

#[test]
#[ignore = "needs redis-server"]
fn replicas_share_a_server_that_forbids_scanning_and_flushing() {
    share_everything(&Redis::private("user default on nopass ~* &* +@all -keys -scan -flushdb -flushall"));
}

#[test]
#[ignore = "needs redis-server"]
fn replicas_share_a_cluster() {
    share_everything(&Redis::cluster());
}

#[test]
#[ignore = "needs redis-server"]
fn replicas_share_a_sentinel_s_primary_and_follow_its_failover() {
    let mut redis = Redis::sentinel();
    let server = share_everything(&redis).with("requests_limit", 0).start();
    let token = server.bearer("bea", PASSWORD);
    redis.nodes[0].1.kill();
    assert_eq!(server.get_as(&token, "/me").status, 503);
    // The new primary may have missed a revocation, so the tokens from before it end.
    eventually(|| server.get_as(&token, "/me").status == 401);
    eventually(|| server.get_as(&basic("bea", PASSWORD), "/login").status == 200);
    server.get_as(&server.bearer("bea", PASSWORD), "/me").ok();
}
