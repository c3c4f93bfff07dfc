//! The snippets that put a page on another site.

use maud::{Markup, html};

use crate::page::Page;
use crate::params::{EMBED, LANG};

const IFRAME_HEIGHT: u32 = 900;

/// A field to copy from.
pub fn snippet(page: &Page, label: &str, code: &str) -> Markup {
    html! { label.snippet { (label) textarea readonly rows="3" data-copy=(page.text("copy")) data-copied=(page.text("copied")) { (code) } } }
}

/// With any `more` snippets.
pub fn card(page: &Page, title: &str, more: Markup) -> Markup {
    let url = page.absolute(&page.link_as_it_is(&[(EMBED, "1"), (LANG, page.locale.code())]));
    let iframe = html! { iframe src=(url) title=(title) width="100%" height=(IFRAME_HEIGHT) loading="lazy" {} };
    let is_closed = !page.options.is_public && page.cx.settings().auth_enabled();
    html! {
        @if !page.is_embedded() {
            details.card.wide #share {
                summary { (page.text("share")) }
                @if is_closed { p.note { (page.text("share-closed")) } }
                (snippet(page, &page.text("share-iframe"), &iframe.into_string()))
                (more)
            }
        }
    }
}
