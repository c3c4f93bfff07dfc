//! Money in the prices of one year.

use std::collections::HashMap;
use std::ops::Deref;
use std::sync::Arc;

use chrono::Datelike;
use goteoapi::{Day, Error, PriceIndex, Result, Selection, Settings};

/// Amounts in constant prices are added up as whole numbers of this part of a unit.
pub const PARTS_PER_UNIT: f64 = 10_000.0;

pub struct Prices {
    index: Arc<PriceIndex>,
    /// The index of the year whose prices they are.
    base: f64,
    this_year: i32,
}

/// What a measure is taken of.
#[derive(Clone, Copy)]
pub struct Records<'a, 'f> {
    pub selection: Selection<'a>,
    /// For each record, from [`Prices::factors`].
    pub factors: Option<&'f [f64]>,
}

impl<'a> Deref for Records<'a, '_> {
    type Target = Selection<'a>;

    fn deref(&self) -> &Selection<'a> {
        &self.selection
    }
}

impl Records<'_, '_> {
    /// A record's amount: as it is or, in constant prices, in parts of a unit.
    #[inline]
    pub fn priced(self, record: usize, amount: i64) -> i64 {
        self.factors.map_or(amount, |factors| (amount as f64 * factors[record]).round() as i64)
    }
}

impl Prices {
    pub fn of_year(year: i32, settings: &Settings) -> Result<Self> {
        let lacking =
            || Error::invalid("prices", "it needs the setting `price_index`, which this server does not have");
        let index = settings.price_index().ok_or_else(lacking)?.clone();
        let this_year = settings.today().year();
        let base = index.of(year, this_year).ok_or_else(|| {
            Error::invalid(
                "prices",
                format!("the price index has no figure for {year}. Its last year is {}", index.last_year()),
            )
        })?;
        Ok(Self { index, base, this_year })
    }

    /// For each of `days`, what turns its money into parts of a unit in these prices. Money without a day stays as it is.
    pub fn factors(&self, days: &[Option<Day>]) -> Result<Vec<f64>> {
        let mut by_year = HashMap::<_, _, foldhash::fast::RandomState>::default();
        let mut factors = Vec::with_capacity(days.len());
        for day in days {
            let Some(year) = day.map(|day| day.date().year()) else {
                factors.push(PARTS_PER_UNIT);
                continue;
            };
            let Some(index) = *by_year.entry(year).or_insert_with(|| self.index.of(year, self.this_year)) else {
                let fix =
                    format!("the price index has no figure for {year}. Leave that year out with from_date or to_date");
                return Err(Error::invalid("prices", fix));
            };
            factors.push(PARTS_PER_UNIT * self.base / index);
        }
        Ok(factors)
    }
}
