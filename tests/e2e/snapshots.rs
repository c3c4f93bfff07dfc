//! The snapshot's formats.

use crate::support::*;

const ODD_IDS: &str = "INSERT INTO user (id, name, active, hide) VALUES ('a_b', 'x', 1, 0), ('a_z', 'x', 1, 0), ('aa', 'x', 1, 0), \
    ('az', 'x', 1, 0), ('Niño', 'x', 1, 0)";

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
    assert!(setup.succeed(&["check"]).contains("table `node_project`"));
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
