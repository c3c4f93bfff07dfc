//! The whole platform, or one channel.

use futures_util::{join, try_join};
use goteoapi::{Reply, Result};
use maud::{Markup, html};
use serde::Deserialize;

use crate::api::{INVESTS, ListedProject, PROJECTS};
use crate::charts::{Chart, Point};
use crate::frame::{self, Heading};
use crate::page::{Page, segment};
use crate::parts::{Card, Unit, figures};
use crate::{filters, views};

#[derive(Deserialize)]
#[serde(rename_all = "kebab-case")]
struct Node {
    id: String,
    name: Option<String>,
    subtitle: Option<String>,
    node_url: String,
}

#[derive(Deserialize)]
#[serde(rename_all = "kebab-case")]
struct Rewards {
    reward_refusal: f64,
    rewards_per_amount: PriceBands,
}

#[derive(Deserialize)]
#[serde(rename_all = "kebab-case")]
struct PriceBands {
    rewards_less_than_15: f64,
    rewards_between_15_30: f64,
    rewards_between_30_100: f64,
    rewards_between_100_400: f64,
    rewards_more_than_400: f64,
}

#[derive(Deserialize)]
#[serde(rename_all = "kebab-case")]
struct DonationTotals {
    pledged: f64,
    invests: f64,
    donors: f64,
    median_amount: f64,
}

#[derive(Deserialize)]
#[serde(rename_all = "kebab-case")]
struct ProjectTotals {
    projects: f64,
    percentage_successful: f64,
}

#[derive(Deserialize)]
#[serde(rename_all = "kebab-case")]
struct Community {
    users: f64,
    multidonors: f64,
    collaborators: f64,
    average_donors: f64,
}

async fn headline(page: &Page) -> Markup {
    let invests = page.request(INVESTS, &[("measures", "pledged,invests,donors,median-amount")]);
    let projects = page.request(PROJECTS, &[("measures", "projects,percentage-successful")]);
    let draw = |(donations, projects): (Vec<DonationTotals>, Vec<ProjectTotals>)| {
        let donations = donations.first()?;
        let projects = projects.first()?;
        let all = [
            ("invests-pledged", Unit::Money, Some(donations.pledged)),
            ("invests-invests", Unit::Count, Some(donations.invests)),
            ("invests-donors", Unit::Count, Some(donations.donors)),
            ("invests-median-amount", Unit::Money, Some(donations.median_amount)),
            ("projects-projects", Unit::Count, Some(projects.projects)),
            ("projects-percentage-successful", Unit::Percent, Some(projects.percentage_successful)),
        ];
        Some(figures(page, all))
    };
    let answers = try_join!(invests.items(&page.cx), projects.items(&page.cx));
    Card::new(page, "headline").wide().source(&invests).source(&projects).show(answers.map(draw))
}

async fn community(page: &Page) -> Markup {
    let request = page.request("/reports/community/", &[]);
    let draw = |report: Community| {
        let all = [
            ("community-users", Unit::Count, Some(report.users)),
            ("community-multidonors", Unit::Count, Some(report.multidonors)),
            ("community-collaborators", Unit::Count, Some(report.collaborators)),
            ("community-average-donors", Unit::Mean, Some(report.average_donors)),
        ];
        Some(figures(page, all))
    };
    Card::new(page, "community").source(&request).show(request.get(&page.cx).await.map(draw))
}

async fn rewards(page: &Page) -> Markup {
    let request = page.request("/reports/rewards/", &[]);
    let draw = |report: Rewards| {
        let bands = report.rewards_per_amount;
        let counts = [
            ("rewards-less-than-15", bands.rewards_less_than_15),
            ("rewards-between-15-30", bands.rewards_between_15_30),
            ("rewards-between-30-100", bands.rewards_between_30_100),
            ("rewards-between-100-400", bands.rewards_between_100_400),
            ("rewards-more-than-400", bands.rewards_more_than_400),
            ("reward-refusal", report.reward_refusal),
        ];
        let points = Vec::from(counts.map(|(id, value)| Point { label: page.text(id), value, link: None }));
        let has_any = points.iter().any(|point| point.value > 0.0);
        let chart = Chart {
            page,
            dimension: page.text("reward-price"),
            measure: page.text("reward-count"),
            unit: Unit::Count,
            points,
        };
        chart.bars().filter(|_| has_any)
    };
    Card::new(page, "rewards").source(&request).show(request.get(&page.cx).await.map(draw))
}

/// Under a filter on one project, points to that project's own page.
async fn project_note(page: &Page) -> Option<Markup> {
    let id = Some(page.value("project")).filter(|id| !id.is_empty() && !id.contains(','))?;
    let project: ListedProject =
        page.unfiltered("/projects/", &[("project", &id), ("fields", "id")]).items(&page.cx).await.ok()?.pop()?;
    Some(html! { p.note { a href=(page.link_to_record("project", &project.id)?) { (page.text("see-project")) } } })
}

async fn write(page: &Page, heading: Heading) -> Result<Reply> {
    // Four at a time keep the cores busy, and leave other requests their turns.
    let ranking = |id, dimension| views::ranking(page, id, dimension);
    let ((form, headline, time), (places, list, rewards), (categories, goals, calls), (community, channels, matchers)) = join!(
        async { (filters::form(page).await, headline(page).await, views::money_over_time(page).await) },
        async { (views::places(page).await, views::projects(page, None).await, rewards(page).await) },
        async {
            (
                ranking("categories", "category").await,
                ranking("goals", "sdg").await,
                views::funds(page, "calls", "call").await,
            )
        },
        async {
            (community(page).await, ranking("channels", "node").await, views::funds(page, "matchers", "matcher").await)
        },
    );
    let note = project_note(page).await;
    frame::document(
        page,
        &heading,
        html! {
            (form)
            @if let Some(note) = note { (note) }
            (headline) (time) (categories) (goals) (places) (community) (rewards)
            .thirds { @if page.subject().is_none() { (channels) } (calls) (matchers) }
            (list)
            (frame::sharing(page, &heading.title, html! {}))
        },
    )
}

pub async fn overview(page: Page) -> Result<Reply> {
    write(
        &page,
        Heading { title: page.text("overview"), subtitle: Some(page.text("overview-about")), ..Heading::default() },
    )
    .await
}

pub async fn node(page: Page) -> Result<Reply> {
    let page = page.about("node");
    let node: Node = page.unfiltered(&format!("/nodes/{}", segment(page.cx.path_id())), &[]).get(&page.cx).await?;
    let links = vec![("on-goteo", Some(node.node_url))];
    write(
        &page,
        Heading {
            kind: Some(page.text("by-node")),
            title: node.name.unwrap_or(node.id),
            subtitle: node.subtitle,
            links,
        },
    )
    .await
}
