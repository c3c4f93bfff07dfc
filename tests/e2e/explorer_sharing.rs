//! Previews, oEmbed, and what an open page of a running campaign asks for.

use crate::explorer::{PAGES, setup};
use crate::support::*;

const SITE: &str = "https://data.example.org/api";

fn server() -> Server {
    setup().with("base_path", "/api").with("public_url", SITE).with("withheld", "radio").start()
}

#[test]
fn a_link_has_a_preview() {
    let server = server();
    server.database.run("UPDATE project SET image = 'film.png' WHERE id = 'cine'");
    let preview = |path| {
        let page = server.page(path);
        ["title", "description", "image", "url"]
            .map(|name| page.attribute(&format!("[property='og:{name}']"), "content"))
    };
    let [title, description, image, url] = preview("areas/ES-B?category=1&embed=1");
    assert_eq!(
        [title, image, url],
        ["Barcelona".into(), format!("{SITE}/explore/preview.png"), format!("{SITE}/explore/areas/ES-B?category=1")]
    );
    assert!(description.starts_with("This view has only: category “Ecology”. What projects in Barcelona raised"));
    assert!(server.get("/explore/preview.png").ok().bytes.starts_with(b"\x89PNG"));
    let [title, _, image, _] = preview("projects/cine");
    assert!(title.starts_with("=Cine <b>\"libre") && image.ends_with("/big/film.png"));
    assert_eq!(preview("calls/c1")[2], format!("{SITE}/explore/preview.png"));
}

#[test]
fn every_page_can_be_discovered_and_framed_through_oembed() {
    let server = server();
    for path in PAGES.into_iter().filter(|path| !path.ends_with(".svg")) {
        let page = server.page(&format!("{path}?lang=ca"));
        let rich = server.json(page.attribute("[type='application/json+oembed']", "href").strip_prefix(SITE).unwrap());
        let title = page.attribute("[property='og:title']", "content");
        assert_has(&rich, json!({"version": "1.0", "type": "rich", "title": title, "width": 800}));
        let frame = format!(
            "<iframe src=\"{SITE}/explore/{path}?lang=ca&amp;embed=1\" title=\"{title}\" width=\"800\" height=\"{}\"",
            rich["height"]
        );
        assert!(rich["html"].as_str().unwrap().starts_with(&frame), "{rich}");
    }
    let small = server.json(&format!("/explore/oembed?url={SITE}/explore/map&maxwidth=400&maxheight=600"));
    assert_has(&small, json!({"width": 400, "height": 600}));
}

#[test]
fn oembed_refuses_what_is_no_page_of_its_own() {
    let server = server();
    let status = |query: String| server.get(&format!("/explore/oembed?{query}")).status;
    let own = [
        "projects/radio",
        "projects/draft",
        "calls/c2",
        "areas/XX",
        "calls/%2520",
        "nothing",
        "../projects/",
        "?category=x",
    ];
    let foreign = [
        "https://example.org/api/explore/",
        "https://data.example.org.example.com/api/explore/",
        "https://data.example.org/explore/",
        "x",
    ];
    for url in own.map(|path| format!("{SITE}/explore/{path}")).into_iter().chain(foreign.map(String::from)) {
        assert_eq!(status(format!("url={url}")), 404, "{url}");
    }
    let map = format!("url={SITE}/explore/map");
    assert_eq!(
        [String::new(), format!("{map}&maxwidth=wide"), format!("{map}&format=xml")].map(status),
        [400, 400, 501]
    );
}

