//! The chart and the table of `/explore/ask`.

use crate::explorer::{assert_shows, page};
use crate::support::*;

/// Twenty more projects of 2022, each in a region of its own. The n-th has collected 10 × n.
fn with_regions() -> Database {
    let database = Database::village();
    for number in 1..=20 {
        database.run(&format!(
            "INSERT INTO project (id, name, status, owner, node, amount, published) VALUES ('p{number}', 'P', 4, 'sam', 'goteo', {number}0, '2022-01-01');
            INSERT INTO project_location (id, latitude, longitude, region, country_code)
              VALUES ('p{number}', 1, 1, 'A region with a name that goes on and on, number {number}', 'FR')"
        ));
    }
    database
}

#[test]
fn a_period_by_a_category_has_the_others_and_the_unknown() {
    let server = with_regions().setup().plain().start();
    // The six largest are Catalunya and the five from 160 to 200.
    assert_shows(
        &server,
        "ask?subject=projects&by=year,region",
        &[
            "<g class=\"series-others\">",
            "Others (16): €1,200",
            "Others (16): €50",
            "None or unknown: €10",
            "<title>2023\n",
        ],
    );
    assert_shows(
        &server,
        "ask?subject=projects&by=region,year&measures=average-amount",
        &["<path class=\"line series-5\"", "Groups that are not drawn: 16.", "None or unknown: –"],
    );
}

#[test]
fn bars_say_what_they_leave_out_and_can_be_told_apart() {
    let database = with_regions();
    database.run(
        "UPDATE project_location SET region = 'Córdoba' WHERE id IN ('huerto', 'p20');
        UPDATE project_location SET country_code = 'AR' WHERE id = 'p20'",
    );
    let server = database.setup().plain().start();
    assert_shows(
        &server,
        "ask?subject=projects&by=region",
        &[
            "the 15 largest of 22",
            "is not drawn: €10.",
            "Córdoba (Spain): €300",
            "Córdoba (Argentina): €200",
            "goes on and on, number 19</span>",
        ],
    );
    assert_shows(&server, "ask?subject=projects&by=country&lang=es", &["Francia: 1.900 €", "España: 350 €"]);
    assert_shows(&server, "ask?subject=projects&by=region,year,status", &["are one group here"]);
    database.donate(11, "p1", 5);
    database.donate(12, "p2", 6);
    assert_shows(&database.setup().start(), "ask?by=project", &["P (p1): €5", "P (p2): €6"]);
}

#[test]
fn the_chart_has_the_picked_measure_and_every_group() {
    let server = village();
    assert_shows(&server, "ask?measures=invests,pledged&chart=pledged&by=year", &["<h3>Pledged · Year"]);
    assert_shows(&server, "ask?by=region,project_country", &["<h3>Pledged · Donor's region · Project's country"]);
    assert_shows(&server, "ask?chart=donors", &["<h3>Donors · Year"]);
    // 2 June 2024 is the last of 1,583 days.
    assert_shows(&server, "ask?by=day", &["the first 400 of 1,583 groups", "L1582.5 "]);
    assert!(page(&server, "ask?by=yaer").contains("`yaer` is not one of: day,"));
}

#[test]
fn a_mean_or_share_of_nothing_is_a_dash_and_the_api_keeps_its_0() {
    let server = Database::village().setup().with("withhold_amounts", "radio").start();
    let cell = |year, head, value| format!(">{year}</td><td class=\"number\" data-head=\"{head}\">{value}<");
    assert_shows(&server, "ask?by=year&measures=median-amount", &[&cell(2022, "Median donation", "–")]);
    assert_shows(
        &server,
        "ask?subject=projects&by=year&measures=percentage-successful",
        &[&cell(2021, "Success rate", "0%"), &cell(2024, "Success rate", "–")],
    );
    assert_shows(
        &server,
        "ask?subject=projects&by=year&measures=average-amount",
        &[&cell(2021, "Mean collected", "–")],
    );
    assert_has(
        &server.json("/stats/invests/?from_date=2022&to_date=2022&measures=median-amount"),
        json!({"items": [{"median-amount": 0}]}),
    );
}
