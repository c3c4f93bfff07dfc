//! The areas around and inside one, and the funds that are based in it.

use futures_util::{join, try_join};
use goteoapi::{Precision, Result, compare_ids};
use itertools::Itertools;
use maud::{Markup, html};

use super::Area;
use crate::api::{INVESTS, Named};
use crate::card::Card;
use crate::page::Page;
use crate::params::AREA_LEVEL;
use crate::parts::maybe_link;
use crate::views::Ranking;

/// A longer list of names is folded.
const MOST_UNFOLDED: usize = 30;

/// Links under a heading, by name. Without any there is nothing.
fn links(page: &Page, heading: &str, rows: &[Named], link: impl Fn(&Named) -> Option<String>) -> Markup {
    let by_name = rows.iter().sorted_by(|one, other| compare_ids(one.title(), other.title()));
    let list = html! { p.links { @for row in by_name { (maybe_link(link(row).as_deref(), row.title())) } } };
    html! {
        @if rows.len() > MOST_UNFOLDED { details { summary { (heading) " (" (page.locale.count(rows.len())) ")" } (list) } }
        @else if !rows.is_empty() { h3 { (heading) } (list) }
    }
}

async fn list(page: &Page, path: &str, filters: &[(&str, &str)]) -> Result<Vec<Named>> {
    page.plain(path, filters)
        .with(&[("fields", if path == "/areas/" { "id,name,level" } else { "id,name,precision" })])
        .all(&page.cx)
        .await
}

/// The calls and matchers whose place is all of a province or a region that the area lies in.
async fn wider_funds(page: &Page, area: &Area) -> Result<Markup> {
    let mut lists = Vec::new();
    for parent in area.within.iter().rev() {
        for kind in ["call", "matcher"] {
            let mut funds = list(page, &format!("/{kind}s/"), &[("area", &parent.id)]).await?;
            funds.retain(|fund| fund.precision.map(Precision::name) == parent.level.as_deref());
            let heading =
                page.locale.text_with(&format!("area-wider-{kind}s"), &[("name", &parent.with_level(&page.locale))]);
            lists.push(links(page, &heading, &funds, |fund| page.link_to_record(kind, &fund.id)));
        }
    }
    Ok(html! { @for list in lists { (list) } })
}

async fn around(page: &Page, area: &Area, inside: &Result<Vec<Named>>) -> Result<Option<Markup>> {
    let bbox = area.bbox.iter().join(",");
    let (beside, here) = ([("level", area.level.as_str()), ("bbox", &bbox)], [("area", area.id.as_str())]);
    let (mut near, calls, matchers) =
        try_join!(list(page, "/areas/", &beside), list(page, "/calls/", &here), list(page, "/matchers/", &here))?;
    near.retain(|other| other.id != area.id);
    let to_area = |other: &Named| Some(page.link_to_area(&other.id));
    Ok(Some(html! {
        @if !area.within.is_empty() {
            h3 { (page.text("area-within")) }
            p.links { @for parent in area.within.iter().rev() { (maybe_link(to_area(parent).as_deref(), &parent.with_level(&page.locale))) } }
        }
        (links(page, &page.text("area-near"), &near, to_area))
        (links(page, &page.text("area-parts"), inside.as_ref().map_err(Clone::clone)?, to_area))
        (links(page, &page.text("area-own-calls"), &calls, |call| page.link_to_record("call", &call.id)))
        (links(page, &page.text("area-own-matchers"), &matchers, |matcher| page.link_to_record("matcher", &matcher.id)))
        (wider_funds(page, area).await?)
    }))
}

pub async fn cards(page: &Page, area: &Area) -> Markup {
    let inside = list(page, "/areas/", &[("parent", &area.id)]).await;
    let level = inside.as_ref().ok().and_then(|parts| parts.first()?.level.as_deref());
    let ranking = async {
        let request = page.request(INVESTS, &[(AREA_LEVEL, level?)]);
        Some(Ranking { request, ..Ranking::of_kept(page, "area-inside", "project_area") }.card().await)
    };
    let (ranking, around) = join!(ranking, around(page, area, &inside));
    let card = Card::new(page, "area-around");
    let card = if ranking.is_some() { card } else { card.wide() };
    html! { (ranking.unwrap_or_default()) (card.show(around)) }
}
