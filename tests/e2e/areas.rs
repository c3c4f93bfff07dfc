//! Areas: their routes, their filter and their dimensions.

use crate::support::*;

/// Two points in one district's cell, on either side of the border between Barcelona and L'Hospitalet.
const IN_BARCELONA: &str = "41.39, 2.14";
const IN_HOSPITALET: &str = "41.36, 2.105";
const IN_VIC: &str = "41.93, 2.255";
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
        ("/areas/?q=alicante&limit=2", "ES-03014 ES-A"),
        ("/areas/?q=ALACANT&level=Province", "ES-A"),
        ("/areas/?q=hospitalet+llob", "ES-08101"),
        ("/areas/?q=javea", "ES-03082"),
        ("/areas/?q=bardenas+reales", ""),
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
fn a_town_of_ten_has_all_its_people_and_the_others_pool_by_province_and_then_by_country() {
    let by_town = "invests/?by=area&area_level=municipality&measures=invests&project=huerto";
    let database =
        with_crowds(&[(IN_BARCELONA, "ES", 10), (IN_HOSPITALET, "ES", 6), (IN_VIC, "ES", 4), (IN_MADRID, "ES", 3)]);
    let server = database.setup().start();
    server.assert_groups(&[
        (by_town, &["ES-08019,Barcelona,10", ",,18"]),
        ("invests/?by=area&measures=invests&project=huerto", &["ES-B,Barcelona,20", ",,8"]),
    ]);
    let places = server.lines("/invests/?fields=precision,district&limit=all&area=ES-B");
    assert_eq!(places.first().unwrap(), "district,ES-B");
    assert_eq!(places.last().unwrap(), "district,41.375N 2.125E ES-08019");
}

#[test]
fn an_area_with_fewer_than_ten_people_says_so_and_is_never_0() {
    let server = with_crowds(&[(IN_BARCELONA, "ES", 10), (IN_HOSPITALET, "ES", 9)]).setup().start();
    let too_few = json!({"too_few": ["ES-08101"]});
    assert_has(&server.json("/stats/invests/?area=ES-08101"), json!({"items": [{"pledged": null}], "meta": too_few}));
    assert_has(&server.json("/invests/?area=ES-08101"), json!({"extra": null, "meta": too_few}));
    assert_has(&server.json("/reports/money/?area=ES-08101"), json!({"pledged": null, "meta": too_few}));
    assert_has(&server.json("/digests/reports/money/?area=ES-08101")["buckets"]["2020"], json!({"pledged": null}));
    assert_has(
        &server.json("/stats/invests/?area=ES-08101,ES-08019"),
        json!({"items": [{"pledged": 10}], "meta": too_few}),
    );
    assert_has(&server.json("/stats/invests/?area=ES-08019&project=radio"), json!({"items": [{"pledged": 0}]}));
    assert!(server.get("/reports/money/?area=ES-08101&format=csv").header("x-note").contains("Fewer than ten"));
    assert!(server.get("/feeds/invests?area=ES-08101").text().contains("Fewer than ten"));

    let message = "Fewer than ten people have a known place here";
    server.page("areas/ES-08101").shows("#area-people", &[message]).lacks("#area-people", &["Given"]);
    server.page("?donor_area=ES-08101").shows("#headline", &[message]).lacks("main", &["€0"]);
    server
        .page("map?view=41.39,2.16,11&measure=given")
        .shows(TIP, &["Llobregat: fewer than ten people", "Barcelona: €10"]);
}

#[test]
fn a_place_without_a_town_is_in_no_town_and_is_drawn_as_its_area() {
    let database = with_crowds(&[(IN_MADRID, "ES", 20)]);
    database.run(
        "UPDATE project_location SET city = '' WHERE id IN ('huerto', 'radio'); UPDATE call_location SET region = 'Barcelona';
        UPDATE invest_location SET country = 'Spain'; UPDATE invest_location SET region = 'Madrid' WHERE id >= 110",
    );
    let server = database.setup().start();
    assert_eq!(server.lines("/projects/?fields=latitude,precision"), ["41.3888,region", "40.4168,country", ","]);
    assert_eq!(server.lines("/calls/?fields=id,precision"), ["c1,province"]);
    assert_eq!(server.json("/calls/")["items"][0].get("precision"), None);
    server.assert_lists(&[
        ("/projects/?area=ES-CT,ES-MD", "huerto"),
        ("/projects/?area=ES-B", ""),
        ("/projects/?location=41.39,2.16,1", "huerto"),
        ("/calls/?area=ES-08019", ""),
        ("/invests/?location=40.42,-3.7,100", ""),
    ]);
    let donations = server.lines("/invests/?fields=precision,latitude,region,country&limit=20");
    assert_eq!([&donations[0], &donations[19]], ["province,,Madrid,ES", "country,,Spain,ES"]);
    server.assert_groups(&[("invests/?by=area&measures=invests&country=ES", &["ES-M,Madrid,10", ",,10"])]);

    let map = server.page("map");
    map.shows(TIP, &["Huerto común: somewhere in this region"]).shows("#map-facts", &["abroad, and not drawn: 1."]);
    assert_eq!(map.count(".lone"), 0);
    server
        .page("areas/ES-08019")
        .shows("#area-around h3", &["Calls of Barcelona (province)"])
        .lacks("#area-around", &["Calls based here"]);
}