#[test]
fn watching_a_running_campaign_needs_no_key_where_pages_are_public_and_only_a_miss_is_counted() {
    const LIVE: &str = "projects/cine/live?lang=en";
    let closed = setup().with("auth_enabled", true).with("cache_type", "simple").with("requests_limit", 5);
    assert_eq!(closed.start().get(&format!("/explore/{LIVE}")).status, 401);

    let server = closed.with("explorer_public", true).start();
    assert_eq!(server.page("projects/cine?embed=1").attribute("#live", "data-url"), format!("/explore/{LIVE}"));
    assert_eq!(server.page("projects/huerto").count("#live"), 0);
    server.page(LIVE).shows(TILE, &["Raised €10"]);
    assert_eq!(["huerto", "draft"].map(|id| server.get(&format!("/explore/projects/{id}/live")).status), [404; 2]);
    for spelling in [&format!("{LIVE}&category=2&x=1"), "projects/CINE/live?lang=en", "projects/c%C3%ADne/live"] {
        assert_eq!(server.get(&format!("/explore/{spelling}")).ok().header("x-cache"), "hit");
    }
    assert_eq!(server.get("/explore/projects/cine/live?lang=es").status, 429);
}

#[test]
fn pages_lead_to_the_open_data_where_it_is_on() {
    assert_eq!(village().page("").count("a[href^='/data/']"), 0);
    let server = setup().with("open_data", true).with("data_license", "CC0-1.0").start();
    server.page("map").shows("header a[href^='/data/']", &["Open data"]);
    server.page("map?embed=1").shows("footer a[href^='/data/']", &["Download the open data"]);
}

#[test]
fn a_page_s_headline_figure_is_a_badge_and_json_under_its_filters() {
    let server = Database::demo(0.01).setup().start();
    let call = server.ids("/calls/?limit=1");
    for (page, query, filter) in [
        ("", "from_date=2020", "from_date=2020"),
        ("areas/ES-B/", "category=2", "project_area=ES-B&category=2"),
        ("map/", "donor_area=ES-M", "area=ES-M"),
        (&format!("calls/{call}/"), "", &format!("call={call}")),
    ] {
        let figure = server.json(&format!("/explore/{page}figure.json?lang=en&{query}"));
        let expected =
            server.json(&format!("/stats/invests/?measures=raised-amount,returned-amount&{filter}"))["items"][0].take();
        assert_has(&figure, expected);
        assert_eq!(figure["filters"].is_null(), query.is_empty());
        let badge = server.get(&format!("/explore/{page}figure.svg?lang=en&{query}")).ok().text();
        assert!(
            badge.contains(figure["text"].as_str().unwrap()) && badge.contains(figure["label"].as_str().unwrap()),
            "{badge}"
        );
    }
    server
        .page("areas/ES-B?category=2")
        .shows("#share textarea", &["/explore/areas/ES-B/figure.json?category=2&lang=en"]);
    server.blames("/explore/figure.json?categroy=2", "categroy");
    server.blames("/explore/figure.svg?year=2020", "year");
    assert_eq!(server.get("/explore/calls/nothing/figure.json").status, 404);
}

#[test]
fn a_figure_shows_no_more_than_its_page() {
    let setup = Database::village().setup().with("withhold_amounts", "huerto");
    let server = setup.start();
    for path in ["projects/huerto/figure.json", "figure.json?project=huerto", "figure.json?donor_area=ES-08019"] {
        let figure = server.json(&format!("/explore/{path}"));
        assert!(figure["raised-amount"].is_null() && figure["notes"][0].is_string(), "{figure}");
    }
    assert_eq!(setup.with("auth_enabled", "").start().get("/explore/figure.json").status, 401);
}

#[test]
fn a_figure_that_is_polled_spends_no_allowance() {
    let setup = Database::village().setup().eager().with("auth_enabled", "").with("explorer_public", true);
    let server = setup.with("cache_type", "simple").with("requests_limit", 2).start();
    let [path, total] = ["/explore/figure.json?project=huerto", "/explore/figure.json"];
    let first = server.get(path).ok();
    assert!(first.header("cache-control").contains("no-cache"));
    for id in 11..14 {
        let before = server.json(total)["raised-amount"].take();
        server.database.donate(id, "cine", 5);
        eventually(|| server.json(total)["raised-amount"] != before);
        assert_eq!(server.call("GET", path).header("If-None-Match", first.header("etag")).send().status, 304);
    }
    assert_eq!(server.get("/explore/figure.json?project=cine").status, 429);
}
