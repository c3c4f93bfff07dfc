//! What is around every page: its head, its links, its snippets and its policy.

use std::sync::Arc;

use goteoapi::{Context, Error, Reply, Result};
use maud::{DOCTYPE, Markup, html};

use crate::locale::Locale;
use crate::page::{Page, Pairs};

const DROP: &str = "M12 2c4 5 7 8.5 7 12.5a7 7 0 0 1-14 0C5 10.5 8 7 12 2z";
const IFRAME_HEIGHT: u32 = 900;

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

fn header(page: &Page) -> Markup {
    let is_here = |path: &str| (page.cx.path().strip_prefix("/explore/") == Some(path)).then_some("page");
    html! {
        a.skip href="#main" { (page.text("skip")) }
        header {
            a.brand href=(page.link_to("")) { svg viewBox="0 0 24 24" aria-hidden="true" { path d=(DROP) {} } (page.text("site")) }
            nav aria-label=(page.text("site")) {
                a href=(page.link_to("")) aria-current=[is_here("")] { (page.text("nav-overview")) }
                a href=(page.link_to("ask")) aria-current=[is_here("ask")] { (page.text("nav-ask")) }
                a href=(page.link("/apidocs/index.html", &Pairs::new())) { "API" }
            }
            nav aria-label=(page.text("languages")) {
                @for locale in Locale::all() {
                    a href=(page.link_here(&[("lang", locale.code())])) lang=(locale.code()) hreflang=(locale.code())
                        aria-current=[(locale.code() == page.locale.code()).then_some("true")] { (locale.text("language")) }
                }
            }
        }
    }
}

fn footer(page: &Page) -> Markup {
    html! {
        footer {
            @if page.is_embedded() { a href=(page.link_here(&[("embed", "")])) { (page.text("open-whole")) } }
            @if let Some(license) = page.cx.settings().data_license() { span { (page.locale.text_with("license", &[("license", license)])) } }
            @if !page.is_embedded() { span { (page.text("privacy-note")) } }
            span { (page.text("translation-note")) }
        }
    }
}

/// A field to copy from.
pub fn snippet(page: &Page, id: &str, code: &str) -> Markup {
    html! { label.snippet { (page.text(id)) textarea readonly rows="3" data-copy=(page.text("copy")) data-copied=(page.text("copied")) { (code) } } }
}

/// The snippets that put this page on another site, with any `more`.
pub fn sharing(page: &Page, title: &str, more: Markup) -> Markup {
    let url = format!("{}{}", page.cx.origin(), page.link_here(&[("embed", "1"), ("lang", page.locale.code())]));
    let iframe = html! { iframe src=(url) title=(title) width="100%" height=(IFRAME_HEIGHT) loading="lazy" {} };
    html! {
        @if !page.is_embedded() {
            details.card.wide #share {
                summary { (page.text("share")) }
                (snippet(page, "share-iframe", &iframe.into_string()))
                (more)
            }
        }
    }
}

/// The whole page, unless one of its views has failed.
pub fn document(page: &Page, heading: &Heading, content: Markup) -> Result<Reply> {
    page.failure.get().cloned().map_or_else(|| Ok(framed(page, heading, content)), Err)
}

fn framed(page: &Page, heading: &Heading, content: Markup) -> Reply {
    let file = |name: &str| page.link(&format!("/explore/{name}"), &Pairs::new());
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

pub fn error_page(cx: &Context, error: &Error) -> Reply {
    let page = Page::new(cx.clone(), Arc::default());
    let id = match error.status() {
        400 => "error-request",
        401 => "error-key",
        403 | 404 => "error-missing",
        429 => "error-allowance",
        _ => "error-server",
    };
    let heading =
        Heading { title: page.text(id), subtitle: Some(page.text(&format!("{id}-about"))), ..Heading::default() };
    let (way_on, label) = match error.status() {
        400 => (page.link(cx.path(), &crate::filters::cleared(&page)), "clear"),
        403 | 404 => (page.link_to(""), "nav-overview"),
        _ => (page.link_here(&[]), if error.status() == 401 { "sign-in" } else { "try-again" }),
    };
    let content = html! {
        .card.wide {
            @if error.status() == 401 {
                p { a href={ (cx.settings().goteo_url()) "/dashboard" } { (page.text("get-key")) } }
            } @else {
                p role="alert" lang="en" { (error.reason()) }
            }
            p { a.button href=(way_on) { (page.text(label)) } }
        }
    };
    framed(&page, &heading, content)
}
