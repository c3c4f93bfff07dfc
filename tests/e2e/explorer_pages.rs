//! The search, the lists, an area's page and a call's replay.

use crate::explorer::{assert_shows, link_on, page, setup, tile};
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
        let found = page(&server, &format!("search?q={}", words.replace(' ', "+").replace('ó', "%C3%B3")));
        assert_eq!(link_on(&found, &format!(">{name}</a>")), link);
    }
    assert_shows(&server, "search?q=castejon", &["municipality · Navarra", "municipality · Cuenca"]);
    assert_shows(&server, "search?q=san", &["These are the best 12 of"]);
    assert_shows(&server, "search?q=%3Cb%3Exylophone", &["Nothing has all of those words", "“&lt;b&gt;xylophone”"]);
    assert_shows(
        &server,
        "projects/huerto?lang=ca",
        &["action=\"/explore/search\" autocomplete=\"off\"><input type=\"hidden\" name=\"lang\" value=\"ca\">"],
    );
}

#[test]
fn lists_have_every_public_fund_and_channel_with_figures_under_the_filters() {
    let database = Database::village();
    database.run(
        "INSERT INTO `call` (id, name, owner, status, amount) VALUES ('new', 'Unspent', 'olga', 3, 70);
        INSERT INTO node (id, name, active) VALUES ('goteo', 'Goteo', 1), ('bare', 'Bare', 1)",
    );
    let server = database.setup().start();
    let cells = |path: &str, name: &str| {
        let text = page(&server, path);
        let row = text.split(&format!(">{name}</a><small>")).nth(1).unwrap().split("</tr>").next().unwrap();
        row.split("</td>").skip(1).filter_map(|cell| Some(cell.rsplit_once('>')?.1)).collect::<Vec<_>>().join(" ")
    };
    assert_eq!(cells("calls/", "Garden call"), "€1,000 €100 €150 1");
    assert_eq!(cells("calls/?from_date=2020-03", "Garden call"), "€1,000 €0 €50 0");
    assert_eq!(cells("calls/", "Unspent"), "€70 €0 €0 0");
    assert_eq!(cells("matchers/", "Fund"), "€500 €0 €0 1");
    assert_eq!([cells("nodes/", "Goteo"), cells("nodes/", "Bare")], ["€310 2", "€0 0"]);
    for path in ["calls/new", "calls/new/replay"] {
        assert_shows(&server, path, &["<h1>Unspent", "nothing to show here yet"]);
    }
    let options = [
        "new\">Unspent<",
        "gpl\">The GPL<",
        "1\">Cuidar<",
        "1\">Verde<",
        "ES-08019\">Barcelona<",
        "ES-SO\">Soria<",
        "country:ES\">Spain<",
    ];
    assert_shows(&server, "", &options);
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
    assert_shows(
        &server,
        "areas/es-08019",
        &[
            "<h1>Barcelona</h1>",
            &tile("Raised", "€300"),
            &tile("Matching money", "€100"),
            &tile("Given", "€107"),
            &tile("Stayed here", "93%"),
            "41% of all that the crowd gave to projects comes from no known municipality",
            "2020\nRaised by projects there: €300\nGiven by people there: €100",
            "2024\nRaised by projects there: €0\nGiven by people there: €7",
            "Donors in Barcelona: €100",
            "Donors elsewhere: €20",
            "Donors with no known place: €80",
            "Matchfunding calls: €100",
            "Ecology: €300",
            "The GPL: 1",
            "Garden call: €100",
            "Calls based here",
            "areas/ES-08015\">Badalona<",
            "areas/ES-B\">Barcelona (province)<",
            "1–1 of 1",
        ],
    );
    let year = link_on(&page(&server, "areas/ES-B"), "\">2024</a>");
    assert_shows(
        &server,
        &year,
        &[&tile("Raised", "€0"), &tile("Given", "€7"), "Jun 2024\n", "aria-current=\"true\">2024<"],
    );
    assert_eq!(link_on(&page(&server, "areas/ES-CT?category=1"), "Barcelona</span><b>€300"), "areas/ES-B?category=1");
    assert_shows(
        &server,
        "areas/ES-SO?donor_area=ES-B",
        &[&tile("Stayed here", "–"), "no effect here: donor_area.", "Inside it (183)"],
    );
    assert_shows(
        &setup().with("withhold_amounts", "huerto").start(),
        "areas/ES-B",
        &["withheld, and left out here: 1."],
    );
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
    server.assert_groups(&[("invests/?call=c1&by=source&measures=kept-amount", &["crowd,158", "call,100"])]);
    let text = page(&server, "calls/c1/replay");
    assert!(text.contains(&tile("From the crowd", "€158")) && text.contains(&tile("Matched", "€100")));
    assert!(text.contains("Projects of no known town") && !text.contains("draft"));

    let script = text.split("data-script=\"").nth(1).unwrap().split('"').next().unwrap().replace("&quot;", "\"");
    let days = json!([
        {"label": "2 Feb 2020", "totals": [103, 100], "flows": [[2, 0, 100], [1, 1, 3], [0, 0, 100]]},
        {"label": "12 Mar 2020", "totals": [153, 100], "flows": [[1, 0, 50]]},
        {"label": "Without a date", "totals": [158, 100], "flows": [[1, 2, 5]]},
    ]);
    assert_has(&serde_json::from_str(&script).unwrap(), json!({"days": days}));
}
