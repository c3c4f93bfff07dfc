//! The values of a dimension, for a reader.

use std::collections::HashMap;

use itertools::Itertools;

use crate::api::Row;
use crate::page::Page;

pub const PERIODS: [&str; 5] = ["day", "week", "month", "quarter", "year"];
/// The dimensions whose values are bare names, which two countries can share.
pub const PLACE_NAMES: [&str; 2] = ["region", "city"];

/// A value, and the country that it is in where the rows have that.
type Key = (Option<String>, Option<String>);

pub fn label<M>(page: &Page, dimension: &str, row: &Row<M>) -> String {
    let locale = &page.locale;
    let Some(value) = row.value(dimension) else { return page.text("unknown") };
    match dimension {
        _ if PERIODS.contains(&dimension) => locale.period(&value),
        "status" | "type" | "method" | "campaign-type" | "origin" | "source" | "matched" => {
            locale.try_text(&format!("value-{value}")).unwrap_or(value)
        }
        "country" | "project_country" => locale.country(&value),
        "amount-band" => locale.text_with("money", &[("amount", &value.replace('-', "–"))]),
        _ => row.name(dimension).unwrap_or(value),
    }
}

/// A label for each value in some rows. Values that would read alike get their country, or else their id.
pub struct Labels<'a> {
    dimension: &'a str,
    by_key: HashMap<Key, String>,
}

fn key<M>(dimension: &str, row: &Row<M>) -> Key {
    (row.value(dimension), row.value("country").filter(|_| PLACE_NAMES.contains(&dimension)))
}

impl<'a> Labels<'a> {
    pub fn new<M>(page: &Page, dimension: &'a str, rows: &[Row<M>]) -> Self {
        let distinct = rows.iter().unique_by(|row| key(dimension, row));
        let plain: Vec<_> = distinct.map(|row| (key(dimension, row), label(page, dimension, row))).collect();
        let uses = plain.iter().map(|(_, label)| label.to_lowercase()).counts();
        let apart = |(key, label): (Key, String)| {
            let mark = match &key {
                _ if uses[&label.to_lowercase()] == 1 => None,
                (_, country) if PLACE_NAMES.contains(&dimension) => {
                    country.as_ref().map(|code| page.locale.country(code))
                }
                (value, _) => value.clone(),
            };
            (key, mark.map(|mark| format!("{label} ({mark})")).unwrap_or(label))
        };
        Self { dimension, by_key: plain.into_iter().map(apart).collect() }
    }

    pub fn of<M>(&self, row: &Row<M>) -> &str {
        self.by_key.get(&key(self.dimension, row)).map_or("", String::as_str)
    }
}
