//! The areas of a district's places. Those that are shown alike lie together, so an area tells no more than they do.

use std::cmp::Reverse;

use foldhash::HashMap;

use crate::ledger::{AreaSets, Ix};
use crate::model::atlas::{AreaIx, AreaSet};
use crate::model::sequences::DistinctCount;

/// The people who are shown with one place, and where their stored points lie.
#[derive(Default)]
pub(super) struct Majority {
    /// By person.
    points: Vec<(u32, Ix<AreaSet>)>,
}

impl Majority {
    /// People must come in order.
    #[inline]
    pub fn add(&mut self, person: u32, areas: Ix<AreaSet>) {
        if self.points.last() != Some(&(person, areas)) {
            self.points.push((person, areas));
        }
    }

    /// At each level, the area that holds a point of more than half of the people, and of several the lowest.
    pub fn areas(&self, sets: &AreaSets) -> AreaSet {
        let mut by_area = HashMap::<(_, AreaIx), DistinctCount<u32>>::default();
        // Most people's points all lie alike, so they are counted by their set.
        let mut by_set = HashMap::<Ix<AreaSet>, (u32, usize)>::default();
        let mut count = |areas, person, weight| {
            sets.get(areas)
                .iter()
                .for_each(|at_level| by_area.entry(at_level).or_default().add_weighted(person, weight));
        };
        let mut everyone = 0;
        for points in self.points.chunk_by(|one, other| one.0 == other.0) {
            everyone += 1;
            match *points {
                [(person, areas)] => by_set.entry(areas).or_insert((person, 0)).1 += 1,
                _ => points.iter().for_each(|&(person, areas)| count(areas, person, 1)),
            }
        }
        by_set.into_iter().for_each(|(areas, (first_person, people))| count(areas, first_person, people));
        let of_most = by_area.into_iter().filter(|(_, people)| 2 * people.count > everyone);
        let mut of_most: Vec<_> = of_most.map(|(at_level, _)| at_level).collect();
        // The last one of a level stays.
        of_most.sort_unstable_by_key(|&(_, area)| Reverse(area));
        let mut areas = AreaSet::default();
        of_most.into_iter().for_each(|(level, area)| areas.set(level, area));
        areas
    }
}
