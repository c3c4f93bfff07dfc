//! Previews, oEmbed, and what an open page of a running campaign asks for.

use crate::explorer::{PAGES, assert_shows, page, setup, tile};
use crate::support::*;

const SITE: &str = "https://data.example.org/api";

fn server() -> Server {
    setup().with("base_path", "/api").with("public_url", SITE).with("withheld", "radio").start()
}

fn content_after<'a>(page: &'a str, start: &str) -> &'a str {
    page.split(start).nth(1).unwrap_or_else(|| panic!("no {start}")).split('"').next().unwrap()
}

#[test]
fn a_link_has_a_preview() {
    let server = server();
    server.database.run("UPDATE project SET image = 'film.png' WHERE id = 'cine'");
    let preview = |path| {
        let text = page(&server, path);
        ["title", "description", "image", "url"]
            .map(|name| content_after(&text, &format!("\"og:{name}\" content=\"")).to_owned())
    };
    let [title, description, image, url] = preview("areas/ES-B?category=1&embed=1");
    assert_eq!(
        [title, image, url],
        ["Barcelona".into(), format!("{SITE}/explore/preview.png"), format!("{SITE}/explore/areas/ES-B?category=1")]
    );
    assert!(description.starts_with("This view has only: category “Ecology”. What projects in Barcelona raised"));
    assert!(server.get("/explore/preview.png").ok().bytes.starts_with(b"\x89PNG"));
    let [title, _, image, _] = preview("projects/cine");
    assert!(title.starts_with("=Cine &lt;b&gt;&quot;libre") && image.ends_with("/film.png"));
}

#[test]
fn every_page_can_be_discovered_and_framed_through_oembed() {
    let server = server();
    for path in PAGES.into_iter().filter(|path| !path.ends_with(".svg")) {
        let text = page(&server, &format!("{path}?lang=ca"));
        let link =
            content_after(&text, &format!("type=\"application/json+oembed\" href=\"{SITE}")).replace("&amp;", "&");
        let rich = server.json(&link);
        let title = content_after(&text, "\"og:title\" content=\"");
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
fn watching_a_running_campaign_needs_no_key_and_no_allowance_where_pages_are_public() {
    const LIVE: &str = "projects/cine/live?lang=en";
    let closed = setup().with("auth_enabled", true).with("cache_type", "simple").with("requests_limit", 3);
    assert_eq!(closed.start().get(&format!("/explore/{LIVE}")).status, 401);

    let server = closed.with("explorer_public", true).start();
    assert_shows(&server, "projects/cine?embed=1", &[&format!("data-url=\"/explore/{LIVE}\"")]);
    assert!(!page(&server, "projects/huerto").contains("live.js"));
    assert_shows(&server, LIVE, &[&tile("Collected", "€10")]);
    assert_eq!(server.get(&format!("/explore/{LIVE}&category=2&x=1")).header("x-cache"), "hit");
    server.database.run("UPDATE project SET amount = 35 WHERE id = 'cine'");
    server.database.donate(11, "cine", 25);
    eventually(|| page(&server, LIVE).contains(&tile("Collected", "€35")));
    assert_eq!(["huerto", "draft"].map(|id| server.get(&format!("/explore/projects/{id}/live")).status), [404; 2]);
    assert_eq!(server.get("/explore/").ok().header("x-ratelimit-remaining"), "0");
}

#[test]
fn pages_lead_to_the_open_data_where_it_is_on() {
    assert!(!page(&village(), "").contains("/data/"));
    let server = setup().with("open_data", true).with("data_license", "CC0-1.0").start();
    assert_shows(&server, "map", &["href=\"/data/\">Open data<"]);
    assert_shows(&server, "map?embed=1", &["href=\"/data/\">Download the open data<"]);
}
