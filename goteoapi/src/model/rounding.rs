//! The one way in which numbers are rounded.

/// Rounds as MySQL rounds a DECIMAL: halves go away from zero, although a double holds them a little short.
pub fn round(value: f64, decimals: u8) -> f64 {
    let scale = 10f64.powi(decimals.into());
    // Adding zero turns a negative zero into a plain one.
    (value * scale * (1.0 + 4.0 * f64::EPSILON)).round() / scale + 0.0
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn halves_round_away_from_zero() {
        assert_eq!(
            [1.005, -1.005, 41.3849, 2.675, -0.001].map(|degrees| round(degrees, 2)),
            [1.01, -1.01, 41.38, 2.68, 0.0]
        );
    }
}
