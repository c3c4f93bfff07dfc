//! The largest groups of one dimension. Each leads to a view that has its figure.

use goteoapi::Filter;
use goteoapi::ledger::MoneySource;
use goteoapi_stats::{Dimension, Group, Key, Measure, Question};
use maud::{Markup, html};

use crate::card::Card;
use crate::charts::{Chart, Point};
use crate::funds::FundKind;
use crate::labels::Labels;
use crate::page::Page;
use crate::parts::{caveat, largest_note};
use crate::records::Record;

const MOST_BARS: usize = 8;

pub struct Ranking<'a> {
    pub page: &'a Page,
    pub filter: Filter,
    pub dimension: Dimension,
    pub measure: Measure,
}

impl<'a> Ranking<'a> {
    /// Under the page's filters.
    pub fn of(page: &'a Page, dimension: Dimension, measure: Measure) -> Self {
        Self { page, filter: page.filter(), dimension, measure }
    }

    /// Of the crowd's money.
    pub fn of_crowd(page: &'a Page, dimension: Dimension) -> Self {
        Self { page, filter: page.filter().of_source(MoneySource::Crowd), dimension, measure: Measure::Raised }
    }

    /// Of each fund's own money.
    pub fn of_funds(page: &'a Page, kind: FundKind) -> Self {
        let dimension = Record::from(kind).dimension();
        Self { page, filter: page.filter().of_source(kind.source()), dimension, measure: Measure::Raised }
    }

    fn draw(&self, groups: &[Group<[Key; 1], [f64; 1]>]) -> Option<Markup> {
        let Self { page, dimension, measure, .. } = *self;
        let labels = Labels::new(page, dimension, groups.iter().map(|group| (&group.keys[0], None)));
        let mut points = Vec::new();
        let mut rest = 0.0;
        for Group { keys: [key], figures: [figure] } in groups {
            if key.name.as_ref().is_some_and(|name| !name.is_empty()) {
                points.push((key, *figure));
            } else {
                rest += figure;
            }
        }
        let largest = points.iter().take(MOST_BARS).map(|&(key, value)| Point {
            label: labels.of(key, None).into(),
            value,
            link: key.id().and_then(|id| page.link_to_group(dimension, &id)),
        });
        let bars = Chart::of(page, dimension, measure, largest.collect()).bars();
        let rest_id = if dimension == Dimension::Area { "ranking-unplaced" } else { "ranking-rest" };
        let rest_figure = page.unit_of(measure).write(&page.locale, rest);
        (bars.is_some() || rest > 0.0).then(|| {
            html! {
                (bars.unwrap_or_default())
                (largest_note(page, MOST_BARS, points.len()))
                @if rest > 0.0 { (caveat(page, page.locale.text_with(rest_id, &[("figure", &rest_figure)]))) }
            }
        })
    }

    pub async fn card(self) -> Card<'a> {
        let question = Question::new(self.measure.subject(), self.filter.clone());
        let question = question.by([self.dimension]).measures([self.measure]).largest_first(self.measure);
        let answer = question.answer(&self.page.cx).await;
        let card = Card::new(self.page, answer.map(|answer| self.draw(&answer.groups))).with_picture();
        if self.measure == Measure::Raised {
            card.source(&question.measures(Measure::MONEY))
        } else {
            card.source(&question)
        }
    }
}
