//! The names that a filter can be picked from. Where they cannot be had there are none, and its field is left out.

use futures_util::join;
use goteoapi::compare_ids;
use itertools::Itertools;

use super::place::COUNTRY_PREFIX;
use crate::api::{Named, PROJECTS, Request, Row};
use crate::labels::Labels;
use crate::page::Page;
use crate::params::AREA_LEVEL;

pub struct Choice {
    pub value: String,
    pub name: String,
}

fn by_name(choices: impl Iterator<Item = Choice>) -> Vec<Choice> {
    choices.sorted_by(|one, other| compare_ids(&one.name, &other.name)).collect()
}

/// The values of a dimension that the page's projects have.
async fn of_projects(page: &Page, dimension: &str, level: &str) -> Vec<Choice> {
    let request = page.unfiltered(PROJECTS, &[("by", dimension), ("measures", "projects"), (AREA_LEVEL, level)]);
    let rows: Vec<Row> = request.items(&page.cx).await.unwrap_or_default();
    let labels = Labels::new(page, dimension, &rows);
    let is_public = |row: &&Row| row.name(dimension).is_some() || dimension == "project_country";
    by_name(
        rows.iter()
            .filter(is_public)
            .filter_map(|row| Some(Choice { value: row.value(dimension)?, name: labels.of(row).into() })),
    )
}

async fn of_list(page: &Page, request: Request) -> Vec<Choice> {
    let rows: Vec<Named> =
        request.with(&[("fields", "id,name"), ("limit", "500")]).lines(&page.cx).await.unwrap_or_default();
    by_name(rows.iter().map(|row| Choice { value: row.id.clone(), name: row.title().into() }))
}

pub async fn of(page: &Page, filter: &str) -> Vec<Choice> {
    match filter {
        // A fund may have no project yet.
        "call" | "matcher" => of_list(page, page.unfiltered(&format!("/{filter}s/"), &[])).await,
        _ => of_projects(page, filter, "").await,
    }
}

/// Every region and province, and the towns and countries that have a project, each under the id of its heading.
pub async fn places(page: &Page) -> [(&'static str, Vec<Choice>); 4] {
    let all = |level| of_list(page, page.plain("/areas/", &[("level", level)]));
    let (regions, mut provinces, towns, mut countries) = join!(
        all("region"),
        all("province"),
        of_projects(page, "project_area", "municipality"),
        of_projects(page, "project_country", "")
    );
    provinces.retain(|province| regions.iter().all(|region| region.value != province.value));
    countries.iter_mut().for_each(|country| country.value.insert_str(0, COUNTRY_PREFIX));
    [
        ("places-regions", regions),
        ("places-provinces", provinces),
        ("places-towns", towns),
        ("places-countries", countries),
    ]
}
