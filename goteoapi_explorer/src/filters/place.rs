//! Whose place a filter goes by.
//!
//! The API's `area` is each record's own: on one page it would select the money by its donors, and the projects by their
//! sites. So a reader picks a side. `project_area` is the API's, and `donor_area` is the pages' name for `area` on donations.

use goteoapi::{Context, Error, Param, Result};
use itertools::Itertools;

use crate::params::{CIRCLE_FIELDS, PLACE, Pairs, SIDE, changed, values_of};

pub const DONOR_FILTERS: [&str; 4] = ["donor_area", "donor_country", "donor_location", "donor_bbox"];
/// The ways to give a place that every side has.
const SHAPES: [&str; 4] = ["area", "country", "location", "bbox"];
/// Those that only a record's own place has.
const ONLY_OWN: [&str; 3] = ["region", "city", "loc_status"];
/// Begins a `PLACE` that is no area.
pub const COUNTRY_PREFIX: &str = "country:";

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Side {
    Projects,
    Donors,
    /// Each record's own place.
    Own,
}

/// The name of a page's filter in a request on donations.
pub fn api_name(filter: &str) -> &str {
    filter.strip_prefix(Side::Donors.prefix()).unwrap_or(filter)
}

impl Side {
    /// Those that a reader can pick.
    pub const OFFERED: [Self; 2] = [Self::Projects, Self::Donors];

    pub fn name(self) -> &'static str {
        ["projects", "donors", "own"][self as usize]
    }

    fn prefix(self) -> &'static str {
        ["project_", "donor_", ""][self as usize]
    }

    pub fn filter(self, shape: &str) -> String {
        format!("{}{shape}", self.prefix())
    }

    /// The side of a filter by place, and the rest of its name.
    pub fn split(filter: &str) -> Option<(Self, &str)> {
        let as_side =
            |side: Self| Some((side, filter.strip_prefix(side.prefix()).filter(|shape| SHAPES.contains(shape))?));
        let only_own = ONLY_OWN.contains(&filter).then_some((Self::Own, filter));
        [Self::Projects, Self::Donors, Self::Own].into_iter().find_map(as_side).or(only_own)
    }

    pub fn of(filter: &str) -> Option<Self> {
        Self::split(filter).map(|(side, _)| side)
    }

    /// The one side that all the filters by place have, if a reader can pick it. Without any, it is the default.
    pub fn picked(given: &Pairs) -> Option<Self> {
        let side = given.iter().filter_map(|(name, _)| Self::of(name)).unique().at_most_one().ok()?;
        Some(side.unwrap_or(Self::Projects)).filter(|&side| side != Self::Own)
    }

    /// Whether each of the filters by place exists for both sides.
    pub fn can_change(given: &Pairs) -> bool {
        given.iter().all(|(name, _)| !ONLY_OWN.contains(&name.as_str()))
    }

    fn taking_over(self, given: Pairs) -> Pairs {
        let moved = |(name, value): (String, String)| match Self::split(&name) {
            Some((_, shape)) if SHAPES.contains(&shape) => (self.filter(shape), value),
            _ => (name, value),
        };
        given.into_iter().map(moved).collect()
    }
}

/// Turns the fields of a form into filters.
fn without_fields(given: Pairs) -> Result<Pairs> {
    let first = |name| values_of(&given, name).first().map(|&value| value.to_owned());
    let named = |name: String| {
        let side = Side::OFFERED.into_iter().find(|side| side.name() == name);
        side.ok_or_else(|| Error::invalid(SIDE, "give projects or donors"))
    };
    let side = first(SIDE).map(named).transpose()?;
    let place = first(PLACE);
    let circle = CIRCLE_FIELDS.map(first);

    let is_field = |name: &str| [SIDE, PLACE].contains(&name) || CIRCLE_FIELDS.contains(&name);
    let mut given: Pairs = given.into_iter().filter(|(name, _)| !is_field(name)).collect();
    if let Some(side) = side {
        given = side.taking_over(given);
    }
    if let Some(place) = place {
        let side = side.unwrap_or(Side::Projects);
        let (area, country) = place.strip_prefix(COUNTRY_PREFIX).map_or((place.as_str(), ""), |code| ("", code));
        given = changed(given, &[(&side.filter("area"), area), (&side.filter("country"), country)]);
    }
    if circle.iter().any(Option::is_some) {
        let circle = circle.map(Option::unwrap_or_default).join(",");
        given = changed(given, &[(&side.unwrap_or(Side::Own).filter("location"), &circle)]);
    }
    Ok(given)
}

/// The same parameters, with each filter by place checked, and spelt as the API does.
pub fn with_places_settled(cx: &Context, given: Pairs) -> Result<Pairs> {
    let mut given = without_fields(given)?;
    let names: Vec<String> =
        given.iter().map(|(name, _)| name.clone()).filter(|name| Side::of(name).is_some()).unique().collect();
    for name in &names {
        let in_api = api_name(name);
        if in_api != name && names.iter().any(|other| other == in_api) {
            return Err(Error::invalid(name, format!("it cannot be given along with `{in_api}`")));
        }
        let pairs: Pairs = values_of(&given, name).into_iter().map(|value| (in_api.into(), value.into())).collect();
        let blame = |error: Error| Error::invalid(name, error.causes().into_iter().map(|(_, cause)| cause).join("; "));
        let checked = cx.with_filters(&Param::filters(), &pairs).map_err(blame)?;
        let spelt: Vec<_> = checked.params(in_api).iter().map(|value| (name.as_str(), value.as_str())).collect();
        given = changed(changed(given, &[(name, "")]), &spelt);
    }
    Ok(given)
}
