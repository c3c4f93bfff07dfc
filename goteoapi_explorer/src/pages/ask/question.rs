//! What is asked. What can be asked comes from the index of `/stats/`.

use std::collections::BTreeMap;

use goteoapi::{Error, Result};
use itertools::Itertools;
use serde::Deserialize;

use crate::api::{Request, Row};
use crate::labels::{PERIODS, PLACE_NAMES};
use crate::page::Page;
use crate::params::{AREA_LEVEL, BY, CHART, MEASURES, SUBJECT};
use crate::parts::Unit;

pub const MOST_DIMENSIONS: usize = 3;

#[derive(Deserialize)]
pub struct Index {
    pub subjects: BTreeMap<String, Subject>,
}

#[derive(Deserialize)]
pub struct Subject {
    endpoint: String,
    pub dimensions: Vec<Term>,
    pub measures: Vec<Term>,
}

#[derive(Deserialize)]
#[serde(rename_all = "kebab-case")]
pub struct Term {
    pub name: String,
    pub description: String,
    pub adds_up: bool,
    /// A measure's.
    unit: Option<Unit>,
    #[serde(default)]
    pub taken_over: Vec<String>,
}

impl Term {
    pub fn unit(&self) -> Unit {
        self.unit.unwrap_or(Unit::Count)
    }

    /// `None` for a mean or a share of nothing.
    pub fn figure(&self, row: &Row) -> Option<f64> {
        let is_of_some = self.taken_over.is_empty()
            || self.taken_over.iter().any(|name| row.number(name).is_ok_and(|count| count > 0.0));
        row.number(&self.name).ok().filter(|_| is_of_some)
    }
}

pub struct Question<'a> {
    pub page: &'a Page,
    pub subject: &'a str,
    pub terms: &'a Subject,
    pub by: Vec<&'a Term>,
    /// The first is drawn.
    pub measures: Vec<&'a Term>,
}

/// Those that a parameter names. As in the API, they may be in any case, and have `_` for `-`.
fn picked<'a>(page: &Page, parameter: &str, terms: &'a [Term]) -> Result<Vec<&'a Term>> {
    let plain = |name: &str| name.trim().to_ascii_lowercase().replace('_', "-");
    let term = |name: &str| {
        let unknown = || format!("`{name}` is not one of: {}", terms.iter().map(|term| &term.name).join(", "));
        terms.iter().find(|term| plain(&term.name) == plain(name)).ok_or_else(|| Error::invalid(parameter, unknown()))
    };
    let names = page.values(parameter).into_iter().flat_map(|value| value.split(','));
    names.filter(|name| !name.trim().is_empty()).unique_by(|name| plain(name)).map(term).collect()
}

impl<'a> Question<'a> {
    /// What a subject opens with.
    pub fn usual(page: &'a Page, index: &'a Index) -> Result<Self> {
        let name = Some(page.value(SUBJECT)).filter(|name| !name.is_empty()).unwrap_or("invests");
        let (subject, terms) =
            index.subjects.get_key_value(name).ok_or_else(|| Error::invalid(SUBJECT, "give invests or projects"))?;
        let by = terms.dimensions.iter().filter(|term| term.name == "year").collect();
        Ok(Self { page, subject, terms, by, measures: terms.measures.iter().take(2).rev().collect() })
    }

    /// This one, with what the page's URL picks.
    pub fn as_asked(&self) -> Result<Self> {
        let Self { page, terms, .. } = *self;
        let (by, mut measures) = (picked(page, BY, &terms.dimensions)?, picked(page, MEASURES, &terms.measures)?);
        let by = if by.is_empty() && measures.is_empty() { self.by.clone() } else { by };
        if measures.is_empty() {
            measures.clone_from(&self.measures);
        }
        let measures =
            picked(page, CHART, &terms.measures)?.into_iter().chain(measures).unique_by(|term| &term.name).collect();
        Ok(Self { by, measures, ..*self })
    }

    /// A term that has no message yet goes by the API's name.
    pub fn dimension_name(&self, term: &Term) -> String {
        let ids = [format!("{}-by-{}", self.subject, term.name), format!("by-{}", term.name)];
        ids.iter().find_map(|id| self.page.locale.try_text(id)).unwrap_or_else(|| term.name.clone())
    }

    pub fn measure_name(&self, term: &Term) -> String {
        self.page.locale.try_text(&format!("{}-{}", self.subject, term.name)).unwrap_or_else(|| term.name.clone())
    }

    pub fn is_by(&self, dimension: &str) -> bool {
        self.by.iter().any(|term| term.name == dimension)
    }

    /// The dimension of time, if it has just one.
    pub fn period(&self) -> Option<&'a Term> {
        self.by.iter().copied().filter(|term| PERIODS.contains(&term.name.as_str())).exactly_one().ok()
    }

    /// Whether it groups by names of places that two countries can share, and not by country.
    pub fn lacks_country(&self) -> bool {
        PLACE_NAMES.iter().any(|name| self.is_by(name)) && !self.is_by("country")
    }

    /// Where a group's place is a bare name, it also asks for the country if there is room.
    pub fn request(&self) -> Request {
        let country = (self.lacks_country() && self.by.len() < MOST_DIMENSIONS).then_some("country");
        let by = self.by.iter().map(|term| term.name.as_str()).chain(country).join(",");
        let measures = self.measures.iter().map(|term| &term.name).join(",");
        let is_in_time = self.by.first().is_some_and(|term| PERIODS.contains(&term.name.as_str()));
        let order =
            self.measures.first().filter(|_| !is_in_time).map(|term| format!("-{}", term.name)).unwrap_or_default();
        let fill = if self.by.len() > 1 && PERIODS.iter().any(|name| self.is_by(name)) { "false" } else { "" };
        let changes = [
            (BY, by.as_str()),
            (MEASURES, &measures),
            ("sort", &order),
            ("fill", fill),
            (AREA_LEVEL, self.page.value(AREA_LEVEL)),
        ];
        self.page.request(&self.terms.endpoint, &changes)
    }

    /// With the measures that tell a mean of nothing from a mean of 0.
    pub fn whole_request(&self) -> Request {
        let needed = self.measures.iter().flat_map(|term| std::iter::once(&term.name).chain(&term.taken_over));
        self.request().with(&[(MEASURES, &needed.unique().join(","))])
    }
}
