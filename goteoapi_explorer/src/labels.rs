//! The values of a dimension, for a reader.

use std::collections::HashMap;

use goteoapi::FacetValue;
use goteoapi_stats::{Dimension, Key, Measure};
use itertools::Itertools;

use crate::page::Page;

/// The dimensions whose values are bare names, which two countries can share.
pub const PLACE_NAMES: [Dimension; 2] = [Dimension::Region, Dimension::City];

/// That of a measure's name. Its definition is the message `ID-about`.
pub fn message_id(measure: Measure) -> String {
    format!("{}-{}", measure.subject().name(), measure.name())
}

pub fn dimension_name(page: &Page, dimension: Dimension) -> String {
    page.text(&format!("by-{}", dimension.name()))
}

pub fn label(page: &Page, dimension: Dimension, key: &Key) -> String {
    use Dimension::{CampaignType, DonationStatus, Matched, Method, Origin, ProjectStatus, Source, Type};
    let locale = &page.locale;
    let value = match &key.value {
        None => return page.text("unknown"),
        Some(FacetValue::Interval(interval)) => return locale.interval(*interval),
        Some(value) => value.to_string(),
    };
    match dimension {
        DonationStatus | ProjectStatus | Type | Method | CampaignType | Origin | Source | Matched => {
            locale.try_text(&format!("value-{value}")).unwrap_or(value)
        }
        Dimension::DonorHistory => locale.text(&format!("history-{value}")),
        Dimension::Country | Dimension::ProjectCountry => locale.country(&value),
        Dimension::AmountBand | Dimension::MinimumBand => locale.with_currency(&locale.band(&value)),
        Dimension::TownSize => locale.text_with("town-size", &[("band", &locale.band(&value))]),
        _ => key.name.clone().filter(|name| !name.is_empty()).unwrap_or(value),
    }
}

/// The ids of a value, and of the country that it is in.
type Ids = (Option<String>, Option<String>);

/// A label for each of some values. Those that would read alike get their country, or else their id.
pub struct Labels {
    by_ids: HashMap<Ids, String>,
}

fn ids(key: &Key, country: Option<&Key>) -> Ids {
    (key.id(), country.and_then(Key::id))
}

impl Labels {
    /// Each key comes with that of its country, where it is one of the [`PLACE_NAMES`] and that is known.
    pub fn new<'a>(page: &Page, dimension: Dimension, keys: impl Iterator<Item = (&'a Key, Option<&'a Key>)>) -> Self {
        let distinct = keys.unique_by(|&(key, country)| ids(key, country));
        let mut by_ids: HashMap<Ids, String> =
            distinct.map(|(key, country)| (ids(key, country), label(page, dimension, key))).collect();
        let uses = by_ids.values().map(|label| label.to_lowercase()).counts();
        for ((id, country), label) in by_ids.iter_mut().filter(|(_, label)| uses[&label.to_lowercase()] > 1) {
            let country = country.as_ref().map(|code| page.locale.country(code));
            if let Some(mark) = if PLACE_NAMES.contains(&dimension) { &country } else { id } {
                *label += &format!(" ({mark})");
            }
        }
        Self { by_ids }
    }

    pub fn of(&self, key: &Key, country: Option<&Key>) -> &str {
        self.by_ids.get(&ids(key, country)).map_or("", String::as_str)
    }
}
