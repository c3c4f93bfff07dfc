//! A question: which records, in which groups, and what of them is measured.

use goteoapi::{Context, Error, Filter, Result, Settings};
use itertools::Itertools;

use crate::answer::AnyAnswer;
use crate::{Answer, Dimension, Group, Key, MAX_DIMENSIONS, Measure, Subject};

/// The dimensions or the measures of a question. With an array, each group has an array of as many values, so that
/// code cannot read one that it has not asked for.
pub trait Terms<T>: AsRef<[T]> {
    /// One `V` for each of them.
    type Each<V>;

    /// `None` unless there is one value for each.
    fn each<V>(values: Vec<V>) -> Option<Self::Each<V>>;
}

impl<T, const N: usize> Terms<T> for [T; N] {
    type Each<V> = [V; N];

    fn each<V>(values: Vec<V>) -> Option<[V; N]> {
        values.try_into().ok()
    }
}

impl<T> Terms<T> for Vec<T> {
    type Each<V> = Vec<V>;

    fn each<V>(values: Vec<V>) -> Option<Vec<V>> {
        Some(values)
    }
}

#[derive(Clone, Copy)]
pub(crate) enum SortBy {
    Dimension(Dimension),
    Measure(Measure),
    PerInhabitant(Measure),
}

#[derive(Clone, Copy)]
pub(crate) struct SortKey {
    pub by: SortBy,
    pub is_reversed: bool,
}

/// How the groups are listed.
#[derive(Clone)]
pub(crate) struct Listing {
    /// The dimensions, in their order, break ties.
    pub sort: Vec<SortKey>,
    pub limit: Option<usize>,
    /// Whether periods without records are groups.
    pub fills: bool,
}

/// What makes its figures comparable.
#[derive(Clone, Copy, Default)]
pub(crate) struct Scale {
    /// The year in whose prices money is.
    pub prices: Option<i32>,
    pub is_per_inhabitant: bool,
}

/// A question to `/stats/`.
///
/// ```text
/// let question = Question::donations(filter).by([Dimension::Year]).measures([Measure::Raised, Measure::Kept]);
/// for Group { keys: [year], figures: [raised, kept] } in question.answer(cx).await?.groups { ... }
/// ```
#[derive(Clone)]
pub struct Question<D = [Dimension; 0], M = [Measure; 0]> {
    pub(crate) subject: Subject,
    pub(crate) filter: Filter,
    pub(crate) dimensions: D,
    pub(crate) measures: M,
    pub(crate) listing: Listing,
    pub(crate) scale: Scale,
}

/// A question whose terms are only known at run time.
pub type AnyQuestion = Question<Vec<Dimension>, Vec<Measure>>;

impl Question {
    /// About the records of `subject` that `filter` selects.
    pub fn new(subject: Subject, filter: Filter) -> Self {
        let listing = Listing { sort: Vec::new(), limit: None, fills: true };
        Self { subject, filter, dimensions: [], measures: [], listing, scale: Scale::default() }
    }

    /// About valid donations.
    pub fn donations(filter: Filter) -> Self {
        Self::new(Subject::Donations, filter)
    }

    /// About published projects.
    pub fn projects(filter: Filter) -> Self {
        Self::new(Subject::Projects, filter)
    }
}

impl<D: Terms<Dimension>, M: Terms<Measure>> Question<D, M> {
    /// With a group for each combination of these dimensions' values.
    pub fn by<E: Terms<Dimension>>(self, dimensions: E) -> Question<E, M> {
        let Self { subject, filter, measures, listing, scale, .. } = self;
        Question { subject, filter, dimensions, measures, listing, scale }
    }

    /// With these figures for each group.
    pub fn measures<N: Terms<Measure>>(self, measures: N) -> Question<D, N> {
        let Self { subject, filter, dimensions, listing, scale, .. } = self;
        Question { subject, filter, dimensions, measures, listing, scale }
    }

    /// With the groups in the falling order of a measure.
    #[must_use]
    pub fn largest_first(mut self, measure: Measure) -> Self {
        self.listing.sort = vec![SortKey { by: SortBy::Measure(measure), is_reversed: true }];
        self
    }

    /// Without groups for the periods that have no records.
    #[must_use]
    pub fn without_empty_periods(mut self) -> Self {
        self.listing.fills = false;
        self
    }

    /// With money in the prices of a year, or with `None` as it was given.
    #[must_use]
    pub fn in_prices_of(mut self, year: Option<i32>) -> Self {
        self.scale.prices = year;
        self
    }

    /// With the [`Key::population`] of each group's area.
    #[must_use]
    pub fn per_inhabitant(mut self) -> Self {
        self.scale.is_per_inhabitant = true;
        self
    }

    /// Whether its groups have their inhabitants.
    pub fn is_per_inhabitant(&self) -> bool {
        self.scale.is_per_inhabitant
    }

    /// The year in whose prices its money is.
    pub fn prices(&self) -> Option<i32> {
        self.scale.prices
    }

    /// What it measures.
    pub fn measured(&self) -> &[Measure] {
        self.measures.as_ref()
    }

    /// What it groups by.
    pub fn dimensions(&self) -> &D {
        &self.dimensions
    }

