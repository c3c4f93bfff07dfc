//! A matchfunding call or a matcher, for the council or fund behind it.

mod comparison;

use futures_util::try_join;
use goteoapi::ledger::MoneySource;
use goteoapi::{Reply, Result};
use goteoapi_stats::{Dimension, Measure, Question};
use maud::{Markup, html};

use crate::card::Card;
use crate::charts::meter;
use crate::frame::Heading;
use crate::labels::dimension_name;
use crate::layout::Layout;
use crate::links::segment;
use crate::page::Page;
use crate::parts::{Tile, Unit, tiles};
use crate::records::{Fund, FundKind};
use crate::views::{self, MoneyBySource, Ranking};

pub fn heading(fund: &Fund) -> Heading {
    Heading {
        title: fund.title().into(),
        subtitle: fund.subtitle.clone(),
        image: Some(fund.image_url.clone()),
        ..Heading::default()
    }
}

fn draw_budget(page: &Page, fund: &Fund, matched: f64, crowd: f64, projects: f64) -> Markup {
    let locale = &page.locale;
    // Where some of its money is withheld, what is shown would leave too much.
    let spendable = fund.budget.filter(|_| fund.shows_totals);
    let leverage = (matched > 0.0).then(|| goteoapi::round(crowd / matched, 2));
    let mut figures = vec![
        Tile::of_figure(page, "fund-budget", Unit::Money, fund.budget),
        Tile::of_figure(page, "fund-matched", Unit::Money, matched),
    ];
    figures.extend(spendable.map(|budget| Tile::of_figure(page, "fund-remaining", Unit::Money, budget - matched)));
    figures.extend([
        Tile::of_figure(page, "fund-crowd", Unit::Money, crowd),
        Tile::of_figure(page, "fund-leverage", Unit::Money, leverage),
        Tile::of_figure(page, "fund-projects", Unit::Count, projects),
    ]);
    html! {
        (tiles(figures))
        @if let Some(share) = spendable.filter(|&budget| budget > 0.0).map(|budget| matched / budget) {
            .goals { div { p { strong { (locale.percent(100.0 * share)) } " " (page.text("fund-share")) } (meter(share)) } }
        }
        @if let Some(stored) = fund.committed.filter(|&stored| stored != matched) {
            p.about { (locale.text_with("fund-stored", &[("amount", &locale.money(stored))])) }
        }
    }
}

/// Both sides come from the donations that were made through the fund, without any that went back.
async fn budget<'a>(page: &'a Page, kind: FundKind, fund: &Fund) -> Card<'a> {
    let money = MoneyBySource::question(page.subject_filter());
    let projects = Question::projects(page.subject_filter()).measures([Measure::Projects]);
    let figures = try_join!(MoneyBySource::answering(&money, &page.cx), projects.figures(&page.cx));
    let content = figures.map(|(money, [projects])| {
        Some(draw_budget(page, fund, money.of(kind.source()), money.of(MoneySource::Crowd), projects))
    });
    Card::new(page, content).source(&money)
}

/// The same two sums under the page's filters, which the budget does not heed.
async fn selected(page: &Page, kind: FundKind) -> Card<'_> {
    let question = MoneyBySource::question(page.filter());
    let content = MoneyBySource::answering(&question, &page.cx).await.map(|money| {
        Some(tiles([
            Tile::of_figure(page, "fund-matched", Unit::Money, money.of(kind.source())),
            Tile::of_figure(page, "fund-crowd", Unit::Money, money.of(MoneySource::Crowd)),
        ]))
    });
    Card::new(page, content).source(&question)
}

pub async fn fund(page: &Page, kind: FundKind) -> Result<Reply> {
    let fund = &kind.with_id(&page.cx, page.cx.path_id()).await?;
    let replay = page.link_filtered(&format!("calls/{}/replay", segment(&fund.id)), &[(kind.name(), "")]);
    let links = vec![
        ("replay-open", (kind == FundKind::Call).then(|| page.absolute(&replay))),
        ("on-goteo", Some(fund.url.clone())),
    ];
    let heading = Heading { kind: Some(dimension_name(page, kind.record().dimension())), links, ..heading(fund) };
    let mut layout = Layout::new(page);
    if !page.filters().is_empty() {
        layout.wide("selected", selected(page, kind));
    }
    layout.wide("budget", budget(page, kind, fund));
    layout.wide("comparison", comparison::comparison(page));
    layout.filter_form();
    layout.wide("project-list", views::projects(page, Some(kind)));
    layout.wide("over-time", views::money_over_time(page));
    layout.wide("places", views::places(page));
    layout.half("regions", Ranking::of_crowd(page, Dimension::Area).card());
    layout.half("crowd-categories", Ranking::of_crowd(page, Dimension::Category).card());
    layout.sharing(&heading);
    layout.reply(&heading).await
}
