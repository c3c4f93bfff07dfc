//! The formats that an answer can have.

use poem::http::StatusCode;

use super::table::Nesting;
use crate::{Error, Result};

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) enum Format {
    #[default]
    Json,
    Csv,
    Ndjson,
    GeoJson,
}

impl Format {
    pub const ALL: [Self; 4] = [Self::Json, Self::Csv, Self::Ndjson, Self::GeoJson];

    pub fn name(self) -> &'static str {
        ["json", "csv", "ndjson", "geojson"][self as usize]
    }

    pub fn named(name: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|format| format.name() == name)
    }

    pub fn media_type(self) -> &'static str {
        ["application/json", "text/csv", "application/x-ndjson", "application/geo+json"][self as usize]
    }

    pub fn nesting(self) -> Nesting {
        if self == Self::Csv { Nesting::Flattened } else { Nesting::Kept }
    }

    /// The format of `offered` that an `Accept` header likes best. The earlier one wins a tie.
    pub fn negotiate(accept: &str, offered: &[&str]) -> Result<Self> {
        let rating = |format: Self| {
            let ranges = accept.split(',').filter_map(|range| {
                let mut parts = range.split(';').map(str::trim);
                let wanted = parts.next()?.to_ascii_lowercase().replace("application/ndjson", "application/x-ndjson");
                let quality = parts.find_map(|part| part.strip_prefix("q=")?.parse::<f32>().ok()).unwrap_or(1.0);
                let exactness = match wanted.as_str() {
                    "*/*" | "*" => 0,
                    "application/*" if format != Self::Csv => 1,
                    "text/*" if format == Self::Csv => 1,
                    exact if exact == format.media_type() => 2,
                    _ => return None,
                };
                Some((exactness, (quality * 1000.0) as u32))
            });
            ranges.max().filter(|&(_, quality)| quality > 0).map(|(exactness, quality)| (quality, exactness == 2))
        };
        let offered: Vec<Self> = offered.iter().filter_map(|name| Self::named(name)).collect();
        let best = offered
            .iter()
            .rev()
            .filter_map(|&format| Some((rating(format)?, format)))
            .max_by_key(|&(rating, _)| rating);
        best.map(|(_, format)| format).ok_or_else(|| {
            let types: Vec<_> = offered.iter().map(|format| format.media_type()).collect();
            Error::new(StatusCode::NOT_ACCEPTABLE, format!("Accept allows none of: {}", types.join(", ")))
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn accept_picks_the_best_liked_format() {
        let pick = |accept| Format::negotiate(accept, &["json", "csv", "ndjson"]).ok();
        assert_eq!(pick("text/html,application/xml;q=0.9,*/*;q=0.8"), Some(Format::Json));
        assert_eq!(pick("text/csv, */*"), Some(Format::Csv));
        assert_eq!(pick("application/json;q=0.5, Text/CSV"), Some(Format::Csv));
        assert_eq!(pick("application/json;q=0, application/*"), Some(Format::Ndjson));
        assert_eq!(pick("application/geo+json"), None);
    }
}
