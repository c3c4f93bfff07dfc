//! One area, as a council would report on it. What its projects raised and what its people gave are kept apart.

mod money;
mod nearest;
mod neighbours;
mod standing;

use goteoapi::records::Area;
use goteoapi::{Reply, Result};
use goteoapi_stats::{Dimension, Measure};
use maud::{Markup, html};

use crate::card::Card;
use crate::frame::Heading;
use crate::funds::FundKind;
use crate::layout::Layout;
use crate::map::plane::project_box;
use crate::map::{Plan, View};
use crate::page::Page;
use crate::params::{FROM_DATE, TO_DATE};
use crate::views::{self, Ranking};

/// Close enough for the streets of a village to have room around them.
const DEEPEST_ZOOM: f64 = 13.0;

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
async fn map<'a>(page: &'a Page, id: &str) -> Card<'a> {
    let everywhere = page.without_subject();
    let view = page.cx.ledger().bounds_of(id).map(|bounds| View::fitting(project_box(bounds), DEEPEST_ZOOM));
    views::still_map(page, Plan { view, chosen: Some(id), ..Plan::of(&everywhere) }).await
}

fn heading(page: &Page, Area { card, within, .. }: &Area) -> Heading {
    let place = within.iter().rev().map(|parent| parent.name.clone());
    Heading {
        kind: Some(
            std::iter::once(page.locale.level(&card.mention.level)).chain(place).collect::<Vec<_>>().join(" · "),
        ),
        title: card.mention.name.clone(),
        subtitle: Some(page.locale.text_with("area-about", &[("name", &card.mention.name)])),
        ..Heading::default()
    }
}

pub async fn area(page: &Page) -> Result<Reply> {
    let whole = &page.cx.area(page.cx.path_id())?;
    let area = &whole.card.mention;
    let parts = &neighbours::parts(page, area).await?;
    let heading = heading(page, whole);
    let mut layout = Layout::new(page).without_empty_cards();
    layout.markup(years(page));
    layout.half("area-projects", money::of_projects(page, &whole.card));
    layout.half("area-people", money::of_people(page, area));
    if let Some(population) = page.cx.settings().population() {
        layout.wide("standing", standing::standing(page, population, area));
    }
    layout.wide("area-time", money::over_time(page, area));
    layout.third("area-origins", money::origins(page, area));
    layout.third("regions", Ranking::of_crowd(page, Dimension::Area).card());
    layout.wide("places", map(page, &area.id));
    layout.wide("project-list", views::projects(page, None));
    layout.third("area-categories", Ranking::of(page, Dimension::Category, Measure::Raised).card());
    layout.third("area-goals", Ranking::of(page, Dimension::Sdg, Measure::Raised).card());
    layout.third("area-licences", Ranking::of(page, Dimension::License, page.count_of_projects()).card());
    layout.third("calls", Ranking::of_funds(page, FundKind::Call).card());
    layout.third("matchers", Ranking::of_funds(page, FundKind::Matcher).card());
    if let Some(part) = parts.first() {
        let filter = page.filter().at_level(&part.level);
        layout.third(
            "area-inside",
            Ranking { filter, ..Ranking::of(page, Dimension::ProjectArea, Measure::Raised) }.card(),
        );
    }
    layout.wide("area-around", neighbours::card(page, whole, parts));
    layout.filter_form();
    layout.sharing(&heading);
    layout.reply(&heading).await
}
