//! Days as periods of one grain.

use chrono::{Datelike, NaiveDate};
use goteoapi::{Day, Facet, FacetValue};

#[derive(Clone, Copy)]
pub enum Grain {
    Day,
    Week,
    Month,
    Quarter,
    Year,
}

impl Grain {
    /// Periods are numbered without gaps.
    fn number(self, date: NaiveDate) -> i32 {
        match self {
            Self::Day => date.num_days_from_ce(),
            // The first day of the year 1 was a Monday.
            Self::Week => (date.num_days_from_ce() - 1) / 7,
            Self::Month => date.year() * 12 + date.month0() as i32,
            Self::Quarter => date.year() * 4 + date.month0() as i32 / 3,
            Self::Year => date.year(),
        }
    }

    fn name(self, date: NaiveDate) -> String {
        match self {
            Self::Day => date.to_string(),
            Self::Week => date.format("%G-W%V").to_string(),
            Self::Month => date.format("%Y-%m").to_string(),
            Self::Quarter => format!("{:04}-Q{}", date.year(), date.month0() / 3 + 1),
            Self::Year => format!("{:04}", date.year()),
        }
    }
}

/// Days from a first to a last, both included.
#[derive(Clone, Copy)]
pub struct Span {
    pub first: Day,
    pub last: Day,
}

impl Span {
    /// The periods that it touches.
    pub fn periods(self, grain: Grain) -> usize {
        (grain.number(self.last.date()) - grain.number(self.first.date()) + 1).max(0) as usize
    }

    pub fn dates(self) -> impl Iterator<Item = NaiveDate> {
        self.first.date().iter_days().take(self.periods(Grain::Day))
    }

    /// A date's place among the periods.
    pub fn place(self, grain: Grain, date: NaiveDate) -> u32 {
        (grain.number(date) - grain.number(self.first.date())) as u32
    }

    /// Every period is a value, in order. `days` lie within `span`, and without one none is known.
    pub fn facet(span: Option<Self>, grain: Grain, days: impl Iterator<Item = Option<Day>>) -> Facet {
        let (mut values, mut sets, mut set_of_day) = (Vec::new(), vec![Vec::new()], Vec::new());
        for (date, place) in span.iter().flat_map(|span| span.dates().map(|date| (date, span.place(grain, date)))) {
            if place as usize == values.len() {
                values.push(FacetValue::Text(grain.name(date)));
                sets.push(vec![place]);
            }
            set_of_day.push(place + 1);
        }
        let first = span.map_or(0, |span| span.first.number());
        let set = |day: Day| set_of_day.get((day.number() - first) as usize).copied();
        Facet { values, sets, records: days.map(|day| day.and_then(set).unwrap_or(0)).collect() }
    }
}
