//! The layers. A feature's properties are the columns of its table.

use futures_util::FutureExt;
use futures_util::future::BoxFuture;
use geo::Rect;
use geojson::Feature;
use goteoapi::ledger::ProjectStatus;
use goteoapi::records::{AreaCard, Position, ProjectPoint};
use goteoapi::table::geometry_of_outline;
use goteoapi::{AREAS_CREDIT, Context, Filter, Id, Param, Period, PlaceFilter, RecordKind, Result};

use super::question::Question;
use crate::tables::dataset::Dataset;
use crate::tables::{self, coded_values, money, places};

const STATUS: &str = "status";
const LEVEL: &str = "level";
/// QGIS sends a filter on any date column as `datetime`, so a layer has only the one that this goes by.
const OTHER_DATES: [&str; 3] = ["date_created", "date_passed", "date_closed"];

/// One page.
pub struct Found {
    pub features: Vec<Feature>,
    pub total: usize,
    pub notes: Vec<String>,
}

pub struct Collection {
    pub id: &'static str,
    pub about: &'static str,
    /// The columns that it can be filtered by.
    pub filters: fn() -> Vec<Param>,
    /// The box around each feature that has a geometry.
    pub boxes: fn(&Context) -> BoxFuture<'_, Result<Vec<Rect>>>,
    pub find: for<'a> fn(&'a Context, &'a Question) -> BoxFuture<'a, Result<Found>>,
}

pub static COLLECTIONS: [Collection; 5] = [
    Collection {
        id: "projects",
        about: "Published projects, by the day of publication. A point is a venue or a town only where `precision` is `point`. One without a place has no geometry.",
        filters: || vec![status_param("projects")],
        boxes: |cx| async { Ok(cx.points().await?.all().await?.iter().filter_map(around_project).collect()) }.boxed(),
        find: |cx, question| projects(cx, question).boxed(),
    },
    Collection {
        id: "calls",
        about: "Public matchfunding calls, by the day on which they opened.",
        filters: || vec![status_param("calls")],
        boxes: |cx| {
            async { Ok(cx.calls().await?.all().await?.iter().filter_map(|call| around(&call.position)).collect()) }
                .boxed()
        },
        find: |cx, question| calls(cx, question).boxed(),
    },
    Collection {
        id: "matchers",
        about: "Active matchers, by the day on which they were made.",
        filters: Vec::new,
        boxes: |cx| {
            async { Ok(cx.matchers().await?.all().await?.iter().filter_map(|fund| around(&fund.position)).collect()) }
                .boxed()
        },
        find: |cx, question| matchers(cx, question).boxed(),
    },
    Collection {
        id: "districts",
        about: "The districts that donors are placed in, with the sums of their donations. Those without one are left out. `datetime` narrows the sums.",
        filters: Vec::new,
        boxes: |cx| {
            async {
                Ok(places::district_sums(cx, Period::default()).await?.iter().filter_map(around_district).collect())
            }
            .boxed()
        },
        find: |cx, question| districts(cx, question).boxed(),
    },
    Collection {
        id: "areas",
        about: "Official territories, with what their projects raised and what their people gave. Levels overlap, so filter by `level`. \
            `datetime` narrows the sums. Spain's outlines: Instituto Geográfico Nacional, CC BY 4.0.",
        filters: || {
            vec![
                Param::text(LEVEL, "Only areas of this level. Ceuta and Melilla are among the provinces too.")
                    .example("province"),
            ]
        },
        boxes: |cx| {
            async { Ok(cx.areas(None, None)?.all().await?.iter().filter_map(|area| around_area(cx, area)).collect()) }
                .boxed()
        },
        find: |cx, question| areas(cx, question).boxed(),
    },
];

fn status_param(table: &str) -> Param {
    Param::choices(STATUS, "Only those in any of these states.", coded_values(table, STATUS).iter().copied())
}

fn around_point(longitude: Option<f64>, latitude: Option<f64>) -> Option<Rect> {
    longitude.zip(latitude).map(|point| Rect::new(point, point))
}

fn around(position: &Position) -> Option<Rect> {
    around_point(position.longitude, position.latitude)
}

fn around_project(project: &ProjectPoint) -> Option<Rect> {
    around_point(project.longitude, project.latitude)
}

fn around_district(row: &places::DistrictSums) -> Option<Rect> {
    row.district.as_ref().map(|district| district.bounds)
}

