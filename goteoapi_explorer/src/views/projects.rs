//! A paged, searchable list of projects.

use std::collections::{HashMap, HashSet};
use std::ops::Range;

use futures_util::try_join;
use goteoapi::{Filter, Result};
use maud::{Markup, html};

use crate::card::{Card, nothing};
use crate::charts::meter;
use crate::filters::hidden_fields;
use crate::page::Page;
use crate::params::{PAGE, WORDS};
use crate::parts::{DASH, maybe_link, table, text};
use crate::records::{FundKind, ListedProject, MoneyByProject, Record, backed, money_by_project};

const ROWS_PER_PAGE: usize = 10;
/// Those that its link to the API picks.
const FIELDS: &str = "id,name,status,amount,minimum,crowd-donors,city,date-published";

/// One page of the list.
struct Listing {
    projects: Vec<ListedProject>,
    total: usize,
    /// Where the page goes by its donors.
    from_donors: Option<Share>,
}

/// What some donors or a fund have given to each project, without what came back.
struct Share {
    /// The id of its column's head.
    head: &'static str,
    by_project: HashMap<String, f64>,
}

fn page_number(page: &Page) -> usize {
    page.value(PAGE).parse().unwrap_or(0)
}

fn shown_rows(page: &Page) -> Range<usize> {
    page_number(page) * ROWS_PER_PAGE..(page_number(page) + 1) * ROWS_PER_PAGE
}

async fn by_donors(page: &Page, question: &MoneyByProject) -> Result<Listing> {
    let mut backed = backed(&page.cx, question).await?;
    if !page.value(WORDS).is_empty() {
        let found = page.cx.under(Filter::default()).searching(page.value(WORDS))?.points().await?.all().await?;
        let found: HashSet<String> = found.into_iter().map(|project| project.id).collect();
        backed.retain(|(id, _)| found.contains(id));
    }
    let ids: Vec<&str> = backed.iter().skip(shown_rows(page).start).take(ROWS_PER_PAGE).map(|(id, _)| &**id).collect();
    let mut projects = ListedProject::with_ids(&page.cx, ids.clone()).await?;
    projects.sort_by_key(|project| ids.iter().position(|&id| id == project.id()));
    let total = backed.len();
    let share = Share { head: "project-from-donors", by_project: backed.into_iter().collect() };
    Ok(Listing { projects, total, from_donors: Some(share) })
}

async fn by_own_filters(page: &Page) -> Result<Listing> {
    let words = page.value(WORDS);
    let cx = if words.is_empty() { page.cx.largest_first() } else { page.cx.searching(words)? };
    let list = cx.projects().await?;
    let projects = list.rows(shown_rows(page)).await?.into_iter().map(ListedProject).collect();
    Ok(Listing { projects, total: list.total, from_donors: None })
}

async fn from_fund(page: &Page, fund: Option<FundKind>) -> Result<Option<Share>> {
    let Some(kind) = fund else { return Ok(None) };
    let backed = backed(&page.cx, &money_by_project(page.subject_filter().of_source(kind.source()))).await?;
    Ok(Some(Share { head: "project-matched", by_project: backed.into_iter().collect() }))
}

/// Its state, its town and its first day.
pub fn project_notes(page: &Page, project: &ListedProject) -> String {
    let notes = [
        project.facts.status.map(|status| page.text(&format!("value-{}", status.name()))),
        project.on_request.city.clone().filter(|city| !city.is_empty()),
        project.published().map(|date| page.locale.date(date)),
    ];
    notes.into_iter().flatten().collect::<Vec<_>>().join(" · ")
}

fn row(page: &Page, project: &ListedProject, shares: &[Share]) -> Vec<Markup> {
    let locale = &page.locale;
    let or_dash = |written: Option<String>| text(written.unwrap_or_else(|| DASH.into()));
    let link = if page.is_by_donors() {
        page.link_to_filtered_record(Record::Project, project.id())
    } else {
        Some(page.link_to_record(Record::Project, project.id()))
    };
    let name = html! {
        (maybe_link(link.as_deref(), project.title()))
        small { (project_notes(page, project)) }
    };
    let amount = html! {
        (or_dash(project.amount().map(|amount| locale.money(amount))))
        @if project.is_withheld() { small { (page.text("project-withheld")) } }
        @else if project.has_failed() { small { (page.text("project-returned")) } }
    };
    let part = |share: &Share| {
        or_dash(project.amount().map(|_| locale.money(share.by_project.get(project.id()).copied().unwrap_or(0.0))))
    };
    let progress = project.progress().map(|share| html! { (meter(share / 100.0)) span { (locale.percent(share)) } });
    let last =
        [progress.unwrap_or_else(|| or_dash(None)), or_dash(project.donors().map(|donors| locale.number(donors, 0)))];
    [name, amount].into_iter().chain(shares.iter().map(part)).chain(last).collect()
}

