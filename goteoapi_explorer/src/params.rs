//! What pages take in their URLs, and how that is read.

use std::sync::LazyLock;

use goteoapi::{Context, Param, Result};
use itertools::Itertools;

use crate::filters::{self, DONOR_FILTERS, Side};
use crate::map::{Measure, View};
use crate::pages::Kind;

pub type Pairs = Vec<(String, String)>;

pub const LANG: &str = "lang";
pub const EMBED: &str = "embed";
pub const DOWNLOAD: &str = "download";
pub const FROM_DATE: &str = "from_date";
pub const TO_DATE: &str = "to_date";
/// With `PLACE` or `CIRCLE_FIELDS`, a form's way to give a filter by place.
pub const SIDE: &str = "side";
pub const PLACE: &str = "place";
pub const CIRCLE_FIELDS: [&str; 3] = ["latitude", "longitude", "radius"];
pub const WORDS: &str = "q";
pub const PAGE: &str = "page";
pub const YEAR: &str = "year";
pub const MAP: &str = "map";
pub const VIEW: &str = "view";
pub const MEASURE: &str = "measure";
pub const SUBJECT: &str = "subject";
pub const BY: &str = "by";
pub const AREA_LEVEL: &str = "area_level";
pub const MEASURES: &str = "measures";
pub const CHART: &str = "chart";

/// The names of the API's standard filters.
static API_FILTERS: LazyLock<Vec<&str>> =
    LazyLock::new(|| Param::filters().iter().map(Param::name).filter(|&name| name != LANG).collect());

/// The names of the filters that every request of a page is given. The dates come last, as in a sentence.
pub static FILTERS: LazyLock<Vec<&str>> = LazyLock::new(|| {
    let all = API_FILTERS.iter().copied().chain(DONOR_FILTERS);
    all.sorted_by_key(|name| [FROM_DATE, TO_DATE].contains(name)).collect()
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
    let [latitude, longitude, radius] = CIRCLE_FIELDS;
    let of_donors =
        |name| Param::text(name, "As the filter without `donor_`, but projects are those that these donors gave to.");
    let is_taken = |param: &Param| match taken {
        Filters::All => true,
        Filters::NotByPlace => Side::of(param.name()).is_none(),
        Filters::None => param.name() == LANG,
    };
    let mut params: Vec<Param> =
        Param::filters().into_iter().chain(DONOR_FILTERS.map(of_donors)).filter(is_taken).collect();
    if taken == Filters::All {
        params.extend([
            Param::text(SIDE, "`projects` or `donors`: whose place the filters by place go by."),
            Param::text(PLACE, "An area's id, or `country:` and a code, for that side."),
            Param::text(
                latitude,
                "With `longitude` and `radius`, a circle for that side. Without a side it is `location`.",
            ),
            Param::text(longitude, "See `latitude`."),
            Param::text(radius, "See `latitude`."),
        ]);
    }
    params.extend([
        Param::text(EMBED, "With 1, the page has no frame, and other sites may show it in an iframe."),
        Param::text(DOWNLOAD, "The id of a view, for its CSV in place of the page."),
    ]);
    params
}

pub fn of_project_list() -> Vec<Param> {
    vec![
        Param::text(WORDS, "Words to find in the list of projects."),
        Param::text(PAGE, "The page of that list, from 0."),
    ]
}

/// For a page with a chart over time, a map and a list of projects.
pub fn of_dashboard() -> Vec<Param> {
    let own = vec![
        Param::text(YEAR, "A year, which narrows the chart over time alone."),
        Param::text(MAP, "With `world`, the map shows the whole world."),
    ];
    [of_project_list(), own].concat()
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
        Param::text(CHART, "The measure to draw; the first by default."),
        Param::area_level(),
    ]
}

fn has_effect(name: &str, value: &str, given: &Pairs) -> bool {
    let [latitude, longitude, radius] = CIRCLE_FIELDS;
    match name {
        EMBED => ["0", "1", "false", "true"].contains(&value),
        PAGE => value.parse::<u32>().is_ok(),
        YEAR => value.parse::<u16>().is_ok(),
        MAP => value == "world",
        VIEW => View::parse(value).is_some(),
        MEASURE => Measure::named(value).is_some(),
        _ if name == radius => given.iter().any(|(name, _)| name == latitude || name == longitude),
        _ => true,
    }
}

/// The parameters in force, and the names of those that have no effect.
pub fn read(cx: &Context, kind: &Kind) -> Result<(Pairs, Vec<String>)> {
    let declared = kind.params();
    let filled = filled(cx);
    let is_taken = |(name, value): &(String, String)| {
        declared.iter().any(|param| param.name() == name)
            && kind.subject() != Some(name)
            && has_effect(name, value, &filled)
    };
    let (taken, ignored): (Pairs, Pairs) = filled.iter().cloned().partition(is_taken);
    // Only the API knows where a comma parts two values, and where it is inside one.
    let is_read_by_api = |name: &str| name == LANG || name == AREA_LEVEL || API_FILTERS.contains(&name);
    let names = taken.iter().map(|(name, _)| name).unique().filter(|name| is_read_by_api(name));
    let spelt = names.flat_map(|name| cx.params(name).iter().map(|value| (name.clone(), value.clone())));
    let given = spelt.chain(taken.iter().filter(|(name, _)| !is_read_by_api(name)).cloned()).collect();
    // Clients send `_` to get past caches.
    let ignored = ignored.into_iter().map(|(name, _)| name).filter(|name| name != "_").unique().collect();
    Ok((filters::with_places_settled(cx, given)?, ignored))
}
