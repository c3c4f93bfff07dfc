//! A call's money, day by day: from where, and to which project.

use std::collections::HashMap;
use std::sync::Arc;

use futures_util::try_join;
use goteoapi::ledger::MoneySource;
use goteoapi::{District, Interval, Result};
use goteoapi_stats::{Dimension, Group, Key, Measure, Question};
use itertools::Itertools;

use crate::page::Page;

/// The running totals at the end of one day.
pub struct Day {
    /// `None` for the last step, where some donations have no date.
    pub date: Option<Interval>,
    pub crowd: f64,
    pub call: f64,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Origin {
    Call,
    /// Donors with no known place.
    Unknown,
    District(usize),
}

/// Its positions are in the story's lists.
pub struct Flow {
    pub day: usize,
    pub origin: Origin,
    pub project: usize,
    pub money: f64,
}

pub struct Recipient {
    /// `None` for all the money that went to no published project.
    pub id: Option<String>,
    pub name: String,
}

#[derive(Default)]
pub struct Story {
    /// Only those on which money came.
    pub days: Vec<Day>,
    pub districts: Vec<Arc<District>>,
    pub projects: Vec<Recipient>,
    pub flows: Vec<Flow>,
    /// What matchers gave through the call, which is neither of its two kinds of money.
    pub from_matchers: f64,
    positions: Positions,
}

/// Where each day, district and project is in a story's lists.
#[derive(Default)]
struct Positions {
    days: HashMap<Option<Interval>, usize>,
    districts: HashMap<String, usize>,
    projects: HashMap<Option<String>, usize>,
}

pub fn totals_question(page: &Page) -> Question<[Dimension; 2], [Measure; 1]> {
    let question = Question::donations(page.filter()).by([Dimension::Day, Dimension::Source]);
    question.measures([Measure::Raised]).without_empty_periods()
}

fn with_money<K>(groups: Vec<Group<K, [f64; 1]>>) -> impl Iterator<Item = Group<K, [f64; 1]>> {
    groups.into_iter().filter(|group| group.figures != [0.0])
}

impl Story {
    /// Days come in their order.
    fn add_to_totals(&mut self, date: Option<Interval>, source: Option<MoneySource>, money: f64) {
        let (mut crowd, mut call) = self.days.last().map_or((0.0, 0.0), |day| (day.crowd, day.call));
        match source {
            Some(MoneySource::Matcher) => return self.from_matchers += money,
            Some(MoneySource::Call) => call += money,
            _ => crowd += money,
        }
        self.days.pop_if(|day| day.date == date);
        self.positions.days.insert(date, self.days.len());
        self.days.push(Day { date, crowd, call });
    }

    fn origin(&mut self, district: &Key) -> Origin {
        let Some(district) = district.district() else { return Origin::Unknown };
        Origin::District(*self.positions.districts.entry(district.id.clone()).or_insert_with(|| {
            self.districts.push(district.clone());
            self.districts.len() - 1
        }))
    }

    fn add_flow(&mut self, page: &Page, day: &Key, origin: Origin, project: Key, money: f64) {
        let Some(&day) = self.positions.days.get(&day.interval()) else { return };
        let id = project.id().filter(|_| project.name.is_some());
        let project = *self.positions.projects.entry(id.clone()).or_insert_with(|| {
            self.projects.push(Recipient { id, name: project.name.unwrap_or_else(|| page.text("unknown")) });
            self.projects.len() - 1
        });
        self.flows.push(Flow { day, origin, project, money });
    }

    pub async fn of(page: &Page) -> Result<Self> {
        let of_source = |source| {
            Question::donations(page.filter().of_source(source)).measures([Measure::Raised]).without_empty_periods()
        };
        let totals = totals_question(page);
        let of_crowd = of_source(MoneySource::Crowd).by([Dimension::Day, Dimension::District, Dimension::Project]);
        let of_call = of_source(MoneySource::Call).by([Dimension::Day, Dimension::Project]);
        let cx = &page.cx;
        let (totals, of_crowd, of_call) = try_join!(totals.answer(cx), of_crowd.answer(cx), of_call.answer(cx))?;
        let mut story = Self::default();
        for Group { keys: [day, source], figures: [money] } in with_money(totals.groups) {
            story.add_to_totals(day.interval(), source.source(), money);
        }
        for Group { keys: [day, district, project], figures: [money] } in with_money(of_crowd.groups) {
            let origin = story.origin(&district);
            story.add_flow(page, &day, origin, project, money);
        }
        for Group { keys: [day, project], figures: [money] } in with_money(of_call.groups) {
            story.add_flow(page, &day, Origin::Call, project, money);
        }
        story.flows.sort_by_key(|flow| flow.day);
        Ok(story)
    }

    /// Of the crowd's money and the call's, for each project.
    pub fn sums(&self) -> Vec<[f64; 2]> {
        let mut sums = vec![[0.0; 2]; self.projects.len()];
        self.flows.iter().for_each(|flow| sums[flow.project][usize::from(flow.origin == Origin::Call)] += flow.money);
        sums
    }

    /// The money from each district.
    pub fn by_district(&self) -> HashMap<usize, f64> {
        let of_district = |flow: &Flow| {
            if let Origin::District(district) = flow.origin { Some((district, flow.money)) } else { None }
        };
        self.flows.iter().filter_map(of_district).into_grouping_map().sum()
    }
}
