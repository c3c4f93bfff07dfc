//! How a filter's values are written in a request, and where a [`Filter`] keeps them.

use unicode_normalization::UnicodeNormalization;

use crate::Settings;
use crate::api::params::values;
use crate::model::geometry::{Bounds, Circle};
use crate::model::id::Id;
use crate::model::status::ProjectStatus;
use crate::select::Filter;

/// One field of a filter.
type Field<T> = fn(&mut Filter) -> &mut T;

/// Values that can be listed. Each goes by its position among the names.
pub(crate) struct Choices {
    pub names: fn() -> Vec<&'static str>,
    pub add: fn(&mut Filter, usize),
    pub chosen: fn(&Filter) -> Vec<usize>,
}

#[derive(Clone, Copy)]
pub(crate) enum Syntax {
    Texts(Field<Vec<Id>>),
    /// As `Texts`, but on a fund's own list `meta` has the fund's id.
    FundIds(Field<Vec<Id>>),
    /// Several texts that may have commas of their own.
    Names(Field<Vec<Id>>),
    Countries(Field<Vec<Id>>),
    /// Ids of the atlas.
    Areas(Field<Vec<Id>>),
    /// One of its levels.
    Level,
    Integers(Field<Vec<i64>>),
    Number(Field<Option<f64>>),
    Flag(Field<Option<bool>>),
    Circle(Field<Option<Circle>>),
    Bounds(Field<Option<Bounds>>),
    OneOf(&'static Choices),
    AnyOf(&'static Choices),
}

/// The cause of a refusal.
const NEEDS_POPULATION: &str = "it needs the setting `population`, which this server does not have";

fn push<T: ToString>(values: &mut Vec<T>, value: impl Into<T>) -> String {
    values.push_mut(value.into()).to_string()
}

fn texts(values: impl IntoIterator<Item = impl ToString>) -> Vec<String> {
    values.into_iter().map(|value| value.to_string()).collect()
}

impl Choices {
    fn read(&self, filter: &mut Filter, text: &str) -> Result<String, String> {
        let names = (self.names)();
        // A project's state also goes by its code. A plus sign that was not escaped arrives as a space, and is trimmed.
        let by_code = text.parse().ok().and_then(ProjectStatus::from_code).map_or("", ProjectStatus::name);
        let other_spelling = names.iter().position(|&name| name == by_code || name.strip_suffix('+') == Some(text));
        let position = other_spelling.map_or_else(|| values::position(&names, text), Ok)?;
        (self.add)(filter, position);
        Ok(names[position].into())
    }
}

impl Syntax {
    pub fn is_repeatable(self) -> bool {
        !matches!(
            self,
            Self::Level | Self::Number(_) | Self::Flag(_) | Self::Circle(_) | Self::Bounds(_) | Self::OneOf(_)
        )
    }

    pub fn choices(self) -> Vec<&'static str> {
        match self {
            Self::OneOf(choices) | Self::AnyOf(choices) => (choices.names)(),
            _ => Vec::new(),
        }
    }

    /// Stores one value, and gives its normal spelling. The error is a sentence for the client.
    pub fn read(self, filter: &mut Filter, text: &str, settings: &Settings) -> Result<String, String> {
        let atlas = settings.atlas();
        let read = match self {
            Self::Texts(field) | Self::FundIds(field) => push(field(filter), text),
            Self::Names(field) => push(field(filter), text.nfc().collect::<String>()),
            Self::Countries(field) => push(field(filter), values::country(text)?),
            Self::Areas(field) => push(field(filter), atlas[values::area(&atlas, text)?].id.clone()),
            Self::Level => filter.area_level.insert(atlas.level_name(values::level(&atlas, text)?).into()).clone(),
            Self::Integers(field) => push(field(filter), values::integer(text)?),
            Self::Number(field) => field(filter).insert(values::amount(text)?).to_string(),
            Self::Flag(field) => field(filter).insert(values::flag(text)?).to_string(),
            Self::Circle(field) => {
                *field(filter) = Some(values::circle(text)?);
                text.split_whitespace().collect()
            }
            Self::Bounds(field) => {
                *field(filter) = Some(values::bounds(text)?);
                text.split_whitespace().collect()
            }
            Self::OneOf(choices) | Self::AnyOf(choices) => choices.read(filter, text)?,
        };
        if !filter.town_sizes.is_empty() && settings.population().is_none() {
            return Err(NEEDS_POPULATION.into());
        }
        Ok(read)
    }

    /// The values that [`Self::read`] would take to give the same filter.
    pub fn write(self, filter: &mut Filter) -> Vec<String> {
        match self {
            Self::Texts(ids) | Self::FundIds(ids) | Self::Names(ids) | Self::Countries(ids) | Self::Areas(ids) => {
                texts(ids(filter))
            }
            Self::Level => texts(&filter.area_level),
            Self::Integers(field) => texts(field(filter)),
            Self::Number(field) => texts(field(filter)),
            Self::Flag(field) => texts(field(filter)),
            Self::Circle(field) => texts(field(filter)),
            Self::Bounds(field) => texts(field(filter)),
            Self::OneOf(choices) | Self::AnyOf(choices) => {
                texts((choices.chosen)(filter).into_iter().map(|position| (choices.names)()[position]))
            }
        }
    }
}
