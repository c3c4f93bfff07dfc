//! A paged, searchable list of projects.

use maud::{Markup, html};

use crate::api::{List, ListedProject};
use crate::charts::meter;
use crate::filters::hidden_fields;
use crate::page::{Page, Pairs};
use crate::params::{PAGE, WORDS};
use crate::parts::{Card, maybe_link, table, text};

const ROWS_PER_PAGE: usize = 10;
const FIELDS: &str = "id,name,status,amount,minimum,donors,city,date-published";

fn row(page: &Page, project: &ListedProject, has_matched: bool) -> Vec<Markup> {
    let locale = &page.locale;
    let or_dash = |written: Option<String>| text(written.unwrap_or_else(|| "–".into()));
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
    let mut cells = vec![name, or_dash(project.amount.map(|amount| locale.money(amount)))];
    cells.extend(has_matched.then(|| or_dash(project.matched.map(|amount| locale.money(amount)))));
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

/// Those at `path`. `matched` is the field of a fund's money, on a fund's own list.
pub async fn projects(page: &Page, path: &str, matched: Option<&str>) -> Markup {
    let words = page.value(WORDS);
    let number = page.value(PAGE).parse::<u16>().map_or(0, usize::from);
    let fields = matched.map_or_else(|| FIELDS.into(), |matched| format!("{FIELDS},{matched}"));
    let order = if words.is_empty() { "-amount" } else { "" };
    let request =
        page.request(path, &[("q", &words), ("sort", order), ("fields", &fields), ("page", &number.to_string())]);
    let draw = |list: List<ListedProject>| {
        let heads = ["by-project", "project-amount", "project-matched", "project-progress", "project-donors"];
        let heads: Vec<_> = heads
            .into_iter()
            .filter(|&id| id != "project-matched" || matched.is_some())
            .map(|id| page.text(id))
            .collect();
        let rows = list.items.iter().map(|project| row(page, project, matched.is_some()));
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
    Card::new(page, "project-list").wide().source(&request).show(request.get(&page.cx).await.map(draw))
}
