//! How the values of each group are spread. Every figure of an empty group is 0.

use goteoapi::round;

pub fn ratios(parts: Vec<i64>, wholes: Vec<i64>) -> Vec<f64> {
    let ratio = |(part, whole): (i64, i64)| if whole == 0 { 0.0 } else { round(part as f64 / whole as f64, 2) };
    parts.into_iter().zip(wholes).map(ratio).collect()
}

pub fn medians(groups: Vec<Vec<i64>>) -> Vec<f64> {
    let median = |mut values: Vec<i64>| {
        let length = values.len();
        let middle = length / 2;
        if length == 0 {
            return 0.0;
        }
        let (below, &mut upper, _) = values.select_nth_unstable(middle);
        let lower = below.iter().copied().max().filter(|_| length.is_multiple_of(2)).unwrap_or(upper);
        (lower + upper) as f64 / 2.0
    };
    groups.into_iter().map(median).collect()
}

/// The least value that at least 90% do not pass.
pub fn ninetieth_percentiles(groups: Vec<Vec<i64>>) -> Vec<i64> {
    let percentile = |mut values: Vec<i64>| {
        let position = (9 * values.len()).div_ceil(10).checked_sub(1);
        position.map_or(0, |position| *values.select_nth_unstable(position).1)
    };
    groups.into_iter().map(percentile).collect()
}

pub fn gini_coefficients(groups: Vec<Vec<i64>>) -> Vec<f64> {
    let gini = |mut values: Vec<i64>| {
        values.sort_unstable();
        let count = values.len() as i128;
        let sum: i128 = values.iter().copied().map(i128::from).sum();
        // Each value is above `rank` others and below the rest, so this sums the differences of all pairs.
        let differences: i128 = (0..).zip(values).map(|(rank, value)| (2 * rank + 1 - count) * i128::from(value)).sum();
        if sum > 0 { round(differences as f64 / (count * sum) as f64, 4) } else { 0.0 }
    };
    groups.into_iter().map(gini).collect()
}
