//! What each filter means for each subject, on the village.

use crate::support::*;

#[test]
fn projects_match_every_filter_on_any_value() {
    plain_village().assert_lists(&[
        ("/projects/", "huerto radio cine"),
        ("/projects/?status=all", "draft huerto radio cine"),
        ("/projects/?status=editing&status=6", "draft radio"),
        ("/projects/?node=BARCELONA", "radio"),
        ("/projects/?category=1,2", "huerto radio"),
        ("/projects/?category=1&node=goteo", "huerto"),
        ("/projects/?call=c1", "huerto"),
        ("/projects/?matcher=m1", "radio"),
        ("/projects/?owner=Ana", "radio"),
        ("/projects/?sdg=16", "huerto radio"),
        ("/projects/?sdg=16&footprint=2", "radio"),
        ("/projects/?sdg=13&social_commitment=2", ""),
        ("/projects/?from_date=2020-02-01&to_date=2021-01-15", "huerto radio"),
        ("/projects/?from_date=2020-02-02", "radio cine"),
        ("/projects/?to_date=2020", "huerto"),
        ("/projects/?status=all&to_date=2999", "huerto radio cine"),
        ("/projects/?loc_status=unlocated", "cine"),
        ("/projects/?limit=0", ""),
    ]);
}

#[test]
fn donations_match_through_their_project_but_have_their_own_call() {
    village().assert_lists(&[
        ("/invests/", "9 8 7 6 5 4 3 2 1"),
        ("/invests/?project=huerto", "5 4 3 2 1"),
        ("/invests/?call=c1", "4 2 1"),
        ("/invests/?matcher=m1", "7"),
        ("/invests/?category=1&category=2", "7 6 5 4 3 2 1"),
        ("/invests/?node=goteo&type=payment", "9 5 3 2 1"),
        ("/invests/?type=drop", "4"),
        ("/invests/?footprint=2", "7 6"),
        ("/invests/?from_date=2020-03&to_date=2020-03", "3 2"),
    ]);
}

#[test]
fn users_meet_each_filter_on_its_own() {
    village().assert_lists(&[
        ("/users/", "ana bea olga sam"),
        ("/users/?project=radio", "bea sam"),
        ("/users/?node=barcelona", "ana bea sam"),
        ("/users/?call=c1", "ana bea olga"),
        ("/users/?matcher=m1", "ana sam"),
        ("/users/?category=2", "ana"),
        ("/users/?social_commitment=2", "bea sam"),
        ("/users/?project=radio&social_commitment=1", "bea"),
        ("/users/?from_date=2019&to_date=2020-12-31", "ana bea"),
        ("/users/?loc_status=unlocated", "ana bea olga sam"),
        ("/projects/huerto/donors/?project=radio&category=1", "ana bea"),
    ]);
}

#[test]
fn a_call_or_matcher_needs_one_project_that_meets_all_filters() {
    village().assert_lists(&[
        ("/calls/", "c1"),
        ("/calls/?project=draft", "c1"),
        ("/calls/?project=draft&category=1", ""),
        ("/calls/?call=c2", ""),
        ("/calls/?matcher=m1", ""),
        ("/calls/?location=41.4,2.2,0&to_date=2020-01-05", "c1"),
        ("/matchers/?node=goteo", "m1"),
        ("/matchers/?node=goteo&category=2", ""),
        ("/matchers/?call=c1", ""),
        ("/matchers/?loc_status=unlocated&matcher=M1", "m1"),
    ]);
}

#[test]
fn meta_repeats_the_parameters_in_force() {
    let meta = &village()
        .json("/projects/?limit=500&to_date=2999-01-01&category=2,+1&lang=ES&location=41.50,2,7.5&nope=1&node=")["meta"];
    let location = json!({"latitude": "41.50", "longitude": "2", "radius": 7.5});
    assert_eq!(
        *meta,
        json!({"page": 0, "limit": 50, "total": 0, "to_date": "2024-06-15", "category": [2, 1], "lang": ["es"], "location": location, "ignored": ["nope"]})
    );
}

#[test]
fn values_are_taken_as_libraries_and_maps_send_them() {
    village().assert_lists(&[
        ("/projects/?category[0]=2&category[1]=7", "radio"),
        ("/projects/?node%5B3%5D=barcelona", "radio"),
        ("/projects/?from_date=2030", ""),
        ("/invests/?from_date=2030&to_date=2031", ""),
        ("/projects/?bbox=-225.6,-95,218.3,80", "huerto radio"),
        ("/projects/?bbox=361,41,363,42", "huerto"),
        ("/projects/?bbox=-365,-100,-362,100", "radio"),
        ("/projects/?bbox=170,0,359,50", "radio"),
    ]);
}

#[test]
fn a_future_from_date_is_not_today() {
    let server = Database::village().setup().with("fixed_today", "2024-06-02").start();
    server.assert_lists(&[("/invests/?from_date=2024-06-02", "9"), ("/invests/?from_date=2024-06-03", "")]);
}

#[test]
fn meta_names_the_parameters_that_had_no_effect() {
    let server = Database::village().setup().with("cache_type", "simple").start();
    for path in ["/stats/invests/", "/projects/", "/categories/", "/reports/money/", "/digests/licenses/", "/nodes/"] {
        assert_eq!(server.json(path)["meta"]["ignored"], Value::Null, "{path}");
        let answer = server.json(&format!("{path}?categroy=2&categroy[]=3&empty=&category=1"));
        assert_eq!(answer["meta"]["ignored"], json!(["categroy"]), "{path}");
        assert_eq!(server.get(&format!("{path}?_=123")).header("x-cache"), "hit", "{path}");
        let [plain, other] = ["", "&x=9"].map(|more| server.get(&format!("{path}?category=1{more}")));
        assert_eq!([&plain, &other].map(|answer| answer.json()["meta"]["ignored"].take()), [Value::Null, json!(["x"])]);
        assert!(other.header("x-cache") == "hit" && other.header("etag") != plain.header("etag"), "{path}");
    }
    assert_eq!(server.json("/digests/licenses/?from_date=2020")["meta"]["ignored"], json!(["from_date"]));
    let subscriptions = server.get_as(&basic("ana", "key-of-ana"), "/subscriptions/?event=x").ok().json();
    assert_eq!(subscriptions["meta"]["ignored"], json!(["event"]));
}

#[test]
fn a_date_may_be_any_period_that_stats_prints() {
    village().assert_lists(&[
        ("/invests/?from_date=2020-W07&to_date=2020-W11", "5 2"),
        ("/invests/?from_date=2021-Q1&to_date=2021-Q1", "7 6"),
    ]);
}
