//! Every filter, declared once. Its parameter in `/spec`, its entry in `meta`, its part of a cache key, its use in a
//! subscription and its chip on a page all follow from this table. `select/resolved.rs` says what it selects.

use unicode_normalization::UnicodeNormalization;

use super::values;
use crate::model::id::Id;
use crate::model::status::{DonationKind, ProjectStatus};
use crate::select::Filter;
use crate::select::RecordKind::{self, Calls, Donations, Matchers, Projects, Users};

pub(crate) struct FilterParam {
    pub name: &'static str,
    pub about: &'static str,
    pub syntax: Syntax,
    pub example: Option<&'static str>,
    pub applies_to: &'static [RecordKind],
    /// Stores one value, and gives its normal spelling. The error is a sentence for the client.
    pub read: fn(&mut Filter, &str) -> Result<String, String>,
}

/// How a filter's values are written, in a request and in `meta`.
#[derive(Clone, Copy)]
pub(crate) enum Syntax {
    Texts,
    /// As `Texts`, but on a fund's own list `meta` has the fund's id.
    FundIds,
    /// Several texts that may have commas of their own.
    Names,
    Integers,
    Number,
    Circle,
    Bounds,
    OneOf(fn() -> Vec<&'static str>),
    AnyOf(fn() -> Vec<&'static str>),
}

impl Syntax {
    pub fn is_repeatable(self) -> bool {
        matches!(self, Self::Texts | Self::FundIds | Self::Names | Self::Integers | Self::AnyOf(_))
    }

    pub fn choices(self) -> Vec<&'static str> {
        match self {
            Self::OneOf(choices) | Self::AnyOf(choices) => choices(),
            _ => Vec::new(),
        }
    }
}

/// A standard filter, which every list and figure takes.
const ALL: &[RecordKind] = &[Projects, Donations, Calls, Matchers, Users];
/// A standard filter by place. A list of people refuses it, because it would give away where they live.
const ALL_BUT_PEOPLE: &[RecordKind] = &[Projects, Donations, Calls, Matchers];
/// The records that have an amount of their own.
const WITH_AMOUNTS: &[RecordKind] = &[Projects, Donations];

pub(crate) const FILTERS: &[FilterParam] = &[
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
        about: "Matcher ids; any one must match.",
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
        read: |filter, text| {
            filter.circle = Some(values::circle(text)?);
            Ok(text.split_whitespace().collect())
        },
    },
    FilterParam {
        name: "bbox",
        about: "A box in degrees: west,south,east,north. Longitudes wrap, and latitudes are cut at the poles.",
        syntax: Syntax::Bounds,
        example: Some("1.9,41.2,2.4,41.6"),
        applies_to: ALL_BUT_PEOPLE,
        read: |filter, text| {
            filter.bounds = Some(values::bounds(text)?);
            Ok(text.split_whitespace().collect())
        },
    },
    FilterParam {
        name: "country",
        about: "ISO 3166 codes of countries; any one must match.",
        syntax: Syntax::Texts,
        example: Some("ES"),
        applies_to: ALL_BUT_PEOPLE,
        read: |filter, text| id(&mut filter.countries, &values::country(text)?),
    },
    FilterParam {
        name: "region",
        about: "Regions as lists show them, in any case; any one must match.",
        syntax: Syntax::Names,
        example: Some("Catalunya"),
        applies_to: ALL_BUT_PEOPLE,
        read: |filter, text| id(&mut filter.regions, &text.nfc().collect::<String>()),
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
    FilterParam {
        name: "owner",
        about: "User ids of the project's owner; any one must match.",
        syntax: Syntax::Texts,
        example: Some("my-user"),
        applies_to: &[Projects],
        read: |filter, text| id(&mut filter.owners, text),
    },
    FilterParam {
        name: "status",
        about: "Project states, in place of all published ones. Drafts are only listed by a server with plain privacy.",
        syntax: Syntax::AnyOf(project_states),
        example: None,
        applies_to: &[Projects],
        read: read_project_state,
    },
    FilterParam {
        name: "type",
        about: "Where the money came from.",
        syntax: Syntax::OneOf(donation_kinds),
        example: None,
        applies_to: &[Donations],
        read: |filter, text| {
            let name = values::choice(&donation_kinds(), text)?;
            filter.donation_kind = DonationKind::NAMED.iter().find(|(known, _)| name == *known).map(|&(_, kind)| kind);
            Ok(name.into())
        },
    },
    FilterParam {
        name: "min_amount",
        about: "The least amount, included.",
        syntax: Syntax::Number,
        example: Some("10"),
        applies_to: WITH_AMOUNTS,
        read: |filter, text| Ok(filter.min_amount.insert(values::amount(text)?).to_string()),
    },
    FilterParam {
        name: "max_amount",
        about: "The greatest amount, included.",
        syntax: Syntax::Number,
        example: Some("5000"),
        applies_to: WITH_AMOUNTS,
        read: |filter, text| Ok(filter.max_amount.insert(values::amount(text)?).to_string()),
    },
];

impl FilterParam {
    pub fn is_standard(&self) -> bool {
        self.applies_to == ALL || self.selects_by_place()
    }

    pub fn selects_by_place(&self) -> bool {
        self.applies_to == ALL_BUT_PEOPLE
    }
}

impl PartialEq for FilterParam {
    fn eq(&self, other: &Self) -> bool {
        self.name == other.name
    }
}

fn id(ids: &mut Vec<Id>, text: &str) -> Result<String, String> {
    ids.push(text.into());
    Ok(text.to_owned())
}

fn integer(ids: &mut Vec<i64>, text: &str) -> Result<String, String> {
    let id = values::integer(text)?;
    ids.push(id);
    Ok(id.to_string())
}

const LOCATION_STATES: [&str; 2] = ["located", "unlocated"];

fn donation_kinds() -> Vec<&'static str> {
    DonationKind::NAMED.iter().map(|&(name, _)| name).collect()
}

fn project_states() -> Vec<&'static str> {
    ProjectStatus::NAMED.iter().map(|&(name, _)| name).chain(["all"]).collect()
}

/// By its name or by its code.
fn read_project_state(filter: &mut Filter, text: &str) -> Result<String, String> {
    let by_code = text.parse::<usize>().ok().and_then(|code| ProjectStatus::NAMED.get(code));
    let name = values::choice(&project_states(), by_code.map_or(text, |&(name, _)| name))?;
    let named = ProjectStatus::NAMED.iter().filter(|(known, _)| name == "all" || name == *known);
    filter.statuses.extend(named.map(|&(_, status)| status));
    Ok(name.into())
}
