//! Names the groups, and writes them as rows.

use foldhash::HashMap;
use goteoapi::{Context, District, Error, FacetValue, Meta, Periods, Reply, Result};
use indexmap::IndexSet;
use serde::Serialize;

use crate::question::{Groups, Question};
use crate::subjects::{Dimension, Figure, Source, Subject};

#[derive(Serialize)]
#[serde(untagged)]
enum Cell<'a> {
    Null,
    Flag(bool),
    Text(&'a str),
    Made(String),
    Figure(Figure),
}

struct Row<'a> {
    columns: &'a [&'static str],
    cells: Vec<Cell<'a>>,
}

impl Serialize for Row<'_> {
    fn serialize<S: serde::Serializer>(&self, out: S) -> Result<S::Ok, S::Error> {
        out.collect_map(self.columns.iter().zip(&self.cells))
    }
}

#[derive(Serialize)]
struct Answer<'a> {
    items: Vec<Row<'a>>,
    meta: Meta,
}

/// The names of one dimension's values, by their positions.
type Names = HashMap<u32, String>;

async fn names(cx: &Context, dimension: &Dimension, position: usize, groups: &Groups) -> Result<Names> {
    let (Source::Facet(by), Some(_)) = (dimension.source, dimension.name_column) else { return Ok(Names::default()) };
    let shown: IndexSet<u32> = groups.rows.iter().filter_map(|(key, _)| key[position]).collect();
    let values: Vec<_> = shown.iter().map(|&value| &groups.values[position][value as usize]).collect();
    let names = cx.names(by, &values).await?;
    Ok(shown.into_iter().zip(names).filter_map(|(value, name)| Some((value, name?))).collect())
}

/// In the order of [`Dimension::columns`].
fn push_cells<'a>(
    cells: &mut Vec<Cell<'a>>,
    dimension: &Dimension,
    value: Option<&'a FacetValue>,
    name: Option<&'a String>,
) {
    match value {
        Some(FacetValue::Number(id)) => cells.push(Cell::Figure(Figure::Whole(*id))),
        Some(&FacetValue::Flag(flag)) => cells.push(Cell::Flag(flag)),
        Some(FacetValue::Text(text)) => cells.push(Cell::Text(text)),
        Some(&FacetValue::District { latitude, longitude, radius_km }) => {
            cells.push(Cell::Made(District { latitude, longitude, radius_km }.id()));
            cells.extend(
                [Figure::Fraction(latitude), Figure::Fraction(longitude), Figure::Whole(radius_km.into())]
                    .map(Cell::Figure),
            );
        }
        _ if dimension.is_district() => cells.extend([Cell::Null, Cell::Null, Cell::Null, Cell::Null]),
        _ => cells.push(Cell::Null),
    }
    cells.extend(dimension.name_column.map(|_| name.map_or(Cell::Null, |name| Cell::Text(name))));
}

pub async fn answer<S: Subject>(cx: Context) -> Result<Reply> {
    let question = Question::read::<S>(&cx)?;
    let asked = question.clone();
    let periods = Periods::new(cx.period(), Vec::new());
    let counted = cx.count(periods, &[S::KIND], move |selection| asked.answer::<S>(selection)).await?;
    let groups = counted.into_iter().next().ok_or_else(|| Error::internal("a count has no period"))??;

    let mut all_names = Vec::new();
    for (position, dimension) in question.dimensions.iter().enumerate() {
        all_names.push(names(&cx, dimension, position, &groups).await?);
    }
    let of_dimensions = question.dimensions.iter().flat_map(|dimension| dimension.columns()).map(|column| column.name);
    let columns: Vec<&str> = of_dimensions.chain(question.measures().iter().map(|measure| measure.name)).collect();
    let rows = groups.rows.iter().map(|(key, figures)| {
        let mut cells = Vec::with_capacity(columns.len());
        for (position, dimension) in question.dimensions.iter().enumerate() {
            let value = key[position].map(|value| &groups.values[position][value as usize]);
            push_cells(&mut cells, dimension, value, key[position].and_then(|value| all_names[position].get(&value)));
        }
        cells.extend(figures.iter().copied().map(Cell::Figure));
        Row { columns: &columns, cells }
    });
    let uses_areas = question.dimensions.iter().any(|dimension| dimension.is_area() || dimension.is_origin());
    let meta = if uses_areas { cx.meta_by_area() } else { cx.meta() }.with_total(groups.total);
    let meta = groups.unplaced.iter().fold(meta, |meta, unplaced| unplaced.add_to(meta, S::NAME));
    if cx.wants_table() {
        return cx.table_of_groups(&columns, &rows.collect::<Vec<_>>(), &meta, question.outlined());
    }
    Reply::serialized(&Answer { items: rows.collect(), meta })
}
