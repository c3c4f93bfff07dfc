//! Areas: official territories with their outlines. The atlas has Spain's, and any that the operator adds.

mod area_set;
mod locate;
mod names;
mod nesting;
mod outline;
mod search;
mod spain;
#[cfg(test)]
mod tests;

use std::num::NonZeroU32;
use std::sync::OnceLock;
use std::sync::{Arc, LazyLock};

use geo::{BoundingRect, Centroid, CoordsIter, InteriorPoint, MultiPolygon, Point, Polygon, Rect};
use indexmap::IndexSet;
use itertools::Itertools;
use rstar::RTree;
use rstar::primitives::{GeomWithData, Rectangle};

pub(crate) use self::area_set::AreaSet;
pub(crate) use self::locate::{REACH_KM, StoredPlace};
use self::names::Name;
pub(crate) use self::names::OtherNames;
use self::outline::OutlineIndex;
pub use self::spain::CREDIT;
use super::id::Id;

/// The levels of the built-in areas. Every atlas begins with them.
const BUILT_IN_LEVELS: [&str; 3] = ["region", "province", "municipality"];
/// A closed ring with fewer points has no surface.
const LEAST_RING_POINTS: usize = 4;

/// Which area of an atlas. Indexes follow the order of ids.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct AreaIx(NonZeroU32);

impl AreaIx {
    fn new(position: usize) -> Self {
        Self(NonZeroU32::MIN.saturating_add(position as u32))
    }

    pub fn position(self) -> usize {
        self.0.get() as usize - 1
    }
}

/// A kind of area, by its position among an atlas's levels.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Level(usize);

impl Level {
    pub const REGION: Self = Self(0);
    pub const PROVINCE: Self = Self(1);
    pub const MUNICIPALITY: Self = Self(2);
}

impl Default for Level {
    fn default() -> Self {
        Self::PROVINCE
    }
}

/// An area as a file has it.
pub(crate) struct AreaEntry {
    pub id: Id,
    pub code: Option<String>,
    pub name: String,
    pub other_names: OtherNames,
    /// Its own, then any at which it stands for itself, as Ceuta does among the provinces.
    pub levels: Vec<String>,
    pub parent: Option<Id>,
    pub outline: MultiPolygon,
    /// The file and the feature, for an error. `None` for a built-in area.
    pub source: Option<String>,
}

impl AreaEntry {
    fn fault(&self, cause: impl std::fmt::Display) -> String {
        format!("{}: {cause}", self.source.as_deref().unwrap_or(self.id.as_str()))
    }
}

pub(crate) struct Area {
    pub id: Id,
    /// The one that its statistics office has for it.
    pub code: Option<String>,
    pub name: String,
    other_names: OtherNames,
    /// Its own comes first.
    levels: Vec<Level>,
    pub parent: Option<AreaIx>,
    /// How many areas it lies in.
    pub depth: usize,
    /// For a region that has just one.
    only_province: Option<AreaIx>,
    /// It is empty for the few villages that simplifying has shrunk to nothing. Their `bounds` are their point.
    pub outline: MultiPolygon,
    pub bounds: Rect,
    pub is_built_in: bool,
    /// The file and the feature that an added one is from.
    source: Option<String>,
    names: OnceLock<Vec<Name>>,
    index: OnceLock<Option<Box<OutlineIndex>>>,
    centre: OnceLock<Point>,
}

impl Area {
    pub fn level(&self) -> Level {
        self.levels[0]
    }

    pub fn is_at(&self, level: Level) -> bool {
        self.levels.contains(&level)
    }

    fn fault(&self, cause: impl std::fmt::Display) -> String {
        format!("{}: {cause}", self.source.as_deref().unwrap_or(self.id.as_str()))
    }

    /// Its centre of gravity or, where that lies outside it, another point inside.
    pub fn centre(&self) -> Point {
        *self.centre.get_or_init(|| {
            let inside = self.outline.centroid().filter(|&centroid| self.holds(centroid));
            inside.or_else(|| self.outline.interior_point()).unwrap_or(self.bounds.center().into())
        })
    }
}

#[derive(Default)]
pub(crate) struct Atlas {
    /// By id.
    areas: Vec<Area>,
    levels: IndexSet<String>,
    boxes: RTree<GeomWithData<Rectangle<[f64; 2]>, AreaIx>>,
    /// Land that is known to lie in no area, however near one is.
    unassigned: Vec<Polygon>,
    pub has_added_areas: bool,
}

fn mark_only_provinces(areas: &mut [Area]) {
    let provinces = areas.iter().enumerate().filter(|(_, area)| area.level() == Level::PROVINCE);
    let by_region = provinces.filter_map(|(position, province)| {
        let region = province.parent.filter(|region| areas[region.position()].is_built_in == province.is_built_in)?;
        Some((region, AreaIx::new(position)))
    });
    for (region, provinces) in by_region.into_group_map() {
        areas[region.position()].only_province = provinces.into_iter().exactly_one().ok();
    }
}

