//! A comparison as a page of text, or as CSV.

use itertools::Itertools;
use serde_json::Value;

use super::Comparison;
use super::differences::Compared;
use crate::SetupError;
use crate::console::listing::{Format, aligned, listing, printable};
use crate::table::{Cell, Read, Table, column};

/// The page shows this many of the differences without a cause.
const SHOWN_UNEXPLAINED: usize = 15;
/// It names this many fields of each other group.
const SHOWN_FIELDS: usize = 3;
const SHOWN_CHARS: usize = 32;
const UNKNOWN: &str = "UNKNOWN";

impl Compared {
    /// A figure of a whole report or list, not of a row or a period.
    fn is_headline(&self) -> bool {
        self.address.period.is_empty() && self.address.rows.is_empty()
    }

    fn cause_names(&self) -> String {
        self.is_unexplained.then_some(UNKNOWN).into_iter().chain(self.causes.iter().map(|cause| cause.name)).join(" + ")
    }

    fn growth(&self) -> Option<f64> {
        Some(crate::round(self.ours.as_f64()? - self.old.as_f64()?, 6))
    }

    fn change(&self) -> String {
        match (self.growth(), self.old.as_f64().filter(|&old| old != 0.0)) {
            (Some(growth), Some(old)) => format!("{growth:+} ({:+.1}%)", 100.0 * growth / old.abs()),
            (Some(growth), None) => format!("{growth:+}"),
            (None, _) => String::new(),
        }
    }

    fn line(&self) -> String {
        let address = &self.address;
        let parts = [self.route, &address.period, &address.field, &address.rows.join(" ")];
        let name = printable(&parts.into_iter().filter(|part| !part.is_empty()).join(" "));
        format!(
            "{name}\t{}\t{}\t{}\t{}",
            shortened(&self.old),
            shortened(&self.ours),
            self.change(),
            self.cause_names()
        )
    }
}

/// A long text keeps its end, where two links differ.
fn shortened(value: &Value) -> String {
    let text = value.as_str().map_or_else(|| value.to_string(), printable);
    match text.chars().count().checked_sub(SHOWN_CHARS).filter(|&cut| cut > 0) {
        Some(cut) => format!("…{}", text.chars().skip(cut).collect::<String>()),
        None => text,
    }
}

fn figures<'a>(rows: impl Iterator<Item = &'a Compared>) -> String {
    aligned(["figure\told\tnew\tchange\tcause".to_owned()].into_iter().chain(rows.map(Compared::line)))
}

/// One line for each cause, with the fields that it moves most often.
fn groups(rows: &[&Compared]) -> String {
    let mut lines = vec!["cause\tvalues\tmostly".to_owned()];
    for (causes, rows) in
        rows.iter().into_group_map_by(|row| row.cause_names()).into_iter().sorted_by_key(|(causes, _)| causes.clone())
    {
        let counts = rows.iter().counts_by(|row| printable(&format!("{} {}", row.route, row.address.field)));
        let fields = counts.iter().sorted_by_key(|&(field, &count)| (std::cmp::Reverse(count), field));
        lines.push(format!(
            "{causes}\t{}\t{}",
            rows.len(),
            fields.take(SHOWN_FIELDS).map(|(field, _)| field).join(", ")
        ));
    }
    aligned(lines)
}

fn cell(value: &Value) -> Cell<'_> {
    match value {
        Value::String(text) => Cell::Text(text.into()),
        Value::Null => Cell::Null,
        other => Cell::Nested(Box::new(other.clone())),
    }
}

impl Comparison {
    /// Every value that was compared.
    pub fn csv(&self) -> Result<String, SetupError> {
        let table = Table::<Compared>::new([
            column("route", Read::Text(|row: &Compared| Some(row.route)), "The route, or that of the digest."),
            column("period", Read::Text(|row: &Compared| Some(&row.address.period)), "A digest's year or month."),
            column("field", Read::Text(|row: &Compared| Some(&row.address.field)), "The field."),
            column("row", Read::any(|row: &Compared| Cell::Text(row.address.rows.join(" ").into())), "The row's id."),
            column("old", Read::any(|row: &Compared| cell(&row.old)), "The old service's value."),
            column("corrected", Read::any(|row: &Compared| cell(&row.corrected)), "Ours with the corrections alone."),
            column("new", Read::any(|row: &Compared| cell(&row.ours)), "Ours."),
            column("change", Read::Number(Compared::growth), "New less old."),
            column("cause", Read::any(|row: &Compared| Cell::Text(row.cause_names().into())), "Why it moves."),
        ]);
        listing(&table, &self.values, Format::Csv)
    }

    /// What moves, and why.
    pub fn page(&self) -> String {
        let (unexplained, explained): (Vec<_>, Vec<_>) =
            self.values.iter().filter(|row| row.moves()).partition(|row| row.is_unexplained);
        let (headlines, details): (Vec<&Compared>, Vec<_>) = explained.iter().partition(|row| row.is_headline());
        let mut parts = Vec::new();
        if !headlines.is_empty() {
            parts.push(figures(headlines.into_iter()));
        }
        if !details.is_empty() {
            parts.push(format!("In rows of lists, and in the digests of {}:\n{}", self.year, groups(&details)));
        }
        let causes = self.values.iter().flat_map(|row| &row.causes).unique_by(|cause| cause.name);
        let legend: Vec<String> = causes.map(|cause| format!("{}:\t{}.", cause.name, cause.text)).collect();
        if !legend.is_empty() {
            parts.push(aligned(legend));
        }
        if !unexplained.is_empty() {
            let first = unexplained.iter().copied().sorted_by_key(|row| !row.is_headline()).take(SHOWN_UNEXPLAINED);
            parts.push(format!("Without a known cause:\n{}", figures(first)));
        }
        parts.join("\n")
    }

    /// What was left out, the counts, and both services' times.
    pub fn summary(&self) -> String {
        let moving = self.values.iter().filter(|row| row.moves()).count();
        let mut lines: Vec<String> = self.left_out.iter().map(|line| format!("Not compared: {line}.")).collect();
        lines.extend([
            format!(
                "Of {} values, {moving} move, {} of them without a known cause. --format csv gives them all.",
                self.values.len(),
                self.unexplained()
            ),
            "The old service's cache may be a year stale. If a cause is unknown, clear that cache and compare again."
                .to_owned(),
            format!(
                "The old service took {:.2} s, and this one {:.2} s.",
                self.old_time.as_secs_f64(),
                self.our_time.as_secs_f64()
            ),
        ]);
        lines.join("\n")
    }
}
