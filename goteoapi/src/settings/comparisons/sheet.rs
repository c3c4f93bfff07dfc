//! A CSV file as a statistics office or a spreadsheet saves it: with any usual separator, a title above it and notes below.

use std::path::Path;

use csv::{ReaderBuilder, StringRecord, Trim};

/// It is held whole while it is read. The INE's table of all years has about 35 MB.
const MAX_MEGABYTES: u64 = 200;
const SEPARATORS: [u8; 4] = *b";\t,|";
/// How far down the header may stand.
const MAX_TITLE_ROWS: usize = 30;
/// What stands for a figure that is not known.
const MISSING: [&str; 9] = ["", ".", "..", "...", "-", "na", "n/a", "nan", "null"];

/// The names that a column may have, in lower case. The first is the one that messages give.
pub type Names = &'static [&'static str];

pub const YEAR: Names = &["year", "periodo", "período", "año", "any"];

pub struct Sheet {
    pub name: String,
    pub text: String,
}

/// The rows under a header.
pub struct Rows<'a> {
    header: StringRecord,
    records: csv::StringRecordsIntoIter<&'a [u8]>,
}

pub struct Row(StringRecord);

impl Sheet {
    pub fn read(path: &Path) -> Result<Self, String> {
        let name = path.display().to_string();
        let unreadable = |cause| format!("cannot read {name}: {cause}");
        if path.metadata().map_err(unreadable)?.len() > MAX_MEGABYTES * 1_000_000 {
            return Err(format!("{name} is larger than {MAX_MEGABYTES} MB. Download fewer years"));
        }
        // Only codes and numbers are read, so a name in another encoding does no harm.
        let text = encoding_rs::UTF_8
            .decode(&std::fs::read(path).map_err(unreadable)?)
            .0
            .replace("\r\n", "\n")
            .replace('\r', "\n");
        Ok(Self { name, text })
    }

    /// The rows under the first one that has all of `columns`, with the position of each.
    pub fn rows<const N: usize>(&self, columns: [Names; N]) -> Result<(Rows<'_>, [usize; N]), String> {
        for separator in SEPARATORS {
            let mut builder = ReaderBuilder::new();
            let mut records = builder
                .delimiter(separator)
                .has_headers(false)
                .flexible(true)
                .trim(Trim::All)
                .from_reader(self.text.as_bytes())
                .into_records();
            let has_all = |header: &StringRecord| columns.iter().all(|names| position(header, names).is_some());
            if let Some(header) = records.by_ref().take(MAX_TITLE_ROWS).flatten().find(has_all) {
                let positions = columns.map(|names| position(&header, names).unwrap_or_default());
                return Ok((Rows { header, records }, positions));
            }
        }
        Err(format!(
            "{} has no header with the columns {}. Save it as CSV",
            self.name,
            columns.map(|names| format!("`{}`", names[0])).join(", ")
        ))
    }

    pub fn fault(&self, row: &Row, cause: impl std::fmt::Display) -> String {
        // A record's position is that of any empty lines before it.
        let start = row.0.position().map_or(0, |position| position.byte() as usize);
        let first = self.text.len() - self.text[start..].trim_start_matches('\n').len();
        format!("{}, line {}: {cause}", self.name, self.text[..first].matches('\n').count() + 1)
    }
}

fn position(header: &StringRecord, names: Names) -> Option<usize> {
    names.iter().find_map(|&name| header.iter().position(|head| head.to_lowercase() == name))
}

impl Rows<'_> {
    pub fn position(&self, names: Names) -> Option<usize> {
        position(&self.header, names)
    }

    /// Whether a row has a cell beyond the header's, as when a number's comma was taken for a separator.
    pub fn is_too_long(&self, row: &Row) -> bool {
        row.0.iter().skip(self.header.len()).any(|cell| !cell.is_empty())
    }
}

impl Iterator for Rows<'_> {
    type Item = Row;

    /// The header may come again, where two files were joined.
    fn next(&mut self) -> Option<Row> {
        self.records.by_ref().flatten().find(|record| *record != self.header).map(Row)
    }
}

impl Row {
    /// `None` for one that is missing.
    pub fn cell(&self, position: usize) -> Option<&str> {
        self.0.get(position).filter(|text| !MISSING.iter().any(|missing| text.eq_ignore_ascii_case(missing)))
    }
}
