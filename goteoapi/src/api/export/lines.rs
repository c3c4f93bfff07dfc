//! Rows as the JSON text that the API shows. Every format is made from this, so none can show more.

use std::borrow::{Borrow, Cow};

use indexmap::IndexMap;
use serde::{Deserialize, Serialize};
use serde_json::value::RawValue;

/// One object on each line.
#[derive(Default)]
pub(crate) struct JsonLines(Vec<u8>);

impl JsonLines {
    pub fn push(&mut self, row: &impl Serialize) {
        // Writing to memory cannot fail.
        drop(serde_json::to_writer(&mut self.0, row));
        self.0.push(b'\n');
    }

    pub(super) fn iter(&self) -> impl Iterator<Item = &str> {
        str::from_utf8(&self.0).unwrap_or_default().lines()
    }

    pub(super) fn into_bytes(self) -> Vec<u8> {
        self.0
    }
}

impl<T: Serialize> FromIterator<T> for JsonLines {
    fn from_iter<I: IntoIterator<Item = T>>(rows: I) -> Self {
        let mut lines = Self::default();
        rows.into_iter().for_each(|row| lines.push(&row));
        lines
    }
}

/// A member's name, copied only if it has escapes.
#[derive(PartialEq, Eq, Hash, Deserialize)]
struct Name<'a>(#[serde(borrow)] Cow<'a, str>);

impl Borrow<str> for Name<'_> {
    fn borrow(&self) -> &str {
        &self.0
    }
}

/// The members of an object, each still as text.
#[derive(Default, Deserialize)]
pub(super) struct Members<'a>(#[serde(borrow)] IndexMap<Name<'a>, &'a RawValue, foldhash::fast::RandomState>);

impl<'a> Members<'a> {
    /// Anything but an object has none.
    pub fn of(json: &'a str) -> Self {
        serde_json::from_str(json).unwrap_or_default()
    }

    pub fn get(&self, name: &str) -> &'a RawValue {
        self.0.get(name).copied().unwrap_or(RawValue::NULL)
    }

    /// An object of some of them.
    pub fn picked(&self, fields: &[&'static str]) -> IndexMap<&'static str, &'a RawValue> {
        fields.iter().map(|&name| (name, self.get(name))).collect()
    }

    /// The value at a path of names.
    pub fn at(&self, path: &[String]) -> &'a RawValue {
        let Some((first, rest)) = path.split_first() else { return RawValue::NULL };
        rest.iter().fold(self.get(first), |value, name| Self::of(value.get()).get(name))
    }
}
