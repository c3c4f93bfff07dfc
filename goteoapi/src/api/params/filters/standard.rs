//! The filters that every list and figure takes.

use unicode_normalization::UnicodeNormalization;

use super::{ALL, ALL_BUT_PEOPLE, FilterParam, Syntax, id, integer, values};
use crate::model::id::Id;
use crate::select::PlaceFilter;

const LOCATION_STATES: [&str; 2] = ["located", "unlocated"];

pub(super) const FILTERS: &[FilterParam] = &[
    FilterParam {
        name: "project",
        about: "Project ids; any one must match.",
        syntax: Syntax::Texts,
        example: Some("my-project"),
        applies_to: ALL,
        read: |filter, text| id(&mut filter.projects, text),
    },
    FilterParam {
        name: "node",
        about: "Node (channel) ids; any one must match.",
        syntax: Syntax::Texts,
        example: Some("barcelona"),
        applies_to: ALL,
        read: |filter, text| id(&mut filter.nodes, text),
    },
    FilterParam {
        name: "call",
        about: "Matchfunding call ids; any one must match.",
        syntax: Syntax::FundIds,
        example: Some("my-call"),
        applies_to: ALL,
        read: |filter, text| id(&mut filter.calls, text),
    },
    FilterParam {
        name: "matcher",
        about: "Matcher ids; any one must match. A project must be active in it.",
        syntax: Syntax::FundIds,
        example: Some("my-fund"),
        applies_to: ALL,
        read: |filter, text| id(&mut filter.matchers, text),
    },
    FilterParam {
        name: "category",
        about: "Category ids; any one must match.",
        syntax: Syntax::Integers,
        example: Some("2"),
        applies_to: ALL,
        read: |filter, text| integer(&mut filter.categories, text),
    },
    FilterParam {
        name: "social_commitment",
        about: "Social commitment ids; any one must match.",
        syntax: Syntax::Integers,
        example: Some("2"),
        applies_to: ALL,
        read: |filter, text| integer(&mut filter.commitments, text),
    },
    FilterParam {
        name: "sdg",
        about: "Sustainable Development Goal ids; any one must match.",
        syntax: Syntax::Integers,
        example: Some("2"),
        applies_to: ALL,
        read: |filter, text| integer(&mut filter.sdgs, text),
    },
    FilterParam {
        name: "footprint",
        about: "Footprint ids; any one must match.",
        syntax: Syntax::Integers,
        example: Some("2"),
        applies_to: ALL,
        read: |filter, text| integer(&mut filter.footprints, text),
    },
    FilterParam {
        name: "location",
        about: "A circle: latitude,longitude,radius, the radius in km from 0 to 500.",
        syntax: Syntax::Circle,
        example: Some("41.39,2.16,50"),
        applies_to: ALL_BUT_PEOPLE,
        read: |filter, text| circle(&mut filter.place, text),
    },
    FilterParam {
        name: "bbox",
        about: "A box in degrees: west,south,east,north. Longitudes wrap, and latitudes are cut at the poles.",
        syntax: Syntax::Bounds,
        example: Some("1.9,41.2,2.4,41.6"),
        applies_to: ALL_BUT_PEOPLE,
        read: |filter, text| bounds(&mut filter.place, text),
    },
    FilterParam {
        name: "country",
        about: "ISO 3166 codes of countries; any one must match.",
        syntax: Syntax::Texts,
        example: Some("ES"),
        applies_to: ALL_BUT_PEOPLE,
        read: |filter, text| id(&mut filter.place.countries, &values::country(text)?),
    },
    FilterParam {
        name: "region",
        about: "Regions as lists show them, in any case; any one must match.",
        syntax: Syntax::Names,
        example: Some("Catalunya"),
        applies_to: ALL_BUT_PEOPLE,
        read: |filter, text| place_name(&mut filter.place.regions, text),
    },
    FilterParam {
        name: "city",
        about: "Towns as they are stored, in any case; any one must match.",
        syntax: Syntax::Names,
        example: Some("Barcelona"),
        applies_to: ALL_BUT_PEOPLE,
        read: |filter, text| place_name(&mut filter.place.cities, text),
    },
    FilterParam {
        name: "area",
        about: "Ids from /areas/, for the record's own place: a donation's is its donor's. Any one must match.",
        syntax: Syntax::Areas,
        example: Some("ES-B"),
        applies_to: ALL_BUT_PEOPLE,
        read: |filter, text| id(&mut filter.place.areas, text),
    },
    FilterParam {
        name: "loc_status",
        about: "Whether the record has a location.",
        syntax: Syntax::OneOf(|| LOCATION_STATES.into()),
        example: None,
        applies_to: ALL,
        read: |filter, text| {
            let name = values::choice(&LOCATION_STATES, text)?;
            filter.located = Some(name == "located");
            Ok(name.into())
        },
    },
];

/// Together they stand for `project`.
pub(super) const ON_THE_PROJECT: &[FilterParam] = &[
    FilterParam {
        name: "project_area",
        about: "Ids from /areas/. It stands for the published projects that lie in any of them.",
        syntax: Syntax::Areas,
        example: Some("ES-08019"),
        applies_to: ALL,
        read: |filter, text| id(&mut filter.project_place.areas, text),
    },
    FilterParam {
        name: "project_location",
        about: "As `location`. It stands for the published projects in that circle.",
        syntax: Syntax::Circle,
        example: Some("41.39,2.16,50"),
        applies_to: ALL,
        read: |filter, text| circle(&mut filter.project_place, text),
    },
    FilterParam {
        name: "project_bbox",
        about: "As `bbox`. It stands for the published projects in that box.",
        syntax: Syntax::Bounds,
        example: Some("1.9,41.2,2.4,41.6"),
        applies_to: ALL,
        read: |filter, text| bounds(&mut filter.project_place, text),
    },
    FilterParam {
        name: "project_country",
        about: "As `country`. It stands for the published projects in any of those countries.",
        syntax: Syntax::Texts,
        example: Some("ES"),
        applies_to: ALL,
        read: |filter, text| id(&mut filter.project_place.countries, &values::country(text)?),
    },
    FilterParam {
        name: "license",
        about: "Licence ids. It stands for the published projects with a social reward under any of them.",
        syntax: Syntax::Texts,
        example: Some("ccbysa"),
        applies_to: ALL,
        read: |filter, text| id(&mut filter.licenses, text),
    },
];

fn place_name(names: &mut Vec<Id>, text: &str) -> Result<String, String> {
    id(names, &text.nfc().collect::<String>())
}

fn circle(place: &mut PlaceFilter, text: &str) -> Result<String, String> {
    place.circle = Some(values::circle(text)?);
    Ok(text.split_whitespace().collect())
}

fn bounds(place: &mut PlaceFilter, text: &str) -> Result<String, String> {
    place.bounds = Some(values::bounds(text)?);
    Ok(text.split_whitespace().collect())
}
