//! What pages take in their URLs, and how that is read.

use std::sync::LazyLock;

use goteoapi::{Context, Error, Filter, Param, Result};
use itertools::Itertools;

use crate::filters::{self, DONOR_FILTERS, Side, api_name};
use crate::map::{Shade, View};
use crate::pages::Kind;

pub type Pairs = Vec<(String, String)>;

pub const LANG: &str = "lang";
pub const EMBED: &str = "embed";
pub const DOWNLOAD: &str = "download";
pub const FROM_DATE: &str = "from_date";
pub const TO_DATE: &str = "to_date";
/// With `PLACE`, a form's way to give an area or a country.
pub const SIDE: &str = "side";
pub const PLACE: &str = "place";
/// With `NEAR_SIDE` and `RADIUS`, a form's way to give a circle.
pub const NEAR: &str = "near";
pub const NEAR_SIDE: &str = "near_side";
pub const RADIUS: &str = "radius";
pub const WORDS: &str = "q";
pub const PAGE: &str = "page";
pub const YEAR: &str = "year";
pub const PRICES: &str = "prices";
pub const VIEW: &str = "view";
pub const MEASURE: &str = "measure";
pub const SUBJECT: &str = "subject";
pub const BY: &str = "by";
pub const AREA_LEVEL: &str = "area_level";
pub const MEASURES: &str = "measures";
pub const CHART: &str = "chart";

/// The names of the filters of a page. The dates come last, as in a sentence.
pub static FILTERS: LazyLock<Vec<&str>> = LazyLock::new(|| {
    let of_api = Param::filters().into_iter().map(|param| param.name()).filter(|&name| name != LANG);
    of_api.chain(DONOR_FILTERS).sorted_by_key(|name| [FROM_DATE, TO_DATE].contains(name)).collect()
});

pub fn values_of<'a>(given: &'a [(String, String)], name: &str) -> Vec<&'a str> {
    given.iter().filter(|(given, _)| given == name).map(|(_, value)| value.as_str()).collect()
}

/// Each of `changes` replaces the values of its name. An empty one only removes them.
pub fn changed(mut given: Pairs, changes: &[(&str, &str)]) -> Pairs {
    given.retain(|(name, _)| changes.iter().all(|(changed, _)| changed != name));
    let filled = changes.iter().filter(|(_, value)| !value.is_empty());
    given.extend(filled.map(|&(name, value)| (name.to_owned(), value.to_owned())));
    given
}

/// Those of a request that have a value.
pub fn filled(cx: &Context) -> Pairs {
    let trimmed = cx.given().iter().map(|(name, value)| (name.clone(), value.trim().to_owned()));
    trimmed.filter(|(_, value)| !value.is_empty()).collect()
}

/// Those that a kind of page takes.
#[derive(Clone, Copy, PartialEq)]
pub enum Filters {
    All,
    /// For the page of a place.
    NotByPlace,
    None,
}

pub fn of_every_page(taken: Filters) -> Vec<Param> {
    let of_donors =
        |name| Param::text(name, "As the filter without `donor_`. Projects are those that these donors gave to.");
    let is_taken = |param: &Param| match taken {
        Filters::All => true,
        Filters::NotByPlace => Side::of(param.name()).is_none(),
        Filters::None => param.name() == LANG,
    };
    let mut params: Vec<Param> =
        Param::filters().into_iter().chain(DONOR_FILTERS.map(of_donors)).filter(is_taken).collect();
    if taken == Filters::All {
        params.extend([
            Param::text(PLACE, "An area's id, or `country:` and a code."),
            Param::text(SIDE, "`projects` or `donors`: whose place that is."),
            Param::text(NEAR, "The centre of a circle: an area's name, or a latitude and a longitude."),
            Param::text(NEAR_SIDE, "`projects` or `donors`: who is in that circle."),
            Param::text(RADIUS, "Its radius in km; 50 by default."),
        ]);
    }
    params.extend([
        Param::text(EMBED, "With 1, the page has no frame, and other sites may show it in an iframe."),
        Param::text(
            DOWNLOAD,
            "The id of a view, for its CSV in place of the page. With `.svg` after it, for its picture.",
        ),
    ]);
    params
}

