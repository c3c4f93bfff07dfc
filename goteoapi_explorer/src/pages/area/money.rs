//! The two sides of an area's money.

use std::collections::BTreeMap;

use chrono::{Datelike, NaiveDate};
use futures_util::try_join;
use goteoapi::ledger::MoneySource;
use goteoapi::records::{AreaCard, AreaMention};
use goteoapi::{FacetValue, Filter, Grain, Interval, Origin, Period, PlaceFilter, Result};
use goteoapi_stats::Measure::{
    self, BackedProjects, Donors, Kept, MatchAmount, Projects, Raised, Returned, WithAmounts,
};
use goteoapi_stats::{Dimension, Group, Key, Question};
use maud::{Markup, html};

use super::nearest;
use crate::card::Card;
use crate::charts::{Chart, Colour, Line, Point, SeriesChart};
use crate::labels::dimension_name;
use crate::money::{Money, money_by};
use crate::page::Page;
use crate::parts::{Tile, Unit, of_some, table, text, tiles};
use crate::views::{link_to_period, prices_switch, project_tiles, with_project_counts};

/// The crowd's donations from the area, to any project.
fn given(page: &Page, area: &AreaMention) -> Filter {
    let place = PlaceFilter::in_area(&area.id);
    Filter { place, project_place: PlaceFilter::default(), ..page.filter() }.of_source(MoneySource::Crowd)
}

async fn draw_projects(
    page: &Page,
    area: &AreaCard,
    question: &Question<[Dimension; 0], [Measure; 5]>,
) -> Result<Markup> {
    let shown = Question::projects(page.filter()).measures([Projects, WithAmounts]);
    let ([raised, returned, _, matched, backed], [published, with_amounts]) =
        try_join!(question.figures(&page.cx), shown.figures(&page.cx))?;
    if raised == 0.0 && published == 0.0 {
        return nearest::instead_of_projects(page, area).await;
    }
    let mut all = Money { raised, returned }.tiles(page);
    all.push(Tile::of_figure(page, "area-matched", Unit::Money, matched));
    all.extend(project_tiles(page, backed).await?);
    let withheld = published - with_amounts;
    Ok(html! {
        (tiles(all))
        @if withheld > 0.0 { p.about { (page.locale.text_with("area-withheld", &[("count", &page.locale.number(withheld, 0))])) } }
    })
}

pub async fn of_projects<'a>(page: &'a Page, area: &AreaCard) -> Card<'a> {
    let question = Question::donations(page.filter()).measures([Raised, Returned, Kept, MatchAmount, BackedProjects]);
    with_project_counts(Card::new(page, draw_projects(page, area, &question).await.map(Some)).source(&question), page)
}

/// The percentage of the crowd's money for projects that comes from no known area of this one's level.
async fn unplaced_share(page: &Page, area: &AreaMention) -> Result<f64> {
    let anywhere = Filter { place: PlaceFilter::default(), ..given(page, area) }.at_level(&area.level);
    let (mut unplaced, mut all) = (0.0, 0.0);
    let question = Question::donations(anywhere).by([Dimension::Area]).measures([Raised]);
    for Group { keys: [area], figures: [money] } in question.answer(&page.cx).await?.groups {
        all += money;
        unplaced += if area.value.is_none() { money } else { 0.0 };
    }
    Ok(100.0 * unplaced / all)
}

pub async fn of_people<'a>(page: &'a Page, area: &AreaMention) -> Card<'a> {
    let giving = Question::donations(given(page, area)).measures([Raised, Donors, BackedProjects]);
    let at_home = Filter { project_place: PlaceFilter::in_area(&area.id), ..given(page, area) };
    let at_home = Question::donations(at_home).measures([Raised]);
    let figures = try_join!(giving.figures(&page.cx), at_home.figures(&page.cx), unplaced_share(page, area));
    let content = figures.map(|([given, donors, projects], [at_home], unplaced)| {
        let values = [("share", &*page.locale.percent(unplaced)), ("level", &*page.locale.level(&area.level))];
        Some(html! {
            (tiles([
                Tile::of_figure(page, "area-given", Unit::Money, given),
                Tile::of_figure(page, "area-stayed", Unit::Percent, of_some(100.0 * at_home / given, given)),
                Tile::of_measure(page, Donors, donors),
                Tile::of_measure(page, BackedProjects, projects),
            ]))
            @if unplaced > 0.0 {
                p.about.on-screen { (page.locale.text_with("area-unplaced", &values)) }
                p.about.on-paper { (page.text("area-unplaced-short")) }
            }
        })
    });
    Card::new(page, content).source(&giving)
}

/// What was raised and what was given, by the first day of each period. Donations without a date have none.
type SidesByPeriod = BTreeMap<Option<NaiveDate>, [f64; 2]>;

