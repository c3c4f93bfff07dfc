//! The areas around and inside one, and the funds that are based in it.

use goteoapi::records::{Area, AreaCard, AreaMention, List};
use goteoapi::{Bounds, Filter, PlaceFilter, Precision, Result, compare_ids};
use maud::{Markup, html};

use crate::card::Card;
use crate::funds::{self, Fund, FundKind};
use crate::page::Page;
use crate::records::{Record, area_with_level};

/// A longer list of names is folded.
const MOST_UNFOLDED: usize = 30;

/// Links under a heading, each from its name and its address, by name. Without any there is nothing.
fn links(page: &Page, heading: &str, mut links: Vec<(&str, String)>) -> Markup {
    links.sort_by(|(one, _), (other, _)| compare_ids(one, other));
    let list = html! { p.links { @for (name, href) in &links { a href=(href) { (name) } } } };
    html! {
        @if links.len() > MOST_UNFOLDED { details { summary { (heading) " (" (page.locale.count(links.len())) ")" } (list) } }
        @else if !links.is_empty() { h3 { (heading) } (list) }
    }
}

fn area_links(page: &Page, heading_id: &str, areas: &[AreaMention]) -> Markup {
    links(page, &page.text(heading_id), areas.iter().map(|area| (&*area.name, page.link_to_area(&area.id))).collect())
}

fn fund_links(page: &Page, heading: &str, kind: FundKind, funds: &[Fund]) -> Markup {
    links(
        page,
        heading,
        funds.iter().map(|fund| (fund.title(), page.link_to_record(Record::from(kind), &fund.id))).collect(),
    )
}

async fn mentions(list: List<AreaCard>) -> Result<Vec<AreaMention>> {
    Ok(list.all().await?.into_iter().map(|card| card.mention).collect())
}

pub async fn parts(page: &Page, area: &AreaMention) -> Result<Vec<AreaMention>> {
    mentions(page.cx.under(Filter::default()).areas(None, Some(&area.id))?).await
}

/// The others of its level that reach into its box.
async fn nearby(page: &Page, card: &AreaCard) -> Result<Vec<AreaMention>> {
    let [west, south, east, north] = card.bbox[..] else { return Ok(Vec::new()) };
    let place = PlaceFilter { bounds: Some(Bounds { west, south, east, north }), ..PlaceFilter::default() };
    let cx = page.cx.under(Filter { place, ..Filter::default() });
    let mut near = mentions(cx.areas(Some(&card.mention.level), None)?).await?;
    near.retain(|other| other.id != card.mention.id);
    Ok(near)
}

async fn funds_in(page: &Page, kind: FundKind, area: &AreaMention) -> Result<Vec<Fund>> {
    funds::list(&page.cx.under(Filter { place: PlaceFilter::in_area(&area.id), ..Filter::default() }), kind).await
}

/// Its own, then those whose place is all of a province or a region that it lies in.
async fn funds(page: &Page, area: &Area) -> Result<Vec<Markup>> {
    let mut lists = Vec::new();
    for kind in funds::KINDS {
        let heading = page.text(&format!("area-own-{}s", Record::from(kind).name()));
        lists.push(fund_links(page, &heading, kind, &funds_in(page, kind, &area.card.mention).await?));
    }
    for parent in area.within.iter().rev() {
        for kind in funds::KINDS {
            let mut funds = funds_in(page, kind, parent).await?;
            funds.retain(|fund| fund.precision.map(Precision::name) == Some(&parent.level));
            let name = area_with_level(parent, &page.locale);
            let heading =
                page.locale.text_with(&format!("area-wider-{}s", Record::from(kind).name()), &[("name", &name)]);
            lists.push(fund_links(page, &heading, kind, &funds));
        }
    }
    Ok(lists)
}

async fn around(page: &Page, area: &Area, parts: &[AreaMention]) -> Result<Option<Markup>> {
    let (near, funds) = (nearby(page, &area.card).await?, funds(page, area).await?);
    Ok(Some(html! {
        @if !area.within.is_empty() {
            h3 { (page.text("area-within")) }
            p.links { @for parent in area.within.iter().rev() { a href=(page.link_to_area(&parent.id)) { (area_with_level(parent, &page.locale)) } } }
        }
        (area_links(page, "area-near", &near))
        (area_links(page, "area-parts", parts))
        @for list in funds { (list) }
    }))
}

pub async fn card<'a>(page: &'a Page, area: &Area, parts: &[AreaMention]) -> Card<'a> {
    Card::new(page, around(page, area, parts).await)
}
