//! Which area lies in which: as a file states it, or else as the outlines show.

use geo::{Area as _, CoordsIter, Point};
use itertools::Itertools;

use super::{Area, AreaIx, Atlas};

/// How much of an area another holds is judged on a grid of this many points each way.
const SAMPLES_ACROSS: u32 = 24;
/// And whether they touch on so many points of its border.
const BORDER_SAMPLES: usize = 500;

/// Points spread over its surface.
fn samples(area: &Area) -> Vec<Point> {
    let share = |step: u32| (f64::from(step) + 0.5) / f64::from(SAMPLES_ACROSS);
    let (corner, width, height) = (area.bounds.min(), area.bounds.width(), area.bounds.height());
    let grid = (0..SAMPLES_ACROSS).cartesian_product(0..SAMPLES_ACROSS);
    let points = grid.map(|(east, north)| Point::new(corner.x + share(east) * width, corner.y + share(north) * height));
    points.filter(|&point| area.holds(point)).chain([area.centre()]).collect()
}

fn touches(area: &Area, other: &Area) -> bool {
    let border = area.outline.coords_iter().step_by(area.outline.coords_count().div_ceil(BORDER_SAMPLES).max(1));
    samples(area).into_iter().chain(border.map(Point::from)).any(|point| other.km_within_reach(point).is_some())
        || area.holds(other.centre())
}

fn swapped(point: Point) -> Point {
    Point::new(point.y(), point.x())
}

impl Atlas {
    /// How many areas it lies in. A point lies in one area of each level, so none of them may share its level.
    fn depth_of(&self, index: AreaIx) -> Result<usize, String> {
        let area = &self[index];
        let above = || self.lineage(index).skip(1).take(self.areas.len()).map(|above| &self[above]);
        match above().find(|above| above.is_at(area.level())) {
            Some(above) => Err(area
                .fault(format_args!("it lies in `{}`, which has its `level` too. Mend `level` or `parent`", above.id))),
            None => Ok(above().count()),
        }
    }

    fn set_depths(&mut self) -> Result<(), String> {
        for index in self.indexes() {
            self.areas[index.position()].depth = self.depth_of(index)?;
        }
        Ok(())
    }

    fn check_stated_parent(&self, area: &Area) -> Result<(), String> {
        let Some(parent) = area.parent.map(|parent| &self[parent]).filter(|parent| !touches(area, parent)) else {
            return Ok(());
        };
        let fix = if parent.holds(swapped(area.centre())) {
            "Its coordinates are swapped: GeoJSON has the longitude first"
        } else {
            "Mend `parent`, which is an area's id and no postcode, or leave it out"
        };
        Err(area.fault(format_args!("it does not touch its `parent`, `{}` ({}). {fix}", parent.id, parent.name)))
    }

    /// The smallest wider area that holds most of it.
    fn parent_by_outline(&self, index: AreaIx, surfaces: &[f64]) -> Option<AreaIx> {
        let area = &self[index];
        let surface = |area: AreaIx| surfaces[area.position()];
        let may_hold = |&other: &AreaIx| {
            surface(other) > surface(index) && self.lineage(other).all(|above| !self[above].is_at(area.level()))
        };
        let wider = self.touching(area.bounds).filter(may_hold);
        // A region with one province has its outline, and the province is the inner one.
        let mut smallest_first = wider
            .sorted_by(|&one, &other| {
                surface(one).total_cmp(&surface(other)).then(self[other].depth.cmp(&self[one].depth))
            })
            .peekable();
        smallest_first.peek()?;
        let samples = samples(area);
        smallest_first
            .find(|&other| 2 * samples.iter().filter(|&&point| self[other].holds(point)).count() > samples.len())
    }

    /// Checks the parents that the operator's files state, and finds the others.
    pub(super) fn nest(&mut self) -> Result<(), String> {
        self.set_depths()?;
        if !self.has_added_areas {
            return Ok(());
        }
        self.areas.iter().filter(|area| !area.is_built_in).try_for_each(|area| self.check_stated_parent(area))?;
        let surfaces: Vec<f64> = self.areas.iter().map(|area| area.outline.unsigned_area()).collect();
        let orphans = self.indexes().filter(|&area| !self[area].is_built_in && self[area].parent.is_none());
        for area in orphans.sorted_by(|one, other| surfaces[other.position()].total_cmp(&surfaces[one.position()])) {
            self.areas[area.position()].parent = self.parent_by_outline(area, &surfaces);
        }
        self.set_depths()
    }

    /// Says so, if an added area lies in no other and would with its coordinates swapped.
    pub fn doubt_about_axes(&self) -> Option<String> {
        let lies_in_built_in = |point: Point| {
            self.touching(geo::Rect::new(point, point)).any(|area| self[area].is_built_in && self[area].holds(point))
        };
        let mut orphans = self.areas.iter().filter(|area| !area.is_built_in && area.parent.is_none());
        let doubtful = orphans.find(|area| lies_in_built_in(swapped(area.centre())))?;
        Some(doubtful.fault("it would lie in Spain with its coordinates swapped. GeoJSON has the longitude first"))
    }
}
