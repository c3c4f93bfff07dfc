//! How prices have moved, year by year.

use std::collections::BTreeMap;

/// The figures of the setting `price_index`.
pub struct PriceIndex {
    /// Whose index it is, for readers.
    pub source: String,
    pub(crate) by_year: BTreeMap<i32, f64>,
}

impl PriceIndex {
    /// The last year that it has.
    pub fn last_year(&self) -> i32 {
        self.by_year.keys().next_back().copied().unwrap_or_default()
    }

    /// The index of a year. That of `this_year` is not known yet, so it takes the last.
    pub fn of(&self, year: i32, this_year: i32) -> Option<f64> {
        let last = || self.by_year.values().next_back().filter(|_| year == this_year);
        self.by_year.get(&year).or_else(last).copied()
    }
}
