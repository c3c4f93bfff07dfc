//! Odd rows, columns and servers give right answers, or a clear refusal.

use crate::support::*;

#[test]
#[ignore = "needs MariaDB"]
fn a_new_collation_of_a_key_leaves_each_row_once() {
    let database = Database::demo(0.02);
    // These come last without case, and first as bytes.
    database.run("UPDATE user SET id = CONCAT('Z', id) ORDER BY RAND(1) LIMIT 1500");
    let polling = database.setup().with("stats_max_age", 86_400).start();
    let checking = database.setup().eager().start();
    database.run("ALTER TABLE user MODIFY id VARCHAR(50) CHARACTER SET utf8 COLLATE utf8_bin NOT NULL");
    database.run(
        "INSERT INTO invest (id, user, project, amount, status, anonymous, invested) \
         SELECT 9000001, (SELECT MAX(id) FROM user), MAX(id), 5, 1, 0, '2024-06-15' FROM project",
    );
    let users = |server: &Server| server.get("/users/?limit=all&format=csv&fields=id").ok().text();
    let expected = users(&database.setup().start());
    for server in [polling, checking] {
        eventually(|| server.ids("/invests/?limit=1") == "9000001");
        assert!(users(&server) == expected);
    }
}

#[test]
#[ignore = "needs Oracle's MySQL"]
fn a_server_s_defaults_cut_no_rows_and_hide_no_change() {
    let mysql = OracleMySql::start(&[]);
    let database = Database::at(&mysql.uri).with_village();
    database.run(
        "ALTER TABLE project MODIFY description LONGTEXT; \
         UPDATE project SET description = REPEAT('tomate ', 20000) WHERE id = 'huerto'; \
         SET GLOBAL sql_select_limit = 2, GLOBAL max_join_size = 1, GLOBAL max_allowed_packet = 65536, GLOBAL sql_mode = 'ANSI'",
    );
    let server = database.setup().eager().start();
    assert_eq!(server.ids("/invests/"), "9 8 7 6 5 4 3 2 1");
    database.run("UPDATE project SET subtitle = 'Calabazas' WHERE id = 'huerto'");
    eventually(|| server.ids("/projects/?q=calabazas") == "huerto");
}

#[test]
#[ignore = "needs MariaDB"]
fn a_database_that_sends_fewer_rows_than_it_counts_is_refused() {
    let database = Database::village();
    database.run(
        "CREATE FUNCTION is_counting() RETURNS BOOL READS SQL DATA RETURN \
           (SELECT info NOT LIKE '%ORDER BY%' FROM information_schema.processlist WHERE id = CONNECTION_ID()); \
         ALTER TABLE message RENAME TO kept; CREATE VIEW message AS SELECT * FROM kept WHERE id < 3 OR is_counting()",
    );
    let complaint = database.setup().fail(&["serve"]);
    assert!(complaint.contains("it sent 2 of 5 rows of `message`"), "{complaint}");
}

#[test]
#[ignore = "needs MariaDB"]
fn the_columns_of_a_table_may_have_any_collations() {
    let database = Database::village();
    database.run(
        "ALTER TABLE invest_location MODIFY city VARCHAR(255) CHARACTER SET latin1 COLLATE latin1_swedish_ci, \
         MODIFY region VARCHAR(255) CHARACTER SET latin1 COLLATE latin1_spanish_ci",
    );
    let server = database.setup().plain().eager().start();
    database.run("UPDATE invest_location SET region = 'Aragón' WHERE id = 1");
    eventually(|| server.ids("/invests/?region=aragon") == "1");
}

#[test]
fn coordinates_off_the_globe_are_no_place() {
    let database = Database::village();
    database.run(
        "UPDATE project_location SET latitude = 99.9 WHERE id = 'huerto'; \
         UPDATE call_location SET longitude = -180.5; UPDATE invest_location SET latitude = -91 WHERE id = 1",
    );
    let server = database.setup().plain().start();
    server.assert_lists(&[
        ("/projects/?loc_status=located", "radio"),
        ("/calls/?loc_status=located", ""),
        ("/invests/?loc_status=located", ""),
    ]);
    assert_has(&server.json("/projects/?format=geojson&project=huerto")["features"], json!([{"geometry": null}]));
    assert_eq!(server.json("/projects/huerto")["location"], Value::Null);
}

