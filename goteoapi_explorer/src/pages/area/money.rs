//! The two sides of an area's money. Both leave out what was returned.

use std::collections::BTreeMap;

use chrono::{Datelike, NaiveDate};
use futures_util::try_join;
use goteoapi::ledger::MoneySource;
use goteoapi::records::AreaMention;
use goteoapi::{FacetValue, Filter, Grain, Interval, Origin, Period, PlaceFilter, Result};
use goteoapi_stats::Measure::{
    BackedProjects, Donors, Failed, Kept, PercentageSuccessful, Projects, Successful, WithAmounts,
};
use goteoapi_stats::{Dimension, Group, Key, Question};
use maud::{Markup, html};

use crate::card::Card;
use crate::charts::{Chart, Colour, Line, Point, SeriesChart};
use crate::labels::dimension_name;
use crate::page::Page;
use crate::parts::{Tile, Unit, of_some, table, text, tiles};
use crate::views::{MoneyBySource, link_to_period};

/// The crowd's donations from the area, to any project.
fn given(page: &Page, area: &AreaMention) -> Filter {
    let place = PlaceFilter::in_area(&area.id);
    Filter { place, project_place: PlaceFilter::default(), ..page.filter() }.of_source(MoneySource::Crowd)
}

pub async fn of_projects(page: &Page) -> Card<'_> {
    let money = MoneyBySource::question(page.filter());
    let projects =
        Question::projects(page.filter()).measures([Projects, WithAmounts, Successful, Failed, PercentageSuccessful]);
    let figures = try_join!(MoneyBySource::answering(&money, &page.cx), projects.figures(&page.cx));
    let content = figures.map(|(money, [projects, with_amounts, successful, failed, success])| {
        let withheld = projects - with_amounts;
        Some(html! {
            (tiles([
                Tile::of_figure(page, "area-raised", Unit::Money, money.total()),
                Tile::of_figure(page, "area-matched", Unit::Money, money.total() - money.of(MoneySource::Crowd)),
                Tile::of_measure(page, Projects, projects),
                Tile::of_measure(page, PercentageSuccessful, of_some(success, successful + failed)),
            ]))
            @if withheld > 0.0 { p.about { (page.locale.text_with("area-withheld", &[("count", &page.locale.number(withheld, 0))])) } }
        })
    });
    Card::new(page, content).source(&money).source(&projects)
}

/// The percentage of the crowd's money for projects that comes from no known area of this one's level.
async fn unplaced_share(page: &Page, area: &AreaMention) -> Result<f64> {
    let anywhere = Filter { place: PlaceFilter::default(), ..given(page, area) }.at_level(&area.level);
    let question = Question::donations(anywhere).by([Dimension::Matched, Dimension::Area]).measures([Kept]);
    let (mut unplaced, mut all) = (0.0, 0.0);
    for Group { keys: [matched, area], figures: [money] } in question.answer(&page.cx).await?.groups {
        // Money that is paid into a wallet has no such value. It counts when it is given.
        if matched.value.is_some() {
            all += money;
            unplaced += if area.value.is_none() { money } else { 0.0 };
        }
    }
    Ok(100.0 * unplaced / all)
}

pub async fn of_people<'a>(page: &'a Page, area: &AreaMention) -> Card<'a> {
    let giving = Question::donations(given(page, area)).measures([Kept, Donors, BackedProjects]);
    let at_home = Filter { project_place: PlaceFilter::in_area(&area.id), ..given(page, area) };
    let at_home = Question::donations(at_home).measures([Kept]);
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
            @if unplaced > 0.0 { p.about { (page.locale.text_with("area-unplaced", &values)) } }
        })
    });
    Card::new(page, content).source(&giving)
}

/// What was raised and what was given, by the first day of each period. Donations without a date have none.
type SidesByPeriod = BTreeMap<Option<NaiveDate>, [f64; 2]>;

fn by_period(grain: Grain, sides: &[Vec<Group<[Key; 1], [f64; 1]>>]) -> SidesByPeriod {
    let mut by_period = SidesByPeriod::new();
    for (side, groups) in sides.iter().enumerate() {
        for Group { keys: [period], figures: [money] } in groups {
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

fn draw_over_time(page: &Page, grain: Grain, sides: &[Vec<Group<[Key; 1], [f64; 1]>>]) -> Option<Markup> {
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
        details open[by_period.contains_key(&None)] { summary { (page.text("as-table")) } (table(&chart.title, &heads, 1, rows)) }
    })
}

pub async fn over_time<'a>(page: &'a Page, area: &AreaMention) -> Card<'a> {
    let Period { from, to } = page.cx.period();
    let is_one_year = from.zip(to).is_some_and(|(from, to)| from.date().year() == to.date().year());
    let grain = if is_one_year { Grain::Month } else { Grain::Year };
    let [raised, given] = [page.filter(), given(page, area)]
        .map(|filter| Question::donations(filter).by([Dimension::of_grain(grain)]).measures([Kept]));
    if page.cx.ledger().has_too_few_people(&area.id) {
        let content = raised.answer(&page.cx).await.map(|raised| draw_over_time(page, grain, &[raised.groups]));
        return Card::new(page, content).source(&raised).named("area-raised");
    }
    let answers = try_join!(raised.answer(&page.cx), given.answer(&page.cx));
    let content = answers.map(|(raised, given)| draw_over_time(page, grain, &[raised.groups, given.groups]));
    Card::new(page, content).source(&raised).named("area-raised").source(&given).named("area-given")
}

/// Its bars add up to what the area's projects raised.
pub async fn origins<'a>(page: &'a Page, area: &AreaMention) -> Card<'a> {
    let question = Question::donations(page.filter().at_level(&area.level));
    let question = question.by([Dimension::Source, Dimension::Origin]).measures([Kept]);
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
        Chart { measure: page.text("area-raised"), ..Chart::of(page, Dimension::Origin, Kept, points) }.bars()
    });
    Card::new(page, content).source(&question)
}