    /// The same question, to be kept among others.
    pub fn to_any(&self) -> AnyQuestion {
        Question {
            subject: self.subject,
            filter: self.filter.clone(),
            dimensions: self.dimensions.as_ref().to_vec(),
            measures: self.measures.as_ref().to_vec(),
            listing: self.listing.clone(),
            scale: self.scale,
        }
    }

    /// Its groups, named in the languages of `cx`. It fails where the module is off, and where the filter names an
    /// area whose figures are not known.
    pub async fn answer(&self, cx: &Context) -> Result<Answer<D::Each<Key>, M::Each<f64>>> {
        let Answer { groups, total, unplaced } = self.to_any().known_answer(cx).await?;
        let typed = |group: Group<_, _>| Some(Group { keys: D::each(group.keys)?, figures: M::each(group.figures)? });
        Ok(Answer { groups: groups.into_iter().filter_map(typed).collect(), total, unplaced })
    }

    /// The address at which the API gives the same answer, from the server's root.
    pub fn url(&self, cx: &Context) -> String {
        let by = self.dimensions.as_ref().iter().map(|dimension| dimension.name()).join(",");
        let measures = self.measures.as_ref().iter().map(|measure| measure.name()).join(",");
        let sort = self.listing.sort.iter().map(SortKey::name).join(",");
        let fill = if self.listing.fills { "" } else { "false" };
        let per = if self.scale.is_per_inhabitant { "inhabitant" } else { "" };
        let prices = self.scale.prices.iter().join("");
        let own = [
            ("by", by.as_str()),
            ("measures", &measures),
            ("sort", &sort),
            ("fill", fill),
            ("per", per),
            ("prices", &prices),
        ];
        cx.under(self.filter.clone()).link_to_route(&self.subject.path(), &own)
    }
}

impl<M: Terms<Measure>> Question<[Dimension; 0], M> {
    /// The figures of all the records together.
    pub async fn figures(&self, cx: &Context) -> Result<M::Each<f64>> {
        let group = self.answer(cx).await?.groups.pop();
        Ok(group.ok_or_else(|| Error::internal("a question without dimensions has no group"))?.figures)
    }
}

impl SortKey {
    fn name(&self) -> String {
        let name = match self.by {
            SortBy::Dimension(dimension) => dimension.name().to_owned(),
            SortBy::Measure(measure) => measure.name().to_owned(),
            SortBy::PerInhabitant(measure) => measure.name_per_inhabitant().unwrap_or_default(),
        };
        format!("{}{name}", if self.is_reversed { "-" } else { "" })
    }
}

impl AnyQuestion {
    /// Those that are shown, then any that only the order needs.
    pub(crate) fn needed_measures(&self) -> Vec<Measure> {
        let mut measures = self.measures.clone();
        for key in &self.listing.sort {
            if let SortBy::Measure(measure) | SortBy::PerInhabitant(measure) = key.by
                && !measures.contains(&measure)
            {
                measures.push(measure);
            }
        }
        measures
    }

    /// The position of its dimension of areas, if it has just one.
    pub(crate) fn area_position(&self) -> Option<usize> {
        self.dimensions.iter().positions(|dimension| dimension.is_area()).exactly_one().ok()
    }

    fn check_inhabitants(&self, settings: &Settings) -> Result<()> {
        let is_per_inhabitant = self.scale.is_per_inhabitant;
        let is_lacking = settings.population().is_none();
        if is_per_inhabitant && is_lacking {
            Err(Error::invalid("per", "it needs the setting `population`, which this server does not have"))
        } else if self.dimensions.contains(&Dimension::TownSize) && is_lacking {
            Err(Error::invalid("by", "`town-size` needs the setting `population`, which this server does not have"))
        } else if is_per_inhabitant && self.area_position().is_none() {
            Err(Error::invalid("per", "it needs either `area` or `project_area` in `by`"))
        } else if !is_per_inhabitant && self.listing.sort.iter().any(|key| matches!(key.by, SortBy::PerInhabitant(_))) {
            Err(Error::invalid("sort", "a figure per inhabitant needs per=inhabitant"))
        } else {
            Ok(())
        }
    }

    pub(crate) fn check(&self, settings: &Settings) -> Result<()> {
        self.check_inhabitants(settings)?;
        let subject = self.subject;
        if self.dimensions.len() > MAX_DIMENSIONS {
            return Err(Error::invalid("by", format!("give at most {MAX_DIMENSIONS} dimensions")));
        }
        if let Some(other) = self.dimensions.iter().find(|dimension| !dimension.applies_to(subject)) {
            return Err(Error::invalid("by", format!("{} have no {other:?}", subject.name())));
        }
        match self.needed_measures().into_iter().find(|measure| measure.subject() != subject) {
            Some(other) => Err(Error::invalid("measures", format!("{} have no {other:?}", subject.name()))),
            None => Ok(()),
        }
    }

    async fn known_answer(&self, cx: &Context) -> Result<AnyAnswer> {
        if !cx.app().serves(&self.subject.path()) {
            return Err(Error::not_found("The module `stats`"));
        }
        if self.subject == Subject::Donations {
            cx.under(self.filter.clone()).require_enough_people()?;
        }
        self.groups(cx).await
    }

    /// Whether one of its figures is an estimate of a number of donors.
    pub fn estimates_donors(&self, cx: &Context) -> bool {
        self.measures.contains(&Measure::Donors)
            && !self.dimensions.contains(&Dimension::Project)
            && cx.under(self.filter.clone()).estimates_donors()
    }
}
