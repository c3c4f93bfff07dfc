//! A fund's rules, its what-if, its donors, and its report.

use crate::support::*;

/// With the call `c9`, in Barcelona, and its two projects. Of its donors only Ana has given before.
fn with_a_call() -> Database {
    let database = Database::village();
    database.run(
        "INSERT INTO user (id, name, active, hide) VALUES ('ida', 'Ida', 1, 0), ('leo', 'Leo', 1, 0); \
        INSERT INTO `call` (id, name, owner, status, amount, used, opened, maxdrop, maxproj, modemaxp) VALUES ('c9', 'Nueva', 'olga', 4, 200, 0, '2024-01-01', 50, 120, 'imp'); \
        INSERT INTO call_location (id, latitude, longitude, locable, city, country_code) VALUES ('c9', 41.39, 2.16, 1, 'Barcelona', 'ES'); \
        INSERT INTO project (id, name, status, owner, published, mincost, maxcost) VALUES ('uno', 'Uno', 3, 'bea', '2024-02-01', 100, 301), ('dos', 'Dos', 3, 'bea', '2024-02-01', 1000, 2000); \
        INSERT INTO call_project (`call`, project) VALUES ('c9', 'uno'), ('c9', 'dos'); \
        INSERT INTO invest (id, user, project, amount, status, method, anonymous, invested, `call`) VALUES \
        (21, 'ida', 'uno', 80, 1, 'tpv', 0, '2024-02-01', 'c9'), (22, 'ida', 'uno', 15, 1, 'tpv', 0, '2024-02-02', 'c9'), \
        (23, 'leo', 'uno', 45, 1, 'tpv', 1, '2024-02-03', 'c9'), (24, 'ana', 'uno', 40, 4, 'tpv', 0, '2024-02-04', 'c9'), \
        (25, 'leo', 'dos', 33, 1, 'tpv', 0, '2024-03-05', 'c9'), (26, 'ida', 'dos', 60, 1, 'tpv', 1, '2024-03-06', 'c9'), \
        (27, 'sam', 'dos', 500, -1, 'tpv', 0, '2024-03-07', 'c9'), \
        (28, 'olga', 'uno', 120, 1, 'drop', 0, '2024-02-04', 'c9'), (29, 'olga', 'dos', 110, 1, 'drop', 0, '2024-03-06', 'c9')",
    );
    database
}

fn rules(server: &Server, kind: &str, id: &str) -> Value {
    server.json(&format!("/{kind}s/?{kind}={id}&fields=rules"))["items"][0]["rules"].take()
}

#[test]
fn a_call_s_rules_have_the_platform_s_defaults_and_go_into_a_snapshot() {
    let database = with_a_call();
    let setup = database.setup();
    let server = setup.start();
    let five = |rules: Value| {
        let names =
            ["ratio", "max-per-donation", "max-per-project", "max-percentage-of-minimum", "max-donations-per-donor"];
        names.map(|name| rules[name].as_f64())
    };
    assert_eq!(five(rules(&server, "call", "c9")), [Some(1.0), Some(50.0), Some(120.0), None, Some(1.0)]);
    assert!(rules(&server, "call", "c1")["notes"][0].as_str().unwrap().contains("half its optimum"));
    assert!(server.json("/calls/")["items"][0].get("rules").is_none());
    database.run(
        "UPDATE `call` SET maxdrop = 0, modemaxp = 'per' WHERE id = 'c9'; \
        INSERT INTO call_conf (`call`, limit1, limit2, unique_user_drop, match_factor) VALUES ('C9', 'normal', 'unlimited', 0, 3)",
    );
    let changed = rules(&server, "call", "c9");
    assert_eq!(five(changed.clone()), [Some(2.0), None, None, Some(120.0), None]);
    assert_eq!(changed["notes"], json!(["In the second round the cap on a project is lifted."]));
    setup.succeed(&["snapshot", "copy.db"]);
    assert_eq!(rules(&setup.clone().with("db_uri", "sqlite://copy.db").start(), "call", "c9"), changed);

    database.run("DROP TABLE call_conf");
    let server = setup.start();
    assert_eq!(rules(&server, "call", "c9"), Value::Null);
    assert_eq!(server.json("/calls/c9/what-if")["extra"]["what-if-amount"], Value::Null);
    assert_eq!(server.json("/calls/c9/what-if?ratio=1&budget=1000")["extra"]["what-if-amount"], 273);
    server.page("calls/c9").shows("#rules", &["not known"]);
}

