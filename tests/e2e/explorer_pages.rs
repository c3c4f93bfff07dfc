//! The search, the lists, an area's page and a call's replay.

use crate::explorer::setup;
use crate::support::*;

#[test]
fn the_search_finds_every_kind_whatever_the_accents() {
    let database = Database::village();
    database.run("INSERT INTO node (id, name, active) VALUES ('sur', 'Andalucía Útil', 1), ('off', 'Útil', 0)");
    let server = database.setup().start();
    for (words, name, link) in [
        ("RADIO", "Ràdio", "projects/radio"),
        ("convocatória", "Garden call", "calls/c1"),
        ("fond", "Fund", "matchers/m1"),
        ("util andalucia", "Andalucía Útil", "nodes/sur"),
        ("mataro", "Mataró", "areas/ES-08121"),
    ] {
        let found = server.page(&format!("search?q={}", words.replace(' ', "+").replace('ó', "%C3%B3")));
        found.shows(&format!(".hits a[href='/explore/{link}']"), &[name]);
    }
    server.page("search?q=castejon").shows(".hits small", &["municipality · Navarr", "municipality · Cuenca"]);
    server.page("search?q=san").shows("#found-areas", &["These are the best 12 of"]);
    server
        .page("search?q=%3Cb%3Exylophone")
        .shows(".empty", &["Nothing has all of those words"])
        .shows("h1", &["“<b>xylophone”"]);
    assert_eq!(server.page("projects/huerto?lang=ca").attribute("[role=search] [name=lang]", "value"), "ca");
}

#[test]
fn lists_have_every_public_fund_and_channel_with_figures_under_the_filters() {
    let database = Database::village();
    database.run(
        "INSERT INTO `call` (id, name, owner, status, amount) VALUES ('new', 'Unspent', 'olga', 3, 70);
        INSERT INTO node (id, name, active) VALUES ('goteo', 'Goteo', 1), ('bare', 'Bare', 1)",
    );
    let server = database.setup().start();
    server
        .page("calls/")
        .shows("thead", &["Raised Returned Kept Matched From the crowd Projects Budget"])
        .shows("tr", &["Garden call €250 €0 €250 €100 €150 1 €1,000", "Unspent €0 €0 €0 €0 €0 0 €70"]);
    server.page("calls/?from_date=2020-03").shows("tr", &["Garden call €50 €0 €50 €0 €50 1 €1,000"]);
    server.page("matchers/").shows("tr", &["Fund €10 €10 €0 €0 €10 1 €500"]);
    server.page("nodes/").shows("tr", &["Goteo €310 €0 €310 2", "Bare €0 €0 €0 0"]);
    for path in ["calls/new", "calls/new/replay"] {
        server.page(path).shows("h1", &["Unspent"]).shows(".empty", &["nothing to show here yet"]);
    }
    let overview = server.page("");
    for (value, name) in [
        ("new", "Unspent"),
        ("gpl", "The GPL"),
        ("1", "Cuidar"),
        ("1", "Verde"),
        ("ES-08019", "Barcelona"),
        ("ES-SO", "Soria"),
        ("country:ES", "Spain"),
    ] {
        overview.shows(&format!("option[value='{value}']"), &[name]);
    }
}

