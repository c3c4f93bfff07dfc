//! No answer ties a person to an anonymous donation, a private message or a home address.
//! In the village, cai gave to huerto anonymously and wrote there privately, and dan is hidden.

use crate::support::*;

#[test]
fn an_anonymous_donor_has_a_blank_row_that_no_filter_or_order_can_probe() {
    let server = village();
    let blank = json!({"id": null, "name": "Anonymous", "node": null, "date-created": null, "profile-url": null, "profile-image-url": null, "anonymous": true});
    assert_eq!(server.json("/projects/huerto/donors/")["items"][3], blank);
    server.assert_lists(&[
        ("/projects/huerto/donors/", "ana bea olga null null"),
        ("/projects/huerto/donors/?sort=-date-created", "bea ana olga null null"),
        ("/projects/huerto/donors/?sort=-name", "olga bea ana null null"),
        ("/projects/huerto/donors/?from_date=2021", ""),
        ("/projects/huerto/donors/?q=cai", ""),
        ("/projects/huerto/donors/?node=goteo", "ana bea olga"),
    ]);
}

#[test]
fn nothing_about_people_changes_when_their_secret_acts_are_removed() {
    let database = Database::village();
    let before = database.setup().start();
    let after = database
        .run("UPDATE invest SET user = 'sam' WHERE id = 3; UPDATE message SET user = 'sam' WHERE id = 3")
        .setup()
        .start();
    let filters = [
        "",
        "project=huerto",
        "node=goteo",
        "call=c1",
        "matcher=m2",
        "sdg=13",
        "category=1",
        "from_date=2021-07-05",
        "q=cai",
        "sort=-name",
    ];
    for filter in filters {
        for path in [
            "/users/",
            "/users/cai",
            "/projects/huerto/donors/",
            "/socialcommitments/",
            "/sdgs/",
            "/invests/",
            "/search/?q=cai&",
        ] {
            let path = format!("{path}{}{filter}", if path.contains('?') { "" } else { "?" });
            assert_eq!(figures(before.get(&path).json()), figures(after.get(&path).json()), "{path}");
        }
        let [one, other] = [&before, &after].map(|server| server.json(&format!("/reports/community/?{filter}")));
        for figure in ["users", "categories", "top10-donors", "top10-multidonors", "top10-collaborators"] {
            assert_eq!(one[figure], other[figure], "{figure} with {filter}");
        }
    }
}

#[test]
fn hidden_users_are_named_only_as_owners() {
    let server = village();
    assert_has(&server.json("/projects/cine"), json!({"owner": "dan", "owner-name": "Dan", "user": {"id": "dan"}}));
    for path in [
        "/users/",
        "/users/?q=dan",
        "/search/?q=dan",
        "/projects/huerto/donors/",
        "/matchers/m1",
        "/reports/community/",
        "/users/?format=csv&limit=all",
    ] {
        assert!(!server.get(path).ok().text().contains("Dan"), "{path}");
    }
    server.database.run("UPDATE user SET hide = 1 WHERE id = 'bea'");
    for path in ["/users/", "/projects/huerto/donors/", "/reports/community/"] {
        assert!(!server.get(path).ok().text().contains("Bea"), "before any reload: {path}");
    }
}

#[test]
fn people_cannot_be_found_by_place() {
    let server = plain_village();
    for (name, place) in [("location", "41.39,2.16,5"), ("bbox", "2,41,3,42")] {
        for path in ["/users/?", "/projects/huerto/donors/?", "/search/?q=ana&type=user&"] {
            server.blames(&format!("{path}{name}={place}"), name);
        }
        assert_eq!(server.ids(&format!("/search/?q=ana&{name}={place}")), "");
        let report = server.json(&format!("/reports/community/?{name}={place}"));
        assert_has(
            &report,
            json!({"users": 1, "donors": 1, "top10-donors": [], "top10-multidonors": [], "top10-collaborators": []}),
        );
    }
}

#[test]
fn a_donation_has_no_place_when_its_donor_is_hidden_or_has_opted_out() {
    let database = Database::village();
    database.run("INSERT INTO invest_location (id, latitude, longitude, locable) VALUES (5, 41.5, 2.16, 1)");
    let server = database.setup().plain().start();
    for id in [5, 6] {
        assert_has(&server.json(&format!("/invests/{id}")), json!({"location": null, "region": null}));
    }
    server.assert_lists(&[("/invests/?loc_status=located", "1"), ("/invests/?location=41.5,2.16,1", "")]);
}

#[test]
fn a_donor_s_coordinates_are_rounded_before_they_are_printed_or_compared() {
    let server = Database::village().run("DELETE FROM user_location WHERE id = 'bea'").setup().plain().start();
    assert_has(&server.json("/invests/1")["location"], json!([{"latitude": 41.39, "longitude": 2.16}]));
    for id in [2, 3] {
        assert_has(&server.json(&format!("/invests/{id}")), json!({"location": null, "region": null}));
    }
    server.assert_lists(&[
        ("/invests/?location=41.38879,2.155,0.1", ""),
        ("/invests/?location=41.39,2.16,0", "1"),
        ("/invests/?bbox=2.154,41.388,2.156,41.389", ""),
        ("/invests/?bbox=2.16,41.39,2.16,41.39", "1"),
        ("/invests/?loc_status=located", "6 1"),
        ("/invests/?location=41.39,2.16,50&sort=distance", "1 6"),
    ]);
    assert_eq!(server.json("/reports/community/?location=41.38879,2.15899,0.05")["users"], 0);
    for format in ["json", "csv", "ndjson", "geojson"] {
        let text = server.get(&format!("/invests/?format={format}")).ok().text();
        assert!(
            text.matches("41.39").count() >= 1 && !text.contains("41.388") && text.matches("Catalunya").count() == 2,
            "{text}"
        );
    }
    let coarse = server.database.setup().plain().with("coordinate_decimals", 0).start();
    assert_has(&coarse.json("/invests/1")["location"], json!([{"latitude": 41, "longitude": 2}]));
}

#[test]
fn a_search_finds_no_word_that_answers_hide() {
    plain_village().assert_lists(&[
        ("/projects/?status=all&q=borrador", "draft"),
        ("/projects/?status=all&q=ocultos", ""),
        ("/search/?q=oculta", ""),
        ("/search/?q=cerrado", ""),
    ]);
}
