//! Projects at their owners' homes, drafts, top-ups, and circles that are smaller than a district.

use crate::support::*;

/// Ten more people in ana's cell, where radio now has a copy of her home. bea, who opted out, has her draft at a venue.
fn neighbourhood() -> Database {
    let rows = |row: fn(u32) -> String| (0..10).map(row).collect::<Vec<_>>().join(",");
    let database = Database::village();
    database.run(&format!(
        "INSERT INTO user (id, active, hide) VALUES {};
        INSERT INTO user_location (id, latitude, longitude, locable, city, region, country, country_code) VALUES {};
        UPDATE project_location SET latitude = 41.38879, longitude = 2.15899, city = 'Her street' WHERE id = 'radio';
        INSERT INTO project_location (id, latitude, longitude, locable) VALUES ('draft', 41.37, 2.17, 1);
        UPDATE project SET updated = '2019-07-01' WHERE id = 'draft'",
        rows(|number| format!("('n{number}', 1, 0)")),
        rows(|number| format!("('n{number}', 41.36, 2.19, 1, 'Barcelona', 'Catalunya', 'Spain', 'ES')"))
    ));
    database
}

#[test]
fn a_project_at_home_shows_its_district_everywhere() {
    let server = neighbourhood().setup().start();
    let district = json!([{"latitude": 41.375, "longitude": 2.175, "radius": 4, "city": "Barcelona"}]);
    assert_has(&server.json("/projects/radio")["location"], district);
    assert_has(&server.json("/projects/huerto")["location"], json!([{"latitude": 41.3888, "longitude": 2.159}]));
    for path in
        ["/projects/", "/matchers/m1/projects/", "/projects/?format=geojson", "/feeds/projects", "/search/?q=radio"]
    {
        let text = server.get(path).ok().text();
        assert!(text.contains("41.375") && !text.contains("41.38879"), "{path}: {text}");
    }
    for path in ["/stats/projects/?by=city", "/explore/", "/explore/projects/radio"] {
        assert!(!server.get(path).ok().text().contains("Her street"), "{path}");
    }
}

#[test]
fn circles_and_boxes_find_it_by_its_district_alone() {
    neighbourhood().setup().start().assert_lists(&[
        ("/projects/?location=41.38879,2.15899,0.0001", ""),
        ("/projects/?bbox=2.1589,41.3887,2.1591,41.3889", "huerto"),
        ("/projects/?location=41.375,2.175,0", "radio"),
        ("/projects/?bbox=2.17,41.37,2.18,41.38", "radio"),
        ("/projects/?location=41.376,2.175,9&sort=distance", "radio huerto"),
        ("/projects/?location=41.38879,2.15899,9&sort=distance", "huerto radio"),
    ]);
}

#[test]
fn an_owner_who_opted_out_leaves_their_project_and_their_draft_without_a_place() {
    let database = neighbourhood();
    let received =
        |server: &Server, place: &str| server.json(&format!("/reports/projects/?{place}"))["received"].clone();
    let at_the_draft = "bbox=2.169,41.369,2.171,41.371";
    assert_eq!(received(&database.setup().plain().start(), at_the_draft), 1);
    let server = database.run("UPDATE project SET owner = 'bea' WHERE id = 'radio'").setup().start();
    assert_eq!(server.json("/projects/radio")["location"], Value::Null);
    assert_eq!([at_the_draft, "location=41.375,2.175,1"].map(|place| received(&server, place)), [0, 0]);

    let server = database.run("UPDATE project SET owner = 'olga' WHERE id = 'draft'").setup().start();
    assert_eq!([at_the_draft, "location=41.375,2.175,1"].map(|place| received(&server, place)), [0, 1]);
}

#[test]
fn a_home_that_was_just_copied_is_not_shown_before_the_ledger_knows_whose_it_is() {
    let database = neighbourhood();
    let server = database
        .run("UPDATE project SET owner = 'sam' WHERE id = 'cine'")
        .setup()
        .with("stats_max_age", 86_400)
        .start();
    database.begin(
        "INSERT INTO user_location (id, latitude, longitude, locable) VALUES ('sam', 41.35123, 2.15123, 1);
        INSERT INTO project_location (id, latitude, longitude, locable) VALUES ('cine', 41.35123, 2.15123, 1)",
    )();
    database.donate(11, "huerto", 5);
    eventually(|| {
        let latitude = server.json("/projects/cine")["location"][0]["latitude"].clone();
        assert!(latitude.is_null() || latitude == 41.375, "{latitude}");
        assert_eq!(server.ids("/projects/?location=41.35123,2.15123,0.1"), "");
        !latitude.is_null()
    });
}

