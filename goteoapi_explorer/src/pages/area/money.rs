//! The two sides of an area's money. Both leave out what was returned.

use std::collections::BTreeMap;

use futures_util::try_join;
use itertools::Itertools;
use maud::{Markup, html};
use serde::Deserialize;

use super::Area;
use crate::api::{INVESTS, PROJECTS, Request, Row, Sum, money_of_source};
use crate::card::Card;
use crate::charts::{Chart, Colour, Line, Point, SeriesChart};
use crate::page::Page;
use crate::params::{AREA_LEVEL, FROM_DATE, TO_DATE};
use crate::parts::{Unit, figures, maybe_link, of_some, table, text};
use crate::views::link_to_period;

const KEPT: (&str, &str) = ("measures", "kept-amount");

#[derive(Deserialize)]
#[serde(rename_all = "kebab-case")]
struct Projects {
    projects: f64,
    with_amounts: f64,
    successful: f64,
    failed: f64,
    percentage_successful: f64,
}

#[derive(Deserialize)]
#[serde(rename_all = "kebab-case")]
struct Giving {
    kept_amount: f64,
    donors: f64,
    projects: f64,
}

/// The crowd's donations from the area, to any project.
fn given(page: &Page, area: &Area) -> Request {
    page.request(INVESTS, &[("project_area", ""), ("area", &area.id), ("source", "crowd"), KEPT])
}

pub async fn of_projects(page: &Page) -> Markup {
    let money = page.request(INVESTS, &[("by", "source"), KEPT]);
    let projects =
        page.request(PROJECTS, &[("measures", "projects,with-amounts,successful,failed,percentage-successful")]);
    let draw = |(sums, projects): (Vec<Row<Sum>>, Projects)| {
        let [crowd, calls, matchers] = ["crowd", "call", "matcher"].map(|source| money_of_source(&sums, source));
        let all = [
            ("area-raised", Unit::Money, Some(crowd + calls + matchers)),
            ("area-matched", Unit::Money, Some(calls + matchers)),
            ("projects-projects", Unit::Count, Some(projects.projects)),
            (
                "projects-percentage-successful",
                Unit::Percent,
                of_some(projects.percentage_successful, projects.successful + projects.failed),
            ),
        ];
        let withheld = projects.projects - projects.with_amounts;
        Some(html! {
            (figures(page, all))
            @if withheld > 0.0 { p.about { (page.locale.text_with("area-withheld", &[("count", &page.locale.number(withheld, 0))])) } }
        })
    };
    Card::new(page, "area-projects")
        .source(&money)
        .source(&projects)
        .show(try_join!(money.items(&page.cx), projects.one(&page.cx)).map(draw))
}

/// From rows by `matched`, whose null group is the money paid into wallets. That counts when it is given.
fn to_projects<'a>(rows: impl Iterator<Item = &'a Row<Sum>>) -> f64 {
    rows.filter(|row| row.value("matched").is_some()).map(|row| row.measures.money).sum()
}

pub async fn of_people(page: &Page, area: &Area) -> Markup {
    let giving = given(page, area).with(&[("measures", "kept-amount,donors,projects")]);
    let at_home = given(page, area).with(&[("project_area", &area.id)]);
    let anywhere = given(page, area).with(&[("area", ""), ("by", "matched,area"), (AREA_LEVEL, &area.level)]);
    let draw = |(giving, at_home, anywhere): (Giving, Sum, Vec<Row<Sum>>)| {
        let all = [
            ("area-given", Unit::Money, Some(giving.kept_amount)),
            ("area-stayed", Unit::Percent, of_some(100.0 * at_home.money / giving.kept_amount, giving.kept_amount)),
            ("invests-donors", page.donors_unit(), Some(giving.donors)),
            ("invests-projects", Unit::Count, Some(giving.projects)),
        ];
        let unplaced = to_projects(anywhere.iter().filter(|row| row.value("area").is_none()));
        let share = page.locale.percent(100.0 * unplaced / to_projects(anywhere.iter()));
        let level = page.locale.level(&area.level);
        Some(html! {
            (figures(page, all))
            @if unplaced > 0.0 { p.about { (page.locale.text_with("area-unplaced", &[("share", &share), ("level", &level)])) } }
        })
    };
    let cx = &page.cx;
    Card::new(page, "area-people")
        .source(&giving)
        .show(try_join!(giving.one(cx), at_home.one(cx), anywhere.items(cx)).map(draw))
}

