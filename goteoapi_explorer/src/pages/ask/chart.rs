//! The chart of an answer. It is made from all the groups, and says whatever it leaves out.

use std::collections::HashMap;

use goteoapi::Result;
use itertools::Itertools;
use maud::{Markup, html};

use super::Answer;
use super::question::Term;
use crate::api::Row;
use crate::charts::{Chart, Colour, Line, Point, SeriesChart};
use crate::params::BY;
use crate::parts::largest_note;

const MOST_BARS: usize = 15;
/// With more periods, columns would be thinner than a line.
const MOST_COLUMNS: usize = 200;

/// The rows that differ only in their period.
struct Series<'a> {
    label: String,
    is_unknown: bool,
    rows: Vec<&'a Row>,
}

struct Drawing<'a> {
    answer: &'a Answer<'a>,
    measure: &'a Term,
    title: String,
    /// The dimensions that tell its series or bars apart, by their positions in the question.
    grouped: Vec<usize>,
}

impl Drawing<'_> {
    fn label(&self, row: &Row) -> String {
        self.grouped.iter().map(|&position| self.answer.labels[position].of(row)).join(" · ")
    }

    fn dimensions(&self) -> impl Iterator<Item = &Term> {
        self.grouped.iter().map(|&position| self.answer.question.by[position])
    }

    fn is_unknown(&self, row: &Row) -> bool {
        self.dimensions().any(|term| row.value(&term.name).is_none())
    }

    fn adds_up(&self) -> bool {
        self.measure.adds_up && self.dimensions().all(|term| term.adds_up)
    }

    fn sum(&self, rows: &[&Row]) -> f64 {
        rows.iter().filter_map(|row| self.measure.figure(row)).sum()
    }

    /// Says that some rows are not drawn, with their figure where they have one together.
    fn left_out(&self, id: &str, rows: &[&Row]) -> Markup {
        let locale = &self.answer.question.page.locale;
        let figure = match rows {
            [row] => self.measure.figure(row),
            _ => self.adds_up().then(|| self.sum(rows)),
        };
        html! {
            @if !rows.is_empty() {
                p.about { (locale.text(id)) @if let Some(figure) = figure { ": " (self.measure.unit().write(locale, figure)) } "." }
            }
        }
    }

    /// Groups without a value are not among the bars: they would dwarf the rest.
    fn bars(&self) -> Markup {
        let question = self.answer.question;
        let (unknown, known): (Vec<&Row>, Vec<&Row>) = self.answer.rows.iter().partition(|row| self.is_unknown(row));
        let figures = known.iter().filter_map(|&row| Some((row, self.measure.figure(row)?)));
        let largest = figures.sorted_by(|one, other| other.1.total_cmp(&one.1)).take(MOST_BARS);
        let points: Vec<_> = largest.map(|(row, value)| Point { label: self.label(row), value, link: None }).collect();
        let cut = largest_note(question.page, points.len(), known.len());
        let dimension = self.dimensions().map(|term| question.dimension_name(term)).join(" · ");
        let chart = Chart {
            page: question.page,
            dimension,
            measure: question.measure_name(self.measure),
            unit: self.measure.unit(),
            points,
        };
        html! { (chart.bars().unwrap_or_default()) (cut) (self.left_out("ask-not-unknown", &unknown)) }
    }

    /// The largest first. A mean or a share is as large as what it is taken over.
    fn series<'r>(&self, rows: Vec<&'r Row>) -> Vec<Series<'r>> {
        let by_label = rows.into_iter().into_group_map_by(|row| self.label(row));
        let series =
            by_label.into_iter().map(|(label, rows)| Series { label, is_unknown: self.is_unknown(rows[0]), rows });
        let weighed = if self.measure.taken_over.is_empty() {
            std::slice::from_ref(&self.measure.name)
        } else {
            &self.measure.taken_over
        };
        let size = |series: &Series| {
            series.rows.iter().cartesian_product(weighed).filter_map(|(row, name)| row.number(name).ok()).sum::<f64>()
        };
        let sized = series.map(|series| (size(&series), series));
        sized
            .sorted_by(|one, other| other.0.total_cmp(&one.0).then(one.1.label.cmp(&other.1.label)))
            .map(|(_, series)| series)
            .collect()
    }

    fn over_time(&self, period: &Term, axis: &[String]) -> Markup {
        let question = self.answer.question;
        let page = question.page;
        let positions: HashMap<&String, usize> = axis.iter().zip(0..).collect();
        let line = |label: String, colour, rows: &[&Row]| {
            let mut values = vec![self.measure.taken_over.is_empty().then_some(0.0); axis.len()];
            for (position, figure) in rows
                .iter()
                .filter_map(|row| Some((*positions.get(&row.value(&period.name)?)?, self.measure.figure(row)?)))
            {
                *values[position].get_or_insert(0.0) += figure;
            }
            Line { label, colour, values }
        };
        let (dated, undated): (Vec<&Row>, Vec<&Row>) =
            self.answer.rows.iter().partition(|row| row.value(&period.name).is_some());
        let (unknown, known): (Vec<Series>, Vec<Series>) =
            self.series(dated).into_iter().partition(|series| series.is_unknown);
        let (largest, others) = known.split_at(known.len().min(Colour::COUNT));

        let name = |series: &Series| {
            if self.grouped.is_empty() { question.measure_name(self.measure) } else { series.label.clone() }
        };
        let mut lines: Vec<Line> = largest
            .iter()
            .zip(0..)
            .map(|(series, number)| line(name(series), Colour::Own(number), &series.rows))
            .collect();
        let mut not_drawn = 0;
        let others_label = page.locale.text_with("ask-others", &[("count", &page.locale.count(others.len()))]);
        for (rest, label, colour) in
            [(others, others_label, Colour::Others), (&unknown, page.text("unknown"), Colour::Unknown)]
        {
            let rows: Vec<&Row> = rest.iter().flat_map(|series| series.rows.iter().copied()).collect();
            match rest {
                [] => {}
                [only] => lines.push(line(only.label.clone(), colour, &rows)),
                _ if self.adds_up() => lines.push(line(label, colour, &rows)),
                _ => not_drawn += rest.len(),
            }
        }
        let periods = axis.iter().map(|name| page.locale.period(name)).collect();
        let chart = SeriesChart { page, title: self.title.clone(), unit: self.measure.unit(), periods, lines };
        html! {
            @if self.adds_up() && axis.len() <= MOST_COLUMNS { (chart.stacked()) } @else { (chart.lines()) }
            @if not_drawn > 0 { p.about { (page.locale.text_with("ask-not-added", &[("count", &page.locale.count(not_drawn))])) } }
            (self.left_out("ask-not-dated", &undated))
        }
    }
}

