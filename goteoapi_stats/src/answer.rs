//! The groups that answer a question, with their names, and as a table.

use std::sync::Arc;

use goteoapi::ledger::MoneySource;
use goteoapi::table::{Cell, Column, Read, Table, column};
use goteoapi::{Context, District, FacetValue, Interval, Result};
use itertools::Itertools;

use crate::tally::{Tally, TallyPlan};
use crate::unplaced::Unplaced;
use crate::{AnyQuestion, Dimension, Measure};

/// A group's value in one dimension.
#[derive(Clone, Default, PartialEq)]
pub struct Key {
    /// `None` for the records that have none.
    pub value: Option<FacetValue>,
    /// That of a record which is public, or of an entry of a taxonomy.
    pub name: Option<String>,
    /// In a question per inhabitant, those of an area that has a figure.
    pub population: Option<i64>,
}

/// One group, with a key for each dimension and a figure for each measure.
pub struct Group<K, F> {
    /// In the order of the question's dimensions.
    pub keys: K,
    /// In the order of its measures.
    pub figures: F,
}

/// A group of a question whose terms are only known at run time.
pub type AnyGroup = Group<Vec<Key>, Vec<f64>>;

/// What a question is answered with.
pub struct Answer<K, F> {
    /// In their order.
    pub groups: Vec<Group<K, F>>,
    /// How many groups there are, before any limit.
    pub(crate) total: usize,
    /// For each dimension of place.
    pub(crate) unplaced: Vec<Unplaced>,
}

pub(crate) type AnyAnswer = Answer<Vec<Key>, Vec<f64>>;

impl Key {
    /// Its value, as the filter of its dimension takes it.
    pub fn id(&self) -> Option<String> {
        self.value.as_ref().map(FacetValue::to_string)
    }

    /// For a dimension of time.
    pub fn interval(&self) -> Option<Interval> {
        if let Some(FacetValue::Interval(interval)) = self.value { Some(interval) } else { None }
    }

    /// For [`Dimension::Source`].
    pub fn source(&self) -> Option<MoneySource> {
        if let Some(FacetValue::Source(source)) = self.value { Some(source) } else { None }
    }

    /// For [`Dimension::District`].
    pub fn district(&self) -> Option<&Arc<District>> {
        if let Some(FacetValue::District(district)) = &self.value { Some(district) } else { None }
    }

    fn cell(&self) -> Cell<'_> {
        match &self.value {
            None => Cell::Null,
            Some(FacetValue::Number(number)) => Cell::Integer(*number),
            Some(FacetValue::Flag(flag)) => Cell::Flag(*flag),
            Some(FacetValue::Text(text)) => Cell::Text(text.into()),
            Some(other) => Cell::Text(other.to_string().into()),
        }
    }
}

/// For each value of the dimension at `position`, its name. Only those that a group has are looked up.
async fn names(cx: &Context, dimension: Dimension, position: usize, tally: &Tally) -> Result<Vec<Option<String>>> {
    let values = &tally.values[position];
    let mut names = vec![None; values.len()];
    let Some(by) = dimension.named_by() else { return Ok(names) };
    let shown: Vec<usize> = tally.rows.iter().filter_map(|row| Some(row.keys[position]? as usize)).unique().collect();
    let found = cx.names(by, &shown.iter().map(|&value| &values[value]).collect::<Vec<_>>()).await?;
    for (value, name) in shown.into_iter().zip(found) {
        names[value] = name;
    }
    Ok(names)
}

impl AnyQuestion {
    pub(crate) async fn groups(&self, cx: &Context) -> Result<AnyAnswer> {
        self.check(cx.settings())?;
        let cx = cx.under(self.filter.clone());
        let plan = TallyPlan::new(self, cx.settings())?;
        let tally = cx.count_once(&[self.subject.kind()], move |selection| plan.tally(selection)).await??;
        let mut all_names = Vec::new();
        for (position, &dimension) in self.dimensions.iter().enumerate() {
            all_names.push(names(&cx, dimension, position, &tally).await?);
        }
        let Tally { values, rows, populations, total, unplaced } = tally;
        let key = |position: usize, value: Option<u32>, population: Option<i64>| match value {
            Some(value) => Key {
                value: Some(values[position][value as usize].clone()),
                name: all_names[position][value as usize].clone(),
                population: population.filter(|_| self.dimensions[position].is_area()),
            },
            None => Key::default(),
        };
        let groups = rows.into_iter().zip(populations).map(|(row, population)| Group {
            keys: (0..self.dimensions.len()).map(|position| key(position, row.keys[position], population)).collect(),
            figures: row.figures,
        });
        Ok(Answer { groups: groups.collect(), total, unplaced })
    }
}

