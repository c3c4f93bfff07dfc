//! Money over time, at a grain that suits the period.

use goteoapi::Result;
use maud::Markup;

use crate::api::{INVESTS, Request, Row, Sum};
use crate::charts::{Chart, Marks, Point};
use crate::page::Page;
use crate::params::{EMBED, YEAR};
use crate::parts::{Card, Unit};

/// Each grain, with the most months that it suits.
const GRAINS: [(&str, usize); 4] = [("day", 5), ("week", 11), ("month", 48), ("quarter", 96)];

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
        let point = |(name, value): &(String, f64)| {
            let is_a_date = matches!(self.grain, "year" | "month");
            let link =
                is_a_date.then(|| page.link_here(&[("from_date", name), ("to_date", name), (YEAR, ""), (EMBED, "")]));
            Point { label: page.locale.period(name), value: *value, link }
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
    let year = page.value(YEAR);
    let dates =
        if year.is_empty() { Vec::new() } else { vec![("from_date", year.as_str()), ("to_date", year.as_str())] };
    let series = Series::of(page, page.request(INVESTS, &dates), "pledged").await;
    let chart = series
        .periods
        .clone()
        .map(|periods| series.chart(page, "invests-pledged", &periods).columns(&Marks::default()));
    Card::new(page, "over-time").wide().source(&series.request).show(chart)
}