#[test]
#[ignore = "needs MariaDB"]
fn a_row_whose_id_is_too_large_is_left_out_with_a_warning() {
    const WARNING: &str = "a row of `invest` is left out";
    let database = Database::village();
    database
        .run("ALTER TABLE invest MODIFY id BIGINT UNSIGNED; UPDATE invest SET id = 18446744073709551615 WHERE id = 9");
    let server = database.setup().start();
    assert_eq!(server.ids("/invests/?limit=50"), "8 7 6 5 4 3 2 1");
    eventually(|| server.log().contains(WARNING));
    assert!(database.setup().succeed(&["snapshot", "copy.db"]).contains(WARNING));
    assert_eq!(
        database.setup().with("db_uri", "sqlite://copy.db").start().ids("/invests/?limit=50"),
        "8 7 6 5 4 3 2 1"
    );
}

#[test]
fn a_day_in_another_century_is_a_group_of_its_own() {
    let database = Database::village();
    database.run("UPDATE invest SET invested = '0221-02-02' WHERE id = 1; UPDATE invest SET invested = '2206-06-02' WHERE id = 9");
    let server = database.setup().start();
    let groups = |query: &str| {
        let csv = server.get(&format!("/stats/invests/?measures=invests&format=csv&{query}")).ok().text();
        csv.lines().skip(1).collect::<Vec<_>>().join(" ")
    };
    assert_eq!(groups("by=year"), "0221,1 2020,4 2021,3 2206,1");
    assert_eq!(
        groups("by=year&from_date=2009"),
        format!("{} 2020,4 2021,3 2206,1", (2009..2020).map(|year| format!("{year},0")).collect::<Vec<_>>().join(" "))
    );
    assert_eq!(groups("by=year,quarter&project=cine"), "2206,2206-Q2,1");
    assert!(groups("by=day").starts_with("0221-02-02,1 2020-02-02,1 2020-02-03,0 "));
    assert!(groups("by=day").ends_with(" 2021-06-01,1 2206-06-02,1"));
    let feed = server.get("/feeds/invests").ok().text();
    assert!(feed.contains("<published>2206") && !feed.contains("<updated>2206"), "{feed}");
    assert!(!server.get("/explore/projects/cine").ok().text().contains("2100"));
}

#[test]
fn a_place_that_is_spelt_in_two_ways_is_one_group() {
    let database = Database::village();
    database.run(
        "DELETE FROM project_location; UPDATE project SET status = 3;
         INSERT INTO project_location (id, latitude, longitude, city, region, country, country_code) VALUES
           ('huerto', 1, 1, 'C\u{e1}diz', 'C\u{e1}diz', 'Spain', 'ES'), ('radio', 1, 1, 'Ca\u{301}diz', 'Ca\u{301}diz', 'Spain', ''),
           ('cine', 2, 2, '', '', 'LU', ''), ('draft', 2, 2, '', '', 'Luxembourg', 'lu')",
    );
    let server = database.setup().start();
    for (by, expected) in [("region", "Cádiz,2 Luxembourg,2"), ("city", "Cádiz,2 ,2"), ("country", "ES,2 LU,2")] {
        let csv = server.get(&format!("/stats/projects/?by={by}&measures=projects&format=csv")).ok().text();
        assert_eq!(csv.lines().skip(1).collect::<Vec<_>>().join(" "), expected);
    }
    server.assert_lists(&[
        ("/projects/?region=Ca%CC%81diz", "huerto radio"),
        ("/projects/?region=Luxembourg", "draft cine"),
        ("/projects/?country=LU", "draft cine"),
    ]);
}
