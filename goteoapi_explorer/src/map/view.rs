//! What part of the world a map shows, in Web Mercator.

use std::f64::consts::{FRAC_PI_4, PI, TAU};

use goteoapi::round;
use itertools::Itertools;

/// From 0 to 1, eastwards and southwards.
pub type Position = [f64; 2];

/// Beyond this latitude Web Mercator ends.
const MAX_LATITUDE: f64 = 85.05;
const EQUATOR_KM: f64 = 40_030.0;
/// The world is this many pixels wide at zoom 0, as with tiles.
pub const TILE_PIXELS: f64 = 256.0;
/// From the whole world to a street.
const ZOOMS: [f64; 2] = [1.9, 17.0];
/// What is fitted into a view takes this share of it.
const FITTED_SHARE: f64 = 0.8;
/// A first view leaves out this share of many points on each side, so that one far point does not shrink the rest.
const OUTLYING_SHARE: f64 = 0.04;
const FEW_POINTS: usize = 100;

/// A size to draw in. All show the same width of the world.
#[derive(Clone, Copy)]
pub struct Frame {
    /// The style shows one of them.
    pub class: &'static str,
    pub size: [f64; 2],
}

pub const FRAMES: [Frame; 2] =
    [Frame { class: "on-wide", size: [960.0, 560.0] }, Frame { class: "on-narrow", size: [360.0, 360.0] }];

pub fn project(latitude: f64, longitude: f64) -> Position {
    let north = (FRAC_PI_4 + latitude.clamp(-MAX_LATITUDE, MAX_LATITUDE).to_radians() / 2.0).tan().ln();
    [longitude / 360.0 + 0.5, (PI - north) / TAU]
}

/// The latitude and the longitude.
fn degrees([x, y]: Position) -> [f64; 2] {
    [(PI - TAU * y).sinh().atan().to_degrees(), (x - 0.5) * 360.0]
}

fn numbers<const N: usize>(text: &str) -> Option<[f64; N]> {
    let finite = |part: &str| part.trim().parse().ok().filter(|number: &f64| number.is_finite());
    text.split(',').map(finite).collect::<Option<Vec<_>>>()?.try_into().ok()
}

/// A box of positions, or of pixels.
#[derive(Clone, Copy)]
pub struct Bounds {
    pub least: [f64; 2],
    pub most: [f64; 2],
}

impl Bounds {
    pub fn around(points: impl IntoIterator<Item = [f64; 2]>) -> Option<Self> {
        let grown = |one: Self, other: Self| Self {
            least: [0, 1].map(|axis| one.least[axis].min(other.least[axis])),
            most: [0, 1].map(|axis| one.most[axis].max(other.most[axis])),
        };
        points.into_iter().map(|point| Self { least: point, most: point }).reduce(grown)
    }

    /// Around nearly all of many points, or all of a few.
    pub fn around_most(points: &[Position]) -> Option<Self> {
        let outlying = if points.len() > FEW_POINTS { (points.len() as f64 * OUTLYING_SHARE) as usize } else { 0 };
        let [across, down] =
            [0, 1].map(|axis| points.iter().map(|point| point[axis]).sorted_by(f64::total_cmp).collect::<Vec<_>>());
        let last = points.len().checked_sub(outlying + 1)?;
        Some(Self { least: [across[outlying], down[outlying]], most: [across[last], down[last]] })
    }

    pub fn of_degrees([west, south, east, north]: [f64; 4]) -> Self {
        Self { least: project(north, west), most: project(south, east) }
    }

    pub fn centred(centre: [f64; 2], size: [f64; 2]) -> Self {
        let [least, most] = [-0.5, 0.5].map(|side| [0, 1].map(|axis| centre[axis] + side * size[axis]));
        Self { least, most }
    }

    /// As the API's `bbox`. It is a little wider, so that rounding leaves nothing out.
    pub fn as_filter(self) -> String {
        let ([north, west], [south, east]) = (degrees(self.least), degrees(self.most));
        let outwards = |(degrees, side): (f64, f64)| round((degrees + side * 2e-6).clamp(-180.0, 180.0), 6);
        [(west, -1.0), (south, -1.0), (east, 1.0), (north, 1.0)].map(outwards).iter().join(",")
    }

    pub fn size(self) -> [f64; 2] {
        [0, 1].map(|axis| self.most[axis] - self.least[axis])
    }

    pub fn centre(self) -> [f64; 2] {
        [0, 1].map(|axis| self.least[axis].midpoint(self.most[axis]))
    }

