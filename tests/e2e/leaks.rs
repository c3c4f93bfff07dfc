//! What several answers together give away. Each test also runs with `privacy = "plain"`, to show that it can see a leak.

use crate::support::*;

/// Whether `learns` succeeds on the village after `changes`: with the default privacy, and with `plain`.
fn outcomes(changes: &str, learns: impl Fn(&Server) -> bool) -> [bool; 2] {
    let setup = Database::village().run(changes).setup();
    [learns(&setup.start()), learns(&setup.plain().start())]
}

/// The day after his anonymous donation, cai gives by name.
const CAI_GIVES_AGAIN: &str = "INSERT INTO invest (id, user, project, amount, status, anonymous, invested) VALUES (11, 'cai', 'huerto', 5, 1, 0, '2020-03-21')";

#[test]
fn halving_a_box_does_not_find_a_home() {
    let rows = |row: fn(u32) -> String| (0..9).map(row).collect::<Vec<_>>().join(",");
    let neighbours = format!(
        "INSERT INTO user (id, active, hide) VALUES {}; INSERT INTO user_location (id, latitude, longitude, locable) VALUES {}",
        rows(|number| format!("('n{number}', 1, 0)")),
        rows(|number| format!("('n{number}', 41.36, 2.19, 1)"))
    );
    let finds_ana = |server: &Server| {
        let holds_her = |[west, south, east, north]: [f64; 4]| {
            let path = format!(
                "/reports/community/?from_date=2019-03-01&to_date=2019-03-01&bbox={west},{south},{east},{north}"
            );
            server.json(&path)["users"] == 1
        };
        let mut edges = [-180.0, -90.0, 180.0, 90.0];
        assert!(holds_her(edges));
        for low in (0..2).cycle().take(36) {
            let mut lower_half = edges;
            let middle = (edges[low] + edges[low + 2]) / 2.0;
            lower_half[low + 2] = middle;
            edges[if holds_her(lower_half) { low + 2 } else { low }] = middle;
        }
        (edges[0] - 2.15899).abs() < 0.009 && (edges[1] - 41.38879).abs() < 0.009
    };
    assert_eq!(outcomes(&neighbours, finds_ana), [false, true]);
}

#[test]
fn adding_a_day_does_not_name_an_anonymous_donor() {
    let is_one_person =
        |server: &Server| server.json("/reports/community/?from_date=2020-03-20&to_date=2020-03-21")["donors"] == 1;
    assert_eq!(outcomes(CAI_GIVES_AGAIN, is_one_person), [false, true]);
}

#[test]
fn the_hour_of_a_sign_up_does_not_name_an_anonymous_donor() {
    let changes = "UPDATE user SET created = '2020-03-20 11:55:00' WHERE id = 'cai'; UPDATE invest SET datetime = '2020-03-20 11:58:00' WHERE id = 3";
    let has_a_sign_up_in_that_hour = |server: &Server| {
        ["/users/", "/users/cai"].iter().any(|path| server.get(path).ok().text().contains("20 Mar 2020 11"))
    };
    assert_eq!(outcomes(&format!("{changes}; {CAI_GIVES_AGAIN}"), has_a_sign_up_in_that_hour), [false, true]);
}

#[test]
fn donors_collaborators_does_not_tell_who_wrote_privately() {
    let cai_wrote = |server: &Server| {
        server.json("/reports/community/?project=huerto&from_date=2020-03-21&to_date=2020-03-21")["donors-collaborators"]
            == 1
    };
    assert_eq!(outcomes(CAI_GIVES_AGAIN, cai_wrote), [false, true]);
}

#[test]
fn no_list_or_search_has_a_draft() {
    for path in
        ["/projects/?status=all", "/projects/?status=editing&q=borrador", "/calls/c1/projects/?status=all&format=csv"]
    {
        let shows_it = |server: &Server| server.get(path).ok().text().contains("Borrador");
        assert_eq!(outcomes("UPDATE project SET amount = 0", shows_it), [false, true], "{path}");
    }
}

#[test]
fn a_silent_account_of_today_is_in_no_list_or_count() {
    let changes = "INSERT INTO user (id, name, active, hide, created) VALUES ('new', 'Newcomer', 1, 0, '2024-06-15 09:00:00'); \
        INSERT INTO user_interest (user, interest) VALUES ('new', 1); INSERT INTO matcher_user (matcher_id, user_id) VALUES ('m1', 'new')";
    let shows = |server: &Server| {
        let report = server.json("/reports/community/");
        let listed = ["/users/", "/search/?q=newcomer", "/matchers/m1", "/users/new"]
            .map(|path| server.get(path).text().contains("Newcomer"));
        assert_eq!(
            [listed[1], listed[2], listed[3], report["users"] == 6, report["users-leading-category"] == 3],
            [listed[0]; 5]
        );
        listed[0]
    };
    assert_eq!(outcomes(changes, shows), [false, true]);
}

