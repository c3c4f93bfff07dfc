//! A page's headline figure for another site: what was raised under its filters, as a badge and as JSON.

use std::sync::Arc;

use goteoapi::{Context, Error, Reply, Result};
use goteoapi_stats::{Measure, Question};
use maud::{Markup, html};
use serde::Serialize;

use super::Kind;
use super::badge::{PADDING, ROOM, WIDTH, as_svg, fitted};
use crate::filters;
use crate::options::Options;
use crate::page::Page;
use crate::params::{LANG, PRICES, WORDS, YEAR};
use crate::parts::{DASH, shortened};
use crate::pictures::ink::writable;
use crate::records::{ListedProject, Record};
use crate::sharing::snippet;

pub const BADGE: &str = "figure.svg";
pub const JSON: &str = "figure.json";
const TITLE_LETTERS: usize = 40;
const LINE_LETTERS: usize = 54;
const LINE_HEIGHT: usize = 14;
/// Where the first small line stands, in pixels from the top.
const FIRST_LINE: usize = 68;

#[derive(Serialize)]
#[serde(rename_all = "kebab-case")]
struct Figure {
    title: String,
    /// What the figure is.
    label: String,
    /// The figure as the page writes it.
    text: String,
    raised_amount: Option<i64>,
    returned_amount: Option<i64>,
    currency: String,
    /// The filters in words.
    filters: Option<String>,
    /// Why there is no figure, or what it includes or leaves out.
    notes: Vec<String>,
    /// The page that it is of.
    url: String,
}

/// The path of a file of the page at `path`.
pub fn file_of(path: &str, name: &str) -> String {
    if path.is_empty() || path.ends_with('/') { format!("{path}{name}") } else { format!("{path}/{name}") }
}

/// A badge has no room to say that a parameter had no effect.
fn refuse_ignored(page: &Page) -> Result<()> {
    let of_one_view = [YEAR, WORDS, PRICES].into_iter().filter(|name| !page.value(name).is_empty());
    match page.ignored.iter().map(String::as_str).chain(of_one_view).next() {
        Some(name) => Err(Error::invalid(name, "it is no filter of this figure")),
        None => Ok(()),
    }
}

/// What was raised and what of it was returned, or else the id of the reason why that is not shown.
async fn money(page: &Page) -> Result<Result<[f64; 2], &'static str>> {
    if page.is_withheld {
        return Ok(Err("amounts-withheld"));
    }
    // A project's page leads with the amount that the platform stores.
    if page.subject() == Some(Record::Project) && page.filters().is_empty() {
        let project = ListedProject::with_id(&page.cx, &page.subject_id).await?;
        return Ok(project.amount().map(|amount| [amount, project.returned()]).ok_or("amounts-withheld"));
    }
    match Question::donations(page.filter()).measures([Measure::Raised, Measure::Returned]).figures(&page.cx).await {
        Err(refusal) if refusal.is_too_few_people() => Ok(Err("too-few")),
        figures => figures.map(Ok),
    }
}

async fn figure(page: &Page) -> Result<Figure> {
    refuse_ignored(page)?;
    let locale = &page.locale;
    let title = match page.subject() {
        Some(record) => record.find(&page.cx, &page.subject_id).await?.title,
        None => page.text("site"),
    };
    let money = money(page).await?;
    let mut notes = Vec::new();
    match money {
        Ok([_, 0.0]) => {}
        Ok([_, returned]) => notes.push(locale.text_with("figure-returned", &[("amount", &locale.money(returned))])),
        Err(reason) => notes.push(page.text(reason)),
    }
    if money.is_ok() && page.is_by_donors() {
        notes.push(page.text("figure-placed"));
    }
    Ok(Figure {
        title,
        label: page.text(if page.subject() == Some(Record::Area) { "measure-raised" } else { "invests-raised-amount" }),
        text: money.map_or(DASH.into(), |[raised, _]| locale.money(raised)),
        raised_amount: money.ok().map(|[raised, _]| raised as i64),
        returned_amount: money.ok().map(|[_, returned]| returned as i64),
        currency: page.cx.settings().currency().into(),
        filters: filters::sentence(page),
        notes,
        url: page.absolute(&page.link_here(&[])),
    })
}

pub async fn json(cx: Context, options: Arc<Options>, kind: &'static Kind) -> Result<Reply> {
    let figure = figure(&Page::open(cx, options, kind).await?).await?;
    Ok(Reply::serialized(&figure)?.header("vary", "Accept-Language"))
}

pub async fn badge(cx: Context, options: Arc<Options>, kind: &'static Kind) -> Result<Reply> {
    let figure = figure(&Page::open(cx, options, kind).await?).await?;
    let title = writable(&figure.title);
    let sentences: Vec<String> =
        [&figure.label].into_iter().chain(&figure.filters).chain(&figure.notes).map(|text| writable(text)).collect();
    let lines: Vec<_> = sentences.iter().flat_map(|sentence| textwrap::wrap(sentence, LINE_LETTERS)).collect();
    let height = FIRST_LINE + LINE_HEIGHT * lines.len();
    Ok(as_svg(html! {
        svg xmlns="http://www.w3.org/2000/svg" width=(WIDTH) height=(height) role="img" font-family="system-ui, Helvetica, Arial, sans-serif" {
            title { (title) ": " (figure.text) " · " (sentences.join(" · ")) }
            rect x="0.5" y="0.5" width=(WIDTH - 1.0) height=(height - 1) rx="10" fill="#fff" stroke="#c9d4d6" {}
            g transform="translate(0 22)" font-weight="600" fill="#14282c" { (fitted(&shortened(&title, TITLE_LETTERS), 14.0, ROOM)) }
            text x=(PADDING) y="50" font-size="24" font-weight="700" fill="#0b7a82" { (figure.text) }
            @for (position, line) in lines.iter().enumerate() {
                g transform={ "translate(0 " (FIRST_LINE + LINE_HEIGHT * position) ")" } fill="#4f6468" { (fitted(line, 11.0, ROOM)) }
            }
        }
    }))
}

/// For the card that shares a page.
pub fn snippets(page: &Page) -> Markup {
    let parameters = [page.filters(), vec![(LANG.into(), page.locale.code().into())]].concat();
    let [badge, json] = [BADGE, JSON].map(|name| page.absolute(&page.link(&file_of(&page.path, name), &parameters)));
    let as_html = html! { a href=(page.absolute(&page.link(&page.path, &parameters))) { img src=(badge) alt=(page.text("invests-raised-amount")); } };
    html! {
        (snippet(page, &page.text("share-figure"), &as_html.into_string()))
        (snippet(page, &page.text("share-figure-json"), &json))
    }
}
