//! The whole platform, or one channel.

use futures_util::{join, try_join};
use goteoapi::Result;
use maud::{Markup, html};
use serde::Deserialize;

use crate::api::{INVESTS, ListedProject, PROJECTS};
use crate::card::Card;
use crate::charts::{Chart, Point};
use crate::frame::{Document, Heading};
use crate::links::segment;
use crate::page::Page;
use crate::parts::{Tile, Unit, figures, of_some, tiles};
use crate::views::Ranking;
use crate::{filters, sharing, views};

#[derive(Deserialize)]
#[serde(rename_all = "kebab-case")]
struct Node {
    id: String,
    name: Option<String>,
    subtitle: Option<String>,
    node_url: String,
    logo_url: String,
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
    /// Asked for where the page goes by its donors.
    #[serde(default)]
    projects: f64,
}

#[derive(Deserialize)]
#[serde(rename_all = "kebab-case")]
struct ProjectTotals {
    projects: f64,
    successful: f64,
    failed: f64,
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

impl DonationTotals {
    const MEASURES: &str = "pledged,invests,donors,median-amount";

    fn figures(&self, page: &Page) -> [(&'static str, Unit, Option<f64>); 4] {
        let all = [
            ("invests-pledged", Unit::Money, Some(self.pledged)),
            ("invests-invests", Unit::Count, Some(self.invests)),
            ("invests-donors", page.donors_unit(), Some(self.donors)),
            ("invests-median-amount", Unit::Money, of_some(self.median_amount, self.invests)),
        ];
        all.map(|(id, unit, figure)| (id, unit, figure.filter(|_| !page.is_withheld)))
    }
}

async fn headline(page: &Page) -> Markup {
    let card = Card::new(page, "headline").wide();
    if page.is_by_donors() {
        let invests = page.request(INVESTS, &[("measures", &format!("{},projects", DonationTotals::MEASURES))]);
        let draw = |totals: DonationTotals| {
            Some(figures(
                page,
                totals.figures(page).into_iter().chain([("invests-projects", Unit::Count, Some(totals.projects))]),
            ))
        };
        return card.source(&invests).show(invests.one(&page.cx).await.map(draw));
    }
    let invests = page.request(INVESTS, &[("measures", DonationTotals::MEASURES)]);
    let projects = page.request(PROJECTS, &[("measures", "projects,successful,failed,percentage-successful")]);
    let draw = |(donations, projects): (DonationTotals, ProjectTotals)| {
        let success = of_some(projects.percentage_successful, projects.successful + projects.failed);
        let own = [
            ("projects-projects", Unit::Count, Some(projects.projects)),
            ("projects-percentage-successful", Unit::Percent, success),
        ];
        Some(figures(page, donations.figures(page).into_iter().chain(own)))
    };
    card.source(&invests).source(&projects).show(try_join!(invests.one(&page.cx), projects.one(&page.cx)).map(draw))
}

impl Community {
    /// Each by its name in the report.
    fn figures(&self) -> Vec<(&'static str, f64)> {
        vec![
            ("users", self.users),
            ("multidonors", self.multidonors),
            ("collaborators", self.collaborators),
            ("average-donors", self.average_donors),
        ]
    }
}

async fn community(page: &Page) -> Markup {
    let request = page.request("/reports/community/", &[]);
    let is_of_a_channel = page.all_filters().iter().any(|(name, _)| name == "node");
    let tile = |(name, figure): (&str, f64)| {
        let value = match name {
            "average-donors" => Unit::Mean.write_any(&page.locale, of_some(figure, figure)),
            "multidonors" => page.donors_unit().write(&page.locale, figure),
            _ => Unit::Count.write(&page.locale, figure),
        };
        let tile = Tile::new(page, &format!("community-{name}"), value);
        // The API counts a message in its author's channel, and not in its project's.
        if name == "collaborators" && is_of_a_channel {
            Tile { about: page.text("collaborators-of-channel"), ..tile }
        } else {
            tile
        }
    };
    let all = request.get(&page.cx).await.map(|report: Community| report.figures());
    let card = Card::new(page, "community").report(&request, all.clone().unwrap_or_default());
    card.show(all.map(|all| Some(tiles(all.into_iter().map(tile)))))
}

impl Rewards {
    /// Each by its name in the report.
    fn counts(&self) -> Vec<(&'static str, f64)> {
        let bands = &self.rewards_per_amount;
        vec![
            ("rewards-less-than-15", bands.rewards_less_than_15),
            ("rewards-between-15-30", bands.rewards_between_15_30),
            ("rewards-between-30-100", bands.rewards_between_30_100),
            ("rewards-between-100-400", bands.rewards_between_100_400),
            ("rewards-more-than-400", bands.rewards_more_than_400),
            ("reward-refusal", self.reward_refusal),
        ]
    }
}

async fn rewards(page: &Page) -> Markup {
    let request = page.request("/reports/rewards/", &[]);
    let draw = |counts: Vec<(&str, f64)>| {
        let points = counts.iter().map(|&(id, value)| Point { label: page.text(id), value, link: None }).collect();
        let chart = Chart {
            page,
            dimension: page.text("reward-price"),
            measure: page.text("reward-count"),
            unit: Unit::Count,
            points,
        };
        chart.bars().filter(|_| counts.iter().any(|&(_, count)| count > 0.0))
    };
    let counts = request.get(&page.cx).await.map(|report: Rewards| report.counts());
    Card::new(page, "rewards").report(&request, counts.clone().unwrap_or_default()).show(counts.map(draw))
}

/// Under a filter on one project, points to that project's own page.
async fn project_note(page: &Page) -> Option<Markup> {
    let [id] = page.values("project")[..] else { return None };
    let project: ListedProject =
        page.unfiltered("/projects/", &[("project", id), ("fields", "id")]).items(&page.cx).await.ok()?.pop()?;
    Some(html! { p.note { a href=(page.link_to_record("project", &project.id)?) { (page.text("see-project")) } } })
}

async fn write(page: &Page, heading: Heading) -> Result<Document> {
    // Four at a time keep the cores busy, and leave other requests their turns.
    let ranking = |id, dimension| Ranking::of_pledged(page, id, dimension).card();
    let funds = |id, kind| Ranking::of_source(page, id, kind, kind).card();
    let channels = async {
        if page.subject().is_none() {
            ranking("channels", "node").await
        } else {
            html! {}
        }
    };
    let ((form, headline, time), (places, list, rewards), (categories, goals, calls), (community, channels, matchers)) = join!(
        async { (filters::form(page).await, headline(page).await, views::money_over_time(page).await) },
        async { (views::places(page).await, views::projects(page, None).await, rewards(page).await) },
        async {
            (ranking("categories", "category").await, ranking("goals", "sdg").await, funds("calls", "call").await)
        },
        async { (community(page).await, channels.await, funds("matchers", "matcher").await) },
    );
    let note = project_note(page).await;
    let content = html! {
        (form)
        @if let Some(note) = note { (note) }
        (headline) (time) (categories) (goals) (places) (community) (rewards)
        .thirds { (channels) (calls) (matchers) }
        (list)
        (sharing::card(page, &heading.title, html! {}))
    };
    Ok(Document { heading, content })
}

pub async fn overview(page: &Page) -> Result<Document> {
    write(page, Heading::of_message(page, "overview")).await
}

pub async fn node(page: &Page) -> Result<Document> {
    let node: Node = page.plain(&format!("/nodes/{}", segment(page.cx.path_id())), &[]).get(&page.cx).await?;
    let links = vec![("on-goteo", Some(node.node_url))];
    let title = node.name.unwrap_or(node.id);
    write(
        page,
        Heading { kind: Some(page.text("by-node")), title, subtitle: node.subtitle, links, image: Some(node.logo_url) },
    )
    .await
}
