//! The whole platform, or one channel.

use futures_util::try_join;
use goteoapi::{Reply, Result};
use goteoapi_stats::Measure::{
    BackedProjects, Donations, Donors, Failed, MedianDonation, PercentageSuccessful, Pledged, Projects, Successful,
};
use goteoapi_stats::{Dimension, Question};
use maud::{Markup, html};

use super::community;
use crate::card::Card;
use crate::frame::Heading;
use crate::layout::Layout;
use crate::page::Page;
use crate::parts::{Tile, of_some, tiles};
use crate::records::{FundKind, ListedProject, Record, channel};
use crate::views::{self, Ranking};

fn donation_tiles(page: &Page, [pledged, donations, donors, median]: [f64; 4]) -> impl Iterator<Item = Tile> {
    let figures = [
        (Pledged, Some(pledged)),
        (Donations, Some(donations)),
        (Donors, Some(donors)),
        (MedianDonation, of_some(median, donations)),
    ];
    figures.into_iter().map(|(measure, figure)| Tile::of_measure(page, measure, figure.filter(|_| !page.is_withheld)))
}

async fn headline_by_donors(page: &Page) -> Card<'_> {
    let question =
        Question::donations(page.filter()).measures([Pledged, Donations, Donors, MedianDonation, BackedProjects]);
    let content = question.figures(&page.cx).await.map(|[of_donations @ .., projects]| {
        Some(tiles(donation_tiles(page, of_donations).chain([Tile::of_measure(page, BackedProjects, projects)])))
    });
    Card::new(page, content).source(&question)
}

async fn headline(page: &Page) -> Card<'_> {
    if page.is_by_donors() {
        return headline_by_donors(page).await;
    }
    let donations = Question::donations(page.filter()).measures([Pledged, Donations, Donors, MedianDonation]);
    let projects = Question::projects(page.filter()).measures([Projects, Successful, Failed, PercentageSuccessful]);
    let figures = try_join!(donations.figures(&page.cx), projects.figures(&page.cx));
    let content = figures.map(|(of_donations, [projects, successful, failed, success])| {
        let of_projects = [
            Tile::of_measure(page, Projects, projects),
            Tile::of_measure(page, PercentageSuccessful, of_some(success, successful + failed)),
        ];
        Some(tiles(donation_tiles(page, of_donations).chain(of_projects)))
    });
    Card::new(page, content).source(&donations).source(&projects)
}

/// Under a filter on one project, points to that project's own page.
async fn project_note(page: &Page) -> Result<Markup> {
    let [id] = page.values("project")[..] else { return Ok(html! {}) };
    Ok(html! {
        @for project in ListedProject::with_ids(&page.cx, [id]).await? {
            p.note { a href=(page.link_to_record(Record::Project, project.id())) { (page.text("see-project")) } }
        }
    })
}

async fn write(page: &Page, heading: Heading) -> Result<Reply> {
    let mut layout = Layout::new(page);
    layout.filter_form();
    layout.html(project_note(page));
    layout.wide("headline", headline(page));
    layout.wide("over-time", views::money_over_time(page));
    layout.half("categories", Ranking::of(page, Dimension::Category, Pledged).card());
    layout.half("goals", Ranking::of(page, Dimension::Sdg, Pledged).card());
    layout.wide("places", views::places(page));
    layout.half("community", community::people(page));
    layout.half("rewards", community::rewards(page));
    if page.subject().is_none() {
        layout.third("channels", Ranking::of(page, Dimension::Node, Pledged).card());
    }
    layout.third("calls", Ranking::of_funds(page, FundKind::Call).card());
    layout.third("matchers", Ranking::of_funds(page, FundKind::Matcher).card());
    layout.wide("project-list", views::projects(page, None));
    layout.sharing(&heading);
    layout.reply(&heading).await
}

pub async fn overview(page: &Page) -> Result<Reply> {
    write(page, Heading::of_message(page, "overview")).await
}

pub async fn node(page: &Page) -> Result<Reply> {
    let channel = channel(&page.cx, page.cx.path_id()).await?;
    let heading = Heading {
        kind: Some(page.text("by-node")),
        title: channel.name.unwrap_or(channel.id),
        subtitle: channel.subtitle,
        links: vec![("on-goteo", Some(channel.node_url))],
        image: Some(channel.logo_url),
    };
    write(page, heading).await
}
