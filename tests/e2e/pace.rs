//! A campaign's days, and its pace beside its peers'.

use crate::support::*;

/// Five more funded projects with a minimum of 100, in category 2. The n-th has 10 × n on its first day, and 100 more on its third.
fn with_peers() -> Database {
    let database = Database::village();
    for number in 1..=5 {
        database.run(&format!(
            "INSERT INTO project (id, status, owner, amount, mincost, published) VALUES ('p{number}', 5, 'olga', 150, 100, '2022-01-0{number}');
            INSERT INTO project_category (project, category) VALUES ('p{number}', 2);
            INSERT INTO invest (id, user, project, amount, status, method, anonymous, invested) VALUES
            (2{number}, 'ana', 'p{number}', {number}0, 3, 'tpv', 0, '2021-12-31'), (3{number}, 'bea', 'p{number}', 100, 3, 'tpv', 0, '2022-01-0{}')",
            number + 2
        ));
    }
    database
}

#[test]
fn campaign_days_count_from_the_publication() {
    let server = with_peers().setup().start();
    server.assert_groups(&[
        (
            "invests/?by=campaign-day&measures=amount",
            &["1,150", "2,210", "3,500", "6,40", "7,10", "10,20", "41,50", "49,30", ",25"],
        ),
        ("invests/?campaign-day=2,10&project=huerto&measures=amount", &["220"]),
        (
            "projects/?by=status&measures=median-days-to-minimum",
            &["in_campaign,0.0", "funded,2.0", "fulfilled,3.0", "unfunded,0.0"],
        ),
    ]);
    assert_eq!(server.lines("/projects/?fields=id,days-to-minimum&project=huerto,radio"), ["huerto,2", "radio,"]);
}

#[test]
fn a_pace_has_each_day_of_the_rounds_with_the_quartiles_of_the_peers() {
    let server = with_peers().setup().start();
    let days = server.lines("/projects/cine/pace?");
    assert_eq!(days.len(), 80);
    // With huerto, the peers have 0, 10, 20, 30, 40 and 50% on their first day. On its second, huerto has 100%.
    assert_eq!(
        days[..3],
        [
            "1,2024-06-01,0,0.0,12.5,25.0,37.5",
            "2,2024-06-02,10,10.0,22.5,35.0,47.5",
            "3,2024-06-03,10,10.0,112.5,125.0,137.5"
        ]
    );
    assert!(days[14].starts_with("15,2024-06-15,10,") && days[15].starts_with("16,2024-06-16,,,112.5"));

    let first_day = |path: &str, peers: u32, median: Value| {
        let pace = server.json(&format!("/projects/{path}"));
        assert_has(&json!([pace["meta"]["peers"], pace["items"][0]["peers-p50"]]), json!([peers, median]));
    };
    first_day("cine/pace?category=2", 5, json!(30));
    first_day("huerto/pace", 5, json!(30));
    first_day("p1/pace?category=2", 4, Value::Null);
    assert_eq!(server.get("/projects/draft/pace").status, 404);
}

#[test]
fn permanent_and_withheld_campaigns_are_nobody_s_peers() {
    let database = with_peers();
    database.run("INSERT INTO project_conf (project, type, days_round1, one_round) VALUES ('cine', 'permanent', 40, 0), ('p1', 'Permanent', 40, 0), ('radio', NULL, 2000000000, 1)");
    let server = database.setup().with("withhold_amounts", "p2").start();
    assert_has(&server.json("/projects/cine/pace")["meta"], json!({"total": 15, "peers": 0}));
    assert_has(&server.json("/projects/huerto/pace")["meta"], json!({"total": 80, "peers": 3}));
    assert!(server.json("/projects/radio/pace")["meta"]["notes"][0].as_str().unwrap().contains("the first 1000"));
    assert_eq!(server.get("/projects/p2/pace").status, 403);
    assert_eq!(server.lines("/projects/?fields=id,days-to-minimum&project=p2"), ["p2,"]);
}

#[test]
fn a_project_s_page_compares_it_with_its_peers() {
    let database = with_peers();
    database.run(
        "UPDATE invest SET status = 4 WHERE id = 10;
        INSERT INTO invest (id, user, project, amount, status, method, anonymous, invested) VALUES (11, 'ana', 'huerto', 9, 3, 'tpv', 0, '2023-01-01')",
    );
    let server = database.setup().start();
    let cine = server.page("projects/cine");
    let standing = "By day 15 it had 1,009% of its minimum. The median of 6 funded projects on that day was 125%, so it stands ahead of three";
    cine.shows("#standing", &[standing, "not a forecast"])
        .shows("#running-total title", &["15 Jun 2024: €1,009", "19 Aug 2024: –"]);
    assert_eq!(cine.count("path.band"), 1);
    let filtered = server.page("projects/huerto?from_date=2020-03-15");
    assert_eq!(filtered.shows("#running-total title", &["21 Mar 2020: €300"]).link("Garden call"), "calls/c1");
    let with_a_late_one = server.page("projects/huerto");
    for card in ["#running-total", "#donations"] {
        with_a_late_one.shows(card, &["Round 2", "Not drawn: €9"]);
    }
}
