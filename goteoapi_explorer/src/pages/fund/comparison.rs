//! A fund's projects beside the unmatched ones of the same years.

use chrono::Datelike;
use futures_util::try_join;
use goteoapi::{Filter, Period, Result};
use goteoapi_stats::Measure::{
    self, Failed, MedianCrowdAmount, MedianCrowdDonors, MedianDaysToMinimum, PercentageSuccessful, Projects,
    Successful, WithAmounts,
};
use goteoapi_stats::{Dimension, Question};
use maud::{Markup, html};

use crate::card::Card;
use crate::labels::message_id;
use crate::page::Page;
use crate::parts::{of_some, table, text};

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

async fn draw(page: &Page, own: &SideQuestion, others: &SideQuestion, years: Period) -> Result<Option<Markup>> {
    let on_both_sides =
        Question::projects(Filter { matched: Some(false), ..page.subject_filter() }).measures([Projects]);
    let (own, others, [on_both_sides]) =
        try_join!(figures(page, own), figures(page, others), on_both_sides.figures(&page.cx))?;
    let heads = [
        page.text("ask-measures"),
        page.text("comparison-own"),
        page.locale.text_with("comparison-others", &[("years", &in_words(years))]),
    ];
    let rows = own.into_iter().zip(others).map(|((measure, own), (_, others))| {
        let (id, unit) = (message_id(measure), page.unit_of(measure));
        let name = html! { (page.text(&id)) small { (page.text(&format!("{id}-about"))) } };
        vec![name, text(unit.write_any(&page.locale, own)), text(unit.write_any(&page.locale, others))]
    });
    Ok(Some(html! {
        (table(&page.text("comparison"), &heads, 1, rows))
        @if on_both_sides > 0.0 {
            p.about { (page.locale.text_with("comparison-both", &[("count", &page.locale.number(on_both_sides, 0))])) }
        }
    }))
}

pub async fn comparison(page: &Page) -> Card<'_> {
    let own = question(page.subject_filter());
    let years = match years(page).await {
        Ok(Some(years)) => years,
        none => return Card::new(page, none.map(|_| None)).source(&own),
    };
    let others = question(Filter { matched: Some(false), period: years, ..Filter::default() });
    let card = Card::new(page, draw(page, &own, &others, years).await);
    card.source(&own).named("comparison-own").source(&others).named("value-false")
}
