//! The cards that several pages have. Each asks the API, and draws what it answers.

mod places;
mod projects;
mod time;

use maud::Markup;

pub use self::places::places;
pub use self::projects::projects;
pub use self::time::{Series, money_over_time};
use crate::api::{INVESTS, Row, Sum};
use crate::charts::{Chart, Point};
use crate::page::Page;
use crate::parts::{Card, Unit};

const MOST_BARS: usize = 8;

/// A dimension's value for a reader.
pub fn label<M>(page: &Page, dimension: &str, row: &Row<M>) -> String {
    let Some(value) = row.value(dimension) else { return page.text("unknown") };
    match dimension {
        "day" | "week" | "month" | "quarter" | "year" => page.locale.period(&value),
        "status" | "type" | "method" | "campaign-type" | "origin" | "source" | "matched" => {
            page.locale.try_text(&format!("value-{value}")).unwrap_or(value)
        }
        "amount-band" => page.locale.text_with("money", &[("amount", &value.replace('-', "–"))]),
        _ => row.name(dimension).unwrap_or(value),
    }
}

/// The values of a dimension that drew most money. Each leads to its own page, or else filters this one.
pub async fn ranking(page: &Page, id: &str, dimension: &str) -> Markup {
    ranked(page, id, dimension, "pledged", &[]).await
}

/// The calls or the matchers that have added most money of their own.
pub async fn funds(page: &Page, id: &str, kind: &str) -> Markup {
    ranked(page, id, kind, "kept-amount", &[("source", kind)]).await
}

async fn ranked(page: &Page, id: &str, dimension: &str, measure: &str, filters: &[(&str, &str)]) -> Markup {
    let request = page.request(INVESTS, filters).with(&[
        ("by", dimension),
        ("measures", measure),
        ("sort", &format!("-{measure}")),
    ]);
    let point = |row: &Row<Sum>| {
        let value = row.value(dimension).filter(|_| dimension == "region" || row.name(dimension).is_some())?;
        let link = page
            .link_to_record(dimension, &value)
            .unwrap_or_else(|| page.link_here(&[(dimension, &value), ("embed", "")]));
        Some(Point { label: label(page, dimension, row), value: row.measures.money, link: Some(link) })
    };
    let draw = |rows: Vec<Row<Sum>>| {
        let points = rows.iter().filter_map(point).take(MOST_BARS).collect();
        Chart {
            page,
            dimension: page.text(&format!("by-{dimension}")),
            measure: page.text(&format!("invests-{measure}")),
            unit: Unit::Money,
            points,
        }
        .bars()
    };
    // One more is the null group, and a few may have no name.
    let rows = request.with(&[("limit", &(2 * MOST_BARS).to_string())]).items(&page.cx).await;
    Card::new(page, id).source(&request).show(rows.map(draw))
}