    pub fn holds(self, point: [f64; 2]) -> bool {
        [0, 1].iter().all(|&axis| (self.least[axis]..=self.most[axis]).contains(&point[axis]))
    }

    /// The part that both have.
    pub fn overlap(self, other: Self) -> Option<Self> {
        let least = [0, 1].map(|axis| self.least[axis].max(other.least[axis]));
        let most = [0, 1].map(|axis| self.most[axis].min(other.most[axis]));
        (least[0] <= most[0] && least[1] <= most[1]).then_some(Self { least, most })
    }
}

/// That of a filter.
pub struct Circle {
    pub latitude: f64,
    pub longitude: f64,
    pub radius_km: f64,
}

impl Circle {
    pub fn parse(text: &str) -> Option<Self> {
        numbers(text).map(|[latitude, longitude, radius_km]| Self { latitude, longitude, radius_km })
    }

    pub fn bounds(&self) -> Bounds {
        let width = 2.0 * self.radius_km / (EQUATOR_KM * self.latitude.to_radians().cos().max(0.01));
        Bounds::centred(project(self.latitude, self.longitude), [width; 2])
    }
}

#[derive(Clone, Copy)]
pub struct View {
    pub centre: Position,
    /// That of the wide frame.
    pub zoom: f64,
}

impl View {
    pub const WORLD: Self = Self { centre: [0.5, 0.42], zoom: ZOOMS[0] };

    fn new(centre: Position, zoom: f64) -> Self {
        Self { centre: centre.map(|share| share.clamp(0.0, 1.0)), zoom: round(zoom.clamp(ZOOMS[0], ZOOMS[1]), 2) }
    }

    /// From `latitude,longitude,zoom`.
    pub fn parse(text: &str) -> Option<Self> {
        numbers(text).map(|[latitude, longitude, zoom]| Self::new(project(latitude, longitude), zoom))
    }

    pub fn as_parameter(self) -> String {
        let [latitude, longitude] = degrees(self.centre).map(|degrees| round(degrees, 5));
        format!("{latitude},{longitude},{}", self.zoom)
    }

    pub fn fitting(bounds: Bounds, deepest_zoom: f64) -> Self {
        let ([width, height], [across, down]) = (FRAMES[0].size, bounds.size());
        let world_width = FITTED_SHARE * (width / across).min(height / down);
        Self::new(bounds.centre(), (world_width / TILE_PIXELS).log2().min(deepest_zoom))
    }

    /// The closest that a map gets.
    pub fn deepest(self) -> Self {
        Self { zoom: ZOOMS[1], ..self }
    }

    /// Moved by shares of its own width, and zoomed in by some steps.
    pub fn after(self, [east, south, zoom]: [f64; 3]) -> Self {
        Self::new([self.centre[0] + east * self.width(), self.centre[1] + south * self.width()], self.zoom + zoom)
    }

    fn width(self) -> f64 {
        FRAMES[0].size[0] / (TILE_PIXELS * self.zoom.exp2())
    }

    /// All that any frame shows.
    pub fn bounds(self) -> Bounds {
        Bounds::centred(self.centre, [self.width(); 2])
    }

    pub fn in_frame(self, frame: Frame) -> Viewport {
        Viewport { view: self, frame, world_width: frame.size[0] / self.width() }
    }
}

pub struct Viewport {
    pub view: View,
    pub frame: Frame,
    /// In pixels.
    pub world_width: f64,
}

impl Viewport {
    pub fn pixel(&self, position: Position) -> [f64; 2] {
        [0, 1].map(|axis| (position[axis] - self.view.centre[axis]) * self.world_width + self.frame.size[axis] / 2.0)
    }

    pub fn pixels(&self, bounds: Bounds) -> Bounds {
        Bounds { least: self.pixel(bounds.least), most: self.pixel(bounds.most) }
    }

    /// In pixels.
    pub fn screen(&self) -> Bounds {
        Bounds { least: [0.0; 2], most: self.frame.size }
    }

    pub fn shows(&self, bounds: Bounds) -> bool {
        self.screen().overlap(self.pixels(bounds)).is_some()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_view_is_read_as_it_is_written_and_stays_on_the_globe() {
        let again = |text| View::parse(text).map(View::as_parameter);
        assert_eq!(again("41.38879,2.15899,11.5").as_deref(), Some("41.38879,2.15899,11.5"));
        assert_eq!(again("1e9,-999,99").as_deref(), Some("85.05,-180,17"));
        assert_eq!([again("1,2"), again("1,2,NaN"), again("a,b,c")], [None, None, None]);
    }
}
