//! One area, as a council would report on it. What its projects raised and what its people gave are kept apart.

mod money;
mod neighbours;

use futures_util::join;
use goteoapi::Result;
use maud::{Markup, html};
use serde::Deserialize;

use crate::api::{Named, PROJECTS};
use crate::frame::{Document, Heading};
use crate::links::segment;
use crate::map::{Bounds, Plan, View};
use crate::page::Page;
use crate::params::{FROM_DATE, TO_DATE};
use crate::parts::Unit;
use crate::views::Ranking;
use crate::{filters, sharing, views};

/// Close enough for the streets of a village to have room around them.
const DEEPEST_ZOOM: f64 = 13.0;

#[derive(Deserialize)]
struct Area {
    id: String,
    name: String,
    level: String,
    /// West, south, east and north.
    bbox: [f64; 4],
    /// The outermost first.
    within: Vec<Named>,
}

fn years(page: &Page) -> Markup {
    let settings = page.cx.settings();
    let dates = (page.value(FROM_DATE), page.value(TO_DATE));
    let today = settings.today();
    html! {
        nav.tabs.years.wide aria-label=(page.text("by-year")) {
            a href=(page.link_here(&[(FROM_DATE, ""), (TO_DATE, "")])) target="_self" aria-current=[(dates == ("", "")).then_some("true")] { (page.text("all-years")) }
            @for year in (settings.initial_year()..=chrono::Datelike::year(&today)).rev().map(|year| year.to_string()) {
                @let is_current = dates == (&format!("{year}-01-01"), &format!("{year}-12-31").min(today.to_string()));
                a href=(page.link_here(&[(FROM_DATE, &year), (TO_DATE, &year)])) target="_self" aria-current=[is_current.then_some("true")] { (year) }
            }
        }
    }
}

/// It shows the areas around this one too, with their own figures.
async fn map(page: &Page, area: &Area) -> Markup {
    let everywhere = page.without_subject();
    let view = View::fitting(Bounds::of_degrees(area.bbox), DEEPEST_ZOOM);
    views::still_map(page, Plan { view: Some(view), chosen: Some(&area.id), ..Plan::of(&everywhere) }).await
}

pub async fn area(page: &Page) -> Result<Document> {
    let area: &Area = &page.plain(&format!("/areas/{}", segment(page.cx.path_id())), &[]).get(&page.cx).await?;
    let raised = |id, dimension| Ranking::of_kept(page, id, dimension).card();
    let licences = Ranking {
        page,
        id: "area-licences",
        request: page.request(PROJECTS, &[]),
        dimension: "license",
        measure: "projects",
        unit: Unit::Count,
    };
    let funds = |id, kind| Ranking::of_source(page, id, kind, kind).card();
    // A few at a time, as on the overview.
    let (
        (form, here, people),
        (time, origins, provinces),
        (map, list),
        (categories, goals, licences, calls, matchers),
        neighbours,
    ) = join!(
        async { (filters::form(page).await, money::of_projects(page).await, money::of_people(page, area).await) },
        async {
            (
                money::over_time(page, area).await,
                money::origins(page, area).await,
                Ranking::of_source(page, "regions", "area", "crowd").card().await,
            )
        },
        async { (map(page, area).await, views::projects(page, None).await) },
        async {
            let themes = (raised("area-categories", "category").await, raised("area-goals", "sdg").await);
            (
                themes.0,
                themes.1,
                licences.card().await,
                funds("calls", "call").await,
                funds("matchers", "matcher").await,
            )
        },
        neighbours::cards(page, area),
    );
    let place = area.within.iter().rev().map(|parent| parent.title().to_owned());
    let heading = Heading {
        kind: Some(std::iter::once(page.locale.level(&area.level)).chain(place).collect::<Vec<_>>().join(" · ")),
        title: area.name.clone(),
        subtitle: Some(page.locale.text_with("area-about", &[("name", &area.name)])),
        ..Heading::default()
    };
    let content = html! {
        (years(page)) (here) (people) (time) (origins) (provinces) (map) (list)
        .thirds { (categories) (goals) (licences) }
        (calls) (matchers) (neighbours) (form)
        (sharing::card(page, &heading.title, html! {}))
    };
    Ok(Document { heading, content })
}
