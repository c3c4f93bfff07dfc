//! The file of the setting `price_index`.

use std::collections::BTreeMap;

use super::numbers::{self, decimal_mark, doubtful_mark};
use super::sheet::{Names, Row, Sheet, YEAR};

const INDEX: Names = &["index", "índice", "indice", "total"];

/// `all` has every figure of the file. One such as `98,123` has decimals if another shows that its mark parts them. So it has
/// if they all look like that, since only their ratios count.
fn figure(text: &str, all: &[&str]) -> Result<f64, String> {
    let shown = all.iter().find_map(|other| decimal_mark(other));
    let mark = match doubtful_mark(text) {
        Some(mark) if all.iter().all(|other| doubtful_mark(other) == Some(mark)) => mark,
        Some(_) => shown.ok_or_else(|| {
            format!("`{text}` may have thousands or decimals. Write it without the mark, or add a 0 to its decimals")
        })?,
        None => decimal_mark(text).or(shown).unwrap_or('.'),
    };
    numbers::decimal(text, mark)
        .filter(|&index| index > 0.0)
        .ok_or_else(|| format!("`{text}` is no index. Write a number above 0, as 104.5"))
}

pub fn read(sheet: &Sheet) -> Result<BTreeMap<i32, f64>, String> {
    let (mut all_rows, [year, index]) = sheet.rows([YEAR, INDEX])?;
    let rows: Vec<Row> = all_rows.by_ref().filter(|row| row.cell(index).is_some()).collect();
    let texts: Vec<&str> = rows.iter().filter_map(|row| row.cell(index)).collect();
    let mut by_year = BTreeMap::new();
    for (row, text) in rows.iter().zip(&texts) {
        let fault = |cause| sheet.fault(row, cause);
        if all_rows.is_too_long(row) {
            return Err(fault("it has more cells than the header. Write decimals with a point".into()));
        }
        let year = numbers::year(row.cell(year)).map_err(fault)?;
        let figure = figure(text, &texts).map_err(fault)?;
        if by_year.insert(year, figure).is_some_and(|earlier| earlier != figure) {
            return Err(fault(format!("{year} has another index in an earlier row. Keep one series")));
        }
    }
    if by_year.is_empty() { Err(format!("{} has no row with a year and an index", sheet.name)) } else { Ok(by_year) }
}