/// Without its rings that have no surface.
fn tidied(outline: MultiPolygon) -> MultiPolygon {
    let with_surface = |polygon: Polygon| {
        let (exterior, mut holes) = polygon.into_inner();
        holes.retain(|ring| ring.0.len() >= LEAST_RING_POINTS);
        (exterior.0.len() >= LEAST_RING_POINTS).then(|| Polygon::new(exterior, holes))
    };
    outline.into_iter().filter_map(with_surface).collect()
}

/// The position of each entry's parent. `entries` are in the order of their ids.
fn parents_of(entries: &[AreaEntry]) -> Result<Vec<Option<usize>>, String> {
    if let Some([first, second]) = entries.array_windows().find(|[one, next]| one.id == next.id) {
        let other = first.source.as_deref().unwrap_or("a built-in area");
        return Err(
            second.fault(format_args!("{other} has the same id. Give each area one feature, and an id of its own"))
        );
    }
    let parent_of = |entry: &AreaEntry| {
        let Some(parent) = &entry.parent else { return Ok(None) };
        let position = entries.binary_search_by(|other| other.id.cmp(parent));
        position.map(Some).map_err(|_| entry.fault(format_args!("its `parent` is `{parent}`, and no area has that id")))
    };
    entries.iter().map(parent_of).collect()
}

impl Atlas {
    /// Spain's areas alone.
    pub fn built_in() -> Arc<Self> {
        static SPAIN: LazyLock<Arc<Atlas>> = LazyLock::new(|| Arc::new(Atlas::with(Vec::new()).unwrap_or_default()));
        SPAIN.clone()
    }

    /// Spain's areas and `added`. The error names the entry, and says what to mend.
    pub fn with(added: Vec<AreaEntry>) -> Result<Self, String> {
        let spain::Spain { mut entries, unassigned } = spain::read();
        entries.extend(added);
        Ok(Self { unassigned, ..Self::of_only(entries)? })
    }

    /// As [`Self::with`], without Spain's areas.
    pub fn of_only(mut entries: Vec<AreaEntry>) -> Result<Self, String> {
        entries.sort_by_cached_key(|entry| entry.id.folded());
        let parents = parents_of(&entries)?;

        let mut levels: IndexSet<String> = BUILT_IN_LEVELS.into_iter().map(String::from).collect();
        let mut areas = Vec::with_capacity(entries.len());
        for (entry, parent) in entries.into_iter().zip(parents) {
            areas.push(Area {
                bounds: entry.outline.bounding_rect().ok_or_else(|| entry.fault("its outline has no points"))?,
                levels: entry.levels.into_iter().map(|name| Level(levels.insert_full(name).0)).collect(),
                parent: parent.map(AreaIx::new),
                outline: tidied(entry.outline),
                is_built_in: entry.source.is_none(),
                source: entry.source,
                names: OnceLock::new(),
                index: OnceLock::new(),
                centre: OnceLock::new(),
                id: entry.id,
                code: entry.code,
                name: entry.name,
                other_names: entry.other_names,
                only_province: None,
                depth: 0,
            });
        }
        let has_added_areas = areas.iter().any(|area| !area.is_built_in);
        let in_box = |(position, Area { bounds, .. }): (usize, &Area)| {
            GeomWithData::new(Rectangle::from_corners(bounds.min().into(), bounds.max().into()), AreaIx::new(position))
        };
        let boxes = RTree::bulk_load(areas.iter().enumerate().map(in_box).collect());
        let mut atlas = Self { areas, levels, boxes, unassigned: Vec::new(), has_added_areas };
        atlas.nest()?;
        mark_only_provinces(&mut atlas.areas);
        Ok(atlas)
    }

    pub fn indexes(&self) -> impl Iterator<Item = AreaIx> + use<> {
        (0..self.areas.len()).map(AreaIx::new)
    }

    pub fn find(&self, id: &Id) -> Option<AreaIx> {
        self.areas.binary_search_by(|area| area.id.cmp(id)).ok().map(AreaIx::new)
    }

    /// The area itself, and then each that it lies in.
    pub fn lineage(&self, area: AreaIx) -> impl Iterator<Item = AreaIx> {
        std::iter::successors(Some(area), |&area| self[area].parent)
    }

    /// An ISO 3166 code, where the id of its outermost area begins with one.
    pub fn country(&self, area: AreaIx) -> Option<&str> {
        let outermost = self[self.lineage(area).last()?].id.as_str();
        outermost.split('-').next().filter(|code| code.len() == 2 && code.bytes().all(|byte| byte.is_ascii_uppercase()))
    }

    pub fn level_names(&self) -> impl Iterator<Item = &str> {
        self.levels.iter().map(String::as_str)
    }

    pub fn level_name(&self, level: Level) -> &str {
        &self.levels[level.0]
    }

    pub fn find_level(&self, name: &str) -> Option<Level> {
        self.levels.iter().position(|known| super::id::same(known, name)).map(Level)
    }

    /// How many points all the outlines have.
    pub fn points(&self) -> usize {
        self.areas.iter().map(|area| area.outline.coords_count()).sum()
    }
}

impl std::ops::Index<AreaIx> for Atlas {
    type Output = Area;

    fn index(&self, area: AreaIx) -> &Area {
        &self.areas[area.position()]
    }
}
