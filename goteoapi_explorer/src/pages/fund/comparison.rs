//! A fund's projects beside the unmatched ones of the same years.

use futures_util::try_join;
use goteoapi::Result;
use maud::{Markup, html};
use serde::Deserialize;

use crate::api::{PROJECTS, Request, Row};
use crate::card::Card;
use crate::page::Page;
use crate::parts::{Unit, of_some, table, text};

const MEASURES: &str = "projects,with-amounts,successful,failed,percentage-successful,median-crowd-donors,median-crowd-amount,median-days-to-minimum";

#[derive(Deserialize)]
#[serde(rename_all = "kebab-case")]
struct Side {
    projects: f64,
    with_amounts: f64,
    successful: f64,
    failed: f64,
    percentage_successful: f64,
    median_crowd_donors: f64,
    median_crowd_amount: f64,
    median_days_to_minimum: f64,
}

impl Side {
    /// Each by the name of its measure.
    fn figures(&self) -> [(&'static str, Unit, Option<f64>); 5] {
        [
            ("projects", Unit::Count, Some(self.projects)),
            (
                "percentage-successful",
                Unit::Percent,
                of_some(self.percentage_successful, self.successful + self.failed),
            ),
            ("median-crowd-donors", Unit::Count, of_some(self.median_crowd_donors, self.with_amounts)),
            ("median-crowd-amount", Unit::Money, of_some(self.median_crowd_amount, self.with_amounts)),
            ("median-days-to-minimum", Unit::Days, of_some(self.median_days_to_minimum, self.median_days_to_minimum)),
        ]
    }
}

/// The first and the last year in which the fund's projects were published.
async fn years(page: &Page) -> Result<Option<[String; 2]>> {
    let rows: Vec<Row> = page.unfiltered(PROJECTS, &[("by", "year"), ("fill", "false")]).items(&page.cx).await?;
    let years: Vec<String> = rows.iter().filter_map(|row| row.value("year")).collect();
    Ok(years.first().cloned().zip(years.last().cloned()).map(Into::into))
}

async fn draw(page: &Page, [own, others]: [&Request; 2], [first, last]: &[String; 2]) -> Result<Option<Markup>> {
    let on_both_sides = own.with(&[("matched", "false")]);
    let side = async |request: &Request| request.items::<Side>(&page.cx).await.map(|mut sides| sides.pop());
    let (Some(own), Some(others), Some(on_both_sides)) = try_join!(side(own), side(others), side(&on_both_sides))?
    else {
        return Ok(None);
    };
    let years = if first == last { first.clone() } else { format!("{first}–{last}") };
    let heads = [
        page.text("ask-measures"),
        page.text("comparison-own"),
        page.locale.text_with("comparison-others", &[("years", &years)]),
    ];
    let row = |((measure, unit, own), (.., others)): ((&str, Unit, _), (_, _, _))| {
        let name = html! { (page.text(&format!("projects-{measure}"))) small { (page.text(&format!("projects-{measure}-about"))) } };
        vec![name, text(unit.write_any(&page.locale, own)), text(unit.write_any(&page.locale, others))]
    };
    Ok(Some(html! {
        (table(&page.text("comparison"), &heads, 1, own.figures().into_iter().zip(others.figures()).map(row)))
        @if on_both_sides.projects > 0.0 {
            p.about { (page.locale.text_with("comparison-both", &[("count", &page.locale.number(on_both_sides.projects, 0))])) }
        }
    }))
}

/// `filter` is the page's subject.
pub async fn comparison(page: &Page, filter: &str) -> Markup {
    let card = Card::new(page, "comparison").wide();
    let own = page.unfiltered(PROJECTS, &[("measures", MEASURES)]);
    let years = match years(page).await {
        Ok(Some(years)) => years,
        none => return card.source(&own).show(none.map(|_| None)),
    };
    let others = own.with(&[(filter, ""), ("matched", "false"), ("from_date", &years[0]), ("to_date", &years[1])]);
    card.named_source("comparison-own", &own)
        .named_source("value-false", &others)
        .show(draw(page, [&own, &others], &years).await)
}
