//! What part of the world a map shows, in Web Mercator.

use geo::{Coord, Intersects, Rect, coord};
use goteoapi::round;

use super::plane::{Position, centred, degrees, project};

/// The world is this many pixels wide at zoom 0, as with tiles.
pub const TILE_PIXELS: f64 = 256.0;
/// From the whole world to a street.
const ZOOMS: [f64; 2] = [1.9, 17.0];
/// What is fitted into a view takes this share of it.
const FITTED_SHARE: f64 = 0.8;

/// A size to draw in, in pixels. All show the same width of the world.
#[derive(Clone, Copy)]
pub struct Frame {
    /// The style shows one of them.
    pub class: &'static str,
    pub width: f64,
    pub height: f64,
    /// That of a project's mark. A finger needs 24 pixels, and a phone draws the frame a little smaller.
    pub mark_radius: f64,
}

pub const FRAMES: [Frame; 2] = [
    Frame { class: "on-wide", width: 960.0, height: 560.0, mark_radius: 6.5 },
    Frame { class: "on-narrow", width: 360.0, height: 360.0, mark_radius: 14.0 },
];

#[derive(Clone, Copy)]
pub struct View {
    pub centre: Position,
    /// That of the wide frame.
    pub zoom: f64,
}

impl View {
    pub const WORLD: Self = Self { centre: coord! { x: 0.5, y: 0.42 }, zoom: ZOOMS[0] };

    fn new(Coord { x, y }: Position, zoom: f64) -> Self {
        let centre = coord! { x: x.clamp(0.0, 1.0), y: y.clamp(0.0, 1.0) };
        Self { centre, zoom: round(zoom.clamp(ZOOMS[0], ZOOMS[1]), 2) }
    }

    /// From `latitude,longitude,zoom`.
    pub fn parse(text: &str) -> Option<Self> {
        let finite = |part: &str| part.trim().parse().ok().filter(|number: &f64| number.is_finite());
        let [latitude, longitude, zoom] = text.split(',').map(finite).collect::<Option<Vec<_>>>()?.try_into().ok()?;
        Some(Self::new(project((longitude, latitude)), zoom))
    }

    pub fn as_parameter(self) -> String {
        let centre = degrees(self.centre);
        format!("{},{},{}", round(centre.y, 5), round(centre.x, 5), self.zoom)
    }

    pub fn fitting(bounds: Rect, deepest_zoom: f64) -> Self {
        let world_width = FITTED_SHARE * (FRAMES[0].width / bounds.width()).min(FRAMES[0].height / bounds.height());
        Self::new(bounds.center(), (world_width / TILE_PIXELS).log2().min(deepest_zoom))
    }

    /// The closest that a map gets.
    pub fn deepest(self) -> Self {
        Self { zoom: ZOOMS[1], ..self }
    }

    /// Moved by shares of its own width, and zoomed in by some steps.
    pub fn after(self, [east, south, zoom]: [f64; 3]) -> Self {
        Self::new(self.centre + coord! { x: east, y: south } * self.width(), self.zoom + zoom)
    }

    fn width(self) -> f64 {
        FRAMES[0].width / (TILE_PIXELS * self.zoom.exp2())
    }

    /// All that any frame shows.
    pub fn bounds(self) -> Rect {
        centred(self.centre, self.width(), self.width())
    }

    pub fn in_frame(self, frame: Frame) -> Viewport {
        Viewport { view: self, frame, world_width: frame.width / self.width() }
    }
}

pub struct Viewport {
    pub view: View,
    pub frame: Frame,
    /// In pixels.
    pub world_width: f64,
}

impl Viewport {
    pub fn pixel(&self, position: Position) -> Coord {
        (position - self.view.centre) * self.world_width + self.screen().center()
    }

    pub fn pixels(&self, bounds: Rect) -> Rect {
        Rect::new(self.pixel(bounds.min()), self.pixel(bounds.max()))
    }

    /// In pixels.
    pub fn screen(&self) -> Rect {
        Rect::new((0.0, 0.0), (self.frame.width, self.frame.height))
    }

    pub fn shows(&self, bounds: Rect) -> bool {
        self.screen().intersects(&self.pixels(bounds))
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
