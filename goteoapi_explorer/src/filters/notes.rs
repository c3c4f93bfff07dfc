//! What stands at the top of a page, so that nobody takes its figures for others.

use futures_util::join;
use maud::{Markup, html};

use super::{Side, api_name, sentence};
use crate::api::{INVESTS, List, Request, Row, Sum};
use crate::page::Page;
use crate::params::{AREA_LEVEL, FROM_DATE, SIDE, TO_DATE, YEAR};

fn note(id: &str, text: String) -> Markup {
    html! { p.note id=(id) { (text) } }
}

fn filters_of(page: &Page, side: Side) -> Vec<&str> {
    page.given.iter().map(|(name, _)| name.as_str()).filter(|name| Side::of(name) == Some(side)).collect()
}

/// Says so, with a link that swaps them, if the first date is after the last.
pub fn reversed_dates(page: &Page) -> Option<Markup> {
    let (from, to) = (page.value(FROM_DATE), page.value(TO_DATE));
    (!to.is_empty() && from > to).then(|| {
        let swapped = page.link_here(&[(FROM_DATE, to), (TO_DATE, from)]);
        html! { (page.text("dates-reversed")) " " a href=(swapped) target="_self" { (page.text("dates-swap")) } }
    })
}

fn own_place(page: &Page) -> Option<Markup> {
    (!filters_of(page, Side::Own).is_empty()).then(|| html! {
        p.note #own-note {
            (page.text("own-note"))
            @for side in Side::OFFERED.into_iter().filter(|_| Side::can_change(&page.given)) {
                " " a href=(page.link_here(&[(SIDE, side.name())])) target="_self" { (page.text(&format!("go-by-{}", side.name()))) }
            }
        }
    })
}

/// The page's money without its filters by the place of some sides.
fn anywhere(page: &Page, sides: &[Side]) -> Option<Request> {
    let filters = sides.iter().flat_map(|&side| filters_of(page, side)).filter(|&name| name != "loc_status");
    let removed: Vec<_> = filters.map(|name| (api_name(name), "")).collect();
    (!removed.is_empty()).then(|| page.request(INVESTS, &removed).with(&[("measures", "pledged")]))
}

fn share_note(page: &Page, id: &str, part: f64, whole: f64) -> Option<Markup> {
    let values = [("share", &*page.locale.percent(100.0 * part / whole)), ("money", &*page.locale.money(part))];
    (part > 0.0).then(|| note(id, page.locale.text_with(id, &values)))
}

/// The first filter that leaves out donors of no known place, without its side, and its value.
fn donors_filter(page: &Page) -> Option<(&str, &str)> {
    page.given.iter().find_map(|(name, value)| match Side::split(name)? {
        (Side::Projects, _) | (_, "loc_status") => None,
        (_, shape) => Some((shape, value.as_str())),
    })
}

/// A place can be known well enough for a province, and not for a town or a circle.
async fn unplaced_donors(page: &Page) -> Option<Markup> {
    let (dimension, level) = match donors_filter(page)? {
        ("location" | "bbox", _) => ("district", ""),
        ("area", id) => ("area", page.cx.ledger().level_of(id)?),
        (name, _) => (name, ""),
    };
    let request = anywhere(page, &[Side::Donors, Side::Own])?.with(&[(AREA_LEVEL, level)]);
    unplaced(page, "unplaced-donors", &request, dimension).await
}

async fn unplaced(page: &Page, id: &str, request: &Request, dimension: &str) -> Option<Markup> {
    let rows: Vec<Row<Sum>> = request.with(&[("by", dimension)]).items(&page.cx).await.ok()?;
    let unplaced = rows.iter().find(|row| row.value(dimension).is_none())?;
    share_note(page, id, unplaced.measures.money, rows.iter().map(|row| row.measures.money).sum())
}

async fn unplaced_projects(page: &Page) -> Option<Markup> {
    let request = anywhere(page, &[Side::Projects])?;
    match page.values("project_area").first() {
        Some(id) => {
            let at_level = request.with(&[(AREA_LEVEL, page.cx.ledger().level_of(id)?)]);
            unplaced(page, "unplaced-projects", &at_level, "project_area").await
        }
        None => unplaced(page, "unplaced-projects", &request, "project_country").await,
    }
}

/// Says that the page's circle or box is smaller than the districts around it, if it is.
async fn coarse_districts(page: &Page) -> Option<Markup> {
    page.given.iter().find(|(name, _)| matches!(Side::split(name), Some((_, "location" | "bbox"))))?;
    let answer: List<Row> = page.request(INVESTS, &[]).get(&page.cx).await.ok()?;
    let radius = page.locale.number(answer.meta.district_radius?, 0);
    Some(note("district-note", page.locale.text_with("district-note", &[("radius", &radius)])))
}

/// The sentence that names the view, and what else a reader should know of it.
pub async fn notes(page: &Page) -> Markup {
    let locale = &page.locale;
    let (donors, projects, districts) = join!(unplaced_donors(page), unplaced_projects(page), coarse_districts(page));
    let areas = [page.values("area"), page.values(&Side::Donors.filter("area"))].concat();
    let has_too_few = areas.iter().any(|id| page.cx.ledger().has_too_few_people(id));
    let year = page.value(YEAR);
    html! {
        @if let Some(sentence) = sentence(page) {
            p #view { (sentence) " " a href=(page.link_cleared()) { (page.text("clear")) } }
        }
        @if !year.is_empty() {
            p.note #year-note {
                (locale.text_with("year-note", &[("year", year)])) " "
                a href=(page.link_here(&[(YEAR, ""), (FROM_DATE, year), (TO_DATE, year)])) target="_self" { (page.text("year-everywhere")) }
            }
        }
        @if !page.ignored.is_empty() { (note("ignored", locale.text_with("ignored", &[("names", &page.ignored.join(", "))]))) }
        @if let Some(cause) = reversed_dates(page) { p.note #reversed { (cause) } }
        @if page.is_withheld { (note("withheld", page.text("amounts-withheld"))) }
        @for note in [own_place(page), donors, projects, districts].into_iter().flatten() { (note) }
        @if has_too_few { (note("too-few-note", page.text("too-few-note"))) }
    }
}
