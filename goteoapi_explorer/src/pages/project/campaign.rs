//! A campaign day by day: its running total beside its peers', and its donations as they came.

use chrono::DateTime;
use futures_util::{join, try_join};
use goteoapi::Result;
use maud::{Markup, html};
use serde::Deserialize;

use super::Details;
use crate::api::{INVESTS, List, ListedProject, Request, Row, Sum};
use crate::card::Card;
use crate::charts::{Chart, Marks, Point, RunningDay, running_total};
use crate::links::segment;
use crate::page::Page;
use crate::params::Pairs;
use crate::parts::Unit;
use crate::views::Series;

/// A longer campaign is drawn at every few days.
const MOST_DAYS_DRAWN: usize = 200;
const CAMPAIGN_DAY: &str = "campaign-day";

#[derive(Deserialize)]
struct PaceDay {
    date: Option<String>,
    /// `None` in the future.
    amount: Option<f64>,
    #[serde(rename = "peers-p25")]
    low: Option<f64>,
    #[serde(rename = "peers-p50")]
    middle: Option<f64>,
    #[serde(rename = "peers-p75")]
    high: Option<f64>,
}

impl PaceDay {
    /// As percentages of the minimum.
    fn quartiles(&self) -> Option<[f64; 3]> {
        Some([self.low?, self.middle?, self.high?])
    }
}

/// The days of a campaign's rounds.
struct Calendar<'a> {
    page: &'a Page,
    project: &'a ListedProject,
    details: &'a Details,
    days: Vec<PaceDay>,
    peers: usize,
}

/// One measure of a project's donations, dealt into the days of its calendar.
struct ByDay {
    within: Vec<f64>,
    /// What came after its last round, or has no date.
    beyond: f64,
}

pub struct Charts {
    pub running_total: Markup,
    pub donations: Markup,
}

impl<'a> Calendar<'a> {
    fn new(page: &'a Page, project: &'a ListedProject, details: &'a Details, pace: List<PaceDay>) -> Self {
        let mut days = pace.items;
        if project.has_failed() && !project.is_permanent() {
            days.truncate(details.rounds.round1.max(0) as usize);
        }
        Self { page, project, details, days, peers: pace.meta.peers }
    }

    fn label(&self, position: usize) -> String {
        let date = self.days[position].date.as_deref().and_then(|date| DateTime::parse_from_rfc2822(date).ok());
        date.map_or_else(|| (position + 1).to_string(), |date| self.page.locale.date(date.date_naive()))
    }

    /// Where its rounds begin and end, on a chart of every `step`-th day.
    fn rounds(&self, step: usize) -> Vec<(usize, String)> {
        let first_round = self.details.rounds.round1.max(0) as usize;
        let second = Some(first_round).filter(|&start| start < self.days.len());
        let starts = [(Some(0), "round-1"), (second, "round-2"), (Some(self.days.len()), "round-end")];
        let mark = |(day, id): (Option<usize>, _)| Some((day?.div_ceil(step), self.page.text(id)));
        starts.into_iter().filter(|_| !self.project.is_permanent()).filter_map(mark).collect()
    }

    fn by_day(&self, rows: &[Row<Sum>]) -> ByDay {
        let mut by_day = ByDay { within: vec![0.0; self.days.len()], beyond: 0.0 };
        for row in rows {
            let position = row.value(CAMPAIGN_DAY).and_then(|day| day.parse::<usize>().ok()?.checked_sub(1));
            *position.and_then(|position| by_day.within.get_mut(position)).unwrap_or(&mut by_day.beyond) +=
                row.measures.money;
        }
        by_day
    }

    fn beyond_note(&self, by_day: &ByDay) -> Markup {
        let amount = self.page.locale.money(by_day.beyond);
        html! { @if by_day.beyond != 0.0 { p.about { (self.page.locale.text_with("campaign-beyond", &[("amount", &amount)])) } } }
    }

