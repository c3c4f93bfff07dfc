//! Whose place a filter goes by: the projects' or the donors'.
//!
//! `project_area` is the API's. `area` is the donors' side, as it is on donations, and pages spell it `donor_area`.

use goteoapi::{Context, Error, Filter, PlaceFilter, Result};

use super::circle;
use crate::params::{NEAR, NEAR_SIDE, PLACE, Pairs, RADIUS, SIDE, changed, values_of};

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

    pub fn place_in(self, filter: &Filter) -> &PlaceFilter {
        if self == Self::Projects { &filter.project_place } else { &filter.place }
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

    /// The one that a form's field names.
    pub fn picked(given: &Pairs, field: &str) -> Result<Self> {
        let Some(&name) = values_of(given, field).first() else { return Ok(Self::Projects) };
        Self::ALL
            .into_iter()
            .find(|side| side.name() == name)
            .ok_or_else(|| Error::invalid(field, "give projects or donors"))
    }
}

/// The same parameters, in which each filter by place names its side, and the fields of a form have become filters.
///
/// A choice of the donors' side stays until it has a place to go with.
pub async fn with_sides_settled(cx: &Context, given: Pairs) -> Result<Pairs> {
    let first = |name: &str| values_of(&given, name).first().copied();
    if let Some(twice) = DONOR_FILTERS.into_iter().find(|name| first(name).and(first(api_name(name))).is_some()) {
        return Err(Error::invalid(twice, format!("it cannot be given along with `{}`", api_name(twice))));
    }
    let mut settled = Pairs::new();
    for (name, value) in &given {
        match Side::split(name) {
            Some((side, shape)) if SHAPES.contains(&shape) => settled.push((side.filter(shape), value.clone())),
            _ if [PLACE, NEAR, RADIUS].contains(&name.as_str()) => {}
            _ if [SIDE, NEAR_SIDE].contains(&name.as_str()) && value == Side::Projects.name() => {}
            _ => settled.push((name.clone(), value.clone())),
        }
    }
    let (side, near_side) = (Side::picked(&given, SIDE)?, Side::picked(&given, NEAR_SIDE)?);
    if let Some(place) = first(PLACE) {
        let (area, country) = place.strip_prefix(COUNTRY_PREFIX).map_or((place, ""), |code| ("", code));
        settled = changed(settled, &[(&side.filter("area"), area), (&side.filter("country"), country), (SIDE, "")]);
    }
    if let Some(near) = first(NEAR) {
        let centre = circle::centre(cx, near).await?;
        let circle = format!("{},{},{}", centre.y(), centre.x(), first(RADIUS).unwrap_or(circle::USUAL_RADIUS_KM));
        settled = changed(settled, &[(&near_side.filter("location"), &circle), (NEAR_SIDE, "")]);
    }
    Ok(settled)
}
