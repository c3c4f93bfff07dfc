//! The layers. A feature's properties are the columns of its table.

use futures_util::FutureExt;
use futures_util::future::BoxFuture;
use geo::orient::Direction;
use geo::{LineString, MultiPolygon, Orient, Polygon, Rect};
use goteoapi::{Context, Error, Param, Result, compare_ids, round};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use serde_json::value::{RawValue, to_raw_value};

use super::question::Question;
use crate::api::{page, pairs, rows_of};
use crate::tables::column::{Cell, Table};
use crate::tables::money::{CALL_FIELDS, CALLS, MATCHER_FIELDS, MATCHERS};
use crate::tables::places::{self, AREAS, Area, DISTRICTS, District};
use crate::tables::projects::{PROJECT_FIELDS, PROJECTS};

type Position = [f64; 2];

#[derive(Serialize, Deserialize)]
#[serde(tag = "type", content = "coordinates")]
enum Geometry {
    Point(Position),
    MultiPolygon(Vec<Vec<Vec<Position>>>),
}

impl Geometry {
    /// Wound as RFC 7946 asks, with its six decimals.
    fn of_outline(outline: &MultiPolygon) -> Self {
        let ring = |ring: &LineString| ring.coords().map(|at| [round(at.x, 6), round(at.y, 6)]).collect();
        let rings =
            |polygon: &Polygon| std::iter::once(polygon.exterior()).chain(polygon.interiors()).map(ring).collect();
        Self::MultiPolygon(outline.orient(Direction::Default).iter().map(rings).collect())
    }
}

#[derive(Serialize)]
#[serde(tag = "type")]
pub struct Feature {
    id: String,
    geometry: Option<Geometry>,
    properties: Box<RawValue>,
}

struct Properties<'a, R: 'static>(&'a Table<R>, &'a R);

impl<R> Serialize for Properties<'_, R> {
    fn serialize<S: serde::Serializer>(&self, out: S) -> Result<S::Ok, S::Error> {
        out.collect_map(self.0.columns.iter().map(|column| (column.name, column.cell(self.1))))
    }
}

fn cell<'a, R>(table: &Table<R>, row: &'a R, name: &str) -> Cell<'a> {
    table.columns.iter().find(|column| column.name == name).map_or(Cell::Null, |column| column.cell(row))
}

impl Feature {
    fn new<R>(table: &Table<R>, row: &R, geometry: Option<Geometry>) -> Result<Self> {
        let id = if let Cell::Text(id) = cell(table, row, "id") { id.into() } else { String::new() };
        Ok(Self { id, geometry, properties: to_raw_value(&Properties(table, row)).map_err(Error::internal)? })
    }

    pub fn has_id(&self, id: &str) -> bool {
        compare_ids(&self.id, id).is_eq()
    }
}

/// One page.
pub struct Found {
    pub features: Vec<Feature>,
    pub total: usize,
    pub notes: Vec<String>,
}

pub struct Collection {
    pub id: &'static str,
    pub about: &'static str,
    pub find: for<'a> fn(&'a Context, &'a Question) -> BoxFuture<'a, Result<Found>>,
}

pub static COLLECTIONS: [Collection; 5] = [
    Collection {
        id: "projects",
        about: "Published projects, by the day of publication. A point is a venue or a town only where `precision` is `point`. One without a place has no geometry.",
        find: |cx, question| records(cx, question, &PROJECTS, "project", PROJECT_FIELDS).boxed(),
    },
    Collection {
        id: "calls",
        about: "Public matchfunding calls, by the day on which they opened.",
        find: |cx, question| records(cx, question, &CALLS, "call", CALL_FIELDS).boxed(),
    },
    Collection {
        id: "matchers",
        about: "Active matchers, by the day on which they were made.",
        find: |cx, question| records(cx, question, &MATCHERS, "matcher", MATCHER_FIELDS).boxed(),
    },
    Collection {
        id: "districts",
        about: "The districts that donors are placed in, with the sums of their donations. Those without one are left out. `datetime` narrows the sums.",
        find: |cx, question| districts(cx, question).boxed(),
    },
    Collection {
        id: "areas",
        about: "Official territories, with what their projects raised and what their people gave. Levels overlap, so filter by `level`. \
            `datetime` narrows the sums. Spain's outlines: Instituto Geográfico Nacional, CC BY 4.0.",
        find: |cx, question| areas(cx, question).boxed(),
    },
];

