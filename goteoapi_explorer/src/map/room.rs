//! Finds room on a map for names, so that none covers another or a mark.

use geo::{Contains, Point, Polygon};

use super::outline::Pixel;
use super::view::{Bounds, Viewport};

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
    screen: Bounds,
    taken: Vec<Bounds>,
}

fn size_of(name: &str) -> [f64; 2] {
    [name.chars().count() as f64 * LETTER_WIDTH, LINE_HEIGHT]
}

impl Room {
    pub fn new(viewport: &Viewport) -> Self {
        Self { screen: viewport.screen(), taken: Vec::new() }
    }

    pub fn take(&mut self, bounds: Bounds) {
        self.taken.push(bounds);
    }

    /// The first of `centres` at which a name is free and whole, which it then takes.
    fn place(&mut self, name: &str, centres: impl IntoIterator<Item = [f64; 2]>) -> Option<[f64; 2]> {
        let is_free = |bounds: &Bounds| {
            self.screen.holds(bounds.least)
                && self.screen.holds(bounds.most)
                && self.taken.iter().all(|other| other.overlap(*bounds).is_none())
        };
        let found = centres.into_iter().map(|centre| Bounds::centred(centre, size_of(name))).find(is_free)?;
        self.take(found);
        Some(found.centre().map(f64::round))
    }

    /// For a name next to a mark of this radius.
    pub fn beside(&mut self, name: &str, [x, y]: [f64; 2], radius: f64) -> Option<[f64; 2]> {
        let [across, down] = size_of(name).map(|length| length / 2.0 + radius + 2.0);
        self.place(name, [[x, y + down], [x, y - down], [x + across, y], [x - across, y]])
    }

    /// For a name within the largest of some rings, as far as it shows.
    pub fn inside(&mut self, name: &str, rings: &[Vec<Pixel>]) -> Option<[f64; 2]> {
        let points = |ring: &[Pixel]| ring.iter().map(|pixel| pixel.map(|length| length as f64)).collect::<Vec<_>>();
        let shown = rings.iter().filter_map(|ring| Some((ring, Bounds::around(points(ring))?.overlap(self.screen)?)));
        let (ring, bounds) = shown.max_by_key(|(_, bounds)| bounds.size().iter().product::<f64>() as u64)?;
        let (centre, size) = (bounds.centre(), bounds.size());
        if size[0] * OVERHANG < size_of(name)[0] || size[1] < LINE_HEIGHT {
            return None;
        }
        let polygon = Polygon::new(points(ring).into(), Vec::new());
        let spots = SPOTS.map(|shift| [0, 1].map(|axis| centre[axis] + shift[axis] * size[axis]));
        self.place(name, spots.into_iter().filter(|&spot| polygon.contains(&Point::from(spot))))
    }
}
