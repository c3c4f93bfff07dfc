//! A paged, searchable list of projects. What they raised adds up to the page's own figure.

use std::collections::HashMap;
use std::ops::Range;

use futures_util::try_join;
use goteoapi::{Filter, Result};
use indexmap::IndexMap;
use maud::{Markup, html};

use crate::card::{Card, nothing};
use crate::charts::meter;
use crate::filters::hidden_fields;
use crate::funds::FundKind;
use crate::money::{ByProject, Money};
use crate::page::Page;
use crate::params::{PAGE, WORDS};
use crate::parts::{Unit, largest_note, maybe_link, table, text};
use crate::records::{ListedProject, Record};

const ROWS_PER_PAGE: usize = 10;
/// An area's report has all its projects on paper, up to some forty sheets.
const MOST_PRINTED_ROWS: usize = 1000;
/// Those that its link to the API picks.
const FIELDS: &str = "id,name,status,amount,returned-amount,kept-amount,minimum,crowd-donors,city,date-published";

struct Listing {
    /// The money of each of the page's projects, by its id and in the list's order.
    all: IndexMap<String, Money>,
    /// The money of those that are not published.
    unpublished: f64,
    /// On a fund's page, its own part of each project's money.
    from_fund: Option<HashMap<String, Money>>,
    /// Those that are shown or printed, by their ids.
    fetched: HashMap<String, ListedProject>,
}

fn page_number(page: &Page) -> usize {
    page.value(PAGE).parse().unwrap_or(0)
}

fn shown_rows(page: &Page) -> Range<usize> {
    page_number(page) * ROWS_PER_PAGE..(page_number(page) + 1) * ROWS_PER_PAGE
}

fn printed_rows(page: &Page) -> Range<usize> {
    if page.subject() == Some(Record::Area) { 0..MOST_PRINTED_ROWS } else { 0..0 }
}

async fn from_fund(page: &Page, fund: Option<FundKind>) -> Result<Option<HashMap<String, Money>>> {
    let Some(kind) = fund else { return Ok(None) };
    let money = ByProject::of(page.filter().of_source(kind.source()), &page.cx).await?;
    Ok(Some(money.published.into_iter().collect()))
}

impl Listing {
    async fn of(page: &Page, fund: Option<FundKind>) -> Result<Self> {
        let (ByProject { published, unpublished }, from_fund) =
            try_join!(ByProject::of(page.filter(), &page.cx), from_fund(page, fund))?;
        let mut all: IndexMap<String, Money> = published.into_iter().collect();
        if !page.is_by_donations() {
            for project in page.cx.points().await?.all().await? {
                all.entry(project.id).or_default();
            }
        }
        if !page.value(WORDS).is_empty() {
            let found = page.cx.under(Filter::default()).searching(page.value(WORDS))?.points().await?.all().await?;
            all = found.into_iter().filter_map(|project| all.swap_remove_entry(&project.id)).collect();
        }
        let mut listing = Self { all, unpublished, from_fund, fetched: HashMap::new() };
        let ids = listing.ids(shown_rows(page)).chain(listing.ids(printed_rows(page)));
        let projects = ListedProject::with_ids(&page.cx, ids).await?;
        listing.fetched = projects.into_iter().map(|project| (project.id().to_owned(), project)).collect();
        Ok(listing)
    }

    fn ids(&self, rows: Range<usize>) -> impl Iterator<Item = &str> {
        self.all.keys().skip(rows.start).take(rows.len()).map(String::as_str)
    }

    fn row(&self, page: &Page, project: &ListedProject) -> Vec<Markup> {
        let locale = &page.locale;
        let link = if page.is_by_donations() {
            page.link_to_filtered_record(Record::Project, project.id())
        } else {
            Some(page.link_to_record(Record::Project, project.id()))
        };
        let mut cells = vec![
            html! { (maybe_link(link.as_deref(), project.title())) small { (project_notes(page, project)) } },
            money_cell(page, project, self.all.get(project.id()).copied().unwrap_or_default()),
        ];
        if let Some(from_fund) = &self.from_fund {
            cells.push(raised(page, project, from_fund.get(project.id()).copied().unwrap_or_default()));
        }
        cells.push(match project.progress() {
            Some(share) => html! { (meter(share / 100.0)) span { (locale.percent(share)) } },
            None => text(Unit::Percent.write_any(locale, None)),
        });
        cells.push(text(Unit::Count.write_any(locale, project.donors())));
        cells
    }

