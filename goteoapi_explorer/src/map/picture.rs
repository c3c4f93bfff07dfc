//! A map for a saved picture. It has no street tiles, which are another server's.

use std::sync::Arc;

use geo::Coord;
use goteoapi::District;
use itertools::Itertools;
use maud::{Markup, html};

use super::districts::Shape;
use super::facts::Facts;
use super::ground::Territory;
use super::outline::{in_pixels, path};
use super::plane::centred;
use super::view::FRAMES;
use super::{Room, Shade, Viewport};
use crate::pictures::Drawing;
use crate::pictures::ink::{EDGE, INK, LAND, MARK, MUTED, SEA, SHADES, text_at};

const WHITE: &str = "#ffffff";

fn outlines(territories: &[Territory], viewport: &Viewport, fill: impl Fn(&Territory) -> &'static str) -> Markup {
    html! {
        @for territory in territories {
            @let rings = in_pixels(&territory.rings, viewport);
            @if !rings.is_empty() { path d=(path(&rings)) fill=(fill(territory)) {} }
        }
    }
}

/// The wide ones go below the others.
fn shaded_districts(facts: &Facts, districts: &[(Arc<District>, f64)], viewport: &Viewport) -> Markup {
    let ledger = facts.plan.page.cx.ledger();
    let shapes = districts.iter().filter_map(|(district, money)| {
        let shape = Shape::of(ledger, &district.id)?;
        Some((shape.width(viewport), shape.path(viewport)?, facts.figures.shading.shade(*money)?))
    });
    html! { @for (_, path, shade) in shapes.sorted_by(|one, other| other.0.total_cmp(&one.0)) { path d=(path) fill=(SHADES[shade]) {} } }
}

fn marks(facts: &Facts, viewport: &Viewport, room: &mut Room) -> Markup {
    let mut drawn = Vec::new();
    for mark in facts.marks.in_frame(viewport) {
        let Coord { x, y } = mark.pixel;
        let radius = mark.radius(viewport);
        room.take(centred(mark.pixel, 2.0 * radius, 2.0 * radius));
        drawn.push(html! {
            circle cx=(x.round()) cy=(y.round()) r=(radius) fill=(MARK) stroke=(WHITE) stroke-width="1.5" {}
            @if mark.projects.len() > 1 { (text_at(x, y + 4.0, 10.0, WHITE, "middle", &mark.projects.len().to_string())) }
        });
    }
    html! { @for mark in drawn { (mark) } }
}

/// Those with a figure get their names first.
fn names(territories: &[Territory], viewport: &Viewport, room: &mut Room) -> Markup {
    html! {
        @for territory in territories.iter().sorted_by_key(|territory| territory.look.shade.is_none()) {
            @let rings = in_pixels(&territory.rings, viewport);
            @let is_dark = territory.look.shade == Some(SHADES.len() - 1);
            @if !rings.is_empty() {
                @if let Some(Coord { x, y }) = room.inside(&territory.name, &rings) { (text_at(x, y + 4.0, 11.0, if is_dark { WHITE } else { INK }, "middle", &territory.name)) }
            }
        }
    }
}

pub fn draw(facts: &Facts, districts: &[(Arc<District>, f64)]) -> Drawing {
    let Facts { plan, ground, figures, .. } = facts;
    let page = plan.page;
    let frame = FRAMES[0];
    let viewport = &ground.view.in_frame(frame);
    let mut room = Room::new(viewport);
    let marks = marks(facts, viewport, &mut room);
    let chosen = ground.territories.iter().position(|territory| Some(territory.id.as_str()) == plan.chosen);
    let body = html! {
        clipPath #sheet { rect width=(frame.width) height=(frame.height) {} }
        rect width=(frame.width) height=(frame.height) fill=(SEA) {}
        g clip-path="url(#sheet)" {
            g stroke=(EDGE) stroke-width="0.5" stroke-linejoin="round" fill-rule="evenodd" {
                (outlines(&ground.backdrop, viewport, |_| LAND))
                (outlines(&ground.territories, viewport, |territory| territory.look.shade.map_or(LAND, |shade| SHADES[shade])))
                @if plan.measure == Shade::Districts { (shaded_districts(facts, districts, viewport)) }
            }
            g stroke=(MUTED) stroke-width="1.2" { (outlines(&ground.borders, viewport, |_| "none")) }
            @if let Some(chosen) = chosen { g stroke=(INK) stroke-width="2.5" { (outlines(&ground.territories[chosen..=chosen], viewport, |_| "none")) } }
        }
        (marks)
        (names(&ground.territories, viewport, &mut room))
    };
    if let Some(sketch) = &page.sketch {
        sketch.add_caveat(&[facts.count_of_projects(frame)].into_iter().chain(facts.caveats()).join(" "));
        sketch.add_caveat(&page.text("picture-no-vague"));
        sketch.add_caveat(&page.text("map-credit"));
    }
    let mut legend: Vec<_> = SHADES.into_iter().zip(figures.shading.keys(page, plan.measure.unit())).collect();
    legend.push((MARK, page.text("map-projects")));
    Drawing { title: facts.title(), unit: plan.measure.unit(), height: frame.height, body, legend }
}
