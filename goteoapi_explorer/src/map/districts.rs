//! Districts, and the areas that a project can be known by, as shapes.

use goteoapi::ledger::Ledger;
use itertools::Itertools;
use maud::{Markup, html};
use serde::Deserialize;

use super::outline::{Ring, in_pixels, path, whole};
use super::view::{Bounds, Position, Viewport, project};

/// In pixels, so that the smallest still show on a map of the world.
const LEAST_SIZE: i64 = 2;
/// In pixels. A narrower shape is drawn as its box, and cannot be pointed at.
pub const LEAST_POINTABLE_WIDTH: f64 = 8.0;

/// The columns that `by=district` gives. The donations without a district have none of them.
#[derive(Deserialize)]
pub struct District {
    pub district: Option<String>,
    pub latitude: Option<f64>,
    pub longitude: Option<f64>,
}

impl District {
    pub fn position(&self) -> Option<Position> {
        Some(project(self.latitude?, self.longitude?))
    }

    pub fn shape<'a>(&'a self, ledger: &'a Ledger) -> Option<Shape<'a>> {
        Shape::of(ledger, self.district.as_deref()?)
    }
}

/// That of a district or an area.
#[derive(Clone, Copy)]
pub struct Shape<'a> {
    ledger: &'a Ledger,
    id: &'a str,
    pub bounds: Bounds,
}

impl<'a> Shape<'a> {
    pub fn of(ledger: &'a Ledger, id: &'a str) -> Option<Self> {
        let rect = ledger.bounds_of(id)?;
        Some(Self { ledger, id, bounds: Bounds::of_degrees([rect.min().x, rect.min().y, rect.max().x, rect.max().y]) })
    }

    /// In pixels.
    pub fn width(self, viewport: &Viewport) -> f64 {
        viewport.pixels(self.bounds).size()[0]
    }

    /// `None` outside the frame.
    pub fn path(self, viewport: &Viewport) -> Option<String> {
        self.path_of_at_least(LEAST_SIZE, viewport)
    }

    /// The same, with the least size of its box in pixels.
    pub fn path_of_at_least(self, least_size: i64, viewport: &Viewport) -> Option<String> {
        let pixels = viewport.pixels(self.bounds);
        viewport.screen().overlap(pixels)?;
        if self.width(viewport) >= LEAST_POINTABLE_WIDTH {
            let rings = Ring::of_outline(self.ledger.outline_of(self.id)?);
            return Some(path(&in_pixels(&rings, viewport))).filter(|path| !path.is_empty());
        }
        let [width, height] = whole(pixels.size()).map(|length| length.max(least_size));
        let [x, y] = whole(pixels.centre());
        Some(format!("M{} {}h{width}v{height}h-{width}z", x - width / 2, y - height / 2))
    }
}

/// Only their outlines, which let clicks through to the areas below.
pub fn cells<'a>(ledger: &Ledger, districts: impl Iterator<Item = &'a District>, viewport: &Viewport) -> Markup {
    let mut paths = districts.filter_map(|district| district.shape(ledger)?.path(viewport)).unique();
    html! { path.cells d=(paths.join("")) {} }
}
