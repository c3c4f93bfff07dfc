//! The outlines of countries, in Web Mercator.

use std::f64::consts::{FRAC_PI_4, PI, TAU};
use std::fmt::Write;
use std::sync::LazyLock;

use super::{HEIGHT, Viewport, WIDTH};

/// Beyond this latitude Web Mercator ends.
const MAX_LATITUDE: f64 = 85.05;
/// Points beyond the map are moved to this far from its edge, in pixels, which keeps the path short.
const MARGIN: i32 = 8;
/// A point this few pixels from the last is left out.
const LEAST_STEP: i32 = 2;

/// From 0 to 1, eastwards and southwards.
pub fn project(latitude: f64, longitude: f64) -> [f64; 2] {
    let north = (FRAC_PI_4 + latitude.clamp(-MAX_LATITUDE, MAX_LATITUDE).to_radians() / 2.0).tan().ln();
    [longitude / 360.0 + 0.5, (PI - north) / TAU]
}

/// `assets/outlines.py` says what the file holds.
static RINGS: LazyLock<Vec<Vec<[f32; 2]>>> = LazyLock::new(|| {
    let ring = |line: &str| {
        let steps = line.split(' ').filter_map(|step| step.parse().ok()).collect::<Vec<f64>>();
        let mut east = 0.0;
        let mut north = 0.0;
        let point = |step: &[f64]| {
            (east, north) = (east + step[0], north + step[1]);
            project(north / 100.0, east / 100.0).map(|share| share as f32)
        };
        steps.chunks_exact(2).map(point).collect()
    };
    include_str!("../../assets/outlines.txt").lines().map(ring).collect()
});

/// One SVG path of all the land that is in view.
pub fn path(viewport: &Viewport) -> String {
    let mut path = String::new();
    let mut points = Vec::<[i32; 2]>::new();
    for ring in RINGS.iter() {
        // A ring that goes on beyond the antimeridian comes back on the other side.
        let other_side = ring.iter().find(|[x, _]| !(0.0..=1.0).contains(x)).map(|[x, _]| -f64::from(x.signum()));
        for shift in [0.0].into_iter().chain(other_side) {
            points.clear();
            for &[x, y] in ring {
                let [x, y] = viewport.pixel([f64::from(x) + shift, y.into()]).map(|pixel| pixel.round() as i32);
                add(&mut points, [x.clamp(-MARGIN, WIDTH as i32 + MARGIN), y.clamp(-MARGIN, HEIGHT as i32 + MARGIN)]);
            }
            if let [[x, y], _, _, ..] = points[..] {
                // Writing to a string cannot fail.
                _ = write!(path, "M{x} {y}l");
                points
                    .windows(2)
                    .for_each(|pair| _ = write!(path, " {} {}", pair[1][0] - pair[0][0], pair[1][1] - pair[0][1]));
                path.push('z');
            }
        }
    }
    path
}

fn add(points: &mut Vec<[i32; 2]>, point @ [x, y]: [i32; 2]) {
    match points[..] {
        [.., [last_x, last_y]] if (x - last_x).abs() + (y - last_y).abs() < LEAST_STEP => {}
        // Along a straight line, as on the margin, only the ends count.
        [.., before, ref mut last] if (before[0] == x && last[0] == x) || (before[1] == y && last[1] == y) => {
            *last = point
        }
        _ => points.push(point),
    }
}
