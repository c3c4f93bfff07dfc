//! The card of a map.

use goteoapi::Result;
use goteoapi_stats::Dimension;
use maud::{Markup, html};

use crate::card::Card;
use crate::map::{Drawn, Plan};
use crate::page::Page;
use crate::params::VIEW;

/// `around` puts the map together with whatever steers it.
pub fn map_card<'a>(page: &'a Page, drawn: Result<Drawn>, around: impl FnOnce(&Drawn) -> Markup) -> Card<'a> {
    let card = Card::new(page, drawn.as_ref().map(|drawn| Some(around(drawn))).map_err(Clone::clone)).with_picture();
    let questions = drawn.iter().flat_map(|drawn| &drawn.questions);
    questions.fold(card, |card, question| {
        let is_by_country = matches!(question.dimensions(), [Dimension::Country | Dimension::ProjectCountry]);
        if is_by_country { card.source(question).named("places-countries") } else { card.source(question) }
    })
}

/// A map that stands still, and leads to the one that moves.
pub async fn still_map<'a>(page: &'a Page, plan: Plan<'_>) -> Card<'a> {
    map_card(page, plan.draw().await, |drawn| {
        html! {
            .atlas { (drawn.sheet) }
            p.on-screen { a href=(plan.page.link_to_map(&[(VIEW, &drawn.view.as_parameter())])) { (page.text("map-open")) } }
            (drawn.facts)
        }
    })
}

pub async fn places(page: &Page) -> Card<'_> {
    still_map(page, Plan::of(page)).await
}
