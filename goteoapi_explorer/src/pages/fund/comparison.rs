//! A fund's projects beside the unmatched ones of the same years, in its own area and in the rest of its country.

use chrono::Datelike;
use futures_util::future::try_join_all;
use futures_util::try_join;
use goteoapi::{Filter, Period, PlaceFilter, Result};
use goteoapi_stats::Measure::{
    self, Failed, MedianCrowdAmount, MedianCrowdDonors, MedianDaysToMinimum, PercentageSuccessful, Projects,
    Successful, WithAmounts,
};
use goteoapi_stats::{Dimension, Question};
use maud::{Markup, html};

use super::reach::Home;
use crate::card::Card;
use crate::labels::message_id;
use crate::page::Page;
use crate::parts::{of_some, table, text};
use crate::records::area_with_level;

/// Fewer say too little.
const LEAST_PROJECTS: f64 = 10.0;

type SideQuestion = Question<[Dimension; 0], [Measure; 8]>;

fn question(filter: Filter) -> SideQuestion {
    Question::projects(filter).measures([
        Projects,
        WithAmounts,
        Successful,
        Failed,
        PercentageSuccessful,
        MedianCrowdDonors,
        MedianCrowdAmount,
        MedianDaysToMinimum,
    ])
}

async fn figures(page: &Page, question: &SideQuestion) -> Result<[(Measure, Option<f64>); 5]> {
    let [projects, with_amounts, successful, failed, success, donors, amount, days] =
        question.figures(&page.cx).await?;
    Ok([
        (Projects, Some(projects)),
        (PercentageSuccessful, of_some(success, successful + failed)),
        (MedianCrowdDonors, of_some(donors, with_amounts)),
        (MedianCrowdAmount, of_some(amount, with_amounts)),
        (MedianDaysToMinimum, of_some(days, days)),
    ])
}

/// From the first to the last year in which the fund's projects were published.
async fn years(page: &Page) -> Result<Option<Period>> {
    let question = Question::projects(page.subject_filter()).by([Dimension::Year]).without_empty_periods();
    let groups = question.answer(&page.cx).await?.groups;
    let years: Vec<Period> = groups.iter().filter_map(|group| Some(group.keys[0].interval()?.period())).collect();
    let whole = years.first().zip(years.last()).map(|(first, last)| Period { from: first.from, to: last.to });
    Ok(whole.map(|years| years.until(page.cx.settings().today())))
}

fn in_words(years: Period) -> String {
    let [first, last] = [years.from, years.to].map(|day| day.map_or(0, |day| day.date().year()));
    if first == last { first.to_string() } else { format!("{first}–{last}") }
}

/// A column of the table.
struct Side {
    head: String,
    /// The id of what its source is called.
    name: &'static str,
    /// The id of the area that its projects are in.
    area: Option<String>,
    question: SideQuestion,
}

/// The unmatched projects of the smallest area that has enough, and those of the rest of the country.
async fn others(page: &Page, home: &Home, years: Period) -> Result<Vec<Side>> {
    let unmatched = Filter { matched: Some(false), period: years, ..Filter::default() };
    let side = |id, name, place: &str, filter: Filter| Side {
        head: page.locale.text_with(id, &[("years", &in_words(years)), ("place", place)]),
        name,
        area: filter.project_place.areas.first().map(ToString::to_string),
        question: question(filter),
    };
    let Some(country) = &home.country else { return Ok(vec![side("comparison-others", "value-false", "", unmatched)]) };
    let country_name = page.locale.country(country);
    let in_country = Filter {
        project_place: PlaceFilter { countries: vec![country.as_str().into()], ..PlaceFilter::default() },
        ..unmatched.clone()
    };
    for area in &home.areas {
        let in_area = Filter { project_place: PlaceFilter::in_area(&area.id), ..unmatched.clone() };
        if Question::projects(in_area.clone()).measures([Projects]).figures(&page.cx).await?[0] >= LEAST_PROJECTS {
            return Ok(vec![
                side("comparison-in", "comparison-near", &area_with_level(area, &page.locale), in_area),
                side(
                    "comparison-rest",
                    "comparison-far",
                    &country_name,
                    Filter { outside: vec![area.id.as_str().into()], ..in_country },
                ),
            ]);
        }
    }
    Ok(vec![side("comparison-in", "value-false", &country_name, in_country)])
}

async fn draw(page: &Page, home: &Home, sides: &[Side]) -> Result<Option<Markup>> {
    let on_both_sides =
        Question::projects(Filter { matched: Some(false), ..page.subject_filter() }).measures([Projects]);
    let columns = try_join_all(sides.iter().map(|side| figures(page, &side.question)));
    let (columns, [on_both_sides]) = try_join!(columns, on_both_sides.figures(&page.cx))?;
    let heads: Vec<String> =
        [page.text("ask-measures")].into_iter().chain(sides.iter().map(|side| side.head.clone())).collect();
    let rows = columns[0].iter().enumerate().map(|(position, &(measure, _))| {
        let id = message_id(measure);
        let mut cells = vec![html! { (page.text(&id)) small { (page.text(&format!("{id}-about"))) } }];
        cells.extend(
            columns.iter().map(|column| text(page.unit_of(measure).write_any(&page.locale, column[position].1))),
        );
        cells
    });
    let is_compared_with = |id: &str| sides.iter().any(|side| side.area.as_deref() == Some(id));
    Ok(Some(html! {
        (table(&page.text("comparison"), &heads, 1, rows))
        @if let Some(own) = home.areas.first().filter(|own| !is_compared_with(&own.id)) {
            p.about { (page.locale.text_with("comparison-few", &[("place", &area_with_level(own, &page.locale))])) }
        }
        @if on_both_sides > 0.0 {
            p.about { (page.locale.text_with("comparison-both", &[("count", &page.locale.number(on_both_sides, 0))])) }
        }
    }))
}

pub async fn comparison<'a>(page: &'a Page, home: &Home) -> Card<'a> {
    let own = Side {
        head: page.text("comparison-own"),
        name: "comparison-own",
        area: None,
        question: question(page.subject_filter()),
    };
    let mut sides = vec![own];
    let content = async {
        let Some(years) = years(page).await? else { return Ok(None) };
        sides.extend(others(page, home, years).await?);
        draw(page, home, &sides).await
    };
    let card = Card::new(page, content.await);
    sides.iter().fold(card, |card, side| card.source(&side.question).named(side.name))
}
