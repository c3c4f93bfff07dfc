//! The shapes of records, on the village.

use crate::support::*;

#[test]
fn a_project_has_its_parts_in_order_and_its_odd_shapes() {
    let project = village().json("/projects/HUERTO");
    assert_has(
        &project,
        json!({
            "id": "huerto", "status": "funded", "amount": 300, "minimum": 200, "optimum": 400, "owner-name": "Olga", "social-commitment-id": "1",
            "date-published": "Sat, 01 Feb 2020 00:00:00 +0100", "date-closed": null, "image-url": "https://goteo.org/img/medium/la_gota.png",
            "image-gallery": [{"image-url": "https://goteo.org/img/big/b.png", "resource-url": "https://goteo.org/faq"}, {"resource-url": null}],
            "location": [{"city": "Barcelona", "latitude": 41.3888}], "categories": [{"id": 1, "name": "Ecología"}],
            "rewards": [
                {"id": 2, "amount": 0, "license": "gpl", "license-name": "GPL"},
                {"id": 1, "units": 5, "purchased-units": 2, "available-units": 3},
                {"id": 3, "units": 0, "purchased-units": 2, "available-units": 0},
            ],
            "costs": [{"id": 2, "required": "False"}, {"id": 1, "required": "True", "date-from": "Wed, 01 Apr 2020 00:00:00 +0200"}],
        }),
    );
    assert_eq!(project["needs"], json!([{"id": 1, "name": "Manos", "type": "task"}]));
    let english = json!({
        "name": null, "goal": null, "description-short": "Vegetables", "description": "Secret tomatoes", "about": null, "motivation": null, "social-commitment-description": null,
        "social-commitment": {"name": "Cuidar"}, "categories": {"1": {"name": "Ecology"}}, "costs": {"1": {"name": "Water"}},
        "rewards": {"2": {"name": "Guide", "license-name": "The GPL", "units": 0, "purchased-units": 0, "available-units": 0}},
    });
    assert_eq!(project["translations"], json!({"en": english}));
}

#[test]
fn what_a_project_lacks_is_null_or_a_placeholder() {
    let server = village();
    let nothing = json!({"rewards": null, "costs": null, "categories": null, "location": null, "social-commitment": {"id": 0, "name": null}});
    assert_has(&server.json("/projects/cine"), nothing);
    assert_has(
        &server.json("/projects/radio"),
        json!({"social-commitment": {"name": "Informar bé"}, "categories": [{"id": 2}, {"id": 1}]}),
    );
    assert_has(
        &server.json("/projects/"),
        json!({"items": [{"region": "Catalunya"}, {"region": "Spain"}, {"region": null}], "meta": {"total": 3}}),
    );
    for path in [
        "/projects/draft",
        "/projects/draft/donors/",
        "/invests/10",
        "/invests/x",
        "/users/dan",
        "/users/eva",
        "/calls/c2",
        "/matchers/m2/projects/",
    ] {
        assert_has(&server.get(path).json(), json!({"error": 404}));
    }
}

#[test]
fn a_running_campaign_counts_down_its_rounds() {
    let database = Database::village();
    let rounds = |today: &str| {
        let rounds = &database.setup().with("fixed_today", today).start().json("/projects/cine")["rounds"];
        ["round1", "round2", "round1-remaining", "round2-remaining", "days-remaining"]
            .map(|name| rounds[name].as_i64().unwrap())
    };
    assert_eq!(rounds("2024-06-15"), [40, 40, 26, 40, 66]);
    assert_eq!(rounds("2024-07-21"), [40, 40, 0, 30, 30]);
    assert_eq!(rounds("2025-01-01"), [40, 40, 0, 0, 0]);
    database.run("INSERT INTO project_conf (project, days_round1, days_round2, one_round) VALUES ('cine', 20, 30, 1)");
    assert_eq!(rounds("2024-06-15"), [20, 0, 6, 0, 6]);
}

