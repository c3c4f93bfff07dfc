//! A campaign day by day: its running total beside its peers', and its donations as they came.

use chrono::Days;
use futures_util::try_join;
use goteoapi::records::{Pace, PaceDay};
use goteoapi::table::csv_of_records;
use goteoapi::{FacetValue, Filter};
use goteoapi_stats::{Dimension, Group, Key, Measure};
use maud::{Markup, html};

use super::Subject;
use crate::card::Card;
use crate::charts::{Chart, Marks, Point, RunningDay, running_total};
use crate::download::head_of_field;
use crate::links::segment;
use crate::money::money_by;
use crate::page::Page;
use crate::records::ListedProject;
use crate::views::money_by_period;

/// A longer campaign is drawn at every few days.
const MOST_DAYS_DRAWN: usize = 200;
/// Longer rounds are a mistake in the data.
const MOST_DAYS_OF_ROUNDS: i64 = 1000;

type DayGroup = Group<[Key; 1], [f64; 3]>;

/// The peers' quartiles on one day, as percentages of their minimums.
fn quartiles(day: &PaceDay) -> Option<[f64; 3]> {
    Some([day.peers_p25?, day.peers_p50?, day.peers_p75?])
}

/// The days of a campaign that are drawn.
struct Calendar<'a> {
    page: &'a Page,
    project: &'a ListedProject,
    first_round: usize,
    days: usize,
}

/// One measure of a project's donations, dealt into the days of its calendar.
struct ByDay {
    within: Vec<f64>,
    /// What came after its last round, or has no date.
    beyond: f64,
}

impl<'a> Calendar<'a> {
    /// Of so many days, unless the campaign was closed in its first round.
    fn new(page: &'a Page, Subject { project, details }: &'a Subject, days: usize) -> Self {
        let first_round = details.rounds.round1.max(0) as usize;
        let has_ended_early =
            project.is_unfunded() && !project.is_permanent() && project.on_request.date_passed.is_none();
        Self { page, project, first_round, days: if has_ended_early { days.min(first_round) } else { days } }
    }

    fn label(&self, position: usize) -> String {
        let date = self.project.published().and_then(|first| first.checked_add_days(Days::new(position as u64)));
        date.map_or_else(|| (position + 1).to_string(), |date| self.page.locale.date(date))
    }

    /// Where its rounds begin and end, on a chart of every `step`-th day.
    fn rounds(&self, step: usize) -> Vec<(usize, String)> {
        let second = Some(self.first_round).filter(|&start| start < self.days);
        let starts = [(Some(0), "round-1"), (second, "round-2"), (Some(self.days), "round-end")];
        let mark = |(day, id): (Option<usize>, _)| Some((day?.div_ceil(step), self.page.text(id)));
        starts.into_iter().filter(|_| !self.project.is_permanent()).filter_map(mark).collect()
    }

    fn by_day(&self, rows: &[DayGroup]) -> ByDay {
        let mut by_day = ByDay { within: vec![0.0; self.days], beyond: 0.0 };
        for Group { keys: [day], figures: [money, ..] } in rows {
            match day.value {
                Some(FacetValue::Number(day)) if day as usize <= self.days => by_day.within[day as usize - 1] += money,
                _ => by_day.beyond += money,
            }
        }
        by_day
    }

    fn beyond_note(&self, by_day: &ByDay) -> Markup {
        let amount = self.page.locale.money(by_day.beyond);
        html! { @if by_day.beyond != 0.0 { p.about.rest { (self.page.locale.text_with("campaign-beyond", &[("amount", &amount)])) } } }
    }

