//! Columns and lines over time, for a saved picture.

use maud::{Markup, html};

use super::Drawing;
use super::ink::{self, MARK, MUTED, RULE, WIDTH, text_at, width_of};
use crate::charts::{Line, Marks, Scale, SeriesChart};

const LEFT: f64 = 60.0;
const RIGHT: f64 = WIDTH - 20.0;
const TOP: f64 = 22.0;
const BASELINE: f64 = 380.0;
const SIZE: f64 = 13.0;

#[derive(Clone, Copy, PartialEq)]
pub enum Style {
    /// Several series are stacked.
    Columns,
    Lines,
}

struct Plane {
    scale: Scale,
    /// That of one period.
    slot: f64,
}

impl Plane {
    /// `position` counts periods from the left edge.
    fn x(&self, position: f64) -> f64 {
        goteoapi::round(LEFT + position * self.slot, 1)
    }

    fn y(&self, value: f64) -> f64 {
        (BASELINE - (BASELINE - TOP) * self.scale.share(value)).round()
    }

    fn axes(&self, chart: &SeriesChart) -> Markup {
        let widest = chart.periods.iter().map(|period| width_of(period, SIZE)).fold(0.0, f64::max);
        let every = ((widest + 16.0) / self.slot).ceil().max(1.0) as usize;
        html! {
            @for value in self.scale.grid() {
                line x1=(LEFT) x2=(RIGHT) y1=(self.y(value)) y2=(self.y(value)) stroke=(RULE) {}
                (text_at(LEFT - 8.0, self.y(value) + 4.0, SIZE, MUTED, "end", &chart.page.locale.short_number(value)))
            }
            @for (position, period) in chart.periods.iter().enumerate().step_by(every) {
                (text_at(self.x(position as f64 + 0.5), BASELINE + 20.0, SIZE, MUTED, "middle", period))
            }
        }
    }

    fn columns(&self, chart: &SeriesChart) -> Markup {
        let width = goteoapi::round((self.slot * 0.76).min(110.0), 2);
        html! {
            @for (below, line) in chart.lines.iter().enumerate() {
                @for position in (0..chart.periods.len()).filter(|&position| line.values[position] > Some(0.0)) {
                    @let [foot, top] = [below, below + 1].map(|lines| self.y(chart.height(lines, position)));
                    rect x=(self.x(position as f64 + 0.5) - width / 2.0) y=(top) width=(width) height=((foot - top).max(1.0)) fill=(ink::of(line.colour)) {}
                }
            }
        }
    }

    /// A value between two gaps is a dot.
    fn line(&self, line: &Line) -> Markup {
        let points: Vec<_> = line
            .values
            .iter()
            .enumerate()
            .map(|(position, value)| Some((self.x(position as f64 + 0.5), self.y((*value)?))))
            .collect();
        let colour = ink::of(line.colour);
        html! {
            @for stretch in points.split(Option::is_none).filter(|stretch| !stretch.is_empty()) {
                @if let [Some((x, y))] = stretch { circle cx=(x) cy=(y) r="3" fill=(colour) {} } @else {
                    polyline fill="none" stroke=(colour) stroke-width="2.5" stroke-linejoin="round"
                        points={ @for (x, y) in stretch.iter().flatten() { (x) "," (y) " " } } {}
                }
            }
        }
    }

    fn marks(&self, chart: &SeriesChart, marks: &Marks) -> Markup {
        html! {
            @for (number, (level, name)) in marks.levels.iter().enumerate() {
                line x1=(LEFT) x2=(RIGHT) y1=(self.y(*level)) y2=(self.y(*level)) stroke=(MARK) stroke-dasharray="4 3" {}
                // Side by side, since two levels may lie close.
                (text_at(LEFT + 6.0 + 190.0 * number as f64, self.y(*level) - 5.0, SIZE, MARK, "start", &format!("{name} {}", chart.unit.write(&chart.page.locale, *level))))
            }
            @for (position, name) in marks.starts.iter().filter(|(position, _)| *position <= chart.periods.len()) {
                @let x = self.x(*position as f64);
                line x1=(x) x2=(x) y1="0" y2=(BASELINE) stroke=(MARK) stroke-dasharray="4 3" {}
                @let (offset, anchor) = if x > 0.85 * RIGHT { (-5.0, "end") } else { (5.0, "start") };
                (text_at(x + offset, 12.0, SIZE, MARK, anchor, name))
            }
        }
    }
}

pub fn draw(chart: &SeriesChart, style: Style, marks: &Marks) -> Drawing {
    let highest = if style == Style::Columns { chart.highest_stack() } else { chart.highest_value() };
    let most = marks.levels.iter().map(|&(level, _)| level).fold(highest, f64::max);
    let plane = Plane { scale: Scale::to(most, chart.unit), slot: (RIGHT - LEFT) / chart.periods.len().max(1) as f64 };
    let body = html! {
        (plane.axes(chart))
        @if style == Style::Columns { (plane.columns(chart)) } @else { @for line in &chart.lines { (plane.line(line)) } }
        (plane.marks(chart, marks))
    };
    let legend = chart.lines.iter().map(|line| (ink::of(line.colour), line.label.clone())).collect();
    Drawing { title: chart.title.clone(), unit: chart.unit, height: BASELINE + 28.0, body, legend }
}
