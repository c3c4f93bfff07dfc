//! The areas around and inside one, and the funds that are based in it.

use futures_util::{join, try_join};
use goteoapi::{Result, compare_ids};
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

/// Links under the message `id`, by name. Without any there is nothing.
fn links(page: &Page, id: &str, rows: &[Named], link: impl Fn(&Named) -> Option<String>) -> Markup {
    let by_name = rows.iter().sorted_by(|one, other| compare_ids(one.title(), other.title()));
    let list = html! { p.links { @for row in by_name { (maybe_link(link(row).as_deref(), row.title())) } } };
    html! {
        @if rows.len() > MOST_UNFOLDED { details { summary { (page.text(id)) " (" (page.locale.count(rows.len())) ")" } (list) } }
        @else if !rows.is_empty() { h3 { (page.text(id)) } (list) }
    }
}

async fn list(page: &Page, path: &str, filters: &[(&str, &str)]) -> Result<Vec<Named>> {
    page.plain(path, filters)
        .with(&[("fields", if path == "/areas/" { "id,name,level" } else { "id,name" })])
        .all(&page.cx)
        .await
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
        (links(page, "area-near", &near, to_area))
        (links(page, "area-parts", inside.as_ref().map_err(Clone::clone)?, to_area))
        (links(page, "area-own-calls", &calls, |call| page.link_to_record("call", &call.id)))
        (links(page, "area-own-matchers", &matchers, |matcher| page.link_to_record("matcher", &matcher.id)))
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
