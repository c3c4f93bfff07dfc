//! Finds room on a map for names, so that none covers another or a mark.

use geo::{Contains, Coord, Intersects, LineString, Polygon, Rect, coord};

use super::outline::Pixel;
use super::plane::{around, centred, overlap, rounded};
use super::view::Viewport;

const LETTER_WIDTH: f64 = 7.0;
const LINE_HEIGHT: f64 = 14.0;
/// A name may be this much wider than its area.
const OVERHANG: f64 = 1.6;
/// Where a name is tried, as shares of its area's box from the middle.
const SPOTS: [[f64; 2]; 9] = [
    [0.0, 0.0],
    [0.0, -0.2],
    [0.0, 0.2],
    [-0.2, 0.0],
    [0.2, 0.0],
    [-0.25, -0.3],
    [0.25, -0.3],
    [-0.25, 0.3],
    [0.25, 0.3],
];

pub struct Room {
    screen: Rect,
    taken: Vec<Rect>,
}

fn width_of(name: &str) -> f64 {
    name.chars().count() as f64 * LETTER_WIDTH
}

fn coords(ring: &[Pixel]) -> impl Iterator<Item = Coord> {
    ring.iter().map(|&[x, y]| coord! { x: x as f64, y: y as f64 })
}

impl Room {
    pub fn new(viewport: &Viewport) -> Self {
        Self { screen: viewport.screen(), taken: Vec::new() }
    }

    pub fn take(&mut self, bounds: Rect) {
        self.taken.push(bounds);
    }

    fn is_free(&self, bounds: &Rect) -> bool {
        self.screen.contains(bounds) && !self.taken.iter().any(|other| other.intersects(bounds))
    }

    /// The first of `centres` at which a name is free and whole, which it then takes.
    fn place(&mut self, name: &str, centres: impl IntoIterator<Item = Coord>) -> Option<Coord> {
        let mut boxes = centres.into_iter().map(|centre| centred(centre, width_of(name), LINE_HEIGHT));
        let found = boxes.find(|bounds| self.is_free(bounds))?;
        self.take(found);
        Some(rounded(found.center()))
    }

    /// For a name next to a mark of this radius.
    pub fn beside(&mut self, name: &str, mark: Coord, radius: f64) -> Option<Coord> {
        let across = coord! { x: width_of(name) / 2.0 + radius + 2.0, y: 0.0 };
        let down = coord! { x: 0.0, y: LINE_HEIGHT / 2.0 + radius + 2.0 };
        self.place(name, [mark + down, mark - down, mark + across, mark - across])
    }

    /// For a name within the largest of some rings, as far as it shows.
    pub fn inside(&mut self, name: &str, rings: &[Vec<Pixel>]) -> Option<Coord> {
        let shown = rings.iter().filter_map(|ring| Some((ring, overlap(around(coords(ring))?, self.screen)?)));
        let (ring, bounds) = shown.max_by_key(|(_, bounds)| (bounds.width() * bounds.height()) as u64)?;
        if bounds.width() * OVERHANG < width_of(name) || bounds.height() < LINE_HEIGHT {
            return None;
        }
        let polygon = Polygon::new(LineString::from_iter(coords(ring)), Vec::new());
        let spots = SPOTS
            .map(|[east, south]| bounds.center() + coord! { x: east * bounds.width(), y: south * bounds.height() });
        self.place(name, spots.into_iter().filter(|spot| polygon.contains(spot)))
    }
}
