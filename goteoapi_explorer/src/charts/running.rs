//! A campaign's running total, over the band of its peers.

use maud::{Markup, html};

use super::plot::{BASELINE, Marks, Plot, Scale, Slot, stretched};
use super::{Colour, Line, SeriesChart, with_table};
use crate::page::Page;
use crate::parts::{DASH, Unit, table, text};
use crate::pictures::offer;
use crate::pictures::over_time::{self, Style};

pub struct RunningDay {
    pub label: String,
    /// `None` in the future.
    pub total: Option<f64>,
    /// The quartiles of the peers, as money.
    pub peers: Option<[f64; 3]>,
}

/// A line to the value at the end of each day.
fn lines(scale: Scale, values: impl Iterator<Item = f64>) -> Vec<String> {
    (1..).zip(values).map(|(end, value)| format!("L{end} {}", scale.y(value))).collect()
}

fn paths(days: &[RunningDay], scale: Scale) -> Markup {
    let own = lines(scale, days.iter().map_while(|day| day.total)).concat();
    let [low, middle, mut high] =
        [0, 1, 2].map(|quartile| lines(scale, days.iter().map_while(|day| Some(day.peers?[quartile]))));
    high.reverse();
    html! {
        @if !middle.is_empty() {
            path.band d={ "M0 " (BASELINE) (low.concat()) (high.concat()) "Z" } {}
            path.median d={ "M0 " (BASELINE) (middle.concat()) } {}
        } @else {
            path.area d={ "M0 " (BASELINE) (own) "V" (BASELINE) "Z" } {}
        }
        path.line d={ "M0 " (BASELINE) (own) } {}
    }
}

/// In a saved picture the peers' quartiles are lines.
fn as_series<'a>(page: &'a Page, days: &[RunningDay]) -> SeriesChart<'a> {
    let mut lines = Vec::new();
    for (quartile, (id, colour)) in
        [("pace-p25", Colour::Unknown), ("pace-median", Colour::Others), ("pace-p75", Colour::Unknown)]
            .into_iter()
            .enumerate()
    {
        lines.push(Line {
            label: page.text(id),
            colour,
            values: days.iter().map(|day| Some(day.peers?[quartile])).collect(),
        });
    }
    lines.retain(|line| line.values.iter().any(Option::is_some));
    lines.push(Line {
        label: page.text("pace-own"),
        colour: Colour::Own(0),
        values: days.iter().map(|day| day.total).collect(),
    });
    let periods = days.iter().map(|day| day.label.clone()).collect();
    SeriesChart { page, title: page.text("running-total"), unit: Unit::Money, periods, lines }
}

pub fn running_total(page: &Page, days: &[RunningDay], marks: &Marks) -> Markup {
    offer(page, || over_time::draw(&as_series(page, days), Style::Lines, marks));
    let money = |amount: Option<f64>| amount.map_or(DASH.into(), |amount| page.locale.money(amount.round()));
    let has_peers = days.iter().any(|day| day.peers.is_some());
    let slot = |day: &RunningDay| Slot {
        label: day.label.clone(),
        tooltip: format!("{}: {}", day.label, money(day.total)),
        link: None,
    };
    let most = days.iter().flat_map(|day| [day.total, day.peers.map(|[.., high]| high)]).flatten().fold(0.0, f64::max);
    let title = page.text("running-total");
    let plot =
        Plot { page, title: title.clone(), unit: Unit::Money, slots: days.iter().map(slot).collect(), most, marks };
    let chart = html! {
        (plot.around(|scale| stretched(days.len(), paths(days, scale))))
        @if has_peers {
            p.legend { @for key in ["own", "median", "band"] { span class={ "key pace-" (key) } { (page.text(&format!("pace-{key}"))) } } }
        }
    };
    let heads = ["by-day", "running-total", "pace-p25", "pace-median", "pace-p75"].map(|id| page.text(id));
    let row = |day: &RunningDay| {
        let peers = day.peers.into_iter().flatten().map(|amount| text(money(Some(amount))));
        [text(&day.label), text(money(day.total))].into_iter().chain(peers).collect()
    };
    with_table(page, chart, table(&title, &heads[..if has_peers { 5 } else { 2 }], 1, days.iter().map(row)))
}
