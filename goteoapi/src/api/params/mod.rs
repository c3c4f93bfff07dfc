//! The parameters that routes declare, and reading them into a [`Query`]. Nothing here touches a database.

mod echo;
mod filters;
mod meta;
mod query;
mod source;
#[cfg(test)]
mod tests;
mod values;

use std::ops::RangeInclusive;

pub(crate) use self::filters::{FilterParam, Syntax};
pub use self::meta::Meta;
pub(crate) use self::query::Query;
pub(crate) use self::source::{Pairs, base_name, pairs};
pub(crate) use self::values::{area, level, moment};
use crate::Shape;
use crate::api::format::Format;
use crate::api::table::field_names;
use crate::select::RecordKind;

/// The most rows in a page.
pub(crate) const MAX_LIMIT: u32 = 50;
/// The most values of one parameter, which bounds the work that a request can ask for.
pub(crate) const MAX_VALUES: usize = 100;
pub(crate) const NO_PEOPLE_BY_PLACE: &str = "people cannot be selected by place: it would give away where they live";

/// What a parameter sets in a [`Query`].
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum ParamKind {
    Page,
    Limit,
    Cursor,
    FromDate,
    ToDate,
    Filter(&'static FilterParam),
    /// A place filter on people, which would give away where they live.
    Refused,
    Lang,
    RecordType,
    Words,
    Sort,
    Format,
    Delimiter,
    Fields,
    /// Several of some names, which a module reads itself.
    Choices,
    /// Text that a module reads itself.
    Text,
    /// The same, documented as a whole number.
    Integer,
    /// The same, documented as the size of a page.
    PageSize {
        default: u32,
        max: u32,
    },
    /// The same, documented as some numbers with commas between them.
    Numbers {
        least: usize,
        most: usize,
    },
    /// True or false, which a module reads itself.
    Flag,
}

/// A parameter that a route takes. One that a route does not declare is ignored there.
#[derive(Clone)]
pub struct Param {
    pub(crate) name: &'static str,
    pub(crate) about: &'static str,
    pub(crate) kind: ParamKind,
    /// The valid values, where they can be listed.
    pub(crate) choices: Vec<&'static str>,
    /// A value for the OpenAPI document.
    pub(crate) example: Option<&'static str>,
    /// For `fields`, the row that it picks from.
    pub(crate) row: Option<Shape>,
}

impl ParamKind {
    /// That of a filter.
    pub(crate) fn syntax(self) -> Option<Syntax> {
        if let Self::Filter(filter) = self { Some(filter.syntax) } else { None }
    }

    pub(crate) fn is_repeatable(self) -> bool {
        matches!(self, Self::Lang | Self::RecordType | Self::Sort | Self::Fields | Self::Choices)
            || self.syntax().is_some_and(Syntax::is_repeatable)
    }

    pub(crate) fn splits_at_commas(self) -> bool {
        self.is_repeatable() && !matches!(self.syntax(), Some(Syntax::Names(_)))
    }
}

impl From<&'static FilterParam> for Param {
    fn from(filter: &'static FilterParam) -> Self {
        let param = Self::new(filter.name, ParamKind::Filter(filter), filter.about);
        Self { example: filter.example, choices: filter.syntax.choices(), ..param }
    }
}

impl Param {
    fn new(name: &'static str, kind: ParamKind, about: &'static str) -> Self {
        Self { name, about, kind, choices: Vec::new(), example: None, row: None }
    }

