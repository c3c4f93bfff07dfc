//! A map as SVG: outlines or tiles, spots sized by money, and the circle of the `location` filter.

mod outlines;

use maud::{Markup, html};

use self::outlines::project;
use crate::options::Tiles;
use crate::page::Page;

const WIDTH: f64 = 960.0;
const HEIGHT: f64 = 560.0;
const TILE_PIXELS: f64 = 256.0;
const EQUATOR_KM: f64 = 40_030.0;
/// The whole world is this wide at least, and at most, in pixels. Outlines look crude when they are larger.
const WORLD_WIDTHS: [f64; 2] = [WIDTH, 45_000.0];
const WIDEST_WITH_TILES: f64 = 1_000_000.0;
/// The first view leaves out this share of the money on each side, so that one far spot does not shrink the rest.
const OUTLYING_SHARE: f64 = 0.04;
/// Up to this many spots, the first view has them all.
const FEW_SPOTS: usize = 100;
const RADII: [f64; 2] = [3.0, 26.0];

pub struct Spot {
    pub latitude: f64,
    pub longitude: f64,
    pub money: f64,
    pub label: String,
}

pub struct Circle {
    pub latitude: f64,
    pub longitude: f64,
    pub radius_km: f64,
}

struct Viewport {
    centre: [f64; 2],
    world_width: f64,
}

impl Circle {
    pub fn parse(text: &str) -> Option<Self> {
        let numbers: Vec<f64> = text.split(',').map(|part| part.trim().parse().ok()).collect::<Option<_>>()?;
        let [latitude, longitude, radius_km] = numbers.try_into().ok()?;
        Some(Self { latitude, longitude, radius_km })
    }

    /// As a share of the world's width.
    fn radius(&self) -> f64 {
        self.radius_km / (EQUATOR_KM * self.latitude.to_radians().cos().max(0.01))
    }
}

/// Along one axis, the ends between which nearly all the money is.
fn bulk(spots: &[&Spot], axis: usize) -> [f64; 2] {
    let mut weighted: Vec<_> =
        spots.iter().map(|spot| (project(spot.latitude, spot.longitude)[axis], spot.money.max(1.0))).collect();
    weighted.sort_by(|one, other| one.0.total_cmp(&other.0));
    let total: f64 = weighted.iter().map(|(_, money)| money).sum();
    if let [(first, _), .., (last, _)] = weighted[..]
        && spots.len() <= FEW_SPOTS
    {
        return [first, last];
    }
    [OUTLYING_SHARE, 1.0 - OUTLYING_SHARE].map(|share| {
        let mut passed = 0.0;
        let reaches = |(_, money): &&(f64, f64)| {
            passed += money;
            passed >= share * total
        };
        weighted.iter().find(reaches).map_or(0.5, |&(position, _)| position)
    })
}

impl Viewport {
    fn fitting(spots: &[&Spot], circle: Option<&Circle>, widest: f64) -> Self {
        let [[west, east], [north, south]] = match circle {
            Some(circle) => project(circle.latitude, circle.longitude)
                .map(|centre| [centre - 1.5 * circle.radius(), centre + 1.5 * circle.radius()]),
            None if spots.is_empty() => return Self::world(),
            None => [0, 1].map(|axis| bulk(spots, axis)),
        };
        let fitting = 0.7 * (WIDTH / (east - west)).min(HEIGHT / (south - north));
        Self {
            centre: [(west + east) / 2.0, (north + south) / 2.0],
            world_width: fitting.clamp(WORLD_WIDTHS[0], widest),
        }
    }

    fn world() -> Self {
        Self { centre: [0.5, 0.42], world_width: WORLD_WIDTHS[0] }
    }

    fn pixel(&self, [x, y]: [f64; 2]) -> [f64; 2] {
        [(x - self.centre[0]) * self.world_width + WIDTH / 2.0, (y - self.centre[1]) * self.world_width + HEIGHT / 2.0]
    }

    fn tiles(&self, tiles: &Tiles) -> Markup {
        let zoom = (self.world_width / TILE_PIXELS).log2().round();
        let count = zoom.exp2();
        let size = self.world_width / count;
        let in_view = |axis: usize, length: f64| {
            let [first, last] = [-0.5, 0.5].map(|side| {
                ((self.centre[axis] + side * length / self.world_width) * count).clamp(0.0, count - 1.0) as u32
            });
            first..=last
        };
        html! {
            @for (column, row) in in_view(0, WIDTH).flat_map(|column| in_view(1, HEIGHT).map(move |row| (column, row))) {
                @let [x, y] = self.pixel([column, row].map(|position| f64::from(position) / count));
                @let url = tiles.template.replace("{z}", &zoom.to_string()).replace("{x}", &column.to_string()).replace("{y}", &row.to_string());
                image href=(url) x=(x.floor()) y=(y.floor()) width=(size.ceil() + 1.0) height=(size.ceil() + 1.0) {}
            }
        }
    }

    /// The largest come first, so that they hide no others.
    fn spots(&self, spots: &[Spot], most: f64) -> Markup {
        html! {
            @for spot in spots {
                @let [x, y] = self.pixel(project(spot.latitude, spot.longitude));
                @if (0.0..WIDTH).contains(&x) && (0.0..HEIGHT).contains(&y) {
                    @let radius = (RADII[1] * (spot.money.max(0.0) / most).sqrt()).max(RADII[0]);
                    circle cx=(x.round()) cy=(y.round()) r=(format!("{radius:.1}")) { title { (spot.label) } }
                }
            }
        }
    }
}

pub fn draw(page: &Page, districts: &[Spot], projects: &[Spot], circle: Option<&Circle>) -> Markup {
    let spots: Vec<&Spot> = districts.iter().chain(projects).collect();
    let tiles = page.options.tiles.as_ref();
    let viewport = match page.value(crate::params::MAP) {
        "world" => Viewport::world(),
        _ => Viewport::fitting(&spots, circle, if tiles.is_some() { WIDEST_WITH_TILES } else { WORLD_WIDTHS[1] }),
    };
    let most = spots.iter().map(|spot| spot.money).fold(1.0, f64::max);
    let [centre_x, centre_y] = viewport.centre;
    html! {
        svg.map viewBox={ "0 0 " (WIDTH) " " (HEIGHT) } role="img" aria-label=(page.text("map-label"))
            data-view={ (centre_x) " " (centre_y) " " (viewport.world_width) } {
            path.land d=(outlines::path(&viewport)) {}
            @if let Some(tiles) = tiles { (viewport.tiles(tiles)) }
            @if let Some(circle) = circle {
                @let [x, y] = viewport.pixel(project(circle.latitude, circle.longitude));
                circle.chosen cx=(x.round()) cy=(y.round()) r=((circle.radius() * viewport.world_width).ceil()) {}
            }
            g.districts { (viewport.spots(districts, most)) }
            g.projects { (viewport.spots(projects, most)) }
        }
    }
}