/// `filter` is the API's for one of them.
async fn records<R: DeserializeOwned>(
    cx: &Context,
    question: &Question,
    table: &Table<R>,
    filter: &str,
    fields: &str,
) -> Result<Found> {
    let parameters = [question.selection(filter), question.dates.clone(), pairs(&[("fields", fields)])].concat();
    let list = page(cx, &format!("/{}/", table.name), parameters, question.page, question.limit).await?;
    let feature = |row: &R| match (cell(table, row, "longitude"), cell(table, row, "latitude")) {
        (Cell::Number(east), Cell::Number(north)) => Feature::new(table, row, Some(Geometry::Point([east, north]))),
        _ => Feature::new(table, row, None),
    };
    Ok(Found {
        features: rows_of(&list)?.iter().map(feature).collect::<Result<_>>()?,
        total: list.total,
        notes: Vec::new(),
    })
}

/// Tells whether a district's box reaches into the question's. The API's own filter only tests its point.
fn box_tester(cx: &Context, question: &Question) -> Result<impl Fn(Rect) -> bool + use<>> {
    #[derive(Deserialize)]
    struct Echo {
        bbox: Option<[f64; 4]>,
    }
    let meta = cx.with_filters(&Param::filters(), &question.selection(""))?.meta();
    let Echo { bbox } =
        serde_json::to_string(&meta).and_then(|meta| serde_json::from_str(&meta)).map_err(Error::internal)?;
    Ok(move |bounds: Rect| {
        let ((west, south), (east, north)) = (bounds.min().x_y(), bounds.max().x_y());
        bbox.is_none_or(|[left, bottom, right, top]| {
            let is_across = if left <= right { west <= right && east >= left } else { west <= right || east >= left };
            is_across && south <= top && north >= bottom
        })
    })
}

async fn districts(cx: &Context, question: &Question) -> Result<Found> {
    let is_in_box = box_tester(cx, question)?;
    let rows = places::districts(cx, &question.dates).await?;
    let unplaced = rows.iter().filter(|row| row.district.is_none());
    let notes =
        unplaced.map(|row| format!("{} donations, of {} in all, have no district.", row.invests, row.amount)).collect();
    let is_wanted = |row: &District| question.id.is_none() || question.id == row.district;
    let ledger = cx.ledger();
    let with_ids = rows.iter().filter(|row| is_wanted(row)).filter_map(|row| Some((row, row.district.as_deref()?)));
    let wanted: Vec<_> = with_ids.filter(|(_, id)| ledger.bounds_of(id).is_some_and(&is_in_box)).collect();
    let feature =
        |&(row, id): &(&District, &str)| Feature::new(&DISTRICTS, row, ledger.outline_of(id).map(Geometry::of_outline));
    let features =
        wanted.iter().skip(question.page * question.limit).take(question.limit).map(feature).collect::<Result<_>>()?;
    Ok(Found { features, total: wanted.len(), notes })
}

async fn areas(cx: &Context, question: &Question) -> Result<Found> {
    #[derive(Deserialize)]
    struct Outlined {
        geometry: Option<Geometry>,
        properties: Area,
    }
    #[derive(Deserialize)]
    struct Outlines {
        features: Vec<Outlined>,
        notes: Vec<String>,
    }
    let paging =
        pairs(&[("format", "geojson"), ("page", &question.page.to_string()), ("limit", &question.limit.to_string())]);
    let list = cx.export("/areas/", &[question.selection("area"), paging].concat()).await?;
    let Outlines { features, mut notes } = serde_json::from_slice(&list.body).map_err(Error::internal)?;
    let (mut rows, outlines): (Vec<_>, Vec<_>) =
        features.into_iter().map(|area| (area.properties, area.geometry)).unzip();
    places::add_sums(cx, &mut rows, &question.dates).await?;
    notes.push("`amount_given` leaves out the many donations that have no place. It is null where fewer than ten people have one.".into());
    let features =
        rows.iter().zip(outlines).map(|(row, outline)| Feature::new(&AREAS, row, outline)).collect::<Result<_>>()?;
    Ok(Found { features, total: list.total, notes })
}
