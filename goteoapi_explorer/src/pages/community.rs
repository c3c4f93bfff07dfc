//! The overview's cards from the reports: its people, and the rewards that they chose.

use goteoapi::table::{Cell, Read, Table, column};
use goteoapi::{Error, RecordKind, Result, Selection};
use goteoapi_reports::{average_donors, collaborators, multidonors, rewards_per_amount, users};
use goteoapi_stats::{Measure, Question};
use maud::Markup;

use crate::card::Card;
use crate::charts::{Chart, Point};
use crate::page::Page;
use crate::parts::{Tile, Unit, of_some, tiles};

const COMMUNITY: &str = "/reports/community/";
const REWARDS: &str = "/reports/rewards/";

/// Some figures of a report, each by its name there.
type Figures<const N: usize> = [(&'static str, f64); N];

/// The name of a report's figure, as its card has it.
fn name_of(page: &Page, figure: &str) -> String {
    let edges: Vec<String> = figure.split('-').filter_map(|word| Some(page.locale.money(word.parse().ok()?))).collect();
    match (edges.first(), edges.last()) {
        (Some(least), Some(most)) => page.locale.text_with(figure, &[("least", least), ("most", most)]),
        _ => page.locale.try_text(&format!("community-{figure}")).unwrap_or_else(|| page.text(figure)),
    }
}

fn as_table<const N: usize>(page: &Page, figures: Figures<N>) -> Table<()> {
    let cell = |figure: f64| if figure.fract() == 0.0 { Cell::Integer(figure as i64) } else { Cell::Number(figure) };
    Table::new(figures.map(|(name, figure)| column(name_of(page, name), Read::any(move |()| cell(figure)), "")))
}

async fn counted<const N: usize>(
    page: &Page,
    path: &str,
    count: fn(Selection<'_>) -> Figures<N>,
) -> Result<Figures<N>> {
    if !page.cx.app().serves(path) {
        return Err(Error::not_found("The module `reports`"));
    }
    page.cx.require_enough_people()?;
    page.cx.count_once(&[RecordKind::Users, RecordKind::Donations], count).await
}

/// With the source of some figures of the report at `path`.
fn with_report<'a, const N: usize>(
    card: Card<'a>,
    page: &'a Page,
    path: &str,
    figures: Result<Figures<N>>,
) -> Card<'a> {
    card.rows(page.cx.link_to_route(path, &[]), move |delimiter| as_table(page, figures.clone()?).csv(&[()], delimiter))
}

fn count_people(selection: Selection<'_>) -> Figures<4> {
    [
        ("users", users(selection) as f64),
        ("multidonors", multidonors(selection) as f64),
        ("collaborators", collaborators(selection) as f64),
        ("average-donors", average_donors(selection)),
    ]
}

fn draw_people(page: &Page, figures: Figures<4>) -> Markup {
    let [users, multidonors, collaborators, average_donors] = figures.map(|(_, figure)| figure);
    let mut collaborators = Tile::of_figure(page, "community-collaborators", Unit::Count, collaborators);
    // The API counts a message in its author's channel, and not in its project's.
    if !page.cx.filter().nodes.is_empty() {
        collaborators.about = page.text("collaborators-of-channel");
    }
    tiles([
        Tile::of_figure(page, "community-users", Unit::Count, users),
        Tile::of_figure(page, "community-multidonors", page.unit_of(Measure::Donors), multidonors),
        collaborators,
        Tile::of_figure(page, "community-average-donors", Unit::Mean, of_some(average_donors, average_donors)),
    ])
}

pub async fn people(page: &Page) -> Card<'_> {
    let figures = counted(page, COMMUNITY, count_people).await;
    let card = Card::new(page, figures.clone().map(|figures| Some(draw_people(page, figures))));
    with_report(card, page, COMMUNITY, figures)
}

fn count_rewards(selection: Selection<'_>) -> Figures<5> {
    let bands = rewards_per_amount(selection);
    let counts = [
        ("rewards-less-than-15", bands.lowest),
        ("rewards-between-15-30", bands.low),
        ("rewards-between-30-100", bands.middle),
        ("rewards-between-100-400", bands.high),
        ("rewards-more-than-400", bands.highest),
    ];
    counts.map(|(name, count)| (name, count as f64))
}

fn draw_rewards(page: &Page, counts: Figures<5>, without_reward: f64) -> Option<Markup> {
    let counts = [&counts[..], &[("reward-refusal", without_reward)]].concat();
    counts.iter().find(|&&(_, count)| count > 0.0)?;
    let points = counts.into_iter().map(|(id, value)| Point { label: name_of(page, id), value, link: None }).collect();
    Chart { page, dimension: page.text("reward-price"), measure: page.text("reward-count"), unit: Unit::Count, points }
        .bars()
}

pub async fn rewards(page: &Page) -> Card<'_> {
    // The report's own count of refusals has top-ups and the payments of funds too.
    let refusals = Question::donations(page.filter()).measures([Measure::WithoutReward]);
    let counts = counted(page, REWARDS, count_rewards).await;
    let content = async { Ok(draw_rewards(page, counts.clone()?, refusals.figures(&page.cx).await?[0])) };
    with_report(Card::new(page, content.await), page, REWARDS, counts)
        .source(&refusals)
        .named("reward-refusal")
        .with_picture()
}
