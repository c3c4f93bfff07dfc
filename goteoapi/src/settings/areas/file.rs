//! One entry of the setting `areas`: a file, and which of its properties say what.

use std::path::PathBuf;

use geo::MultiPolygon;
use serde::Deserialize;

use super::feature::{Feature, SIMPLIFY, features};
use crate::model::atlas::{AreaEntry, OtherNames};
use crate::settings::reader::decode;

/// It is held whole while it is read.
const MAX_MEGABYTES: u64 = 200;
/// What the names of properties often have in them. They only serve to suggest a setting.
const ID_HINTS: [&str; 4] = ["cod", "iso", "_id", "id"];
const NAME_HINTS: [&str; 3] = ["name", "nom", "gen"];

#[derive(Debug, Default, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct AreaFile {
    file: PathBuf,
    /// The names of properties, in place of `id`, `name` and `level`.
    id: Option<String>,
    name: Option<String>,
    level_from: Option<String>,
    /// Those of all its features.
    level: Option<String>,
    parent: Option<String>,
    #[serde(default)]
    id_prefix: String,
}

/// The areas of a file.
#[derive(Default)]
pub struct Entries {
    pub areas: Vec<AreaEntry>,
    /// The features that have no shape.
    pub skipped: Vec<String>,
}

fn likeliest<'a>(properties: &[&'a str], hints: &[&str]) -> &'a str {
    let with_hint = |hint: &&str| properties.iter().copied().find(|name| name.to_lowercase().contains(hint));
    hints.iter().find_map(with_hint).unwrap_or("PROPERTY")
}

impl AreaFile {
    pub fn of_setting(entry: toml::Value) -> Result<Self, String> {
        match entry {
            toml::Value::String(path) => Ok(Self { file: path.into(), ..Self::default() }),
            table => Self::deserialize(table)
                .map_err(|cause| format!("an entry is a file's path or a table: {}", cause.message())),
        }
    }

    pub fn text(&self) -> Result<String, String> {
        let name = self.file.display();
        let unreadable = |cause| format!("cannot read {name}: {cause}");
        if self.file.metadata().map_err(unreadable)?.len() > MAX_MEGABYTES * 1_000_000 {
            return Err(format!("{name} is larger than {MAX_MEGABYTES} MB. {SIMPLIFY}"));
        }
        let bytes = std::fs::read(&self.file).map_err(unreadable)?;
        decode(&bytes)
            .map(String::from)
            .ok_or_else(|| format!("{name} is not UTF-8 text. Save it as GeoJSON, in UTF-8"))
    }

    /// Lists what the feature has instead, and shows the setting that would take that.
    fn lacking(&self, feature: &Feature<'_>, property: &str) -> String {
        let properties = feature.property_names();
        format!(
            "it has no `{property}`. Its properties are: {}. Say which to use, as in\n    \
            areas = [{{ file = {:?}, id = {:?}, name = {:?}, level = {:?} }}]",
            properties.join(", "),
            self.file.display().to_string(),
            likeliest(&properties, &ID_HINTS),
            likeliest(&properties, &NAME_HINTS),
            self.level.as_deref().unwrap_or("district"),
        )
    }

    fn required(&self, feature: &Feature<'_>, property: Option<&str>, usual: &str) -> Result<String, String> {
        let property = property.unwrap_or(usual);
        feature.property(property).ok_or_else(|| self.lacking(feature, property))
    }

    /// Without the prefix.
    fn id_of(&self, feature: &Feature<'_>) -> Result<String, String> {
        let may_be_its_own = self.id.as_deref().is_none_or(|property| property == "id");
        self.required(feature, self.id.as_deref(), "id")
            .or_else(|cause| feature.own_id().filter(|_| may_be_its_own).ok_or(cause))
    }

    fn entry(&self, feature: &Feature<'_>, outline: MultiPolygon, source: &str) -> Result<AreaEntry, String> {
        let code = self.id_of(feature)?;
        let id = format!("{}{code}", self.id_prefix);
        if id.contains(',') {
            return Err("its id has a comma, which separates the values of a filter".into());
        }
        let name = self.required(feature, self.name.as_deref(), "name")?;
        let level =
            self.level.clone().map_or_else(|| self.required(feature, self.level_from.as_deref(), "level"), Ok)?;
        let parent = self.parent.clone().or_else(|| feature.property("parent"));
        Ok(AreaEntry {
            id: id.into(),
            code: Some(code),
            name,
            other_names: OtherNames::default(),
            levels: vec![level.trim().to_lowercase()],
            parent: parent.map(Into::into),
            outline,
            source: Some(source.to_owned()),
        })
    }

    /// `text` is its content.
    pub fn entries(&self, text: &str) -> Result<Entries, String> {
        let name = self.file.display().to_string();
        let mut entries = Entries::default();
        for (number, feature) in (1..).zip(features(&name, text)?) {
            let id = self.id_of(&feature).map(|id| format!(" (`{id}`)")).unwrap_or_default();
            let source = format!("{name}, feature {number}{id}");
            let blame = |cause| format!("{source}: {cause}");
            match feature.outline().map_err(blame)? {
                Some(outline) => entries.areas.push(self.entry(&feature, outline, &source).map_err(blame)?),
                None => entries.skipped.push(source),
            }
        }
        if entries.areas.is_empty() { Err(format!("{name} has no feature with a shape")) } else { Ok(entries) }
    }
}
