//! Subscriptions, with receivers on loopback.

use crate::support::*;

/// The settings, and the state database that must outlive them.
pub fn world() -> (Setup, Database) {
    let setup = Database::village().setup().eager();
    let state = Database::blank();
    (
        setup.with("state_uri", state.uri()).with("callback_networks", "127.0.0.1").with("callback_retry_delay", 0.05),
        state,
    )
}

pub fn as_ana(server: &Server, method: &'static str, path: &str) -> Call {
    server.call(method, path).header("Authorization", &basic("ana", "key-of-ana"))
}

fn try_subscribe(server: &Server, url: &str, mut fields: Value) -> Answer {
    fields["url"] = url.into();
    as_ana(server, "POST", "/subscriptions/").body(fields).send()
}

/// Gives the subscription's path, and its receiver.
pub fn subscribe(server: &Server, fields: Value) -> (String, Receiver) {
    let receiver = Receiver::start();
    let answer = try_subscribe(server, &receiver.url, fields);
    assert_eq!(answer.status, 201, "{}", answer.text());
    (format!("/subscriptions/{}", answer.json()["id"].as_str().unwrap()), receiver)
}

pub fn donations() -> Value {
    json!({"event": "invest.created"})
}

#[test]
fn an_account_sees_and_deletes_only_its_own_up_to_its_quota() {
    let (setup, _state) = world();
    let server = setup.with("subscriptions_limit", 2).start();
    let receiver = Receiver::start();
    let mut statuses = in_parallel(4, |_| {
        try_subscribe(&server, &receiver.url, json!({"event": "project.funded", "category": [1, 2]})).status
    });
    statuses.sort_unstable();
    assert_eq!(statuses, [201, 201, 403, 403]);
    let list = as_ana(&server, "GET", "/subscriptions/").send().json();
    assert_has(&list["items"][0], json!({"status": "active", "pending": 0, "filters": {"category": ["1", "2"]}}));
    assert!(!list.to_string().contains("whsec_"));
    let path = format!("/subscriptions/{}", list["items"][0]["id"].as_str().unwrap());
    let dan = basic("dan", "key-of-dan");
    assert_eq!(
        (server.get("/subscriptions/").status, &server.get_as(&dan, "/subscriptions/").json()["items"]),
        (401, &json!([]))
    );
    assert_eq!(server.call("DELETE", &path).header("Authorization", &dan).send().status, 404);
    assert_eq!([0; 2].map(|_| as_ana(&server, "DELETE", &path).send().status), [200, 404]);
    assert!(
        try_subscribe(&server, &receiver.url, donations()).json()["secret"].as_str().unwrap().starts_with("whsec_")
    );
}

#[test]
fn a_callback_must_be_allowed_and_echo_the_challenge() {
    let (setup, _state) = world();
    let server = setup.start();
    let receiver = Receiver::start();
    let cause = |server: &Server, url: &str, fields, name: &str| {
        try_subscribe(server, url, fields).json()["message"][name].as_str().unwrap().to_owned()
    };
    assert!(cause(&server, &receiver.url, json!({"event": "user.created"}), "event").contains("invest.created"));
    assert!(
        cause(&server, &receiver.url, json!({"event": "invest.created", "projcet": "x"}), "projcet")
            .contains("no such")
    );
    assert!(
        cause(&server, &receiver.url, json!({"event": "invest.created", "location": "1"}), "location")
            .contains("radius")
    );
    for (name, empty) in [
        ("project", json!([])),
        ("node", json!([""])),
        ("call", json!(" ")),
        ("sdg", json!([null])),
        ("location", json!("")),
    ] {
        assert!(cause(&server, &receiver.url, json!({"event": "invest.created", name: empty}), name).contains("empty"));
    }
    for (mood, expected) in [(Mood::Parroting, "whole body"), (Mood::Failing, "500")] {
        receiver.turn(mood);
        assert!(cause(&server, &receiver.url, donations(), "url").contains(expected));
    }
    receiver.turn(Mood::Willing);
    let strict = setup.with("callback_networks", "").start();
    for url in [
        receiver.url.clone(),
        receiver.url.replace("http:", "https:"),
        receiver.url.replace("http://127.0.0.1", "https://localhost"),
    ] {
        assert!(cause(&strict, &url, donations(), "url").contains("public addresses"), "{url}");
    }
}

#[test]
fn events_meet_their_conditions_and_history_is_not_replayed() {
    let (setup, _state) = world();
    let server = setup.plain().start();
    let [all, near, published, funded] = [
        donations(),
        json!({"event": "invest.created", "project": "cine", "location": "41.39,2.16,5"}),
        json!({"event": "project.published"}),
        json!({"event": "project.funded", "node": "goteo"}),
    ]
    .map(|fields| subscribe(&server, fields).1);
    let database = &server.database;
    database.run("INSERT INTO invest_location (id, latitude, longitude, locable) VALUES (11, 41.3888, 2.159, 1), (12, 41.3888, 2.159, 1), (13, 41.3888, 2.159, 1)");
    database.run("INSERT INTO invest (id, user, project, amount, status, anonymous) VALUES (11, 'cai', 'cine', 5, 1, 1), (12, 'ana', 'radio', 5, 1, 0), (13, 'ana', 'cine', 5, 1, 0)");
    all.expect("11 12 13");
    near.expect("13");
    assert_has(
        &all.attempts()[0],
        json!({"type": "invest.created", "link": format!("{}/invests/11", server.url), "data": figures(server.json("/invests/11"))}),
    );
    assert!(!all.attempts()[0].to_string().contains("\"cai\""));

    database.run("UPDATE invest SET status = 1 WHERE id = 10; UPDATE project SET status = 3 WHERE id = 'draft'; UPDATE project SET status = 4 WHERE id IN ('cine', 'radio')");
    all.expect("11 12 13 10");
    published.expect("draft");
    funded.expect("cine");
    database.run("UPDATE invest SET status = 2 WHERE id = 10");
    eventually(|| !server.ids("/invests/?limit=50").contains("10") && server.json("/invests/")["meta"]["total"] == 12);
    database.run("UPDATE invest SET status = 3 WHERE id = 10").donate(14, "cine", 5);
    all.expect("11 12 13 10 14");
}

