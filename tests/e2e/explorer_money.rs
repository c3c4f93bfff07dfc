//! One word for one sum: a page's headline, its chart over time and its list of projects agree.

use crate::explorer::setup;
use crate::support::*;

/// That of the first sum of money in each text.
fn sum(texts: &[String]) -> i64 {
    let amount = |text: &String| {
        let digits = text.split_once('€')?.1.split(' ').next()?.replace([',', '.'], "");
        Some(digits.parse::<i64>().unwrap())
    };
    texts.iter().filter_map(amount).sum()
}

fn headline(page: &Page) -> i64 {
    assert_eq!(page.texts(".tiles dt")[0], "Raised");
    sum(&page.texts(".tiles .value")[..1])
}

/// With what the card says that it leaves out.
fn sum_of_chart(page: &Page, card: &str) -> i64 {
    sum(&page.texts(&format!("{card} tbody tr, {card} .rest")))
}

fn sum_of_list(server: &Server, first: &Page) -> i64 {
    let of_rows = |page: &Page| sum(&page.texts("#project-list .paged td:nth-child(2) .money"));
    let next = |page: &Page| (page.count("[rel=next]") > 0).then(|| server.page(&page.link("Next")));
    let later: i64 = std::iter::successors(next(first), next).map(|page| of_rows(&page)).sum();
    of_rows(first) + later + sum(&first.texts("#project-list .rest"))
}

#[test]
fn on_every_kind_of_page_the_headline_is_the_sum_of_the_chart_and_of_the_list() {
    let database = Database::demo(0.01);
    database.run(
        "UPDATE invest SET invested = NULL WHERE id % 97 = 0;
        INSERT INTO invest (id, user, project, amount, status, method, invested) SELECT 9000000, owner, id, 7, 1, 'tpv', '2020-01-01'
        FROM project WHERE status < 3 LIMIT 1",
    );
    let server = database.setup().start();
    let largest = |by: &str| {
        let groups = server.json(&format!("/stats/invests/?by={by}&measures=raised-amount&sort=-raised-amount"));
        groups["items"].as_array().unwrap().iter().find_map(|group| group[by].as_str()).unwrap().to_owned()
    };
    let records = ["node", "call", "matcher"].map(|kind| format!("{kind}s/{}?", largest(kind)));
    let area = format!("areas/{}?", largest("project_area"));
    for path in records.iter().map(String::as_str).chain(["?", "?donor_country=ES&", &area]) {
        for dates in ["", "from_date=2016-03&to_date=2021"] {
            let page = server.page(&format!("{path}{dates}"));
            let raised = headline(&page);
            assert!(raised > 0 || !dates.is_empty(), "{path}");
            assert_eq!(
                [sum_of_chart(&page, ":is(#over-time, #area-time)"), sum_of_list(&server, &page)],
                [raised; 2],
                "{path}{dates}"
            );
        }
    }
    for status in ["in_campaign", "funded", "unfunded"] {
        let page = server
            .page(&format!("projects/{}", server.ids(&format!("/projects/?status={status}&sort=-amount&limit=1"))));
        let running =
            page.texts("#running-total tbody td:nth-child(2)").into_iter().rfind(|total| total.contains('€')).unwrap();
        let total = sum(&[running]) + sum(&page.texts("#running-total .rest"));
        assert_eq!(
            [total, sum_of_chart(&page, "#donations"), sum(&page.texts("#origins b"))],
            [headline(&page); 3],
            "{status}"
        );
    }
    assert_eq!(sum(&server.page("ask").texts("#answer tbody tr")), headline(&server.page("")));
}

#[test]
fn a_top_up_is_neither_raised_nor_returned_nor_kept() {
    let server = Database::village().run("UPDATE invest SET status = 6 WHERE id = 8").setup().start();
    server.assert_groups(&[
        ("invests/?measures=raised-amount,returned-amount,kept-amount,pledged,refunded", &["360,50,310,375,40"]),
        ("invests/?status=pool-returned&measures=amount,returned-amount", &["35,10"]),
    ]);
    assert_eq!(
        server.lines("/projects/?fields=id,raised-amount,returned-amount,kept-amount"),
        ["huerto,300,0,300", "radio,50,50,0", "cine,10,0,10"]
    );
    server.page("ask?by=status").shows("tr", &["In the wallet: a top-up, or given back €10 €10 €0 2"]);
}

#[test]
fn a_matcher_s_money_shows_by_whose_it_is_and_over_time() {
    let server = Database::village().run("UPDATE invest SET campaign = 1 WHERE id = 7").setup().start();
    server.page("ask?by=source").shows(BAR, &["Matching funds €10"]);
    server
        .page("matchers/m1")
        .shows(TILE, &["Raised €10", "Matched €10", "Returned €10", "Spent €0"])
        .shows(TIP, &["21 Jan 2021: €10"]);
}

#[test]
fn no_reward_wanted_counts_the_crowd_s_donations_to_projects() {
    let server = Database::village().run("UPDATE invest SET campaign = 1 WHERE id = 7").setup().start();
    assert_eq!(server.json("/reports/rewards/")["reward-refusal"], 4);
    server.page("").shows(BAR, &["No reward wanted 1"]);
}

/// huerto was published in February.
#[test]
fn a_period_lists_the_projects_that_raised_its_money() {
    let server = setup().start();
    for (path, raised) in [("", "€80"), ("areas/ES-B", "€80"), ("calls/c1", "€50")] {
        let page = server.page(&format!("{path}?from_date=2020-03&to_date=2020"));
        page.shows(TILE, &[&format!("Raised {raised}"), "Projects 1"])
            .shows("#project-list tr", &[&format!("published 1 Feb 2020 {raised} of €300 in all")])
            .shows("#map-facts", &["Projects at a point in view: 1."]);
    }
    server.page("?from_date=2020-03&to_date=2020").shows(TILE, &["Published in this period 0"]);
}
