//! Rows as the JSON text that the API shows. Every format is made from this, so none can show more.

use std::borrow::Cow;

use indexmap::IndexMap;
use serde::de::{MapAccess, Visitor};
use serde::{Deserialize, Deserializer, Serialize};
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
#[derive(Deserialize)]
struct Name<'a>(#[serde(borrow)] Cow<'a, str>);

/// The members of an object, each still as text. They are too few to be worth a hash table.
#[derive(Default)]
pub(super) struct Members<'a>(Vec<(Name<'a>, &'a RawValue)>);

struct MembersVisitor;

impl<'a> Visitor<'a> for MembersVisitor {
    type Value = Members<'a>;

    fn expecting(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        out.write_str("an object")
    }

    fn visit_map<A: MapAccess<'a>>(self, mut object: A) -> Result<Members<'a>, A::Error> {
        const USUAL_MEMBERS: usize = 24;
        let mut members = Vec::with_capacity(USUAL_MEMBERS);
        while let Some(member) = object.next_entry()? {
            members.push(member);
        }
        Ok(Members(members))
    }
}

impl<'a> Members<'a> {
    /// Anything but an object has none.
    pub fn of(json: &'a str) -> Self {
        serde_json::Deserializer::from_str(json).deserialize_map(MembersVisitor).unwrap_or_default()
    }

    pub fn get(&self, name: &str) -> &'a RawValue {
        self.get_from(0, name)
    }

    /// It looks from a position on, and then before it.
    fn get_from(&self, position: usize, name: &str) -> &'a RawValue {
        let (before, after) = self.0.split_at(position.min(self.0.len()));
        after.iter().chain(before).find(|(other, _)| other.0 == name).map_or(RawValue::NULL, |&(_, value)| value)
    }

    /// An object of some of them.
    pub fn picked(&self, fields: &[&'static str]) -> IndexMap<&'static str, &'a RawValue> {
        fields.iter().map(|&name| (name, self.get(name))).collect()
    }

    /// The value at a path of names. Columns mostly come in the members' order, so `column` is where to look first.
    pub fn at(&self, column: usize, path: &[String]) -> &'a RawValue {
        let Some((first, rest)) = path.split_first() else { return RawValue::NULL };
        rest.iter().fold(self.get_from(column, first), |value, name| Self::of(value.get()).get(name))
    }
}
