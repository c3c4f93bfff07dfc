//! What is around every page: its head, its links and its policy.

use goteoapi::Reply;
use maud::{DOCTYPE, Markup, html};

use crate::locale::Locale;
use crate::page::Page;
use crate::params::{EMBED, LANG};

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
}

impl Heading {
    /// From the messages `ID` and `ID-about`.
    pub fn of_message(page: &Page, id: &str) -> Self {
        Self { title: page.text(id), subtitle: Some(page.text(&format!("{id}-about"))), ..Self::default() }
    }
}

/// What a kind of page writes.
pub struct Document {
    pub heading: Heading,
    pub content: Markup,
}

fn header(page: &Page) -> Markup {
    let is_here = |path: &str| (page.path.strip_prefix("/explore/") == Some(path)).then_some("page");
    html! {
        a.skip href="#main" { (page.text("skip")) }
        header {
            a.brand href=(page.link_to("", &[])) { svg viewBox="0 0 24 24" aria-hidden="true" { path d=(DROP) {} } (page.text("site")) }
            nav aria-label=(page.text("site")) {
                a href=(page.link_filtered("", &[])) aria-current=[is_here("")] { (page.text("nav-overview")) }
                a href=(page.link_filtered("ask", &[])) aria-current=[is_here("ask")] { (page.text("nav-ask")) }
                a href=(page.link("/apidocs/index.html", &[])) { "API" }
            }
            nav aria-label=(page.text("languages")) {
                @for locale in Locale::all() {
                    a href=(page.link_as_it_is(&[(LANG, locale.code())])) lang=(locale.code()) hreflang=(locale.code())
                        aria-current=[(locale.code() == page.locale.code()).then_some("true")] { (locale.text("language")) }
                }
            }
        }
    }
}

fn footer(page: &Page) -> Markup {
    html! {
        footer {
            @if page.is_embedded() { a href=(page.link_as_it_is(&[(EMBED, "")])) { (page.text("open-whole")) } }
            @if let Some(license) = page.cx.settings().data_license() { span { (page.locale.text_with("license", &[("license", license)])) } }
            @if !page.is_embedded() { span { (page.text("privacy-note")) } }
            span { (page.text("translation-note")) }
        }
    }
}

/// `notes` stand under its heading.
pub fn reply(page: &Page, Document { heading, content }: &Document, notes: Markup) -> Reply {
    let file = |name: &str| page.link(&format!("/explore/{name}"), &[]);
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
                link rel="stylesheet" href=(file("style.css"));
                script src=(file("comfort.js")) defer {}
                // Other pages may not be framed, so links leave the frame.
                @if page.is_embedded() { base target="_blank"; }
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
    let tiles = page.options.tiles.as_ref().map_or("", |tiles| &tiles.origin);
    let framing = if page.is_embedded() { "" } else { "; frame-ancestors 'none'" };
    let policy = format!(
        "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self' data: {tiles}; base-uri 'none'; form-action 'self'{framing}"
    );
    Reply::document("text/html; charset=utf-8", html.into_string())
        .header("content-security-policy", policy)
        .header("vary", "Accept-Language")
}
