//! Money over time, at a grain that suits the period.

use goteoapi::{Day, Filter, Grain, Interval, Period};
use goteoapi_stats::{Dimension, Group, Key, Measure};
use maud::{Markup, html};

use super::prices_switch;
use crate::card::Card;
use crate::charts::{Chart, Marks, Point};
use crate::money::money_by;
use crate::page::Page;
use crate::params::{EMBED, FROM_DATE, TO_DATE, YEAR};
use crate::parts::caveat;

/// Each grain, with the most months that it suits.
const GRAINS: [(Grain, usize); 4] = [(Grain::Day, 5), (Grain::Week, 11), (Grain::Month, 48), (Grain::Quarter, 96)];

/// This page, narrowed to the part of an interval that lies within its dates.
pub fn link_to_period(page: &Page, interval: Interval) -> String {
    let Period { from, to } = interval.period().within(page.cx.period());
    let [first, last] = [from, to].map(|day| day.map(Day::date).unwrap_or(interval.first).to_string());
    page.link_here(&[(FROM_DATE, &first), (TO_DATE, &last), (YEAR, ""), (EMBED, "")])
}

/// `None` if nothing was given in any period.
fn columns(page: &Page, grain: Grain, groups: &[Group<[Key; 1], [f64; 3]>]) -> Option<Markup> {
    let mut points = Vec::new();
    let mut undated = 0.0;
    for Group { keys: [key], figures: [money, ..] } in groups {
        if let Some(interval) = key.interval() {
            let link = Some(link_to_period(page, interval));
            points.push(Point { label: page.locale.interval(interval), value: *money, link });
        } else {
            undated += money;
        }
    }
    if undated == 0.0 && points.iter().all(|point| point.value == 0.0) {
        return None;
    }
    let chart = Chart::of(page, Dimension::of_grain(grain), Measure::Raised, points);
    Some(html! {
        (chart.columns(&Marks::default()).unwrap_or_default())
        @if undated != 0.0 { .rest { (caveat(page, page.locale.text_with("time-undated", &[("amount", &page.locale.money(undated))]))) } }
        (prices_switch(page, "over-time"))
    })
}

pub async fn money_by_period(page: &Page, filter: Filter) -> Card<'_> {
    let at = |grain| money_by(Dimension::of_grain(grain), filter.clone()).in_prices_of(page.prices());
    let mut answer = at(Grain::Month).answer(&page.cx).await;
    let months = answer.iter().flat_map(|answer| &answer.groups).filter(|group| group.keys[0].value.is_some()).count();
    let suited = GRAINS.iter().find(|&&(_, most)| months <= most).map_or(Grain::Year, |&(grain, _)| grain);
    let grain = if months == 0 { Grain::Month } else { suited };
    if grain != Grain::Month {
        answer = at(grain).answer(&page.cx).await;
    }
    Card::new(page, answer.map(|answer| columns(page, grain, &answer.groups))).source(&at(grain)).with_picture()
}

/// `year` narrows this chart alone.
pub async fn money_over_time(page: &Page) -> Card<'_> {
    let mut filter = page.filter();
    if let Some(year) = page.value(YEAR).parse().ok().and_then(Period::year) {
        let whole_year = Period { to: year.until(page.cx.settings().today()).to, ..year };
        filter.period = whole_year.within(filter.period);
    }
    money_by_period(page, filter).await
}
