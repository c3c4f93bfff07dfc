//! A matchfunding call or a matcher, for the council or fund behind it.

mod budget;
mod comparison;
mod reach;
mod terms;
mod what_if;

use futures_util::try_join;
use goteoapi::ledger::MoneySource;
use goteoapi::{Filter, Reply, Result};
use goteoapi_stats::{Dimension, Measure, Question};

pub use self::what_if::what_if;
use super::lists;
use crate::card::Card;
use crate::frame::Heading;
use crate::funds::{self, Fund, FundKind};
use crate::labels::dimension_name;
use crate::layout::Layout;
use crate::links::segment;
use crate::money::BySource;
use crate::page::Page;
use crate::parts::{Tile, Unit, tiles};
use crate::records::Record;
use crate::views::{self, Ranking};

const TOWNS: &str = "municipality";

pub fn heading(fund: &Fund) -> Heading {
    Heading { title: fund.title().into(), subtitle: fund.subtitle.clone(), ..Heading::default() }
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
    let fund = &funds::with_id(&page.cx, kind, page.cx.path_id()).await?;
    let replay = page.link_filtered(&format!("calls/{}/replay", segment(&fund.id)), &[(Record::from(kind).name(), "")]);
    let links = vec![
        ("replay-open", (kind == FundKind::Call).then(|| page.absolute(&replay))),
        ("on-goteo", Some(fund.url.clone())),
    ];
    let heading = Heading { kind: Some(dimension_name(page, Record::from(kind).dimension())), links, ..heading(fund) };
    let of_owner = Filter { owners: vec![fund.owner.as_str().into()], ..Filter::default() };
    let siblings = funds::list(&page.cx.under(of_owner), kind).await?;
    let home = &reach::home(page, kind).await?;
    let mut layout = Layout::new(page);
    layout.wide("through-fund", headline(page, kind));
    layout.wide("terms", terms::terms(page, fund));
    layout.wide("budget", budget::budget(page, kind, fund));
    layout.wide("spending", budget::spending(page, kind, fund));
    layout.wide("caps", budget::caps(page, kind));
    layout.wide("fund-donors", reach::donors(page));
    if page.cx.ledger().has_level(TOWNS) {
        let in_towns = Ranking {
            filter: page.filter().at_level(TOWNS),
            ..Ranking::of(page, Dimension::ProjectArea, Measure::Raised)
        };
        layout.half("fund-towns", in_towns.card());
    }
    if let Some(area) = home.areas.first() {
        layout.half("fund-origins", reach::origins(page, area));
    }
    if page.cx.settings().population().is_some() {
        layout.wide("fund-town-sizes", views::town_sizes(page, kind));
    }
    layout.wide("comparison", comparison::comparison(page, home));
    if siblings.len() > 1 {
        layout.wide("same-owner", lists::side_by_side(page, kind, siblings));
    }
    layout.wide("what-if", what_if::form(page, kind, fund));
    layout.filter_form();
    layout.wide("project-list", views::projects(page, Some(kind)));
    layout.wide("over-time", views::money_over_time(page));
    layout.wide("places", views::places(page));
    layout.half("regions", Ranking::of_crowd(page, Dimension::Area).card());
    layout.half("crowd-categories", Ranking::of_crowd(page, Dimension::Category).card());
    layout.sharing(&heading);
    layout.reply(&heading).await
}
