//! The form of filters. The URL is their only state, so a page can be shared and gone back to.

use futures_util::future::join_all;
use goteoapi::{Day, compare_ids};
use maud::{Markup, html};

use crate::api::{INVESTS, List, PROJECTS, Row};
use crate::page::{Page, Pairs};
use crate::params::{FILTERS, PAGE, WORDS, YEAR};

/// The filters that are picked from a list of names.
const PICKED: [&str; 6] = ["category", "sdg", "region", "node", "call", "matcher"];

struct Choices {
    filter: &'static str,
    /// Each value with its name.
    options: Vec<(String, String)>,
}

/// The page's parameters without its filters and its search.
pub fn cleared(page: &Page) -> Pairs {
    let is_kept = |name: &str| !FILTERS.contains(&name) && ![WORDS, PAGE, YEAR].contains(&name);
    page.given.iter().filter(|(name, _)| is_kept(name)).cloned().collect()
}

/// Keeps the page's other parameters when a form with the fields `own` is sent.
pub fn hidden_fields(page: &Page, own: &[&str]) -> Markup {
    let others = page.given.iter().filter(|(name, _)| name != PAGE && !own.contains(&name.as_str()));
    html! { @for (name, value) in others { input type="hidden" name=(name) value=(value); } }
}

/// Those that the page's projects have. Where they cannot be had, the field is left out.
async fn choices(page: &Page, filter: &'static str) -> Choices {
    let request = page.unfiltered(PROJECTS, &[("by", filter), ("measures", "projects")]);
    let named =
        |row: Row| Some((row.value(filter)?, if filter == "region" { row.value(filter) } else { row.name(filter) }?));
    let mut options: Vec<_> = request.items(&page.cx).await.unwrap_or_default().into_iter().filter_map(named).collect();
    options.sort_by(|one, other| compare_ids(&one.1, &other.1));
    Choices { filter, options }
}

fn select(page: &Page, Choices { filter, options }: &Choices) -> Markup {
    let current = page.value(filter);
    let is_current = |value: &str| compare_ids(value, &current).is_eq();
    let name_of = |value| options.iter().find(|(known, _)| known == value).map_or(value, |(_, name)| name.as_str());
    html! {
        label {
            (page.text(&format!("by-{filter}")))
            select name=(filter) {
                option value="" { (page.text("any")) }
                // A URL can name several, or one that is not on offer.
                @if !current.is_empty() && !options.iter().any(|(value, _)| is_current(value)) {
                    option value=(current) selected { (current.split(',').map(name_of).collect::<Vec<_>>().join(", ")) }
                }
                @for (value, name) in options { option value=(value) selected[is_current(value)] { (name) } }
            }
        }
    }
}

/// The filters in force that have no field, each as a link that removes it.
fn chips(page: &Page, fields: &[&str]) -> Markup {
    let others: Vec<_> =
        FILTERS.iter().copied().filter(|name| !fields.contains(name) && !page.value(name).is_empty()).collect();
    html! {
        @for name in others {
            a.chip href=(page.link_here(&[(name, "")])) title=(page.text("remove")) {
                (page.locale.try_text(&format!("by-{name}")).unwrap_or_else(|| name.into())) ": " (page.value(name)) span aria-hidden="true" { " ×" }
            }
        }
    }
}

/// Says that the page's circle or box is smaller than the districts around it, if it is.
async fn district_note(page: &Page) -> Option<Markup> {
    if ["location", "bbox", "project_location", "project_bbox"].iter().all(|name| page.value(name).is_empty()) {
        return None;
    }
    let answer: List<Row> = page.request(INVESTS, &[]).get(&page.cx).await.ok()?;
    let radius = page.locale.number(answer.meta.district_radius?, 0);
    Some(html! { p.note #district-note { (page.locale.text_with("district-note", &[("radius", &radius)])) } })
}

/// The form, and what a reader should know of the filters in force.
pub async fn form(page: &Page) -> Markup {
    html! {
        (fields(page).await)
        @if let Some(note) = district_note(page).await { (note) }
        @if page.cx.meta().is_approximate() { p.note #area-note { (page.text("area-note")) } }
    }
}

async fn fields(page: &Page) -> Markup {
    if page.is_embedded() {
        return html! {};
    }
    let offered = PICKED
        .into_iter()
        .filter(|&filter| page.subject().is_none_or(|subject| subject != filter && subject != "project"));
    let mut lists = join_all(offered.map(|filter| choices(page, filter))).await;
    lists.retain(|choices| !choices.options.is_empty());
    let fields: Vec<&str> = lists.iter().map(|choices| choices.filter).chain(["from_date", "to_date"]).collect();
    let (from, to) = page.cx.period().ends();
    html! {
        details #filters.unused[page.filters().is_empty()] open {
            summary { (page.text("filters")) }
            form.filters action=(page.link(page.cx.path(), &Pairs::new())) {
                (hidden_fields(page, &fields))
                .fields {
                    @for (name, day) in [("from_date", from), ("to_date", to)] {
                        label { (page.text(&format!("by-{name}"))) input type="date" name=(name) value=[day.map(Day::date)]; }
                    }
                    @for choices in &lists { (select(page, choices)) }
                }
                .actions {
                    button { (page.text("apply")) }
                    (chips(page, &fields))
                    @if !page.filters().is_empty() { a href=(page.link(page.cx.path(), &cleared(page))) { (page.text("clear")) } }
                }
            }
        }
    }
}
