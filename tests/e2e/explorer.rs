//! The pages under `/explore/`, as the server writes them. tests/clients/explorer.py opens them in Chromium.

use crate::support::*;

pub const PAGES: [&str; 14] = [
    "",
    "ask",
    "projects/huerto",
    "projects/cine/progress.svg",
    "calls/c1",
    "matchers/m1",
    "nodes/goteo",
    "calls/",
    "matchers/",
    "nodes/",
    "calls/c1/replay",
    "areas/ES-B",
    "map",
    "search",
];

pub fn setup() -> Setup {
    Database::village().run("INSERT INTO node (id, name, active) VALUES ('goteo', 'Goteo', 1)").setup()
}

#[test]
fn pages_show_the_api_s_figures_in_the_reader_s_language() {
    let server = setup().plain().start();
    server
        .page("")
        .shows(TILE, &["Raised €360", "Returned €50", "Kept €310"])
        .shows(TIP, &["Q1 2020: €300"])
        .shows("#project-list a", &["=Cine <b>\"libre\"</b> & más"]);
    let narrowed = server.page("?project=huerto&year=2020");
    narrowed.shows(TILE, &["Raised €300"]).lacks(".tiles dt", &["Returned", "Kept"]).shows(TIP, &["Feb 2020: €220"]);
    assert_eq!(narrowed.link("has a page of its own"), "projects/huerto");
    server
        .page("projects/HUERTO?lang=es")
        .shows(".goals p", &["150 % del mínimo de 200 €"])
        .shows(TIP, &["2 feb 2020: 200 €"])
        .shows("text.mark", &["Ronda 2"]);
    server
        .page("projects/huerto")
        .shows(TIP, &["20 Apr 2020: €300"])
        .shows(BAR, &["The crowd €200", "Matchfunding calls €100", "Barcelona €100"]);
    server
        .page("calls/c1")
        .shows("h1", &["Garden call"])
        .shows(TILE, &["Budget €1,000", "Remaining €900", "matched €1.50"])
        .shows("#project-list a", &["Huerto común"]);
    server.page("matchers/m1?lang=ca").shows(TILE, &["Per cada 1 € del fons", "500 €"]);
    server
        .page("ask?subject=projects&by=status&measures=amount")
        .shows(BAR, &["Funded €300"])
        .shows("#answer textarea", &["/stats/projects/?lang=en&by=status"]);
    server.page("projects/cine/progress.svg").shows("svg text", &["€10 of €100", "<b>"]);
    server.page("?project=none").shows(".empty", &["Nothing matches these filters."]);
    let catalan = server.call("GET", "/explore/").header("Accept-Language", "fr, en;q=0.5, ca-ES;q=0.8").send().ok();
    assert_eq!(Page::parse("", &catalan.text()).attribute("html", "lang"), "ca");
}

#[test]
fn every_link_of_every_page_answers_and_no_message_is_missing() {
    let server = setup().with("base_path", "/api").start();
    let mut links = std::collections::BTreeSet::new();
    for path in PAGES {
        let page = server.page(&format!("{path}?lang=es&from_date=2020"));
        assert_eq!(page.count("[role=alert]"), 0, "{path}");
        // A message that is missing is written as its id.
        let is_an_id = |text: &String| {
            text.contains(['-', '_']) && text.chars().all(|letter| letter.is_ascii_lowercase() || "-_".contains(letter))
        };
        assert_eq!(page.texts("body *").into_iter().find(is_an_id), None, "{path}");
        links.extend(page.attributes("[href^='/api']", "href"));
    }
    assert!(links.len() > 60);
    for link in links {
        assert_eq!(server.get(link["/api".len()..].split('#').next().unwrap()).status, 200, "{link}");
    }
}