fn by_period(grain: Grain, sides: &[Vec<Group<[Key; 1], [f64; 3]>>]) -> SidesByPeriod {
    let mut by_period = SidesByPeriod::new();
    for (side, groups) in sides.iter().enumerate() {
        for Group { keys: [period], figures: [money, ..] } in groups {
            by_period.entry(period.interval().map(|interval| interval.first)).or_default()[side] = *money;
        }
    }
    // The two sides can have years between them that neither reaches.
    let years: Vec<i32> = by_period.keys().flatten().map(Datelike::year).filter(|_| grain == Grain::Year).collect();
    if let (Some(&first), Some(&last)) = (years.first(), years.last()) {
        for year in first..=last {
            by_period.entry(NaiveDate::from_yo_opt(year, 1)).or_default();
        }
    }
    by_period
}

fn draw_over_time(page: &Page, grain: Grain, sides: &[Vec<Group<[Key; 1], [f64; 3]>>]) -> Option<Markup> {
    let by_period = by_period(grain, sides);
    by_period.values().flatten().find(|&&money| money != 0.0)?;
    let mut heads = vec![dimension_name(page, Dimension::of_grain(grain))];
    heads.extend(["measure-raised", "measure-given"].into_iter().take(sides.len()).map(|id| page.text(id)));
    let dated = || by_period.iter().filter_map(|(&first, sums)| Some((Interval { grain, first: first? }, sums)));
    let lines = (0..sides.len()).map(|side| Line {
        label: heads[side + 1].clone(),
        colour: Colour::Own(side),
        values: dated().map(|(_, sums)| Some(sums[side])).collect(),
    });
    let periods = dated().map(|(interval, _)| page.locale.interval(interval)).collect();
    let chart = SeriesChart { page, title: page.text("area-time"), unit: Unit::Money, periods, lines: lines.collect() };
    let rows = by_period.iter().map(|(first, sums)| {
        let name = match first.map(|first| Interval { grain, first }) {
            Some(interval) => html! { a href=(link_to_period(page, interval)) { (page.locale.interval(interval)) } },
            None => text(page.text("unknown")),
        };
        std::iter::once(name).chain(sums.map(|money| text(page.locale.money(money)))).take(heads.len()).collect()
    });
    Some(html! {
        (chart.lines())
        (prices_switch(page, "area-time"))
        details open[by_period.contains_key(&None)] { summary { (page.text("as-table")) } (table(&chart.title, &heads, 1, rows)) }
    })
}

pub async fn over_time<'a>(page: &'a Page, area: &AreaMention) -> Card<'a> {
    let Period { from, to } = page.cx.period();
    let is_one_year = from.zip(to).is_some_and(|(from, to)| from.date().year() == to.date().year());
    let grain = if is_one_year { Grain::Month } else { Grain::Year };
    let [raised, given] = [page.filter(), given(page, area)]
        .map(|filter| money_by(Dimension::of_grain(grain), filter).in_prices_of(page.prices()));
    if page.cx.ledger().has_too_few_people(&area.id) {
        let content = raised.answer(&page.cx).await.map(|raised| draw_over_time(page, grain, &[raised.groups]));
        return Card::new(page, content).source(&raised).named("invests-raised-amount").with_picture();
    }
    let answers = try_join!(raised.answer(&page.cx), given.answer(&page.cx));
    let content = answers.map(|(raised, given)| draw_over_time(page, grain, &[raised.groups, given.groups]));
    Card::new(page, content)
        .source(&raised)
        .named("invests-raised-amount")
        .source(&given)
        .named("area-given")
        .with_picture()
}

/// Its bars add up to what the area's projects raised.
pub async fn origins<'a>(page: &'a Page, area: &AreaMention) -> Card<'a> {
    let question = Question::donations(page.filter().at_level(&area.level));
    let question = question.by([Dimension::Source, Dimension::Origin]).measures([Raised]);
    let content = question.answer(&page.cx).await.map(|answer| {
        // The crowd's money goes by its origin, and any other by its source.
        let kind = |[source, origin]: &[Key; 2]| {
            if source.source() == Some(MoneySource::Crowd) { origin } else { source }.value.clone()
        };
        let of_crowd = [Origin::Local, Origin::Outside, Origin::Unknown].map(FacetValue::Origin);
        let of_funds = [MoneySource::Call, MoneySource::Matcher].map(FacetValue::Source);
        let points = of_crowd.into_iter().chain(of_funds).map(|bar| Point {
            label: page.locale.text_with(&format!("origin-{bar}"), &[("name", &area.name)]),
            value: answer
                .groups
                .iter()
                .filter(|group| kind(&group.keys).as_ref() == Some(&bar))
                .map(|group| group.figures[0])
                .sum(),
            link: None,
        });
        let points = points.filter(|point| point.value != 0.0).collect();
        Chart::of(page, Dimension::Origin, Raised, points).bars()
    });
    Card::new(page, content).source(&question).with_picture()
}
