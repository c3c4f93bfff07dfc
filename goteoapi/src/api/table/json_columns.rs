//! The columns of a record that a struct declares. They follow from its schema, so a table cannot show more than its JSON.

use indexmap::IndexSet;
use poem_openapi::registry::{MetaSchemaRef, Registry};
use poem_openapi::types::ToJSON;
use serde_json::Value;

use super::{Cell, Delimiter, Read, Table, column};
use crate::Shape;

/// The names that lead from a record to one of its values.
type Path = Vec<String>;

/// What becomes of a field that is an object.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Nesting {
    Kept,
    /// Each of its own fields is a column, such as `user.name`.
    Flattened,
}

fn extended(path: &[String], name: &str) -> Path {
    [path, &[name.to_owned()]].concat()
}

fn add_paths_of_schema(registry: &Registry, schema: &MetaSchemaRef, path: &[String], found: &mut Vec<Path>) {
    let schema = match schema {
        MetaSchemaRef::Inline(schema) => schema,
        MetaSchemaRef::Reference(name) => &registry.schemas[name],
    };
    if let Some(described) = schema.all_of.first() {
        return add_paths_of_schema(registry, described, path, found);
    }
    if schema.properties.is_empty() {
        found.push(path.to_vec());
    }
    for (name, property) in &schema.properties {
        add_paths_of_schema(registry, property, &extended(path, name), found);
    }
}

fn add_paths_of_value(value: &Value, path: &[String], found: &mut Vec<Path>) {
    let Value::Object(members) = value else { return found.push(path.to_vec()) };
    for (name, member) in members {
        add_paths_of_value(member, &extended(path, name), found);
    }
}

fn cell_at<'a>(record: &'a Value, path: &[String]) -> Cell<'a> {
    match path.iter().try_fold(record, |value, name| value.get(name)) {
        None => Cell::Absent,
        Some(Value::Null) => Cell::Null,
        Some(Value::String(text)) => Cell::Text(text.into()),
        Some(Value::Bool(flag)) => Cell::Flag(*flag),
        Some(Value::Number(number)) => match number.as_i64() {
            Some(whole) => Cell::Integer(whole),
            None => number.as_f64().map_or(Cell::Null, Cell::Number),
        },
        Some(nested) => Cell::Nested(nested.clone().into()),
    }
}

/// The names of a record's own fields, nested or not.
pub(crate) fn field_names(record: &Shape) -> Vec<&'static str> {
    let mut registry = Registry::new();
    let MetaSchemaRef::Reference(name) = record.schema(&mut registry) else { return Vec::new() };
    registry.schemas[&name].properties.iter().map(|&(name, _)| name).collect()
}

/// These records as CSV, with some of their `fields` or else all. `head` gives the head of a field's column.
pub fn csv_of_records<T: ToJSON>(
    records: &[T],
    fields: &[&str],
    head: impl Fn(&str) -> String,
    delimiter: Delimiter,
) -> std::io::Result<Vec<u8>> {
    let table = Table::of_shape(&Shape::of::<T>(), Nesting::Flattened);
    let mut table = if fields.is_empty() { table } else { table.picking(fields) };
    table.columns.iter_mut().for_each(|column| column.name = head(&column.name));
    table.csv(&records.iter().filter_map(ToJSON::to_json).collect::<Vec<_>>(), delimiter)
}

impl Table<Value> {
    fn of_paths(mut paths: Vec<Path>, nesting: Nesting) -> Self {
        if nesting == Nesting::Kept {
            paths.iter_mut().for_each(|path| path.truncate(1));
        }
        let columns = IndexSet::<Path>::from_iter(paths)
            .into_iter()
            .map(|path| column(path.join("."), Read::any(move |record| cell_at(record, &path)), ""));
        Self::new(columns.collect::<Vec<_>>())
    }

    pub(crate) fn of_shape(shape: &Shape, nesting: Nesting) -> Self {
        let mut registry = Registry::new();
        let mut paths = Vec::new();
        let schema = shape.schema(&mut registry);
        add_paths_of_schema(&registry, &schema, &[], &mut paths);
        Self::of_paths(paths, nesting)
    }

    /// For records whose fields depend on the data, such as one for each category.
    pub(crate) fn of_values(records: &[Value], nesting: Nesting) -> Self {
        let mut paths = Vec::new();
        records.iter().for_each(|record| add_paths_of_value(record, &[], &mut paths));
        Self::of_paths(paths, nesting)
    }
}
