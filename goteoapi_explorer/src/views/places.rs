//! The card of a map.

use goteoapi::Result;
use maud::{Markup, html};

use crate::card::Card;
use crate::filters::{hidden_fields, side_field};
use crate::map::{self, Drawn, Plan};
use crate::page::Page;
use crate::params::{CIRCLE_FIELDS, VIEW};

const USUAL_RADIUS_KM: f64 = 50.0;

/// `around` puts the map together with whatever steers it.
pub fn map_card<'a>(page: &'a Page, drawn: Result<Drawn>, around: impl FnOnce(&Drawn) -> Markup) -> Card<'a> {
    let card = Card::new(page, drawn.as_ref().map(|drawn| Some(around(drawn))).map_err(Clone::clone));
    drawn.iter().flat_map(|drawn| &drawn.questions).fold(card, Card::source)
}

fn circle_form(page: &Page) -> Markup {
    let values = map::circle(page).map_or([None, None, Some(USUAL_RADIUS_KM)], |circle| {
        [circle.centre.y(), circle.centre.x(), circle.radius_km].map(Some)
    });
    let ranges = [(-90, 90), (-180, 180), (0, 500)];
    html! {
        details open[values[0].is_some()] {
            summary { (page.text("circle")) }
            form.inline #circle action={ (page.action()) "#places" } autocomplete="off" data-pick=(page.text("circle-pick")) {
                (hidden_fields(page, &[]))
                (side_field(page))
                @for ((name, value), (least, most)) in CIRCLE_FIELDS.into_iter().zip(values).zip(ranges) {
                    label { (page.text(name)) input type="number" name=(name) value=[value] min=(least) max=(most) step="any" required; }
                }
                button { (page.text("set-area")) }
            }
        }
    }
}

/// A map that stands still, and leads to the one that moves.
pub async fn still_map<'a>(page: &'a Page, plan: Plan<'_>) -> Card<'a> {
    map_card(page, plan.draw().await, |drawn| {
        html! {
            .atlas { (drawn.sheet) }
            p { a href=(plan.page.link_to_map(&[(VIEW, &drawn.view.as_parameter())])) { (page.text("map-open")) } }
            (drawn.facts)
            @if !page.is_embedded() && page.takes("location") { (circle_form(page)) }
        }
    })
}

pub async fn places(page: &Page) -> Card<'_> {
    still_map(page, Plan::of(page)).await
}