    /// Where it stands on its latest day. That is a comparison, and no forecast.
    fn standing(&self, totals: &[f64]) -> Option<String> {
        let locale = &self.page.locale;
        if self.project.has_failed() {
            return Some(locale.text("pace-failed"));
        }
        let latest = self.days.iter().rposition(|day| day.amount.is_some()).filter(|_| !self.project.is_permanent())?;
        let share = 100.0 * totals[latest] / self.project.goal()?;
        // The quartiles have two decimals.
        let percentage = goteoapi::round(share, 2);
        let Some([low, middle, high]) = self.days[latest].quartiles() else {
            return Some(locale.text("pace-few-peers"));
        };
        let rank = match percentage {
            _ if percentage > high => "pace-rank-top",
            _ if percentage < low => "pace-rank-bottom",
            _ => "pace-rank-middle",
        };
        let values = [
            ("day", (latest + 1).to_string()),
            ("share", locale.percent(share)),
            ("peers", locale.number(self.peers as f64, 0)),
            ("median", locale.percent(middle)),
            ("rank", locale.text(rank)),
        ];
        Some(locale.text_with("pace-standing", &values.each_ref().map(|(name, value)| (*name, value.as_str()))))
    }

    fn running_total(&self, kept: &[Row<Sum>]) -> Option<Markup> {
        let last = self.days.len().checked_sub(1)?;
        let by_day = self.by_day(kept);
        let add = |sum: &mut f64, amount: &f64| {
            *sum += amount;
            Some(*sum)
        };
        let totals: Vec<f64> = by_day.within.iter().scan(0.0, add).collect();
        let day = |position: usize| RunningDay {
            label: self.label(position),
            total: self.days[position].amount.map(|_| totals[position]),
            peers: self.days[position]
                .quartiles()
                .zip(self.project.goal())
                .map(|(all, goal)| all.map(|share| share * goal / 100.0)),
        };
        let step = self.days.len().div_ceil(MOST_DAYS_DRAWN);
        let days: Vec<_> = (0..=last).step_by(step).map(|first| day((first + step - 1).min(last))).collect();
        let goals = [("project-minimum", self.project.minimum), ("project-optimum", self.project.optimum)];
        let level = |(id, goal): (_, Option<f64>)| Some((goal.filter(|&goal| goal > 0.0)?, self.page.text(id)));
        let marks = Marks { starts: self.rounds(step), levels: goals.into_iter().filter_map(level).collect() };
        Some(html! {
            @if let Some(standing) = self.standing(&totals) { p #standing { (standing) } }
            (running_total(self.page, &days, &marks))
            (self.beyond_note(&by_day))
        })
    }

    fn donations(&self, given: &[Row<Sum>]) -> Option<Markup> {
        let page = self.page;
        let by_day = Some(self.by_day(given)).filter(|_| !given.is_empty())?;
        let point = |(position, &value)| Point { label: self.label(position), value, link: None };
        let points = by_day.within.iter().enumerate().map(point).collect();
        let chart = Chart {
            page,
            dimension: page.text("by-day"),
            measure: page.text("invests-amount"),
            unit: Unit::Money,
            points,
        };
        let columns = chart.columns(&Marks { starts: self.rounds(1), levels: Vec::new() });
        Some(html! { (columns.unwrap_or_default()) (self.beyond_note(&by_day)) })
    }
}

/// For a campaign without rounds, or without a first day.
async fn by_period(page: &Page) -> (Request, Result<Option<Markup>>) {
    let series = Series::of(page, page.request(INVESTS, &[]), "amount").await;
    let chart =
        series.periods.clone().map(|periods| series.chart(page, "invests-amount", &periods).columns(&Marks::default()));
    (series.request, chart)
}

/// The running total is always the whole campaign's, so the page's filters only apply to the donations.
pub async fn charts(page: &Page, project: &ListedProject, details: &Details) -> Charts {
    let pace = Request { path: format!("/projects/{}/pace", segment(&project.id)), parameters: Pairs::new() };
    let kept = page.unfiltered(INVESTS, &[("by", CAMPAIGN_DAY), ("measures", "kept-amount")]);
    let given = page.request(INVESTS, &[("by", CAMPAIGN_DAY), ("measures", "amount")]);
    let whole = async { try_join!(pace.get(&page.cx), kept.items(&page.cx)) };
    let (whole, given_rows) = join!(whole, given.items(&page.cx));
    let whole = whole.map(|(pace, kept)| (Calendar::new(page, project, details, pace), kept));
    let total = whole.as_ref().map(|(calendar, kept)| calendar.running_total(kept)).map_err(Clone::clone);
    let (request, donations) = match &whole {
        Ok((calendar, _)) if !project.is_permanent() && project.published().is_some() => {
            (given, given_rows.map(|rows| calendar.donations(&rows)))
        }
        _ => by_period(page).await,
    };
    Charts {
        running_total: Card::new(page, "running-total").wide().source(&pace).source(&kept).show(total),
        donations: Card::new(page, "donations").wide().source(&request).show(donations),
    }
}
