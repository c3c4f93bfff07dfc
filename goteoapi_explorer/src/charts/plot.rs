//! The axes, marks and tooltips around a chart over time.

use maud::{Markup, html};

use super::percent;
use crate::page::Page;
use crate::parts::Unit;

const TOP: f64 = 22.0;
const HEIGHT: f64 = 190.0;
pub const BASELINE: f64 = TOP + HEIGHT;
const AXIS_HEIGHT: f64 = 26.0;
/// As many labels as fit under a chart on a phone.
const MOST_LABELS: usize = 3;
/// Years are short.
const MOST_YEARS: usize = 6;
/// That of a mark's name, with the room around it.
const LINE_HEIGHT: f64 = 15.0;

/// More would be too narrow to point at.
const MOST_TOOLTIPS: usize = 400;

/// Lines with a name: levels across a chart, and the starts of its stretches.
#[derive(Default)]
pub struct Marks {
    pub levels: Vec<(f64, String)>,
    /// By the position of a slot. One past the last is the chart's end.
    pub starts: Vec<(usize, String)>,
}

/// One step along the axis.
pub struct Slot {
    pub label: String,
    pub tooltip: String,
    pub link: Option<String>,
}

pub struct Plot<'a> {
    pub page: &'a Page,
    pub title: String,
    pub unit: Unit,
    pub slots: Vec<Slot>,
    /// The highest value that is drawn.
    pub most: f64,
    pub marks: &'a Marks,
}

/// Turns a value into a height.
#[derive(Clone, Copy)]
pub struct Scale {
    step: f64,
    steps: f64,
}

impl Scale {
    /// Its grid lines are 1, 2 or 5 times a power of ten apart, and at most five lead to `most`.
    pub fn to(most: f64, unit: Unit) -> Self {
        let least_step = if unit == Unit::Ratio { 0.1 } else { 1.0 };
        let power = 10f64.powf((most / 5.0).max(least_step).log10().floor());
        let step = [1.0, 2.0, 5.0]
            .into_iter()
            .map(|step| step * power)
            .find(|step| step * 5.0 >= most)
            .unwrap_or(10.0 * power);
        Self { step, steps: (most / step).ceil().max(1.0) }
    }

    /// The values of its grid lines.
    pub fn grid(self) -> impl Iterator<Item = f64> {
        (0..=self.steps as u32).map(move |line| f64::from(line) * self.step)
    }

    /// How far up a value is, from 0 to 1.
    pub fn share(self, value: f64) -> f64 {
        value.max(0.0) / (self.steps * self.step)
    }

    pub fn y(self, value: f64) -> f64 {
        (TOP + HEIGHT * (1.0 - self.share(value))).round()
    }
}

impl Plot<'_> {
    /// A name goes below its line or, where the next line is in the way, above it.
    fn levels(&self, scale: Scale) -> Markup {
        let mut levels: Vec<_> = self.marks.levels.iter().collect();
        levels.sort_by(|one, other| one.0.total_cmp(&other.0));
        let mut taken_from = BASELINE;
        let name_at = |&(level, _): &(f64, String)| {
            let y = scale.y(level);
            let baseline = if y + LINE_HEIGHT <= taken_from { y + LINE_HEIGHT - 1.0 } else { y.min(taken_from) - 4.0 };
            taken_from = y.min(baseline - LINE_HEIGHT + 4.0);
            baseline
        };
        let baselines: Vec<f64> = levels.iter().copied().map(name_at).collect();
        html! {
            @for ((level, name), baseline) in levels.into_iter().zip(baselines) {
                line.mark x2="100%" y1=(scale.y(*level)) y2=(scale.y(*level)) {}
                text.mark x="6" y=(baseline) { (name) " " (self.unit.write(&self.page.locale, *level)) }
            }
        }
    }

    pub fn around(&self, draw: impl FnOnce(Scale) -> Markup) -> Markup {
        let most = self.marks.levels.iter().map(|&(level, _)| level).fold(self.most, f64::max);
        let scale = Scale::to(most, self.unit);
        let count = self.slots.len();
        let x = |position: f64| position / count as f64;
        let is_short = self.slots.iter().all(|slot| slot.label.len() <= "2020".len());
        let every = count.div_ceil(if is_short { MOST_YEARS } else { MOST_LABELS }).max(1);
        html! {
            .plot {
                svg width="100%" height=(BASELINE + AXIS_HEIGHT) role=(if self.slots.iter().any(|slot| slot.link.is_some()) { "group" } else { "img" }) aria-label=(self.title) {
                    @for value in scale.grid() {
                        line.grid x2="100%" y1=(scale.y(value)) y2=(scale.y(value)) {}
                        text.axis x="-8" y=(scale.y(value) + 4.0) text-anchor="end" { (self.page.locale.short_number(value)) }
                    }
                    (draw(scale))
                    @for (position, slot) in self.slots.iter().enumerate().skip((every - 1) / 2).step_by(every) {
                        @let centre = x(position as f64 + 0.5);
                        text.axis x=(percent(centre)) y=(BASELINE + 19.0) text-anchor=(if centre > 0.9 && !is_short { "end" } else { "middle" }) { (slot.label) }
                    }
                    (self.levels(scale))
                    @for (position, name) in self.marks.starts.iter().filter(|(position, _)| *position <= count) {
                        @let start = x(*position as f64);
                        line.mark x1=(percent(start)) x2=(percent(start)) y1="4" y2=(BASELINE) {}
                        text.mark x=(percent(start)) y="14" dx=(if start > 0.8 { -5 } else { 5 }) text-anchor=(if start > 0.8 { "end" } else { "start" }) { (name) }
                    }
                    // A full-height target for each tooltip, since a low value is hard to point at.
                    @for (position, slot) in self.slots.iter().enumerate().filter(|_| count <= MOST_TOOLTIPS) {
                        @let target = html! { rect.target x=(percent(x(position as f64))) width=(percent(x(1.0))) y=(TOP) height=(HEIGHT) { title { (slot.tooltip) } } };
                        // The table below the chart has the same links, for the keyboard.
                        @if let Some(link) = &slot.link { a href=(link) tabindex="-1" aria-label=(slot.tooltip) { (target) } } @else { (target) }
                    }
                }
            }
        }
    }
}

/// Paths in which one unit across is one of `slots`.
pub fn stretched(slots: usize, paths: Markup) -> Markup {
    html! { svg width="100%" height=(BASELINE) viewBox={ "0 0 " (slots) " " (BASELINE) } preserveAspectRatio="none" { (paths) } }
}
