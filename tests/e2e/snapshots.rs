//! The snapshot's formats.

use crate::support::*;

const ODD_IDS: &str = "INSERT INTO user (id, name, active, hide) VALUES ('a_b', 'x', 1, 0), ('a_z', 'x', 1, 0), ('aa', 'x', 1, 0), \
    ('az', 'x', 1, 0), ('Niño', 'x', 1, 0)";

/// olga's `huerto` is at her home, and dan's `cine` is at a venue.
const OWNERS_OPT_OUT: &str = "INSERT INTO user_location (id, latitude, longitude, locable) \
    VALUES ('olga', 41.3888, 2.159, 0), ('dan', 37.39, -5.99, 0); \
    INSERT INTO project_location (id, latitude, longitude, locable) VALUES ('cine', 37.4, -5.98, 1)";

/// Ten more people beside huerto and ana, so that a district can be made there.
const NEIGHBOURS: &str = "INSERT INTO user (id, active, hide) VALUES ('n0', 1, 0), ('n1', 1, 0), ('n2', 1, 0), ('n3', 1, 0), \
    ('n4', 1, 0), ('n5', 1, 0), ('n6', 1, 0), ('n7', 1, 0), ('n8', 1, 0), ('n9', 1, 0); \
    INSERT INTO user_location (id, latitude, longitude, locable) SELECT id, 41.38, 2.16, 1 FROM user WHERE id LIKE 'n_'";

fn assert_ids_compare_as_in_mysql(server: &Server) {
    assert_eq!(server.ids("/users/"), "aa ana az a_b a_z bea cai Niño olga sam");
    for (asked, id) in [("A_Z", "a_z"), ("AZ", "az"), ("NI%C3%91O", "Niño"), ("nino", "Niño"), ("%C3%A1na", "ana")] {
        assert_eq!(server.json(&format!("/users/{asked}"))["id"], id);
    }
}

/// Asserts that a released snapshot of the village after `changes` answers as that does, and so does its copy in
/// today's format. Gives the settings of both.
fn opened_whole(name: &str, changes: &str) -> [Setup; 2] {
    let village = Database::village().run(changes).setup();
    released(name, &village.database.file("old.db"));
    let old = village.clone().with("db_uri", "sqlite://old.db");
    old.succeed(&["snapshot", "new.db"]);
    let source = village.plain().start();
    let setups = [old.clone(), old.with("db_uri", "sqlite://new.db")];
    for setup in &setups {
        assert!(setup.succeed(&["check"]).contains("no project shows its exact place"));
        let copy = setup.clone().plain().start();
        let lists =
            ["/projects/?lang=en", "/users/?limit=50", "/matchers/m1/projects/", "/sdgs/", "/digests/reports/money/"];
        for path in lists.into_iter().chain(["/projects/huerto", "/invests/1"]) {
            assert_eq!(figures(copy.json(path)), figures(source.json(path)), "{name}: {path}");
        }
    }
    setups
}

#[test]
fn format_1_opens_whole_and_places_nobody_because_it_does_not_know_who_opted_out() {
    for setup in opened_whole("snapshot-1.db", ODD_IDS) {
        assert_ids_compare_as_in_mysql(&setup.clone().plain().start());
        assert!(setup.succeed(&["check"]).contains("table `node_project`"));
    }
    for setup in opened_whole("snapshot-1-neighbours.db", NEIGHBOURS) {
        let server = setup.start();
        server.assert_lists(&[("/projects/?loc_status=located", ""), ("/invests/?loc_status=located", "")]);
        assert_eq!(server.json("/reports/community/?location=41.38,2.16,50")["users"], 0);
    }
}

#[test]
fn format_2_opens_whole_and_takes_no_project_for_a_venue() {
    for setup in opened_whole("snapshot-2.db", OWNERS_OPT_OUT) {
        assert_eq!(setup.start().ids("/projects/?loc_status=located"), "");
    }
}

#[test]
fn format_3_opens_whole_and_places_projects_by_their_districts() {
    for setup in opened_whole("snapshot-3.db", NEIGHBOURS) {
        let server = setup.start();
        assert_has(&server.json("/projects/huerto")["location"], json!([{"latitude": 41.375, "radius": 4}]));
        assert_eq!(server.ids("/invests/?loc_status=located"), "1");
    }
}

#[test]
fn a_snapshot_tells_a_project_at_home_from_one_at_a_venue_and_keeps_no_other_home() {
    let setup = Database::village().run(OWNERS_OPT_OUT).setup();
    setup.succeed(&["snapshot", "copy.db"]);
    let copy = setup.clone().with("db_uri", "sqlite://copy.db");
    copy.succeed(&["snapshot", "second.db"]);
    assert!(!copy.succeed(&["check"]).contains("exact place"));

    let file = rusqlite::Connection::open(setup.database.file("copy.db")).unwrap();
    let homes = "SELECT group_concat(id) FROM user_location WHERE locable = 0 AND abs(latitude) <= 90";
    assert_eq!(file.query_row(homes, [], |row| row.get(0)), Ok("olga".to_owned()));
    for setup in [setup, copy.clone(), copy.with("db_uri", "sqlite://second.db")] {
        assert_eq!(setup.start().ids("/projects/?loc_status=located"), "radio cine");
        assert_eq!(setup.plain().start().ids("/projects/?loc_status=located"), "huerto radio cine");
    }
}

#[test]
fn any_sqlite_finds_a_snapshot_sound() {
    let setup = Database::village().run(ODD_IDS).setup();
    setup.succeed(&["snapshot", "copy.db"]);
    let plain = rusqlite::Connection::open(setup.database.file("copy.db")).unwrap();
    assert_eq!(plain.query_row("PRAGMA integrity_check", [], |row| row.get(0)), Ok("ok".to_owned()));
    assert_ids_compare_as_in_mysql(&setup.with("db_uri", "sqlite://copy.db").plain().start());
}

#[test]
fn a_snapshot_keeps_the_places_that_may_be_shown_and_no_others() {
    let setup = Database::village().run("UPDATE invest SET anonymous = NULL WHERE id = 1").setup().plain();
    setup.succeed(&["snapshot", "copy.db"]);
    let plain = rusqlite::Connection::open(setup.database.file("copy.db")).unwrap();
    let opted_out = plain.query_row("SELECT latitude FROM user_location WHERE id = 'bea'", [], |row| row.get(0));
    assert_eq!(opted_out, Ok(None::<f64>));
    assert_eq!(setup.with("db_uri", "sqlite://copy.db").start().ids("/invests/?loc_status=located"), "1");
}
