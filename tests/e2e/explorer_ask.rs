//! The chart and the table of `/explore/ask`.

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
    let sums = server.page("ask?subject=projects&by=year,region");
    sums.shows(TIP, &["Others (16): €1,200", "Others (16): €50", "None or unknown: €10", "2023 "]);
    assert_eq!(sums.count("g.series-others"), 1);
    let means = server.page("ask?subject=projects&by=region,year&measures=average-amount");
    means.shows("#answer .about", &["Groups that are not drawn: 16."]).shows(TIP, &["None or unknown: –"]);
    assert_eq!(means.count("path.line.series-5"), 1);
}

#[test]
fn bars_say_what_they_leave_out_and_can_be_told_apart() {
    let database = with_regions();
    database.run(
        "UPDATE project_location SET region = 'Córdoba' WHERE id IN ('huerto', 'p20');
        UPDATE project_location SET country_code = 'AR' WHERE id = 'p20'",
    );
    let server = database.setup().plain().start();
    server
        .page("ask?subject=projects&by=region")
        .shows("#answer .about", &["the 15 largest of 22", "is not drawn: €10."])
        .shows(BAR, &["Córdoba (Spain) €300", "Córdoba (Argentina) €200", "goes on and on, number 19"]);
    server.page("ask?subject=projects&by=country&lang=es").shows(BAR, &["Francia 1.900 €", "España 350 €"]);
    server.page("ask?subject=projects&by=region,year,status").shows("#answer .about", &["are one group here"]);
    database.donate(11, "p1", 5);
    database.donate(12, "p2", 6);
    database.setup().start().page("ask?by=project").shows(BAR, &["P (p1) €5", "P (p2) €6"]);
}

#[test]
fn the_chart_has_the_picked_measure_or_the_first_sum_of_money() {
    let server = village();
    for (query, title) in [
        ("measures=invests,pledged&chart=pledged&by=year", "Pledged · Year"),
        ("by=region,project_country", "Raised · Donor's region · Project's country"),
        ("chart=donors", "Donors · Year"),
        ("measures=invests&measures=kept-amount&chart=money&by=year", "Kept · Year"),
        ("measures=invests,donors&chart=money&by=year", "Donations · Year"),
        ("subject=projects", "Raised in all · Year of publication"),
    ] {
        assert_eq!(server.page(&format!("ask?{query}")).texts("#answer h3"), [title]);
    }
    assert_eq!(server.page("ask").attribute("[name=chart] [selected]", "value"), "money");
    server.page("ask?by=yaer").shows("[role=alert]", &["`yaer` is not one of: day,"]);
}

#[test]
fn a_long_answer_keeps_its_latest_periods_and_says_so() {
    let server = village();
    // 2 June 2024 is the last of 1,583 days.
    let days = server.page("ask?by=day");
    days.shows("#answer .about", &["the latest 400 of 1,583 groups"])
        .shows("#answer tbody tr:last-child", &["2 Jun 2024 €10"]);
    assert_eq!(days.attribute("path.line", "d").matches('L').count(), 1582);
    let century = server.page("ask?by=day&from_date=1900&to_date=2035");
    century.shows("#answer .about", &["The chart has the latest 2,000 of 45,457 periods"]);
    assert_eq!(century.attribute("path.line", "d").matches('L').count(), 1999);
}

#[test]
fn a_mean_or_share_of_nothing_is_a_dash_and_the_api_keeps_its_0() {
    let server = Database::village().setup().with("withhold_amounts", "radio").start();
    server.page("ask?by=year&measures=median-amount").shows("tr", &["2022 –"]);
    server.page("ask?subject=projects&by=year&measures=percentage-successful").shows("tr", &["2021 0%", "2024 –"]);
    server.page("ask?subject=projects&by=year&measures=average-amount").shows("tr", &["2021 –"]);
    assert_has(
        &server.json("/stats/invests/?from_date=2022&to_date=2022&measures=median-amount"),
        json!({"items": [{"median-amount": 0}]}),
    );
}