fn district_column(
    position: usize,
    name: &str,
    cell: fn(&District) -> Cell<'static>,
    about: &'static str,
) -> Column<AnyGroup> {
    let read = Read::any(move |group: &AnyGroup| group.keys[position].district().map_or(Cell::Null, |own| cell(own)));
    column(name, read, about)
}

/// The dimension's own column, then those that go with it. `position` is that of its key in a group.
pub(crate) fn dimension_columns(dimension: Dimension, position: usize) -> Vec<Column<AnyGroup>> {
    let value = Read::any(move |group: &AnyGroup| group.keys[position].cell());
    let mut columns = vec![column(dimension.name(), value, dimension.about())];
    if dimension.named_by().is_some() {
        let name = Read::any(move |group: &AnyGroup| {
            group.keys[position].name.as_ref().map_or(Cell::Null, |name| Cell::Text(name.into()))
        });
        columns.push(column(format!("{}-name", dimension.name()), name, "Its name, if it is public."));
    }
    if dimension == Dimension::District {
        let (of_point, reach) =
            ("That of the district's point.", "How far the district reaches from its point, in km.");
        columns.extend([
            district_column(position, "latitude", |district| Cell::Number(district.point.y()), of_point),
            district_column(position, "longitude", |district| Cell::Number(district.point.x()), of_point),
            district_column(position, "radius", |district| Cell::Integer(district.radius_km.into()), reach),
        ]);
    }
    columns
}

fn measure_column(measure: Measure, position: usize, is_known: bool, is_whole: bool) -> Column<AnyGroup> {
    let read = match (is_known, is_whole) {
        (false, _) => Read::Number(|_| None),
        (true, true) => Read::any(move |group: &AnyGroup| Cell::Integer(group.figures[position] as i64)),
        (true, false) => Read::any(move |group: &AnyGroup| Cell::Number(group.figures[position])),
    };
    column(measure.name(), read, measure.about())
}

impl AnyGroup {
    /// Those of its area, in a question per inhabitant.
    pub fn population(&self) -> Option<i64> {
        self.keys.iter().find_map(|key| key.population)
    }

    /// Its figure at `position`, for each of them.
    pub fn per_inhabitant(&self, position: usize) -> Option<f64> {
        Some(goteoapi::round(self.figures[position] / self.population()? as f64, 4))
    }
}

pub(crate) fn columns_per_inhabitant(measures: &[Measure], is_known: bool) -> Vec<Column<AnyGroup>> {
    let about = "With per=inhabitant, those of the area; null where it has no figure.";
    let mut columns = vec![column("population", Read::Integer(AnyGroup::population), about)];
    for (position, measure) in measures.iter().enumerate() {
        let read = Read::any(move |group: &AnyGroup| {
            group.per_inhabitant(position).filter(|_| is_known).map_or(Cell::Null, Cell::Number)
        });
        columns.extend(measure.name_per_inhabitant().map(|name| column(name, read, "That measure over `population`.")));
    }
    columns
}

/// Unless its figures are known, each of them is null.
pub(crate) fn table(question: &AnyQuestion, is_known: bool) -> Table<AnyGroup> {
    let mut columns = Vec::new();
    for (position, &dimension) in question.dimensions.iter().enumerate() {
        columns.extend(dimension_columns(dimension, position));
    }
    for (position, &measure) in question.measures.iter().enumerate() {
        let is_whole = measure.is_whole() && !(question.scale.prices.is_some() && measure.goes_by_prices());
        columns.push(measure_column(measure, position, is_known, is_whole));
    }
    if question.scale.is_per_inhabitant {
        columns.extend(columns_per_inhabitant(&question.measures, is_known));
    }
    Table::new(columns)
}
