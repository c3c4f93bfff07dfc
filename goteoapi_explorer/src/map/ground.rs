//! What lies under the marks: countries, or the areas that suit the zoom, with their names.

use std::borrow::Cow;

use geo::{Coord, Intersects, coord};
use goteoapi::{Filter, PlaceFilter, Result};
use itertools::Itertools;
use maud::{Markup, html};

use super::countries::COUNTRIES;
use super::outline::{Ring, in_pixels, path};
use super::plane::{around, as_filter, centred};
use super::room::Room;
use super::view::{FRAMES, Frame, TILE_PIXELS, View, Viewport};
use crate::options::Tiles;
use crate::page::Page;
use crate::parts::maybe_link;

const REGION: &str = "region";
const PROVINCE: &str = "province";
const MUNICIPALITY: &str = "municipality";
/// The zoom from which each built-in level is drawn, the finest first.
const LEVELS: [(f64, &str); 3] = [(9.5, MUNICIPALITY), (6.5, PROVINCE), (4.5, REGION)];
/// From here the operator's own levels, such as a city's districts, are drawn over the municipalities.
const OWN_LEVELS_ZOOM: f64 = 10.5;

/// An area or a country.
pub struct Territory {
    pub id: String,
    pub name: String,
    /// `None` for a country.
    pub level: Option<String>,
    pub rings: Cow<'static, [Ring]>,
    pub look: Look,
}

#[derive(Default)]
pub struct Look {
    pub class: String,
    /// The number of its shade.
    pub shade: Option<usize>,
    /// Its figure, in words.
    pub figure: Option<String>,
    pub link: Option<String>,
}

pub struct Ground {
    pub view: View,
    /// Those that can be shaded and opened, the largest first.
    pub territories: Vec<Territory>,
    /// The land around and under them.
    pub backdrop: Vec<Territory>,
    /// Provinces, whose borders are drawn over their municipalities.
    pub borders: Vec<Territory>,
}

impl Territory {
    /// The areas in view: those of one level, or of all.
    async fn areas(page: &Page, view: View, level: Option<&str>) -> Result<Vec<Self>> {
        let place = PlaceFilter { bounds: Some(as_filter(view.bounds())), ..PlaceFilter::default() };
        let cards = page.cx.under(Filter { place, ..Filter::default() }).areas(level, None)?.all().await?;
        let territories = cards.into_iter().map(|card| card.mention).map(|area| Self {
            rings: page.cx.ledger().outline_of_area(&area.id).map(Ring::of_outline).unwrap_or_default().into(),
            level: Some(level.map_or(area.level, str::to_owned)),
            id: area.id,
            name: area.name,
            look: Look::default(),
        });
        Ok(territories.collect())
    }

    fn countries(page: &Page, view: View) -> Vec<Self> {
        let shown =
            COUNTRIES.iter().filter(|country| country.rings.iter().any(|ring| ring.bounds.intersects(&view.bounds())));
        let territory = |code: Option<&str>, rings: &'static [Ring]| Self {
            id: code.unwrap_or_default().into(),
            name: code.map(|code| page.locale.country(code)).unwrap_or_default(),
            level: None,
            rings: rings.into(),
            look: Look::default(),
        };
        shown.map(|country| territory(country.code, &country.rings)).collect()
    }

    fn is_at(&self, level: &str) -> bool {
        self.level.as_deref() == Some(level)
    }

    fn extent(&self) -> f64 {
        let corners = self.rings.iter().flat_map(|ring| [ring.bounds.min(), ring.bounds.max()]);
        around(corners).map_or(0.0, |all| all.width() * all.height())
    }
}

/// In a frame, `assets/embed.js` loads them, unless that would send no Referer.
fn tiles(page: &Page, viewport: &Viewport, tiles: &Tiles) -> Markup {
    let Viewport { view, frame, world_width } = *viewport;
    let zoom = (world_width / TILE_PIXELS).log2().round();
    let count = zoom.exp2();
    let size = (world_width / count).ceil() + 1.0;
    let shown = centred(view.centre, frame.width / world_width, frame.height / world_width);
    let tile = |edge: f64| (edge * count).clamp(0.0, count - 1.0) as u32;
    let (columns, rows) = (tile(shown.min().x)..=tile(shown.max().x), tile(shown.min().y)..=tile(shown.max().y));
    html! {
        @for (column, row) in columns.cartesian_product(rows) {
            @let Coord { x, y } = viewport.pixel(coord! { x: f64::from(column), y: f64::from(row) } / count);
            @let url = tiles.template.replace("{z}", &zoom.to_string()).replace("{x}", &column.to_string()).replace("{y}", &row.to_string());
            image href=[(!page.is_embedded()).then_some(&url)] data-href=[page.is_embedded().then_some(&url)] x=(x.floor()) y=(y.floor()) width=(size) height=(size) {}
        }
    }
}

