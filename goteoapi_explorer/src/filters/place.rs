//! Whose place a filter goes by: the projects' or the donors'.
//!
//! `project_area` is the API's. `area` is the donors' side, as it is on donations, and pages spell it `donor_area`.

use goteoapi::{Error, Result};
use itertools::Itertools;

use crate::params::{CIRCLE_FIELDS, PLACE, Pairs, SIDE, changed, values_of};

pub const DONOR_FILTERS: [&str; 4] = ["donor_area", "donor_country", "donor_location", "donor_bbox"];
/// The ways to give a place that both sides have.
const SHAPES: [&str; 4] = ["area", "country", "location", "bbox"];
/// The filters that only the donors' side has.
const ONLY_OF_DONORS: [&str; 3] = ["region", "city", "loc_status"];
/// Begins a `PLACE` that is no area.
pub const COUNTRY_PREFIX: &str = "country:";

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Side {
    Projects,
    Donors,
}

/// The name of a page's filter in a request on donations.
pub fn api_name(filter: &str) -> &str {
    filter.strip_prefix(Side::Donors.prefix()).unwrap_or(filter)
}

impl Side {
    pub const ALL: [Self; 2] = [Self::Projects, Self::Donors];

    pub fn name(self) -> &'static str {
        if self == Self::Projects { "projects" } else { "donors" }
    }

    fn prefix(self) -> &'static str {
        if self == Self::Projects { "project_" } else { "donor_" }
    }

    pub fn filter(self, shape: &str) -> String {
        format!("{}{shape}", self.prefix())
    }

    /// The side of a filter by place, and the rest of its name.
    pub fn split(filter: &str) -> Option<(Self, &str)> {
        let (side, shape) = match filter.strip_prefix(Self::Projects.prefix()) {
            Some(shape) => (Self::Projects, shape),
            None => (Self::Donors, api_name(filter)),
        };
        (SHAPES.contains(&shape) || ONLY_OF_DONORS.contains(&filter)).then_some((side, shape))
    }

    pub fn of(filter: &str) -> Option<Self> {
        Self::split(filter).map(|(side, _)| side)
    }

    /// The side of all the filters by place, or the default without any. `None` where they have both.
    pub fn picked(given: &Pairs) -> Option<Self> {
        let side = given.iter().filter_map(|(name, _)| Self::of(name)).unique().at_most_one().ok()?;
        Some(side.unwrap_or(Self::Projects))
    }
}

fn picked_side(given: &Pairs) -> Result<Option<Side>> {
    let Some(&name) = values_of(given, SIDE).first() else { return Ok(None) };
    let side = Side::ALL.into_iter().find(|side| side.name() == name);
    side.map(Some).ok_or_else(|| Error::invalid(SIDE, "give projects or donors"))
}

/// The same parameters, in which each filter by place names its side, and the fields of a form have become filters.
pub fn with_sides_settled(given: Pairs) -> Result<Pairs> {
    let is_given = |name: &str| !values_of(&given, name).is_empty();
    if let Some(twice) = DONOR_FILTERS.into_iter().find(|name| is_given(name) && is_given(api_name(name))) {
        return Err(Error::invalid(twice, format!("it cannot be given along with `{}`", api_name(twice))));
    }
    let picked = picked_side(&given)?;
    let mut settled = Pairs::new();
    for (name, value) in &given {
        match Side::split(name) {
            Some((own, shape)) if SHAPES.contains(&shape) => {
                settled.push((picked.unwrap_or(own).filter(shape), value.clone()));
            }
            _ if [SIDE, PLACE].contains(&name.as_str()) || CIRCLE_FIELDS.contains(&name.as_str()) => {}
            _ => settled.push((name.clone(), value.clone())),
        }
    }
    if let Some(&place) = values_of(&given, PLACE).first() {
        let side = picked.unwrap_or(Side::Projects);
        let (area, country) = place.strip_prefix(COUNTRY_PREFIX).map_or((place, ""), |code| ("", code));
        settled = changed(settled, &[(&side.filter("area"), area), (&side.filter("country"), country)]);
    }
    if CIRCLE_FIELDS.into_iter().any(is_given) {
        let circle = CIRCLE_FIELDS.map(|name| values_of(&given, name).first().copied().unwrap_or_default()).join(",");
        settled = changed(settled, &[(&picked.unwrap_or(Side::Donors).filter("location"), &circle)]);
    }
    Ok(settled)
}
