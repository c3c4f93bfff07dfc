//! GeoJSON as GIS programs save it.

use std::collections::BTreeMap;

use geo::{Area, Coord, CoordsIter, LineString, MultiPolygon, Polygon};
use geojson::{Geometry, GeometryValue, Position};
use indexmap::IndexMap;
use itertools::Itertools;
use serde::Deserialize;
use serde::de::IgnoredAny;
use serde_json::value::RawValue;

/// How the names of systems in degrees end: WGS 84, and the European and American ones that lie within metres of it.
const SYSTEMS_IN_DEGREES: [&str; 8] = ["CRS84", "CRS84h", "4326", "4979", "4258", "4081", "4269", "4674"];
const REPROJECT: &str = "Save it in WGS 84 (EPSG:4326), as `ogr2ogr -t_srs EPSG:4326 new.geojson old.geojson` does";
/// Each map and each district cuts an area's outline anew. The finest outlines of countries have fewer.
const MAX_POINTS: usize = 500_000;
pub const SIMPLIFY: &str = "Simplify it, as `ogr2ogr -simplify 0.0001 new.geojson old.geojson` does";

/// Features stay text at first, so that a fault can name the one that has it.
#[derive(Deserialize)]
struct File<'a> {
    #[serde(rename = "type")]
    kind: String,
    crs: Option<Crs>,
    #[serde(borrow, default)]
    features: Vec<&'a RawValue>,
}

/// GeoJSON before RFC 7946 could name its system, and GIS programs still do.
#[derive(Deserialize)]
struct Crs {
    properties: BTreeMap<String, Scalar>,
}

#[derive(Deserialize)]
pub struct Feature<'a> {
    id: Option<Scalar>,
    properties: Option<IndexMap<String, Scalar>>,
    #[serde(borrow)]
    geometry: Option<&'a RawValue>,
}

#[derive(Deserialize)]
#[serde(untagged)]
enum Scalar {
    Text(String),
    Whole(i64),
    Fraction(f64),
    Other(IgnoredAny),
}

impl Scalar {
    /// `None` where it is empty. A number is written without `.0`.
    fn text(&self) -> Option<String> {
        match self {
            Self::Text(text) => Some(text.trim().to_owned()).filter(|text| !text.is_empty()),
            Self::Whole(number) => Some(number.to_string()),
            Self::Fraction(number) => Some(number.to_string()),
            Self::Other(_) => None,
        }
    }
}

fn polygon(rings: &[Vec<Position>]) -> Result<Polygon, String> {
    let point = |position: &Position| match *position.as_slice() {
        [x, y, ..] => Ok(Coord { x, y }),
        _ => Err("its geometry cannot be read: a position needs a longitude and a latitude".to_owned()),
    };
    let mut rings = rings.iter().map(|ring| ring.iter().map(point).collect::<Result<LineString, _>>());
    Ok(Polygon::new(rings.next().unwrap_or(Ok(LineString::empty()))?, rings.try_collect()?))
}

fn polygons(geometry: &Geometry) -> Result<Vec<Polygon>, String> {
    match &geometry.value {
        GeometryValue::Polygon { coordinates } => Ok(vec![polygon(coordinates)?]),
        GeometryValue::MultiPolygon { coordinates } => coordinates.iter().map(|rings| polygon(rings)).collect(),
        GeometryValue::GeometryCollection { geometries } => geometries.iter().map(polygons).flatten_ok().collect(),
        _ => Ok(Vec::new()),
    }
}

impl Feature<'_> {
    /// In any letter case.
    pub fn property(&self, name: &str) -> Option<String> {
        let properties = || self.properties.iter().flatten();
        let exact = properties().filter(|(key, _)| *key == name);
        exact
            .chain(properties().filter(|(key, _)| key.trim().eq_ignore_ascii_case(name)))
            .find_map(|(_, value)| value.text())
    }

    pub fn property_names(&self) -> Vec<&str> {
        self.properties.iter().flatten().map(|(name, _)| name.as_str()).collect()
    }

    /// The one beside its properties.
    pub fn own_id(&self) -> Option<String> {
        self.id.as_ref()?.text()
    }

    /// `None` where it has no shape at all.
    pub fn outline(&self) -> Result<Option<MultiPolygon>, String> {
        let Some(text) = self.geometry else { return Ok(None) };
        let geometry: Geometry =
            serde_json::from_str(text.get()).map_err(|cause| format!("its geometry cannot be read: {cause}"))?;
        let outline = MultiPolygon(polygons(&geometry)?);
        let is_polygon = matches!(geometry.value, GeometryValue::Polygon { .. } | GeometryValue::MultiPolygon { .. });
        match outline.coords_count() {
            0 if is_polygon => return Ok(None),
            points if points > MAX_POINTS => {
                return Err(format!("its outline has {points} points, and the most is {MAX_POINTS}. {SIMPLIFY}"));
            }
            _ => {}
        }
        if let Some(point) = outline.coords_iter().find(|point| point.x.abs() > 180.001 || point.y.abs() > 90.001) {
            return Err(format!(
                "{}, {} is no longitude and latitude, so the file is projected. {REPROJECT}",
                point.x, point.y
            ));
        }
        if outline.unsigned_area() == 0.0 {
            return Err(format!("its {} has no surface. An area needs a polygon", geometry.value.type_name()));
        }
        Ok(Some(outline))
    }
}

/// `name` is that of the file.
pub fn features<'a>(name: &str, text: &'a str) -> Result<Vec<Feature<'a>>, String> {
    let not_geojson = |cause| format!("{name} is not GeoJSON: {cause}");
    let file: File = serde_json::from_str(text).map_err(not_geojson)?;
    let system = file.crs.and_then(|crs| crs.properties.get("name")?.text());
    if let Some(system) =
        system.filter(|system| !SYSTEMS_IN_DEGREES.iter().any(|end| system.rsplit([':', '/']).next() == Some(end)))
    {
        return Err(format!("{name} is in the system {system}. {REPROJECT}"));
    }
    let features = match file.kind.as_str() {
        "FeatureCollection" if file.features.is_empty() => return Err(format!("{name} has no features")),
        "FeatureCollection" => file.features,
        "Feature" => vec![serde_json::from_str(text).map_err(not_geojson)?],
        other => return Err(format!("{name} holds a {other}. Save it as a GeoJSON FeatureCollection")),
    };
    let read = |(number, text): (usize, &'a RawValue)| {
        serde_json::from_str(text.get()).map_err(|cause| format!("{name}, feature {number}: {cause}"))
    };
    (1..).zip(features).map(read).collect()
}
