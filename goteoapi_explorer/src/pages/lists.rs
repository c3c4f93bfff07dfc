//! Every public call, matcher or channel, also one that nobody has given through yet. The filters apply to their figures.

use futures_util::future::try_join_all;
use futures_util::{join, try_join};
use goteoapi::{Result, compare_ids};
use itertools::Itertools;
use maud::{Markup, html};
use serde::Deserialize;

use crate::api::{INVESTS, PROJECTS, Request, Row, title};
use crate::card::Card;
use crate::frame::{Document, Heading};
use crate::page::Page;
use crate::parts::{Unit, maybe_link, table, text};
use crate::{filters, sharing};

#[derive(Deserialize)]
#[serde(rename_all = "kebab-case")]
struct Entry {
    id: String,
    name: Option<String>,
    #[serde(alias = "subtitle")]
    description_short: Option<String>,
    amount_available: Option<f64>,
}

struct Column {
    /// The id of its head.
    head: &'static str,
    unit: Unit,
    measure: &'static str,
    /// By the list's own filter.
    request: Request,
}

/// The first is the money that orders the list.
fn columns(page: &Page, filter: &str) -> Vec<Column> {
    let column = |head, unit, path, measure, source| Column {
        head,
        unit,
        measure,
        request: page.request(path, &[("by", filter), ("measures", measure), ("source", source)]),
    };
    let projects =
        column("fund-projects", Unit::Count, if page.is_by_donors() { INVESTS } else { PROJECTS }, "projects", "");
    let kept = |head, source| column(head, Unit::Money, INVESTS, "kept-amount", source);
    match filter {
        "node" => vec![column("invests-pledged", Unit::Money, INVESTS, "pledged", ""), projects],
        _ => vec![kept("fund-matched", filter), kept("fund-crowd", "crowd"), projects],
    }
}

async fn draw(page: &Page, filter: &str, columns: &[Column]) -> Result<Option<Markup>> {
    let named: Vec<_> = page.values(filter).into_iter().map(|id| (filter, id)).collect();
    let list = page.plain(&format!("/{filter}s/"), &named);
    let answers = try_join_all(columns.iter().map(|column| column.request.items::<Row>(&page.cx)));
    let (entries, answers) = try_join!(list.all::<Entry>(&page.cx), answers)?;
    let figures = |entry: &Entry| {
        let is_its = |row: &&Row| row.value(filter).is_some_and(|id| compare_ids(&id, &entry.id).is_eq());
        let figure = |(column, rows): (&Column, &Vec<Row>)| {
            rows.iter().find(is_its).and_then(|row| row.number(column.measure).ok()).unwrap_or(0.0)
        };
        columns.iter().zip(&answers).map(figure).collect::<Vec<_>>()
    };
    let has_budgets = filter != "node";
    let row = |(entry, figures): (&Entry, Vec<f64>)| {
        let link = page.link_to_filtered_record(filter, &entry.id);
        let title = title(entry.name.as_deref(), &entry.id);
        let name = html! { (maybe_link(link.as_deref(), title)) small { (entry.description_short.as_deref().unwrap_or_default()) } };
        let budget = has_budgets.then(|| text(Unit::Money.write_any(&page.locale, entry.amount_available)));
        let figures = columns.iter().zip(figures).map(|(column, figure)| text(column.unit.write(&page.locale, figure)));
        std::iter::once(name).chain(budget).chain(figures).collect()
    };
    let heads = has_budgets.then_some("fund-budget").into_iter().chain(columns.iter().map(|column| column.head));
    let heads: Vec<_> =
        std::iter::once(page.text(&format!("by-{filter}"))).chain(heads.map(|id| page.text(id))).collect();
    let ordered =
        entries.iter().map(|entry| (entry, figures(entry))).sorted_by(|one, other| other.1[0].total_cmp(&one.1[0]));
    Ok((!entries.is_empty()).then(|| table(&page.text(&format!("list-{filter}")), &heads, 1, ordered.map(row))))
}

/// `filter` is `call`, `matcher` or `node`.
pub async fn list(page: &Page, filter: &'static str) -> Result<Document> {
    let columns = columns(page, filter);
    let (form, table) = join!(filters::form(page), draw(page, filter, &columns));
    let card = Card::new(page, if filter == "node" { "all-channels" } else { "all-funds" }).wide();
    let card = columns.iter().fold(card, |card, column| card.named_source(column.head, &column.request));
    let [title, about] = [format!("list-{filter}"), format!("lists-{filter}-about")].map(|id| page.text(&id));
    let heading = Heading { title, subtitle: Some(about), ..Heading::default() };
    let content = html! { (card.show(table)) (form) (sharing::card(page, &heading.title, html! {})) };
    Ok(Document { heading, content })
}
