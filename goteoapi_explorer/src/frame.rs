//! What is around every page: its head, its links and its policy.

use goteoapi::Reply;
use maud::{DOCTYPE, Markup, html};

use crate::locale::Locale;
use crate::page::Page;
use crate::params::{EMBED, LANG, WORDS};
use crate::sharing;

const DROP: &str = "M12 2c4 5 7 8.5 7 12.5a7 7 0 0 1-14 0C5 10.5 8 7 12 2z";

/// The top of a page.
#[derive(Default)]
pub struct Heading {
    /// What kind of page it is.
    pub kind: Option<String>,
    pub title: String,
    pub subtitle: Option<String>,
    /// Each with the id of its message. Only web addresses are linked.
    pub links: Vec<(&'static str, Option<String>)>,
    /// For previews on other sites.
    pub image: Option<String>,
}

impl Heading {
    /// From the messages `ID` and `ID-about`.
    pub fn of_message(page: &Page, id: &str) -> Self {
        Self { title: page.text(id), subtitle: Some(page.text(&format!("{id}-about"))), ..Self::default() }
    }
}

/// The path of each page in the header, with the id of its name.
const NAVIGATION: [(&str, &str); 6] = [
    ("", "nav-overview"),
    ("map", "map"),
    ("calls/", "nav-calls"),
    ("matchers/", "nav-matchers"),
    ("nodes/", "list-node"),
    ("ask", "nav-ask"),
];
const OPEN_DATA: &str = "/data/";

/// `None` where the open data is off.
fn link_to_open_data(page: &Page) -> Option<String> {
    page.cx.app().serves(OPEN_DATA).then(|| page.link(OPEN_DATA, &page.kept(|name| name == LANG)))
}

/// It keeps the filters. The map and a question also keep to the page's subject, while the others lead away from it.
fn link_in_header(page: &Page, path: &str) -> String {
    match (page.kind, path) {
        (None, _) => page.link_to(path, &[]),
        (_, "map" | "ask") => page.link_filtered(path, &[]),
        _ => page.without_subject().link_filtered(path, &[]),
    }
}

fn header(page: &Page) -> Markup {
    let is_here = |path: &str| page.kind.is_some_and(|kind| kind.path == path);
    html! {
        a.skip href="#main" { (page.text("skip")) }
        header {
            a.brand href=(page.link_to("", &[])) { svg viewBox="0 0 24 24" aria-hidden="true" { path d=(DROP) {} } (page.text("site")) }
            form role="search" action=(page.link_to_file("search")) autocomplete="off" {
                @for lang in page.values(LANG) { input type="hidden" name=(LANG) value=(lang); }
                input type="search" name=(WORDS) value=[is_here("search").then(|| page.value(WORDS))] aria-label=(page.text("search-all")) placeholder=(page.text("search-all"));
                button { (page.text("search")) }
            }
            nav.languages aria-label=(page.text("languages")) {
                @for locale in Locale::all() {
                    a href=(page.link_as_it_is(&[(LANG, locale.code())])) lang=(locale.code()) hreflang=(locale.code())
                        aria-current=[(locale.code() == page.locale.code()).then_some("true")] { (locale.text("language")) }
                }
            }
            nav.pages aria-label=(page.text("site")) {
                @for (path, id) in NAVIGATION { a href=(link_in_header(page, path)) aria-current=[is_here(path).then_some("page")] { (page.text(id)) } }
                @if let Some(link) = link_to_open_data(page) { a href=(link) aria-current=[(page.path == OPEN_DATA).then_some("page")] { (page.text("nav-data")) } }
                a href=(page.link("/apidocs/index.html", &[])) { "API" }
            }
        }
    }
}

/// What lets a printed page stand alone.
fn imprint(page: &Page) -> Markup {
    let date = page.locale.date(page.cx.checked_on());
    html! {
        p.on-paper #imprint {
            strong { (page.text("site")) } " · " (page.absolute(&page.link_here(&[(EMBED, "")]))) " · "
            (page.locale.text_with("data-date", &[("date", &date)]))
            @if page.cx.settings().data_license().is_none() { " · " (page.text("no-license")) }
        }
    }
}

fn footer(page: &Page) -> Markup {
    html! {
        footer {
            (imprint(page))
            @if page.is_embedded() { a href=(page.link_as_it_is(&[(EMBED, "")])) { (page.text("open-whole")) } }
            @if let Some(link) = link_to_open_data(page) { a href=(link) { (page.text("get-data")) } }
            @if let Some(license) = page.cx.settings().data_license() { span { (page.locale.text_with("license", &[("license", license)])) } }
            @if !page.is_embedded() { span { (page.text("privacy-note")) } }
            span { (page.text("translation-note")) }
        }
    }
}

/// `notes` stand under its heading.
pub fn reply(page: &Page, heading: &Heading, notes: Markup, content: Markup) -> Reply {
    let icon = format!(
        "data:image/svg+xml,%3Csvg xmlns='http://www.w3.org/2000/svg' viewBox='0 0 24 24'%3E%3Cpath fill='%230b7a82' d='{DROP}'/%3E%3C/svg%3E"
    );
    let links: Vec<_> = heading
        .links
        .iter()
        .filter_map(|(id, url)| Some((id, url.as_ref()?)))
        .filter(|(_, url)| url.starts_with("https://") || url.starts_with("http://"))
        .collect();
    let html = html! {
        (DOCTYPE)
        html lang=(page.locale.code()) {
            head {
                meta charset="utf-8";
                meta name="viewport" content="width=device-width, initial-scale=1";
                title { (heading.title) " · " (page.text("site")) }
                link rel="icon" href=(icon);
                link rel="stylesheet" href=(page.link_to_file("style.css"));
                (page.script("comfort.js"))
                (sharing::preview(page, heading))
                // Other pages may not be framed, so links leave the frame.
                @if page.is_embedded() { base target="_blank"; (page.script("embed.js")) }
            }
            body.embedded[page.is_embedded()] {
                @if !page.is_embedded() { (header(page)) }
                main #main {
                    .heading {
                        @if let Some(kind) = &heading.kind { p.kind { (kind) } }
                        h1 { (heading.title) }
                        @if let Some(subtitle) = &heading.subtitle { p.subtitle { (subtitle) } }
                        @if !links.is_empty() { p.links { @for (id, url) in links { a href=(url) rel="noopener nofollow" { (page.text(id)) } } } }
                        (notes)
                    }
                    (content)
                }
                (footer(page))
            }
        }
    };
    as_html(page, html)
}

/// Under the policy of all pages.
pub fn as_html(page: &Page, html: Markup) -> Reply {
    let tiles = page.options.tiles.as_ref().map_or("", |tiles| &tiles.origin);
    let framing = if page.is_embedded() { "" } else { "; frame-ancestors 'none'" };
    let policy = format!(
        "default-src 'none'; script-src 'self'; style-src 'self'; connect-src 'self'; img-src 'self' data: {tiles}; base-uri 'none'; form-action 'self'{framing}"
    );
    Reply::document("text/html; charset=utf-8", html.into_string())
        .header("content-security-policy", policy)
        .header("vary", "Accept-Language")
}