#[test]
fn a_page_shows_nothing_that_the_api_withholds() {
    let server = setup().with("withheld", "radio").with("withhold_amounts", "huerto").start();
    for (path, status) in [
        ("projects/draft", 404),
        ("projects/draft/progress.svg", 404),
        ("projects/radio", 404),
        ("projects/radio/progress.svg", 404),
        ("calls/c2", 404),
        ("matchers/m2", 404),
        ("nodes/none", 404),
        ("calls/c2/replay", 404),
        ("areas/ES-XX", 404),
        ("?from_date=%3Cb%3E", 400),
    ] {
        let answer = server.get(&format!("/explore/{path}"));
        assert_eq!((answer.status, answer.header("content-type")), (status, "text/html; charset=utf-8"), "{path}");
        assert_eq!(Page::parse(path, &answer.text()).count("main b"), 0);
    }
    let others = [
        "projects/huerto/progress.svg",
        "ask?by=project",
        "search?q=r",
        "search?q=o",
        "map?view=40.4,-3.7,12",
        "map?view=41.39,2.16,12",
    ];
    for path in PAGES.into_iter().chain(others) {
        server.page(path).lacks("html", &["Ràdio", "Borrador", "Oculta", "€300", "of €200"]);
    }
}

#[test]
fn pages_follow_the_api_s_rule_unless_they_are_made_public() {
    let closed = setup().with("auth_enabled", true).with("requests_limit", PAGES.len());
    let server = closed.start();
    let refusal = server.get("/explore/?lang=es");
    assert!(refusal.status == 401 && refusal.header("www-authenticate").starts_with("Basic"));
    assert!(refusal.text().contains("clave de API") && refusal.text().contains("https://goteo.org/dashboard"));
    server.get_as(&basic("ana", "key-of-ana"), "/explore/").ok();

    let server = closed.with("explorer_public", true).start();
    PAGES.iter().for_each(|page| drop(server.get(&format!("/explore/{page}")).ok()));
    let spent = server.get("/explore/");
    assert!(spent.status == 429 && !spent.header("retry-after").is_empty());
    Page::parse("", &spent.text()).shows("h1", &["Too many requests"]);
    assert_eq!(server.get("/stats/invests/").status, 401);
}

#[test]
fn only_an_embedded_page_may_be_framed_and_only_named_tiles_come_from_outside() {
    let tiles = setup().with("explorer_tiles", "https://tiles.example.org/{z}/{x}/{y}.png");
    assert!(tiles.fail(&["serve"]).contains("explorer_tiles_credit"));
    let server = tiles
        .with("explorer_tiles_credit", "Example tiles")
        .with("explorer_tiles_credit_url", "https://example.org/terms")
        .start();
    let policy = |path| server.get(path).header("content-security-policy").to_owned();
    assert!(
        policy("/explore/").contains("frame-ancestors 'none'")
            && !policy("/explore/?embed=1").contains("frame-ancestors")
    );
    assert!(policy("/explore/").contains("img-src 'self' data: https://tiles.example.org;"));
    let map = server.page("map?view=27,0,1.9");
    assert!(map.attributes("image", "href").contains(&"https://tiles.example.org/2/1/1.png".into()));
    assert_eq!(map.attribute(".credit a", "href"), "https://example.org/terms");
    let embedded = server.page("map?embed=1");
    assert!(embedded.count("image[data-href]") > 0 && embedded.count("image[href]") == 0);
}

#[test]
fn a_view_whose_module_is_off_says_so_and_the_rest_stands() {
    let server = setup().with("modules", "explorer").start();
    server
        .page("projects/huerto")
        .shows("#sizes", &["switched off the data for this view"])
        .shows(TILE, &["Raised €300"]);
}

#[test]
fn crawlers_are_kept_to_the_pages_without_filters() {
    let server = setup().with("base_path", "/api").with("public_url", "https://example.org/api").start();
    let robots = server.get("/robots.txt").ok().text();
    let (_, for_all) = robots.split_once("User-agent: *\n").unwrap();
    let closed: Vec<_> =
        for_all.lines().map(|line| line.strip_prefix("Disallow: ").unwrap().split_once('*').unwrap()).collect();
    for path in PAGES {
        for link in server.page(path).attributes("a[href^='/api']", "href") {
            let is_closed =
                closed.iter().any(|(start, end)| link.strip_prefix(start).is_some_and(|rest| rest.contains(end)));
            assert_eq!(is_closed, link.contains('?') || link.ends_with("/pace"), "{link}");
        }
    }
    let canonical = server.page("projects/HUERTO?from_date=2020&lang=es").attribute("link[rel=canonical]", "href");
    assert_eq!(canonical, "https://example.org/api/explore/projects/huerto");
}