pub fn credit(page: &Page) -> Markup {
    html! {
        span.credit {
            (page.text("map-credit"))
            @if let Some(tiles) = &page.options.tiles { " · " (maybe_link(tiles.credit_url.as_deref(), &tiles.credit)) }
        }
    }
}

impl Ground {
    pub async fn of(page: &Page, view: View) -> Result<Self> {
        let level = LEVELS.iter().find(|&&(zoom, _)| view.zoom >= zoom).map(|&(_, level)| level);
        let mut territories = match level {
            None => Vec::new(),
            Some(level) => Territory::areas(page, view, Some(level).filter(|&level| level != MUNICIPALITY)).await?,
        };
        let mut backdrop = Territory::countries(page, view);
        // Its crude coast would show around the exact one.
        if territories.iter().any(|area| area.id.starts_with("ES-")) {
            backdrop.retain(|country| country.id != "ES");
        }
        let mut borders = Vec::new();
        if level == Some(MUNICIPALITY) {
            backdrop.extend(territories.extract_if(.., |area| area.is_at(REGION)));
            borders.extend(territories.extract_if(.., |area| area.is_at(PROVINCE)));
            if view.zoom < OWN_LEVELS_ZOOM && territories.iter().any(|area| area.is_at(MUNICIPALITY)) {
                territories.retain(|area| area.is_at(MUNICIPALITY));
            }
        }
        // A country keeps its own shade unless its areas have taken its place.
        let divided: Vec<String> =
            territories.iter().filter_map(|area| Some(area.id.split('-').next()?.to_owned())).unique().collect();
        let is_whole_country =
            |land: &mut Territory| land.level.is_none() && !land.id.is_empty() && !divided.contains(&land.id);
        territories.extend(backdrop.extract_if(.., is_whole_country));
        territories.sort_by_cached_key(|territory| std::cmp::Reverse(territory.extent().to_bits()));
        Ok(Self { view, territories, backdrop, borders })
    }

    fn frame(&self, page: &Page, viewport: &Viewport, overlay: impl Fn(&Viewport, &mut Room) -> Markup) -> Markup {
        let mut room = Room::new(viewport);
        let overlay = overlay(viewport, &mut room);
        let [backdrop, territories, borders] = [&self.backdrop, &self.territories, &self.borders].map(|all| {
            let drawn = all.iter().map(|territory| (territory, in_pixels(&territory.rings, viewport)));
            drawn.filter(|(_, rings)| !rings.is_empty()).collect::<Vec<_>>()
        });
        // Those with a figure get their names first.
        let named = territories.iter().sorted_by_key(|(territory, _)| territory.look.class.is_empty());
        let named = named.chain(backdrop.iter().filter(|(land, _)| land.level.is_none() && !land.name.is_empty()));
        let names: Vec<_> = named
            .filter_map(|(territory, rings)| Some((&territory.name, room.inside(&territory.name, rings)?)))
            .collect();
        let Frame { width, height, .. } = viewport.frame;
        html! {
            svg class={ "map " (viewport.frame.class) } viewBox={ "0 0 " (width) " " (height) } role="group" aria-label=(page.text("map-label")) {
                g.land { @for (_, rings) in &backdrop { path d=(path(rings)) {} } }
                @if let Some(own) = &page.options.tiles { (tiles(page, viewport, own)) }
                g.territories {
                    @for (Territory { name, look, .. }, rings) in &territories {
                        @let shape = html! { title { (name) @if let Some(figure) = &look.figure { ": " (figure) } } path class=(look.class) d=(path(rings)) {} };
                        // The keyboard has the table below the map, and the search.
                        @if let Some(link) = &look.link { a href=(link) tabindex="-1" { (shape) } } @else { g { (shape) } }
                    }
                }
                g.borders { @for (_, rings) in &borders { path d=(path(rings)) {} } }
                (overlay)
                g.names aria-hidden="true" { @for (name, Coord { x, y }) in names { text x=(x) y=(y) { (name) } } }
            }
        }
    }

    /// `overlay` draws what lies on it in each frame, and takes the room that names must leave free.
    pub fn draw(&self, page: &Page, overlay: impl Fn(&Viewport, &mut Room) -> Markup) -> Markup {
        html! {
            #sheet data-view=(self.view.as_parameter()) {
                @for frame in FRAMES { (self.frame(page, &self.view.in_frame(frame), &overlay)) }
            }
        }
    }
}
