//! The kinds of record, each with its dimensions and measures.

mod invests;
mod projects;

use goteoapi::{By, Day, Facet, FacetValue, Param, RecordKind, Selection, Shape, round};
use serde::Serialize;

pub use self::invests::Invests;
pub use self::projects::Projects;
use crate::calendar::Grain;
use crate::grouping::Grouping;

pub trait Subject: Sized + 'static {
    const NAME: &str;
    const SUMMARY: &str;
    const KIND: RecordKind;
    /// Those beyond the ones that all subjects have.
    const OWN_DIMENSIONS: &[Dimension];
    /// The first two are the default.
    const MEASURES: &[Measure];

    /// Its own filters.
    fn params() -> Vec<Param>;

    fn count(selection: Selection<'_>) -> usize;

    /// The day of each selected record.
    fn days(selection: Selection<'_>) -> impl Iterator<Item = Option<Day>>;

    fn facet(selection: Selection<'_>, by: By) -> Facet;

    fn dimensions() -> impl Iterator<Item = &'static Dimension> {
        SHARED_DIMENSIONS.iter().chain(Self::OWN_DIMENSIONS)
    }
}

pub struct Dimension {
    pub name: &'static str,
    pub source: Source,
    /// The column that has each value's name.
    pub name_column: Option<&'static str>,
    pub about: &'static str,
}

#[derive(Clone, Copy)]
pub enum Source {
    Time(Grain),
    Facet(By),
    /// Its values come in their own order.
    Own(fn(Selection<'_>) -> Facet),
}

/// One field of a row.
pub struct Column {
    pub name: &'static str,
    pub about: &'static str,
    pub shape: Shape,
}

/// A measure of one group.
#[derive(Clone, Copy, PartialEq, PartialOrd, Serialize)]
#[serde(untagged)]
pub enum Figure {
    Whole(i64),
    Fraction(f64),
}

impl From<Figure> for f64 {
    fn from(figure: Figure) -> Self {
        match figure {
            Figure::Whole(number) => number as Self,
            Figure::Fraction(number) => number,
        }
    }
}

/// What a measure's figures are.
#[derive(Clone, Copy, poem_openapi::Enum)]
#[oai(rename = "StatsUnit", rename_all = "lowercase")]
pub enum Unit {
    Count,
    Money,
    Percent,
    Days,
    Ratio,
}

/// How a measure comes from the records of a group.
#[derive(Clone, Copy, PartialEq)]
pub enum Aggregate {
    /// The figures of groups add up.
    Sum,
    /// A count of things that may be in several groups.
    Distinct,
    /// A mean, a share or a quantile. It is one of nothing where all of these measures are 0.
    Over(&'static [&'static str]),
}

pub struct Measure {
    pub name: &'static str,
    pub unit: Unit,
    pub aggregate: Aggregate,
    pub about: &'static str,
    /// Gives a figure for each group.
    pub compute: fn(Selection<'_>, &Grouping) -> Vec<Figure>,
}

const fn dimension(name: &'static str, source: Source, about: &'static str) -> Dimension {
    Dimension { name, source, name_column: None, about }
}

const fn named(name: &'static str, name_column: &'static str, by: By, about: &'static str) -> Dimension {
    Dimension { name, source: Source::Facet(by), name_column: Some(name_column), about }
}

const SHARED_DIMENSIONS: &[Dimension] = &[
    dimension("day", Source::Time(Grain::Day), "The day, as 2020-01-31."),
    dimension("week", Source::Time(Grain::Week), "The ISO week, as 2020-W05."),
    dimension("month", Source::Time(Grain::Month), "The month, as 2020-01."),
    dimension("quarter", Source::Time(Grain::Quarter), "The quarter, as 2020-Q1."),
    dimension("year", Source::Time(Grain::Year), "The year, as 2020."),
    named("node", "node-name", By::Node, "Each channel that has or lists the project."),
    named("call", "call-name", By::Call, "The call that a donation came through, or each public call of a project."),
    named(
        "matcher",
        "matcher-name",
        By::Matcher,
        "The matcher that a donation came through, or each active matcher in which a project is active.",
    ),
    named("category", "category-name", By::Category, "Each category of the project."),
    named("social_commitment", "social_commitment-name", By::SocialCommitment, "The project's social commitment."),
    named("sdg", "sdg-name", By::Sdg, "Each Sustainable Development Goal of the project."),
    named("footprint", "footprint-name", By::Footprint, "Each footprint of the project."),
    dimension("country", Source::Facet(By::Country), "The ISO 3166 code of the record's country."),
    dimension("region", Source::Facet(By::Region), "The record's region, or its country where that is empty."),
    dimension("city", Source::Facet(By::City), "The record's town."),
    named(
        "area",
        "area-name",
        By::Area,
        "The record's own area at `area_level`: for a donation, its donor's. One with fewer than ten people is no group.",
    ),
    named("project_area", "project_area-name", By::ProjectArea, "The project's area at `area_level`."),
    dimension("project_country", Source::Facet(By::ProjectCountry), "The ISO 3166 code of the project's country."),
    named("license", "license-name", By::License, "Each licence of the project's social rewards."),
    dimension(
        "matched",
        Source::Facet(By::Matched),
        "Whether a call or a matcher has given to the project; null where its amounts are withheld.",
    ),
];

impl Dimension {
    /// Whether a record can be in several of its groups.
    pub fn overlaps(&self, records: RecordKind) -> bool {
        match self.source {
            Source::Facet(By::Node | By::Category | By::Sdg | By::Footprint | By::License) => true,
            Source::Facet(By::Call | By::Matcher) => records == RecordKind::Projects,
            _ => false,
        }
    }

    pub fn is_district(&self) -> bool {
        matches!(self.source, Source::Facet(By::District))
    }

    pub fn is_area(&self) -> bool {
        matches!(self.source, Source::Facet(By::Area | By::ProjectArea))
    }

    pub fn is_by(&self, by: By) -> bool {
        matches!(self.source, Source::Facet(own) if own == by)
    }

    pub fn is_origin(&self) -> bool {
        matches!(self.source, Source::Facet(By::Origin))
    }

    pub fn is_place(&self) -> bool {
        let is_named = matches!(self.source, Source::Facet(By::Country | By::Region | By::City | By::ProjectCountry));
        is_named || self.is_district() || self.is_area() || self.is_origin()
    }

    /// Its own, and those that go with it.
    pub fn columns(&self) -> Vec<Column> {
        let column = |name, about, shape| Column { name, about, shape };
        let shape = match self.source {
            Source::Facet(By::Category | By::SocialCommitment | By::Sdg | By::Footprint | By::CampaignDay) => {
                Shape::of::<i64>()
            }
            Source::Facet(By::Matched) => Shape::of::<bool>(),
            _ => Shape::of::<String>(),
        };
        let mut columns = vec![column(self.name, self.about, shape)];
        columns.extend(self.name_column.map(|name| column(name, "Its name, if it is public.", Shape::of::<String>())));
        if self.is_district() {
            columns.push(column("latitude", "That of the district's point.", Shape::of::<f64>()));
            columns.push(column("longitude", "That of the district's point.", Shape::of::<f64>()));
            columns.push(column("radius", "How far the district reaches from its point, in km.", Shape::of::<i64>()));
        }
        columns
    }
}

/// A facet in which each record has one of `names`, by its position, or none.
fn one_of(names: impl IntoIterator<Item = String>, records: impl Iterator<Item = Option<usize>>) -> Facet {
    let values: Vec<FacetValue> = names.into_iter().map(FacetValue::Text).collect();
    let sets = std::iter::once(Vec::new()).chain((0..values.len() as u32).map(|value| vec![value])).collect();
    Facet {
        values,
        sets,
        records: records.map(|position| position.map_or(0, |position| position as u32 + 1)).collect(),
    }
}

/// The same, for the variants of an enum, under their names in JSON.
fn one_variant_of<T: PartialEq + poem_openapi::types::ToJSON>(
    variants: &[T],
    records: impl Iterator<Item = T>,
) -> Facet {
    let names = variants.iter().map(|variant| variant.to_json_string().trim_matches('"').to_owned());
    one_of(names, records.map(|record| variants.iter().position(|variant| *variant == record)))
}

fn wholes(numbers: Vec<i64>) -> Vec<Figure> {
    numbers.into_iter().map(Figure::Whole).collect()
}

/// A mean or share of nothing is 0.
fn ratios(parts: Vec<i64>, wholes: Vec<i64>) -> Vec<Figure> {
    let ratio = |(part, whole): (i64, i64)| if whole == 0 { 0.0 } else { round(part as f64 / whole as f64, 2) };
    parts.into_iter().zip(wholes).map(ratio).map(Figure::Fraction).collect()
}
