//! How many people live in each area, year by year.

use std::collections::{BTreeMap, HashMap};
use std::sync::Arc;

use itertools::Itertools;

use super::atlas::{AreaIx, Atlas, Level};

/// An area's inhabitants by year.
pub(crate) type Years = BTreeMap<i32, i64>;

/// An area's inhabitants in one year.
#[derive(Clone, Copy, PartialEq)]
pub struct Inhabitants {
    /// How many they are. It is never 0.
    pub count: i64,
    /// The year of that figure.
    pub year: i32,
}

/// A municipality's size, by its position among the bands.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct TownSize(pub(crate) usize);

impl TownSize {
    /// Each with its least population.
    pub(crate) const ALL: [(&'static str, i64); 5] =
        [("0-999", 0), ("1000-4999", 1000), ("5000-19999", 5000), ("20000-99999", 20_000), ("100000+", 100_000)];

    fn of(inhabitants: i64) -> Self {
        Self(Self::ALL.iter().rposition(|&(_, least)| least <= inhabitants).unwrap_or(0))
    }

    /// As answers give it.
    pub fn name(self) -> &'static str {
        Self::ALL[self.0].0
    }
}

/// A municipality that has a figure.
pub struct Town<'a> {
    /// Its id.
    pub id: &'a str,
    /// The id of the area that it lies in.
    pub parent: Option<&'a str>,
    /// By its latest figure.
    pub size: TownSize,
}

/// The figures of the setting `population`.
pub struct Population {
    atlas: Arc<Atlas>,
    /// By an area's position, oldest first.
    figures: Vec<Box<[Inhabitants]>>,
}

/// Children of two levels cover the same ground, so each level is added up apart, and the fullest counts.
fn sums_of_children<'a>(children: impl Iterator<Item = (Level, &'a Years)>) -> Years {
    let mut by_level = HashMap::<(i32, Level), i64>::new();
    for (level, years) in children {
        for (&year, count) in years {
            *by_level.entry((year, level)).or_default() += count;
        }
    }
    by_level.into_iter().map(|((year, _), sum)| (year, sum)).into_grouping_map().max().into_iter().collect()
}

impl Population {
    /// In a year without a figure of its own, an area has the sum of its children.
    pub(crate) fn new(atlas: Arc<Atlas>, mut own: HashMap<AreaIx, Years>) -> Self {
        let children = atlas.indexes().filter_map(|area| Some((atlas[area].parent?, area))).into_group_map();
        for (&parent, children) in children.iter().sorted_by_key(|&(&parent, _)| std::cmp::Reverse(atlas[parent].depth))
        {
            let mut years =
                sums_of_children(children.iter().filter_map(|child| Some((atlas[*child].level(), own.get(child)?))));
            years.extend(own.remove(&parent).unwrap_or_default());
            own.insert(parent, years);
        }
        let of_area =
            |area| own.remove(&area).into_iter().flatten().map(|(year, count)| Inhabitants { count, year }).collect();
        Self { figures: atlas.indexes().map(of_area).collect(), atlas }
    }

    fn of(&self, id: &str) -> &[Inhabitants] {
        self.atlas.find(&id.into()).map_or(&[], |area| &self.figures[area.position()])
    }

    /// An area's newest figure.
    pub fn latest(&self, id: &str) -> Option<Inhabitants> {
        self.of(id).last().copied()
    }

    /// An area's figure of the year that is nearest to `year`. Of two as near, the later one.
    pub fn near(&self, id: &str, year: i32) -> Option<Inhabitants> {
        self.of(id).iter().rev().min_by_key(|figure| figure.year.abs_diff(year)).copied()
    }

    pub(crate) fn size_of(&self, area: AreaIx) -> Option<TownSize> {
        self.figures[area.position()].last().map(|figure| TownSize::of(figure.count))
    }

    /// Every municipality that has a figure.
    pub fn towns(&self) -> impl Iterator<Item = Town<'_>> {
        let atlas = &self.atlas;
        atlas.indexes().filter(|&area| atlas[area].is_at(Level::MUNICIPALITY)).filter_map(|area| {
            let parent = atlas[area].parent.map(|parent| atlas[parent].id.as_str());
            Some(Town { id: atlas[area].id.as_str(), parent, size: self.size_of(area)? })
        })
    }
}
