//! The figures of a running campaign, which its open page asks for again and again.
//!
//! Where pages are public, only an answer that is not in the cache counts against the rate limit. So this is only for running
//! campaigns, and takes no filter: there are few different answers.

use std::sync::Arc;

use goteoapi::{Context, Error, Filter, Reply, Result};
use maud::{Markup, html};

use super::{Subject, add_donations, add_whole_campaign};
use crate::frame;
use crate::layout::Layout;
use crate::options::Options;
use crate::page::Page;
use crate::pages::PROJECT;
use crate::params::{self, LANG};
use crate::records::ListedProject;

const SUFFIX: &str = "/live";

/// In one of the explorer's own languages, whatever else the request gives.
fn bare_page(cx: Context, options: Arc<Options>) -> Page {
    let code = Page::new(cx.clone(), options.clone(), params::filled(&cx)).locale.code().to_owned();
    Page::new(cx, options, vec![(LANG.into(), code)])
}

/// Its links have no host, so it depends on the language alone.
pub fn variant(cx: &Context) -> String {
    bare_page(cx.clone(), Arc::default()).locale.code().into()
}

pub async fn figures(cx: Context, options: Arc<Options>) -> Result<Reply> {
    let page = &bare_page(cx, options).of_kind(&PROJECT, Filter::default()).await?;
    if !ListedProject::with_id(&page.cx, page.cx.path_id()).await?.is_running() {
        return Err(Error::not_found("A running campaign"));
    }
    let subject = &Subject::of(page).await?;
    let mut layout = Layout::new(page);
    add_whole_campaign(&mut layout, page, subject);
    add_donations(&mut layout, page, subject);
    Ok(frame::as_html(page, layout.draw().await?))
}

/// What sets `assets/live.js` going. Under filters it only renews the cards that they do not change.
pub fn watcher(page: &Page) -> Markup {
    let url = page.link(&format!("{}{SUFFIX}", page.path), &[(LANG.into(), page.locale.code().into())]);
    let (cards, note) = if page.filters().is_empty() {
        ("section.card", "live")
    } else {
        ("#progress, #running-total", "live-filtered")
    };
    html! { p.wide #live data-url=(url) data-cards=(cards) hidden { (page.text(note)) } (page.script("live.js")) }
}
