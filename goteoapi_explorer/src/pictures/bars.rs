//! Bars, one below the other, for a saved picture.

use maud::html;

use super::Drawing;
use super::ink::{self, INK, WIDTH, fitted, text_at, width_of};
use crate::charts::{Chart, Colour};

const ROW: f64 = 28.0;
const SIZE: f64 = 14.0;
const MOST_LABEL_WIDTH: f64 = 440.0;
const VALUE_WIDTH: f64 = 130.0;
const GAP: f64 = 10.0;

pub fn draw(chart: &Chart) -> Drawing {
    let left =
        chart.points.iter().map(|point| width_of(&point.label, SIZE)).fold(0.0, f64::max).min(MOST_LABEL_WIDTH) + GAP;
    let most = chart.most().max(f64::MIN_POSITIVE);
    let body = html! {
        @for (row, point) in chart.points.iter().enumerate() {
            @let top = row as f64 * ROW;
            @let length = ((WIDTH - left - VALUE_WIDTH) * point.value.max(0.0) / most).ceil();
            (text_at(left - GAP, top + 19.0, SIZE, INK, "end", &fitted(&point.label, SIZE, MOST_LABEL_WIDTH)))
            rect x=(left) y=(top + 5.0) width=(length) height=(ROW - 10.0) fill=(ink::of(Colour::Own(0))) {}
            (text_at(left + length + GAP, top + 19.0, SIZE, INK, "start", &chart.written(point.value)))
        }
    };
    Drawing {
        title: chart.title(),
        unit: chart.unit,
        height: chart.points.len() as f64 * ROW,
        body,
        legend: Vec::new(),
    }
}
