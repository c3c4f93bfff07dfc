//! Refusals, in the reader's language.

use std::sync::Arc;

use goteoapi::{Context, Error, Reply};
use maud::{Markup, html};

use crate::filters::Side;
use crate::frame::{self, Heading};
use crate::page::Page;
use crate::params::{self, NEAR, PLACE, RADIUS};

/// What is wrong with each parameter. The API's own words are in English, so other languages get them second.
pub fn causes(page: &Page, error: &Error) -> Markup {
    let fix = |name: &str| {
        let shape = Side::split(name).map_or(name, |(_, shape)| shape);
        page.locale.try_text(&format!("fix-{shape}")).unwrap_or_else(|| page.text("fix-other"))
    };
    html! {
        @if page.locale.code() == "en" { p { (error.reason()) } } @else {
            @for (name, _) in error.causes() { p { code { (name) } ": " (fix(name)) } }
            details { summary { (page.text("error-detail")) } p lang="en" { (error.reason()) } }
        }
    }
}

/// The id of its heading.
fn kind(error: &Error) -> &'static str {
    if error.is_key_with_email_address() {
        return "error-email";
    }
    match (error.status(), error.is_failed_sign_in()) {
        (401, true) => "error-sign-in",
        (401, false) => "error-key",
        (429, true) => "error-attempts",
        (429, false) => "error-allowance",
        (403 | 404, _) => "error-missing",
        (400..500, _) => "error-request",
        _ => "error-server",
    }
}

/// The same page without the parameters that are blamed, and without the fields that they may have come from.
fn mended(page: &Page, error: &Error) -> String {
    let blamed: Vec<&str> = error.causes().into_iter().map(|(name, _)| name).collect();
    let fields = [PLACE, NEAR, RADIUS].into_iter().filter(|_| blamed.iter().any(|name| Side::of(name).is_some()));
    let removed: Vec<&str> = blamed.iter().copied().chain(fields).collect();
    page.link(&page.path, &page.kept(|name| !removed.contains(&name.split('[').next().unwrap_or(name))))
}

pub fn page(cx: &Context, error: &Error) -> Reply {
    let page = &Page::new(cx.clone(), Arc::default(), params::filled(cx));
    let id = kind(error);
    let (way_on, label) = match id {
        "error-request" => (mended(page, error), "error-mend"),
        "error-missing" => (page.link_to("", &[]), "nav-overview"),
        "error-key" | "error-sign-in" | "error-email" => (page.link_as_it_is(&[]), "sign-in"),
        _ => (page.link_as_it_is(&[]), "try-again"),
    };
    let content = html! {
        .card.wide {
            @if id == "error-request" { div role="alert" { (causes(page, error)) } }
            @if error.status() == 401 { p { a href={ (cx.settings().goteo_url()) "/dashboard" } { (page.text("get-key")) } } }
            @if let Some(seconds) = error.wait_seconds().filter(|_| error.status() == 429) {
                p role="alert" { (page.locale.text_with_count("error-wait", seconds.div_ceil(60).max(1))) }
            }
            p { a.button href=(way_on) { (page.text(label)) } }
        }
    };
    frame::reply(page, &Heading::of_message(page, id), html! {}, content)
}
