//! The outlines of countries. `assets/outlines.py` says what their file holds.

use std::sync::LazyLock;

use itertools::Itertools;

use super::outline::Ring;
use super::plane::project;

pub struct Country {
    /// `None` for land that ISO 3166 has no code for.
    pub code: Option<&'static str>,
    pub rings: Vec<Ring>,
}

/// A ring that goes on beyond the antimeridian comes back on the other side.
fn rings(steps: &str) -> Vec<Ring> {
    let steps: Vec<f64> = steps.split(' ').filter_map(|step| step.parse().ok()).collect();
    let points = steps.chunks_exact(2).scan([0.0; 2], |[east, north], step| {
        (*east, *north) = (*east + step[0], *north + step[1]);
        Some(project((*east / 100.0, *north / 100.0)))
    });
    let Some(ring) = Ring::new(points.collect()) else { return Vec::new() };
    let shift = if ring.bounds.min().x < 0.0 { Some(1.0) } else { (ring.bounds.max().x > 1.0).then_some(-1.0) };
    shift.and_then(|east| ring.shifted(east)).into_iter().chain([ring]).collect()
}

pub static COUNTRIES: LazyLock<Vec<Country>> = LazyLock::new(|| {
    let lines = include_str!("../../assets/outlines.txt").lines().filter_map(|line| line.split_once(' '));
    let by_code = lines.into_group_map().into_iter().sorted();
    by_code
        .map(|(code, lines)| Country {
            code: Some(code).filter(|&code| code != "-"),
            rings: lines.into_iter().flat_map(rings).collect(),
        })
        .collect()
});
