//! Nested rows as flat CSV that a spreadsheet opens safely.

use std::borrow::Cow;

use indexmap::IndexSet;
use poem_openapi::registry::{MetaSchemaRef, Registry};
use serde_json::Value;

use super::JsonLines;
use super::lines::Members;
use crate::Shape;

/// Tells a spreadsheet that the file is UTF-8.
const BYTE_ORDER_MARK: &[u8] = "\u{feff}".as_bytes();

/// Each column is the path of keys to its value. A list stays JSON, in one cell.
#[derive(Clone)]
pub(crate) struct Columns(IndexSet<Vec<String>>);

impl Columns {
    /// From the schema, so that an empty table has its header too.
    pub fn of(shape: &Shape) -> Self {
        fn walk(registry: &Registry, schema: &MetaSchemaRef, path: &[String], found: &mut IndexSet<Vec<String>>) {
            let schema = match schema {
                MetaSchemaRef::Inline(schema) => schema,
                MetaSchemaRef::Reference(name) => &registry.schemas[name],
            };
            if let Some(described) = schema.all_of.first() {
                return walk(registry, described, path, found);
            }
            if schema.properties.is_empty() {
                found.insert(path.to_vec());
            }
            for (name, property) in &schema.properties {
                walk(registry, property, &[path, &[(*name).to_owned()]].concat(), found);
            }
        }
        let mut registry = Registry::new();
        let mut found = IndexSet::new();
        let schema = shape.schema(&mut registry);
        walk(&registry, &schema, &[], &mut found);
        Self(found)
    }

    pub fn found_in(rows: &[Value]) -> Self {
        fn walk(value: &Value, path: &[String], found: &mut IndexSet<Vec<String>>) {
            match value {
                Value::Object(members) => members
                    .iter()
                    .for_each(|(name, member)| walk(member, &[path, std::slice::from_ref(name)].concat(), found)),
                _ => drop(found.insert(path.to_vec())),
            }
        }
        let mut found = IndexSet::new();
        rows.iter().for_each(|row| walk(row, &[], &mut found));
        Self(found)
    }

    pub fn named(names: &[&str]) -> Self {
        Self(names.iter().map(|&name| vec![name.to_owned()]).collect())
    }

    /// The names of a row's own fields, nested or not.
    pub fn field_names(row: &Shape) -> Vec<&'static str> {
        let mut registry = Registry::new();
        let MetaSchemaRef::Reference(name) = row.schema(&mut registry) else { return Vec::new() };
        registry.schemas[&name].properties.iter().map(|&(name, _)| name).collect()
    }

    pub fn without(mut self, fields: &[&str]) -> Self {
        self.0.retain(|path| !fields.contains(&path[0].as_str()));
        self
    }

    /// Those of `fields`, in that order. One that has none here gets its own.
    pub(super) fn picked(&self, fields: &[&str]) -> Self {
        let of_field = |&field: &&str| {
            let paths: Vec<_> = self.0.iter().filter(|path| path[0] == field).cloned().collect();
            if paths.is_empty() { vec![vec![field.to_owned()]] } else { paths }
        };
        Self(fields.iter().flat_map(of_field).collect())
    }

    pub(super) fn header(&self, dialect: Dialect) -> Vec<u8> {
        let names = self.0.iter().map(|path| spreadsheet_text(path.join(".").into()));
        [BYTE_ORDER_MARK, &write([names], dialect)].concat()
    }

    pub(super) fn lines(&self, rows: &JsonLines, dialect: Dialect) -> Vec<u8> {
        let rows = rows.iter().map(Members::of);
        let cells = rows
            .map(|row| self.0.iter().enumerate().map(move |(column, path)| cell(row.at(column, path).get(), dialect)));
        write(cells, dialect)
    }
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Dialect {
    Commas,
    /// With decimal commas, as a Spanish or German spreadsheet expects.
    Semicolons,
}

fn write<'a>(lines: impl IntoIterator<Item = impl Iterator<Item = Cow<'a, str>>>, dialect: Dialect) -> Vec<u8> {
    let delimiter = if dialect == Dialect::Semicolons { b';' } else { b',' };
    let mut writer =
        csv::WriterBuilder::new().delimiter(delimiter).terminator(csv::Terminator::CRLF).from_writer(Vec::new());
    for line in lines {
        // Writing lines of one length to memory cannot fail.
        line.for_each(|cell| drop(writer.write_field(cell.as_bytes())));
        drop(writer.write_record(None::<&[u8]>));
    }
    writer.into_inner().unwrap_or_default()
}

/// A text for a cell of CSV, which a spreadsheet will not run as a formula.
pub fn spreadsheet_text(text: Cow<'_, str>) -> Cow<'_, str> {
    let is_formula = text.starts_with(['\t', '\r', '\n'])
        || text.trim_start().starts_with(['=', '+', '-', '@', '＝', '＋', '－', '＠']);
    if is_formula { format!("'{text}").into() } else { text }
}

fn cell(json: &str, dialect: Dialect) -> Cow<'_, str> {
    match json.strip_prefix('"').and_then(|rest| rest.strip_suffix('"')) {
        Some(text) if text.contains('\\') => {
            spreadsheet_text(serde_json::from_str::<String>(json).unwrap_or_default().into())
        }
        Some(text) => spreadsheet_text(text.into()),
        None if json == "null" => "".into(),
        None if dialect == Dialect::Semicolons && !json.starts_with(['[', '{']) => json.replace('.', ",").into(),
        None => json.into(),
    }
}
