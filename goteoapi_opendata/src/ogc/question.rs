//! The parameters of a request for features.

use chrono::DateTime;
use geo::{Intersects, Rect};
use goteoapi::{Bounds, Context, Error, Filter, Id, Param, Period, Result};

/// A GIS reads a whole layer, and each page counts against its rate limit.
const PAGE_SIZE: u32 = 2000;
/// QGIS writes an open start as the year 0000.
const OPEN_ENDS: [&str; 4] = ["..", "0000-", "0001-", "9999-"];

/// Those of every collection.
pub fn params() -> Vec<Param> {
    vec![
        Param::numbers("bbox", "A box in degrees: west,south,east,north. A feature without a geometry is in every box.", 4..=6),
        Param::text("datetime", "A day or a time, or two with a slash between them. `..` is an open end. Whole days count, as they are written.")
            .example("2020-01-01/.."),
        Param::page_size("Features per page. More are cut to the most.", PAGE_SIZE, PAGE_SIZE),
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
    pub bounds: Option<Bounds>,
    pub period: Period,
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

/// Without its time, which would be moved to the platform's zone and perhaps to another day. An open end is empty.
fn day_of(end: &str) -> &str {
    if OPEN_ENDS.iter().any(|start| end.starts_with(start)) {
        return "";
    }
    if DateTime::parse_from_rfc3339(end).is_ok() { &end[.."2020-01-31".len()] } else { end }
}

fn period(cx: &Context) -> Result<Period> {
    let text = cx.param("datetime").unwrap_or_default();
    let ends: [&str; 2] = text.split_once('/').unwrap_or((text, text)).into();
    let [first, last] = ends.map(day_of);
    let fix = "write a day or a time, as 2020-01-31, or two with a slash between them, as 2020-01-01/..";
    let filter = read_filter(cx, [("from_date", first), ("to_date", last)]);
    Ok(filter.map_err(|_| Error::invalid("datetime", fix))?.period)
}

impl Question {
    pub fn read(cx: &Context, params: &[Param]) -> Result<Self> {
        refuse_unknown(cx, params)?;
        Ok(Self {
            id: None,
            bounds: read_filter(cx, [("bbox", &flat_box(cx.param("bbox").unwrap_or_default()))])?.place.bounds,
            period: period(cx)?,
            page: count(cx, "page", 0)?.unwrap_or(0),
            limit: count(cx, "limit", 1)?.unwrap_or(usize::MAX).min(PAGE_SIZE as usize),
        })
    }

    pub fn about(id: &str) -> Self {
        Self { id: Some(id.into()), limit: 1, ..Self::default() }
    }

    /// Its days alone. The box is tested on what a feature shows.
    pub fn filter(&self) -> Filter {
        Filter { period: self.period, ..Filter::default() }
    }

    /// For a filter on its kind of record.
    pub fn ids(&self) -> Vec<Id> {
        self.id.iter().map(|id| id.as_str().into()).collect()
    }

    /// Its page of some features, and how many there are. `bounds` gives the box around one, if it has a geometry.
    ///
    /// Those with a geometry come first, because QGIS takes a layer's kind from its first ten.
    pub fn page_of<T>(&self, mut all: Vec<T>, bounds: impl Fn(&T) -> Option<Rect>) -> (Vec<T>, usize) {
        if let Some(rects) = self.bounds.map(|bounds| bounds.rects()) {
            all.retain(|feature| bounds(feature).is_none_or(|own| rects.iter().any(|rect| rect.intersects(&own))));
        }
        all.sort_by_key(|feature| bounds(feature).is_none());
        let total = all.len();
        (all.into_iter().skip(self.page * self.limit).take(self.limit).collect(), total)
    }
}