    fn table(&self, page: &Page, rows: Range<usize>) -> Markup {
        let mut heads = vec!["by-project", "invests-raised-amount"];
        heads.extend(self.from_fund.as_ref().map(|_| "project-matched"));
        heads.extend(["project-progress", "project-donors"]);
        let heads: Vec<_> = heads.into_iter().map(|id| page.text(id)).collect();
        let projects = self.ids(rows).filter_map(|id| self.fetched.get(id));
        table(&page.text("project-list"), &heads, 1, projects.map(|project| self.row(page, project)))
    }
}

/// Its state, its town and its first day.
pub fn project_notes(page: &Page, project: &ListedProject) -> String {
    let notes = [
        project.state(&page.locale),
        project.on_request.city.clone().filter(|city| !city.is_empty()),
        project.published().map(|date| page.locale.text_with("published-on", &[("date", &page.locale.date(date))])),
    ];
    notes.into_iter().flatten().collect::<Vec<_>>().join(" · ")
}

fn raised(page: &Page, project: &ListedProject, money: Money) -> Markup {
    html! { span.money { (Unit::Money.write_any(&page.locale, (!project.is_withheld()).then_some(money.raised))) } }
}

/// `money` is the part of the project's that the page is about.
fn money_cell(page: &Page, project: &ListedProject, money: Money) -> Markup {
    let with_amount = |id, amount| page.locale.text_with(id, &[("amount", &page.locale.money(amount))]);
    let whole = project.on_request.raised_amount.map(|whole| whole as f64);
    html! {
        (raised(page, project, money))
        @if project.is_withheld() { small { (page.text("project-withheld")) } }
        @if money.returned != 0.0 { small { (with_amount("row-returned", money.returned)) } }
        @if let Some(whole) = whole.filter(|&whole| whole != money.raised) { small { (with_amount("row-in-all", whole)) } }
    }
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

fn draw(page: &Page, listing: &Listing) -> Option<Markup> {
    let total = listing.all.len();
    let is_search = !page.value(WORDS).is_empty();
    let unpublished = page.locale.money(listing.unpublished);
    let printed = printed_rows(page);
    let is_printed_apart = !printed.is_empty() && total > ROWS_PER_PAGE;
    (total > 0 || is_search || listing.unpublished != 0.0).then(|| html! {
        form.inline action={ (page.action()) "#project-list" } target="_self" autocomplete="off" {
            (hidden_fields(page, &[WORDS]))
            label.grow { (page.text("search-label")) input type="search" name=(WORDS) value=(page.value(WORDS)); }
            button { (page.text("search")) }
        }
        @if shown_rows(page).start >= total { (no_rows(page, total)) } @else {
            .paged.on-screen[is_printed_apart] { (listing.table(page, shown_rows(page))) }
            (pager(page, total))
            @if is_printed_apart { .on-paper { (listing.table(page, printed)) (largest_note(page, MOST_PRINTED_ROWS, total)) } }
            p.about { (page.text(if page.is_by_donations() { "project-list-of-money" } else { "project-list-order" })) }
        }
        @if listing.unpublished != 0.0 && !is_search {
            p.about.rest { (page.locale.text_with("project-list-unpublished", &[("amount", &unpublished)])) }
        }
    })
}

/// On a fund's page, `fund` is its kind.
pub async fn projects(page: &Page, fund: Option<FundKind>) -> Card<'_> {
    let content = Listing::of(page, fund).await.map(|listing| draw(page, &listing));
    let card = Card::new(page, content).source(&ByProject::question(page.filter()));
    if page.is_by_donations() {
        return card;
    }
    let words = page.value(WORDS);
    let parameters = [(WORDS, words), ("sort", if words.is_empty() { "-amount" } else { "" }), ("fields", FIELDS)];
    card.list(&page.cx, "/projects/", &parameters, page.value(PAGE))
}
