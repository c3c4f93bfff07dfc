//! Charts as SVG. Widths are percentages, so that they fit any screen while their text keeps its size.

mod plot;
mod running;
mod series;

use goteoapi_stats::{Dimension, Measure};
use maud::{Markup, html};

use self::plot::{BASELINE, Plot, Slot};
pub use self::plot::{Marks, Scale};
pub use self::running::{RunningDay, running_total};
pub use self::series::{Colour, Line, SeriesChart};
use crate::labels::{dimension_name, message_id};
use crate::page::Page;
use crate::parts::{Unit, maybe_link, table, text};
use crate::pictures::over_time::Style;
use crate::pictures::{self, offer};

pub struct Point {
    pub label: String,
    pub value: f64,
    pub link: Option<String>,
}

pub struct Chart<'a> {
    pub page: &'a Page,
    /// The heads of its table.
    pub dimension: String,
    pub measure: String,
    pub unit: Unit,
    pub points: Vec<Point>,
}

fn percent(share: f64) -> String {
    format!("{:.2}%", 100.0 * share)
}

/// The left edge and the width of one of `count` columns.
fn column(position: usize, count: usize) -> [String; 2] {
    let slot = 1.0 / count as f64;
    let width = (slot * 0.76).min(0.12);
    [(position as f64 + 0.5) * slot - width / 2.0, width].map(percent)
}

/// A chart with its figures as a table, folded below it.
fn with_table(page: &Page, chart: Markup, table: Markup) -> Markup {
    html! { (chart) details { summary { (page.text("as-table")) } (table) } }
}

impl<'a> Chart<'a> {
    pub fn of(page: &'a Page, dimension: Dimension, measure: Measure, points: Vec<Point>) -> Self {
        let unit = page.unit_of(measure);
        Self {
            page,
            dimension: dimension_name(page, dimension),
            measure: page.text(&message_id(measure)),
            unit,
            points,
        }
    }

    pub fn title(&self) -> String {
        format!("{} · {}", self.measure, self.dimension)
    }

    pub fn written(&self, value: f64) -> String {
        self.unit.write(&self.page.locale, value)
    }

    fn tooltip(&self, point: &Point) -> String {
        format!("{}: {}", point.label, self.written(point.value))
    }

    pub fn most(&self) -> f64 {
        self.points.iter().map(|point| point.value).fold(0.0, f64::max)
    }

    /// `None` without points.
    fn with_table(&self, chart: Markup) -> Option<Markup> {
        let row =
            |point: &Point| vec![maybe_link(point.link.as_deref(), &point.label), text(self.written(point.value))];
        let table =
            table(&self.title(), &[self.dimension.clone(), self.measure.clone()], 1, self.points.iter().map(row));
        (!self.points.is_empty()).then(|| with_table(self.page, chart, table))
    }

    fn as_series(&self) -> SeriesChart<'a> {
        let values = self.points.iter().map(|point| Some(point.value)).collect();
        let line = Line { label: self.measure.clone(), colour: Colour::Own(0), values };
        let periods = self.points.iter().map(|point| point.label.clone()).collect();
        SeriesChart { page: self.page, title: self.title(), unit: self.unit, periods, lines: vec![line] }
    }

    pub fn columns(&self, marks: &Marks) -> Option<Markup> {
        offer(self.page, || pictures::over_time::draw(&self.as_series(), Style::Columns, marks));
        let slot =
            |point: &Point| Slot { label: point.label.clone(), tooltip: self.tooltip(point), link: point.link.clone() };
        let slots = self.points.iter().map(slot).collect();
        let plot = Plot { page: self.page, title: self.title(), unit: self.unit, slots, most: self.most(), marks };
        self.with_table(plot.around(|scale| {
            html! {
                @for (position, point) in self.points.iter().enumerate().filter(|(_, point)| point.value > 0.0) {
                    @let [x, width] = column(position, self.points.len());
                    @let top = scale.y(point.value).min(BASELINE - 1.0);
                    rect.bar x=(x) width=(width) y=(top) height=(BASELINE - top) rx="2" {}
                }
            }
        }))
    }

    /// One below the other, each with its whole name and its value.
    pub fn bars(&self) -> Option<Markup> {
        offer(self.page, || pictures::bars::draw(self));
        let most = self.most().max(f64::MIN_POSITIVE);
        let bar = |point: &Point| html! { span.label { (point.label) } b { (self.written(point.value)) } (meter(point.value / most)) };
        (!self.points.is_empty()).then(|| html! {
            ul.bars aria-label=(self.title()) {
                @for point in &self.points {
                    li title=(self.tooltip(point)) { @if let Some(link) = &point.link { a href=(link) { (bar(point)) } } @else { div { (bar(point)) } } }
                }
            }
        })
    }
}

/// A share of a whole, as a thin bar beside the text that gives it.
pub fn meter(share: f64) -> Markup {
    html! {
        svg.meter height="8" aria-hidden="true" {
            rect.track width="100%" height="8" rx="4" {}
            rect.bar width=(percent(share.clamp(0.0, 1.0))) height="8" rx="4" {}
        }
    }
}
