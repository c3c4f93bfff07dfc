//! A call's money, day by day: from where, and to which project.

use std::collections::HashMap;

use futures_util::try_join;
use goteoapi::Result;
use itertools::Itertools;
use serde::Deserialize;

use crate::api::{INVESTS, Request};
use crate::map::District;
use crate::page::Page;

#[derive(Clone, Copy, PartialEq, Deserialize)]
#[serde(rename_all = "lowercase")]
enum Source {
    Crowd,
    Call,
    Matcher,
}

#[derive(Deserialize)]
#[serde(rename_all = "kebab-case")]
struct DayRow {
    day: Option<String>,
    source: Source,
    kept_amount: f64,
}

#[derive(Deserialize)]
#[serde(rename_all = "kebab-case")]
struct FlowRow {
    day: Option<String>,
    project: Option<String>,
    project_name: Option<String>,
    kept_amount: f64,
    #[serde(flatten)]
    district: District,
}

/// The running totals at the end of one day.
pub struct Day {
    /// `None` for the last step, where some donations have no date.
    pub date: Option<String>,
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
    pub districts: Vec<District>,
    pub projects: Vec<Recipient>,
    pub flows: Vec<Flow>,
    /// What matchers gave through the call, which is neither of its two kinds of money.
    pub from_matchers: f64,
}

pub fn totals_request(page: &Page) -> Request {
    page.request(INVESTS, &[("by", "day,source"), ("measures", "kept-amount"), ("fill", "false")])
}

fn running_totals(rows: &[DayRow]) -> Vec<Day> {
    let mut days: Vec<Day> = Vec::new();
    for row in rows.iter().filter(|row| row.source != Source::Matcher && row.kept_amount != 0.0) {
        let (crowd, call) = days.last().map_or((0.0, 0.0), |day| (day.crowd, day.call));
        days.pop_if(|day| day.date == row.day);
        let share = |source| if row.source == source { row.kept_amount } else { 0.0 };
        days.push(Day { date: row.day.clone(), crowd: crowd + share(Source::Crowd), call: call + share(Source::Call) });
    }
    days
}

impl Story {
    pub async fn of(page: &Page) -> Result<Self> {
        let totals = totals_request(page);
        let of_crowd = totals.with(&[("by", "day,district,project"), ("source", "crowd")]);
        let of_call = totals.with(&[("by", "day,project"), ("source", "call")]);
        let (by_day, crowd, call): (Vec<DayRow>, Vec<FlowRow>, Vec<FlowRow>) =
            try_join!(totals.items(&page.cx), of_crowd.items(&page.cx), of_call.items(&page.cx))?;
        let from_matchers = by_day.iter().filter(|row| row.source == Source::Matcher).map(|row| row.kept_amount).sum();
        let mut story = Self { days: running_totals(&by_day), from_matchers, ..Self::default() };

        let days: HashMap<Option<String>, usize> = story.days.iter().map(|day| day.date.clone()).zip(0..).collect();
        let (mut districts, mut projects) = (HashMap::new(), HashMap::new());
        let rows = crowd.into_iter().map(|row| (row, false)).chain(call.into_iter().map(|row| (row, true)));
        for (row, is_of_call) in rows.filter(|(row, _)| row.kept_amount != 0.0) {
            let Some(&day) = days.get(&row.day) else { continue };
            let id = row.project.filter(|_| row.project_name.is_some());
            let project = *projects.entry(id.clone()).or_insert_with(|| {
                story.projects.push(Recipient { id, name: row.project_name.unwrap_or_else(|| page.text("unknown")) });
                story.projects.len() - 1
            });
            let origin = match row.district.district.clone() {
                _ if is_of_call => Origin::Call,
                None => Origin::Unknown,
                Some(id) => Origin::District(*districts.entry(id).or_insert_with(|| {
                    story.districts.push(row.district);
                    story.districts.len() - 1
                })),
            };
            story.flows.push(Flow { day, origin, project, money: row.kept_amount });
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
