//! Means, shares and groups. A mean or share of nothing is 0.

use goteoapi::Selection;
use goteoapi::ledger::{Donation, Ix, Project};

pub fn round(value: f64, decimals: i32) -> f64 {
    // An exact half, such as 1.005, is held a little short by a double.
    (value * 10f64.powi(decimals) * (1.0 + 4.0 * f64::EPSILON)).round() / 10f64.powi(decimals)
}

pub fn exact_mean(values: impl Iterator<Item = f64>) -> Option<f64> {
    let (sum, count) = values.fold((0.0, 0u32), |(sum, count), value| (sum + value, count + 1));
    (count > 0).then(|| sum / f64::from(count))
}

/// To two decimals.
pub fn mean(values: impl Iterator<Item = f64>) -> f64 {
    round(exact_mean(values).unwrap_or(0.0), 2)
}

pub fn percentage(part: usize, whole: usize) -> f64 {
    if whole == 0 { 0.0 } else { round(100.0 * part as f64 / whole as f64, 2) }
}

/// Each donor's donations, by project.
pub fn by_donor<'a>(selection: Selection<'a>) -> impl Iterator<Item = &'a [&'a Donation]> {
    selection.donations().chunk_by(|one, other| one.user == other.user)
}

/// How many runs of equal values there are: in a sorted sequence, the distinct values.
pub fn distinct<T: PartialEq + Copy>(sorted: impl Iterator<Item = T>) -> usize {
    runs(sorted).count()
}

/// A sorted sequence without its repeats.
pub fn runs<T: PartialEq + Copy>(sorted: impl Iterator<Item = T>) -> impl Iterator<Item = T> {
    let mut last = None;
    sorted.filter(move |&value| last.replace(value) != Some(value))
}

/// The sum of the values of each project that has any.
pub fn sums_by_project<'a>(
    selection: Selection<'a>,
    values: impl Iterator<Item = (Ix<Project>, i64)>,
) -> impl Iterator<Item = (&'a Project, f64)> {
    let projects = &selection.ledger().projects;
    let mut sums = vec![None; projects.places().len()];
    values.for_each(|(project, value)| *sums[project.position()].get_or_insert(0) += value);
    projects.places().zip(sums).filter_map(|(project, sum)| Some((&projects[project], sum? as f64)))
}
