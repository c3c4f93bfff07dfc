//! No event is lost, none is repeated, and old news never fires.

use crate::subscriptions::{as_ana, donations, subscribe, world};
use crate::support::*;

fn dropped(server: &Server, reason: &str) -> f64 {
    server.metric(&format!("events_dropped_total{{reason=\"{reason}\"}}"))
}

fn pending(server: &Server, path: &str) -> Value {
    as_ana(server, "GET", path).send().json()["pending"].take()
}

#[test]
fn a_replica_on_a_database_that_is_behind_loses_nothing() {
    let (setup, state) = world();
    let setup = setup.with("metrics_remotes", "127.0.0.1");
    let behind = Database::village();
    let mut fresh = setup.start();
    let lagging = setup.clone().with("db_uri", behind.uri()).start();
    let (path, receiver) = subscribe(&fresh, donations());
    (11..21).for_each(|id| fresh.database.donate(id, "cine", 5));
    receiver.expect("11 12 13 14 15 16 17 18 19 20");

    // Now only the lagging replica is left, and its database has the row as it was before it turned valid.
    receiver.turn(Mood::Failing);
    fresh.database.run("UPDATE invest SET status = 1 WHERE id = 10");
    eventually(|| receiver.attempts().len() > 10);
    fresh.process.stop();
    state.run("UPDATE goteoapi_subscription SET due = 0");
    receiver.turn(Mood::Willing);
    std::thread::sleep(std::time::Duration::from_secs(1));
    assert_eq!(pending(&lagging, &path), 1);
    behind.run("UPDATE invest SET status = 1 WHERE id = 10");
    receiver.expect("11 12 13 14 15 16 17 18 19 20 10");
    assert_eq!(["withdrawn", "missing"].map(|reason| dropped(&lagging, reason)), [0.0; 2]);
}

#[test]
fn replacing_a_snapshot_loses_nothing() {
    let (setup, _state) = world();
    setup.succeed(&["snapshot", "copy.db"]);
    let server =
        setup.clone().with("db_uri", "sqlite://copy.db").with("users", "{ana = {password = 'key-of-ana'}}").start();
    let (_, receiver) = subscribe(&server, donations());
    in_parallel(8, |_| server.json("/projects/huerto"));
    (11..14).for_each(|id| setup.database.donate(id, "cine", 5));
    setup.succeed(&["snapshot", "copy.db"]);
    assert_eq!(server.get("/invests/13").status, 200);
    receiver.expect("11 12 13");
}

#[test]
fn an_event_is_only_dropped_for_a_reason_that_is_counted_and_logged() {
    let (setup, state) = world();
    let setup =
        setup.with("metrics_remotes", "127.0.0.1").with("callback_attempts", 1000).with("callback_withdrawn_after", 1);
    let mut server = setup.start();
    let (path, receiver) = subscribe(&server, donations());
    receiver.turn(Mood::Failing);
    [(11, "cine"), (12, "huerto"), (13, "cine"), (14, "cine")]
        .into_iter()
        .for_each(|(id, project)| server.database.donate(id, project, 5));
    eventually(|| pending(&server, &path) == 4);
    server.database.run("DELETE FROM invest WHERE id = 11");
    eventually(|| dropped(&server, "withdrawn") == 1.0);
    server.process.stop();

    // A new process cannot tell a deleted row from one that has not arrived, so it steps over it and keeps it for a day.
    server.database.run("DELETE FROM invest WHERE id = 13");
    state.run("UPDATE goteoapi_subscription SET due = 0; UPDATE goteoapi_delivery SET noticed = noticed - 60000");
    receiver.turn(Mood::Willing);
    let server = setup.with("withhold_amounts", "huerto").start();
    receiver.expect("14");
    eventually(|| pending(&server, &path) == 1);
    state.run("UPDATE goteoapi_delivery SET noticed = noticed - 86400000");
    eventually(|| server.log().contains("reason=\"missing\"") && server.log().contains("reason=\"withheld\""));
    assert_eq!(["withheld", "missing"].map(|reason| dropped(&server, reason)), [1.0; 2]);
}

