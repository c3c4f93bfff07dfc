//! `goteoapi keys`, beside running replicas.

use crate::subscriptions::{donations, world};
use crate::support::*;

pub fn guarded() -> (Setup, Database) {
    let (setup, state) = world();
    let setup = setup.with("auth_enabled", "").with("users", r#"{ bot = { password = "beep" } }"#);
    (setup.with("requests_limit", 100_000).with("failed_logins_limit", 0), state)
}

/// Gives the `Authorization` header of the new key.
pub fn add(setup: &Setup, name: &str, options: &[&str]) -> String {
    let output = setup.command(&["keys", "add", name]).args(options).output().unwrap();
    let printed = String::from_utf8(output.stdout).unwrap();
    assert_eq!(
        (output.status.code(), printed.lines().count()),
        (Some(0), 1),
        "{}",
        String::from_utf8_lossy(&output.stderr)
    );
    basic(name, printed.trim())
}

fn await_status(server: &Server, authorization: &str, status: u16) {
    eventually(|| server.get_as(authorization, "/sdgs/").status == status);
}

#[test]
fn a_key_works_on_every_replica_until_it_is_revoked_with_its_tokens_and_subscriptions() {
    let (setup, state) = guarded();
    let replicas = [setup.start(), setup.start()];
    let key = add(&setup, "Diario", &["--limit", "5000", "--note", "The data desk"]);
    for server in &replicas {
        await_status(server, &key, 200);
        assert_eq!(server.get_as(&key, "/sdgs/").header("x-ratelimit-limit"), "5000");
    }
    let server = &replicas[0];
    let stored = state.texts("SELECT digest FROM goteoapi_key").remove(0);
    assert_eq!(server.get_as(&basic("diario", &stored), "/sdgs/").status, 401, "what is stored opens nothing");
    let token = format!("Bearer {}", server.get_as(&key, "/login").ok().json()["access_token"].as_str().unwrap());
    assert_eq!(["/sdgs/", "/me"].map(|path| server.get_as(&token, path).status), [200, 401]);
    let receiver = Receiver::start();
    let mut fields = donations();
    fields["url"] = receiver.url.as_str().into();
    assert_eq!(server.call("POST", "/subscriptions/").header("Authorization", &key).body(fields).send().status, 201);
    setup.database.donate(11, "cine", 5);
    receiver.expect("11");
    eventually(|| !setup.succeed(&["keys", "list"]).contains("never"));
    assert!(setup.succeed(&["keys", "list"]).contains("The data desk"));

    assert!(setup.succeed(&["keys", "revoke", "diario"]).contains("Subscriptions ended: 1"));
    replicas.iter().for_each(|server| await_status(server, &key, 401));
    let successor = add(&setup, "diario", &[]);
    await_status(server, &successor, 200);
    assert_eq!([&key, &token].map(|old| server.get_as(old, "/sdgs/").status), [401, 401]);
    let own = server.get_as(&successor, "/subscriptions/");
    assert_eq!((&own.json()["items"], own.header("x-ratelimit-limit")), (&json!([]), "100000"));
}

#[test]
fn a_key_is_refused_with_the_cause_where_its_name_or_options_are_bad() {
    let (setup, _state) = guarded();
    add(&setup, "diario", &[]);
    for (arguments, cause) in [
        (&["add", "ANA"][..], "user of the platform"),
        (&["add", "eva"], "user of the platform"),
        (&["add", "Bot"], "built-in"),
        (&["add", "DIARIO"], "already"),
        (&["add", "a:b"], "a-z"),
        (&["add", "x", "--expires", "2024-06-14"], "has passed"),
        (&["add", "x", "--expires", "soon"], "write a day"),
        (&["add", "x", "--origin", "example.org"], "https://"),
        (&["add", "x", "--origin", "https://*.example.org"], "one site"),
        (&["revoke", "nobody"], "no key"),
        (&["limit", "nobody", "5"], "no key"),
        (&["limit", "diario", "many"], "whole number"),
    ] {
        let refusal = setup.fail(&[&["keys"], arguments].concat());
        assert!(refusal.contains(cause), "{arguments:?}: {refusal}");
    }
    assert_eq!(setup.succeed(&["keys", "list", "--format", "csv"]).lines().count(), 2);
}

#[test]
fn a_key_works_through_the_day_on_which_it_expires() {
    let (setup, _state) = guarded();
    let key = add(&setup, "diario", &["--expires", "2024-06-15"]);
    let later = setup.clone().with("fixed_today", "2024-06-16");
    assert_eq!([&setup, &later].map(|setup| setup.start().get_as(&key, "/sdgs/").status), [200, 401]);
    assert!(later.succeed(&["keys", "list"]).contains("2024-06-15 (expired)"));
}

#[test]
fn any_account_can_have_a_limit_of_its_own() {
    let (setup, _state) = guarded();
    let server = setup.start();
    for (name, secret) in [("ana", "key-of-ana"), ("bot", "beep")] {
        for (given, shown) in [("7000", "7000"), ("8000", "8000"), ("default", "100000")] {
            setup.succeed(&["keys", "limit", name, given]);
            eventually(|| server.get_as(&basic(name, secret), "/sdgs/").header("x-ratelimit-limit") == shown);
        }
    }
    add(&setup, "diario", &[]);
    setup.database.run("INSERT INTO user (id, name, active, hide) VALUES ('diario', 'Diario', 1, 0)");
    assert!(setup.fail(&["keys", "limit", "diario", "5"]).contains("user:diario or key:diario"));
    setup.succeed(&["keys", "limit", "user:diario", "5"]);
    assert!(setup.succeed(&["keys", "list", "--format", "csv"]).contains("user:diario,5,"));
}

#[test]
fn a_key_in_a_page_only_reads_from_its_own_site_and_each_reader_has_its_limit() {
    let (setup, _state) = guarded();
    let key = add(&setup, "mapa", &["--origin", "https://Example.org/map/", "--limit", "2"]);
    let server = setup.with("trusted_proxies", "127.0.0.1").start();
    let status = |path: &str, origin: &str, reader: &str| {
        let call = server.call("GET", path).header("Authorization", &key);
        call.header("Origin", origin).header("X-Forwarded-For", reader).send().status
    };
    let readers = ["192.0.2.1", "192.0.2.1", "192.0.2.1", "192.0.2.2"];
    assert_eq!(readers.map(|reader| status("/sdgs/", "https://example.org", reader)), [200, 200, 429, 200]);
    assert_eq!(status("/sdgs/", "https://example.com", "192.0.2.3"), 401);
    assert_eq!(["/login", "/subscriptions/"].map(|path| status(path, "https://example.org", "192.0.2.3")), [403, 403]);
}

#[test]
fn while_the_state_is_away_known_keys_work_others_get_503_and_usage_waits() {
    let (setup, state) = guarded();
    let key = add(&setup, "diario", &[]);
    let mut server = setup.start();
    let unknown = basic("nuevo", "perhaps-just-made");
    state.run("ALTER TABLE goteoapi_key RENAME TO away");
    await_status(&server, &unknown, 503);
    for known in [&key, &basic("ana", "key-of-ana"), &basic("bot", "beep")] {
        server.get_as(known, "/licenses/").ok();
    }
    eventually(|| server.log().contains("usage cannot be saved"));
    state.run("ALTER TABLE away RENAME TO goteoapi_key");
    await_status(&server, &unknown, 401);
    server.process.stop();
    assert!(
        setup.succeed(&["usage", "--by", "account,route", "--format", "csv"]).contains("key:diario,/licenses/,1,0,0")
    );
}
