//! The map that pans and zooms. Its controls are links, which `assets/map.js` follows without leaving the page.

use goteoapi::{Reply, Result};
use maud::{Markup, html};

use crate::card::Card;
use crate::filters::hidden_fields;
use crate::frame::Heading;
use crate::layout::Layout;
use crate::map::{Plan, Shade, View};
use crate::page::Page;
use crate::params::{MEASURE, VIEW};
use crate::views;

/// Each with the id of its name, its sign, and its step as [`View::after`] takes it.
const CONTROLS: [(&str, &str, [f64; 3]); 6] = [
    ("map-in", "+", [0.0, 0.0, 1.0]),
    ("map-out", "−", [0.0, 0.0, -1.0]),
    ("map-west", "←", [-0.25, 0.0, 0.0]),
    ("map-north", "↑", [0.0, -0.25, 0.0]),
    ("map-south", "↓", [0.0, 0.25, 0.0]),
    ("map-east", "→", [0.25, 0.0, 0.0]),
];

fn controls(page: &Page, view: View) -> Markup {
    let link = |view: View| format!("{}#places", page.link_here(&[(VIEW, &view.as_parameter())]));
    html! {
        nav #map-controls aria-label=(page.text("map-controls")) {
            @for (id, sign, step @ [east, south, zoom]) in CONTROLS {
                a.button.sign href=(link(view.after(step))) target="_self" rel="nofollow" data-step={ (east) "," (south) "," (zoom) } aria-label=(page.text(id)) title=(page.text(id)) { (sign) }
            }
            a.button href=(link(View::WORLD)) target="_self" data-view=(View::WORLD.as_parameter()) { (page.text("map-world")) }
            a.button href={ (page.link_here(&[(VIEW, "")])) "#places" } target="_self" { (page.text("map-fit")) }
        }
    }
}

fn measure_form(page: &Page, picked: Shade) -> Markup {
    html! {
        form.inline #shading action={ (page.action()) "#places" } target="_self" autocomplete="off" {
            (hidden_fields(page, &[MEASURE]))
            label.grow {
                (page.text("map-measure"))
                select name=(MEASURE) {
                    @for measure in Shade::ALL.into_iter().filter(|measure| !measure.is_per_inhabitant() || page.cx.settings().population().is_some()) { option value=(measure.name()) selected[measure == picked] { (page.text(&format!("measure-{}", measure.name()))) } }
                }
            }
            button { (page.text("map-shade")) }
        }
    }
}

async fn card(page: &Page) -> Card<'_> {
    let usual = Plan::of(page);
    let plan = Plan { measure: Shade::named(page.value(MEASURE)).unwrap_or(usual.measure), ..usual };
    views::map_card(page, plan.draw().await, |drawn| {
        html! {
            .map-tools { (measure_form(page, plan.measure)) (controls(page, drawn.view)) }
            .atlas #atlas data-keys=(page.text("map-keys")) data-hint=(page.text("map-hint")) data-failure=(page.text("map-failure")) {
                (drawn.sheet)
                p #map-notice role="status" hidden {}
            }
            (drawn.facts)
        }
    })
}

pub async fn map(page: &Page) -> Result<Reply> {
    let heading = Heading::of_message(page, "map");
    let mut layout = Layout::new(page);
    layout.wide("places", card(page));
    layout.filter_form();
    layout.sharing(&heading);
    layout.markup(page.script("map.js"));
    layout.reply(&heading).await
}
