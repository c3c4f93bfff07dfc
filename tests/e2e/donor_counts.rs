//! Counts of donors under the default privacy, beside the true ones.

use crate::support::*;

fn figure(server: &Server, path: &str, name: &str) -> f64 {
    server.json(path)[name].as_f64().unwrap()
}

#[test]
fn with_few_anonymous_donations_the_named_ones_are_scaled_up() {
    // Three people give six named donations, and four second selves one each: s is 10 / 6.
    let database = Database::village();
    database.run(
        "DELETE FROM invest; INSERT INTO invest (id, user, project, amount, status, method, anonymous, invested) VALUES
          (1, 'ana', 'huerto', 1, 3, 'tpv', 0, '2020-02-02'), (2, 'ana', 'radio', 1, 3, 'tpv', 0, '2020-02-02'),
          (3, 'ana', 'cine', 1, 3, 'tpv', 0, '2020-02-02'), (4, 'bea', 'huerto', 1, 3, 'tpv', 0, '2020-02-02'),
          (5, 'bea', 'huerto', 1, 3, 'tpv', 0, '2020-02-02'), (6, 'cai', 'radio', 1, 3, 'tpv', 0, '2020-02-02'),
          (7, 'ana', 'huerto', 1, 3, 'tpv', 1, '2020-02-02'), (8, 'sam', 'huerto', 1, 3, 'tpv', 1, '2020-02-02'),
          (9, 'sam', 'radio', 1, 3, 'tpv', 1, '2020-02-02'), (10, 'sam', 'cine', 1, 3, 'tpv', 1, '2020-02-02'),
          (11, 'olga', 'huerto', 1, 3, 'drop', 0, '2020-02-02')",
    );
    let server = database.setup().start();
    assert_has(&server.json("/reports/community/"), json!({"donors": 6, "multidonors": 3}));
    assert_has(
        &server.json("/stats/invests/?measures=donors"),
        json!({"items": [{"donors": 6}], "meta": {"estimated": ["donors"]}}),
    );
    assert!(server.get("/reports/community/?format=csv").header("x-note").starts_with("Estimated"));
    server.page("").shows(TILE, &["Donors about 6", "Repeat donors about 3"]);

    let of_one_project = server.json("/reports/community/?project=huerto");
    assert_eq!(of_one_project["donors"], server.json("/projects/huerto/donors/")["meta"]["total"]);
    assert_eq!(server.json("/stats/invests/?by=project&measures=donors")["items"][1]["donors"], 5);
    for exact in [of_one_project, database.setup().plain().start().json("/reports/community/")] {
        assert_eq!((&exact["donors"], &exact["meta"]["estimated"]), (&json!(5), &Value::Null));
    }
}

#[test]
fn with_many_the_estimate_is_near_the_truth_on_every_route() {
    let database = Database::demo(0.04);
    // Each of the demo's top-ups is followed by a payment from the same person, which no named donation tells of.
    database.run("DELETE FROM invest WHERE project IS NULL");
    let (server, plain) = (database.setup().start(), database.setup().plain().start());
    for (filter, most_error) in [("", 0.01), ("from_date=2021&to_date=2021", 0.06), ("category=2", 0.06)] {
        let path = format!("/reports/community/?{filter}");
        let error = |name| (figure(&server, &path, name) / figure(&plain, &path, name) - 1.0).abs();
        assert!(error("donors") < most_error, "{filter}: {}", error("donors"));
        assert!(error("multidonors") < 4.0 * most_error, "{filter}: {}", error("multidonors"));
        let grouped = server.json(&format!("/stats/invests/?measures=donors&{filter}"));
        assert_eq!(grouped["items"][0]["donors"].as_f64(), Some(figure(&server, &path, "donors")));
    }
}
