//! A matchfunding call or a matcher, for the council or fund behind it.

mod comparison;

use futures_util::try_join;
use goteoapi::ledger::MoneySource;
use goteoapi::{Reply, Result};
use goteoapi_stats::{Dimension, Question};
use maud::{Markup, html};

use crate::card::Card;
use crate::charts::meter;
use crate::frame::Heading;
use crate::labels::dimension_name;
use crate::layout::Layout;
use crate::links::segment;
use crate::money::BySource;
use crate::page::Page;
use crate::parts::{Tile, Unit, tiles};
use crate::records::{Fund, FundKind};
use crate::views::{self, Ranking};

pub fn heading(fund: &Fund) -> Heading {
    Heading { title: fund.title().into(), subtitle: fund.subtitle.clone(), ..Heading::default() }
}

fn draw_budget(page: &Page, fund: &Fund, spent: f64, from_crowd: f64) -> Markup {
    let locale = &page.locale;
    // Where some of its money is withheld, what is shown would leave too much.
    let spendable = fund.budget.filter(|_| fund.shows_totals);
    let leverage = (spent > 0.0).then(|| goteoapi::round(from_crowd / spent, 2));
    let mut figures = vec![
        Tile::of_figure(page, "fund-budget", Unit::Money, fund.budget),
        Tile::of_figure(page, "fund-spent", Unit::Money, spent),
    ];
    figures.extend(spendable.map(|budget| Tile::of_figure(page, "fund-remaining", Unit::Money, budget - spent)));
    figures.push(Tile::of_figure(page, "fund-leverage", Unit::Money, leverage));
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
async fn budget<'a>(page: &'a Page, kind: FundKind, fund: &Fund) -> Card<'a> {
    let question = BySource::question(page.subject_filter());
    let content = BySource::answering(&question, &page.cx).await.map(|money| {
        Some(draw_budget(page, fund, money.of(kind.source()).kept(), money.of(MoneySource::Crowd).kept()))
    });
    Card::new(page, content).source(&question)
}

/// The donations that were made through the fund, under the page's filters.
async fn headline(page: &Page, kind: FundKind) -> Card<'_> {
    let money = BySource::question(page.filter());
    let counted = page.count_of_projects();
    let projects = Question::new(counted.subject(), page.filter()).measures([counted]);
    let figures = try_join!(BySource::answering(&money, &page.cx), projects.figures(&page.cx));
    let content = figures.map(|(money, [projects])| {
        let [own, from_crowd] = [kind.source(), MoneySource::Crowd].map(|source| money.of(source).raised);
        let from_others = money.total().raised - own - from_crowd;
        let mut all = money.total().tiles(page);
        all.push(Tile::of_figure(page, "fund-matched", Unit::Money, own));
        all.push(Tile::of_figure(page, "fund-crowd", Unit::Money, from_crowd));
        all.extend((from_others != 0.0).then(|| Tile::of_figure(page, "fund-others", Unit::Money, from_others)));
        all.push(Tile::of_measure(page, counted, projects));
        Some(tiles(all))
    });
    Card::new(page, content).source(&money).source(&projects)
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
    layout.wide("through-fund", headline(page, kind));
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
