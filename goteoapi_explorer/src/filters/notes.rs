//! What stands at the top of a page, so that nobody takes its figures for others.

use futures_util::try_join;
use goteoapi::{Filter, PlaceFilter, Result};
use goteoapi_stats::{Dimension, Measure, Question};
use maud::{Markup, html};

use super::sentence;
use crate::page::Page;
use crate::params::{FROM_DATE, TO_DATE, YEAR};
use crate::records::Record;

fn note(id: &str, text: String) -> Markup {
    html! { p.note id=(id) { (text) } }
}

/// Says why nothing can match: the first date is in the future, or after the last.
pub fn impossible_dates(page: &Page) -> Option<Markup> {
    if page.cx.period().from.is_some_and(|from| from.date() > page.cx.settings().today()) {
        return Some(html! { (page.text("dates-future")) });
    }
    let (from, to) = (page.value(FROM_DATE), page.value(TO_DATE));
    (!to.is_empty() && from > to).then(|| {
        let swapped = page.link_here(&[(FROM_DATE, to), (TO_DATE, from)]);
        html! { (page.text("dates-reversed")) " " a href=(swapped) target="_self" { (page.text("dates-swap")) } }
    })
}

/// Says how much of the money under `filter` has no value in `dimension`. `id` is that of the note.
async fn unplaced(page: &Page, id: &str, filter: Filter, dimension: Dimension) -> Result<Option<Markup>> {
    let groups = match Question::donations(filter).by([dimension]).measures([Measure::Raised]).answer(&page.cx).await {
        Err(refusal) if refusal.status() < 500 => return Ok(None),
        answer => answer?.groups,
    };
    let whole: f64 = groups.iter().map(|group| group.figures[0]).sum();
    let part = groups.iter().find(|group| group.keys[0].value.is_none()).map_or(0.0, |group| group.figures[0]);
    let values = [("share", &*page.locale.percent(100.0 * part / whole)), ("money", &*page.locale.money(part))];
    Ok((part > 0.0).then(|| note(id, page.locale.text_with(id, &values))))
}

/// `filter`, at the level of the first area that `place` names.
fn at_level_of(page: &Page, filter: Filter, place: &PlaceFilter) -> Filter {
    let level = place.areas.first().and_then(|id| page.cx.ledger().level_of(id.as_str()));
    Filter { area_level: level.map(String::from), ..filter }
}

/// A place can be known well enough for a province, and not for a town or a circle.
async fn unplaced_donors(page: &Page) -> Result<Option<Markup>> {
    let place = &page.cx.filter().place;
    let dimension = match place {
        _ if place.has_shape() => Dimension::District,
        _ if !place.cities.is_empty() => Dimension::City,
        _ if !place.areas.is_empty() => Dimension::Area,
        _ if !place.regions.is_empty() => Dimension::Region,
        _ if !place.countries.is_empty() => Dimension::Country,
        _ => return Ok(None),
    };
    let anywhere = Filter { place: PlaceFilter::default(), ..page.filter() };
    unplaced(page, "unplaced-donors", at_level_of(page, anywhere, place), dimension).await
}

async fn unplaced_projects(page: &Page) -> Result<Option<Markup>> {
    let place = &page.cx.filter().project_place;
    if !place.is_set() || page.subject() == Some(Record::Area) {
        return Ok(None);
    }
    let dimension = if place.areas.is_empty() { Dimension::ProjectCountry } else { Dimension::ProjectArea };
    let anywhere = Filter { project_place: PlaceFilter::default(), ..page.filter() };
    unplaced(page, "unplaced-projects", at_level_of(page, anywhere, place), dimension).await
}

/// Says that the page's circle or box is smaller than the districts around it, if it is.
fn coarse_districts(page: &Page) -> Option<Markup> {
    let radius = page.locale.number(page.cx.meta().district_radius()?.into(), 0);
    Some(note("district-note", page.locale.text_with("district-note", &[("radius", &radius)])))
}

/// The sentence that names the view, and what else a reader should know of it.
pub async fn notes(page: &Page) -> Result<Markup> {
    let locale = &page.locale;
    let (donors, projects) = try_join!(unplaced_donors(page), unplaced_projects(page))?;
    let has_too_few = page.cx.filter().place.areas.iter().any(|id| page.cx.ledger().has_too_few_people(id.as_str()));
    let year = page.value(YEAR);
    Ok(html! {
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
        @if let Some(cause) = impossible_dates(page) { p.note #dates { (cause) } }
        @if page.is_withheld { (note("withheld", page.text("amounts-withheld"))) }
        @for note in [donors, projects, coarse_districts(page)].into_iter().flatten() { (note) }
        @if has_too_few { (note("too-few-note", page.text("too-few-note"))) }
    })
}
