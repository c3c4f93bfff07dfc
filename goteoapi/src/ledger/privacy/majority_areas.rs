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
        let Some(&(_, first)) = self.points.first() else { return AreaSet::default() };
        if self.points.iter().all(|&(_, areas)| areas == first) {
            return sets.get(first).clone();
        }
        let mut everyone = DistinctCount::default();
        let mut by_area = HashMap::<(_, AreaIx), DistinctCount<u32>>::default();
        for &(person, areas) in &self.points {
            everyone.add(person);
            sets.get(areas).iter().for_each(|at_level| by_area.entry(at_level).or_default().add(person));
        }
        let of_most = by_area.into_iter().filter(|(_, people)| 2 * people.count > everyone.count);
        let mut of_most: Vec<_> = of_most.map(|(at_level, _)| at_level).collect();
        // The last one of a level stays.
        of_most.sort_unstable_by_key(|&(_, area)| Reverse(area));
        let mut areas = AreaSet::default();
        of_most.into_iter().for_each(|(level, area)| areas.set(level, area));
        areas
    }
}