#[test]
fn a_matcher_s_rules_come_from_its_vars_and_bad_ones_give_none() {
    let server = village();
    let defaults = json!({"ratio": 1.0, "max-per-donation": 100.0, "max-per-project": 500.0, "max-percentage-of-minimum": null, "max-donations-per-donor": 1.0});
    let own =
        json!({"ratio": 1.5, "max-per-donation": null, "max-per-project": 3000.0, "max-donations-per-donor": null});
    let once = json!({"ratio": null, "notes": ["It gives 1000 once to each project that meets its criteria."]});
    for (processor, vars, expected) in [
        ("duplicateinvest", "", &defaults),
        ("duplicateinvest", "[]", &defaults),
        (
            "duplicateinvest",
            r#"{"match_factor":"1.5","max_amount_per_project":" 3000","max_amount_per_invest":"","max_invests_per_user":0,"x":[]}"#,
            &own,
        ),
        ("criteriainvest", r#"{"donation_per_project":1000}"#, &once),
        ("duplicateinvest", "{oops", &Value::Null),
        ("duplicateinvest", r#"{"match_factor":"NaN"}"#, &Value::Null),
        ("lottery", "{}", &Value::Null),
    ] {
        server.database.run(&format!("UPDATE matcher SET processor = '{processor}', vars = '{vars}' WHERE id = 'm1'"));
        assert_has(&rules(&server, "matcher", "m1"), expected.clone());
        server.get("/explore/matchers/m1/what-if").ok();
    }
}

#[test]
fn a_what_if_replays_the_crowd_s_donations_under_each_rule() {
    let setup = with_a_call().setup();
    let server = setup.start();
    // `dos` comes first. The budget of 200 leaves it 80.
    for (changes, drawn, ran_out) in [
        ("", [80, 120], Some("06 Mar 2024")),
        ("budget=1000", [83, 120], None),
        ("budget=1000&max-per-project=500", [83, 135], None),
        ("budget=1000&max-per-project=500&max-donations-per-donor=0", [83, 150], None),
        ("budget=1000&max-per-project=500&max-per-donation=0&ratio=0.5", [46, 82], None),
        ("budget=1000&max-percentage-of-minimum=7", [70, 7], None),
        ("budget=1000&max-per-project=0&ratio=2", [166, 150], None),
        ("budget=60", [0, 60], Some("03 Feb 2024")),
    ] {
        let answer = server.json(&format!("/calls/C9/what-if?{changes}"));
        assert_eq!([0, 1].map(|row| answer["items"][row]["what-if-amount"].as_i64().unwrap()), drawn, "{changes}");
        assert_eq!(answer["extra"]["date-exhausted"].as_str().map(|date| &date[5..16]), ran_out, "{changes}");
    }
    let answer = server.json("/calls/c9/what-if");
    let uno = json!({"project": "uno", "crowd-amount": 180, "match-amount": 120, "cap": 120, "reached-cap": true, "minimum": 100});
    assert_has(&answer["items"], json!([{"project": "dos", "match-amount": 110, "reached-cap": false}, uno]));
    assert!(answer["meta"].to_string().contains("no forecast"));
    for bad in ["ratio=-1", "ratio=NaN", "ratio=much", "ratio=1e300"] {
        server.blames(&format!("/calls/c9/what-if?{bad}"), "ratio");
    }
    assert_eq!(["/calls/c2/what-if", "/matchers/m2/what-if"].map(|path| server.get(path).status), [404, 404]);
    let withheld = setup.with("withhold_amounts", "uno").start().json("/calls/c9/what-if");
    assert_has(&withheld["items"], json!([{"project": "dos", "what-if-amount": 83}]));
}

#[test]
fn a_first_donation_goes_by_named_ones_alone() {
    let database = with_a_call();
    for server in [database.setup().start(), database.setup().plain().start()] {
        // Leo gave anonymously before his first named donation.
        server.assert_groups(&[
            (
                "invests/?call=c9&by=donor-history&measures=invests,amount",
                &["first,2,113", "returning,2,55", "unknown,4,335"],
            ),
            ("invests/?call=c9&donor-history=first&measures=invests", &["2"]),
            ("invests/?call=c9&by=project&measures=median-per-donor", &["dos,Dos,33.0", "uno,Uno,67.5"]),
        ]);
    }
}

#[test]
fn funds_are_found_by_their_owner_and_projects_by_where_they_are_not() {
    let server = with_a_call().setup().plain().start();
    server.assert_lists(&[("/calls/?owner=OLGA", "c1 c9"), ("/calls/?owner=ana", ""), ("/matchers/?owner=ana", "")]);
    let owner = server.json("/matchers/m1")["owner"].take();
    assert_eq!(server.ids(&format!("/matchers/?owner={}", owner.as_str().unwrap())), "m1");
    let total = |query: &str| server.json(&format!("/projects/?{query}"))["meta"]["total"].as_u64().unwrap();
    assert!(total("area=ES-CT") > 0 && total("area=ES-CT") + total("outside=ES-CT") == total(""));
    server.blames("/projects/?outside=ES-XX", "outside");
}

#[test]
fn a_call_s_report_has_its_rules_budget_caps_and_donors() {
    let server = with_a_call().setup().start();
    let rules = "It adds €1 to each €1 given, for the first €50 of a donation, up to €120 a project. Only a donor's first donation";
    let page = server.page("calls/c9");
    page.shows("#rules", &[rules, "In round 2 it matches nothing."]).shows("#fund-state", &["running"]);
    page.shows(TILE, &["Overspent by €30", "First-time 2", "Returning 1", "Median per donor €40"])
        .lacks(TILE, &["Remaining"]);
    page.shows("#caps tr", &["Uno €180 €120 €120 reached"])
        .shows("#spending tr", &["€230"])
        .shows("#same-owner tr", &["Nueva"]);
    assert_eq!(
        (page.count("#same-owner tbody tr"), page.attribute("#what-if form", "action")),
        (2, "/explore/calls/c9/what-if".into())
    );

    let page = server.page("calls/c9/what-if?budget=60&ratio=1");
    page.shows(TILE, &["Would have matched €60", "Really matched €230", "2024"])
        .shows("#outcome", &["no forecast", "Uno €180 €120 €60 €120 €100"]);
    assert_eq!(
        ["budget", "max-per-project"].map(|name| page.attribute(&format!("[name={name}]"), "value")),
        ["60", "120"]
    );
    assert_eq!(server.get("/explore/calls/c9/what-if?budget=lots").status, 400);
}

#[test]
fn a_call_is_compared_in_the_smallest_area_that_has_ten_unmatched_projects() {
    let database = with_a_call();
    // Ten failed in Girona, and three that were funded in Madrid.
    for number in 0..13 {
        let (status, passed, place) = if number < 10 {
            (6, "NULL", "41.98, 2.82, 'Girona'")
        } else {
            (4, "'2024-03-01'", "40.42, -3.70, 'Madrid'")
        };
        database.run(&format!(
            "INSERT INTO project (id, status, owner, published, passed) VALUES ('p{number}', {status}, 'bea', '2024-01-15', {passed}); \
            INSERT INTO project_location (id, latitude, longitude, city, country_code, locable, method) VALUES ('p{number}', {place}, 'ES', 1, 'manual')"
        ));
    }
    let server = database.setup().start();
    let page = server.page("calls/c9");
    page.shows("#comparison th", &["Unmatched in Catalonia (region), 2024", "Unmatched in the rest of Spain"]);
    page.shows("#comparison tr", &["0% 100%"]).shows("#comparison", &["Barcelona (municipality) has fewer than ten"]);
    assert_eq!(page.count("#comparison thead th"), 4);
}
