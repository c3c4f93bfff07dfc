//! The chart of an answer's first measure. It is made from all the groups, and says whatever it leaves out.

use std::collections::HashMap;

use goteoapi::{Interval, Result};
use goteoapi_stats::{Aggregate, AnyGroup, Dimension, Measure, Question};
use itertools::Itertools;
use maud::{Markup, html};

use super::Answer;
use crate::charts::{Chart, Colour, Line, Point, SeriesChart};
use crate::parts::{Unit, caveat, largest_note};

const MOST_BARS: usize = 15;
/// With more periods, columns would be thinner than a line.
const MOST_COLUMNS: usize = 200;

/// A line has no more points than a wide screen has pixels.
const MOST_PERIODS: usize = 2000;

/// The groups that differ only in their period.
struct Series<'a> {
    label: String,
    is_unknown: bool,
    /// A mean or a share is as large as what it is taken over.
    size: f64,
    groups: Vec<&'a AnyGroup>,
}

/// The periods of a chart over time.
struct Axis {
    /// The position of their dimension in the question.
    dimension: usize,
    intervals: Vec<Interval>,
    positions: HashMap<Interval, usize>,
    /// How many earlier ones are not drawn.
    left_out: usize,
}

struct Drawing<'a> {
    answer: &'a Answer<'a>,
    measure: Measure,
    title: String,
    /// The dimensions that tell its series or bars apart, by their positions in the question.
    grouped: Vec<usize>,
}

impl Drawing<'_> {
    fn label(&self, group: &AnyGroup) -> String {
        self.grouped.iter().map(|&position| self.answer.label(group, position)).join(" · ")
    }

    fn figure(&self, group: &AnyGroup) -> Option<f64> {
        self.answer.figure(group, 0)
    }

    fn unit(&self) -> Unit {
        self.measure.unit().into()
    }

    fn dimensions(&self) -> impl Iterator<Item = Dimension> {
        self.grouped.iter().map(|&position| self.answer.asked.by[position])
    }

    fn is_unknown(&self, group: &AnyGroup) -> bool {
        self.grouped.iter().any(|&position| group.keys[position].value.is_none())
    }

    fn adds_up(&self) -> bool {
        self.measure.aggregate() == Aggregate::Sum
            && self.dimensions().all(|dimension| dimension.adds_up(self.measure.subject()))
    }

    /// Says that some groups are not drawn, with their figure where they have one together.
    fn left_out(&self, id: &str, groups: &[&AnyGroup]) -> Markup {
        let locale = &self.answer.asked.page.locale;
        let figure = match groups {
            [group] => self.figure(group),
            _ => self.adds_up().then(|| groups.iter().filter_map(|group| self.figure(group)).sum()),
        };
        let figure = figure.map(|figure| format!(": {}", self.unit().write(locale, figure))).unwrap_or_default();
        html! { @if !groups.is_empty() { (caveat(self.answer.asked.page, format!("{}{figure}.", locale.text(id)))) } }
    }

    /// Groups without a value are not among the bars: they would dwarf the rest.
    fn bars(&self) -> Markup {
        let asked = self.answer.asked;
        let (unknown, known): (Vec<_>, Vec<_>) = self.answer.groups.iter().partition(|group| self.is_unknown(group));
        let figures = known.iter().filter_map(|&group| Some((group, self.figure(group)?)));
        let largest = figures.sorted_by(|one, other| other.1.total_cmp(&one.1)).take(MOST_BARS);
        let points: Vec<_> =
            largest.map(|(group, value)| Point { label: self.label(group), value, link: None }).collect();
        let cut = largest_note(asked.page, points.len(), known.len());
        let dimension = self.dimensions().map(|dimension| asked.dimension_name(dimension)).join(" · ");
        let chart =
            Chart { page: asked.page, dimension, measure: asked.measure_name(self.measure), unit: self.unit(), points };
        html! { (chart.bars().unwrap_or_default()) (cut) (self.left_out("ask-not-unknown", &unknown)) }
    }

    /// The largest first.
    fn series<'g>(&self, groups: Vec<&'g AnyGroup>) -> Vec<Series<'g>> {
        let weighed = if self.measure.taken_over().is_empty() { &[self.measure] } else { self.measure.taken_over() };
        let mut all = Vec::new();
        for (label, groups) in groups.into_iter().into_group_map_by(|group| self.label(group)) {
            let size = groups.iter().flat_map(|group| self.answer.figures_among(group, weighed)).sum();
            all.push(Series { label, is_unknown: self.is_unknown(groups[0]), size, groups });
        }
        all.sort_by(|one, other| other.size.total_cmp(&one.size).then(one.label.cmp(&other.label)));
        all
    }

    /// The sum of some series.
    fn line(&self, axis: &Axis, label: String, colour: Colour, series: &[Series]) -> Line {
        let mut values = vec![self.measure.taken_over().is_empty().then_some(0.0); axis.intervals.len()];
        for group in series.iter().flat_map(|series| &series.groups) {
            let position = group.keys[axis.dimension].interval().and_then(|interval| axis.positions.get(&interval));
            if let Some((&position, figure)) = position.zip(self.figure(group)) {
                *values[position].get_or_insert(0.0) += figure;
            }
        }
        Line { label, colour, values }
    }

    fn over_time(&self, axis: &Axis) -> Markup {
        let asked = self.answer.asked;
        let page = asked.page;
        let (dated, undated): (Vec<_>, Vec<_>) =
            self.answer.groups.iter().partition(|group| group.keys[axis.dimension].value.is_some());
        let (unknown, known): (Vec<_>, Vec<_>) = self.series(dated).into_iter().partition(|series| series.is_unknown);
        let (largest, others) = known.split_at(known.len().min(Colour::COUNT));
        let mut lines = Vec::new();
        for (number, series) in largest.iter().enumerate() {
            let label = if self.grouped.is_empty() { asked.measure_name(self.measure) } else { series.label.clone() };
            lines.push(self.line(axis, label, Colour::Own(number), std::slice::from_ref(series)));
        }
        let mut not_drawn = 0;
        let others_label = page.locale.text_with("ask-others", &[("count", &page.locale.count(others.len()))]);
        for (rest, label, colour) in
            [(others, others_label, Colour::Others), (&unknown, page.text("unknown"), Colour::Unknown)]
        {
            match rest {
                [] => {}
                [only] => lines.push(self.line(axis, only.label.clone(), colour, rest)),
                _ if self.adds_up() => lines.push(self.line(axis, label, colour, rest)),
                _ => not_drawn += rest.len(),
            }
        }
        let periods = axis.intervals.iter().map(|&interval| page.locale.interval(interval)).collect();
        let chart = SeriesChart { page, title: self.title.clone(), unit: self.unit(), periods, lines };
        html! {
            @if self.adds_up() && axis.intervals.len() <= MOST_COLUMNS { (chart.stacked()) } @else { (chart.lines()) }
            @if axis.left_out > 0 {
                @let counts = [("shown", &*page.locale.count(MOST_PERIODS)), ("total", &*page.locale.count(MOST_PERIODS + axis.left_out))];
                (caveat(page, page.locale.text_with("ask-periods-cut", &counts)))
            }
            @if not_drawn > 0 { (caveat(page, page.locale.text_with("ask-not-added", &[("count", &page.locale.count(not_drawn))]))) }
            (self.left_out("ask-not-dated", &undated))
        }
    }
}

