//! What a fund would have spent under other rules: the form, and its page.

use std::cmp::Reverse;

use goteoapi::records::{RuleChanges, Rules, WhatIfRow, WhatIfTotals};
use goteoapi::table::csv_of_records;
use goteoapi::{By, FacetValue, Filter, Reply, Result};
use maud::{Markup, html};

use super::terms::in_words;
use crate::card::Card;
use crate::download::head_of_field;
use crate::frame::Heading;
use crate::funds::{self, Fund, FundKind};
use crate::layout::Layout;
use crate::links::segment;
use crate::page::Page;
use crate::params::LANG;
use crate::parts::{DASH, Tile, Unit, table, text, tiles};
use crate::records::{Record, title};

const FIELDS: [&str; 7] =
    ["project", "crowd-amount", "match-amount", "what-if-amount", "cap", "reached-cap", "minimum"];

/// A row, with its project's name.
pub type NamedRow<'a> = (String, &'a WhatIfRow);

/// In the API, and under `/explore`.
fn path(kind: FundKind, id: &str) -> String {
    format!("/{}s/{}/what-if", Record::from(kind).name(), segment(id))
}

/// The project, the crowd's money and the fund's.
pub fn project_cells(page: &Page, name: &str, row: &WhatIfRow) -> Vec<Markup> {
    let link = html! { a href=(page.link_to_record(Record::Project, &row.project)) { (name) } };
    [link]
        .into_iter()
        .chain([row.crowd_amount, row.match_amount].map(|amount| text(page.locale.money(amount as f64))))
        .collect()
}

/// A card on a replay. The projects that really drew most come first.
pub async fn with_replay(
    page: &Page,
    kind: FundKind,
    changes: RuleChanges,
    draw: impl FnOnce(&WhatIfTotals, &[NamedRow<'_>]) -> Markup,
) -> Card<'_> {
    let cx = page.cx.under(Filter::default());
    let named = async {
        let mut replay = cx.what_if(kind, &page.subject_id, changes).await?;
        replay.items.sort_by_key(|row| Reverse(row.match_amount));
        let ids: Vec<FacetValue> = replay.items.iter().map(|row| By::Project.value(&row.project)).collect();
        Ok((cx.names(By::Project, &ids.iter().collect::<Vec<_>>()).await?, replay))
    };
    let (names, mut replay) = match named.await {
        Ok(named) => named,
        Err(refusal) => return Card::new(page, Err(refusal)),
    };
    let rows: Vec<NamedRow<'_>> =
        names.iter().zip(&replay.items).map(|(name, row)| (title(name, &row.project).to_owned(), row)).collect();
    let content = (!rows.is_empty()).then(|| draw(&replay.extra, &rows));
    let given = page.kept(|name| RuleChanges::params().iter().any(|param| param.name() == name));
    let url = page.link(&path(kind, &page.subject_id), &given);
    for (row, name) in replay.items.iter_mut().zip(&names) {
        row.project = title(name, &row.project).to_owned();
    }
    Card::new(page, Ok(content)).rows(url, move |delimiter| {
        csv_of_records(&replay.items, &FIELDS, |field| head_of_field(page, field), delimiter)
    })
}

/// Its fields have the page's values, or else the fund's own.
pub async fn form<'a>(page: &'a Page, kind: FundKind, fund: &Fund) -> Card<'a> {
    let Rules { ratio, max_per_donation, max_per_project, max_percentage_of_minimum, max_donations_per_donor, .. } =
        fund.rules.clone().unwrap_or_default();
    let own = [
        ratio.or(Some(1.0)),
        max_per_donation,
        max_per_project,
        max_percentage_of_minimum,
        max_donations_per_donor,
        fund.budget,
    ];
    let content = html! {
        form.rules action=(page.link(&format!("/explore{}", path(kind, &fund.id)), &[])) target="_self" autocomplete="off" {
            @for lang in page.values(LANG) { input type="hidden" name=(LANG) value=(lang); }
            @for (param, own) in RuleChanges::params().iter().zip(own) {
                @let given = page.value(param.name());
                label {
                    (page.text(&format!("what-if-{}", param.name())))
                    input type="number" name=(param.name()) min="0" step="any" required value=(if given.is_empty() { own.unwrap_or(0.0).to_string() } else { given.into() });
                }
            }
            button { (page.text("what-if-send")) }
        }
    };
    Card::new(page, Ok(Some(content)))
}

fn draw_outcome(page: &Page, totals: &WhatIfTotals, rows: &[NamedRow<'_>]) -> Markup {
    let locale = &page.locale;
    let money = |amount: Option<i64>| Unit::Money.write_any(locale, amount.map(|amount| amount as f64));
    let Some(spent) = totals.what_if_amount else { return html! { p.empty { (page.text("what-if-no-ratio")) } } };
    let exhausted = match totals.date_exhausted {
        Some(day) => locale.date(day.date()),
        None if spent < totals.budget => page.text("what-if-lasts"),
        None => DASH.into(),
    };
    let heads = ["by-project", "fund-crowd", "what-if-real", "what-if-amount", "what-if-cap", "project-minimum"]
        .map(|id| page.text(id));
    let cells = rows.iter().map(|(name, row)| {
        let more = [row.what_if_amount, row.cap, row.minimum].map(|amount| text(money(amount)));
        project_cells(page, name, row).into_iter().chain(more).collect()
    });
    html! {
        p #rules { (in_words(locale, &totals.rules)) }
        (tiles([
            Tile::new(page, "what-if-amount", money(Some(spent))),
            Tile::new(page, "what-if-real", money(Some(totals.match_amount))),
            Tile::new(page, "fund-budget", money(Some(totals.budget))),
            Tile::new(page, "what-if-exhausted", exhausted),
        ]))
        (table(&page.text("outcome"), &heads, 1, cells))
    }
}

pub async fn what_if(page: &Page, kind: FundKind) -> Result<Reply> {
    let fund = &funds::with_id(&page.cx, kind, &page.subject_id).await?;
    let changes = RuleChanges::read(|name| Some(page.value(name)))?;
    let links = vec![("what-if-back", Some(page.absolute(&page.link_to_record(kind.into(), &fund.id))))];
    let heading = Heading { kind: Some(page.text("what-if")), links, ..super::heading(fund) };
    let mut layout = Layout::new(page);
    layout.wide("what-if", form(page, kind, fund));
    layout.wide("outcome", with_replay(page, kind, changes, |totals, rows| draw_outcome(page, totals, rows)));
    layout.sharing(&heading);
    layout.reply(&heading).await
}
