//! The filters in force, in words.

use futures_util::future::try_join_all;
use goteoapi::{Result, compare_ids};
use itertools::Itertools;

use super::Side;
use crate::api::Named;
use crate::page::Page;
use crate::params::{FILTERS, FROM_DATE, TO_DATE};

/// The list that has the names of each filter's values.
const LISTS: [(&str, &str); 10] = [
    ("project", "/projects/"),
    ("node", "/nodes/"),
    ("call", "/calls/"),
    ("matcher", "/matchers/"),
    ("category", "/categories/"),
    ("social_commitment", "/socialcommitments/"),
    ("sdg", "/sdgs/"),
    ("footprint", "/footprints/"),
    ("license", "/licenses/"),
    ("area", "/areas/"),
];

pub struct Clause {
    pub filter: &'static str,
    /// The names of its values.
    pub names: String,
    /// Such as "projects in Girona (province)".
    pub text: String,
}

/// The public records that a filter's values name, and maybe others. A filter whose values are no records has none.
pub async fn records(page: &Page, filter: &str, values: &[&str]) -> Result<Vec<Named>> {
    let Some((_, list)) = LISTS.iter().find(|(name, _)| *name == filter) else { return Ok(Vec::new()) };
    let wanted: Vec<_> = values.iter().map(|&value| (filter, value)).collect();
    page.plain(list, &wanted).of_filter_values(&page.cx).await
}

/// A value that names nothing public stands for itself.
async fn names(page: &Page, filter: &str, values: &[&str]) -> Result<String> {
    let rows = records(page, filter, values).await?;
    let name = |&value: &&str| match rows.iter().find(|row| compare_ids(&row.id, value).is_eq()) {
        Some(row) if filter == "area" => row.with_level(&page.locale),
        None if filter == "country" => page.locale.country(value),
        row => page.locale.text_with("quoted", &[("text", row.map_or(value, Named::title))]),
    };
    Ok(values.iter().map(name).join(&format!(" {} ", page.text("or"))))
}

/// Such as "within 50 km of 41.41° N, 2.175° E".
fn whereabouts(page: &Page, shape: &str, value: &str, names: &str) -> String {
    let locale = &page.locale;
    let numbers: Vec<f64> = value.split(',').filter_map(|number| number.parse().ok()).collect();
    match (shape, &numbers[..]) {
        ("location", &[latitude, longitude, 0.0]) => {
            locale.text_with("where-at", &[("point", &locale.point(latitude, longitude))])
        }
        ("location", &[latitude, longitude, radius]) => locale.text_with(
            "where-near",
            &[("radius", &locale.decimal(radius)), ("point", &locale.point(latitude, longitude))],
        ),
        ("bbox", &[west, south, east, north]) => locale
            .text_with("where-between", &[("one", &locale.point(south, west)), ("other", &locale.point(north, east))]),
        ("loc_status", _) => locale.text(&format!("where-{value}")),
        _ => locale.text_with("where-in", &[("names", names)]),
    }
}

async fn clause(page: &Page, filter: &'static str) -> Result<Clause> {
    let locale = &page.locale;
    let place = Side::split(filter);
    let names = names(page, place.map_or(filter, |(_, shape)| shape), &page.values(filter)).await?;
    let value = page.value(filter);
    let text = match (place, filter) {
        (Some((side, shape)), _) => {
            locale.text_with(&format!("view-{}", side.name()), &[("where", &whereabouts(page, shape, value, &names))])
        }
        (None, FROM_DATE | TO_DATE) => locale.text_with(&format!("view-{filter}"), &[("date", &locale.period(value))]),
        (None, _) => {
            let label = locale.text(&format!("by-{filter}"));
            let mut letters = label.chars();
            let first = letters.next().into_iter().flat_map(char::to_lowercase);
            format!("{} {names}", first.chain(letters).collect::<String>())
        }
    };
    Ok(Clause { filter, names, text })
}

pub async fn clauses(page: &Page) -> Result<Vec<Clause>> {
    let in_force = FILTERS.iter().filter(|filter| !page.value(filter).is_empty());
    try_join_all(in_force.map(|filter| clause(page, filter))).await
}

/// `None` without filters.
pub fn sentence(page: &Page) -> Option<String> {
    let clauses = page.clauses.iter().map(|clause| &clause.text).join("; ");
    (!clauses.is_empty()).then(|| page.locale.text_with("view", &[("clauses", &clauses)]))
}
