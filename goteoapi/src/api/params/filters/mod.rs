//! Every filter, declared once. Its parameter in `/spec`, its entry in `meta`, its part of a cache key, its use in a
//! subscription and its chip on a page all follow from these tables. `select/resolved.rs` says what it selects.

mod own;
mod standard;
mod syntax;

use itertools::Itertools;

use self::syntax::Choices;
pub(crate) use self::syntax::Syntax;
use crate::select::Filter;
use crate::select::RecordKind::{self, Calls, Donations, Matchers, Projects, Users};

pub(crate) struct FilterParam {
    pub name: &'static str,
    pub about: &'static str,
    pub syntax: Syntax,
    pub example: Option<&'static str>,
    pub applies_to: &'static [RecordKind],
}

const fn filter(name: &'static str, applies_to: &'static [RecordKind], syntax: Syntax) -> FilterParam {
    FilterParam { name, about: "", syntax, example: None, applies_to }
}

/// A standard filter, which every list and figure takes.
const ALL: &[RecordKind] = &[Projects, Donations, Calls, Matchers, Users];
/// A standard filter by place. A list of people refuses it, because it would give away where they live.
const ALL_BUT_PEOPLE: &[RecordKind] = &[Projects, Donations, Calls, Matchers];

pub(super) fn all() -> impl Iterator<Item = &'static FilterParam> {
    [standard::FILTERS, standard::ON_THE_PROJECT, own::FILTERS].into_iter().flatten()
}

/// One for each name. Projects and donations each have a `status`.
pub(super) fn by_name() -> impl Iterator<Item = &'static FilterParam> {
    all().unique_by(|filter| filter.name)
}

impl FilterParam {
    const fn about(self, about: &'static str) -> Self {
        Self { about, ..self }
    }

    const fn example(self, example: &'static str) -> Self {
        Self { example: Some(example), ..self }
    }

    pub fn is_standard(&self) -> bool {
        self.applies_to == ALL || self.selects_by_place()
    }

    pub fn stands_for_project(&self) -> bool {
        self.name == "project" || standard::ON_THE_PROJECT.contains(self)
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

impl Filter {
    /// The parameters that give this filter in a request.
    pub(crate) fn parameters(&self) -> Vec<(&'static str, String)> {
        let mut parameters = Vec::new();
        let mut own = self.clone();
        for filter in all() {
            parameters.extend(filter.syntax.write(&mut own).into_iter().map(|value| (filter.name, value)));
        }
        for (name, day) in [("from_date", self.period.from), ("to_date", self.period.to)] {
            parameters.extend(day.map(|day| (name, day.date().to_string())));
        }
        parameters
    }
}
