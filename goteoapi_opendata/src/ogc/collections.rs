//! The layers. A feature's properties are the columns of its table.

use futures_util::FutureExt;
use futures_util::future::BoxFuture;
use geo::Intersects;
use geojson::Feature;
use goteoapi::records::List;
use goteoapi::table::geometry_of_outline;
use goteoapi::{AREAS_CREDIT, Context, District, Filter, PlaceFilter, Result};

use super::question::Question;
use crate::tables::dataset::Dataset;
use crate::tables::{self, money, places};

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
        find: |cx, question| projects(cx, question).boxed(),
    },
    Collection {
        id: "calls",
        about: "Public matchfunding calls, by the day on which they opened.",
        find: |cx, question| calls(cx, question).boxed(),
    },
    Collection {
        id: "matchers",
        about: "Active matchers, by the day on which they were made.",
        find: |cx, question| matchers(cx, question).boxed(),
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

async fn points<R>(list: List<R>, question: &Question, dataset: Dataset<R>) -> Result<Found> {
    let rows = list.rows(question.rows()).await?;
    let features = rows.iter().map(|row| dataset.table.feature(row, dataset.table.point(row))).collect();
    Ok(Found { features, total: list.total, notes: Vec::new() })
}

async fn projects(cx: &Context, question: &Question) -> Result<Found> {
    let cx = cx.under(Filter { projects: question.ids(), ..question.filter.clone() });
    points(cx.projects().await?, question, tables::projects::projects()).await
}

async fn calls(cx: &Context, question: &Question) -> Result<Found> {
    let cx = cx.under(Filter { calls: question.ids(), ..question.filter.clone() });
    points(cx.calls().await?, question, money::calls()).await
}

async fn matchers(cx: &Context, question: &Question) -> Result<Found> {
    let cx = cx.under(Filter { matchers: question.ids(), ..question.filter.clone() });
    points(cx.matchers().await?, question, money::matchers()).await
}

/// A district need only reach into the box. The API's own filter tests its point.
fn is_wanted(district: &District, question: &Question) -> bool {
    let rects = question.filter.place.bounds.map(|bounds| bounds.rects());
    question.id.as_ref().is_none_or(|id| *id == district.id)
        && rects.is_none_or(|rects| rects.iter().any(|rect| rect.intersects(&district.bounds)))
}

async fn districts(cx: &Context, question: &Question) -> Result<Found> {
    let table = places::districts().table;
    let mut found = Found { features: Vec::new(), total: 0, notes: Vec::new() };
    for row in places::district_sums(cx, question.filter.period).await? {
        match &row.district {
            None => found.notes.push(format!("{} donations, of {} in all, have no district.", row.invests, row.amount)),
            Some(district) if is_wanted(district, question) => {
                if question.rows().contains(&found.total) {
                    let outline = cx.ledger().outline_of(&district.id).and_then(geometry_of_outline);
                    found.features.push(table.feature(&row, outline));
                }
                found.total += 1;
            }
            Some(_) => {}
        }
    }
    Ok(found)
}

async fn areas(cx: &Context, question: &Question) -> Result<Found> {
    let place = PlaceFilter { areas: question.ids(), ..question.filter.place.clone() };
    let list = cx.under(Filter { place, ..Filter::default() }).areas(None, None)?;
    let rows = places::with_sums(cx, list.rows(question.rows()).await?, question.filter.period).await?;
    let table = places::areas().table;
    let outline = |row: &places::Area| cx.ledger().outline_of_area(&row.card.mention.id).and_then(geometry_of_outline);
    let unplaced = "`amount_given` leaves out the many donations that have no place. It is null where fewer than ten people have one.";
    Ok(Found {
        features: rows.iter().map(|row| table.feature(row, outline(row))).collect(),
        total: list.total,
        notes: vec![AREAS_CREDIT.into(), unplaced.into()],
    })
}
