//! The filters in force, in words.

use futures_util::future::try_join_all;
use goteoapi::{Bounds, FacetValue, PlaceFilter, Result};
use goteoapi_stats::Subject;
use itertools::Itertools;

use super::Side;
use super::circle::name_at;
use crate::page::Page;
use crate::params::{FILTERS, FROM_DATE, TO_DATE};
use crate::records::{area_with_level, title};

pub struct Clause {
    pub filter: &'static str,
    /// The names of its values.
    pub names: String,
    /// Such as "projects in Girona (province)".
    pub text: String,
}

/// The name of each value of a filter. One that names nothing public stands for itself.
async fn names(page: &Page, filter: &str, values: &[&str]) -> Result<Vec<String>> {
    let locale = &page.locale;
    if filter == "area" {
        return values.iter().map(|id| Ok(area_with_level(&page.cx.area(id)?.card.mention, locale))).collect();
    }
    if filter == "country" {
        return Ok(values.iter().map(|code| locale.country(code)).collect());
    }
    let by = Subject::Donations.dimensions().find(|dimension| dimension.name() == filter);
    let names = match by.and_then(|dimension| dimension.named_by()) {
        Some(by) => {
            let values: Vec<FacetValue> = values.iter().map(|value| by.value(value)).collect();
            page.cx.names(by, &values.iter().collect::<Vec<_>>()).await?
        }
        None => vec![None; values.len()],
    };
    let quoted = |(name, value): (&Option<String>, &&str)| locale.text_with("quoted", &[("text", title(name, value))]);
    Ok(names.iter().zip(values).map(quoted).collect())
}

/// Such as "within 50 km of 41.41° N, 2.175° E".
async fn whereabouts(page: &Page, side: Side, shape: &str, names: &str) -> Result<String> {
    let locale = &page.locale;
    let PlaceFilter { circle, bounds, .. } = side.place_in(page.cx.filter());
    Ok(match (shape, *circle, *bounds) {
        ("location", Some(circle), _) => {
            let name = name_at(&page.cx, circle.centre).await?;
            let point = name.unwrap_or_else(|| locale.point(circle.centre.y(), circle.centre.x()));
            let id = if circle.radius_km == 0.0 { "where-at" } else { "where-near" };
            locale.text_with(id, &[("radius", &locale.decimal(circle.radius_km)), ("point", &point)])
        }
        ("bbox", _, Some(Bounds { west, south, east, north })) => locale
            .text_with("where-between", &[("one", &locale.point(south, west)), ("other", &locale.point(north, east))]),
        ("loc_status", ..) => locale.text(&format!("where-{}", page.value(shape))),
        _ => locale.text_with("where-in", &[("names", names)]),
    })
}

fn in_lower_case(label: &str) -> String {
    let mut letters = label.chars();
    letters.next().into_iter().flat_map(char::to_lowercase).chain(letters).collect()
}

async fn clause(page: &Page, filter: &'static str) -> Result<Clause> {
    let locale = &page.locale;
    let place = Side::split(filter);
    let names = names(page, place.map_or(filter, |(_, shape)| shape), &page.values(filter)).await?;
    let names = names.join(&format!(" {} ", page.text("or")));
    let day = match filter {
        FROM_DATE => page.cx.period().from,
        TO_DATE => page.cx.period().to,
        _ => None,
    };
    let text = match (place, day) {
        (Some((side, shape)), _) => locale
            .text_with(&format!("view-{}", side.name()), &[("where", &whereabouts(page, side, shape, &names).await?)]),
        (_, Some(day)) => locale.text_with(&format!("view-{filter}"), &[("date", &locale.date(day.date()))]),
        _ => format!("{} {names}", in_lower_case(&locale.text(&format!("by-{filter}")))),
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