#[test]
fn each_text_takes_the_first_language_that_has_it() {
    let server = village();
    let subtitles = |langs: &str| {
        server.json(&format!("/projects/?limit=2&lang={langs}"))["items"]
            .as_array()
            .unwrap()
            .iter()
            .map(|item| item["description-short"].clone())
            .collect::<Value>()
    };
    assert_eq!(subtitles("en"), json!(["Vegetables", "Ones lliures"]));
    assert_eq!(subtitles("en,es"), json!(["Vegetables", "Ondas libres"]));
    assert_eq!(subtitles("es,en"), json!(["Verdura y radio", "Ondas libres"]));
    assert_eq!(subtitles("ca,fr,es"), json!(["Légumes", "Ones lliures"]));
    assert_eq!(server.json("/projects/huerto?lang=en")["description-short"], "Verdura y radio");
    for (path, name) in [("/users/", "Anne"), ("/calls/", "Garden call"), ("/matchers/", "Fund")] {
        assert_eq!(server.json(&format!("{path}?lang=EN-gb"))["items"][0]["name"], name);
    }
}

#[test]
fn donations_and_users_have_their_totals() {
    let server = plain_village();
    assert_has(
        &server.json("/invests/"),
        json!({"meta": {"total": 9}, "extra": {"pledged": 375, "refunded": 40, "projects": 3, "calls": 1, "matchers": 1}}),
    );
    assert_has(
        &server.json("/invests/7"),
        json!({"type": "pool", "status": "pool-returned", "matcher-id": "m1", "date-invested": "Thu, 21 Jan 2021 00:00:00 +0100"}),
    );
    assert_has(
        &server.json("/users/ana"),
        json!({
            "amount-public-invested": 135, "projects-public-invested": 2, "projects-published": 1, "projects-collaborated": 1,
            "date-created": "Fri, 01 Mar 2019 10:00:00 +0100", "translations": {"en": {"name": "Anne"}},
        }),
    );
}

