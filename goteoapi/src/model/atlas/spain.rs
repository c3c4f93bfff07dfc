//! The built-in areas. data/spain.py writes their file, and describes it.

use geo::{Coord, LineString, MultiPolygon, Polygon};
use itertools::Itertools;

use super::AreaEntry;

/// Whose the built-in outlines are.
pub const CREDIT: &str = "Outlines of Spain: Instituto Geográfico Nacional (ign.es), CC BY 4.0, simplified by es-atlas. \
    Points of villages without one: GeoNames, CC BY 4.0.";

#[derive(Default)]
pub(super) struct Spain {
    pub entries: Vec<AreaEntry>,
    pub unassigned: Vec<Polygon>,
}

/// Coordinates are whole steps on it.
struct Grid {
    step: Coord,
    origin: Coord,
}

fn pairs(numbers: &str) -> impl Iterator<Item = Coord> {
    numbers.split(' ').filter_map(|number| number.parse().ok()).tuples().map(|(x, y)| Coord { x, y })
}

impl Grid {
    fn ring(&self, steps: &str) -> LineString {
        let mut at = Coord::zero();
        let next = |step: Coord| {
            at = at + step;
            self.origin + Coord { x: at.x * self.step.x, y: at.y * self.step.y }
        };
        pairs(steps).map(next).collect()
    }

    fn outline(&self, text: &str) -> MultiPolygon {
        let polygon = |rings: &str| {
            let mut rings = rings.split(',').map(|steps| self.ring(steps));
            Some(Polygon::new(rings.next()?, rings.collect()))
        };
        text.split(';').filter_map(polygon).collect()
    }
}

pub(super) fn read() -> Spain {
    let mut spain = Spain::default();
    let mut lines = include_str!("../../../data/spain.tsv").lines().filter(|line| !line.starts_with('#'));
    let Some((step, origin)) = lines.next().and_then(|line| pairs(line).next_tuple()) else { return spain };
    let grid = Grid { step, origin };
    for (id, levels, parent, name, outline) in lines.filter_map(|line| line.splitn(5, '\t').collect_tuple()) {
        let outline = grid.outline(outline);
        if id.is_empty() {
            spain.unassigned.extend(outline);
            continue;
        }
        spain.entries.push(AreaEntry {
            id: id.into(),
            name: name.into(),
            levels: levels.split(' ').map(String::from).collect(),
            parent: (!parent.is_empty()).then(|| parent.into()),
            outline,
            source: None,
        });
    }
    spain
}
