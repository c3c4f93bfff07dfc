//! The areas that one place lies in.

use geo::Rect;
use itertools::Itertools;

use super::{AreaIx, Atlas, Level};
use crate::model::geometry::overlap;

/// The areas that something lies in: one or none at each level.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct AreaSet(Vec<Option<AreaIx>>);

impl AreaSet {
    #[inline]
    pub fn at(&self, level: Level) -> Option<AreaIx> {
        self.0.get(level.0).copied().flatten()
    }

    pub(super) fn set(&mut self, level: Level, area: AreaIx) {
        self.0.resize(self.0.len().max(level.0 + 1), None);
        self.0[level.0] = Some(area);
    }

    /// An area that stands at two levels comes twice.
    pub fn iter(&self) -> impl Iterator<Item = (Level, AreaIx)> {
        self.0.iter().enumerate().filter_map(|(level, &area)| Some((Level(level), area?)))
    }

    pub fn areas(&self) -> impl Iterator<Item = AreaIx> {
        self.0.iter().copied().flatten().dedup()
    }

    pub fn has(&self, area: AreaIx) -> bool {
        self.0.contains(&Some(area))
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn keeping(&self, is_kept: impl Fn(AreaIx) -> bool) -> Self {
        self.iter().filter(|&(_, area)| is_kept(area)).collect()
    }
}

impl FromIterator<(Level, AreaIx)> for AreaSet {
    fn from_iter<I: IntoIterator<Item = (Level, AreaIx)>>(areas: I) -> Self {
        let mut set = Self::default();
        areas.into_iter().for_each(|(level, area)| set.set(level, area));
        set
    }
}

impl Atlas {
    /// Those of a set that hold none of its others.
    pub fn innermost(&self, set: &AreaSet) -> Vec<AreaIx> {
        set.areas().filter(|&area| set.areas().all(|other| self[other].parent != Some(area))).collect()
    }

    /// The set without the area that lies in most others.
    pub fn one_level_up(&self, set: &AreaSet) -> AreaSet {
        let deepest = set.areas().max_by_key(|&area| self[area].depth);
        set.keeping(|area| Some(area) != deepest)
    }

    /// The box that the innermost areas of a set have in common. That of no area is the globe.
    pub fn common_bounds(&self, set: &AreaSet) -> Rect {
        let globe = Rect::new((-180.0, -90.0), (180.0, 90.0));
        self.innermost(set).into_iter().map(|area| self[area].bounds).fold(globe, overlap)
    }
}
