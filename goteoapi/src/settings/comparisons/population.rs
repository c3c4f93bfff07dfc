//! The files of the setting `population`.

use std::collections::{BTreeSet, HashMap};
use std::sync::Arc;

use super::numbers;
use super::sheet::{Names, Sheet, YEAR};
use crate::model::atlas::{AreaIx, Atlas, Level};
use crate::model::population::{Population, Years};

const AREA: Names = &["id", "municipios", "municipio"];
const COUNT: Names = &["population", "población", "poblacion", "total"];
const SEX: Names = &["sexo", "sex"];
const BOTH_SEXES: [&str; 2] = ["total", "ambos sexos"];

#[derive(Default)]
pub struct Figures {
    own: HashMap<AreaIx, Years>,
    unknown: BTreeSet<String>,
}

/// By its id, or by the INE's code that a cell begins with. A spreadsheet drops a code's first zero.
fn find(atlas: &Atlas, cell: &str) -> Option<AreaIx> {
    let code = cell.split_whitespace().next().filter(|code| matches!(code.len(), 4 | 5));
    atlas.find(&cell.into()).or_else(|| atlas.find(&format!("ES-{:0>5}", code?).as_str().into()))
}

impl Figures {
    fn add(&mut self, atlas: &Atlas, cell: &str, year: Option<&str>, count: &str) -> Result<(), String> {
        let year = numbers::year(year)?;
        let count = numbers::whole(count).ok_or_else(|| {
            format!(
                "`{count}` is no whole number of people. Write it without any mark, or use the file as it was published"
            )
        })?;
        let Some(area) = find(atlas, cell) else {
            self.unknown.insert(cell.to_owned());
            return Ok(());
        };
        // The INE has 0 for a town that did not exist yet.
        if count == 0 {
            return Ok(());
        }
        match self.own.entry(area).or_default().insert(year, count) {
            Some(earlier) if earlier != count => {
                Err(format!("`{cell}` has {count} for {year}, and {earlier} in an earlier row. Keep one"))
            }
            _ => Ok(()),
        }
    }

    pub fn add_sheet(&mut self, atlas: &Atlas, sheet: &Sheet) -> Result<(), String> {
        let (mut rows, [area, year, count]) = sheet.rows([AREA, YEAR, COUNT])?;
        let sex = rows.position(SEX);
        while let Some(row) = rows.next() {
            let is_of_all =
                sex.and_then(|sex| row.cell(sex)).is_none_or(|sex| BOTH_SEXES.contains(&sex.to_lowercase().as_str()));
            // The national total has no area, and a note has no figure.
            let (Some(cell), Some(count), true) = (row.cell(area), row.cell(count), is_of_all) else { continue };
            if rows.is_too_long(&row) {
                return Err(sheet
                    .fault(&row, "it has more cells than the header. Put a text or a number with a comma in quotes"));
            }
            self.add(atlas, cell, row.cell(year), count).map_err(|cause| sheet.fault(&row, cause))?;
        }
        Ok(())
    }

    /// With a line for the operator on what was matched.
    pub fn finish(self, atlas: Arc<Atlas>) -> Result<(Population, String), String> {
        let years: BTreeSet<i32> = self.own.values().flat_map(Years::keys).copied().collect();
        let (Some(first), Some(last)) = (years.first(), years.last()) else {
            return Err(
                "no row has a figure for an area of this server. An id is such as ES-08019, or the INE's 08019".into(),
            );
        };
        let mut finding = format!("population: {} areas, {} years from {first} to {last}", self.own.len(), years.len());
        let lacking = atlas
            .indexes()
            .filter(|area| atlas[*area].is_at(Level::MUNICIPALITY) && !self.own.contains_key(area))
            .count();
        if lacking > 0 {
            finding += &format!("; {lacking} municipalities have no figure, and are in no sum");
        }
        if let Some(example) = self.unknown.first() {
            finding += &format!("; {} ids name no area, such as `{example}`", self.unknown.len());
        }
        Ok((Population::new(atlas, self.own), finding))
    }
}