#[test]
fn a_project_is_at_home_if_its_place_was_detected_or_is_any_of_its_owner_s() {
    let district = json!(41.375);
    let olga_gave_from = |locable| {
        format!("INSERT INTO invest_location (id, latitude, longitude, locable) VALUES (4, 41.3888, 2.159, {locable})")
    };
    for (change, latitude) in [
        ("UPDATE project_location SET method = 'manual'".to_owned(), json!(41.3888)),
        ("UPDATE project_location SET method = 'IP'".into(), district.clone()),
        ("UPDATE project_location SET method = 'browser'".into(), district.clone()),
        (
            "INSERT INTO user_location (id, latitude, longitude, locable) VALUES ('olga', 41.388801, 2.159, 1)".into(),
            district.clone(),
        ),
        (olga_gave_from(1), district.clone()),
        (olga_gave_from(0), district.clone()),
        (olga_gave_from(1) + "; UPDATE invest SET anonymous = 1 WHERE id = 4", json!(41.3888)),
        ("UPDATE project_location SET method = 'ip'; UPDATE user SET hide = 1 WHERE id = 'olga'".into(), Value::Null),
        ("UPDATE project_location SET locable = 0".into(), Value::Null),
    ] {
        let setup = neighbourhood().run(&change).setup();
        setup.succeed(&["snapshot", "copy.db"]);
        for setup in [setup.clone(), setup.with("db_uri", "sqlite://copy.db")] {
            assert_eq!(setup.start().json("/projects/huerto")["location"][0]["latitude"], latitude, "{change}");
        }
    }
}

/// Takes the homes away as a restore does, and gives the statement that brings them back.
fn begin_restore(database: &Database) -> &'static str {
    database.run("CREATE TABLE kept AS SELECT * FROM user_location; DELETE FROM user_location");
    "INSERT INTO user_location SELECT * FROM kept"
}

#[test]
fn while_the_homes_are_being_restored_the_last_ledger_stays() {
    let database = neighbourhood();
    let server = database.setup().eager().start();
    let is_stale = || {
        let answer = server.get("/projects/radio").ok();
        assert_eq!(answer.json()["location"][0]["latitude"], 41.375);
        answer.header("x-ledger-stale") == "true"
    };
    let finish_restore = begin_restore(&database);
    eventually(is_stale);
    eventually(|| server.log().contains("`user_location` has 0 rows where it had 13"));
    database.run(finish_restore);
    eventually(|| !is_stale());
}

#[test]
fn without_any_home_no_project_is_taken_for_a_venue() {
    let database = neighbourhood();
    let impatient = database.setup().eager().with("restore_wait", 0.5).start();
    assert_eq!(impatient.ids("/projects/?loc_status=located"), "huerto radio");
    begin_restore(&database);
    eventually(|| impatient.ids("/projects/?loc_status=located").is_empty());
    assert_eq!(database.setup().start().ids("/projects/?loc_status=located"), "");
}

#[test]
fn a_draft_does_not_select_its_owner() {
    let database = Database::village();
    database.run("UPDATE project SET owner = 'cai', node = 'secret' WHERE id = 'draft'");
    database.setup().start().assert_lists(&[("/users/?node=secret", ""), ("/users/?call=c1", "ana bea olga")]);
    database
        .setup()
        .plain()
        .start()
        .assert_lists(&[("/users/?node=secret", "cai"), ("/users/?call=c1", "ana bea cai olga")]);
}

#[test]
fn a_top_up_has_no_name_and_no_place() {
    let database = neighbourhood();
    database.run("INSERT INTO invest_location (id, latitude, longitude, locable) VALUES (8, 41.38879, 2.15899, 1)");
    let told = |server: Server| {
        (server.json("/users/ana")["amount-public-invested"].as_f64(), server.json("/invests/8")["location"].is_array())
    };
    assert_eq!(told(database.setup().start()), (Some(110.0), false));
    assert_eq!(told(database.setup().plain().start()), (Some(135.0), true));
}

#[test]
fn a_shape_that_is_smaller_than_the_districts_around_it_says_so() {
    let server = neighbourhood().setup().start();
    for (path, radius) in [
        ("/invests/?location=41.39,2.16,2", json!(4)),
        ("/reports/money/?bbox=2.15,41.3,2.16,41.5", json!(4)),
        ("/digests/reports/money/?location=41.39,2.16,1", json!(4)),
        ("/stats/projects/?location=41.39,2.16,0", json!(4)),
        ("/invests/?location=41.39,2.16,3", Value::Null),
        ("/invests/?location=10,10,1", Value::Null),
        ("/calls/?location=41.39,2.16,2", Value::Null),
    ] {
        let meta = &server.json(path)["meta"];
        assert_eq!((&meta["district_radius"], meta["notes"].is_array()), (&radius, !radius.is_null()), "{path}");
    }
    for (query, has_note) in [("2", true), ("2&embed=1", true), ("30", false)] {
        let page = server.get(&format!("/explore/?location=41.39,2.16,{query}")).ok().text();
        assert_eq!(page.contains("which have a radius of 4 km"), has_note, "{query}");
    }
}
