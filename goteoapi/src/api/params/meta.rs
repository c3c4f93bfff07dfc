//! The `meta` of an answer.

use std::collections::BTreeMap;

use poem_openapi::Object;
use poem_openapi::types::ToJSON;

use super::Query;
use super::echo::FilterEchoes;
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
    /// For a pace, how many projects it is compared with.
    pub(crate) peers: Option<usize>,
    /// The path of the next page, if there is one.
    pub(crate) next: Option<String>,
    /// The path of the page before, if there is one.
    pub(crate) previous: Option<String>,
    /// The `cursor` that goes on after this page.
    pub(crate) next_cursor: Option<String>,
    /// In a list of events, the `after` that goes on from here.
    pub(crate) cursor: Option<String>,
    /// The first day.
    from_date: Option<String>,
    /// The last day.
    to_date: Option<String>,
    /// The year of a digest.
    year: Option<i32>,
    /// The languages asked for.
    lang: Option<Vec<String>>,
    #[oai(flatten)]
    filters: FilterEchoes,
    /// The fields that were picked.
    fields: Option<Vec<String>>,
    /// The words searched for.
    q: Option<String>,
    /// The level of a list of areas.
    level: Option<String>,
    /// The area that those lie in.
    parent: Option<String>,
    /// The sort keys.
    sort: Option<Vec<String>>,
    /// The parameters that were given, and that this route does not take. They had no effect.
    // The server writes it as it sends the answer.
    ignored: Option<Vec<String>>,
    /// Set where `location` or `bbox` is smaller than the districts around it: their radius in km.
    district_radius: Option<i32>,
    /// Those of the areas in `area` where too few people have a place for any of them to be shown.
    too_few: Option<Vec<String>>,
    /// The figures that are estimates.
    estimated: Option<Vec<String>>,
    /// For each dimension of place in `by`, the measures of the records that have no such place, whatever `limit` keeps.
    unplaced: Option<BTreeMap<String, BTreeMap<String, f64>>>,
    /// What a reader of this answer should know, in sentences.
    notes: Option<Vec<String>>,
}

impl serde::Serialize for Meta {
    fn serialize<S: serde::Serializer>(&self, out: S) -> Result<S::Ok, S::Error> {
        self.to_json().serialize(out)
    }
}

impl Meta {
    pub(crate) fn new(query: &Query, period: Period) -> Self {
        let texts = |name| query.all(name).map(<[String]>::to_vec);
        Self {
            from_date: period.from.map(|day| day.date().to_string()),
            to_date: period.to.map(|day| day.date().to_string()),
            year: query.one("year").and_then(|year| year.parse().ok()),
            lang: texts("lang"),
            filters: FilterEchoes::of(query),
            fields: texts("fields"),
            q: query.one("q").map(str::to_owned),
            level: query.one("level").map(str::to_owned),
            parent: query.one("parent").map(str::to_owned),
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

    /// Where a circle or a box is smaller than the districts around it, their radius in km.
    pub fn district_radius(&self) -> Option<i32> {
        self.district_radius
    }

    /// The sentences in its `notes`.
    pub fn notes(&self) -> &[String] {
        self.notes.as_deref().unwrap_or_default()
    }

    /// This `meta` with the measures of the records that have no place in one dimension.
    #[must_use]
    pub fn with_unplaced(mut self, dimension: &str, measures: BTreeMap<String, f64>) -> Self {
        self.unplaced.get_or_insert_default().insert(dimension.into(), measures);
        self
    }

    /// This `meta` under a filter on areas in which too few people have a place.
    pub(crate) fn with_too_few(self, areas: Vec<String>) -> Self {
        let note = format!(
            "Fewer than ten people have a known place in {}, so no person, donation or project at home is shown there. \
            What its people gave is not known, and may be more than 0.",
            areas.join(", ")
        );
        Self { too_few: Some(areas), ..self }.with_note(note)
    }

    /// This `meta` on an answer in which some figures estimate a number of donors.
    #[must_use]
    pub fn with_estimates(self, figures: &[&str]) -> Self {
        let note = format!("Estimated, because anonymous donations are not tied to people: {}.", figures.join(", "));
        Self { estimated: Some(figures.iter().map(|&name| name.into()).collect()), ..self }.with_note(note)
    }

    pub(crate) fn at_level(mut self, level: &str) -> Self {
        self.filters.set("area_level", level);
        self
    }

    /// This `meta` under a circle or box that is smaller than districts of this radius.
    pub(crate) fn among_coarse_districts(self, radius_km: i32) -> Self {
        Self { district_radius: Some(radius_km), ..self }.with_note(format!(
            "The circle or box is smaller than the districts around it, which have a radius of {radius_km} km. People, \
            donations and projects at home count at one point of their district, so it gets all of a district or none."
        ))
    }

    /// This `meta` on an unpaged list.
    #[must_use]
    pub fn with_total(self, total: usize) -> Self {
        Self { total: Some(total), ..self }
    }

    /// This `meta` on the projects of one call.
    /// For a list of events. `next` is the path of those that are waiting already.
    #[must_use]
    pub fn with_cursor(self, cursor: String, next: Option<String>) -> Self {
        Self { cursor: Some(cursor), next, ..self }
    }

    pub(crate) fn of_call(mut self, id: &str) -> Self {
        self.filters.set("call", id);
        self
    }

    /// This `meta` on the projects of one matcher.
    pub(crate) fn of_matcher(mut self, id: &str) -> Self {
        self.filters.set("matcher", id);
        self
    }
}
