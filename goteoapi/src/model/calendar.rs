//! Days and periods, in the platform's wall-clock zone.

use std::num::{NonZeroI32, NonZeroU16};

use chrono::{DateTime, Datelike, Months, NaiveDate, NaiveDateTime, NaiveTime, TimeDelta, TimeZone, Weekday};
use chrono_tz::Tz;

use crate::model::sequences::retain_branchless;

/// A calendar day from the year 1 to 9999, in four bytes with or without an `Option`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Day(NonZeroI32);

impl Day {
    /// `None` outside the years 1 to 9999.
    pub fn new(date: NaiveDate) -> Option<Self> {
        NonZeroI32::new(date.num_days_from_ce()).filter(|_| (1..=9999).contains(&date.year())).map(Self)
    }

    /// The day as a date.
    pub fn date(self) -> NaiveDate {
        NaiveDate::from_num_days_from_ce_opt(self.0.get()).unwrap_or_default()
    }

    pub(crate) fn midnight(self) -> NaiveDateTime {
        self.date().and_time(NaiveTime::MIN)
    }

    /// Counted from 1, on the first day of the year 1.
    #[inline]
    pub fn number(self) -> i32 {
        self.0.get()
    }
}

/// Whole days, both ends included. A missing end is open.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Period {
    /// The first day.
    pub from: Option<Day>,
    /// The last day.
    pub to: Option<Day>,
}

/// The length of a period that records are grouped by.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Grain {
    /// A day.
    Day,
    /// An ISO 8601 week.
    Week,
    /// A calendar month.
    Month,
    /// A quarter of a year.
    Quarter,
    /// A calendar year.
    Year,
}

/// One day, week, month, quarter or year.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Interval {
    /// Its length.
    pub grain: Grain,
    /// Its first day.
    pub first: NaiveDate,
}

impl Interval {
    /// The one that has `date`.
    pub fn around(grain: Grain, date: NaiveDate) -> Self {
        let first = match grain {
            Grain::Day => Some(date),
            Grain::Week => date.week(Weekday::Mon).checked_first_day(),
            Grain::Month => date.with_day(1),
            Grain::Quarter => NaiveDate::from_ymd_opt(date.year(), 3 * date.quarter() - 2, 1),
            Grain::Year => date.with_ordinal(1),
        };
        Self { grain, first: first.unwrap_or(date) }
    }

    /// Its days.
    pub fn period(self) -> Period {
        let first = self.first;
        let period = match self.grain {
            Grain::Day => None,
            Grain::Week => Period::week(first.iso_week().year(), first.iso_week().week()),
            Grain::Month => Period::months(first, 1),
            Grain::Quarter => Period::months(first, 3),
            Grain::Year => Period::months(first, 12),
        };
        period.unwrap_or(Period { from: Day::new(first), to: Day::new(first) })
    }
}

/// As answers and filters name it: 2020-01-31, 2020-W05, 2020-01, 2020-Q1 or 2020.
impl std::fmt::Display for Interval {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let format = match self.grain {
            Grain::Day => "%Y-%m-%d",
            Grain::Week => "%G-W%V",
            Grain::Month => "%Y-%m",
            Grain::Quarter => "%Y-Q%q",
            Grain::Year => "%Y",
        };
        self.first.format(format).fmt(out)
    }
}

impl Period {
    /// A calendar year.
    pub fn year(year: i32) -> Option<Self> {
        Self::months(NaiveDate::from_ymd_opt(year, 1, 1)?, 12)
    }

    /// A calendar month, from 1 to 12.
    pub fn month(year: i32, month: u32) -> Option<Self> {
        Self::months(NaiveDate::from_ymd_opt(year, month, 1)?, 1)
    }

    /// A quarter, from 1 to 4.
    pub(crate) fn quarter(year: i32, quarter: u32) -> Option<Self> {
        Self::months(NaiveDate::from_ymd_opt(year, (3 * quarter).checked_sub(2)?, 1)?, 3)
    }

    /// An ISO 8601 week.
    pub(crate) fn week(year: i32, week: u32) -> Option<Self> {
        let day = |weekday| Day::new(NaiveDate::from_isoywd_opt(year, week, weekday)?);
        Some(Self { from: Some(day(Weekday::Mon)?), to: Some(day(Weekday::Sun)?) })
    }

    fn months(first: NaiveDate, count: u32) -> Option<Self> {
        let last = first.checked_add_months(Months::new(count))?.pred_opt()?;
        Some(Self { from: Some(Day::new(first)?), to: Some(Day::new(last)?) })
    }

    /// The period with each future end moved to `today`.
    #[must_use]
    pub fn until(self, today: NaiveDate) -> Self {
        let cut = |end: Option<Day>| end.and_then(|day| Day::new(day.date().min(today)));
        Self { from: cut(self.from), to: cut(self.to) }
    }

    /// The days that both have.
    #[must_use]
    pub fn within(self, other: Self) -> Self {
        Self { from: self.from.max(other.from), to: self.to.into_iter().chain(other.to).min() }
    }

    pub(crate) fn is_open(self) -> bool {
        self == Self::default()
    }

    /// A record without a date is only in the period that has no ends.
    #[inline]
    pub(crate) fn holds(self, day: Option<Day>) -> bool {
        let first = self.from.map_or(i32::from(self.to.is_some()), Day::number);
        let number = day.map_or(0, Day::number);
        (first <= number) & (number <= self.to.map_or(i32::MAX, Day::number))
    }
}

