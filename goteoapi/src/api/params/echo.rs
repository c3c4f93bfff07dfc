//! The filters in force, as `meta` repeats them.

use indexmap::IndexMap;
use poem_openapi::registry::{MetaSchemaRef, Registry};
use poem_openapi::types::ToJSON;
use poem_openapi::{Object, Union};

use super::Query;
use super::filters::{self, Syntax};
use super::values;
use crate::Shape;
use crate::api::shape::written_only;

/// An id, or a list of them.
#[derive(Clone, Union)]
enum OneOrMany {
    One(String),
    Many(Vec<String>),
}

/// A circle, with its centre as it was typed.
#[derive(Clone, Object)]
struct CircleEcho {
    /// Degrees north.
    latitude: String,
    /// Degrees east.
    longitude: String,
    /// Kilometres.
    radius: f64,
}

#[derive(Clone, Union)]
enum Echo {
    Text(String),
    Texts(Vec<String>),
    Integers(Vec<i64>),
    Number(f64),
    Flag(bool),
    Numbers(Vec<f64>),
    Circle(CircleEcho),
}

impl Syntax {
    /// `normal` has a filter's values in their normal spelling.
    fn echo(self, normal: &[String]) -> Option<Echo> {
        let first = normal.first()?;
        Some(match self {
            Self::Texts(_)
            | Self::FundIds(_)
            | Self::Names(_)
            | Self::Countries(_)
            | Self::Areas(_)
            | Self::AnyOf(_) => Echo::Texts(normal.to_vec()),
            Self::Integers(_) => Echo::Integers(normal.iter().filter_map(|text| text.parse().ok()).collect()),
            Self::Number(_) => Echo::Number(first.parse().ok()?),
            Self::Flag(_) => Echo::Flag(first == "true"),
            // `/search/` has a `type` of its own, which takes several.
            Self::OneOf(_) | Self::Level => Echo::Text(normal.join(",")),
            Self::Circle(_) => {
                let mut typed = first.split(',').map(str::to_owned);
                let radius = values::circle(first).ok()?.radius_km;
                Echo::Circle(CircleEcho { latitude: typed.next()?, longitude: typed.next()?, radius })
            }
            Self::Bounds(_) => {
                let bounds = values::bounds(first).ok()?;
                Echo::Numbers(vec![bounds.west, bounds.south, bounds.east, bounds.north])
            }
        })
    }

    fn shape_of_echo(self) -> Shape {
        match self {
            Self::Texts(_) | Self::Names(_) | Self::Countries(_) | Self::Areas(_) | Self::AnyOf(_) => {
                Shape::of::<Vec<String>>()
            }
            Self::FundIds(_) => Shape::of::<OneOrMany>(),
            Self::Integers(_) => Shape::of::<Vec<i64>>(),
            Self::Number(_) => Shape::of::<f64>(),
            Self::Flag(_) => Shape::of::<bool>(),
            Self::OneOf(_) | Self::Level => Shape::of::<String>(),
            Self::Circle(_) => Shape::of::<CircleEcho>(),
            Self::Bounds(_) => Shape::of::<Vec<f64>>(),
        }
    }
}

/// An object with a field for each filter in force.
#[derive(Clone, Default)]
pub(super) struct FilterEchoes(IndexMap<String, Echo>);

impl FilterEchoes {
    pub fn of(query: &Query) -> Self {
        let echoes = filters::all()
            .filter_map(|filter| Some((filter.name.into(), filter.syntax.echo(query.all(filter.name)?)?)));
        Self(echoes.collect())
    }

    /// For a value that is in force though the request does not give it.
    pub fn set(&mut self, filter: &str, value: &str) {
        self.0.insert(filter.into(), Echo::Text(value.into()));
    }

    fn schema(registry: &mut Registry) -> MetaSchemaRef {
        let with_field = |object: Shape, filter: &super::FilterParam| {
            let about = format!("The `{}` filter.", filter.name).leak();
            object.with(filter.name, about, filter.syntax.shape_of_echo())
        };
        let mut schema = filters::by_name().fold(Shape::object(), with_field).schema(registry);
        if let MetaSchemaRef::Inline(object) = &mut schema {
            object.required.clear();
        }
        schema
    }
}

written_only!(FilterEchoes, "FilterEchoes", Self::schema);

impl ToJSON for FilterEchoes {
    fn to_json(&self) -> Option<serde_json::Value> {
        Some(self.0.iter().map(|(name, echo)| (name, echo.to_json())).collect())
    }
}
