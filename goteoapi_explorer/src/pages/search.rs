//! Finds areas, projects, calls, matchers and channels by name.

use futures_util::try_join;
use goteoapi::{Result, compare_ids};
use maud::{Markup, html};

use crate::api::{List, ListedProject, Named};
use crate::card::Card;
use crate::filters;
use crate::frame::{Document, Heading};
use crate::page::Page;
use crate::params::WORDS;
use crate::parts::maybe_link;
use crate::views::project_notes;

const MOST_HITS: usize = 12;

struct Hit {
    name: String,
    link: Option<String>,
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

async fn best<T: serde::de::DeserializeOwned>(page: &Page, path: &str, fields: &str) -> Result<List<T>> {
    page.plain(path, &[(WORDS, page.value(WORDS)), ("fields", fields), ("limit", &MOST_HITS.to_string())])
        .get(&page.cx)
        .await
}

async fn areas(page: &Page) -> Result<Found> {
    let list: List<Named> = best(page, "/areas/", "id,name,level,parent").await?;
    let ids: Vec<_> = list.items.iter().filter_map(|area| area.parent.as_deref()).collect();
    let parents = if ids.is_empty() { Vec::new() } else { filters::records(page, "area", &ids).await? };
    let hit = |area: &Named| {
        let parent = parents.iter().find(|parent| area.parent.as_ref() == Some(&parent.id));
        let level = page.locale.level(area.level.as_deref().unwrap_or_default());
        let note = parent.map(|parent| format!("{level} · {}", parent.title())).unwrap_or(level);
        Hit { name: area.title().into(), link: Some(page.link_to_area(&area.id)), note }
    };
    Ok(Found { id: "found-areas", hits: list.items.iter().map(hit).collect(), total: list.meta.total, more: None })
}

async fn projects(page: &Page) -> Result<Found> {
    let list: List<ListedProject> = best(page, "/projects/", "id,name,status,city,date-published").await?;
    let hit = |project: &ListedProject| Hit {
        name: project.title().into(),
        link: page.link_to_record("project", &project.id),
        note: project_notes(page, project),
    };
    let more = format!("{}#project-list", page.link_to("", &[(WORDS, page.value(WORDS))]));
    Ok(Found {
        id: "project-list",
        hits: list.items.iter().map(hit).collect(),
        total: list.meta.total,
        more: Some(more),
    })
}

fn of_records(page: &Page, id: &'static str, filter: &str, rows: &[Named], total: usize) -> Found {
    let hit =
        |row: &Named| Hit { name: row.title().into(), link: page.link_to_record(filter, &row.id), note: String::new() };
    Found {
        id,
        hits: rows.iter().take(MOST_HITS).map(hit).collect(),
        total,
        more: Some(page.link_to(&format!("{filter}s/"), &[])),
    }
}

async fn funds(page: &Page, id: &'static str, filter: &str) -> Result<Found> {
    let list: List<Named> = best(page, &format!("/{filter}s/"), "id,name").await?;
    Ok(of_records(page, id, filter, &list.items, list.meta.total))
}

fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|letter: char| !letter.is_alphanumeric()).filter(|word| !word.is_empty())
}

/// Their list takes no `q`, and is short. Each word must begin one of a name's, whatever the case and the accents.
async fn channels(page: &Page) -> Result<Found> {
    let mut rows: Vec<Named> = page.plain("/nodes/", &[]).items(&page.cx).await?;
    let begins = |word: &str, start: &str| {
        compare_ids(&word.chars().take(start.chars().count()).collect::<String>(), start).is_eq()
    };
    let wanted: Vec<&str> = words(page.value(WORDS)).collect();
    rows.retain(|row| {
        !wanted.is_empty()
            && wanted.iter().all(|start| words(row.title()).chain(words(&row.id)).any(|word| begins(word, start)))
    });
    Ok(of_records(page, "list-node", "node", &rows, rows.len()))
}

fn card(page: &Page, found: &Found) -> Markup {
    let counts = [("shown", &*page.locale.count(found.hits.len())), ("total", &*page.locale.count(found.total))];
    Card::new(page, found.id).show(Ok(Some(html! {
        ul.hits { @for hit in &found.hits { li { (maybe_link(hit.link.as_deref(), &hit.name)) small { (hit.note) } } } }
        @if found.total > found.hits.len() {
            p.about {
                (page.locale.text_with("found-cut", &counts)) " "
                @if let Some(more) = &found.more { a href=(more) { (page.text("search-clear")) } } @else { (page.text("found-narrow")) }
            }
        }
    })))
}

pub async fn search(page: &Page) -> Result<Document> {
    let words = page.value(WORDS);
    if words.is_empty() {
        return Ok(Document { heading: Heading::of_message(page, "search"), content: html! {} });
    }
    let all: [Found; 5] = try_join!(
        areas(page),
        projects(page),
        funds(page, "list-call", "call"),
        funds(page, "list-matcher", "matcher"),
        channels(page)
    )?
    .into();
    let content = html! {
        @for found in all.iter().filter(|found| found.total > 0) { (card(page, found)) }
        @if all.iter().all(|found| found.total == 0) {
            p.empty.wide { (page.text("found-nothing")) " " a href=(page.link_to("map", &[])) { (page.text("map-open")) } }
        }
    };
    let title = page.locale.text_with("found", &[("words", words)]);
    Ok(Document { heading: Heading { title, ..Heading::default() }, content })
}
