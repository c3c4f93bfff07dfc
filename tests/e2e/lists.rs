//! Filters by place name and amount, chosen fields, and channels.

use crate::support::*;

#[test]
fn country_and_region_filter_wherever_location_does() {
    let changes = "UPDATE call_location SET region = 'Madrid, Comunidad de', country_code = 'es'";
    let server = Database::village().run(changes).setup().plain().start();
    server.assert_lists(&[
        ("/projects/?country=es,PT", "huerto radio"),
        ("/projects/?region=CATALUNYA", "huerto"),
        ("/projects/?region=Spain,Catalunya&bbox=-4,40,-3,41", "radio"),
        ("/projects/?region=,", ""),
        ("/invests/?country=ES", "1"),
        ("/calls/?region=Madrid,%20Comunidad%20de", "c1"),
        ("/calls/?region=Madrid", ""),
        ("/matchers/?country=ES", ""),
        ("/search/?q=b&country=ES", ""),
    ]);
    let report = server.json("/reports/community/?region=Catalunya");
    assert_has(&report, json!({"donors": 1, "top10-donors": [], "meta": {"region": ["Catalunya"]}}));
    for path in ["/users/?", "/projects/huerto/donors/?", "/search/?q=a&type=user&"] {
        assert!(server.blames(&format!("{path}country=ES"), "country").contains("where they live"));
        server.blames(&format!("{path}region=Catalunya"), "region");
    }
    assert!(server.blames("/projects/?country=Spain", "country").contains("ES"));
}

#[test]
fn amounts_include_both_ends_and_never_find_a_withheld_one() {
    let server = Database::village().setup().with("withhold_amounts", "cine").start();
    server.assert_lists(&[
        ("/invests/?min_amount=30&max_amount=50", "6 3 2"),
        ("/invests/?min_amount=99.5", "4 1"),
        ("/projects/?max_amount=50", "radio"),
        ("/calls/c1/projects/?min_amount=301", ""),
    ]);
    server.blames("/invests/?min_amount=NaN", "min_amount");
    server.blames("/projects/?min_amount=2&max_amount=1", "min_amount");
}

#[test]
fn fields_picks_and_orders_in_every_format() {
    let server = village();
    let text = |path: &str| server.get(path).ok().text();
    assert!(text("/projects/?fields=amount,id&limit=1").contains(r#""items":[{"amount":300.0,"id":"huerto"}]"#));
    assert_eq!(text("/projects/?fields=amount,id&limit=1&format=ndjson"), "{\"amount\":300.0,\"id\":\"huerto\"}\n");
    assert_eq!(text("/invests/?fields=type&fields=id&limit=1&format=csv"), "\u{feff}type,id\r\npayment,9\r\n");
    let feature = &server.json("/projects/?fields=name&format=geojson&limit=all")["features"][0];
    assert_eq!(
        (&feature["properties"], &feature["geometry"]["coordinates"][0]),
        (&json!({"name": "Huerto común"}), &json!(2.159))
    );
    assert_eq!(server.json("/categories/?fields=name")["items"][0], json!({"name": "Medios"}));
    assert!(text("/categories/?fields=social-commitment,id&format=csv").starts_with("\u{feff}social-commitment.id,"));
    assert_eq!(server.json("/invests/?fields=id")["extra"]["pledged"], 375.0);
    assert!(server.blames("/invests/?fields=user", "fields").contains("amount"));
}

#[test]
fn a_listed_project_has_more_fields_on_request_only() {
    let server = village();
    let fields = "categories,sdgs,nodes,donors,city,country-code,date-passed,date-closed,campaign-type";
    let rows = server.json(&format!("/projects/?lang=en&fields={fields}"))["items"].take();
    let item = server.json("/projects/huerto");
    assert_has(
        &rows,
        json!([
            {"categories": [{"id": 1, "name": "Ecology"}], "sdgs": [{"id": 13}, {"id": 16}], "nodes": ["goteo"], "donors": 5, "city": "Barcelona",
                "country-code": "ES", "date-passed": item["date-passed"], "date-closed": null, "campaign-type": "campaign"},
            {"date-closed": "Wed, 24 Feb 2021 00:00:00 +0100"},
            {"categories": null, "city": null},
        ]),
    );
    assert_eq!(
        server.json("/calls/c1/projects/?fields=donors,amount-call")["items"],
        json!([{"donors": 5, "amount-call": 100.0}])
    );
    for path in ["/projects/", "/projects/?format=csv", "/calls/c1/projects/?format=csv"] {
        assert!(!server.get(path).ok().text().contains("campaign-type"), "{path}");
    }
}

#[test]
fn active_channels_have_translated_texts_and_totals() {
    let changes = "INSERT INTO node (id, name, subtitle, logo, active) VALUES ('goteo', 'Goteo', 'Hola', 'g.png', 1), ('barcelona', 'Bcn', NULL, NULL, 1), \
            ('empty', 'Vacío', NULL, NULL, 1), ('off', 'Off', NULL, NULL, 0);
        INSERT INTO node_lang (id, lang, subtitle, pending) VALUES ('goteo', 'en', 'Hello', 0);
        INSERT INTO node_project (node_id, project_id) VALUES ('goteo', 'radio')";
    let server = village();
    assert_eq!(server.ids("/nodes/"), "");
    let server = Database::village().run(changes).setup().start();
    server.assert_lists(&[("/nodes/", "barcelona empty goteo"), ("/nodes/?node=GOTEO", "goteo")]);
    let goteo = json!({"name": "Goteo", "subtitle": "Hello", "logo-url": "https://goteo.org/img/medium/g.png",
        "total-projects": 3, "total-invests": 8, "total-donors": 6, "total-pledged": 350});
    assert_has(&server.json("/nodes/?lang=en")["items"], json!([{"total-pledged": 40}, {"total-projects": 0}, goteo]));
    assert_has(&server.json("/nodes/Goteo?lang=en"), goteo);
    assert_has(
        &server.json("/nodes/goteo?to_date=2020"),
        json!({"total-pledged": 300, "translations": {"en": {"subtitle": "Hello"}}}),
    );
    assert_eq!(["/nodes/off", "/nodes/none"].map(|path| server.get(path).status), [404; 2]);
    assert_eq!(server.json("/stats/projects/?by=node")["items"][0]["node-name"], "Bcn");
}

#[test]
fn the_data_s_licence_shows_where_it_is_set() {
    let plain = village();
    let licensed = Database::village().setup().with("data_license", "CC BY-SA 4.0").start();
    for path in ["/", "/spec", "/feeds/projects", "/feeds/invests"] {
        assert_eq!(
            [&plain, &licensed].map(|server| server.get(path).ok().text().contains("CC BY-SA 4.0")),
            [false, true],
            "{path}"
        );
    }
}
