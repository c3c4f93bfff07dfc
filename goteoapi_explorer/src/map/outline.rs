//! Outlines, and their paths in a frame.

use std::fmt::Write;

use geo::{Coord, MultiPolygon, Rect, coord};

use super::plane::{Position, around, project};
use super::view::{Frame, Viewport};

/// A point this few pixels from the last is left out.
const LEAST_STEP: i64 = 2;
/// Beyond the frame, in pixels, so that no stroke along a shortcut shows.
const MARGIN: i64 = 4;

pub type Pixel = [i64; 2];

pub fn whole(pixel: Coord) -> Pixel {
    [pixel.x.round() as i64, pixel.y.round() as i64]
}

/// A pixel's Cohen-Sutherland outcode: a bit for each edge of the frame that it lies beyond.
fn outcode([x, y]: Pixel, frame: Frame) -> u8 {
    let (right, bottom) = (frame.width as i64 + MARGIN, frame.height as i64 + MARGIN);
    u8::from(x < -MARGIN) | u8::from(x > right) << 1 | u8::from(y < -MARGIN) << 2 | u8::from(y > bottom) << 3
}

fn are_beyond_one_edge(pixels: [Pixel; 3], frame: Frame) -> bool {
    pixels.into_iter().fold(u8::MAX, |shared, pixel| shared & outcode(pixel, frame)) != 0
}

#[derive(Clone)]
pub struct Ring {
    points: Vec<Position>,
    pub bounds: Rect,
}

impl Ring {
    pub fn new(points: Vec<Position>) -> Option<Self> {
        Some(Self { bounds: around(points.iter().copied())?, points })
    }

    pub fn of_outline(outline: &MultiPolygon) -> Vec<Self> {
        let rings = outline.iter().flat_map(|polygon| std::iter::once(polygon.exterior()).chain(polygon.interiors()));
        rings.filter_map(|ring| Self::new(ring.coords().map(|&at| project(at)).collect())).collect()
    }

    pub fn shifted(&self, east: f64) -> Option<Self> {
        Self::new(self.points.iter().map(|&point| point + coord! { x: east, y: 0.0 }).collect())
    }

    /// Without the points that change nothing inside the frame.
    fn pixels(&self, viewport: &Viewport) -> Vec<Pixel> {
        let mut pixels: Vec<Pixel> = Vec::new();
        for &point in &self.points {
            let pixel @ [x, y] = whole(viewport.pixel(point));
            match pixels[..] {
                [.., [last_x, last_y]] if (x - last_x).abs() + (y - last_y).abs() < LEAST_STEP => {}
                [.., before, ref mut last] if are_beyond_one_edge([before, *last, pixel], viewport.frame) => {
                    *last = pixel
                }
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
