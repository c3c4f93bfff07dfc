//! A paged, searchable list of projects.

use std::collections::HashMap;

use futures_util::try_join;
use goteoapi::Result;
use maud::{Markup, html};

use crate::api::{INVESTS, List, ListedProject, Row, Sum};
use crate::charts::meter;
use crate::filters::hidden_fields;
use crate::page::{Page, Pairs};
use crate::params::{PAGE, WORDS};
use crate::parts::{Card, DASH, maybe_link, table, text};

const ROWS_PER_PAGE: usize = 10;
const FIELDS: &str = "id,name,status,amount,minimum,crowd-donors,city,date-published";

fn row(page: &Page, project: &ListedProject, matched: Option<&HashMap<String, f64>>) -> Vec<Markup> {
    let locale = &page.locale;
    let or_dash = |written: Option<String>| text(written.unwrap_or_else(|| DASH.into()));
    let notes = [
        project.status.as_ref().map(|status| page.text(&format!("value-{status}"))),
        project.city.clone().filter(|city| !city.is_empty()),
        project.published().map(|date| locale.date(date)),
    ];
    let name = html! {
        (maybe_link(page.link_to_record("project", &project.id).as_deref(), project.title()))
        small { (notes.into_iter().flatten().collect::<Vec<_>>().join(" · ")) }
    };
    let progress = project
        .progress()
        .map_or_else(|| or_dash(None), |share| html! { (meter(share / 100.0)) span { (locale.percent(share)) } });
    let amount = html! {
        (or_dash(project.amount.map(|amount| locale.money(amount))))
        @if project.has_failed() && project.amount.is_some() { small { (page.text("project-returned")) } }
    };
    let from_fund =
        |matched: &HashMap<String, f64>| project.donors.map(|_| matched.get(&project.id).copied().unwrap_or(0.0));
    let mut cells = vec![name, amount];
    cells.extend(matched.map(|matched| or_dash(from_fund(matched).map(|amount| locale.money(amount)))));
    cells.extend([progress, or_dash(project.donors.map(|donors| locale.number(donors, 0)))]);
    cells
}

fn pager(page: &Page, number: usize, total: usize) -> Markup {
    let link = |number: usize| format!("{}#project-list", page.link_here(&[(PAGE, &number.to_string())]));
    let [first, last, all] = [number * ROWS_PER_PAGE + 1, total.min((number + 1) * ROWS_PER_PAGE), total]
        .map(|count| page.locale.number(count as f64, 0));
    html! {
        nav.pager aria-label=(page.text("pages")) {
            span { (page.locale.text_with("rows", &[("first", &first), ("last", &last), ("total", &all)])) }
            @if number > 0 { a.button href=(link(number - 1)) target="_self" rel="prev" { (page.text("previous")) } }
            @if (number + 1) * ROWS_PER_PAGE < total { a.button href=(link(number + 1)) target="_self" rel="next" { (page.text("next")) } }
        }
    }
}

/// What the page's call or matcher has given to each project, without what came back.
async fn matched(page: &Page, fund: Option<&str>) -> Result<Option<HashMap<String, f64>>> {
    let Some(source) = fund else { return Ok(None) };
    let request = page.unfiltered(INVESTS, &[("by", "project"), ("source", source), ("measures", "kept-amount")]);
    let rows: Vec<Row<Sum>> = request.items(&page.cx).await?;
    Ok(Some(rows.iter().filter_map(|row| Some((row.value("project")?, row.measures.money))).collect()))
}

/// On a fund's page, `fund` is its kind.
pub async fn projects(page: &Page, fund: Option<&str>) -> Markup {
    let words = page.value(WORDS);
    let number = page.value(PAGE).parse::<u16>().map_or(0, usize::from);
    let order = if words.is_empty() { "-amount" } else { "" };
    let request = page
        .request("/projects/", &[("q", &words), ("sort", order), ("fields", FIELDS), ("page", &number.to_string())]);
    let draw = |(list, matched): (List<ListedProject>, Option<_>)| {
        let heads = ["by-project", "project-amount", "project-matched", "project-progress", "project-donors"];
        let heads: Vec<_> = heads
            .into_iter()
            .filter(|&id| id != "project-matched" || matched.is_some())
            .map(|id| page.text(id))
            .collect();
        let rows = list.items.iter().map(|project| row(page, project, matched.as_ref()));
        (!list.items.is_empty() || !words.is_empty()).then(|| html! {
            form.inline role="search" action={ (page.link(page.cx.path(), &Pairs::new())) "#project-list" } target="_self" {
                (hidden_fields(page, &[WORDS]))
                label.grow { (page.text("search-label")) input type="search" name=(WORDS) value=(words); }
                button { (page.text("search")) }
            }
            @if list.items.is_empty() { p.empty { (page.text("search-empty")) } } @else {
                (table(&page.text("project-list"), &heads, 1, rows))
                (pager(page, number, list.meta.total))
            }
        })
    };
    Card::new(page, "project-list")
        .wide()
        .source(&request)
        .show(try_join!(request.get(&page.cx), matched(page, fund)).map(draw))
}
