//! Areas: official territories. They come from the atlas, and no database is asked.

use std::sync::{Arc, OnceLock};

use itertools::Itertools;
use poem_openapi::Object;

use super::listing::{Page, respond};
use super::row::Row;
use crate::api::params;
use crate::api::presenter::or_null;
use crate::ledger::{Ledger, Place, words};
use crate::model::atlas::{AreaIx, Atlas, CREDIT};
use crate::model::rounding::round;
use crate::{Context, Error, Meta, Param, Reply, Result, Route, Shape};

/// About a metre.
const DECIMALS: u8 = 5;

/// What names an area.
#[derive(Object, serde::Serialize)]
pub(crate) struct AreaMention {
    /// The area's id. In Spain it is an ISO 3166-2 code or, for a municipality, `ES-` and its INE code.
    id: String,
    /// Its name. Where it has two, a slash parts them.
    name: String,
    /// `region`, `province`, `municipality`, or a level that the operator has added.
    level: String,
}

/// An official territory.
#[derive(Object)]
struct AreaCard {
    #[oai(flatten)]
    mention: AreaMention,
    /// The id of the area that it lies in.
    parent: Option<String>,
    /// Degrees north of its centre.
    latitude: f64,
    /// Degrees east of its centre.
    longitude: f64,
    /// The box around it: west, south, east and north.
    bbox: Vec<f64>,
}

/// An area in full.
#[derive(Object)]
struct Area {
    #[oai(flatten)]
    card: AreaCard,
    /// The areas that it lies in, the outermost first.
    within: Vec<AreaMention>,
    /// Whose outline it is, for a built-in area.
    credit: Option<String>,
}

impl AreaMention {
    fn new(atlas: &Atlas, area: AreaIx) -> Self {
        let area = &atlas[area];
        Self { id: area.id.to_string(), name: area.name.clone(), level: atlas.level_name(area.level()).into() }
    }
}

/// The areas of a place, the outermost first.
pub(super) fn mentions(ledger: &Ledger, place: &Place) -> Option<Vec<AreaMention>> {
    let atlas = &ledger.atlas;
    let areas = ledger.places.areas(place).areas().map(|area| (atlas[area].depth, area));
    or_null(areas.sorted().map(|(_, area)| AreaMention::new(atlas, area)))
}

impl AreaCard {
    fn new(atlas: &Atlas, index: AreaIx) -> Self {
        let area = &atlas[index];
        let centre = area.centre();
        let edges = [area.bounds.min().x, area.bounds.min().y, area.bounds.max().x, area.bounds.max().y];
        Self {
            mention: AreaMention::new(atlas, index),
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
        Ok(keys.iter().map(|&area| Self::new(&cx.ledger().atlas, area)).collect())
    }
}

/// For each area, each of its names as a search sees it: plain words, each after a space.
struct SearchableNames(Vec<Vec<String>>);

fn spaced(words: &[String]) -> String {
    words.iter().flat_map(|word| [" ", word]).collect()
}

impl SearchableNames {
    fn new(atlas: &Atlas) -> Self {
        let names = |area| atlas[area].name.split('/').map(|name| spaced(&words(name))).collect();
        Self(atlas.indexes().map(names).collect())
    }

    /// Those of `areas` with a name in which each of `words` begins a word. A whole name comes first, then one that
    /// begins so. Among equals the innermost does, since people mostly mean the town and not its province.
    fn find(&self, atlas: &Atlas, areas: Vec<AreaIx>, words: &[String]) -> Vec<AreaIx> {
        let phrase = spaced(words);
        let starts: Vec<String> = words.iter().map(|word| format!(" {word}")).collect();
        let rank = |area: AreaIx| {
            let names = self.0[area.position()].iter().filter(|name| starts.iter().all(|start| name.contains(start)));
            let best = names.map(|name| (*name != phrase, !name.starts_with(&phrase), name.len())).min()?;
            Some((best, std::cmp::Reverse(atlas[area].depth), area))
        };
        let mut found: Vec<_> = areas.into_iter().filter_map(rank).collect();
        found.sort_unstable();
        found.into_iter().map(|(.., area)| area).collect()
    }
}

fn selected(cx: &Context) -> Result<Vec<AreaIx>> {
    let atlas = &cx.ledger().atlas;
    let level =
        cx.param("level").map(|text| params::level(atlas, text).map_err(|cause| Error::invalid("level", cause)));
    let parent = cx.param("parent").map(|id| params::area(atlas, id).map_err(|cause| Error::invalid("parent", cause)));
    let (level, parent) = (level.transpose()?, parent.transpose()?);
    let mut areas: Vec<AreaIx> = match cx.query().filter.place.bounds {
        Some(bounds) => bounds
            .rects()
            .into_iter()
            .flat_map(|rect| atlas.touching(rect).filter(move |&area| atlas[area].meets(rect)))
            .collect(),
        None => atlas.indexes().collect(),
    };
    areas.sort_unstable();
    areas.dedup();
    let named: Vec<AreaIx> = cx.query().filter.place.areas.iter().filter_map(|id| atlas.find(id)).collect();
    areas.retain(|area| named.is_empty() || named.contains(area));
    areas.retain(|&area| match (level, parent) {
        (Some(level), Some(parent)) => atlas[area].is_at(level) && atlas.lineage(area).any(|above| above == parent),
        (Some(level), None) => atlas[area].is_at(level),
        (None, parent) => parent.is_none() || atlas[area].parent == parent,
    });
    Ok(areas)
}

async fn list(cx: Context, names: Arc<OnceLock<SearchableNames>>) -> Result<Reply> {
    let atlas = &cx.ledger().atlas;
    let mut areas = selected(&cx)?;
    if !cx.query().words.is_empty() {
        areas = names.get_or_init(|| SearchableNames::new(atlas)).find(atlas, areas, &cx.query().words);
    }
    respond(&cx, areas, |items: Vec<AreaCard>, meta| Page { items, meta }).await
}

async fn item(cx: Context) -> Result<Reply> {
    let atlas = &cx.ledger().atlas;
    let area = atlas.find(&cx.request_parts().id).ok_or_else(|| Error::not_found("Area"))?;
    let mut within: Vec<_> = atlas.lineage(area).skip(1).map(|above| AreaMention::new(atlas, above)).collect();
    within.reverse();
    let credit = atlas[area].is_built_in.then(|| CREDIT.into());
    Ok(Reply::json(&Area { card: AreaCard::new(atlas, area), within, credit }))
}

pub(super) fn routes() -> Vec<Route> {
    let names = Arc::<OnceLock<SearchableNames>>::default();
    let own = [
        Param::words()
            .about("Words that each begin a word of one of its names; the best match comes first.")
            .example("girona"),
        Param::text("level", "Only areas of this level.").example("province"),
        Param::text("parent", "The id of an area: only its parts or, with `level`, all of that level inside it.")
            .example("ES-CT"),
        Param::filter_named("bbox").about("Only areas that reach into this box: west,south,east,north."),
        Param::filter_named("area").about("Only the areas with these ids."),
        Param::map_format(),
        AreaCard::fields(),
    ];
    vec![
        Route::get("/areas/", "Official territories, by id. As GeoJSON they have their outlines.", move |cx| {
            list(cx, names.clone())
        })
        .params(own)
        .params(Param::paging())
        .answers(Shape::of::<Page<AreaCard>>()),
        Route::get("/areas/:id", "One official territory.", item).answers(Shape::of::<Area>()),
    ]
}
