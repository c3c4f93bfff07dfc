//! Areas: their routes, their filter and their dimensions.

use crate::support::*;

/// Two points in one district's cell, on either side of the border between Barcelona and L'Hospitalet.
const IN_BARCELONA: &str = "41.39, 2.14";
const IN_HOSPITALET: &str = "41.36, 2.105";
const IN_MADRID: &str = "40.42, -3.7";
const IN_LISBON: &str = "38.72, -9.14";

/// The village without its own people's places, and with crowds who each give 1 to huerto, in Barcelona.
fn with_crowds(crowds: &[(&str, &str, u32)]) -> Database {
    let database = Database::village();
    let mut statements = "DELETE FROM user_location WHERE id <> 'bea'; DELETE FROM invest_location;".to_owned();
    let people = crowds.iter().flat_map(|&(point, country, people)| (0..people).map(move |_| (point, country)));
    for (id, (point, country)) in (100..).zip(people) {
        statements += &format!(
            "INSERT INTO user (id, active, hide) VALUES ('p{id}', 1, 0);
            INSERT INTO invest (id, user, project, amount, status, method, anonymous, invested) VALUES ({id}, 'p{id}', 'huerto', 1, 3, 'tpv', 0, '2020-02-05');
            INSERT INTO invest_location (id, latitude, longitude, locable, country_code) VALUES ({id}, {point}, 1, '{country}');"
        );
    }
    database.begin(&statements)();
    database
}

#[test]
fn areas_are_found_by_either_name_by_level_and_by_parent() {
    let server = village();
    server.assert_lists(&[
        ("/areas/?q=girona&limit=2", "ES-17079 ES-GI"),
        ("/areas/?q=alicante", "ES-03014 ES-A"),
        ("/areas/?q=ALACANT&level=Province", "ES-A"),
        ("/areas/?q=hospitalet+llob", "ES-08101"),
        ("/areas/?q=javea", "ES-03082"),
        ("/areas/?q=bardenas", ""),
        ("/areas/?parent=es-ct", "ES-B ES-GI ES-L ES-T"),
        ("/areas/?parent=ES-CE", "ES-51001"),
        ("/areas/?level=province&bbox=-5.4,35.8,-5.2,35.95", "ES-CE"),
    ]);
    let total = |query: &str| server.json(&format!("/areas/?{query}"))["meta"]["total"].clone();
    assert_eq!(["level=region", "level=province", "level=municipality&parent=ES-CT"].map(total), [19, 52, 947]);

    let town = server.json("/areas/es-08019");
    let within = json!([{"id": "ES-CT", "level": "region"}, {"id": "ES-B", "name": "Barcelona"}]);
    assert_has(
        &town,
        json!({"id": "ES-08019", "name": "Barcelona", "level": "municipality", "parent": "ES-B", "within": within}),
    );
    let [west, south, east, north] = [0, 1, 2, 3].map(|edge| town["bbox"][edge].as_f64().unwrap());
    assert!((west..east).contains(&town["longitude"].as_f64().unwrap()) && (south..north).contains(&41.39));
    assert!(town["credit"].as_str().unwrap().contains("Instituto Geográfico Nacional"));
    assert_eq!(server.get("/areas/ES-53078").status, 404);
}

#[test]
fn an_unknown_area_or_level_is_refused_and_so_is_a_place_of_people() {
    let server = village();
    for (path, parameter, hint) in [
        ("/invests/?area=ES-B,Barcelona", "area", "/areas/?q="),
        ("/users/?project_area=ES-X", "project_area", "'ES-X'"),
        ("/areas/?parent=ES", "parent", "not the id"),
        ("/areas/?level=town", "level", "region, province, municipality"),
        ("/stats/projects/?by=area&area_level=town", "area_level", "municipality"),
        ("/users/?area=ES-B", "area", "where they live"),
        ("/projects/huerto/donors/?city=Barcelona", "city", "where they live"),
        ("/search/?q=ana&type=user&area=ES-B", "area", "where they live"),
    ] {
        assert!(server.blames(path, parameter).contains(hint), "{path}");
    }
    let plain = plain_village();
    for filter in ["area=ES-B", "city=Barcelona"] {
        assert_has(&plain.json(&format!("/reports/community/?{filter}")), json!({"donors": 1, "top10-donors": []}));
    }
}