fn prices() -> Param {
    Param::text(PRICES, "A year, in whose prices the chart over time is.")
}

/// For a page with a chart over time and a list of projects.
pub fn of_project_list() -> Vec<Param> {
    vec![
        Param::text(WORDS, "Words to find in the list of projects."),
        Param::text(PAGE, "The page of that list, from 0."),
        prices(),
    ]
}

/// For a page with a chart over time, a map and a list of projects.
pub fn of_dashboard() -> Vec<Param> {
    [of_project_list(), vec![Param::text(YEAR, "A year, which narrows the chart over time alone.")]].concat()
}

pub fn of_map() -> Vec<Param> {
    vec![
        Param::text(VIEW, "The middle of the map and its zoom: latitude,longitude,zoom."),
        Param::text(MEASURE, "What its shades measure."),
    ]
}

pub fn of_search() -> Vec<Param> {
    vec![Param::text(WORDS, "Words to find.")]
}

pub fn of_question() -> Vec<Param> {
    vec![
        Param::text(SUBJECT, "`invests` or `projects`."),
        Param::text(BY, "The dimensions to group by."),
        Param::text(MEASURES, "What to measure."),
        Param::text(CHART, "The measure to draw; the first by default. `money` is the first sum of money."),
        Param::area_level(),
        prices(),
    ]
}

fn has_effect(name: &str, value: &str, given: &Pairs) -> bool {
    match name {
        EMBED => ["0", "1", "false", "true"].contains(&value),
        PAGE => value.parse::<u32>().is_ok(),
        YEAR | PRICES => value.parse::<u16>().is_ok(),
        VIEW => View::parse(value).is_some(),
        MEASURE => Shade::named(value).is_some(),
        RADIUS => given.iter().any(|(name, _)| name == NEAR),
        _ => true,
    }
}

/// What a page's URL asks for.
pub struct Read {
    /// The parameters in force. The API's own are spelt as it does.
    pub given: Pairs,
    pub filter: Filter,
    /// The names of those that have no effect.
    pub ignored: Vec<String>,
}

/// Has the API read the filters among `given`. A refusal names the page's own parameter.
fn checked(cx: &Context, given: &Pairs) -> Result<Context> {
    let pairs: Pairs = given.iter().map(|(name, value)| (api_name(name).into(), value.clone())).collect();
    cx.with_filters(&Param::filters(), &pairs).map_err(|error| {
        let Some(&(blamed, cause)) = error.causes().first() else { return error.clone() };
        let own = given.iter().map(|(name, _)| name.as_str()).find(|name| api_name(name) == blamed);
        Error::invalid(own.unwrap_or(blamed), cause)
    })
}

pub async fn read(cx: &Context, kind: &Kind) -> Result<Read> {
    let declared = kind.params();
    let filled = filled(cx);
    let is_taken = |(name, value): &(String, String)| {
        declared.iter().any(|param| param.name() == name)
            && kind.subject().is_none_or(|subject| subject.name() != name)
            && has_effect(name, value, &filled)
    };
    let (taken, ignored): (Pairs, Pairs) = filled.iter().cloned().partition(is_taken);
    let taken = filters::with_sides_settled(cx, taken).await?;
    let checked = checked(cx, &taken)?;
    let mut given = Pairs::new();
    for name in taken.iter().map(|(name, _)| name.as_str()).unique() {
        // Only the API knows where a comma separates two values, and where it is inside one.
        let values = match name {
            LANG | AREA_LEVEL => cx.params(name).to_vec(),
            _ if FILTERS.contains(&name) => checked.params(api_name(name)).to_vec(),
            _ => values_of(&taken, name).into_iter().map(String::from).collect(),
        };
        given.extend(values.into_iter().map(|value| (name.to_owned(), value)));
    }
    // Clients send `_` to get past caches.
    let ignored = ignored.into_iter().map(|(name, _)| name).filter(|name| name != "_").unique().collect();
    Ok(Read { given, filter: checked.filter().clone(), ignored })
}