#[test]
fn a_record_that_comes_to_match_within_a_day_fires_once() {
    let (setup, state) = world();
    let server = setup.plain().start();
    let near = json!({"event": "invest.created", "location": "41.39,2.16,5"});
    let [all, early] = [donations(), near.clone()].map(|fields| subscribe(&server, fields).1);
    let locate = |id| {
        server.database.run(&format!(
            "INSERT INTO invest_location (id, latitude, longitude, locable) VALUES ({id}, 41.39, 2.16, 1)"
        ))
    };
    server.database.run("DELETE FROM user_location WHERE id = 'bea'").donate(11, "cine", 5);
    all.expect("11");
    state.run("UPDATE goteoapi_recent_event SET noticed = noticed - 86400001");
    server.database.donate(12, "cine", 5);
    all.expect("11 12");
    let (_, late) = subscribe(&server, near);

    locate(11);
    locate(12);
    early.expect("12");
    locate(13).donate(13, "cine", 5);
    early.expect("12 13");
    late.expect("13");
    all.expect("11 12 13");
}

#[test]
fn old_news_never_fires() {
    let (setup, _state) = world();
    let mut server = setup.clone().with("withheld", "huerto,cine").start();
    let [published, funded] =
        ["published", "funded"].map(|what| subscribe(&server, json!({"event": format!("project.{what}")})).1);
    server.process.stop();
    let server = setup.with("metrics_remotes", "127.0.0.1").start();
    subscribe(&server, donations());
    // An old project and one of this month get new ids, and one from 2014 is restored.
    server.database.run(
        "UPDATE project SET id = 'jardin' WHERE id = 'huerto'; UPDATE project SET id = 'cinema' WHERE id = 'cine'; \
        INSERT INTO project (id, status, owner, published, passed) VALUES ('old', 4, 'ana', '2014-01-01', '2014-02-10')",
    );
    eventually(|| dropped(&server, "old_news") == 5.0);
    // The platform gives a draft its final id as it publishes it.
    server.database.run(
        "UPDATE project SET id = 'nuevo', status = 3, published = '2024-06-15' WHERE id = 'draft'; \
        UPDATE project SET status = 4, success = '2024-06-15' WHERE id = 'cinema'",
    );
    published.expect("nuevo");
    funded.expect("cinema");
}

#[test]
fn events_that_wait_in_a_state_of_format_1_are_delivered() {
    assert_released_state_opens("state-1");
}

#[test]
fn events_that_wait_in_a_state_of_format_2_are_delivered() {
    assert_released_state_opens("state-2");
}

fn assert_released_state_opens(name: &str) {
    let (setup, state) = world();
    if let Some(file) = state.uri().strip_prefix("sqlite://") {
        released(&format!("{name}.db"), file.as_ref());
    } else {
        released(&format!("{name}.sql"), &state.file("state.sql"));
        state.run(&std::fs::read_to_string(state.file("state.sql")).unwrap());
    }
    let receiver = Receiver::start();
    state.run(&format!("UPDATE goteoapi_subscription SET due = 0, url = '{}'", receiver.url));
    (11..14).for_each(|id| setup.database.donate(id, "cine", 5));
    let server = setup.start();
    receiver.expect("11 12 13");
    assert_has(
        &as_ana(&server, "GET", "/subscriptions/").send().json()["items"],
        json!([{"filters": {"project": ["cine"]}}]),
    );
    assert_eq!(server.ids("/harvest/projects/"), "cine huerto radio");
    assert_eq!(state.number("SELECT MAX(version) FROM goteoapi_version"), 3);
    setup.succeed(&["keys", "add", "diario"]);
}

