//! Finds areas, projects, calls, matchers and channels by name.

use futures_util::try_join;
use goteoapi::{Context, Reply, Result, compare_ids};
use maud::html;

use crate::card::Card;
use crate::frame::Heading;
use crate::funds::{self, FundKind};
use crate::layout::Layout;
use crate::page::Page;
use crate::params::WORDS;
use crate::records::{ListedProject, Record, title};
use crate::views::project_notes;

const MOST_HITS: usize = 12;

struct Hit {
    name: String,
    link: String,
    /// What tells it from others of its name.
    note: String,
}

/// The best hits of one kind.
struct Found {
    /// The id of its heading.
    id: &'static str,
    hits: Vec<Hit>,
    total: usize,
    /// The list that has them all.
    more: Option<String>,
}

async fn areas(page: &Page, cx: &Context) -> Result<Found> {
    let list = cx.areas(None, None)?;
    let mut hits = Vec::new();
    for card in list.rows(0..MOST_HITS).await? {
        let mut note = page.locale.level(&card.mention.level);
        if let Some(parent) = &card.parent {
            note += &format!(" · {}", cx.area(parent)?.card.mention.name);
        }
        hits.push(Hit { link: page.link_to_area(&card.mention.id), name: card.mention.name, note });
    }
    Ok(Found { id: "found-areas", hits, total: list.total, more: None })
}

async fn projects(page: &Page, cx: &Context) -> Result<Found> {
    let list = cx.projects().await?;
    let hits = list.rows(0..MOST_HITS).await?.into_iter().map(ListedProject).map(|project| Hit {
        name: project.title().into(),
        link: page.link_to_record(Record::Project, project.id()),
        note: project_notes(page, &project),
    });
    let more = format!("{}#project-list", page.link_to("", &[(WORDS, page.value(WORDS))]));
    Ok(Found { id: "project-list", hits: hits.collect(), total: list.total, more: Some(more) })
}

/// `found` has the id and the title of each.
fn of_records(page: &Page, id: &'static str, record: Record, found: &[(&str, &str)]) -> Found {
    let hit = |&(id, name): &(&str, &str)| Hit {
        name: name.into(),
        link: page.link_to_record(record, id),
        note: String::new(),
    };
    let more = Some(page.link_to(&format!("{}s/", record.name()), &[]));
    Found { id, hits: found.iter().take(MOST_HITS).map(hit).collect(), total: found.len(), more }
}

async fn funds(page: &Page, cx: &Context, id: &'static str, kind: FundKind) -> Result<Found> {
    let funds = funds::list(cx, kind).await?;
    Ok(of_records(
        page,
        id,
        Record::from(kind),
        &funds.iter().map(|fund| (&*fund.id, fund.title())).collect::<Vec<_>>(),
    ))
}

fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|letter: char| !letter.is_alphanumeric()).filter(|word| !word.is_empty())
}

fn begins(word: &str, start: &str) -> bool {
    compare_ids(&word.chars().take(start.chars().count()).collect::<String>(), start).is_eq()
}

/// Their list takes no `q`, and is short. Each word must begin one of a name's, whatever the case and the accents.
async fn channels(page: &Page) -> Result<Found> {
    let channels = page.cx.channels().await?;
    let wanted: Vec<&str> = words(page.value(WORDS)).collect();
    let mut found: Vec<_> = channels.iter().map(|node| (node.id.as_str(), title(&node.name, &node.id))).collect();
    found.retain(|(id, name)| {
        !wanted.is_empty() && wanted.iter().all(|start| words(name).chain(words(id)).any(|word| begins(word, start)))
    });
    Ok(of_records(page, "list-node", Record::Node, &found))
}

async fn card(page: &Page, found: Found) -> Card<'_> {
    let counts = [("shown", &*page.locale.count(found.hits.len())), ("total", &*page.locale.count(found.total))];
    Card::new(
        page,
        Ok(Some(html! {
            ul.hits { @for hit in &found.hits { li { a href=(hit.link) { (hit.name) } small { (hit.note) } } } }
            @if found.total > found.hits.len() {
                p.about {
                    (page.locale.text_with("found-cut", &counts)) " "
                    @if let Some(more) = &found.more { a href=(more) { (page.text("search-clear")) } } @else { (page.text("found-narrow")) }
                }
            }
        })),
    )
}

pub async fn search(page: &Page) -> Result<Reply> {
    let words = page.value(WORDS);
    let mut layout = Layout::new(page);
    if words.is_empty() {
        return layout.reply(&Heading::of_message(page, "search")).await;
    }
    let cx = &page.cx.searching(words)?;
    let all: [Found; 5] = try_join!(
        areas(page, cx),
        projects(page, cx),
        funds(page, cx, "list-call", FundKind::Call),
        funds(page, cx, "list-matcher", FundKind::Matcher),
        channels(page)
    )?
    .into();
    if all.iter().all(|found| found.total == 0) {
        let to_map = page.link_to("map", &[]);
        layout.markup(
            html! { p.empty.wide { (page.text("found-nothing")) " " a href=(to_map) { (page.text("map-open")) } } },
        );
    }
    for found in all.into_iter().filter(|found| found.total > 0) {
        layout.half(found.id, card(page, found));
    }
    layout.reply(&Heading { title: page.locale.text_with("found", &[("words", words)]), ..Heading::default() }).await
}
