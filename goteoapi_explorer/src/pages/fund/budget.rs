//! A fund's budget: what is spent of it, when, and on which project.

use goteoapi::ledger::MoneySource;
use goteoapi::records::RuleChanges;
use goteoapi_stats::{Dimension, Group, Key, Measure, Question};
use maud::{Markup, html};

use super::what_if::{project_cells, with_replay};
use crate::card::Card;
use crate::charts::{Colour, Line, SeriesChart, meter};
use crate::funds::{Fund, FundKind};
use crate::labels::dimension_name;
use crate::money::BySource;
use crate::page::Page;
use crate::parts::{Tile, Unit, caveat, table, text, tiles};

fn draw_budget(page: &Page, fund: &Fund, spent: f64, from_crowd: f64) -> Markup {
    let locale = &page.locale;
    // Where some of its money is withheld, what is shown would leave too much.
    let spendable = fund.budget.filter(|_| fund.shows_totals);
    let leverage = (spent > 0.0).then(|| goteoapi::round(from_crowd / spent, 2));
    let mut figures = vec![
        Tile::of_figure(page, "fund-budget", Unit::Money, fund.budget),
        Tile::of_figure(page, "fund-spent", Unit::Money, spent),
    ];
    if let Some(budget) = spendable {
        let id = if spent > budget { "fund-overspent" } else { "fund-remaining" };
        figures.push(Tile::of_figure(page, id, Unit::Money, (budget - spent).abs()));
    }
    let name = locale.text_with("fund-leverage", &[("unit", &locale.money(1.0))]);
    figures.push(Tile {
        name,
        value: Unit::Money.write_any(locale, leverage),
        about: page.text("fund-leverage-about"),
    });
    html! {
        (tiles(figures))
        @if let Some(share) = spendable.filter(|&budget| budget > 0.0).map(|budget| spent / budget) {
            .goals { div { p { strong { (locale.percent(100.0 * share)) } " " (page.text("fund-share")) } (meter(share)) } }
        }
        @if let Some(stored) = fund.committed.filter(|&stored| stored != spent) {
            p.about { (locale.text_with("fund-stored", &[("amount", &locale.money(stored))])) }
        }
    }
}

/// Money that went back is not spent, so this goes by what projects kept.
pub async fn budget<'a>(page: &'a Page, kind: FundKind, fund: &Fund) -> Card<'a> {
    let question = BySource::question(page.subject_filter());
    let content = BySource::answering(&question, &page.cx).await.map(|money| {
        Some(draw_budget(page, fund, money.of(kind.source()).kept(), money.of(MoneySource::Crowd).kept()))
    });
    Card::new(page, content).source(&question)
}

fn draw_spending(page: &Page, fund: &Fund, months: &[Group<[Key; 1], [f64; 1]>]) -> Option<Markup> {
    let mut periods = Vec::new();
    let mut so_far = Vec::new();
    let mut undated = 0.0;
    for Group { keys: [month], figures: [kept] } in months {
        match month.interval() {
            Some(month) => {
                periods.push(page.locale.interval(month));
                so_far.push(so_far.last().unwrap_or(&0.0) + kept);
            }
            None => undated += kept,
        }
    }
    so_far.last()?;
    let heads = [dimension_name(page, Dimension::Month), page.text("fund-spent-so-far")];
    let rows = periods.iter().zip(&so_far).map(|(month, &spent)| vec![text(month), text(page.locale.money(spent))]);
    let as_table = table(&page.text("spending"), &heads, 1, rows);
    let mut lines = vec![Line {
        label: heads[1].clone(),
        colour: Colour::Own(0),
        values: so_far.iter().copied().map(Some).collect(),
    }];
    lines.extend(fund.budget.map(|budget| Line {
        label: page.text("fund-budget"),
        colour: Colour::Others,
        values: vec![Some(budget); periods.len()],
    }));
    let chart = SeriesChart { page, title: page.text("spending"), unit: Unit::Money, periods, lines };
    Some(html! {
        (chart.lines())
        @if undated != 0.0 { (caveat(page, page.locale.text_with("fund-undated", &[("amount", &page.locale.money(undated))]))) }
        details { summary { (page.text("as-table")) } (as_table) }
    })
}

pub async fn spending<'a>(page: &'a Page, kind: FundKind, fund: &Fund) -> Card<'a> {
    let own_money = page.subject_filter().of_source(kind.source());
    let question = Question::donations(own_money).by([Dimension::Month]).measures([Measure::Kept]);
    let content = question.answer(&page.cx).await.map(|answer| draw_spending(page, fund, &answer.groups));
    Card::new(page, content).source(&question).with_picture_of_all()
}

/// Each project's matching money beside its cap.
pub async fn caps(page: &Page, kind: FundKind) -> Card<'_> {
    with_replay(page, kind, RuleChanges::default(), |_, rows| {
        let heads = ["by-project", "fund-crowd", "fund-matched", "what-if-cap"].map(|id| page.text(id));
        let at_cap = rows.iter().filter(|(_, row)| row.reached_cap).count();
        let cells = rows.iter().map(|(name, row)| {
            let mut cells = project_cells(page, name, row);
            cells.push(html! {
                (Unit::Money.write_any(&page.locale, row.cap.map(|cap| cap as f64)))
                @if row.reached_cap { small { (page.text("fund-at-cap")) } }
                @if let Some(cap) = row.cap.filter(|&cap| cap > 0) { (meter(row.match_amount as f64 / cap as f64)) }
            });
            cells
        });
        let counts = [("count", &*page.locale.count(at_cap)), ("total", &*page.locale.count(rows.len()))];
        html! {
            @if rows.iter().any(|(_, row)| row.cap.is_some()) { p { (page.locale.text_with("fund-caps-reached", &counts)) } }
            (table(&page.text("caps"), &heads, 1, cells))
        }
    })
    .await
}