fn around_area(cx: &Context, area: &AreaCard) -> Option<Rect> {
    let [west, south, east, north] = area.bbox[..] else { return None };
    let has_outline = cx.ledger().outline_of_area(&area.mention.id).is_some_and(|outline| !outline.0.is_empty());
    has_outline.then(|| Rect::new((west, south), (east, north)))
}

fn points<R>((rows, total): (Vec<R>, usize), dataset: Dataset<R>) -> Found {
    let features = rows.iter().map(|row| dataset.table.feature(row, dataset.table.point(row))).collect();
    Found { features, total, notes: Vec::new() }
}

async fn projects(cx: &Context, question: &Question) -> Result<Found> {
    let states: Vec<_> = cx.params(STATUS).iter().map(|state| (STATUS.to_owned(), state.clone())).collect();
    let statuses: Vec<ProjectStatus> =
        cx.with_filters(&Param::own_filters(RecordKind::Projects), &states)?.filter().statuses.clone();
    let all =
        cx.under(Filter { projects: question.ids(), statuses, ..question.filter() }).points().await?.all().await?;
    let (page, total) = question.page_of(all, around_project);
    let mut rows = Vec::new();
    if !page.is_empty() {
        let projects = page.iter().map(|project| Id::from(project.id.as_str())).collect();
        rows = cx.under(Filter { projects, ..Filter::default() }).projects().await?.all().await?;
        rows.sort_by_key(|row| around(&row.position).is_none());
    }
    let mut found = points((rows, total), tables::projects::projects());
    for properties in found.features.iter_mut().flat_map(|feature| &mut feature.properties) {
        properties.retain(|name, _| !OTHER_DATES.contains(&name.as_str()));
    }
    Ok(found)
}

async fn calls(cx: &Context, question: &Question) -> Result<Found> {
    let mut all = cx.under(Filter { calls: question.ids(), ..question.filter() }).calls().await?.all().await?;
    let states = cx.params(STATUS);
    all.retain(|call| states.is_empty() || states.iter().any(|state| state == call.facts.status.name()));
    Ok(points(question.page_of(all, |call| around(&call.position)), money::calls()))
}

async fn matchers(cx: &Context, question: &Question) -> Result<Found> {
    let all = cx.under(Filter { matchers: question.ids(), ..question.filter() }).matchers().await?.all().await?;
    Ok(points(question.page_of(all, |matcher| around(&matcher.position)), money::matchers()))
}

async fn districts(cx: &Context, question: &Question) -> Result<Found> {
    let table = places::districts().table;
    let mut all = places::district_sums(cx, question.period).await?;
    let unplaced = all.extract_if(.., |row| row.district.is_none());
    let notes =
        unplaced.map(|row| format!("{} donations, of {} in all, have no district.", row.invests, row.amount)).collect();
    all.retain(|row| {
        question.id.is_none() || question.id.as_ref() == row.district.as_ref().map(|district| &district.id)
    });
    let (rows, total) = question.page_of(all, around_district);
    let outline = |row: &places::DistrictSums| geometry_of_outline(cx.ledger().outline_of(&row.district.as_ref()?.id)?);
    Ok(Found { features: rows.iter().map(|row| table.feature(row, outline(row))).collect(), total, notes })
}

async fn areas(cx: &Context, question: &Question) -> Result<Found> {
    let level = cx.param(LEVEL);
    let list = async |bounds| {
        let place = PlaceFilter { areas: question.ids(), bounds, ..PlaceFilter::default() };
        cx.under(Filter { place, ..Filter::default() }).areas(level, None)?.all().await
    };
    // The list tests a box against outlines, and so misses the villages that have none.
    let mut all = list(question.bounds).await?;
    if question.bounds.is_some() {
        all.retain(|area| around_area(cx, area).is_some());
        all.extend(list(None).await?.into_iter().filter(|area| around_area(cx, area).is_none()));
    }
    let (mut cards, total) = question.page_of(all, |area| around_area(cx, area));
    if let Some(level) = level {
        cards.iter_mut().for_each(|card| card.mention.level = level.to_lowercase());
    }
    let rows = places::with_sums(cx, cards, question.period).await?;
    let table = places::areas().table;
    let outline = |row: &places::Area| cx.ledger().outline_of_area(&row.card.mention.id).and_then(geometry_of_outline);
    let unplaced = "`amount_given` leaves out the many donations that have no place. It is null where fewer than ten people have one.";
    Ok(Found {
        features: rows.iter().map(|row| table.feature(row, outline(row))).collect(),
        total,
        notes: vec![AREAS_CREDIT.into(), unplaced.into()],
    })
}
