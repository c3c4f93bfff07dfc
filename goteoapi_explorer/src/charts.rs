//! Charts as SVG. Widths are percentages, so that they fit any screen while their text keeps its size.

use maud::{Markup, html};

use crate::page::Page;
use crate::parts::{Unit, maybe_link, table, text};

const PLOT_TOP: f64 = 22.0;
const PLOT_HEIGHT: f64 = 190.0;
const AXIS_HEIGHT: f64 = 26.0;
/// As many labels as fit under a chart on a phone.
const MOST_LABELS: usize = 3;
/// Years are short.
const MOST_YEARS: usize = 6;
const BAR_ROW_HEIGHT: usize = 40;
/// Longer labels would run into their values on a phone.
const LABEL_LETTERS: usize = 30;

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

/// Lines with a name: levels across a chart, and the starts of its stretches.
#[derive(Default)]
pub struct Marks {
    pub levels: Vec<(f64, String)>,
    /// By the position of a point.
    pub starts: Vec<(usize, String)>,
}

fn percent(share: f64) -> String {
    format!("{:.2}%", 100.0 * share)
}

pub fn shortened(text: &str, letters: usize) -> String {
    if text.chars().count() <= letters { text.into() } else { text.chars().take(letters - 1).chain(['…']).collect() }
}

/// The step between grid lines: 1, 2 or 5 times a power of ten, and at most five to `most`.
fn grid_step(most: f64) -> f64 {
    let power = 10f64.powf((most / 5.0).max(1.0).log10().floor());
    [1.0, 2.0, 5.0].into_iter().map(|step| step * power).find(|step| step * 5.0 >= most).unwrap_or(10.0 * power)
}

