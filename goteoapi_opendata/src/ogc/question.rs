//! The parameters of a request for features.

use goteoapi::{Context, Error, Param, Result};

use crate::api::{Pairs, pairs};

/// A GIS reads a whole layer, and each page spends one request of its allowance.
const DEFAULT_LIMIT: usize = 1000;
const MAX_LIMIT: usize = 2000;

pub fn params() -> [Param; 4] {
    [
        Param::text("bbox", "A box in degrees: west,south,east,north.").example("1.9,41.2,2.4,41.6"),
        Param::text("datetime", "A day or a time, or two parted by a slash. `..` is an open end. Whole days count.")
            .example("2020-01-01/.."),
        Param::integer("limit", "Features per page: 1,000 by default, cut to 2,000.").example("10"),
        Param::integer("page", "The page, from 0.").example("0"),
    ]
}

/// The standard asks for a 400, where the API's other routes only list what they ignore.
pub fn refuse_unknown(cx: &Context, known: &[Param]) -> Result<()> {
    let is_known = |name: &str| name == "f" || known.iter().any(|param| param.name() == name);
    if let Some((name, _)) = cx.given().iter().find(|(name, _)| !is_known(name)) {
        return Err(Error::invalid(name, "there is no such parameter"));
    }
    match cx.param("f") {
        None | Some("json" | "geojson") => Ok(()),
        Some(_) => Err(Error::invalid("f", "the only format is json")),
    }
}

#[derive(Default)]
pub struct Question {
    /// For one feature.
    pub id: Option<String>,
    /// As the API takes it.
    pub bbox: Option<String>,
    /// As filters of the API.
    pub dates: Pairs,
    pub page: usize,
    pub limit: usize,
}

fn count(cx: &Context, name: &str, least: u32) -> Result<Option<usize>> {
    let read = |text: &str| {
        let number = text.bytes().all(|byte| byte.is_ascii_digit()).then(|| text.parse().unwrap_or(u32::MAX));
        let number = number
            .filter(|&number| number >= least)
            .ok_or_else(|| Error::invalid(name, format!("give a whole number from {least}")))?;
        Ok(number as usize)
    };
    cx.param(name).map(read).transpose()
}

/// Without the heights that it may have.
fn flat_box(text: &str) -> String {
    match text.split(',').collect::<Vec<_>>()[..] {
        [west, south, _, east, north, _] => [west, south, east, north].join(","),
        _ => text.to_owned(),
    }
}

fn dates(cx: &Context, text: &str) -> Result<Pairs> {
    let (first, last) = text.split_once('/').unwrap_or((text, text));
    let ends: Vec<_> =
        [("from_date", first), ("to_date", last)].into_iter().filter(|(_, end)| !["", ".."].contains(end)).collect();
    let refuse = |_| {
        Error::invalid("datetime", "write a day or a time, as 2020-01-31, or two parted by a slash, as 2020-01-01/..")
    };
    cx.with_filters(&Param::filters(), &pairs(&ends)).map_err(refuse)?;
    Ok(pairs(&ends))
}

impl Question {
    pub fn read(cx: &Context) -> Result<Self> {
        refuse_unknown(cx, &params())?;
        Ok(Self {
            id: None,
            bbox: cx.param("bbox").map(flat_box),
            dates: cx.param("datetime").map(|text| dates(cx, text)).transpose()?.unwrap_or_default(),
            page: count(cx, "page", 0)?.unwrap_or(0),
            limit: count(cx, "limit", 1)?.unwrap_or(DEFAULT_LIMIT).min(MAX_LIMIT),
        })
    }

    pub fn about(id: &str) -> Self {
        Self { id: Some(id.into()), limit: 1, ..Self::default() }
    }

    /// Its id, under the name of the API's filter, and its box.
    pub fn selection(&self, id_filter: &str) -> Pairs {
        [(id_filter, &self.id), ("bbox", &self.bbox)]
            .into_iter()
            .filter_map(|(name, value)| Some((name.into(), value.clone()?)))
            .collect()
    }
}
