//! Names the groups, and writes them as rows.

use foldhash::HashMap;
use goteoapi::{By, Context, Error, FacetValue, Meta, Periods, RecordKind, Reply, Result};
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
        Some(FacetValue::District(district)) => cells.extend([
            Cell::Text(&district.id),
            Cell::Figure(Figure::Fraction(district.point.y())),
            Cell::Figure(Figure::Fraction(district.point.x())),
            Cell::Figure(Figure::Whole(district.radius_km.into())),
        ]),
        _ if dimension.is_district() => cells.extend([Cell::Null, Cell::Null, Cell::Null, Cell::Null]),
        _ => cells.push(Cell::Null),
    }
    cells.extend(dimension.name_column.map(|_| name.map_or(Cell::Null, |name| Cell::Text(name))));
}

fn meta<S: Subject>(cx: &Context, question: &Question, groups: &Groups) -> Meta {
    let is_by = |by| question.dimensions.iter().any(|dimension| dimension.is_by(by));
    let mut meta = cx.meta().with_total(groups.total);
    if is_by(By::Area) || is_by(By::ProjectArea) || is_by(By::Origin) {
        meta = cx.noting_area_level(meta);
    }
    for unplaced in &groups.unplaced {
        meta = unplaced.add_to(meta, S::NAME);
    }
    if S::KIND != RecordKind::Donations {
        return meta;
    }
    if is_by(By::Area) && cx.ledger().pools_people() {
        meta = meta.with_note("An area in which fewer than ten people have a known place has no row. That is not 0.");
    }
    if question.measures().iter().any(|measure| measure.name == "donors")
        && cx.estimates_donors()
        && !is_by(By::Project)
    {
        meta = meta.with_estimates(&["donors"]);
    }
    cx.noting_unplaced_donations(meta)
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
    let is_unknown = S::KIND == RecordKind::Donations && cx.has_too_few_people();
    let rows = groups.rows.iter().map(|(key, figures)| {
        let mut cells = Vec::with_capacity(columns.len());
        for (position, dimension) in question.dimensions.iter().enumerate() {
            let value = key[position].map(|value| &groups.values[position][value as usize]);
            push_cells(&mut cells, dimension, value, key[position].and_then(|value| all_names[position].get(&value)));
        }
        cells.extend(figures.iter().map(|&figure| if is_unknown { Cell::Null } else { Cell::Figure(figure) }));
        Row { columns: &columns, cells }
    });
    let meta = meta::<S>(&cx, &question, &groups);
    if cx.wants_table() {
        return cx.table_of_groups(&columns, &rows.collect::<Vec<_>>(), &meta, question.outlined());
    }
    Reply::serialized(&Answer { items: rows.collect(), meta })
}
