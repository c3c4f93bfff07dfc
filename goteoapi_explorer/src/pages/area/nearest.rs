//! What an area without projects shows in their place.

use geo::{Distance, Haversine, Point};
use goteoapi::records::{AreaCard, ProjectPoint};
use goteoapi::{Filter, Precision, Result};
use itertools::Itertools;
use maud::{Markup, html};

use crate::card::nothing;
use crate::page::Page;
use crate::parts::{table, text};
use crate::records::{ListedProject, Record};
use crate::views::project_notes;

const MOST_PROJECTS: usize = 5;

/// `None` for a project that is known too vaguely to have a distance.
fn distance_km(from: &AreaCard, project: &ProjectPoint) -> Option<f64> {
    let point = Point::new(project.longitude?, project.latitude?);
    let is_near_enough = matches!(project.precision?, Precision::Point | Precision::District);
    is_near_enough.then(|| Haversine.distance(Point::new(from.longitude, from.latitude), point) / 1000.0)
}

async fn nearest(page: &Page, area: &AreaCard) -> Result<Markup> {
    let anywhere = page.cx.under(Filter::default());
    let points = anywhere.points().await?.all().await?;
    let distances = points.iter().filter_map(|project| Some((project.id.as_str(), distance_km(area, project)?)));
    let nearest: Vec<_> = distances.k_smallest_by(MOST_PROJECTS, |one, other| one.1.total_cmp(&other.1)).collect();
    let projects = ListedProject::with_ids(&page.cx, nearest.iter().map(|&(id, _)| id)).await?;
    let rows = nearest.iter().filter_map(|&(id, km)| {
        let project = projects.iter().find(|project| project.id() == id)?;
        let name = html! { a href=(page.link_to_record(Record::Project, id)) { (project.title()) } small { (project_notes(page, project)) } };
        Some(vec![name, text(page.locale.text_with("about-km", &[("number", &page.locale.number(km.ceil(), 0))]))])
    });
    let heads = [page.text("area-nearest"), page.text("area-distance")];
    Ok(html! { @if !projects.is_empty() { (table(&heads[0], &heads, 1, rows)) } })
}

pub async fn instead_of_projects(page: &Page, area: &AreaCard) -> Result<Markup> {
    if page.cx.under(page.subject_filter()).points().await?.total > 0 {
        return Ok(nothing(page));
    }
    Ok(html! {
        p.empty { (page.locale.text_with("area-no-projects", &[("name", &area.mention.name)])) }
        (nearest(page, area).await?)
    })
}
