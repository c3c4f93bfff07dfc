//! `goteoapi usage`.

use crate::keys::{add, guarded};
use crate::support::*;

fn usage(setup: &Setup, options: &[&str]) -> Vec<String> {
    let output = setup.command(&["usage", "--format", "csv"]).args(options).output().unwrap();
    String::from_utf8(output.stdout).unwrap().lines().map(str::to_owned).collect()
}

#[test]
fn replicas_add_up_their_requests_by_account_and_route_and_keep_nothing_else() {
    let (setup, _state) = guarded();
    let key = add(&setup, "diario", &["--limit", "2"]);
    let replicas = [setup.start(), setup.start()];
    for server in &replicas {
        for path in ["/projects/cine?lang=ca", "/v1/projects/huerto", "/projects/radio"] {
            server.get_as(&key, path);
        }
        server.get_as(&basic("ANA", "key-of-ana"), "/users/nobody");
        server.get("/healthz");
    }
    replicas[0].get_as(&basic("a-password-typed-as-a-name", "x"), "/sdgs/");
    replicas[0].get("/no/such/route");
    let expected = [
        "account,route,day,requests,refusals,over-limit",
        "key:diario,/projects/:id,2024-06-15,6,2,2",
        "user:ana,/users/:id,2024-06-15,2,2,0",
        "anonymous,/sdgs/,2024-06-15,1,1,0",
        "anonymous,none,2024-06-15,1,1,0",
    ];
    eventually(|| usage(&setup, &["--by", "account,route,day"]) == expected);
    assert_eq!(usage(&setup, &[])[1..], ["key:diario,6,2,2", "anonymous,2,2,0", "user:ana,2,2,0"]);
}

#[test]
fn usage_is_saved_at_a_stop_and_kept_for_90_days() {
    let (setup, state) = guarded();
    for day in ["2024-03-17", "2024-03-18", "2024-06-15"] {
        let mut server = setup.clone().with("fixed_today", day).start();
        server.get("/");
        server.process.stop();
    }
    assert_eq!(state.number("SELECT COUNT(*) FROM goteoapi_usage"), 2);
    assert_eq!(usage(&setup, &["--by", "day"])[1..], ["2024-03-18,1,0,0", "2024-06-15,1,0,0"]);
    assert_eq!(usage(&setup, &["--by", "day", "--from", "2024-03-19"])[1..], ["2024-06-15,1,0,0"]);
    assert_eq!(usage(&setup, &["--by", "day", "--to", "2024-06-14"])[1..], ["2024-03-18,1,0,0"]);
    assert!(setup.fail(&["usage", "--to", "2024-01-01"]).contains("kept from 2024-03-18"));
}

#[test]
fn a_server_that_cannot_write_its_state_still_answers() {
    let server = Database::village().setup().with("state_uri", "sqlite://no/such/folder.db").start();
    server.json("/sdgs/");
    eventually(|| server.log().contains("usage cannot be saved"));
    server.json("/sdgs/");
}
