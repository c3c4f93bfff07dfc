//! `/events/` as a list, and when each kind of event fires.

use crate::subscriptions::{donations, subscribe, world};
use crate::support::*;

pub fn cursor(server: &Server) -> String {
    server.json("/events/")["meta"]["cursor"].as_str().unwrap().to_owned()
}

/// Each event's kind, without its first word, and its record.
fn told(server: &Server, query: &str) -> String {
    let answer = server.json(&format!("/events/?{query}"));
    let word = |event: &Value| {
        format!("{}:{}", event["type"].as_str().unwrap().split_once('.').unwrap().1, event["data"]["id"])
    };
    answer["items"].as_array().unwrap().iter().map(word).collect::<Vec<_>>().join(" ").replace('"', "")
}

#[track_caller]
fn expect(server: &Server, query: &str, expected: &str) {
    eventually(|| {
        told(server, query).split(' ').count() >= expected.split(' ').count() && !told(server, query).is_empty()
    });
    assert_eq!(told(server, query), expected);
}

#[test]
fn a_cursor_goes_on_in_the_order_of_happening_under_the_filters() {
    let (setup, _state) = world();
    setup.database.run("UPDATE project SET mincost = 100000");
    let server = setup.start();
    assert_eq!(server.json("/events/")["items"], json!([]));
    let after = format!("after={}", cursor(&server));
    let (_, receiver) = subscribe(&server, donations());
    server.database.donate(11, "cine", 5);
    expect(&server, &after, "created:11");
    // It was made before the other, and is paid after it.
    server.database.run("UPDATE invest SET status = 1 WHERE id = 10");
    expect(&server, &after, "created:11 created:10");
    server.database.donate(12, "radio", 5);
    expect(&server, &format!("{after}&project=radio"), "created:12");
    assert_eq!(told(&server, &format!("{after}&event=project.funded,project.failed")), "");

    let page = server.json(&format!("/events/?{after}&limit=2"));
    let rest = server.json(page["meta"]["next"].as_str().unwrap());
    assert_has(
        &rest["items"],
        json!([{"link": format!("{}/invests/12", server.url), "data": figures(server.json("/invests/12"))}]),
    );
    assert!(rest["meta"]["next"].is_null());
    assert_eq!(told(&server, &format!("after={}", rest["meta"]["cursor"].as_str().unwrap())), "");
    receiver.expect("11 10 12");
    assert_eq!(receiver.attempts()[2]["data"], rest["items"][0]["data"]);
    assert!(server.json("/events/?project=cime")["meta"].to_string().contains("Check its spelling"));
}

#[test]
fn a_bad_cursor_gets_400_and_one_from_before_a_forgotten_event_410() {
    let (setup, state) = world();
    let server = setup.start();
    let old = cursor(&server);
    let (elsewhere, _its_state) = world();
    for bad in ["11", "soon", "a--1", &format!("{old}999"), &cursor(&elsewhere.start())] {
        server.blames(&format!("/events/?after={bad}"), "after");
    }
    server.blames("/events/?event=invest.made", "event");
    server.database.donate(11, "cine", 5);
    expect(&server, &format!("after={old}"), "created:11");
    let newer = cursor(&server);
    state.run("UPDATE goteoapi_recent_event SET noticed = noticed - 29 * 86400000");
    server.database.donate(12, "cine", 5);
    expect(&server, &format!("after={old}"), "created:11 created:12");
    state.run("UPDATE goteoapi_recent_event SET noticed = noticed - 2 * 86400000");
    eventually(|| server.get(&format!("/events/?after={old}")).status == 410);
    assert!(server.get(&format!("/events/?after={old}")).text().contains("30 days"));
    assert_eq!(Stream::open(&format!("{}/events/", server.url), &[("Last-Event-ID", &old)]).err(), Some(410));
    assert_eq!(told(&server, &format!("after={newer}")), "created:12");
}

const NEW_CAMPAIGNS: &str = "INSERT INTO project (id, status, owner, published, mincost) VALUES \
    ('uno', 3, 'ana', '2024-06-01', 100), ('dos', 3, 'bea', '2024-06-02', 100), ('tres', 3, 'cai', '2024-06-03', 100)";

