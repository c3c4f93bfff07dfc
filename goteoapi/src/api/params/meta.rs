//! The `meta` of an answer.

use poem_openapi::Object;
use poem_openapi::types::ToJSON;

use super::Query;
use crate::model::calendar::Period;

/// The parameters in force and, for a list, its size and neighbouring pages.
#[derive(Clone, Default, Object)]
#[oai(skip_serializing_if_is_none)]
pub struct Meta {
    /// The page, from 0.
    pub(crate) page: Option<u32>,
    /// Rows per page.
    pub(crate) limit: Option<u32>,
    /// Rows in the whole list.
    pub(crate) total: Option<usize>,
    /// The path of the next page, if there is one.
    pub(crate) next: Option<String>,
    /// The path of the page before, if there is one.
    pub(crate) previous: Option<String>,
    /// The `cursor` that goes on after this page.
    pub(crate) next_cursor: Option<String>,
    /// The first day.
    from_date: Option<String>,
    /// The last day.
    to_date: Option<String>,
    /// The year of a digest.
    year: Option<i32>,
    /// The languages asked for.
    lang: Option<Vec<String>>,
    /// The `project` filter.
    project: Option<Vec<String>>,
    /// The `node` filter.
    node: Option<Vec<String>>,
    /// The `call` filter; on a call's own projects, its id.
    pub(crate) call: Option<OneOrMany>,
    /// The `matcher` filter; on a matcher's own projects, its id.
    pub(crate) matcher: Option<OneOrMany>,
    /// The `owner` filter.
    owner: Option<Vec<String>>,
    /// The `category` filter.
    category: Option<Vec<i64>>,
    /// The `social_commitment` filter.
    social_commitment: Option<Vec<i64>>,
    /// The `sdg` filter.
    sdg: Option<Vec<i64>>,
    /// The `footprint` filter.
    footprint: Option<Vec<i64>>,
    /// The `location` filter.
    location: Option<CircleEcho>,
    /// The `bbox` filter: west, south, east, north.
    bbox: Option<Vec<f64>>,
    /// The `country` filter.
    country: Option<Vec<String>>,
    /// The `region` filter.
    region: Option<Vec<String>>,
    /// The `min_amount` filter.
    min_amount: Option<f64>,
    /// The `max_amount` filter.
    max_amount: Option<f64>,
    /// The fields that were picked.
    fields: Option<Vec<String>>,
    /// The `loc_status` filter.
    loc_status: Option<String>,
    /// The `status` filter.
    status: Option<Vec<String>>,
    /// The `type` filter; several are joined by commas.
    #[oai(rename = "type")]
    kind: Option<String>,
    /// The words searched for.
    q: Option<String>,
    /// The sort keys.
    sort: Option<Vec<String>>,
    /// The parameters that were given, and that this route does not take. They had no effect.
    // The server writes it as it sends the answer.
    ignored: Option<Vec<String>>,
    /// Set where `location` or `bbox` is smaller than the districts around it: their radius in km.
    district_radius: Option<i32>,
    /// What a reader of this answer should know, in sentences.
    notes: Option<Vec<String>>,
}

/// An id, or a list of them.
#[derive(Clone, poem_openapi::Union)]
pub(crate) enum OneOrMany {
    One(String),
    Many(Vec<String>),
}

/// A circle, with its centre as it was typed.
#[derive(Clone, Object)]
struct CircleEcho {
    /// Degrees north.
    latitude: String,
    /// Degrees east.
    longitude: String,
    /// Kilometres.
    radius: f64,
}

impl serde::Serialize for Meta {
    fn serialize<S: serde::Serializer>(&self, out: S) -> Result<S::Ok, S::Error> {
        self.to_json().serialize(out)
    }
}

impl Meta {
    pub(crate) fn new(query: &Query, period: Period) -> Self {
        let texts = |name| query.all(name).map(<[String]>::to_vec);
        let numbers = |name| Some(query.all(name)?.iter().filter_map(|text| text.parse().ok()).collect());
        let text = |name| query.all(name).map(|values| values.join(","));
        let location = query.filter.circle.zip(query.one("location")).map(|(circle, typed)| {
            let mut parts = typed.split(',').map(str::to_owned);
            CircleEcho {
                latitude: parts.next().unwrap_or_default(),
                longitude: parts.next().unwrap_or_default(),
                radius: circle.radius_km,
            }
        });
        Self {
            from_date: period.from.map(|day| day.date().to_string()),
            to_date: period.to.map(|day| day.date().to_string()),
            year: query.one("year").and_then(|year| year.parse().ok()),
            lang: texts("lang"),
            project: texts("project"),
            node: texts("node"),
            call: texts("call").map(OneOrMany::Many),
            matcher: texts("matcher").map(OneOrMany::Many),
            owner: texts("owner"),
            category: numbers("category"),
            social_commitment: numbers("social_commitment"),
            sdg: numbers("sdg"),
            footprint: numbers("footprint"),
            location,
            bbox: query.filter.bounds.map(|bounds| vec![bounds.west, bounds.south, bounds.east, bounds.north]),
            country: texts("country"),
            region: texts("region"),
            min_amount: query.filter.min_amount,
            max_amount: query.filter.max_amount,
            fields: texts("fields"),
            loc_status: text("loc_status"),
            status: texts("status"),
            kind: text("type"),
            q: text("q"),
            sort: texts("sort"),

            ..Self::default()
        }
    }

    /// This `meta` with one more sentence in its `notes`.
    #[must_use]
    pub fn with_note(mut self, note: impl Into<String>) -> Self {
        self.notes.get_or_insert_default().push(note.into());
        self
    }

    /// This `meta` under a circle or box that is smaller than districts of this radius.
    pub(crate) fn among_coarse_districts(self, radius_km: i32) -> Self {
        Self { district_radius: Some(radius_km), ..self }.with_note(format!(
            "The circle or box is smaller than the districts around it, which have a radius of {radius_km} km. People, \
            donations and projects at home count at the centre of their district, so it gets all of a district or none."
        ))
    }

    /// This `meta` on an unpaged list.
    #[must_use]
    pub fn with_total(self, total: usize) -> Self {
        Self { total: Some(total), ..self }
    }

    /// This `meta` on the projects of one call.
    pub(crate) fn of_call(self, id: &str) -> Self {
        Self { call: Some(OneOrMany::One(id.into())), ..self }
    }

    /// This `meta` on the projects of one matcher.
    pub(crate) fn of_matcher(self, id: &str) -> Self {
        Self { matcher: Some(OneOrMany::One(id.into())), ..self }
    }
}
