//! A call's replay. Without its script, or without motion, it is the still picture of its last day.

mod stage;
mod story;

use goteoapi::{Error, Reply, Result};
use itertools::Itertools;
use maud::{Markup, html};
use serde::Serialize;

use self::story::{Day, Story, totals_question};
use super::fund;
use crate::card::Card;
use crate::frame::Heading;
use crate::funds::{self, FundKind};
use crate::layout::Layout;
use crate::links::segment;
use crate::map;
use crate::page::Page;
use crate::parts::{Tile, Unit, maybe_link, table, text, tiles};
use crate::records::Record;

/// What the script needs.
#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct Script {
    /// How money is written, with `#` for its digits.
    money: String,
    thousands_separator: String,
    play: String,
    pause: String,
    days: Vec<ScriptDay>,
}

#[derive(Serialize)]
struct ScriptDay {
    label: String,
    /// The running totals of the crowd's money and the call's.
    totals: [f64; 2],
    /// Each is its origin's number, its project's and its money.
    flows: Vec<(usize, usize, f64)>,
}

fn label(page: &Page, day: &Day) -> String {
    day.date.map_or_else(|| page.text("replay-undated"), |date| page.locale.interval(date))
}

fn script(page: &Page, story: &Story) -> Result<String> {
    let mut days: Vec<_> = story
        .days
        .iter()
        .map(|day| ScriptDay { label: label(page, day), totals: [day.crowd, day.call], flows: Vec::new() })
        .collect();
    story.flows.iter().for_each(|flow| days[flow.day].flows.push((flow.origin.number(), flow.project, flow.money)));
    let script = Script {
        money: page.locale.with_currency("#"),
        thousands_separator: page.text("thousands-separator"),
        play: page.text("replay-play"),
        pause: page.text("replay-pause"),
        days,
    };
    serde_json::to_string(&script).map_err(Error::internal)
}

fn heads(page: &Page, first: &str) -> [String; 3] {
    [first, "fund-crowd", "fund-matched"].map(|id| page.text(id))
}

fn by_project(page: &Page, story: &Story) -> Markup {
    let sums = story.sums();
    let row = |number: usize| {
        let project = &story.projects[number];
        let link = project.id.as_ref().map(|id| page.link_to_record(Record::Project, id));
        let sum = |kind: usize| html! { span data-project=(number) data-kind=(kind) { (page.locale.money(sums[number][kind])) } };
        vec![maybe_link(link.as_deref(), &project.name), sum(0), sum(1)]
    };
    let largest_first =
        (0..sums.len()).sorted_by_key(|&number| std::cmp::Reverse(sums[number].iter().sum::<f64>() as i64));
    table(&page.text("project-list"), &heads(page, "by-project"), 1, largest_first.map(row))
}

fn by_day(page: &Page, story: &Story) -> Markup {
    let row =
        |day: &Day| [label(page, day), page.locale.money(day.crowd), page.locale.money(day.call)].map(text).into();
    html! { details { summary { (page.text("replay-by-day")) } (table(&page.text("replay-by-day"), &heads(page, "by-day"), 1, story.days.iter().map(row))) } }
}

async fn player(page: &Page) -> Result<Option<Markup>> {
    let story = &Story::of(page).await?;
    let Some(last) = story.days.last() else { return Ok(None) };
    let stage = stage::stage(page, story).await?;
    Ok(Some(html! {
        #player data-script=(script(page, story)?) {
            (tiles([Tile::of_figure(page, "fund-crowd", Unit::Money, last.crowd), Tile::of_figure(page, "fund-matched", Unit::Money, last.call)]))
            .transport hidden {
                button type="button" { (page.text("replay-play")) }
                input type="range" min="0" max=(story.days.len() - 1) value=(story.days.len() - 1) autocomplete="off" aria-label=(page.text("by-day"));
                b { (label(page, last)) }
            }
            .atlas { (stage) }
            p.legend {
                span.key.series-0 { (page.text("fund-crowd")) }
                span.key.series-2 { (page.text("fund-matched")) }
                span.key.of-marks { (page.text("map-projects")) }
                span.key.of-cells { (page.text("map-districts")) }
                (map::credit(page))
            }
            (by_project(page, story))
        }
        @if story.from_matchers != 0.0 { p.about { (page.locale.text_with("replay-matchers", &[("money", &page.locale.money(story.from_matchers))])) } }
        (by_day(page, story))
        (page.script("replay.js"))
    }))
}

pub async fn replay(page: &Page) -> Result<Reply> {
    let call = funds::with_id(&page.cx, FundKind::Call, page.cx.path_id()).await?;
    let own_page = page.absolute(&page.link_filtered(&format!("calls/{}", segment(&call.id)), &[("call", "")]));
    let heading = Heading {
        kind: Some(page.text("replay-kind")),
        links: vec![("replay-back", Some(own_page))],
        ..fund::heading(&call)
    };
    let mut layout = Layout::new(page);
    layout.wide("replay", async { Card::new(page, player(page).await).source(&totals_question(page)) });
    layout.sharing(&heading);
    layout.reply(&heading).await
}
