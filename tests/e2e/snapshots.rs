//! The snapshot's formats.

use crate::support::*;

const ODD_IDS: &str = "INSERT INTO user (id, name, active, hide) VALUES ('a_b', 'x', 1, 0), ('a_z', 'x', 1, 0), ('aa', 'x', 1, 0), \
    ('az', 'x', 1, 0), ('Niño', 'x', 1, 0)";

/// olga's `huerto` is at her home, and dan's `cine` is at a venue.
const OWNERS_OPT_OUT: &str = "INSERT INTO user_location (id, latitude, longitude, locable) \
    VALUES ('olga', 41.3888, 2.159, 0), ('dan', 37.39, -5.99, 0); \
    INSERT INTO project_location (id, latitude, longitude, locable) VALUES ('cine', 37.4, -5.98, 1)";

fn assert_ids_compare_as_in_mysql(server: &Server) {
    assert_eq!(server.ids("/users/"), "aa ana az a_b a_z bea cai Niño olga sam");
    for (asked, id) in [("A_Z", "a_z"), ("AZ", "az"), ("NI%C3%91O", "Niño"), ("nino", "Niño"), ("%C3%A1na", "ana")] {
        assert_eq!(server.json(&format!("/users/{asked}"))["id"], id);
    }
}

#[test]
fn format_1_opens_whole_and_can_be_copied_into_the_current_one() {
    let village = Database::village().run(ODD_IDS).setup().start();
    released("snapshot-1.db", &village.database.file("old.db"));
    let setup = village.database.setup().with("db_uri", "sqlite://old.db");
    let report = setup.succeed(&["check"]);
    assert!(report.contains("table `node_project`") && report.contains("does not know who opted out"), "{report}");
    setup.succeed(&["snapshot", "new.db"]);
    for server in [setup.start(), setup.with("db_uri", "sqlite://new.db").start()] {
        assert_ids_compare_as_in_mysql(&server);
        for path in [
            "/projects/huerto",
            "/projects/?lang=en",
            "/invests/1",
            "/matchers/m1/projects/",
            "/sdgs/",
            "/digests/reports/money/",
        ] {
            assert_eq!(figures(server.json(path)), figures(village.json(path)), "{path}");
        }
    }
}

#[test]
fn format_2_opens_and_places_no_project_of_an_owner_who_opted_out() {
    let village = Database::village().run(OWNERS_OPT_OUT).setup();
    released("snapshot-2.db", &village.database.file("old.db"));
    let old = village.clone().with("db_uri", "sqlite://old.db");
    old.succeed(&["snapshot", "new.db"]);
    assert!(old.start().log().contains("so their projects have no place"));

    let source = village.plain().start();
    for setup in [old.clone(), old.with("db_uri", "sqlite://new.db")] {
        assert_eq!(setup.start().ids("/projects/?loc_status=located"), "radio");
        let copy = setup.plain().start();
        for path in ["/projects/?lang=en", "/projects/huerto", "/users/", "/invests/", "/digests/reports/money/"] {
            assert_eq!(figures(copy.json(path)), figures(source.json(path)), "{path}");
        }
    }
}

#[test]
fn a_snapshot_tells_a_project_at_home_from_one_at_a_venue_and_keeps_no_other_home() {
    let setup = Database::village().run(OWNERS_OPT_OUT).setup();
    setup.succeed(&["snapshot", "copy.db"]);
    let copy = setup.clone().with("db_uri", "sqlite://copy.db");
    copy.succeed(&["snapshot", "second.db"]);
    assert!(!copy.succeed(&["check"]).contains("older format"));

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
    assert_ids_compare_as_in_mysql(&setup.with("db_uri", "sqlite://copy.db").start());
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