pub async fn over_time(page: &Page, area: &Area) -> Markup {
    let year_of = |name| page.value(name).get(.."2020".len());
    let grain = if year_of(FROM_DATE).is_some() && year_of(FROM_DATE) == year_of(TO_DATE) { "month" } else { "year" };
    let [raised, given] =
        [page.request(INVESTS, &[KEPT]), given(page, area)].map(|request| request.with(&[("by", grain)]));
    let has_people = !page.cx.ledger().has_too_few_people(&area.id);
    let draw = |sides: (Vec<Row<Sum>>, Vec<Row<Sum>>)| {
        let mut by_period = BTreeMap::<Option<String>, [f64; 2]>::new();
        for (side, rows) in [sides.0, sides.1].iter().enumerate() {
            rows.iter().for_each(|row| by_period.entry(row.value(grain)).or_default()[side] = row.measures.money);
        }
        // The two sides can have years between them that neither reaches.
        let (first, last) = by_period
            .keys()
            .filter_map(|year| year.as_ref()?.parse::<i32>().ok())
            .minmax()
            .into_option()
            .unwrap_or((1, 0));
        (first..=last).for_each(|year| _ = by_period.entry(Some(year.to_string())).or_default());
        by_period.values().flatten().find(|&&money| money != 0.0)?;

        let mut heads = vec![page.text(&format!("by-{grain}")), page.text("measure-raised")];
        heads.extend(has_people.then(|| page.text("measure-given")));
        let dated = || by_period.iter().filter_map(|(period, sums)| Some((period.as_deref()?, sums)));
        let line = |side: usize| Line {
            label: heads[side + 1].clone(),
            colour: Colour::Own(side),
            values: dated().map(|(_, sums)| Some(sums[side])).collect(),
        };
        let periods = dated().map(|(period, _)| page.locale.period(period)).collect();
        let chart = SeriesChart {
            page,
            title: page.text("area-time"),
            unit: Unit::Money,
            periods,
            lines: (0..heads.len() - 1).map(line).collect(),
        };
        let row = |(period, sums): (&Option<String>, &[f64; 2])| {
            let name = period.as_ref().map_or_else(
                || text(page.text("unknown")),
                |period| maybe_link(link_to_period(page, period).as_deref(), &page.locale.period(period)),
            );
            std::iter::once(name).chain(sums.map(|money| text(page.locale.money(money)))).take(heads.len()).collect()
        };
        Some(html! {
            (chart.lines())
            details open[by_period.contains_key(&None)] { summary { (page.text("as-table")) } (table(&chart.title, &heads, 1, by_period.iter().map(row))) }
        })
    };
    let card = Card::new(page, "area-time").wide().named_source("area-raised", &raised);
    if !has_people {
        return card.show(raised.items(&page.cx).await.map(|raised| draw((raised, Vec::new()))));
    }
    card.named_source("area-given", &given).show(try_join!(raised.items(&page.cx), given.items(&page.cx)).map(draw))
}

/// Its bars add up to what the area's projects raised.
pub async fn origins(page: &Page, area: &Area) -> Markup {
    let request = page.request(INVESTS, &[("by", "source,origin"), KEPT, (AREA_LEVEL, &area.level)]);
    let draw = |rows: Vec<Row<Sum>>| {
        let kind = |row: &Row<Sum>| row.value("source").filter(|source| source != "crowd").or(row.value("origin"));
        let point = |name: &str| Point {
            label: page.locale.text_with(&format!("origin-{name}"), &[("name", &area.name)]),
            value: rows.iter().filter(|row| kind(row).as_deref() == Some(name)).map(|row| row.measures.money).sum(),
            link: None,
        };
        let points = ["local", "outside", "unknown", "call", "matcher"]
            .map(point)
            .into_iter()
            .filter(|point| point.value != 0.0)
            .collect();
        Chart { page, dimension: page.text("by-origin"), measure: page.text("area-raised"), unit: Unit::Money, points }
            .bars()
    };
    Card::new(page, "area-origins").source(&request).show(request.items(&page.cx).await.map(draw))
}