    /// Its name in a request.
    pub fn name(&self) -> &'static str {
        self.name
    }

    fn filters_where(is_wanted: impl Fn(&FilterParam) -> bool) -> Vec<Self> {
        filters::all().filter(|filter| is_wanted(filter)).map(Self::from).collect()
    }

    /// `name` is one of the table's.
    pub(crate) fn filter_named(name: &str) -> Self {
        Self::filters_where(|filter| filter.name == name).swap_remove(0)
    }

    /// With a value for the OpenAPI document to show.
    #[must_use]
    pub fn example(self, example: &'static str) -> Self {
        Self { example: Some(example), ..self }
    }

    /// With a description of its own, on a route where the usual one would mislead.
    pub(crate) fn about(self, about: &'static str) -> Self {
        Self { about, ..self }
    }

    fn of(self, choices: impl IntoIterator<Item = &'static str>) -> Self {
        Self { choices: choices.into_iter().collect(), ..self }
    }

    /// A parameter of a module's own. Its handler reads it with [`crate::Context::param`].
    pub fn text(name: &'static str, about: &'static str) -> Self {
        Self::new(name, ParamKind::Text, about)
    }

    /// As [`Self::text`], for one that generated clients should take as a number.
    pub fn integer(name: &'static str, about: &'static str) -> Self {
        Self::new(name, ParamKind::Integer, about)
    }

    /// As [`Self::text`], for a `limit` with bounds of its own.
    pub fn page_size(about: &'static str, default: u32, max: u32) -> Self {
        Self::new("limit", ParamKind::PageSize { default, max }, about)
    }

    /// As [`Self::text`], for so many numbers with commas between them.
    pub fn numbers(name: &'static str, about: &'static str, count: RangeInclusive<usize>) -> Self {
        Self::new(name, ParamKind::Numbers { least: *count.start(), most: *count.end() }, about)
    }

    /// As [`Self::text`], for one whose value is `true` or `false`, however it was typed.
    pub fn flag(name: &'static str, about: &'static str) -> Self {
        Self::new(name, ParamKind::Flag, about)
    }

    /// As [`Self::text`], for several of `choices`. Its handler reads them with [`crate::Context::params`].
    pub fn choices(name: &'static str, about: &'static str, choices: impl IntoIterator<Item = &'static str>) -> Self {
        Self::new(name, ParamKind::Choices, about).of(choices)
    }

    /// The standard filters and `lang`.
    pub fn filters() -> Vec<Self> {
        let first = "First day, included: 2015-10-25, 2015-10, 2015, 2015-W43, 2015-Q4, 25 Oct 2015 and the like.";
        let last = "Last day, included. A future day becomes today.";
        let dates = vec![
            Self::new("from_date", ParamKind::FromDate, first).example("2020-01-01"),
            Self::new("to_date", ParamKind::ToDate, last).example("2020-12-31"),
        ];
        [dates, Self::filters_without_dates()].concat()
    }

    /// The standard filters and `lang`, without `from_date` and `to_date`.
    pub fn filters_without_dates() -> Vec<Self> {
        [Self::filters_where(FilterParam::is_standard), vec![Self::lang()]].concat()
    }

    pub(crate) fn filters_on_people() -> Vec<Self> {
        let refuse = |param: Self| match param.kind {
            ParamKind::Filter(filter) if filter.selects_by_place() => Self { kind: ParamKind::Refused, ..param },
            _ => param,
        };
        Self::filters().into_iter().map(refuse).collect()
    }

    /// Those that a list of these records takes beside the standard ones.
    pub fn own_filters(kind: RecordKind) -> Vec<Self> {
        Self::filters_where(|filter| !filter.is_standard() && filter.applies_to.contains(&kind))
    }

    /// `area_level`, for a route that groups by area. It is among the own filters of donations already.
    pub fn area_level() -> Self {
        Self::filter_named("area_level")
    }

    pub(crate) fn stands_for_project(&self) -> bool {
        matches!(self.kind, ParamKind::Filter(filter) if filter.stands_for_project())
    }

    pub(crate) fn lang() -> Self {
        Self::new(
            "lang",
            ParamKind::Lang,
            "Languages for texts, best first. The first two count; the original is the fallback.",
        )
        .example("en")
    }

    /// `page` and `limit`.
    pub fn paging() -> Vec<Self> {
        vec![
            Self::new("page", ParamKind::Page, "The page, from 0.").example("0"),
            Self::new(
                "limit",
                ParamKind::Limit,
                "Rows per page: 10 by default, cut to 50 in JSON. As csv, ndjson or geojson any number goes, and `all`.",
            )
            .example("50"),
        ]
    }

    /// `format`, for a route whose answer is a table.
    pub fn table_format() -> Self {
        Self::format(&[Format::Json, Format::Csv, Format::Ndjson])
    }

    /// `format`, for a table whose rows may have a `latitude` and a `longitude`.
    pub fn map_format() -> Self {
        Self::format(&Format::ALL)
    }

    pub(crate) fn delimiter() -> Self {
        Self::new(
            "delimiter",
            ParamKind::Delimiter,
            "What separates the cells of CSV. With `;`, numbers have decimal commas.",
        )
        .of([",", ";"])
    }

    pub(crate) fn fields(row: Shape) -> Self {
        let about = "The fields of each row, in their order. Without it, all but those that are only given on request.";
        let names = field_names(&row);
        Self { row: Some(row), ..Self::new("fields", ParamKind::Fields, about).of(names) }
    }

    fn format(formats: &[Format]) -> Self {
        Self::new("format", ParamKind::Format, "The answer's format. Without it, `Accept` decides.")
            .of(formats.iter().map(|format| format.name()))
    }

    /// `q`.
    pub fn words() -> Self {
        Self::new(
            "q",
            ParamKind::Words,
            "Words to find, ignoring case and accents. Each must begin a word of the record, or be its plural or singular; the best match comes first.",
        )
        .example("huerto")
    }

    /// `sort`. Its values are each one of `keys`, with a minus sign before a reversed one.
    pub fn sort(keys: impl IntoIterator<Item = &'static str>) -> Self {
        Self::new("sort", ParamKind::Sort, "Up to four keys to order by; a minus sign reverses one.").of(keys)
    }

    pub(crate) fn cursor() -> Self {
        Self::new(
            "cursor",
            ParamKind::Cursor,
            "`start`, or the `meta.next_cursor` of the page before: a walk that new rows do not disturb.",
        )
        .example("start")
    }

    pub(crate) fn record_type() -> Self {
        Self::new("type", ParamKind::RecordType, "The kinds to search; all by default.")
            .of(["project", "call", "matcher", "user"])
    }
}
