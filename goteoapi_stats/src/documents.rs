//! What clients are told of the terms: the index, and each route's parameters and schema.

use std::collections::BTreeMap;

use goteoapi::{Context, Meta, Param, Reply, Route, Scope, Shape};
use poem_openapi::Object;

use crate::answer::{columns_per_inhabitant, dimension_columns};
use crate::{Aggregate, Dimension, Measure, Subject, Unit};

/// A dimension or a measure.
#[derive(Default, Object)]
#[oai(rename_all = "kebab-case", skip_serializing_if_is_none)]
struct StatsTerm {
    /// Its name in `by` or `measures`, and in each row.
    name: String,
    /// What it means.
    description: String,
    /// For a measure, what its figures are. Money is in the platform's currency.
    unit: Option<Unit>,
    /// Whether groups add up to their whole. That takes a measure that is a sum, and dimensions that put a record in one group.
    adds_up: bool,
    /// For a mean, a share or a quantile: where these measures are all 0, its own 0 stands for nothing.
    taken_over: Option<Vec<String>>,
}

/// What can be asked about one kind of record.
#[derive(Object)]
struct StatsSubject {
    /// Its route.
    endpoint: String,
    /// What its records can be grouped by.
    dimensions: Vec<StatsTerm>,
    /// What can be measured in each group. The first two are the default.
    measures: Vec<StatsTerm>,
}

/// The figures by group.
#[derive(Object)]
struct StatsIndex {
    /// What they are.
    message: String,
    /// Each kind of record.
    subjects: BTreeMap<String, StatsSubject>,
}

fn describe(subject: Subject) -> StatsSubject {
    let dimension = |dimension: Dimension| StatsTerm {
        name: dimension.name().into(),
        description: dimension.about().into(),
        adds_up: dimension.adds_up(subject),
        ..StatsTerm::default()
    };
    let measure = |measure: Measure| StatsTerm {
        name: measure.name().into(),
        description: measure.about().into(),
        unit: Some(measure.unit()),
        adds_up: measure.aggregate() == Aggregate::Sum,
        taken_over: match measure.aggregate() {
            Aggregate::Over(others) => Some(others.iter().map(|other| other.name().into()).collect()),
            _ => None,
        },
    };
    StatsSubject {
        endpoint: subject.path(),
        dimensions: subject.dimensions().map(dimension).collect(),
        measures: subject.measures().map(measure).collect(),
    }
}

pub fn index() -> Route {
    let index = |_: Context| async {
        Ok(Reply::json(&StatsIndex {
            message: "Figures by group: give `by`, `measures` and any of the standard filters".into(),
            subjects: Subject::ALL.map(|subject| (subject.name().into(), describe(subject))).into(),
        }))
    };
    let route = Route::get("/stats/", "The dimensions and measures of figures by group.", index);
    route.scope(Scope::Open).answers(Shape::of::<StatsIndex>())
}

/// A parameter's description, with a line for each of its values.
fn with_lines(about: &str, terms: Vec<StatsTerm>) -> &'static str {
    let lines: String = terms.iter().map(|term| format!("\n- `{}`: {}", term.name, term.description)).collect();
    format!("{about}\n{lines}").leak()
}

pub fn params(subject: Subject) -> Vec<Param> {
    let StatsSubject { dimensions, measures, .. } = describe(subject);
    let dimension_names = || subject.dimensions().map(Dimension::name);
    let measure_names = || subject.measures().map(Measure::name);
    let per_inhabitant = subject.measures().filter_map(Measure::name_per_inhabitant).map(|name| &*name.leak());
    let mut params = vec![
        Param::choices("by", with_lines("Up to three dimensions to group by.", dimensions), dimension_names()),
        Param::choices("measures", with_lines("What to measure; the first two by default.", measures), measure_names()),
        Param::sort(dimension_names().chain(measure_names()).chain(per_inhabitant)),
        Param::choices(
            "per",
            "By area or project_area: adds its population, and each sum for each inhabitant. It needs the setting `population`.",
            ["inhabitant"],
        ),
        Param::integer("prices", "Gives money in this year's prices. It needs the setting `price_index`."),
        Param::integer("limit", "The most groups to give, after sorting. All by default.").example("10"),
        Param::flag("fill", "Whether periods without records are groups too, with zeros. True by default."),
        Param::map_format(),
    ];
    params.extend(Param::own_filters(subject.kind()));
    params.extend((subject == Subject::Projects).then(Param::area_level));
    params.extend(Param::filters());
    params
}

/// Those of [`dimension_columns`], in their order.
fn shapes_of_columns(dimension: Dimension) -> Vec<Shape> {
    use Dimension::{CampaignDay, Category, District, Footprint, Matched, Sdg, SocialCommitment};
    let (text, number, integer) = (Shape::of::<String>, Shape::of::<f64>, Shape::of::<i64>);
    match dimension {
        Category | SocialCommitment | Sdg | Footprint | CampaignDay => vec![integer(), text()],
        Matched => vec![Shape::of::<bool>()],
        District => vec![text(), number(), number(), integer()],
        _ => vec![text(), text()],
    }
}

pub fn shape(subject: Subject) -> Shape {
    let mut row = Shape::object();
    for dimension in subject.dimensions() {
        for (column, shape) in dimension_columns(dimension, 0).into_iter().zip(shapes_of_columns(dimension)) {
            row = row.with_optional(column.name.leak(), column.about, shape);
        }
    }
    for measure in subject.measures() {
        row = row.with_optional(measure.name(), measure.about(), Shape::of::<f64>());
    }
    for column in columns_per_inhabitant(&Vec::from_iter(subject.measures()), true) {
        row = row.with_optional(column.name.leak(), column.about, Shape::of::<f64>());
    }
    Shape::object()
        .with("items", "A row for each group, with the dimensions and measures that were asked for.", row.list())
        .with("meta", "The parameters in force, and the number of groups.", Shape::of::<Meta>())
}
