//! The operator's own areas, from GeoJSON files as GIS programs save them.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use geo::{Area, Coord, CoordsIter, LineString, MultiPolygon, Polygon};
use geojson::{Geometry, GeometryValue, Position};
use itertools::Itertools;
use serde::Deserialize;
use serde::de::IgnoredAny;
use serde_json::value::RawValue;
use sha2::{Digest, Sha256};

use super::SettingsReader;
use super::reader::decode;
use crate::model::atlas::{AreaEntry, Atlas};

/// How the names of systems in degrees end: WGS 84, and the European and American ones that lie within metres of it.
const SYSTEMS_IN_DEGREES: [&str; 8] = ["CRS84", "CRS84h", "4326", "4979", "4258", "4081", "4269", "4674"];
const REPROJECT: &str = "Save it in WGS 84 (EPSG:4326), as `ogr2ogr -t_srs EPSG:4326 new.geojson old.geojson` does";

/// What the settings `areas` and `built_in_areas` come to.
#[derive(Default)]
pub(crate) struct AreaSettings {
    /// `None` for the built-in areas alone, which are only read when they are needed.
    pub atlas: Option<Arc<Atlas>>,
    /// A digest of both settings, with the files' content.
    pub digest: String,
}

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
struct Feature<'a> {
    id: Option<Scalar>,
    properties: Option<BTreeMap<String, Scalar>>,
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
    fn property(&self, name: &str) -> Option<String> {
        let mut properties = self.properties.iter().flatten().rev();
        properties.find_map(|(key, value)| value.text().filter(|_| key.trim().eq_ignore_ascii_case(name)))
    }

    fn id(&self) -> Option<String> {
        self.property("id").or_else(|| self.id.as_ref()?.text())
    }

    fn outline(&self) -> Result<MultiPolygon, String> {
        let text = self.geometry.ok_or("it has no geometry")?.get();
        let geometry: Geometry =
            serde_json::from_str(text).map_err(|cause| format!("its geometry cannot be read: {cause}"))?;
        let outline = MultiPolygon(polygons(&geometry)?);
        if let Some(point) = outline.coords_iter().find(|point| point.x.abs() > 180.001 || point.y.abs() > 90.001) {
            return Err(format!(
                "{}, {} is no longitude and latitude, so the file is projected. {REPROJECT}",
                point.x, point.y
            ));
        }
        if outline.unsigned_area() == 0.0 {
            return Err(format!("its {} has no surface. An area needs a polygon", geometry.value.type_name()));
        }
        Ok(outline)
    }

    fn entry(&self, source: &str) -> Result<AreaEntry, String> {
        let missing = |name| format!("it has no `{name}`. Each feature needs the properties id, name and level");
        let id = self.id().ok_or_else(|| missing("id"))?;
        if id.contains(',') {
            return Err("its id has a comma, which separates the values of a filter".into());
        }
        Ok(AreaEntry {
            id: id.into(),
            name: self.property("name").ok_or_else(|| missing("name"))?,
            levels: vec![self.property("level").ok_or_else(|| missing("level"))?.to_lowercase()],
            parent: self.property("parent").map(Into::into),
            outline: self.outline()?,
            source: Some(source.to_owned()),
        })
    }
}

fn entries(name: &str, text: &str) -> Result<Vec<AreaEntry>, String> {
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
    let entry = |(number, text): (usize, &RawValue)| {
        let source = format!("{name}, feature {number}");
        let feature: Feature = serde_json::from_str(text.get()).map_err(|cause| format!("{source}: {cause}"))?;
        let source = feature.id().map_or(source.clone(), |id| format!("{source} (`{id}`)"));
        feature.entry(&source).map_err(|cause| format!("{source}: {cause}"))
    };
    (1..).zip(features).map(entry).collect()
}

fn text_of(path: &Path) -> Result<String, String> {
    let bytes = std::fs::read(path).map_err(|cause| format!("cannot read {}: {cause}", path.display()))?;
    decode(&bytes)
        .map(String::from)
        .ok_or_else(|| format!("{} is not UTF-8 text. Save it as GeoJSON, in UTF-8", path.display()))
}

impl AreaSettings {
    fn of_files(paths: &[PathBuf], has_built_in: bool) -> Result<Self, String> {
        let mut all = Vec::new();
        let mut digest = Sha256::new_with_prefix([u8::from(has_built_in)]);
        for path in paths {
            let text = text_of(path)?;
            digest.update(&text);
            all.extend(entries(&path.display().to_string(), &text)?);
        }
        let atlas = if has_built_in { Atlas::with(all)? } else { Atlas::of_only(all)? };
        Ok(Self { atlas: Some(Arc::new(atlas)), digest: hex::encode(digest.finalize()) })
    }

    pub fn read(reader: &mut SettingsReader) -> Self {
        let paths: Vec<PathBuf> = reader.take("areas").unwrap_or_default();
        let has_built_in = reader.take("built_in_areas").unwrap_or(true);
        if has_built_in && paths.is_empty() {
            return Self::default();
        }
        Self::of_files(&paths, has_built_in).map_err(|cause| reader.refuse("areas", cause)).unwrap_or_default()
    }
}
