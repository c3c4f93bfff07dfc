//! The whole platform, or one channel.

use goteoapi::{Reply, Result};
use goteoapi_stats::Measure::{BackedProjects, Donations, Donors, Kept, MedianDonation, Raised, Returned};
use goteoapi_stats::{Dimension, Question};
use maud::{Markup, html};

use super::community;
use crate::card::Card;
use crate::frame::Heading;
use crate::funds::FundKind;
use crate::layout::Layout;
use crate::money::Money;
use crate::page::Page;
use crate::parts::{Tile, of_some, tiles};
use crate::records::{ListedProject, Record, channel};
use crate::views::{self, Ranking};

async fn headline(page: &Page) -> Card<'_> {
    let question = Question::donations(page.filter()).measures([
        Raised,
        Returned,
        Kept,
        Donations,
        Donors,
        MedianDonation,
        BackedProjects,
    ]);
    let content = async {
        let [raised, returned, _, donations, donors, median, backed] = question.figures(&page.cx).await?;
        let mut all = Money { raised, returned }.tiles(page);
        for (measure, figure) in
            [(Donations, Some(donations)), (Donors, Some(donors)), (MedianDonation, of_some(median, donations))]
        {
            all.push(Tile::of_measure(page, measure, figure.filter(|_| !page.is_withheld)));
        }
        all.extend(views::project_tiles(page, backed).await?);
        Ok(Some(tiles(all)))
    };
    views::with_project_counts(Card::new(page, content.await).source(&question), page)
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
    layout.half("categories", Ranking::of(page, Dimension::Category, Raised).card());
    layout.half("goals", Ranking::of(page, Dimension::Sdg, Raised).card());
    // Only donations have donors, and success is a figure of projects.
    if !page.is_by_donors() {
        layout.wide("success", views::success_by_goal(page));
    }
    layout.wide("places", views::places(page));
    layout.half("community", community::people(page));
    layout.half("rewards", community::rewards(page));
    if page.subject().is_none() {
        layout.third("channels", Ranking::of(page, Dimension::Node, Raised).card());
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
        image: None,
    };
    write(page, heading).await
}