impl Chart<'_> {
    fn title(&self) -> String {
        format!("{} · {}", self.measure, self.dimension)
    }

    fn written(&self, value: f64) -> String {
        self.unit.write(&self.page.locale, value)
    }

    fn tooltip(&self, point: &Point) -> Markup {
        html! { title { (point.label) ": " (self.written(point.value)) } }
    }

    fn most(&self) -> f64 {
        self.points.iter().map(|point| point.value).fold(0.0, f64::max)
    }

    /// `None` without points.
    fn with_table(&self, chart: Markup) -> Option<Markup> {
        let row =
            |point: &Point| vec![maybe_link(point.link.as_deref(), &point.label), text(self.written(point.value))];
        let table =
            table(&self.title(), &[self.dimension.clone(), self.measure.clone()], 1, self.points.iter().map(row));
        (!self.points.is_empty())
            .then(|| html! { (chart) details { summary { (self.page.text("as-table")) } (table) } })
    }

    /// Axes around `draw`, which is told how to turn a value into a height.
    fn plot(&self, marks: &Marks, draw: impl Fn(&dyn Fn(f64) -> f64) -> Markup) -> Option<Markup> {
        let most = marks.levels.iter().map(|&(level, _)| level).fold(self.most(), f64::max);
        let step = grid_step(most);
        let count = self.points.len();
        let steps = (most / step).ceil().max(1.0);
        let y = |value: f64| (PLOT_TOP + PLOT_HEIGHT * (1.0 - value.max(0.0) / (steps * step))).round();
        let x = |position: f64| position / count as f64;
        let is_short = self.points.iter().all(|point| point.label.len() <= "2020".len());
        let every = count.div_ceil(if is_short { MOST_YEARS } else { MOST_LABELS }).max(1);
        self.with_table(html! {
            .plot {
                svg width="100%" height=(PLOT_TOP + PLOT_HEIGHT + AXIS_HEIGHT) role="img" aria-label=(self.title()) {
                    @for value in (0..=steps as u32).map(|line| f64::from(line) * step) {
                        line.grid x2="100%" y1=(y(value)) y2=(y(value)) {}
                        text.axis x="-8" y=(y(value) + 4.0) text-anchor="end" { (self.page.locale.short_number(value)) }
                    }
                    (draw(&y))
                    @for (position, point) in self.points.iter().enumerate().skip((every - 1) / 2).step_by(every) {
                        @let centre = x(position as f64 + 0.5);
                        text.axis x=(percent(centre)) y=(y(0.0) + 19.0) text-anchor=(if centre > 0.9 && !is_short { "end" } else { "middle" }) { (point.label) }
                    }
                    @for (level, name) in &marks.levels {
                        line.mark x2="100%" y1=(y(*level)) y2=(y(*level)) {}
                        text.mark x="6" y=(y(*level) + 14.0) { (name) " " (self.written(*level)) }
                    }
                    @for (position, name) in marks.starts.iter().filter(|(position, _)| *position < count) {
                        @let start = x(*position as f64);
                        line.mark x1=(percent(start)) x2=(percent(start)) y1="4" y2=(y(0.0)) {}
                        text.mark x=(percent(start)) y="14" dx=(if start > 0.8 { -5 } else { 5 }) text-anchor=(if start > 0.8 { "end" } else { "start" }) { (name) }
                    }
                    // A full-height target for each tooltip, since a low value is hard to point at.
                    @for (position, point) in self.points.iter().enumerate() {
                        rect.target x=(percent(x(position as f64))) width=(percent(x(1.0))) y=(PLOT_TOP) height=(PLOT_HEIGHT) { (self.tooltip(point)) }
                    }
                }
            }
        })
    }

    pub fn columns(&self, marks: &Marks) -> Option<Markup> {
        let slot = 1.0 / self.points.len() as f64;
        let width = (slot * 0.76).min(0.12);
        self.plot(marks, |y| {
            html! {
                @for (position, point) in self.points.iter().enumerate().filter(|(_, point)| point.value > 0.0) {
                    @let top = y(point.value).min(y(0.0) - 1.0);
                    rect.bar x=(percent((position as f64 + 0.5) * slot - width / 2.0)) width=(percent(width)) y=(top) height=(y(0.0) - top) rx="2" {}
                }
            }
        })
    }

    pub fn area(&self, marks: &Marks) -> Option<Markup> {
        let count = self.points.len();
        let height = PLOT_TOP + PLOT_HEIGHT;
        self.plot(marks, |y| {
            let line: String =
                (1..).zip(&self.points).map(|(end, point)| format!("L{end} {}", y(point.value))).collect();
            html! {
                svg width="100%" height=(height) viewBox={ "0 0 " (count) " " (height) } preserveAspectRatio="none" {
                    path.area d={ "M0 " (height) (line) "V" (height) "Z" } {}
                    path.line d={ "M0 " (height) (line) } {}
                }
            }
        })
    }

    /// One below the other, each with its name and value.
    pub fn bars(&self) -> Option<Markup> {
        let most = self.most().max(f64::MIN_POSITIVE);
        let bar = |row: usize, point: &Point| {
            let top = row * BAR_ROW_HEIGHT;
            html! {
                (self.tooltip(point))
                rect.target width="100%" y=(top) height=(BAR_ROW_HEIGHT) {}
                text.label y=(top + 16) { (shortened(&point.label, LABEL_LETTERS)) }
                text.value x="100%" y=(top + 16) text-anchor="end" { (self.written(point.value)) }
                rect.track width="100%" y=(top + 23) height="8" rx="4" {}
                rect.bar width=(percent(point.value.max(0.0) / most)) y=(top + 23) height="8" rx="4" {}
            }
        };
        self.with_table(html! {
            svg.bars width="100%" height=(self.points.len() * BAR_ROW_HEIGHT) role="group" aria-label=(self.title()) {
                @for (row, point) in self.points.iter().enumerate() {
                    @if let Some(link) = &point.link { a href=(link) { (bar(row, point)) } } @else { g { (bar(row, point)) } }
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
