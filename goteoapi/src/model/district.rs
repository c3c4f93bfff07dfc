//! Districts: the pieces of land that people are placed in.

use std::sync::OnceLock;

use geo::{BooleanOps, MultiPolygon, Point, Rect};
use itertools::Itertools;

use super::atlas::{AreaIx, AreaSet, Atlas, REACH_KM};
use super::geometry::{distance_km, grown, overlap};
use super::grid::Cell;
use super::rounding::round;

/// Those of a district's point: about 10 m.
const DECIMALS: u8 = 4;
/// A point inside an outline is looked for among so many by so many.
const SAMPLES_PER_SIDE: u8 = 9;

/// A cell of the grid, an area, or the part of a cell that lies in an area. Nothing in it depends on who lives there.
#[derive(Debug, PartialEq)]
pub struct District {
    /// The centre of its cell, its area, or both: `41.375N 2.175E ES-08019`.
    pub id: String,
    /// What is shown for every place in it.
    pub point: Point,
    /// How far from the point a place in it may be. For a whole cell, it is half the cell's height.
    pub radius_km: i32,
    /// The box around it.
    pub bounds: Rect,
    /// The areas whose outlines cut it.
    areas: Vec<AreaIx>,
    /// Only maps need it.
    outline: OnceLock<MultiPolygon>,
}

fn name_of(point: Point) -> String {
    let north = if point.y() < 0.0 { 'S' } else { 'N' };
    let east = if point.x() < 0.0 { 'W' } else { 'E' };
    format!("{}{north} {}{east}", point.y().abs(), point.x().abs())
}

fn rounded(point: Point, decimals: u8) -> Point {
    Point::new(round(point.x(), decimals), round(point.y(), decimals))
}

/// Points all over a box, the nearest to its middle first.
fn samples(bounds: Rect) -> impl Iterator<Item = Point> {
    let shares = (0..SAMPLES_PER_SIDE).map(|step| (f64::from(step) + 0.5) / f64::from(SAMPLES_PER_SIDE) - 0.5);
    let offsets = shares.clone().cartesian_product(shares);
    let nearest_first = offsets.sorted_by(|one, other| one.0.hypot(one.1).total_cmp(&other.0.hypot(other.1)));
    nearest_first.map(move |(east, north)| {
        Point::from(bounds.center()) + Point::new(east * bounds.width(), north * bounds.height())
    })
}

impl District {
    /// A whole cell, for places in no area.
    pub(crate) fn of_cell(cell: Cell) -> Self {
        Self::of_box(cell.centre(), cell.half_height_km(), cell.bounds())
    }

    fn of_box(point: Point, radius_km: i32, bounds: Rect) -> Self {
        Self { id: name_of(point), point, radius_km, bounds, areas: Vec::new(), outline: OnceLock::new() }
    }

    /// All that rounds to one point. It stands for a district under `privacy = "plain"`.
    pub(crate) fn of_rounding(stored: Point, radius_km: i32, decimals: u8) -> Self {
        let point = rounded(stored, decimals);
        let half_step = 0.5 / 10f64.powi(decimals.into());
        let to_corner = Point::new(half_step, half_step);
        Self::of_box(point, radius_km, Rect::new(point - to_corner, point + to_corner))
    }

    /// The land that lies in all of some areas, and in `cell` if there is one.
    pub(crate) fn in_areas(atlas: &Atlas, set: &AreaSet, cell: Option<Cell>) -> Self {
        let areas = atlas.innermost(set);
        let of_areas = atlas.common_bounds(set);
        let within_cell = |bounds: Rect| cell.map_or(bounds, |cell| overlap(cell.bounds(), bounds));
        let bounds = within_cell(of_areas);

        let centres = areas.iter().filter(|_| cell.is_none()).map(|&area| atlas[area].centre());
        let mut candidates = centres.chain(samples(bounds)).map(|point| rounded(point, DECIMALS));
        let inside = candidates.find(|point| areas.iter().all(|&area| atlas[area].holds(*point)));
        let point = inside.unwrap_or(rounded(bounds.center().into(), DECIMALS));

        // A place can lie in an area without lying in its outline.
        let corners = within_cell(grown(of_areas, REACH_KM)).to_lines().map(|edge| edge.start_point());
        let radius_km = corners.into_iter().map(|corner| distance_km(point, corner)).fold(0.0, f64::max);

        let area_ids = areas.iter().map(|&area| atlas[area].id.to_string());
        let id = cell.map(|cell| name_of(cell.centre())).into_iter().chain(area_ids).join(" ");
        Self { id, point, radius_km: radius_km.ceil() as i32, bounds, areas, outline: OnceLock::new() }
    }

    pub(crate) fn outline(&self, atlas: &Atlas) -> &MultiPolygon {
        self.outline.get_or_init(|| self.cut_out(atlas))
    }

    /// Where the outlines leave nothing of it, as in a village that has none, it is the land around its point.
    fn cut_out(&self, atlas: &Atlas) -> MultiPolygon {
        const LEAST_REACH_KM: f64 = 0.3;
        let mut outline = MultiPolygon::from(self.bounds);
        for &area in &self.areas {
            outline = outline.intersection(&atlas[area].outline);
        }
        if outline.0.is_empty() { grown(Rect::new(self.point, self.point), LEAST_REACH_KM).into() } else { outline }
    }
}