#[test]
fn a_minimum_fires_once_while_the_campaign_runs_and_a_failure_when_it_is_marked() {
    let (setup, _state) = world();
    setup.database.run(NEW_CAMPAIGNS);
    let server = setup.start();
    let after = format!("after={}", cursor(&server));
    let [minimum, failed] =
        ["minimum_reached", "failed"].map(|what| subscribe(&server, json!({"event": format!("project.{what}")})).1);
    let mut expected = Vec::new();
    for (change, events) in [
        ("INSERT INTO invest (id, user, project, amount, status) VALUES (11, 'cai', 'uno', 99, 1)", "created:11"),
        (
            "INSERT INTO invest (id, user, project, amount, status) VALUES (12, 'cai', 'uno', 1, 1)",
            "created:12 minimum_reached:uno",
        ),
        ("UPDATE project SET status = 6, closed = '2024-06-15' WHERE id = 'dos'", "failed:dos"),
        ("INSERT INTO invest (id, user, project, amount, status) VALUES (13, 'cai', 'dos', 500, 1)", "created:13"),
        ("INSERT INTO invest (id, user, project, amount, status) VALUES (14, 'cai', 'uno', 50, 1)", "created:14"),
        ("UPDATE project SET status = 4 WHERE id = 'uno'", "funded:uno"),
    ] {
        server.database.run(change);
        expected.push(events);
        expect(&server, &after, &expected.join(" "));
    }
    minimum.expect("uno");
    failed.expect("dos");
}

#[test]
fn what_happens_while_the_server_is_down_is_told_and_nothing_that_is_withheld_or_withdrawn() {
    let (setup, _state) = world();
    let database = setup.database.clone();
    database.run(NEW_CAMPAIGNS);
    let mut server = setup.start();
    let after = format!("after={}", cursor(&server));
    database.donate(11, "uno", 5);
    database.donate(12, "tres", 5);
    expect(&server, &after, "created:11 created:12");
    server.process.kill();

    database.run("DELETE FROM invest WHERE id = 11");
    database.donate(13, "dos", 100);
    database.donate(14, "tres", 100);
    let mut server = setup.clone().with("withhold_amounts", "tres").start();
    expect(&server, &after, "created:13 minimum_reached:dos");
    let later = format!("after={}", cursor(&server));
    server.process.kill();

    let server = setup.start();
    database.donate(15, "uno", 5);
    expect(&server, &later, "created:15");
}

#[test]
fn a_replica_that_is_behind_stops_before_an_event_until_it_has_the_record() {
    let (setup, _state) = world();
    let behind = Database::village();
    let fresh = setup.start();
    let lagging = setup.clone().with("db_uri", behind.uri()).start();
    let start = cursor(&lagging);
    fresh.database.donate(11, "cine", 5);
    expect(&fresh, &format!("after={start}"), "created:11");
    let waiting = lagging.json(&format!("/events/?after={start}"));
    assert_eq!(waiting["items"], json!([]));
    behind.donate(11, "cine", 5);
    expect(&lagging, &format!("after={}", waiting["meta"]["cursor"].as_str().unwrap()), "created:11");
}

#[test]
fn a_donation_that_gets_its_place_later_is_told_under_a_filter_on_that_place() {
    let (setup, _state) = world();
    let server = setup.plain().start();
    let start = format!("after={}", cursor(&server));
    server.database.run("DELETE FROM user_location WHERE id = 'bea'").donate(11, "cine", 5);
    expect(&server, &start, "created:11");
    let passed = format!("after={}", cursor(&server));
    server.database.run("INSERT INTO invest_location (id, latitude, longitude, locable) VALUES (11, 41.39, 2.16, 1)");
    for after in [&passed, &start] {
        expect(&server, &format!("{after}&location=41.39,2.16,5"), "created:11");
    }
    assert_eq!(told(&server, &passed), "");
}

#[test]
fn the_log_does_not_keep_the_hour_of_an_anonymous_donation() {
    let (setup, _state) = world();
    setup.database.run(NEW_CAMPAIGNS);
    let server = setup.with("timezone", "UTC").start();
    let after = format!("after={}", cursor(&server));
    let (_, receiver) = subscribe(&server, donations());
    server.database.run("INSERT INTO invest (id, user, project, amount, status, anonymous) VALUES (11, 'cai', 'uno', 1, 1, 0), (12, 'cai', 'uno', 99, 1, 1)");
    expect(&server, &after, "created:11 created:12 minimum_reached:uno");
    receiver.expect("11 12");
    let listed = server.json(&format!("/events/?{after}"))["items"].take();
    let events = listed.as_array().unwrap().iter().cloned().chain(receiver.attempts());
    let at_midnight: Vec<bool> =
        events.map(|event| event["timestamp"].as_str().unwrap().ends_with("T00:00:00.000Z")).collect();
    assert_eq!(at_midnight, [false, true, true, false, true]);
}
