//! Areas: official territories. They come from the atlas, and no database is asked.

use itertools::Itertools;
use poem_openapi::Object;

use super::listing::{Page, respond};
use super::records::List;
use super::row::Row;
use crate::api::params;
use crate::api::presenter::or_null;
use crate::ledger::Place;
use crate::model::atlas::{AreaIx, CREDIT};
use crate::model::rounding::round;
use crate::{Context, Error, Meta, Param, Reply, Result, Route, Shape};

/// About a metre.
const DECIMALS: u8 = 5;

/// What names an area.
#[derive(Object)]
pub struct AreaMention {
    /// The area's id. In Spain it is an ISO 3166-2 code or, for a municipality, `ES-` and its INE code.
    pub id: String,
    /// Its official name, with a slash where it has two. With `lang`, a province's or a region's name in that language.
    pub name: String,
    /// `region`, `province`, `municipality`, or a level that the operator has added.
    pub level: String,
}

/// An official territory.
#[derive(Object)]
pub struct AreaCard {
    /// What names it.
    #[oai(flatten)]
    pub mention: AreaMention,
    /// Its official code. In Spain that is the INE's, and Ceuta and Melilla have theirs as provinces.
    pub code: Option<String>,
    /// The id of the area that it lies in.
    pub parent: Option<String>,
    /// Degrees north of its centre.
    pub latitude: f64,
    /// Degrees east of its centre.
    pub longitude: f64,
    /// The box around it: west, south, east and north.
    pub bbox: Vec<f64>,
    /// Its latest number of inhabitants, where the operator has a figure.
    pub population: Option<i64>,
    /// The year of that figure.
    #[oai(rename = "population-year")]
    pub population_year: Option<i32>,
}

/// An area in full.
#[derive(Object)]
pub struct Area {
    /// Its row in a list.
    #[oai(flatten)]
    pub card: AreaCard,
    /// The areas that it lies in, the outermost first.
    pub within: Vec<AreaMention>,
    /// Whose outline it is, for a built-in area.
    pub credit: Option<String>,
}

impl AreaMention {
    fn new(cx: &Context, area: AreaIx) -> Self {
        let atlas = &cx.ledger().atlas;
        let area = &atlas[area];
        Self {
            id: area.id.to_string(),
            name: area.name_in(&cx.query().langs).into(),
            level: atlas.level_name(area.level()).into(),
        }
    }
}

/// The areas of a place, the outermost first.
pub(super) fn mentions(cx: &Context, place: &Place) -> Option<Vec<AreaMention>> {
    let ledger = cx.ledger();
    let atlas = &ledger.atlas;
    let areas = ledger.places.areas(place).areas().map(|area| (atlas[area].depth, area));
    or_null(areas.sorted().map(|(_, area)| AreaMention::new(cx, area)))
}

impl AreaCard {
    fn new(cx: &Context, index: AreaIx) -> Self {
        let atlas = &cx.ledger().atlas;
        let area = &atlas[index];
        let centre = area.centre();
        let edges = [area.bounds.min().x, area.bounds.min().y, area.bounds.max().x, area.bounds.max().y];
        let inhabitants = cx.settings().population().and_then(|population| population.latest(area.id.as_str()));
        Self {
            population: inhabitants.map(|inhabitants| inhabitants.count),
            population_year: inhabitants.map(|inhabitants| inhabitants.year),
            mention: AreaMention::new(cx, index),
            code: area.code.clone(),
            parent: area.parent.map(|parent| atlas[parent].id.to_string()),
            latitude: round(centre.y(), DECIMALS),
            longitude: round(centre.x(), DECIMALS),
            bbox: edges.map(|degrees| round(degrees, DECIMALS)).into(),
        }
    }
}

impl Row for AreaCard {
    type Key = AreaIx;
    const AREA_FIELD: Option<&str> = Some("id");

    fn meta(cx: &Context) -> Meta {
        Meta::new(cx.query(), cx.period()).with_note(CREDIT)
    }

