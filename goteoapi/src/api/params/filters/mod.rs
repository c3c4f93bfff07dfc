//! Every filter, declared once. Its parameter in `/spec`, its entry in `meta`, its part of a cache key, its use in a
//! subscription and its chip on a page all follow from these tables. `select/resolved.rs` says what it selects.

mod own;
mod standard;

use itertools::Itertools;

use super::values;
use crate::model::id::Id;
use crate::select::Filter;
use crate::select::RecordKind::{self, Calls, Donations, Matchers, Projects, Users};

pub(crate) struct FilterParam {
    pub name: &'static str,
    pub about: &'static str,
    pub syntax: Syntax,
    pub example: Option<&'static str>,
    pub applies_to: &'static [RecordKind],
    /// Stores one value, and gives its normal spelling. The error is a sentence for the client.
    pub read: fn(&mut Filter, &str) -> Result<String, String>,
}

/// How a filter's values are written, in a request and in `meta`.
#[derive(Clone, Copy)]
pub(crate) enum Syntax {
    Texts,
    /// As `Texts`, but on a fund's own list `meta` has the fund's id.
    FundIds,
    /// Several texts that may have commas of their own.
    Names,
    /// Ids of the atlas.
    Areas,
    /// One of its levels.
    Level,
    Integers,
    Number,
    Flag,
    Circle,
    Bounds,
    OneOf(fn() -> Vec<&'static str>),
    AnyOf(fn() -> Vec<&'static str>),
}

impl Syntax {
    pub fn is_repeatable(self) -> bool {
        matches!(self, Self::Texts | Self::FundIds | Self::Names | Self::Areas | Self::Integers | Self::AnyOf(_))
    }

    pub fn choices(self) -> Vec<&'static str> {
        match self {
            Self::OneOf(choices) | Self::AnyOf(choices) => choices(),
            _ => Vec::new(),
        }
    }
}

/// A standard filter, which every list and figure takes.
const ALL: &[RecordKind] = &[Projects, Donations, Calls, Matchers, Users];
/// A standard filter by place. A list of people refuses it, because it would give away where they live.
const ALL_BUT_PEOPLE: &[RecordKind] = &[Projects, Donations, Calls, Matchers];

pub(super) fn all() -> impl Iterator<Item = &'static FilterParam> {
    [standard::FILTERS, standard::ON_THE_PROJECT, own::FILTERS].into_iter().flatten()
}

/// One for each name. Projects and donations each have a `status`.
pub(super) fn by_name() -> impl Iterator<Item = &'static FilterParam> {
    all().unique_by(|filter| filter.name)
}

impl FilterParam {
    pub fn is_standard(&self) -> bool {
        self.applies_to == ALL || self.selects_by_place()
    }

    pub fn stands_for_project(&self) -> bool {
        self.name == "project" || standard::ON_THE_PROJECT.contains(self)
    }

    pub fn selects_by_place(&self) -> bool {
        self.applies_to == ALL_BUT_PEOPLE
    }
}

impl PartialEq for FilterParam {
    fn eq(&self, other: &Self) -> bool {
        self.name == other.name
    }
}

fn id(ids: &mut Vec<Id>, text: &str) -> Result<String, String> {
    ids.push(text.into());
    Ok(text.to_owned())
}

fn integer(ids: &mut Vec<i64>, text: &str) -> Result<String, String> {
    let id = values::integer(text)?;
    ids.push(id);
    Ok(id.to_string())
}
