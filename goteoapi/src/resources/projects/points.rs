//! `/points/`: where every project lies. It asks no database, so a map can have them all at once.

use poem_openapi::Object;

use crate::ledger::{self, Ix, Ledger, Place};
use crate::resources::listing::{Page, respond};
use crate::resources::row::Row;
use crate::{Context, Param, Precision, Reply, Result, Route, Shape};

/// Where a project lies, as `/projects/` shows it.
#[derive(Object)]
pub struct ProjectPoint {
    /// The project's id.
    pub id: String,
    /// Degrees north.
    pub latitude: Option<f64>,
    /// Degrees east.
    pub longitude: Option<f64>,
    /// How exact that is. Only at `point` is it a venue or a town.
    pub precision: Option<Precision>,
    /// For any other precision, the id of the district or the area in which it lies somewhere.
    pub within: Option<String>,
}

fn within(ledger: &Ledger, place: &Place) -> Option<String> {
    if place.precision == Precision::Point {
        return None;
    }
    match &place.district {
        Some(district) => Some(district.id.clone()),
        None => Some(ledger.atlas[*ledger.atlas.innermost(ledger.places.areas(place)).first()?].id.to_string()),
    }
}

impl Row for ProjectPoint {
    type Key = Ix<ledger::Project>;

    async fn fetch(cx: &Context, keys: &[Self::Key]) -> Result<Vec<Self>> {
        let ledger = cx.ledger();
        let projects = &ledger.projects;
        let row = |&key: &Self::Key| {
            let place = ledger.places.get(projects[key].place);
            let point = place.and_then(|place| place.point);
            Self {
                id: projects.id(key).into(),
                latitude: point.map(|point| point.y()),
                longitude: point.map(|point| point.x()),
                precision: place.map(|place| place.precision),
                within: place.and_then(|place| within(ledger, place)),
            }
        };
        Ok(keys.iter().filter(|&&key| projects[key].is_published()).map(row).collect())
    }
}

async fn list(cx: Context) -> Result<Reply> {
    respond(&cx, super::keys(&cx).await?, |items: Vec<ProjectPoint>, meta| Page { items, meta }).await
}

pub(super) fn route() -> Route {
    Route::get("/points/", "The ids and coordinates of published projects, oldest first.", list)
        .params(Param::filters())
        .params([Param::map_format()])
        .params(Param::paging())
        .answers(Shape::of::<Page<ProjectPoint>>())
}