#[test]
fn outlines_come_as_geojson_with_their_credit() {
    let server = village();
    let regions = server.json("/areas/?level=region&format=geojson&limit=all");
    assert!(regions["notes"][0].as_str().unwrap().contains("CC BY 4.0"));
    assert_eq!(regions["features"].as_array().unwrap().len(), 19);
    let town = &server.json("/areas/?q=barcelona&limit=1&format=geojson&fields=name")["features"][0];
    assert_has(
        town,
        json!({"id": "ES-08019", "properties": {"name": "Barcelona"}, "geometry": {"type": "MultiPolygon"}}),
    );

    let groups = server.json("/stats/invests/?by=project_area&area_level=municipality&format=geojson");
    let pledged = |pledged: u32| json!({"properties": {"pledged": pledged}});
    assert_has(&groups["features"], json!([pledged(300), pledged(40), pledged(35)]));
    assert_eq!([0, 2].map(|group| &groups["features"][group]["geometry"]), [&town["geometry"], &Value::Null]);
    let repeated = "/stats/projects/?by=area,day&area_level=region&from_date=2000&format=geojson";
    assert!(server.blames(repeated, "format").contains("/areas/"));
}

#[test]
fn venues_calls_and_plain_people_lie_where_their_point_does() {
    let server = plain_village();
    server.assert_lists(&[
        ("/projects/?area=ES-CT", "huerto"),
        ("/projects/?area=es-28079,ES-B", "huerto radio"),
        ("/calls/?area=ES-08019", "c1"),
        ("/matchers/?area=ES-08019", ""),
        ("/invests/?area=ES-08019", "1"),
    ]);
    let areas =
        json!([{"id": "ES-CT"}, {"id": "ES-B"}, {"id": "ES-08019", "name": "Barcelona", "level": "municipality"}]);
    assert_has(&server.json("/projects/?fields=areas")["items"], json!([{"areas": areas}, {}, {"areas": null}]));
    // 41, 2 is out at sea.
    let rounded = server.database.setup().plain().with("coordinate_decimals", 0).start();
    rounded.assert_lists(&[("/invests/?area=ES-B", ""), ("/projects/?area=ES-B", "huerto")]);
}

#[test]
fn places_that_are_shown_alike_lie_where_most_of_their_people_do() {
    let by_town = "/stats/invests/?by=area&area_level=municipality&loc_status=located";
    let towns = |database: &Database| database.setup().start().lines(by_town);
    let database = with_crowds(&[(IN_BARCELONA, "ES", 6), (IN_HOSPITALET, "ES", 4)]);
    assert_eq!(towns(&database), ["ES-08019,Barcelona,10,10"]);

    // Half is no majority, but all are still in one province.
    let server =
        database.run("UPDATE invest_location SET latitude = 41.36, longitude = 2.105 WHERE id = 100").setup().start();
    assert_eq!(server.lines(by_town), [",,10,10"]);
    server.assert_groups(&[("invests/?by=area&loc_status=located", &["ES-B,Barcelona,10,10"])]);

    // People count, and not their points: p101 now has three in Barcelona.
    database.run(&format!(
        "INSERT INTO invest (id, user, project, amount, status, method, anonymous) VALUES (200, 'p101', 'huerto', 1, 3, 'tpv', 0);
        INSERT INTO invest_location (id, latitude, longitude, locable, country_code) VALUES (200, {IN_BARCELONA}, 1, 'ES');
        INSERT INTO user_location (id, latitude, longitude, locable, country_code) VALUES ('p101', {IN_BARCELONA}, 1, 'ES')"
    ));
    assert_eq!(towns(&database), [",,11,11"]);
    // With a point in each, p101 tips it to the other town. Once both have a majority, the lower id wins.
    database.run("UPDATE user_location SET latitude = 41.36, longitude = 2.105");
    assert!(towns(&database)[0].starts_with("ES-08101,"));
    database.run(&format!("INSERT INTO user_location (id, latitude, longitude, locable, country_code) VALUES ('p109', {IN_BARCELONA}, 1, 'ES')"));
    assert_eq!(towns(&database), ["ES-08019,Barcelona,11,11"]);
}

