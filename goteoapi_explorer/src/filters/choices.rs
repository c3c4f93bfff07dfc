//! The names that a filter can be picked from. Where a module is off there are none, and the field is left out.

use goteoapi::{Filter, Result, compare_ids};
use goteoapi_stats::{Dimension, Question};
use itertools::Itertools;

use super::place::COUNTRY_PREFIX;
use crate::funds;
use crate::labels::Labels;
use crate::page::Page;
use crate::records::Record;

pub struct Choice {
    pub value: String,
    pub name: String,
}

fn by_name(choices: impl Iterator<Item = Choice>) -> Vec<Choice> {
    choices.sorted_by(|one, other| compare_ids(&one.name, &other.name)).collect()
}

/// The values of a dimension that some projects have.
async fn of_projects(page: &Page, filter: Filter, dimension: Dimension) -> Result<Vec<Choice>> {
    let groups = match Question::projects(filter).by([dimension]).answer(&page.cx).await {
        Err(refusal) if refusal.status() < 500 => return Ok(Vec::new()),
        answer => answer?.groups,
    };
    let keys = || groups.iter().map(|group| &group.keys[0]);
    let labels = Labels::new(page, dimension, keys().map(|key| (key, None)));
    let public =
        keys().filter(|key| key.name.as_ref().is_some_and(|name| !name.is_empty()) || dimension.named_by().is_none());
    Ok(by_name(public.filter_map(|key| Some(Choice { value: key.id()?, name: labels.of(key, None).into() }))))
}

pub async fn of(page: &Page, dimension: Dimension) -> Result<Vec<Choice>> {
    // A fund may have no project yet.
    let Some(kind) = funds::KINDS.into_iter().find(|kind| Record::from(*kind).dimension() == dimension) else {
        return of_projects(page, page.subject_filter(), dimension).await;
    };
    let funds = funds::list(&page.cx.under(page.subject_filter()), kind).await?;
    Ok(by_name(funds.iter().map(|fund| Choice { value: fund.id.clone(), name: fund.title().into() })))
}

async fn of_level(page: &Page, level: &str) -> Result<Vec<Choice>> {
    // A server may have no built-in areas.
    let Ok(areas) = page.cx.under(Filter::default()).areas(Some(level), None) else { return Ok(Vec::new()) };
    Ok(by_name(areas.all().await?.into_iter().map(|area| Choice { value: area.mention.id, name: area.mention.name })))
}

/// Every region and province, and the towns and countries that have a project, each under the id of its heading.
pub async fn places(page: &Page) -> Result<[(&'static str, Vec<Choice>); 4]> {
    let provinces = of_level(page, "province").await?;
    let mut regions = of_level(page, "region").await?;
    regions.retain(|region| provinces.iter().all(|province| province.value != region.value));
    let towns = of_projects(page, page.subject_filter().at_level("municipality"), Dimension::ProjectArea).await?;
    let mut countries = of_projects(page, page.subject_filter(), Dimension::ProjectCountry).await?;
    countries.iter_mut().for_each(|country| country.value.insert_str(0, COUNTRY_PREFIX));
    Ok([
        ("places-regions", regions),
        ("places-provinces", provinces),
        ("places-towns", towns),
        ("places-countries", countries),
    ])
}
