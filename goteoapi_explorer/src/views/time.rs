//! Money over time, at a grain that suits the period.

use chrono::{Days, Months, NaiveDate};
use goteoapi::Result;
use maud::Markup;

use crate::api::{INVESTS, Request, Row, Sum};
use crate::card::Card;
use crate::charts::{Chart, Marks, Point};
use crate::page::Page;
use crate::params::{EMBED, FROM_DATE, TO_DATE, YEAR};
use crate::parts::Unit;

/// Each grain, with the most months that it suits.
const GRAINS: [(&str, usize); 4] = [("day", 5), ("week", 11), ("month", 48), ("quarter", 96)];

/// The first and the last day of a period as `/stats/` names it.
fn days_of(period: &str) -> Option<[NaiveDate; 2]> {
    let months = |year: &str, first: u32, count: u32| {
        let start = NaiveDate::from_ymd_opt(year.parse().ok()?, first, 1)?;
        Some([start, start.checked_add_months(Months::new(count))?.pred_opt()?])
    };
    match period.split('-').collect::<Vec<_>>()[..] {
        [year] => months(year, 1, 12),
        [year, part] if part.starts_with('Q') => months(year, 3 * part[1..].parse::<u32>().ok()? - 2, 3),
        [_, part] if part.starts_with('W') => {
            let monday = NaiveDate::parse_from_str(&format!("{period}-1"), "%G-W%V-%u").ok()?;
            Some([monday, monday.checked_add_days(Days::new(6))?])
        }
        [year, month] => months(year, month.parse().ok()?, 1),
        _ => Some([period.parse().ok()?; 2]),
    }
}

/// The part of a period that lies within the page's dates, as filters.
pub fn dates_within(page: &Page, period: &str) -> Option<[String; 2]> {
    let [first, last] = days_of(period)?;
    let given = |name| page.value(name).parse::<NaiveDate>().ok();
    let (first, last) =
        (given(FROM_DATE).map_or(first, |day| day.max(first)), given(TO_DATE).map_or(last, |day| day.min(last)));
    Some([first, last].map(|day| day.to_string()))
}

/// This page, narrowed to a period.
pub fn link_to_period(page: &Page, period: &str) -> Option<String> {
    let [first, last] = dates_within(page, period)?;
    Some(page.link_here(&[(FROM_DATE, &first), (TO_DATE, &last), (YEAR, ""), (EMBED, "")]))
}

pub struct Series {
    pub grain: &'static str,
    pub request: Request,
    /// Each period as the API names it, with its figure.
    pub periods: Result<Vec<(String, f64)>>,
}

impl Series {
    /// `request` has the filters, and `measure` is one that [`Sum`] reads.
    pub async fn of(page: &Page, request: Request, measure: &str) -> Self {
        let at = async |grain: &'static str| {
            let request = request.with(&[("by", grain), ("measures", measure)]);
            let dated = |row: Row<Sum>| Some((row.value(grain)?, row.measures.money));
            let periods = request.items(&page.cx).await.map(|rows| rows.into_iter().filter_map(dated).collect());
            Self { grain, request, periods }
        };
        let months = at("month").await;
        let count = months.periods.as_ref().map_or(0, Vec::len);
        match GRAINS.iter().find(|&&(_, most)| count <= most).map_or("year", |&(grain, _)| grain) {
            grain if grain == "month" || count == 0 => months,
            grain => at(grain).await,
        }
    }

    /// Without points if nothing was given in any period.
    pub fn chart<'a>(&self, page: &'a Page, measure: &str, periods: &[(String, f64)]) -> Chart<'a> {
        let point = |(name, value): &(String, f64)| Point {
            label: page.locale.period(name),
            value: *value,
            link: link_to_period(page, name),
        };
        let points = if periods.iter().all(|&(_, value)| value == 0.0) {
            Vec::new()
        } else {
            periods.iter().map(point).collect()
        };
        Chart {
            page,
            dimension: page.text(&format!("by-{}", self.grain)),
            measure: page.text(measure),
            unit: Unit::Money,
            points,
        }
    }
}

pub async fn money_over_time(page: &Page) -> Markup {
    // `year` narrows this chart alone.
    let year = dates_within(page, page.value(YEAR));
    let dates: Vec<_> = year.iter().flat_map(|[first, last]| [(FROM_DATE, first.as_str()), (TO_DATE, last)]).collect();
    let series = Series::of(page, page.request(INVESTS, &dates), "pledged").await;
    let chart = series
        .periods
        .clone()
        .map(|periods| series.chart(page, "invests-pledged", &periods).columns(&Marks::default()));
    Card::new(page, "over-time").wide().source(&series.request).show(chart)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_kind_of_period_has_its_days() {
        let days = |period| days_of(period).map(|[first, last]| format!("{first} {last}")).unwrap_or_default();
        assert_eq!(days("2020"), "2020-01-01 2020-12-31");
        assert_eq!(days("2020-Q4"), "2020-10-01 2020-12-31");
        assert_eq!(days("2020-02"), "2020-02-01 2020-02-29");
        assert_eq!(days("2020-W01"), "2019-12-30 2020-01-05");
        assert_eq!(days("2020-02-03"), "2020-02-03 2020-02-03");
        assert_eq!(days(""), "");
    }
}
