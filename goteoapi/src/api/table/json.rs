//! A table's rows as JSON objects, and as the features of GeoJSON.

use geo::orient::Direction;
use geo::{LineString, MultiPolygon, Orient, Polygon};
use geojson::feature::Id;
use geojson::{Feature, Geometry};
use serde::Serialize;
use serde_json::Value;

use super::{Cell, Table};
use crate::model::rounding::round;

/// About 10 cm, as RFC 7946 suggests.
const DECIMALS: u8 = 6;

struct Object<'a, R> {
    table: &'a Table<R>,
    row: &'a R,
}

impl<R> Serialize for Object<'_, R> {
    fn serialize<S: serde::Serializer>(&self, out: S) -> Result<S::Ok, S::Error> {
        let members = self.table.columns().map(|column| (&column.name, column.cell(self.row)));
        out.collect_map(members.filter(|(_, cell)| self.table.is_picked || !matches!(cell, Cell::Absent)))
    }
}

fn positions(ring: &LineString) -> Vec<[f64; 2]> {
    ring.coords().map(|at| [round(at.x, DECIMALS), round(at.y, DECIMALS)]).collect()
}

fn rings(polygon: &Polygon) -> Vec<Vec<[f64; 2]>> {
    std::iter::once(polygon.exterior()).chain(polygon.interiors()).map(positions).collect()
}

/// Wound as RFC 7946 asks; `None` for an empty outline. All are of one type, because GIS programs make a layer of each.
pub fn geometry_of_outline(outline: &MultiPolygon) -> Option<Geometry> {
    (!outline.0.is_empty()).then(|| Geometry::new_multi_polygon(outline.orient(Direction::Default).iter().map(rings)))
}

impl<R> Table<R> {
    /// A row as an object with a member for each column.
    pub fn object<'a>(&'a self, row: &'a R) -> impl Serialize {
        Object { table: self, row }
    }

    /// From its columns `longitude` and `latitude`.
    pub fn point(&self, row: &R) -> Option<Geometry> {
        match (self.cell(row, "longitude"), self.cell(row, "latitude")) {
            (Cell::Number(east), Cell::Number(north)) => Some(Geometry::new_point([east, north])),
            _ => None,
        }
    }

    /// A row as a feature, whose id is that of the column `id`.
    pub fn feature(&self, row: &R, geometry: Option<Geometry>) -> Feature {
        let id = match self.cell(row, "id") {
            Cell::Text(id) => Some(Id::String(id.into())),
            Cell::Integer(id) => Some(Id::Number(id.into())),
            _ => None,
        };
        let properties = match serde_json::to_value(self.object(row)) {
            Ok(Value::Object(members)) => Some(members),
            _ => None,
        };
        Feature { id, geometry, properties, ..Feature::default() }
    }
}