/// Every period from the first to the last, also those that no group has.
async fn axis(answer: &Answer<'_>, period: &Term) -> Result<Vec<String>> {
    let names = |rows: &[Row]| rows.iter().filter_map(|row| row.value(&period.name)).collect();
    if answer.question.by.len() == 1 {
        return Ok(names(&answer.rows));
    }
    let filled = answer
        .question
        .request()
        .keeping(|name| !["measures", "sort", "fill"].contains(&name))
        .with(&[(BY, &period.name)]);
    Ok(names(&filled.items(&answer.question.page.cx).await?))
}

/// Of the first measure. Without a dimension there is none.
pub async fn chart(answer: &Answer<'_>) -> Result<Markup> {
    let question = answer.question;
    let Some(&measure) = question.measures.first().filter(|_| !question.by.is_empty()) else { return Ok(html! {}) };
    let title = std::iter::once(question.measure_name(measure))
        .chain(question.by.iter().map(|term| question.dimension_name(term)))
        .join(" · ");
    let period = question.period();
    let grouped = question.by.iter().positions(|term| period.is_none_or(|period| period.name != term.name)).collect();
    let drawing = Drawing { answer, measure, title, grouped };
    let drawn = match period {
        Some(period) => drawing.over_time(period, &axis(answer, period).await?),
        None => drawing.bars(),
    };
    Ok(html! { h3 { (drawing.title) } (drawn) })
}
