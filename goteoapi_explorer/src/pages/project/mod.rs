//! One project, for its owner.

mod campaign;
pub mod live;
mod progress;

use futures_util::{join, try_join};
use goteoapi::{Error, Result};
use maud::{Markup, html};
use serde::Deserialize;

use crate::api::{INVESTS, ListedProject, PROJECTS, Request, Row, is_in_path};
use crate::card::Card;
use crate::charts::{Chart, Point};
use crate::frame::{Document, Heading};
use crate::labels::label;
use crate::links::segment;
use crate::page::Page;
use crate::params::{LANG, Pairs};
use crate::parts::Unit;
use crate::views::Ranking;
use crate::{filters, sharing};

const FIELDS: &str =
    "id,name,description-short,status,campaign-type,amount,minimum,optimum,crowd-donors,city,date-published,image-url";

/// What only the project's own route gives.
#[derive(Deserialize)]
#[serde(rename_all = "kebab-case")]
struct Details {
    project_url: String,
    video_url: Option<String>,
    rounds: Rounds,
}

#[derive(Deserialize)]
#[serde(rename_all = "kebab-case")]
struct Rounds {
    round1: i64,
    round2: i64,
    round1_remaining: i64,
    days_remaining: i64,
}

/// Such as "Not funded". A permanent campaign has no end to reach, so it is open or closed.
pub(super) fn state(page: &Page, project: &ListedProject) -> String {
    let status = project.status.as_ref().map(|status| page.text(&format!("value-{status}"))).unwrap_or_default();
    match (project.is_permanent(), project.is_running()) {
        (true, true) => page.text("value-permanent"),
        (true, false) => format!("{} · {status}", page.text("permanent-closed")),
        (false, _) => status,
    }
}

/// The project's row in the page's language, and the request for it.
pub(super) async fn listed(page: &Page) -> Result<(ListedProject, Request)> {
    let request = page.unfiltered("/projects/", &[("fields", FIELDS)]);
    let row = request.items(&page.cx).await?.pop().filter(|row: &ListedProject| is_in_path(&row.id, &page.cx));
    Ok((row.ok_or_else(|| Error::not_found("Project"))?, request))
}

#[derive(Deserialize)]
#[serde(rename_all = "kebab-case")]
struct Given {
    amount: f64,
    kept_amount: f64,
}

async fn sources(page: &Page) -> Markup {
    let request = page.request(INVESTS, &[("by", "source"), ("measures", "amount,kept-amount")]);
    let draw = |rows: Vec<Row<Given>>| {
        let kept = |row: &Row<Given>| (label(page, "source", row), row.measures.kept_amount);
        let returned = rows.iter().map(|row| row.measures.amount - row.measures.kept_amount).sum();
        let sums = rows.iter().map(kept).chain([(page.text("project-returned"), returned)]);
        let points =
            sums.filter(|&(_, value)| value != 0.0).map(|(label, value)| Point { label, value, link: None }).collect();
        Chart {
            page,
            dimension: page.text("by-source"),
            measure: page.text("invests-amount"),
            unit: Unit::Money,
            points,
        }
        .bars()
    };
    Card::new(page, "origins").source(&request).show(request.items(&page.cx).await.map(draw))
}

/// Links to the public calls and matchers that it takes part in.
async fn funds(page: &Page) -> Markup {
    let mut links = Vec::new();
    for kind in ["call", "matcher"] {
        let rows: Vec<Row> = page.unfiltered(PROJECTS, &[("by", kind)]).items(&page.cx).await.unwrap_or_default();
        let link = |row: &Row| Some((page.link_to_record(kind, &row.value(kind)?)?, label(page, kind, row)));
        links.extend(rows.iter().filter_map(link));
    }
    html! { @if !links.is_empty() { p.links #funds { (page.text("project-funds")) @for (href, name) in links { a href=(href) { (name) } } } } }
}

#[derive(Deserialize)]
struct Count {
    invests: f64,
}

async fn sizes(page: &Page) -> Markup {
    let request = page.request(INVESTS, &[("by", "amount-band"), ("measures", "invests,amount")]);
    let point =
        |row: &Row<Count>| Point { label: label(page, "amount-band", row), value: row.measures.invests, link: None };
    let draw = |rows: Vec<Row<Count>>| {
        let points = rows.iter().map(point).collect();
        Chart {
            page,
            dimension: page.text("by-amount-band"),
            measure: page.text("invests-invests"),
            unit: Unit::Count,
            points,
        }
        .bars()
    };
    Card::new(page, "sizes").source(&request).show(request.items(&page.cx).await.map(draw))
}

fn badge_snippets(page: &Page, details: &Details) -> Markup {
    let link = page.link(&format!("{}/progress.svg", page.path), &[(LANG.into(), page.locale.code().into())]);
    let url = page.absolute(&link);
    let label = page.text("progress");
    let as_html = html! { a href=(details.project_url) { img src=(url) alt=(label); } };
    html! {
        p { img src=(link) alt=(label); }
        (sharing::snippet(page, &page.text("share-badge"), &as_html.into_string()))
        (sharing::snippet(page, &page.text("share-markdown"), &format!("[![{label}](<{url}>)](<{}>)", details.project_url)))
    }
}

/// All that a page shows of a project's money.
struct Cards {
    project: ListedProject,
    details: Details,
    /// Those that no filter changes.
    whole: Markup,
    filtered: Markup,
}

async fn cards(page: &Page) -> Result<Cards> {
    let own_route = Request { path: format!("/projects/{}", segment(page.cx.path_id())), parameters: Pairs::new() };
    let (details, (project, request)): (Details, _) = try_join!(own_route.get(&page.cx), listed(page))?;
    let (funds, time, sources, sizes, regions) = join!(
        funds(page),
        campaign::charts(page, &project, &details),
        sources(page),
        sizes(page),
        Ranking::of_source(page, "regions", "area", "crowd").card()
    );
    let progress = html! { (progress::progress(page, &project, &details)) (funds) };
    let whole =
        html! { (Card::new(page, "progress").wide().source(&request).show(Ok(Some(progress)))) (time.running_total) };
    Ok(Cards { project, details, whole, filtered: html! { (time.donations) .thirds { (sources) (sizes) (regions) } } })
}

pub async fn project(page: &Page) -> Result<Document> {
    let (cards, form) = join!(cards(page), filters::form(page));
    let Cards { project, details, whole, filtered } = cards?;
    let notes = [Some(page.text("by-project")), Some(state(page, &project)), project.city.clone()];
    let heading = Heading {
        kind: Some(notes.into_iter().flatten().filter(|note| !note.is_empty()).collect::<Vec<_>>().join(" · ")),
        title: project.title().to_owned(),
        subtitle: project.description_short.clone(),
        links: vec![
            ("on-goteo", Some(details.project_url.clone())),
            ("video", details.video_url.clone()),
            ("as-filter", Some(page.absolute(&page.link_filtered("", &[])))),
        ],
        image: project.image_url.clone(),
    };
    let content = html! {
        @if project.is_running() && !project.is_withheld() { (live::watcher(page)) }
        (whole) (form) (filtered)
        (sharing::card(page, &heading.title, badge_snippets(page, &details)))
    };
    Ok(Document { heading, content })
}
