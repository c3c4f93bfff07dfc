//! The operator's own areas, from GeoJSON files.

mod feature;
mod file;

use std::sync::Arc;

use sha2::{Digest, Sha256};

use self::file::AreaFile;
use super::SettingsReader;
use crate::model::atlas::Atlas;

/// What the settings `areas` and `built_in_areas` come to.
#[derive(Default)]
pub(crate) struct AreaSettings {
    /// `None` for the built-in areas alone, which are only read when they are needed.
    pub atlas: Option<Arc<Atlas>>,
    /// A digest of both settings, with the files' content.
    pub digest: String,
    pub warnings: Vec<String>,
}

impl AreaSettings {
    fn of_files(setting: Vec<toml::Value>, has_built_in: bool) -> Result<Self, String> {
        let (mut areas, mut warnings) = (Vec::new(), Vec::new());
        let mut digest = Sha256::new_with_prefix([u8::from(has_built_in)]);
        for entry in setting {
            let file = AreaFile::of_setting(entry)?;
            let text = file.text()?;
            digest.update(format!("{file:?}"));
            digest.update(&text);
            let entries = file.entries(&text)?;
            areas.extend(entries.areas);
            warnings.extend(entries.skipped.iter().map(|feature| format!("{feature} has no shape, so it is skipped")));
        }
        let atlas = if has_built_in { Atlas::with(areas)? } else { Atlas::of_only(areas)? };
        warnings.extend(atlas.doubt_about_axes());
        Ok(Self { atlas: Some(Arc::new(atlas)), digest: hex::encode(digest.finalize()), warnings })
    }

    pub fn atlas(&self) -> Arc<Atlas> {
        self.atlas.clone().unwrap_or_else(Atlas::built_in)
    }

    pub fn read(reader: &mut SettingsReader) -> Self {
        let setting: Vec<toml::Value> = reader.take("areas").unwrap_or_default();
        let has_built_in = reader.take("built_in_areas").unwrap_or(true);
        if has_built_in && setting.is_empty() {
            return Self::default();
        }
        Self::of_files(setting, has_built_in).map_err(|cause| reader.refuse("areas", cause)).unwrap_or_default()
    }
}