/// A period and the buckets that it is split into. A report has no buckets; a digest has years or months.
#[derive(Clone, Debug, Default)]
pub struct Periods {
    whole: Period,
    buckets: Vec<Period>,
}

impl Periods {
    /// `buckets` lie inside `whole`, have both ends, are in order and do not overlap.
    pub fn new(whole: Period, buckets: Vec<Period>) -> Self {
        Self { whole, buckets }
    }

    /// The whole period, then each bucket.
    pub fn iter(&self) -> impl Iterator<Item = Period> {
        std::iter::once(self.whole).chain(self.buckets.iter().copied())
    }

    /// Deals `items` into one list per period of [`Self::iter`], keeping their order.
    pub(crate) fn split<T: Copy>(&self, mut whole: Vec<T>, day: impl Fn(T) -> Option<Day>) -> Vec<Vec<T>> {
        self.keep_within(&mut whole, &day);
        whole.shrink_to_fit();
        if self.buckets.is_empty() {
            return vec![whole];
        }
        let bucket_of = self.bucket_finder();
        let homes: Vec<Option<NonZeroU16>> = whole.iter().map(|&item| bucket_of(day(item))).collect();
        // Lists of the right size from the start leave no outgrown blocks behind.
        let mut sizes = vec![0; self.buckets.len() + 1];
        homes.iter().flatten().for_each(|list| sizes[usize::from(list.get())] += 1);
        let mut lists: Vec<Vec<T>> = sizes.into_iter().map(Vec::with_capacity).collect();
        for (&item, home) in whole.iter().zip(homes) {
            if let Some(list) = home {
                lists[usize::from(list.get())].push(item);
            }
        }
        lists[0] = whole;
        lists
    }

    /// Keeps the items of the whole period.
    pub(crate) fn keep_within<T: Copy>(&self, items: &mut Vec<T>, day: impl Fn(T) -> Option<Day>) {
        let whole = self.whole;
        if !whole.is_open() {
            retain_branchless(items, |item| whole.holds(day(item)));
        }
    }

    /// Gives the position in [`Self::iter`] of a day's bucket. It uses a table, which is quicker than a search.
    pub(crate) fn bucket_finder(&self) -> impl Fn(Option<Day>) -> Option<NonZeroU16> {
        let first = self.buckets.first().and_then(|bucket| bucket.from).map_or(0, Day::number);
        let offset = move |day: Option<Day>| usize::try_from(day?.number() - first).ok();
        let mut table = Vec::new();
        for (bucket, position) in self.buckets.iter().zip(1..) {
            table.resize(offset(bucket.from).unwrap_or(0), None);
            table.resize(offset(bucket.to).unwrap_or(0) + 1, NonZeroU16::new(position));
        }
        move |day| *table.get(offset(day)?)?
    }
}

/// The instant of a wall-clock time. A repeated hour is read as its first pass, and a skipped one as the next hour.
pub(crate) fn in_zone(zone: Tz, time: NaiveDateTime) -> DateTime<Tz> {
    let earliest = |time| zone.from_local_datetime(&time).earliest();
    earliest(time)
        .or_else(|| earliest(time.checked_add_signed(TimeDelta::hours(1))?))
        .unwrap_or_else(|| zone.from_utc_datetime(&time))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn day(text: &str) -> Option<Day> {
        Day::new(text.parse().ok()?)
    }

    #[test]
    fn a_split_puts_each_day_in_its_own_bucket() {
        let buckets = [2019, 2021].map(|year| Period::year(year).unwrap());
        let days = ["2018-12-31", "2019-01-01", "2019-12-31", "2020-06-01", "2021-12-31", "2022-01-01", "none"];
        let lists = Periods::new(Period::default(), buckets.into()).split(days.into(), day);
        assert_eq!(lists, [days.to_vec(), vec!["2019-01-01", "2019-12-31"], vec!["2021-12-31"]]);
    }

    #[test]
    fn each_grain_has_its_name_and_its_days() {
        let around = |grain| {
            let interval = Interval::around(grain, "2020-02-03".parse().unwrap());
            let Period { from, to } = interval.period();
            format!("{interval}: {} {}", from.unwrap().date(), to.unwrap().date())
        };
        assert_eq!(around(Grain::Year), "2020: 2020-01-01 2020-12-31");
        assert_eq!(around(Grain::Quarter), "2020-Q1: 2020-01-01 2020-03-31");
        assert_eq!(around(Grain::Month), "2020-02: 2020-02-01 2020-02-29");
        assert_eq!(around(Grain::Week), "2020-W06: 2020-02-03 2020-02-09");
        assert_eq!(around(Grain::Day), "2020-02-03: 2020-02-03 2020-02-03");
    }

    #[test]
    fn hours_in_which_clocks_change_have_an_instant() {
        let at = |text: &str| in_zone(chrono_tz::Europe::Madrid, text.parse().unwrap()).to_rfc3339();
        assert_eq!(at("2024-03-31T02:30:00"), "2024-03-31T03:30:00+02:00");
        assert_eq!(at("2024-10-27T02:30:00"), "2024-10-27T02:30:00+02:00");
    }
}
