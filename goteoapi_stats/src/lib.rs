//! `/stats/`: figures on donations and projects, by group.
//!
//! `subjects` declares each dimension and measure once. The parameters, their validation, the OpenAPI document and the
//! index all follow from that.

mod answer;
mod calendar;
mod grouping;
mod question;
mod spread;
mod subjects;
mod unplaced;

use std::collections::BTreeMap;

use goteoapi::{Context, Module, Param, Reply, Route, Scope, Shape, Statistic};
use poem_openapi::Object;

use self::subjects::{Aggregate, Dimension, Invests, Measure, Projects, Subject, Unit};

/// The module.
pub struct Stats;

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

fn path<S: Subject>() -> String {
    format!("/stats/{}/", S::NAME)
}

fn describe<S: Subject>() -> (String, StatsSubject) {
    let dimension = |dimension: &Dimension| StatsTerm {
        name: dimension.name.into(),
        description: dimension.about.into(),
        adds_up: !dimension.overlaps(S::KIND),
        ..StatsTerm::default()
    };
    let measure = |measure: &Measure| StatsTerm {
        name: measure.name.into(),
        description: measure.about.into(),
        unit: Some(measure.unit),
        adds_up: measure.aggregate == Aggregate::Sum,
        taken_over: match measure.aggregate {
            Aggregate::Over(names) => Some(names.iter().map(|&name| name.into()).collect()),
            _ => None,
        },
    };
    let subject = StatsSubject {
        endpoint: path::<S>(),
        dimensions: S::dimensions().map(dimension).collect(),
        measures: S::MEASURES.iter().map(measure).collect(),
    };
    (S::NAME.into(), subject)
}

/// A parameter's description, with a line for each of its values.
fn with_lines(about: &str, terms: Vec<StatsTerm>) -> &'static str {
    let lines: String = terms.iter().map(|term| format!("\n- `{}`: {}", term.name, term.description)).collect();
    format!("{about}\n{lines}").leak()
}

fn row_shape<S: Subject>() -> Shape {
    let of_dimensions =
        S::dimensions().flat_map(Dimension::columns).map(|column| (column.name, column.about, column.shape));
    let of_measures = S::MEASURES.iter().map(|measure| (measure.name, measure.about, Shape::of::<f64>()));
    of_dimensions
        .chain(of_measures)
        .fold(Shape::object(), |row, (name, about, shape)| row.with_optional(name, about, shape))
}

fn route<S: Subject>() -> Route {
    let (_, StatsSubject { dimensions, measures, .. }) = describe::<S>();
    let dimension_names = || S::dimensions().map(|dimension| dimension.name);
    let measure_names = || S::MEASURES.iter().map(|measure| measure.name);
    let shape = Shape::object()
        .with(
            "items",
            "A row for each group, with the dimensions and measures that were asked for.",
            row_shape::<S>().list(),
        )
        .with("meta", "The parameters in force, and the number of groups.", Shape::of::<goteoapi::Meta>());
    Route::get(&path::<S>(), S::SUMMARY, answer::answer::<S>)
        .operation_id(format!("group_{}", S::NAME).leak())
        .params([
            Param::choices("by", with_lines("Up to three dimensions to group by.", dimensions), dimension_names()),
            Param::choices(
                "measures",
                with_lines("What to measure; the first two by default.", measures),
                measure_names(),
            ),
            Param::sort(dimension_names().chain(measure_names())),
            Param::integer("limit", "The most groups to give, after sorting. All by default.").example("10"),
            Param::flag("fill", "Whether periods without records are groups too, with zeros. True by default."),
            Param::map_format(),
        ])
        .params(S::params())
        .params(Param::filters())
        .answers(shape)
}

impl Module for Stats {
    fn name(&self) -> &'static str {
        "stats"
    }

    fn routes(&self, _: &[Statistic]) -> Vec<Route> {
        let index = |_: Context| async {
            Ok(Reply::json(&StatsIndex {
                message: "Figures by group: give `by`, `measures` and any of the standard filters".into(),
                subjects: [describe::<Invests>(), describe::<Projects>()].into(),
            }))
        };
        let index = Route::get("/stats/", "The dimensions and measures of figures by group.", index);
        vec![index.scope(Scope::Open).answers(Shape::of::<StatsIndex>()), route::<Invests>(), route::<Projects>()]
    }
}
