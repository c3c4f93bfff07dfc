//! The pages under `/explore/`, as text. tests/clients/explorer.py opens them in Chromium.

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

/// With plain spaces for those that do not break.
#[track_caller]
pub fn page(server: &Server, path: &str) -> String {
    server.get(&format!("/explore/{path}")).ok().text().replace('\u{a0}', " ")
}

#[track_caller]
pub fn assert_shows(server: &Server, path: &str, parts: &[&str]) {
    let text = page(server, path);
    parts.iter().for_each(|part| assert!(text.contains(part), "{path} lacks {part}"));
}

pub fn tile(name: &str, value: &str) -> String {
    format!("<dt>{name}</dt><dd class=\"value\">{value}<")
}

/// The path, after `/explore/`, of the last link that opens before `text` ends.
#[track_caller]
pub fn link_on(page: &str, text: &str) -> String {
    let end = page.find(text).unwrap_or_else(|| panic!("the page lacks {text}")) + text.len();
    let (_, link) = page[..end].rsplit_once("href=\"/explore/").unwrap();
    link.split(['"', '#']).next().unwrap().replace("&amp;", "&")
}

#[test]
fn pages_show_the_api_s_figures_in_the_reader_s_language() {
    let server = setup().plain().start();
    assert_shows(
        &server,
        "",
        &[">€375<", "<title>Q1 2020: €300</title>", "=Cine &lt;b&gt;&quot;libre&quot;&lt;/b&gt; &amp; más"],
    );
    assert_shows(
        &server,
        "?project=huerto&year=2020",
        &[">€300<", "href=\"/explore/projects/huerto\"", "<title>Feb 2020: €220</title>"],
    );
    assert_shows(
        &server,
        "projects/HUERTO?lang=es",
        &["<strong>150 %</strong> del mínimo de 200 €", "<title>2 feb 2020: 200 €</title>", "Ronda 2"],
    );
    assert_shows(
        &server,
        "projects/huerto",
        &["<title>20 Apr 2020: €300</title>", "The crowd: €200", "Matchfunding calls: €100", "Barcelona: €100"],
    );
    assert_shows(&server, "calls/c1", &["Garden call", ">€1,000<", ">€900<", ">€1.50<", "Huerto común"]);
    assert_shows(&server, "matchers/m1?lang=ca", &["Per cada euro del fons", ">500 €<"]);
    assert_shows(
        &server,
        "ask?subject=projects&by=status&measures=amount",
        &["Funded: €300", "/stats/projects/?lang=en&amp;by=status"],
    );
    assert_shows(&server, "projects/cine/progress.svg", &["<svg xmlns", "€10 of €100", "&lt;b&gt;"]);
    assert_shows(&server, "?project=none", &["Nothing matches these filters."]);
    let catalan = server.call("GET", "/explore/").header("Accept-Language", "fr, ca-ES;q=0.8, en;q=0.5").send();
    assert!(catalan.text().contains("<html lang=\"ca\">"));
}

#[test]
fn every_link_of_every_page_answers_and_no_message_is_missing() {
    let server = setup().with("base_path", "/api").start();
    let mut links = std::collections::BTreeSet::new();
    for page in PAGES {
        let text = server.get(&format!("/explore/{page}?lang=es&from_date=2020")).ok().text();
        assert!(
            !text.contains("role=\"alert\"")
                && !text.contains("-about<")
                && !text.contains(">by-")
                && !text.contains(">value-")
                && !text.contains(">map-"),
            "{page}"
        );
        links.extend(
            text.split("href=\"/api").skip(1).map(|rest| rest.split(['"', '#']).next().unwrap().replace("&amp;", "&")),
        );
    }
    assert!(links.len() > 60);
    links.iter().for_each(|link| assert_eq!(server.get(link).status, 200, "{link}"));
}

#[test]
fn a_page_shows_nothing_that_the_api_withholds() {
    let server = setup().with("withheld", "radio").with("withhold_amounts", "huerto").start();
    for (path, status) in [
        ("projects/draft", 404),
        ("projects/draft/progress.svg", 404),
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
        assert!(!answer.text().contains("<b>"));
    }
    for page in PAGES.into_iter().chain([
        "projects/radio",
        "projects/huerto/progress.svg",
        "ask?by=project",
        "search?q=r",
        "search?q=o",
        "map?view=40.4,-3.7,12",
        "map?view=41.39,2.16,12",
    ]) {
        let text = server.get(&format!("/explore/{page}")).text();
        assert!(
            ["Ràdio", "Borrador", "Oculta", ": €300", ">€300<", "of €200"].iter().all(|secret| !text.contains(secret)),
            "{page}"
        );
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
    assert!(
        spent.status == 429
            && !spent.header("retry-after").is_empty()
            && spent.text().contains("<h1>Too many requests")
    );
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
    assert_shows(
        &server,
        "?map=world",
        &["https://tiles.example.org/2/1/1.png", "<a href=\"https://example.org/terms\">Example tiles</a>"],
    );
}

#[test]
fn a_view_whose_module_is_off_says_so_and_the_rest_stands() {
    assert_shows(
        &setup().with("modules", "explorer").start(),
        "",
        &["switched off the data for this view", "Huerto común"],
    );
}