fn link_to_page(page: &Page, number: usize) -> String {
    format!("{}#project-list", page.link_here(&[(PAGE, &number.to_string())]))
}

fn pager(page: &Page, total: usize) -> Markup {
    let number = page_number(page);
    let [first, last, all] = [number * ROWS_PER_PAGE + 1, total.min((number + 1) * ROWS_PER_PAGE), total]
        .map(|count| page.locale.count(count));
    html! {
        nav.pager aria-label=(page.text("pages")) {
            span { (page.locale.text_with("rows", &[("first", &first), ("last", &last), ("total", &all)])) }
            @if number > 0 { a.button href=(link_to_page(page, number - 1)) target="_self" rel="prev" { (page.text("previous")) } }
            @if (number + 1) * ROWS_PER_PAGE < total { a.button href=(link_to_page(page, number + 1)) target="_self" rel="next" { (page.text("next")) } }
        }
    }
}

/// Why a page of the list has no rows, and a way back.
fn no_rows(page: &Page, total: usize) -> Markup {
    let words = page.value(WORDS);
    let (cause, way_back, link) = match total.checked_sub(1) {
        Some(last) => ("list-ended", "list-last-page", link_to_page(page, last / ROWS_PER_PAGE)),
        None if words.is_empty() => return nothing(page),
        None if page.all_filters().is_empty() => ("search-empty", "search-clear", page.link_here(&[(WORDS, "")])),
        None => (
            "search-empty-filtered",
            "search-everywhere",
            format!("{}#project-list", page.link_to("", &[(WORDS, words)])),
        ),
    };
    html! { p.empty { (page.text(cause)) " " a href=(link) { (page.text(way_back)) } } }
}

fn draw(page: &Page, listing: Listing, from_fund: Option<Share>) -> Markup {
    let shares: Vec<Share> = [listing.from_donors, from_fund].into_iter().flatten().collect();
    let heads = ["by-project", "project-amount"].into_iter().chain(shares.iter().map(|share| share.head));
    let heads: Vec<_> = heads.chain(["project-progress", "project-donors"]).map(|id| page.text(id)).collect();
    html! {
        @if listing.total > 0 || !page.value(WORDS).is_empty() {
            form.inline action={ (page.action()) "#project-list" } target="_self" autocomplete="off" {
                (hidden_fields(page, &[WORDS]))
                label.grow { (page.text("search-label")) input type="search" name=(WORDS) value=(page.value(WORDS)); }
                button { (page.text("search")) }
            }
        }
        @if listing.projects.is_empty() { (no_rows(page, listing.total)) } @else {
            (table(&page.text("project-list"), &heads, 1, listing.projects.iter().map(|project| row(page, project, &shares))))
            (pager(page, listing.total))
            p.about { (page.text(if page.is_by_donors() { "project-list-of-donors" } else { "project-list-order" })) }
        }
    }
}

/// On a fund's page, `fund` is its kind.
pub async fn projects(page: &Page, fund: Option<FundKind>) -> Card<'_> {
    let draw = |(listing, from_fund)| Some(draw(page, listing, from_fund));
    if page.is_by_donors() {
        let question = money_by_project(page.filter());
        let content = try_join!(by_donors(page, &question), from_fund(page, fund)).map(draw);
        return Card::new(page, content).source(&question);
    }
    let words = page.value(WORDS);
    let parameters = [(WORDS, words), ("sort", if words.is_empty() { "-amount" } else { "" }), ("fields", FIELDS)];
    let content = try_join!(by_own_filters(page), from_fund(page, fund)).map(draw);
    Card::new(page, content).list(&page.cx, "/projects/", &parameters, page.value(PAGE))
}