#[test]
fn a_project_at_home_lies_with_its_district_and_a_draft_lies_nowhere() {
    let database = with_crowds(&[(IN_BARCELONA, "ES", 10)]);
    database.run(&format!(
        "DELETE FROM project_location WHERE id = 'radio'; UPDATE invest SET project = 'draft' WHERE id = 9;
        INSERT INTO user_location (id, latitude, longitude, locable) VALUES ('ana', {IN_HOSPITALET}, 1);
        INSERT INTO project_location (id, latitude, longitude, locable) VALUES ('radio', {IN_HOSPITALET}, 1), ('draft', {IN_BARCELONA}, 1)"
    ));
    let server = database.setup().start();
    server.assert_lists(&[("/projects/?area=ES-08101", ""), ("/projects/?project_area=ES-08019", "huerto radio")]);
    server.assert_groups(&[("invests/?by=project_area,project_country,license&project=draft", &[",,,,,1,10"])]);
}

#[test]
fn money_is_local_from_outside_or_of_unknown_origin() {
    let server =
        with_crowds(&[(IN_HOSPITALET, "ES", 10), (IN_MADRID, "ES", 11), (IN_LISBON, "PT", 12)]).setup().start();
    server.assert_groups(&[
        ("invests/?by=origin&measures=invests", &["local,10", "outside,23", "unknown,9"]),
        ("invests/?by=origin&measures=invests&area_level=municipality", &["outside,33", "unknown,9"]),
        ("invests/?measures=invests&origin=local,unknown&project=huerto", &["15"]),
        (
            "invests/?by=area,project_area&measures=invests&project=huerto",
            &["ES-B,Barcelona,ES-B,Barcelona,10", "ES-M,Madrid,ES-B,Barcelona,11", ",,ES-B,Barcelona,17"],
        ),
    ]);
    let unplaced = server.database.run("DELETE FROM project_location WHERE id = 'huerto'").setup().start();
    unplaced.assert_groups(&[("invests/?by=origin&measures=invests", &["unknown,42"])]);
}

#[test]
fn every_answer_that_uses_areas_says_that_they_are_approximate() {
    let server = village();
    let says_so = |text: String| text.contains("Areas are approximate") || text.contains("by area are approximate");
    for path in [
        "/invests/?area=ES-B",
        "/invests/?origin=local",
        "/projects/?fields=id,areas",
        "/projects/?project_area=ES-B&format=geojson",
        "/calls/?project_area=ES-B",
        "/rewards/?area=ES-B",
        "/reports/money/?project_area=ES-B",
        "/digests/reports/money/?area=ES-B",
        "/stats/invests/?by=origin",
        "/stats/projects/?by=area",
        "/feeds/invests?area=ES-B",
        "/explore/?project_area=ES-B&embed=1",
        "/explore/ask?by=area",
    ] {
        assert!(says_so(server.get(path).ok().text()), "{path}");
    }
    assert!(
        !says_so(server.get("/calls/?area=ES-B").text()) && !says_so(server.get("/stats/invests/?by=region").text())
    );
    for path in ["/stats/invests/?by=area&format=csv", "/invests/?area=ES-B&format=csv&limit=all"] {
        let file = server.get(path).ok();
        assert!(
            says_so(file.header("x-note").into()) && file.header("content-disposition").contains("-approximate.csv")
        );
    }
}

#[test]
fn a_grouping_by_place_says_how_much_has_none_whatever_it_leaves_out() {
    let server = plain_village();
    for (question, unplaced) in [
        ("invests/?by=area&limit=1", json!({"area": {"invests": 8, "pledged": 275}})),
        ("invests/?by=origin&measures=donors", json!({"origin": {"donors": 6}})),
        (
            "invests/?by=year,city,project_area&measures=pledged",
            json!({"city": {"pledged": 275}, "project_area": {"pledged": 35}}),
        ),
        ("projects/?by=country&loc_status=located", json!({"country": {"projects": 0, "amount": 0}})),
    ] {
        assert_has(&server.json(&format!("/stats/{question}"))["meta"]["unplaced"], unplaced);
    }
    let note = "8 of 9 invests have no known `region`; their `pledged` is 275.";
    assert_eq!(server.get("/stats/invests/?by=region&limit=1&format=csv").header("x-note"), note);
    assert_has(&server.json("/stats/invests/?by=area")["meta"], json!({"area_level": "province", "approximate": true}));
    assert_eq!(server.json("/stats/invests/?by=year")["meta"]["unplaced"], Value::Null);
}
