//! Donors' districts, as the cells that they are.

use itertools::Itertools;
use maud::{Markup, html};
use serde::Deserialize;

use super::outline::whole;
use super::view::{Bounds, Viewport};

/// In pixels, so that the smallest still show on a map of the world.
const LEAST_SIZE: i64 = 2;

/// The columns that `by=district` gives. The donations without a place have none of them.
#[derive(Deserialize)]
pub struct District {
    pub district: Option<String>,
    pub latitude: Option<f64>,
    pub longitude: Option<f64>,
    radius: Option<i32>,
}

impl District {
    pub fn cell(&self) -> Option<Bounds> {
        let district =
            goteoapi::District { latitude: self.latitude?, longitude: self.longitude?, radius_km: self.radius? };
        Some(Bounds::of_degrees(district.cell()))
    }

    /// `None` outside the frame.
    pub fn path(&self, viewport: &Viewport) -> Option<String> {
        let cell = viewport.pixels(self.cell()?);
        viewport.screen().overlap(cell)?;
        let [[x, y], [right, bottom]] = [cell.least, cell.most].map(whole);
        let [width, height] = [right - x, bottom - y].map(|length| length.max(LEAST_SIZE));
        Some(format!("M{x} {y}h{width}v{height}h-{width}z"))
    }
}

/// Only their outlines, which let clicks through to the areas below.
pub fn cells<'a>(districts: impl Iterator<Item = &'a District>, viewport: &Viewport) -> Markup {
    html! { path.cells d=(districts.filter_map(|district| district.path(viewport)).unique().join("")) {} }
}