#[test]
fn a_project_at_home_lies_with_its_district_and_a_draft_lies_nowhere() {
    let database = with_crowds(&[(IN_HOSPITALET, "ES", 9)]);
    database.run(&format!(
        "DELETE FROM project_location WHERE id = 'radio'; UPDATE invest SET project = 'draft' WHERE id = 9;
        INSERT INTO user_location (id, latitude, longitude, locable) VALUES ('ana', {IN_HOSPITALET}, 1);
        INSERT INTO project_location (id, latitude, longitude, locable) VALUES ('radio', {IN_HOSPITALET}, 1), ('draft', {IN_BARCELONA}, 1)"
    ));
    let server = database.setup().start();
    server.assert_lists(&[("/projects/?area=ES-08101", "radio"), ("/projects/?project_area=ES-08019", "huerto")]);
    server.assert_groups(&[("invests/?by=project_area,project_country,license&project=draft", &[",,,,,1,10"])]);
    assert_eq!(server.lines("/projects/?fields=precision&project=radio"), ["district"]);
    server.page("map?view=41.39,2.16,11").shows(TIP, &["Ràdio: somewhere in this district"]);
}

#[test]
fn on_an_operator_s_own_area_a_donor_from_another_province_is_from_outside() {
    let database = with_crowds(&[(IN_BARCELONA, "ES", 10), (IN_MADRID, "ES", 11)]);
    let ring = "[[2.15, 41.38], [2.17, 41.38], [2.17, 41.4], [2.15, 41.4], [2.15, 41.38]]";
    for parent in ["\"ES-08019\"", "null"] {
        let feature = format!(
            r#"{{"type": "Feature", "properties": {{"id": "2", "name": "Eixample", "level": "ward", "parent": {parent}}},
            "geometry": {{"type": "Polygon", "coordinates": [{ring}]}}}}"#
        );
        std::fs::write(database.file("wards.geojson"), feature).unwrap();
        let server = database.setup().with("areas", "wards.geojson").start();
        server.assert_groups(&[("invests/?by=origin&measures=invests&area_level=ward", &["outside,11", "unknown,19"])]);
    }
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
fn figures_on_an_area_s_donations_say_how_many_have_no_known_place() {
    let server = with_crowds(&[(IN_BARCELONA, "ES", 10)]).setup().start();
    let note = "Of all 19 donations, 9 have no known province, and count in none.";
    for route in ["invests", "stats/invests", "reports/money", "digests/reports/money"] {
        assert!(server.get(&format!("/{route}/?area=ES-B")).text().contains(note), "{route}");
        assert_eq!(server.get(&format!("/{route}/?area=ES-B&format=csv")).header("x-note"), note, "{route}");
    }
    assert_eq!(server.json("/projects/?area=ES-B")["meta"]["notes"], Value::Null);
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
    assert_has(&server.json("/stats/invests/?by=area")["meta"], json!({"area_level": "province"}));
    assert_eq!(server.json("/stats/invests/?by=year")["meta"]["unplaced"], Value::Null);
}

#[test]
fn an_area_has_its_code_and_a_name_in_the_reader_s_language() {
    let server = village();
    assert_eq!(server.lines("/areas/?area=ES-CT,ES-B,ES-CE,ES-08019&fields=code"), ["08019", "08", "51", "09"]);
    let name = |lang: &str| server.json(&format!("/areas/ES-CT?lang={lang}"))["name"].clone();
    assert_eq!(
        ["", "en", "es", "ca", "de,en"].map(name),
        ["Cataluña/Catalunya", "Catalonia", "Cataluña", "Catalunya", "Catalonia"]
    );
    server
        .page("areas/ES-BI")
        .shows("h1", &["Biscay"])
        .shows(".kind", &["Basque Country"])
        .lacks("body", &["País Vasco/Euskadi"]);
    assert_eq!(server.page("").count("optgroup[label=Provinces] option"), 52);
    assert_eq!(server.page("search?q=Getafe,+Madrid").link("Getafe"), "areas/ES-28065");
}