    async fn fetch(cx: &Context, keys: &[AreaIx]) -> Result<Vec<Self>> {
        Ok(keys.iter().map(|&area| Self::new(cx, area)).collect())
    }
}

fn selected(cx: &Context, level: Option<&str>, parent: Option<&str>) -> Result<Vec<AreaIx>> {
    let atlas = &cx.ledger().atlas;
    let level = level.map(|text| params::level(atlas, text).map_err(|cause| Error::invalid("level", cause)));
    let parent = parent.map(|id| params::area(atlas, id).map_err(|cause| Error::invalid("parent", cause)));
    let (level, parent) = (level.transpose()?, parent.transpose()?);
    let mut areas: Vec<AreaIx> = match cx.filter().place.bounds {
        Some(bounds) => bounds
            .rects()
            .into_iter()
            .flat_map(|rect| atlas.touching(rect).filter(move |&area| atlas[area].meets(rect)))
            .collect(),
        None => atlas.indexes().collect(),
    };
    areas.sort_unstable();
    areas.dedup();
    let ids = &cx.filter().place.areas;
    let named: Vec<AreaIx> = ids.iter().filter_map(|id| atlas.find(id)).collect();
    areas.retain(|area| ids.is_empty() || named.contains(area));
    areas.retain(|&area| match (level, parent) {
        (Some(level), Some(parent)) => atlas[area].is_at(level) && atlas.lineage(area).any(|above| above == parent),
        (Some(level), None) => atlas[area].is_at(level),
        (None, parent) => parent.is_none() || atlas[area].parent == parent,
    });
    let wanted = &cx.query().words;
    Ok(if wanted.is_empty() { areas } else { atlas.search(areas, &wanted.join(" ")) })
}

impl Context {
    /// The list of `/areas/`, with these for its parameters `level` and `parent`.
    pub fn areas(&self, level: Option<&str>, parent: Option<&str>) -> Result<List<AreaCard>> {
        Ok(self.list_of(selected(self, level, parent)?))
    }

    /// What `/areas/ID` gives.
    pub fn area(&self, id: &str) -> Result<Area> {
        let atlas = &self.ledger().atlas;
        let area = atlas.find(&id.into()).ok_or_else(|| Error::not_found("Area"))?;
        let mut within: Vec<_> = atlas.lineage(area).skip(1).map(|above| AreaMention::new(self, above)).collect();
        within.reverse();
        let credit = atlas[area].is_built_in.then(|| CREDIT.into());
        Ok(Area { card: AreaCard::new(self, area), within, credit })
    }
}

async fn list(cx: Context) -> Result<Reply> {
    let areas = selected(&cx, cx.param("level"), cx.param("parent"))?;
    respond(&cx, areas, |items: Vec<AreaCard>, meta| Page { items, meta }).await
}

async fn item(cx: Context) -> Result<Reply> {
    Ok(Reply::json(&cx.area(cx.path_id())?))
}

pub(super) fn routes() -> Vec<Route> {
    let own = [
        Param::words()
            .about("A name as people use it, perhaps with its province, or a code. The best match comes first, and then the largest.")
            .example("girona"),
        Param::text("level", "Only areas of this level.").example("province"),
        Param::text("parent", "The id of an area: only its parts or, with `level`, all of that level inside it.")
            .example("ES-CT"),
        Param::filter_named("bbox").about("Only areas that reach into this box: west,south,east,north."),
        Param::filter_named("area").about("Only the areas with these ids."),
        Param::lang(),
        Param::map_format(),
        AreaCard::fields(),
    ];
    vec![
        Route::get("/areas/", "Official territories, by id. As GeoJSON they have their outlines.", list)
            .params(own)
            .params(Param::paging())
            .answers(Shape::of::<Page<AreaCard>>()),
        Route::get("/areas/:id", "One official territory.", item).params([Param::lang()]).answers(Shape::of::<Area>()),
    ]
}