/// The latest periods, also those that no group has.
async fn axis(answer: &Answer<'_>, dimension: usize) -> Result<Axis> {
    let asked = answer.asked;
    let mut intervals: Vec<Interval> = if asked.by.len() == 1 {
        answer.groups.iter().filter_map(|group| group.keys[0].interval()).collect()
    } else {
        let filled = Question::new(asked.subject, asked.filter()).by([asked.by[dimension]]);
        filled.answer(&asked.page.cx).await?.groups.iter().filter_map(|group| group.keys[0].interval()).collect()
    };
    let left_out = intervals.drain(..intervals.len().saturating_sub(MOST_PERIODS)).len();
    Ok(Axis { dimension, left_out, positions: intervals.iter().copied().zip(0..).collect(), intervals })
}

/// Without a dimension there is none.
pub async fn chart(answer: &Answer<'_>) -> Result<Markup> {
    let asked = answer.asked;
    if asked.by.is_empty() {
        return Ok(html! {});
    }
    let measure = asked.measures[0];
    let dimensions = asked.by.iter().map(|&dimension| asked.dimension_name(dimension));
    let title = std::iter::once(asked.measure_name(measure)).chain(dimensions).join(" · ");
    let grouped = (0..asked.by.len()).filter(|&position| Some(position) != asked.period()).collect();
    let drawing = Drawing { answer, measure, title, grouped };
    let drawn = match asked.period() {
        Some(dimension) => drawing.over_time(&axis(answer, dimension).await?),
        None => drawing.bars(),
    };
    Ok(html! { h3 { (drawing.title) } (drawn) })
}
