//! What is asked.

use goteoapi::{Error, Filter, Result};
use goteoapi_stats::{AnyQuestion, Dimension, MAX_DIMENSIONS, Measure, Question, Subject, Unit};
use itertools::Itertools;

use crate::labels::{PLACE_NAMES, message_id};
use crate::page::Page;
use crate::params::{AREA_LEVEL, BY, CHART, MEASURES, SUBJECT};

/// The value of `chart` that leaves the choice to the measures.
pub const FIRST_MONEY: &str = "money";

/// The sum of money among them that a chart is most likely meant to show.
pub fn first_money(measures: &[Measure]) -> Option<Measure> {
    let raised = measures.iter().copied().find(|&measure| measure == Measure::Raised);
    raised.or_else(|| measures.iter().copied().find(|measure| measure.unit() == Unit::Money))
}

pub struct Asked<'a> {
    pub page: &'a Page,
    pub subject: Subject,
    pub by: Vec<Dimension>,
    /// The first is drawn.
    pub measures: Vec<Measure>,
}

fn plain(name: &str) -> String {
    name.trim().to_ascii_lowercase().replace('_', "-")
}

/// The terms that a parameter names. As in the API, they may be in any case, and have `_` for `-`.
fn picked<T: Copy>(page: &Page, parameter: &str, terms: &[T], name_of: fn(T) -> &'static str) -> Result<Vec<T>> {
    let term = |name: &str| {
        let unknown = || format!("`{name}` is not one of: {}", terms.iter().map(|&term| name_of(term)).join(", "));
        let found = terms.iter().copied().find(|&term| plain(name_of(term)) == plain(name));
        found.ok_or_else(|| Error::invalid(parameter, unknown()))
    };
    let names = page.values(parameter).into_iter().flat_map(|value| value.split(','));
    names.filter(|name| !name.trim().is_empty()).unique_by(|name| plain(name)).map(term).collect()
}

impl<'a> Asked<'a> {
    /// What the page's subject opens with.
    pub fn usual(page: &'a Page) -> Result<Self> {
        let name = page.value(SUBJECT);
        let subject = Subject::ALL.into_iter().find(|subject| name.is_empty() || subject.name() == name);
        let subject = subject.ok_or_else(|| Error::invalid(SUBJECT, "give invests or projects"))?;
        let measures = match subject {
            Subject::Donations => [&Measure::MONEY[..], &[Measure::Donations]].concat(),
            Subject::Projects => vec![Measure::Collected, Measure::Projects],
        };
        Ok(Self { page, subject, by: vec![Dimension::Year], measures })
    }

    /// This one, with what the page's URL picks.
    pub fn as_picked(&self) -> Result<Self> {
        let Self { page, subject, .. } = *self;
        let all_measures: Vec<Measure> = subject.measures().collect();
        let by = picked(page, BY, &subject.dimensions().collect::<Vec<_>>(), Dimension::name)?;
        let mut measures = picked(page, MEASURES, &all_measures, Measure::name)?;
        let by = if by.is_empty() && measures.is_empty() { self.by.clone() } else { by };
        if measures.is_empty() {
            measures.clone_from(&self.measures);
        }
        let drawn = if page.value(CHART) == FIRST_MONEY {
            first_money(&measures).into_iter().collect()
        } else {
            picked(page, CHART, &all_measures, Measure::name)?
        };
        Ok(Self { page, subject, by, measures: drawn.into_iter().chain(measures).unique().collect() })
    }

    pub fn dimension_name(&self, dimension: Dimension) -> String {
        let name = dimension.name();
        let own = self.page.locale.try_text(&format!("{}-by-{name}", self.subject.name()));
        own.unwrap_or_else(|| self.page.text(&format!("by-{name}")))
    }

    pub fn measure_name(&self, measure: Measure) -> String {
        self.page.text(&message_id(measure))
    }

    /// The position of its dimension of time, if it has just one.
    pub fn period(&self) -> Option<usize> {
        self.by.iter().positions(|dimension| dimension.grain().is_some()).exactly_one().ok()
    }

    /// Whether it groups by names of places that two countries can share, and not by country.
    pub fn lacks_country(&self) -> bool {
        PLACE_NAMES.iter().any(|name| self.by.contains(name)) && !self.by.contains(&Dimension::Country)
    }

    /// Its own and, where a group's place is a bare name and there is room, the country.
    pub fn dimensions(&self) -> Vec<Dimension> {
        let country = (self.lacks_country() && self.by.len() < MAX_DIMENSIONS).then_some(Dimension::Country);
        self.by.iter().copied().chain(country).collect()
    }

    /// Its own, then those that tell a mean of nothing from a mean of 0.
    pub fn needed_measures(&self) -> Vec<Measure> {
        let others = self.measures.iter().flat_map(|measure| measure.taken_over());
        self.measures.iter().chain(others).copied().unique().collect()
    }

    pub fn filter(&self) -> Filter {
        Filter { area_level: self.page.values(AREA_LEVEL).first().map(|&level| level.into()), ..self.page.filter() }
    }

    pub fn question(&self) -> AnyQuestion {
        let mut question = Question::new(self.subject, self.filter())
            .by(self.dimensions())
            .measures(self.measures.clone())
            .in_prices_of(self.page.prices());
        if self.by.first().is_none_or(|first| first.grain().is_none()) {
            question = question.largest_first(self.measures[0]);
        }
        if self.by.len() > 1 && self.by.iter().any(|dimension| dimension.grain().is_some()) {
            question = question.without_empty_periods();
        }
        question
    }
}
