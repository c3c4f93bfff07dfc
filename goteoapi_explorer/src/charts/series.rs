//! Several series over the same periods, as stacked columns or as lines.

use itertools::Itertools;
use maud::{Markup, html};

use super::column;
use super::plot::{Marks, Plot, Scale, Slot, stretched};
use crate::page::Page;
use crate::parts::Unit;
use crate::pictures::offer;
use crate::pictures::over_time::{self, Style};

#[derive(Clone, Copy)]
pub enum Colour {
    /// From 0, and below [`Colour::COUNT`].
    Own(usize),
    Others,
    Unknown,
}

impl Colour {
    /// As many as can be told apart.
    pub const COUNT: usize = 6;

    fn class(self) -> String {
        match self {
            Self::Own(number) => format!("series-{number}"),
            Self::Others => "series-others".into(),
            Self::Unknown => "series-unknown".into(),
        }
    }
}

pub struct Line {
    pub label: String,
    pub colour: Colour,
    /// For each period. A mean of nothing is a gap.
    pub values: Vec<Option<f64>>,
}

pub struct SeriesChart<'a> {
    pub page: &'a Page,
    pub title: String,
    pub unit: Unit,
    /// Their labels.
    pub periods: Vec<String>,
    pub lines: Vec<Line>,
}

/// Each stretch without a gap begins with a dot, so that a lone value shows.
fn path(line: &Line, scale: Scale) -> String {
    let step = |(position, value): (usize, &Option<f64>)| {
        let point = format!("{position}.5 {}", scale.y((*value)?));
        let follows = position > 0 && line.values[position - 1].is_some();
        Some(if follows { format!("L{point}") } else { format!("M{point}h0") })
    };
    line.values.iter().enumerate().filter_map(step).collect()
}

impl SeriesChart<'_> {
    fn slot(&self, (position, period): (usize, &String)) -> Slot {
        let figure =
            |line: &Line| format!("{}: {}", line.label, self.unit.write_any(&self.page.locale, line.values[position]));
        Slot {
            label: period.clone(),
            tooltip: format!("{period}\n{}", self.lines.iter().map(figure).join("\n")),
            link: None,
        }
    }

    fn around(&self, most: f64, draw: impl FnOnce(Scale) -> Markup) -> Markup {
        let slots = self.periods.iter().enumerate().map(|period| self.slot(period)).collect();
        let plot =
            Plot { page: self.page, title: self.title.clone(), unit: self.unit, slots, most, marks: &Marks::default() };
        html! {
            (plot.around(draw))
            p.legend { @for line in &self.lines { span class={ "key " (line.colour.class()) } { (line.label) } } }
        }
    }

    /// The sum of the first `lines` in one period.
    pub fn height(&self, lines: usize, position: usize) -> f64 {
        self.lines[..lines].iter().filter_map(|line| line.values[position]).sum()
    }

    pub fn highest_stack(&self) -> f64 {
        (0..self.periods.len()).map(|position| self.height(self.lines.len(), position)).fold(0.0, f64::max)
    }

    pub fn highest_value(&self) -> f64 {
        self.lines.iter().flat_map(|line| &line.values).flatten().copied().fold(0.0, f64::max)
    }

    /// For series that add up to a whole.
    pub fn stacked(&self) -> Markup {
        let positions = || 0..self.periods.len();
        offer(self.page, || over_time::draw(self, Style::Columns, &Marks::default()));
        self.around(self.highest_stack(), |scale| {
            html! {
                @for (below, line) in self.lines.iter().enumerate() {
                    g class=(line.colour.class()) {
                        @for position in positions().filter(|&position| line.values[position] > Some(0.0)) {
                            @let [x, width] = column(position, self.periods.len());
                            @let [foot, top] = [below, below + 1].map(|lines| scale.y(self.height(lines, position)));
                            rect.bar x=(x) width=(width) y=(top) height=((foot - top).max(1.0)) {}
                        }
                    }
                }
            }
        })
    }

    pub fn lines(&self) -> Markup {
        offer(self.page, || over_time::draw(self, Style::Lines, &Marks::default()));
        self.around(self.highest_value(), |scale| {
            stretched(self.periods.len(), html! { @for line in &self.lines { path class={ "line " (line.colour.class()) } d=(path(line, scale)) {} } })
        })
    }
}
