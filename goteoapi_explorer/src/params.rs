//! What pages take in their URLs beside the API's standard filters.

use std::sync::LazyLock;

use goteoapi::Param;

pub const EMBED: &str = "embed";
pub const WORDS: &str = "q";
pub const PAGE: &str = "page";
pub const YEAR: &str = "year";
pub const MAP: &str = "map";
/// The fields of the map's form, which together are a `location`.
pub const CIRCLE_FIELDS: [&str; 3] = ["latitude", "longitude", "radius"];
pub const SUBJECT: &str = "subject";
pub const BY: &str = "by";
pub const AREA_LEVEL: &str = "area_level";
pub const MEASURES: &str = "measures";

/// The names of the standard filters, which every request of a page is given.
pub static FILTERS: LazyLock<Vec<&str>> =
    LazyLock::new(|| Param::filters().iter().map(Param::name).filter(|&name| name != "lang").collect());

pub fn of_every_page() -> Vec<Param> {
    let embed = Param::text(EMBED, "With 1, the page has no frame, and other sites may show it in an iframe.");
    [Param::filters(), vec![embed]].concat()
}

/// For a page with a chart over time, a map and a list of projects.
pub fn of_dashboard() -> Vec<Param> {
    let [latitude, longitude, radius] = CIRCLE_FIELDS;
    vec![
        Param::text(WORDS, "Words to find in the list of projects."),
        Param::text(PAGE, "The page of that list, from 0."),
        Param::text(YEAR, "A year, which narrows the chart over time alone."),
        Param::text(MAP, "With `world`, the map shows the whole world."),
        Param::text(latitude, "With `longitude` and `radius`, it takes the place of `location`."),
        Param::text(longitude, "See `latitude`."),
        Param::text(radius, "See `latitude`."),
    ]
}

pub fn of_question() -> Vec<Param> {
    vec![
        Param::text(SUBJECT, "`invests` or `projects`."),
        Param::text(BY, "The dimensions to group by."),
        Param::text(MEASURES, "What to measure."),
        Param::area_level(),
    ]
}
