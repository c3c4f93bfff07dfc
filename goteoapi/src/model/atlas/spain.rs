//! The built-in areas. The scripts in data/ write their files, and describe them.

use std::collections::HashMap;

use geo::{Coord, LineString, MultiPolygon, Polygon};
use itertools::Itertools;

use super::AreaEntry;
use super::names::OtherNames;

/// Whose the built-in outlines and names are.
pub const CREDIT: &str = "Outlines of Spain: Instituto Geográfico Nacional (ign.es), CC BY 4.0, simplified by es-atlas. \
    Points of villages without one, and other names of towns: GeoNames, CC BY 4.0. \
    Other names of provinces and regions: ISO 3166-2 and the Unicode CLDR.";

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

/// By the id of their area.
fn other_names() -> HashMap<&'static str, OtherNames> {
    let lines = include_str!("../../../data/spain_names.tsv").lines().filter(|line| !line.starts_with('#'));
    let rows = lines.filter_map(|line| line.split('\t').collect_tuple());
    rows.map(|(id, size, by_language, others)| {
        (id, OtherNames { size: size.parse().unwrap_or(0), by_language, others })
    })
    .collect()
}

pub(super) fn read() -> Spain {
    let mut spain = Spain::default();
    let mut lines = include_str!("../../../data/spain.tsv").lines().filter(|line| !line.starts_with('#'));
    let Some((step, origin)) = lines.next().and_then(|line| pairs(line).next_tuple()) else { return spain };
    let grid = Grid { step, origin };
    let mut other_names = other_names();
    for (id, code, levels, parent, name, outline) in lines.filter_map(|line| line.splitn(6, '\t').collect_tuple()) {
        let outline = grid.outline(outline);
        if id.is_empty() {
            spain.unassigned.extend(outline);
            continue;
        }
        spain.entries.push(AreaEntry {
            id: id.into(),
            code: Some(code.into()),
            name: name.into(),
            other_names: other_names.remove(id).unwrap_or_default(),
            levels: levels.split(' ').map(String::from).collect(),
            parent: (!parent.is_empty()).then(|| parent.into()),
            outline,
            source: None,
        });
    }
    spain
}
