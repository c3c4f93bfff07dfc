//! The operator's files that make figures comparable: inhabitants, and an index of prices.

mod numbers;
mod population;
mod prices;
mod sheet;

use std::path::{Path, PathBuf};
use std::sync::Arc;

use serde::Deserialize;
use sha2::{Digest, Sha256};

use self::sheet::Sheet;
use super::SettingsReader;
use crate::model::atlas::Atlas;
use crate::model::population::Population;
use crate::model::price_index::PriceIndex;

#[derive(Deserialize)]
#[serde(untagged, expecting = "a file's path, or a list of them")]
enum Files {
    Several(Vec<PathBuf>),
    One(String),
}

/// What the settings `population` and `price_index` come to.
#[derive(Default)]
pub(crate) struct Comparisons {
    pub population: Option<Arc<Population>>,
    pub price_index: Option<Arc<PriceIndex>>,
    /// What was matched, for `check`.
    pub findings: Vec<String>,
    /// Of the files' content.
    pub digest: String,
}

impl Comparisons {
    fn sheet(&mut self, path: &Path) -> Result<Sheet, String> {
        let sheet = Sheet::read(path)?;
        self.digest = hex::encode(Sha256::new_with_prefix(&self.digest).chain_update(&sheet.text).finalize());
        Ok(sheet)
    }

    fn read_population(&mut self, paths: &[PathBuf], atlas: Arc<Atlas>) -> Result<(), String> {
        let mut figures = population::Figures::default();
        for path in paths {
            figures.add_sheet(&atlas, &self.sheet(path)?)?;
        }
        let (population, finding) = figures.finish(atlas)?;
        self.population = Some(Arc::new(population));
        self.findings.push(finding);
        Ok(())
    }

    fn read_prices(&mut self, path: &Path, source: Option<String>) -> Result<(), String> {
        let by_year = prices::read(&self.sheet(path)?)?;
        let source = source.unwrap_or_else(|| path.file_stem().unwrap_or_default().to_string_lossy().into());
        self.digest += &source;
        let first = by_year.keys().next().copied().unwrap_or_default();
        let index = PriceIndex { source, by_year };
        self.findings.push(format!("price_index: {} years from {first} to {}", index.by_year.len(), index.last_year()));
        self.price_index = Some(Arc::new(index));
        Ok(())
    }

    pub fn read(reader: &mut SettingsReader, atlas: impl FnOnce() -> Arc<Atlas>) -> Self {
        let mut comparisons = Self::default();
        let paths = match reader.take("population") {
            None => Vec::new(),
            Some(Files::Several(paths)) => paths,
            // So a list is written in the environment.
            Some(Files::One(list)) if !Path::new(&list).exists() => {
                list.split(',').map(|path| path.trim().into()).collect()
            }
            Some(Files::One(path)) => vec![path.into()],
        };
        if !paths.is_empty()
            && let Err(cause) = comparisons.read_population(&paths, atlas())
        {
            reader.refuse("population", cause);
        }
        let source = reader.take("price_index_source");
        if let Some(path) = reader.take::<PathBuf>("price_index")
            && let Err(cause) = comparisons.read_prices(&path, source)
        {
            reader.refuse("price_index", cause);
        }
        comparisons
    }
}