#[test]
fn calls_and_matchers_have_their_own_counts() {
    let server = plain_village();
    let call = server.json("/calls/c1");
    assert_has(
        &call,
        json!({"amount-peers": 150, "amount-remaining": 900, "sponsors": [{"name": "First"}, {"name": "Second"}], "translations": {"en": {"applies": "By post"}}}),
    );
    assert_eq!(call["translations"].get("fr"), None);
    assert_has(
        &server.json("/calls/c1/projects/?status=all"),
        json!({"items": [{"id": "draft", "amount-call": 0}, {"id": "huerto", "amount-call": 100}]}),
    );
    assert_has(
        &server.json("/matchers/m1"),
        json!({
            "amount-remaining": 490, "amount-peers": 40, "projects-total": 2, "projects-active": 1, "projects-rejected": 1, "projects-succeeded": 0,
            "projects-applied": 7, "users": [{"name": "Sam"}],
        }),
    );
    assert_has(
        &server.json("/matchers/m1/projects/"),
        json!({"items": [{"id": "radio", "amount-matcher": 10}, {"id": "cine", "amount-matcher": 0}]}),
    );
    assert!(server.get("/matchers/").text().starts_with(r#"{"items":"#));
}

#[test]
fn taxonomies_and_licences_count_what_the_filters_leave() {
    let server = village();
    let totals =
        |id: i64, projects: i64, users: i64| json!({"id": id, "total-projects": projects, "total-users": users});
    assert_has(&server.json("/categories/")["items"], json!([totals(2, 1, 1), totals(1, 2, 2)]));
    assert_has(&server.json("/categories/?node=goteo")["items"], json!([totals(1, 1, 2)]));
    assert_has(&server.json("/socialcommitments/")["items"], json!([totals(1, 1, 3), totals(2, 1, 2)]));
    assert_has(
        &server.json("/sdgs/")["items"],
        json!([{"id": 13, "total-invests": 5}, {"total-invests": 7, "total-users": 4, "footprints": [{"id": 2}]}]),
    );
    assert_has(
        &server.json("/sdgs/?footprint=2")["items"],
        json!([{"id": 16, "total-invests": 2, "social_commitments": [{"id": 2}]}]),
    );
    assert_has(
        &server.json("/footprints/?category=1")["items"],
        json!([{"icon-url": "https://goteo.org/img/medium/leaf.png", "categories": [{"id": 1}], "sdgs": [{"id": 13}]}]),
    );
    let counts =
        |id: &str, rewards: i64, projects: i64| json!({"id": id, "total-rewards": rewards, "total-projects": projects});
    assert_has(
        &server.json("/licenses/")["items"],
        json!([counts("cc", 1, 1), counts("gpl", 2, 1), counts("mit", 0, 0)]),
    );
    assert_has(&server.json("/licenses/?node=goteo&loc_status=unlocated")["items"], json!([counts("gpl", 1, 0)]));
}

#[test]
fn a_new_owner_is_named_before_any_reload() {
    let server = village();
    server.database.run("UPDATE project SET owner = 'cai' WHERE id = 'huerto'");
    assert_has(&server.json("/projects/?limit=1")["items"], json!([{"owner": "cai", "owner-name": "Cai"}]));
}

#[test]
fn an_invalid_stored_date_is_no_date() {
    let database = Database::village();
    database.run(
        "UPDATE project SET created = '2020-05-00', passed = '0000-00-00', updated = '2020-02-30' WHERE id = 'huerto'",
    );
    let server = database.setup().start();
    assert_has(
        &server.json("/projects/huerto"),
        json!({"date-created": null, "date-passed": null, "date-updated": null}),
    );
    assert_eq!(server.json("/reports/money/")["average-second-round"], 0.0);
}

#[test]
fn an_emoji_or_sql_in_an_id_or_a_filter_matches_nothing() {
    let server = village();
    for id in ["%F0%9F%8C%B1", "x'%20OR%20'1'='1", "%25", "%00", "%FF", "%5C"] {
        for list in ["projects", "users", "calls", "matchers", "invests"] {
            assert_eq!(server.get(&format!("/{list}/{id}")).status, 404, "{list} {id}");
            assert_eq!(server.ids(&format!("/{list}/?project={id}&node={id}&call={id}")), "");
        }
    }
    assert_eq!(server.ids("/projects/?project=%F0%9F%8C%B1&project=radio"), "radio");
}

#[test]
fn walking_every_page_gives_each_row_once() {
    let server = Database::demo(0.002)
        .run("UPDATE project SET created = '2020-01-01'; UPDATE `call` SET opened = NULL")
        .setup()
        .start();
    for (list, limit) in [("/projects/", 3), ("/invests/", 50), ("/users/", 37), ("/calls/", 1), ("/matchers/", 3)] {
        let total = server.json(list)["meta"]["total"].as_u64().unwrap();
        let pages: Vec<String> =
            (0..=total.div_ceil(limit)).map(|page| server.ids(&format!("{list}?limit={limit}&page={page}"))).collect();
        let rows: Vec<&str> = pages.iter().flat_map(|page| page.split_whitespace()).collect();
        let distinct: std::collections::HashSet<_> = rows.iter().collect();
        assert!(total > 1);
        assert_eq!((rows.len() as u64, distinct.len() as u64), (total, total), "{list}");
    }
}

#[test]
fn the_number_of_queries_does_not_grow_with_the_page() {
    let server = Database::demo(0.005).setup().with("metrics_remotes", "127.0.0.1").start();
    let queries = |path: String| {
        let before = server.metric("db_queries_total");
        server.json(&path);
        server.metric("db_queries_total") - before
    };
    for list in ["/projects/", "/invests/", "/users/", "/calls/", "/matchers/"] {
        assert_eq!(queries(format!("{list}?limit=1&lang=en")), queries(format!("{list}?limit=50&lang=en")), "{list}");
    }
}
