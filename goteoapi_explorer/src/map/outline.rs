//! Outlines, and their paths in a frame.

use std::fmt::Write;

use geo::MultiPolygon;

use super::view::{Bounds, Position, Viewport, project};

/// A point this few pixels from the last is left out.
const LEAST_STEP: i64 = 2;
/// Beyond the frame, in pixels, so that no stroke along a shortcut shows.
const MARGIN: i64 = 4;

pub type Pixel = [i64; 2];

pub fn whole(pixel: [f64; 2]) -> Pixel {
    pixel.map(|length| length.round() as i64)
}

#[derive(Clone)]
pub struct Ring {
    points: Vec<Position>,
    pub bounds: Bounds,
}

impl Ring {
    pub fn new(points: Vec<Position>) -> Option<Self> {
        Some(Self { bounds: Bounds::around(points.iter().copied())?, points })
    }

    pub fn of_outline(outline: &MultiPolygon) -> Vec<Self> {
        let rings = outline.iter().flat_map(|polygon| std::iter::once(polygon.exterior()).chain(polygon.interiors()));
        rings.filter_map(|ring| Self::new(ring.coords().map(|at| project(at.y, at.x)).collect())).collect()
    }

    pub fn shifted(&self, east: f64) -> Option<Self> {
        Self::new(self.points.iter().map(|&[x, y]| [x + east, y]).collect())
    }

    /// Without the points that change nothing inside the frame.
    fn pixels(&self, viewport: &Viewport) -> Vec<Pixel> {
        let [width, height] = viewport.frame.size.map(|length| length as i64 + MARGIN);
        let sides = |[x, y]: Pixel| {
            u8::from(x < -MARGIN) | u8::from(x > width) << 1 | u8::from(y < -MARGIN) << 2 | u8::from(y > height) << 3
        };
        let mut pixels: Vec<Pixel> = Vec::new();
        for &point in &self.points {
            let pixel @ [x, y] = whole(viewport.pixel(point));
            match pixels[..] {
                [.., [last_x, last_y]] if (x - last_x).abs() + (y - last_y).abs() < LEAST_STEP => {}
                [.., before, ref mut last] if sides(before) & sides(*last) & sides(pixel) != 0 => *last = pixel,
                _ => pixels.push(pixel),
            }
        }
        pixels
    }
}

/// The rings of an outline that show in a frame.
pub fn in_pixels(rings: &[Ring], viewport: &Viewport) -> Vec<Vec<Pixel>> {
    let shown = rings.iter().filter(|ring| viewport.shows(ring.bounds));
    shown.map(|ring| ring.pixels(viewport)).filter(|pixels| pixels.len() > 2).collect()
}

pub fn path(rings: &[Vec<Pixel>]) -> String {
    let mut path = String::new();
    for ring in rings {
        // Writing to a string cannot fail.
        _ = write!(path, "M{} {}l", ring[0][0], ring[0][1]);
        ring.windows(2).for_each(|pair| _ = write!(path, " {} {}", pair[1][0] - pair[0][0], pair[1][1] - pair[0][1]));
        path.push('z');
    }
    path
}