    /// Where it stands on its latest day. That is a comparison, and no forecast.
    fn standing(&self, pace: &Pace, totals: &[f64]) -> Option<String> {
        let locale = &self.page.locale;
        let latest = pace.days[..self.days]
            .iter()
            .rposition(|day| day.amount.is_some())
            .filter(|_| !self.project.is_permanent() && !self.project.is_unfunded())?;
        let share = 100.0 * totals[latest] / self.project.goal()?;
        // The quartiles have two decimals.
        let percentage = goteoapi::round(share, 2);
        let Some([low, middle, high]) = quartiles(&pace.days[latest]) else {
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
            ("peers", locale.number(pace.peers as f64, 0)),
            ("median", locale.percent(middle)),
            ("rank", locale.text(rank)),
        ];
        Some(locale.text_with("pace-standing", &values.each_ref().map(|(name, value)| (*name, value.as_str()))))
    }

    fn running_total(&self, pace: &Pace, raised: &[DayGroup]) -> Option<Markup> {
        let last = self.days.checked_sub(1)?;
        let by_day = self.by_day(raised);
        let add = |sum: &mut f64, amount: &f64| {
            *sum += amount;
            Some(*sum)
        };
        let totals: Vec<f64> = by_day.within.iter().scan(0.0, add).collect();
        let day = |position: usize| RunningDay {
            label: self.label(position),
            total: pace.days[position].amount.map(|_| totals[position]),
            peers: quartiles(&pace.days[position])
                .zip(self.project.goal())
                .map(|(all, goal)| all.map(|share| share * goal / 100.0)),
        };
        let step = self.days.div_ceil(MOST_DAYS_DRAWN);
        let days: Vec<_> = (0..=last).step_by(step).map(|first| day((first + step - 1).min(last))).collect();
        let levels = self.project.goals().map(|(id, goal)| (goal, self.page.text(id))).collect();
        let marks = Marks { starts: self.rounds(step), levels };
        Some(html! {
            @if let Some(standing) = self.standing(pace, &totals) { p #standing { (standing) } }
            (running_total(self.page, &days, &marks))
            (self.beyond_note(&by_day))
        })
    }

    fn donations(&self, given: &[DayGroup]) -> Option<Markup> {
        let page = self.page;
        let by_day = Some(self.by_day(given)).filter(|_| !given.is_empty())?;
        let point = |(position, &value)| Point { label: self.label(position), value, link: None };
        let points = by_day.within.iter().enumerate().map(point).collect();
        let chart = Chart::of(page, Dimension::Day, Measure::Raised, points);
        let columns = chart.columns(&Marks { starts: self.rounds(1), levels: Vec::new() });
        Some(html! { (columns.unwrap_or_default()) (self.beyond_note(&by_day)) })
    }
}

/// The running total is always the whole campaign's, whatever the page's filters.
pub async fn running<'a>(page: &'a Page, subject: &'a Subject) -> Card<'a> {
    let id = subject.project.id();
    let among_all = page.cx.under(Filter::default());
    let raised = money_by(Dimension::CampaignDay, page.subject_filter());
    let (content, days) = match try_join!(among_all.pace(id), raised.answer(&page.cx)) {
        Ok((mut pace, raised)) => {
            let calendar = Calendar::new(page, subject, pace.days.len());
            pace.days.truncate(calendar.days);
            (Ok(calendar.running_total(&pace, &raised.groups)), pace.days)
        }
        Err(refusal) => (Err(refusal), Vec::new()),
    };
    let url = page.link(&format!("/projects/{}/pace", segment(id)), &[]);
    Card::new(page, content)
        .rows(url, move |delimiter| csv_of_records(&days, &[], |field| head_of_field(page, field), delimiter))
        .source(&raised)
        .with_picture_of_all()
}

pub async fn donations<'a>(page: &'a Page, subject: &'a Subject) -> Card<'a> {
    let Subject { project, details } = subject;
    if project.is_permanent() || project.published().is_none() || project.is_withheld() {
        return money_by_period(page, page.filter()).await;
    }
    let days = (details.rounds.round1 + details.rounds.round2).clamp(0, MOST_DAYS_OF_ROUNDS) as usize;
    let question = money_by(Dimension::CampaignDay, page.filter());
    let answer = question.answer(&page.cx).await;
    Card::new(page, answer.map(|answer| Calendar::new(page, subject, days).donations(&answer.groups)))
        .source(&question)
        .with_picture()
}