#[test]
fn a_dead_receiver_is_retried_with_one_id_delays_no_other_and_is_paused() {
    let (setup, _state) = world();
    let server = setup.with("callback_attempts", 3).with("callback_timeout", 600).start();
    let [(_, hanging), (path, failing), (_, willing)] = [0; 3].map(|_| subscribe(&server, donations()));
    hanging.turn(Mood::Hanging);
    failing.turn(Mood::Failing);
    server.database.donate(11, "cine", 5);
    willing.expect("11");
    let status = || as_ana(&server, "GET", &path).send().json();
    eventually(|| status()["status"] == "paused");
    assert_has(&status(), json!({"failures": 3, "pending": 1, "last-status": "500 Internal Server Error"}));

    failing.turn(Mood::Willing);
    as_ana(&server, "POST", &format!("{path}/resume")).body("").send().ok();
    failing.expect("11");
    let attempts = failing.attempts();
    assert!(attempts.len() == 4 && attempts.iter().all(|attempt| attempt["webhook-id"] == attempts[0]["id"]));
    eventually(|| status()["last-status"] == "200 OK");
    hanging.turn(Mood::Willing);
}

#[test]
fn nothing_is_lost_across_a_kill_or_downtime() {
    let (setup, _state) = world();
    let setup = setup.with("callback_timeout", 2);
    let mut server = setup.start();
    let (_, receiver) = subscribe(&server, donations());
    receiver.turn(Mood::Hanging);
    server.database.donate(11, "cine", 5);
    eventually(|| !receiver.attempts().is_empty());
    server.process.kill();
    receiver.turn(Mood::Willing);
    server.database.donate(12, "cine", 5);
    let _server = setup.start();
    receiver.expect("11 12");
}

#[test]
fn two_replicas_send_each_event_once() {
    let (setup, _state) = world();
    let one = setup.start();
    let _other = setup.start();
    let (_, receiver) = subscribe(&one, donations());
    for id in 11..41 {
        one.database.donate(id, "cine", 5);
        std::thread::sleep(std::time::Duration::from_millis(60));
    }
    receiver.expect(&(11..41).map(|id: u32| id.to_string()).collect::<Vec<_>>().join(" "));
}

#[test]
fn events_obey_the_policy_and_stop_with_the_account() {
    let (setup, state) = world();
    let mut server = setup.clone().with("withhold_amounts", "huerto").start();
    let (path, receiver) = subscribe(&server, donations());
    server.database.donate(11, "huerto", 5);
    server.database.donate(12, "cine", 5);
    receiver.expect("12");
    eventually(|| as_ana(&server, "GET", &path).send().json()["pending"] == 0);
    server.process.stop();
    let server = setup.start();
    server.database.donate(13, "huerto", 5);
    receiver.expect("12 13");

    server.database.run("UPDATE user SET active = 0 WHERE id = 'ana'");
    eventually(|| as_ana(&server, "GET", &path).send().status == 401);
    server.database.donate(14, "huerto", 5);
    eventually(|| state.number("SELECT failures FROM goteoapi_subscription") > 0);
    assert_eq!(receiver.attempts().len(), 2);
}

#[test]
fn a_subscription_with_a_future_from_date_waits_until_then() {
    let (setup, _state) = world();
    let server = setup.with("fixed_today", "2024-06-14").start();
    let (_, receiver) = subscribe(&server, json!({"event": "invest.created", "from_date": "2030"}));
    server.database.donate(11, "cine", 5);
    server.database.run("INSERT INTO invest (id, user, project, amount, status, invested) VALUES (12, 'bea', 'cine', 5, 1, '2030-01-01')");
    receiver.expect("12");
}

#[test]
fn a_filter_that_names_nothing_public_gets_one_warning_whatever_the_reason() {
    let (setup, _state) = world();
    let server = setup.with("withheld", "radio").start();
    let receiver = Receiver::start();
    let warnings = |filter: &str, value: &str| {
        let answer = try_subscribe(&server, &receiver.url, json!({"event": "invest.created", filter: value}));
        assert_eq!(answer.status, 201);
        answer.json()["warnings"].to_string().replace(value, "X")
    };
    let misspelt = warnings("project", "huetro");
    assert!(misspelt.contains("`project` has 'X', which names nothing that is published"), "{misspelt}");
    assert_eq!([warnings("project", "radio"), warnings("project", "draft")], [misspelt.as_str(); 2]);
    assert!(warnings("call", "c2").contains("`call`") && warnings("category", "77").contains("`category`"));
    assert_eq!([warnings("project", "HUERTO"), warnings("node", "goteo")], ["null"; 2]);
}
