//! Whose money a donation is, and the figures and pages that follow from that.

use crate::support::*;

/// sam's 10 to radio is now m1's money and stays there, beside 15 that ana pays from her own wallet.
fn village() -> Database {
    let database = Database::village();
    database.run(
        "UPDATE invest SET campaign = 1, status = 3 WHERE id = 7;
        INSERT INTO invest (id, user, project, amount, status, method, anonymous, resign, invested, matcher)
        VALUES (11, 'ana', 'radio', 15, 3, 'pool', 0, 1, '2021-01-21', 'm1')",
    );
    database
}

#[test]
fn the_village_s_money_is_the_crowd_s_a_call_s_or_a_matcher_s() {
    let server = village().setup().start();
    server.assert_groups(&[
        (
            "invests/?by=source&measures=invests,amount,kept-amount",
            &["crowd,8,290,225", "call,1,100,100", "matcher,1,10,10"],
        ),
        ("invests/?measures=amount,crowd-amount,match-amount,matchfund-amount", &["400,290,110,100"]),
        ("invests/?by=matched&measures=amount", &["false,10", "true,365", ",25"]),
        ("invests/?matched=true&source=crowd,matcher&measures=amount", &["265"]),
        (
            "projects/?by=matched&measures=projects,median-crowd-amount,median-crowd-donors",
            &["false,1,10.0,1.0", "true,2,127.5,3.0"],
        ),
        // huerto has 20, 30, 50, 100 and 100. Its pairs differ by 460 in all, over 5 × 300.
        ("invests/?project=huerto&measures=p90-amount,gini-amount", &["100,0.3067"]),
        ("invests/?max_amount=50&measures=p90-amount", &["50"]),
        ("invests/?max_amount=10&measures=p90-amount,gini-amount", &["10,0.0"]),
        ("invests/?project=none&measures=p90-amount,gini-amount", &["0,0.0"]),
    ]);
    assert_eq!(server.lines("/invests/?fields=id,source&type=pool"), ["11,crowd", "7,matcher"]);
    assert_eq!(
        server.lines("/projects/?fields=id,matched,donors,crowd-donors"),
        ["huerto,true,5,4", "radio,true,3,2", "cine,false,1,1"]
    );
    server.assert_lists(&[("/projects/?matched=no", "cine")]);

    let withheld = server.database.setup().with("withhold_amounts", "huerto").start();
    withheld.assert_groups(&[("projects/?by=matched&measures=projects", &["false,1", "true,1", ",1"])]);
}

#[test]
fn without_the_column_that_marks_it_a_matcher_s_money_is_what_its_wallets_paid_by_name() {
    let database = village();
    let matched = || database.setup().start().ids("/invests/?source=matcher");
    database.run("UPDATE invest SET campaign = NULL");
    assert_eq!(matched(), "");
    database.run("ALTER TABLE invest DROP COLUMN campaign");
    assert_eq!(matched(), "7");
    database.run("UPDATE invest SET anonymous = 1 WHERE id = 7");
    assert_eq!(matched(), "");
}

#[test]
fn a_project_is_in_a_matcher_only_while_it_is_active_there() {
    let server = village().setup().start();
    server.assert_lists(&[("/projects/?matcher=m1", "radio"), ("/matchers/m1/projects/", "radio cine")]);
    assert_eq!(server.lines("/projects/?fields=matchers&project=cine"), ["\"\""]);
}

#[test]
fn a_fund_s_page_adds_up() {
    let database = village();
    // olga also pays through another call, and one of the crowd's donations through hers goes back.
    database.run(
        "INSERT INTO invest (id, user, project, amount, status, method, anonymous, resign, invested, `call`) VALUES
        (12, 'olga', 'huerto', 7, 3, 'drop', 0, 1, '2020-02-03', 'c2'), (13, 'cai', 'huerto', 900, 4, 'tpv', 0, 1, '2020-02-03', 'c1');
        UPDATE project SET published = '2020-06-01' WHERE id = 'cine'",
    );
    let server = database.setup().start();
    server
        .page("calls/c1")
        .shows(TILE, &["Raised €1,150", "Returned €900", "Kept €250", "Matched €100", "From the crowd €1,050"])
        .shows(TILE, &["Spent €100", "Remaining €900", "For each €1 matched €1.50"])
        .shows("#project-list [data-head='From this fund']", &["€100"])
        .shows("#comparison", &["not chosen at random", "Its projects Unmatched, 2020"])
        .shows("#comparison tr", &["ones. 1 1", "100% –", "€1,100 €10"]);
    server.page("matchers/m1").shows(TILE, &["For each €1 matched €1.50", "Projects 1"]).lacks("html", &["Cine"]);
    let radio = server.page("projects/radio");
    radio.shows(BAR, &["The crowd €55", "Matching funds €10"]).shows(TILE, &["Returned €40", "Donors 2"]);
    assert_eq!(radio.attribute("#funds a", "href"), "/explore/matchers/m1");

    let withheld = database.setup().with("withhold_amounts", "huerto").start();
    withheld
        .page("calls/c1")
        .shows(TILE, &["Matched €0", "For each €1 matched –"])
        .lacks("#budget", &["is committed", "Remaining"]);
}