#[test]
fn a_rename_that_a_poll_meets_leaves_one_project_and_no_event() {
    let (setup, _state) = world();
    let database = setup.database.clone();
    // They put the old id and the new one in different blocks.
    let others: Vec<_> = (0..3000).map(|number| format!("('m{number}', 1, 'bea')")).collect();
    database.run(&format!("INSERT INTO project (id, status, owner) VALUES {}", others.join(",")));
    let server = setup.with("stats_max_age", 86_400).start();
    let (_, published) = subscribe(&server, json!({"event": "project.published"}));
    let projects = || server.json("/stats/projects/")["items"][0]["projects"].clone();
    let before = projects();
    database.rename_project("cine", "zzz");
    eventually(|| server.ids("/projects/?project=zzz") == "zzz");
    assert_eq!(projects(), before);
    database.run("INSERT INTO project (id, status, owner, published) VALUES ('nuevo', 3, 'ana', '2024-06-15')");
    database.donate(11, "nuevo", 5);
    published.expect("nuevo");
}

#[test]
fn imported_donations_are_old_news_and_an_old_one_that_is_paid_at_last_is_not() {
    let (setup, _state) = world();
    setup.database.run("UPDATE invest SET invested = '2024-01-01' WHERE id = 10");
    let server = setup.with("metrics_remotes", "127.0.0.1").start();
    let (_, receiver) = subscribe(&server, donations());
    server.database.run(
        "INSERT INTO invest (id, user, project, amount, status, invested) \
         SELECT id + 100, user, project, amount, status, '2019-05-01' FROM invest WHERE id < 8",
    );
    eventually(|| dropped(&server, "old_news") == 7.0);
    server.database.run("UPDATE invest SET status = 1 WHERE id = 10");
    receiver.expect("10");
}

#[test]
fn events_outlast_a_table_that_is_emptied_and_restored() {
    let (setup, state) = world();
    let server =
        setup.with("metrics_remotes", "127.0.0.1").with("callback_attempts", 1000).with("restore_wait", 0).start();
    let (path, receiver) = subscribe(&server, donations());
    receiver.turn(Mood::Failing);
    (11..21).for_each(|id| server.database.donate(id, "cine", 5));
    eventually(|| pending(&server, &path) == 10);
    server.database.run("CREATE TABLE kept AS SELECT * FROM invest; DELETE FROM invest");
    eventually(|| server.ids("/invests/").is_empty());
    receiver.turn(Mood::Willing);
    state.run("UPDATE goteoapi_subscription SET due = 0");
    std::thread::sleep(std::time::Duration::from_secs(1));
    server.database.run("INSERT INTO invest SELECT * FROM kept");
    receiver.expect("11 12 13 14 15 16 17 18 19 20");
    assert_eq!(dropped(&server, "withdrawn"), 0.0);
}

#[test]
fn a_receiver_can_ask_for_a_rest_or_end_its_subscription() {
    let (setup, state) = world();
    let server = setup.start();
    let (path, receiver) = subscribe(&server, donations());
    receiver.turn(Mood::Busy);
    server.database.donate(11, "cine", 5);
    eventually(|| state.number("SELECT COUNT(*) FROM goteoapi_subscription WHERE due - last_attempt >= 3600000") == 1);
    receiver.turn(Mood::Gone);
    state.run("UPDATE goteoapi_subscription SET due = 0");
    eventually(|| state.number("SELECT COUNT(*) FROM goteoapi_delivery") == 0);
    assert_eq!((as_ana(&server, "GET", &path).send().status, receiver.attempts().len()), (404, 2));
}

#[test]
fn an_area_that_was_taken_away_holds_up_no_other_subscription() {
    let (setup, state) = world();
    let server = setup.start();
    let in_area = |area: &str| {
        let mut wanted = donations();
        wanted["project_area"] = area.into();
        subscribe(&server, wanted).1
    };
    let [in_barcelona, in_madrid] = ["ES-B", "ES-M"].map(in_area);
    state.run("UPDATE goteoapi_subscription SET filters = 'project_area=gone' WHERE filters LIKE '%ES-M'");
    server.database.donate(11, "radio", 5);
    server.database.donate(12, "huerto", 5);
    in_barcelona.expect("12");
    assert!(in_madrid.attempts().is_empty() && server.log().contains("'gone' is not the id of an area"));
}
