//! The parameters of a request for features.

use std::ops::Range;

use goteoapi::{Context, Error, Filter, Id, Param, Period, Result};

/// A GIS reads a whole layer, and each page spends one request of its allowance.
const DEFAULT_LIMIT: usize = 1000;
const MAX_LIMIT: usize = 2000;

pub fn params() -> [Param; 4] {
    [
        Param::text("bbox", "A box in degrees: west,south,east,north.").example("1.9,41.2,2.4,41.6"),
        Param::text(
            "datetime",
            "A day or a time, or two with a slash between them. `..` is an open end. Whole days count.",
        )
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
    /// Its box and its days.
    pub filter: Filter,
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

/// As the API's own routes read these parameters.
fn read_filter<const N: usize>(cx: &Context, parameters: [(&str, &str); N]) -> Result<Filter> {
    let pairs = parameters.map(|(name, value)| (name.to_owned(), value.to_owned()));
    Ok(cx.with_filters(&Param::filters(), &pairs)?.filter().clone())
}

fn period(cx: &Context) -> Result<Period> {
    let text = cx.param("datetime").unwrap_or_default();
    let ends: [&str; 2] = text.split_once('/').unwrap_or((text, text)).into();
    let [first, last] = ends.map(|end| if end == ".." { "" } else { end });
    let fix = "write a day or a time, as 2020-01-31, or two with a slash between them, as 2020-01-01/..";
    let filter = read_filter(cx, [("from_date", first), ("to_date", last)]);
    Ok(filter.map_err(|_| Error::invalid("datetime", fix))?.period)
}

impl Question {
    pub fn read(cx: &Context) -> Result<Self> {
        refuse_unknown(cx, &params())?;
        Ok(Self {
            id: None,
            filter: Filter {
                period: period(cx)?,
                ..read_filter(cx, [("bbox", &flat_box(cx.param("bbox").unwrap_or_default()))])?
            },
            page: count(cx, "page", 0)?.unwrap_or(0),
            limit: count(cx, "limit", 1)?.unwrap_or(DEFAULT_LIMIT).min(MAX_LIMIT),
        })
    }

    pub fn about(id: &str) -> Self {
        Self { id: Some(id.into()), limit: 1, ..Self::default() }
    }

    /// For a filter on its kind of record.
    pub fn ids(&self) -> Vec<Id> {
        self.id.iter().map(|id| id.as_str().into()).collect()
    }

    /// The positions of the features of its page.
    pub fn rows(&self) -> Range<usize> {
        self.page * self.limit..(self.page + 1) * self.limit
    }
}
