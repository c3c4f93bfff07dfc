//! The largest groups of one dimension. Each leads to a view that has its figure.

use goteoapi::Result;
use maud::{Markup, html};

use crate::api::{INVESTS, Request, Row};
use crate::card::Card;
use crate::charts::{Chart, Point};
use crate::filters::Side;
use crate::labels::Labels;
use crate::page::Page;
use crate::parts::{Unit, largest_note};

const MOST_BARS: usize = 8;

pub struct Ranking<'a> {
    pub page: &'a Page,
    /// That of its card.
    pub id: &'a str,
    /// With the filters.
    pub request: Request,
    pub dimension: &'a str,
    pub measure: &'a str,
    pub unit: Unit,
}

impl<'a> Ranking<'a> {
    pub fn of_pledged(page: &'a Page, id: &'a str, dimension: &'a str) -> Self {
        Self { page, id, request: page.request(INVESTS, &[]), dimension, measure: "pledged", unit: Unit::Money }
    }

    /// Of the money that was not returned.
    pub fn of_kept(page: &'a Page, id: &'a str, dimension: &'a str) -> Self {
        Self { measure: "kept-amount", ..Self::of_pledged(page, id, dimension) }
    }

    /// The same, of one source.
    pub fn of_source(page: &'a Page, id: &'a str, dimension: &'a str, source: &str) -> Self {
        Self { request: page.request(INVESTS, &[("source", source)]), ..Self::of_kept(page, id, dimension) }
    }

    fn link(&self, value: &str) -> Option<String> {
        let filter = if self.dimension == "area" { &Side::Donors.filter("area") } else { self.dimension };
        self.page.link_to_group(filter, value)
    }

    fn draw(&self, rows: &[Row]) -> Result<Option<Markup>> {
        let Self { page, dimension, measure, unit, .. } = *self;
        let labels = Labels::new(page, dimension, rows);
        let (named, unnamed): (Vec<&Row>, Vec<&Row>) = rows.iter().partition(|row| row.name(dimension).is_some());
        let point = |row: &&Row| {
            let link = row.value(dimension).and_then(|value| self.link(&value));
            Ok(Point { label: labels.of(row).into(), value: row.number(measure)?, link })
        };
        let points = named.iter().take(MOST_BARS).map(point).collect::<Result<_>>()?;
        let subject = self.request.path.trim_start_matches("/stats/").trim_end_matches('/');
        let (dimension, name) = (page.text(&format!("by-{dimension}")), page.text(&format!("{subject}-{measure}")));
        let bars = Chart { page, dimension, measure: name, unit, points }.bars();
        let rest = unnamed.iter().map(|row| row.number(measure)).sum::<Result<f64>>()?;
        let rest_id = if self.dimension == "area" { "ranking-unplaced" } else { "ranking-rest" };
        Ok((bars.is_some() || rest > 0.0).then(|| html! {
            (bars.unwrap_or_default())
            (largest_note(page, MOST_BARS, named.len()))
            @if rest > 0.0 { p.about { (page.locale.text_with(rest_id, &[("figure", &unit.write(&page.locale, rest))])) } }
        }))
    }

    pub async fn card(self) -> Markup {
        let order = format!("-{}", self.measure);
        let request = self.request.with(&[("by", self.dimension), ("measures", self.measure), ("sort", &order)]);
        let rows: Result<Vec<Row>> = request.items(&self.page.cx).await;
        Card::new(self.page, self.id).source(&request).show(rows.and_then(|rows| self.draw(&rows)))
    }
}
