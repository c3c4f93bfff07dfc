//! The filters on the project, and those that follow from a dimension.

use crate::support::*;

#[test]
fn together_they_stand_for_the_published_projects_that_meet_them() {
    let server = plain_village();
    let routes = [
        "/projects/?status=all&",
        "/invests/?",
        "/users/?",
        "/calls/?",
        "/matchers/?",
        "/rewards/?",
        "/search/?q=r&",
        "/categories/?",
        "/licenses/?",
        "/sdgs/?",
        "/reports/summary/?",
        "/reports/community/?",
        "/reports/rewards/?",
        "/digests/reports/money/?format=csv&",
        "/stats/invests/?by=year&",
    ];
    for (filters, projects) in [
        ("project_area=ES-CT", "huerto"),
        ("project_location=40.4,-3.7,10", "radio"),
        ("project_bbox=-4,40,3,42", "huerto,radio"),
        ("project_country=es&project=radio,cine", "radio"),
        ("license=GPL,mit", "huerto"),
        ("license=gpl&project_area=ES-M", "none"),
        ("license=unheard-of", "none"),
    ] {
        for route in routes {
            let [described, named] =
                [filters, &format!("project={projects}")].map(|query| server.get(&format!("{route}{query}")).ok());
            if route.contains("csv") {
                assert_eq!(described.text(), named.text(), "{route}{filters}");
            } else {
                assert_eq!(figures(described.json()), figures(named.json()), "{route}{filters}");
            }
        }
    }
    assert_eq!(server.get("/feeds/invests?project_area=ES-M").text().matches("<entry>").count(), 2);
    let ignored = &server.json("/projects/huerto/donors/?license=cc&project_area=ES-M")["meta"];
    assert_has(ignored, json!({"total": 5, "ignored": ["license", "project_area"]}));
}

#[test]
fn a_licence_counts_on_a_social_reward_whose_project_shows_its_details() {
    let database = Database::village();
    database.run("UPDATE reward SET license = 'mit' WHERE id = 1; INSERT INTO reward (id, project, type, license) VALUES (6, 'huerto', 'social', 'cc')");
    let server = database.setup().with("withhold_details", "radio").start();
    server.assert_lists(&[("/projects/?license=mit", ""), ("/projects/?license=cc", "huerto")]);
    server.assert_groups(&[
        ("projects/?by=license&lang=en", &["cc,CC,1,300", "gpl,The GPL,1,300", ",,2,60"]),
        ("invests/?by=license&license=gpl", &["gpl,GPL,5,300"]),
        ("invests/?by=project_country", &["ES,7,340", ",2,35"]),
    ]);
}

#[test]
fn every_dimension_but_periods_and_districts_is_a_filter_too() {
    let server = plain_village();
    for subject in server.json("/stats/")["subjects"].as_object().unwrap().values() {
        let path = subject["endpoint"].as_str().unwrap();
        for name in subject["dimensions"].as_array().unwrap().iter().map(|term| term["name"].as_str().unwrap()) {
            let answer = server.get(&format!("{path}?{name}=1")).json();
            let is_ignored = answer["meta"]["ignored"].is_array();
            assert_eq!(
                is_ignored,
                ["day", "week", "month", "quarter", "year", "district"].contains(&name),
                "{path} {name}"
            );
        }
    }
    server.assert_lists(&[
        ("/invests/?method=CASH,paypal", "6 5 1"),
        ("/invests/?status=returned&status=pool_returned", "7 6"),
        ("/invests/?amount-band=25-49,1000+", "8 6 3"),
        ("/invests/?city=barcelona,Madrid", "1"),
        ("/projects/?city=MADRID&campaign-type=campaign", "radio"),
        ("/projects/?campaign-type=permanent", ""),
    ]);
    server.assert_groups(&[("projects/?status=funded", &["1,300"]), ("projects/?status=editing", &["0,0"])]);
    assert!(server.blames("/invests/?status=funded", "status").contains("pending, charged"));
    assert!(server.blames("/invests/?amount-band=5", "amount-band").contains("'5' is not one of: 0-9"));
}

#[test]
fn more_fields_come_on_request() {
    let server = village();
    assert_has(
        &server.json("/projects/?fields=calls,matchers,licenses,description&lang=en")["items"],
        json!([
            {"calls": ["c1"], "matchers": null, "licenses": ["gpl"], "description": "Secret tomatoes"},
            {"calls": null, "matchers": ["m1"], "licenses": ["cc"], "description": null},
            {"licenses": null},
        ]),
    );
    assert_eq!(server.lines("/invests/?fields=id,method&limit=3"), ["9,tpv", "8,tpv", "7,pool"]);
    assert!(
        !server.get("/invests/?format=csv").text().contains("method")
            && !server.get("/invests/").text().contains("method")
    );
    let server = server.database.setup().plain().with("withhold_details", "huerto").start();
    assert_eq!(
        server.lines("/projects/?fields=id,description,licenses&status=all&limit=2"),
        ["draft,,\"[\"\"gpl\"\"]\"", "huerto,,"]
    );
}