/// huerto is in Barcelona, as are ana's 100 to it. bea's 40 from Sabadell to radio was returned, and now she gives cine 7.
#[test]
fn an_area_s_page_tells_what_its_projects_raised_from_what_its_people_gave() {
    let database = Database::village();
    database.run(
        "UPDATE user_location SET locable = 1;
        INSERT INTO invest (id, user, project, amount, status, method, anonymous, invested) VALUES (11, 'bea', 'cine', 7, 1, 'tpv', 0, '2024-06-04');
        INSERT INTO invest_location (id, latitude, longitude, locable, country_code) VALUES (11, 41.39, 2.16, 1, 'ES'), (5, 40.4, -3.7, 1, 'ES');
        UPDATE user SET hide = 0",
    );
    let server = database.setup().plain().start();
    let town = server.page("areas/es-08019");
    town.shows("h1", &["Barcelona"])
        .shows(TILE, &["Raised €300", "Matching money €100", "Given €107", "Stayed here 93%"])
        .shows(
            "#area-people .on-screen",
            &["37% of all that the crowd gave to projects comes from no known municipality"],
        )
        .shows(
            TIP,
            &[
                "2020 Raised by projects there: €300 Given by people there: €100",
                "2024 Raised by projects there: €0 Given by people there: €7",
            ],
        )
        .shows(
            BAR,
            &[
                "Donors in Barcelona €100",
                "Donors elsewhere €20",
                "Donors with no known place €80",
                "Matchfunding calls €100",
            ],
        )
        .shows(BAR, &["Ecology €300", "The GPL 1", "Garden call €100"])
        .shows("#area-around h3", &["Calls based here"])
        .shows(".pager", &["1–1 of 1"]);
    assert_eq!([town.link("Badalona"), town.link("Barcelona (province)")], ["areas/ES-08015", "areas/ES-B"]);
    server
        .page(&server.page("areas/ES-B").link("2024"))
        .shows(TILE, &["Given €7"])
        .shows(TIP, &["Jun 2024 "])
        .shows(".years [aria-current]", &["2024"])
        .shows("#area-projects .empty", &["Nothing matches these filters"]);
    assert_eq!(server.page("areas/ES-CT?category=1").link("Barcelona €300"), "areas/ES-B?category=1");
    server
        .page("areas/ES-SO?donor_area=ES-B")
        .shows(TILE, &["Stayed here –"])
        .shows("#ignored", &["donor_area."])
        .shows("summary", &["Inside it (183)"]);
    setup()
        .with("withhold_amounts", "huerto")
        .start()
        .page("areas/ES-B")
        .shows("#area-projects", &["withheld, and left out here: 1."]);
}

#[test]
fn a_place_without_projects_says_so_once_and_lists_the_nearest() {
    let besalu = setup().plain().start().page("areas/ES-17019");
    assert_eq!(besalu.texts(".empty"), ["No project is known to lie in Besalú."]);
    assert_eq!(besalu.texts("#area-projects td a"), ["Huerto común", "Ràdio"]);
    besalu.shows("#area-projects tbody tr:first-child", &["about 101 km"]);
}

#[test]
fn a_printed_report_has_its_source_and_every_project() {
    let server = Database::demo(0.02).setup().with("data_license", "CC0-1.0").start();
    let projects = server.json("/projects/?project_area=ES-CT")["meta"]["total"].as_u64().unwrap() as usize;
    let report = server.page("areas/ES-CT");
    assert!(projects > 10);
    assert_eq!(
        [".on-screen", ".on-paper"].map(|medium| report.count(&format!("#project-list {medium} tbody tr"))),
        [10, projects]
    );
    report
        .shows(
            "#imprint",
            &["Goteo in figures", &format!("{}/explore/areas/ES-CT", server.url), "Data as of 15 Jun 2024"],
        )
        .shows("footer", &["CC0-1.0"]);
}

#[test]
fn a_replay_ends_on_the_totals_of_the_api() {
    let database = Database::village();
    database.run(
        "INSERT INTO invest (id, user, project, amount, status, method, anonymous, invested, `call`) VALUES
          (11, 'ana', 'cine', 5, 1, 'tpv', 0, NULL, 'c1'), (12, 'ana', 'draft', 3, 1, 'tpv', 0, '2020-02-02', 'c1'),
          (13, 'ana', 'huerto', 9, 4, 'tpv', 0, '2020-02-09', 'c1')",
    );
    let server = database.setup().plain().start();
    server.assert_groups(&[("invests/?call=c1&by=source&measures=raised-amount", &["crowd,167", "call,100"])]);
    let replay = server.page("calls/c1/replay");
    replay
        .shows(TILE, &["From the crowd €167", "Matched €100"])
        .shows("main", &["Projects of no known town"])
        .lacks("html", &["draft"]);

    let script = replay.attribute("#player", "data-script");
    let days = json!([
        {"label": "2 Feb 2020", "totals": [103, 100], "flows": [[2, 0, 100], [1, 1, 3], [0, 0, 100]]},
        {"label": "9 Feb 2020", "totals": [112, 100], "flows": [[1, 0, 9]]},
        {"label": "12 Mar 2020", "totals": [162, 100], "flows": [[1, 0, 50]]},
        {"label": "Without a date", "totals": [167, 100], "flows": [[1, 2, 5]]},
    ]);
    assert_has(&serde_json::from_str(&script).unwrap(), json!({"days": days}));
}
