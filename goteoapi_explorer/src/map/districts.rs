//! Districts, and the areas that a project can be known by, as shapes.

use geo::{Intersects, Rect};
use goteoapi::District;
use goteoapi::ledger::Ledger;
use itertools::Itertools;
use maud::{Markup, html};

use super::outline::{Ring, in_pixels, path, whole};
use super::plane::project_box;
use super::view::Viewport;

/// In pixels, so that the smallest still show on a map of the world.
const LEAST_SIZE: i64 = 2;
/// In pixels. A narrower shape is drawn as its box, and cannot be pointed at.
pub const LEAST_POINTABLE_WIDTH: f64 = 8.0;

/// The shape of a district or an area.
#[derive(Clone, Copy)]
pub struct Shape<'a> {
    ledger: &'a Ledger,
    id: &'a str,
    pub bounds: Rect,
}

impl<'a> Shape<'a> {
    pub fn of(ledger: &'a Ledger, id: &'a str) -> Option<Self> {
        Some(Self { ledger, id, bounds: project_box(ledger.bounds_of(id)?) })
    }

    /// In pixels.
    pub fn width(self, viewport: &Viewport) -> f64 {
        viewport.pixels(self.bounds).width()
    }

    /// `None` outside the frame.
    pub fn path(self, viewport: &Viewport) -> Option<String> {
        self.path_of_at_least(LEAST_SIZE, viewport)
    }

    /// The same, with the least size of its box in pixels.
    pub fn path_of_at_least(self, least_size: i64, viewport: &Viewport) -> Option<String> {
        let pixels = viewport.pixels(self.bounds);
        if !viewport.screen().intersects(&pixels) {
            return None;
        }
        if self.width(viewport) >= LEAST_POINTABLE_WIDTH {
            let rings = Ring::of_outline(self.ledger.outline_of(self.id)?);
            return Some(path(&in_pixels(&rings, viewport))).filter(|path| !path.is_empty());
        }
        let [width, height] = whole(pixels.max() - pixels.min()).map(|length| length.max(least_size));
        let [x, y] = whole(pixels.center());
        Some(format!("M{} {}h{width}v{height}h-{width}z", x - width / 2, y - height / 2))
    }
}

/// Only their outlines, which let clicks through to the areas below.
pub fn cells<'a>(ledger: &Ledger, districts: impl Iterator<Item = &'a District>, viewport: &Viewport) -> Markup {
    let mut paths = districts.filter_map(|district| Shape::of(ledger, &district.id)?.path(viewport)).unique();
    html! { path.cells d=(paths.join("")) {} }
}
