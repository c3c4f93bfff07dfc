//! Days as periods of one grain.

use std::collections::BTreeSet;
use std::ops::{Range, RangeInclusive};

use chrono::{Datelike, NaiveDate};
use goteoapi::{Day, Facet, FacetValue, Grain, Interval, Period};
use indexmap::IndexSet;

/// The periods of a grain are numbered without gaps.
fn number(grain: Grain, date: NaiveDate) -> i32 {
    match grain {
        Grain::Day => date.num_days_from_ce(),
        // The first day of the year 1 was a Monday.
        Grain::Week => (date.num_days_from_ce() - 1) / 7,
        Grain::Month => date.year() * 12 + date.month0() as i32,
        Grain::Quarter => date.year() * 4 + date.month0() as i32 / 3,
        Grain::Year => date.year(),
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
        (number(grain, self.last.date()) - number(grain, self.first.date()) + 1).max(0) as usize
    }

    fn holds(self, day: Day) -> bool {
        self.first <= day && day <= self.last
    }
}

/// The days that an answer's periods are made of.
#[derive(Default)]
pub struct Timeline {
    /// Every period in it is a group, even an empty one.
    pub filled: Option<Span>,
    /// The days of records outside it, in order. Each is a mistake in the data, and brings no empty periods.
    strays: Vec<Day>,
}

impl Timeline {
    /// It is filled between the dates that were `asked` for. Where an end is open, it goes as far as the records whose
    /// days are `plausible`.
    pub fn new(asked: Period, plausible: RangeInclusive<NaiveDate>, days: impl Iterator<Item = Day>) -> Self {
        let usual = plausible.start().num_days_from_ce()..=plausible.end().num_days_from_ce();
        let mut of_records: Option<Span> = None;
        let mut strays = BTreeSet::new();
        for day in days {
            if usual.contains(&day.number()) {
                let span = of_records.get_or_insert(Span { first: day, last: day });
                *span = Span { first: span.first.min(day), last: span.last.max(day) };
            } else {
                strays.insert(day);
            }
        }
        let Period { from, to } = asked;
        let first = from.or(of_records.map(|span| span.first));
        let last = to.or(of_records.map(|span| span.last));
        let filled = first.zip(last).map(|(first, last)| Span { first, last }).filter(|span| span.first <= span.last);
        strays.retain(|&day| !filled.is_some_and(|span| span.holds(day)));
        Self { filled, strays: strays.into_iter().collect() }
    }

    /// How many of the strays come before the filled days.
    fn early_strays(&self) -> usize {
        self.filled.map_or(0, |span| self.strays.partition_point(|&day| day < span.first))
    }

    /// The positions of the filled days among all of its days.
    pub fn filled_positions(&self) -> Range<usize> {
        let start = self.early_strays();
        start..start + self.filled.map_or(0, |span| span.periods(Grain::Day))
    }

    fn dates(&self) -> impl Iterator<Item = NaiveDate> {
        let (early, late) = self.strays.split_at(self.early_strays());
        let filled = self.filled.iter().flat_map(|span| span.first.date().iter_days().take(span.periods(Grain::Day)));
        early.iter().map(|day| day.date()).chain(filled).chain(late.iter().map(|day| day.date()))
    }

    /// For each of its days, the position of that day's period among its periods.
    pub fn period_positions(&self, grain: Grain) -> Vec<u32> {
        let mut periods = IndexSet::new();
        self.dates().map(|date| periods.insert_full(number(grain, date)).0 as u32).collect()
    }

    /// Every period is a value, in order. `days` are those that it was made from.
    pub fn facet(&self, grain: Grain, days: &[Option<Day>]) -> Facet {
        let periods = self.period_positions(grain);
        let mut values = Vec::new();
        // The first set is empty, for a record without a day.
        let mut sets = vec![Vec::new()];
        for (date, &period) in self.dates().zip(&periods) {
            if period as usize == values.len() {
                values.push(FacetValue::Interval(Interval::around(grain, date)));
                sets.push(vec![period]);
            }
        }
        let filled = self.filled_positions();
        let position = |day: Day| match self.filled.filter(|span| span.holds(day)) {
            Some(span) => filled.start + (day.number() - span.first.number()) as usize,
            None => {
                let stray = self.strays.partition_point(|&other| other < day);
                if stray < filled.start { stray } else { stray + filled.len() }
            }
        };
        let set = |day: Day| periods.get(position(day)).map(|period| period + 1);
        Facet { values, sets, records: days.iter().map(|day| day.and_then(set).unwrap_or(0)).collect() }
    }
}