#[test]
fn a_silent_account_is_counted_and_signs_in_but_nobody_else_finds_it() {
    let finds_cai = |server: &Server| {
        assert_eq!(server.json("/reports/community/")["users"], 5);
        assert_eq!(server.get_as(&server.bearer("cai", "key-of-cai"), "/me").ok().json()["name"], "Cai");
        let found = ["/users/", "/users/cai", "/users/?q=cai", "/search/?q=cai"]
            .map(|path| server.get(path).text().contains("Cai"));
        assert_eq!(found, [found[0]; 4]);
        found[0]
    };
    assert_eq!(
        outcomes("INSERT INTO user_api (user_id, `key`) VALUES ('cai', 'key-of-cai')", finds_cai),
        [false, true]
    );
}

#[test]
fn a_hidden_donor_s_sign_up_day_does_not_show_among_a_project_s_users() {
    let jumps = |server: &Server| {
        server.json("/reports/community/?project=huerto&to_date=2019-01-01")["percentage-unsubscribed-users"] != 0.0
    };
    assert_eq!(outcomes("DELETE FROM message WHERE user = 'dan'", jumps), [false, true]);
}

#[test]
fn a_renewal_does_not_name_an_anonymous_monthly_donor() {
    let changes = format!("{CAI_GIVES_AGAIN}; UPDATE invest SET method = 'stripe_subscription' WHERE user = 'cai'");
    assert_eq!(outcomes(&changes, |server| server.ids("/projects/huerto/donors/").contains("cai")), [false, true]);
}

#[test]
fn an_anonymous_donation_and_matching_money_show_the_platform_s_currency_and_midnight() {
    let database = Database::village();
    database.run("UPDATE invest SET currency = 'isk', currency_rate = 150, datetime = '2020-03-20 11:58:35'");
    let server = database.setup().with("currency", "usd").start();
    let own = json!({"currency": "ISK", "conversion-ratio": 150, "date-updated": "Fri, 20 Mar 2020 11:58:35 +0100"});
    let blurred = json!({"currency": "USD", "conversion-ratio": 1, "date-updated": "Fri, 20 Mar 2020 00:00:00 +0100"});
    // Named, anonymous, a call's, a hidden donor's, and a top-up.
    for (id, expected) in [(1, &own), (3, &blurred), (4, &blurred), (5, &blurred), (8, &blurred)] {
        assert_has(&server.json(&format!("/invests/{id}")), expected.clone());
    }
    let feed = server.get("/feeds/invests?from_date=2020-03-20&to_date=2020-03-20").ok().text();
    assert!(feed.contains("2020-03-20T00:00:00") && !feed.contains("11:58"), "{feed}");
    assert_has(&database.setup().plain().start().json("/invests/3"), own);
    assert!(database.setup().with("currency", "€").fail(&["check"]).contains("ISO 4217"));
}

#[test]
fn a_draft_s_id_is_on_no_donation_and_names_no_group() {
    let names_it = |server: &Server| {
        assert_eq!(server.json("/reports/money/")["pledged"], 375);
        let paths =
            ["/invests/", "/invests/9", "/feeds/invests", "/stats/invests/?by=project", "/explore/ask?by=project"];
        let named = paths.map(|path| server.get(path).ok().text().contains("secret-plan"));
        assert_eq!(named, [named[0]; 5]);
        named[0]
    };
    let changes = "UPDATE project SET id = 'secret-plan' WHERE id = 'draft'; UPDATE invest SET project = 'secret-plan' WHERE id = 9";
    assert_eq!(outcomes(changes, names_it), [false, true]);
}

#[test]
fn the_demo_s_districts_are_towns() {
    let server = Database::demo(0.02).setup().start();
    let id = server.ids("/invests/?location=41.39,2.16,4&limit=1");
    assert_has(&server.json(&format!("/invests/{id}"))["location"], json!([{"city": "Barcelona", "radius": 4}]));
    let located = server.json("/invests/?loc_status=located")["meta"]["total"].as_u64().unwrap();
    assert!(located > 2000, "only {located} of 8,000 donations have a place");
}

#[test]
#[ignore = "needs Redis"]
fn plain_is_warned_of_and_shares_no_cached_answer() {
    let redis = Redis::single();
    let setup = Database::village().setup().on(&redis);
    let plain = setup.clone().plain().start();
    let protective = setup.start();
    assert!(plain.log().contains("warning: privacy = \"plain\"") && !protective.log().contains("privacy"));
    let lists = [&plain, &protective].map(|server| server.ids("/projects/?status=editing"));
    assert_eq!(lists, ["draft", ""]);
}
