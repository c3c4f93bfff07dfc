//! Deals a selection into a question's groups, measures them, and puts them in order.

use std::cmp::Ordering;
use std::ops::RangeInclusive;
use std::sync::Arc;

use chrono::{Datelike, NaiveDate};
use foldhash::HashSet;
use goteoapi::{Day, Error, Facet, FacetValue, Grain, Period, Population, Result, Selection, Settings};
use indexmap::IndexSet;

use crate::calendar::{Span, Timeline};
use crate::dimension::Values;
use crate::grouping::{Grouping, MAX_GROUPS, Positions, TooManyGroups};
use crate::prices::{Prices, Records};
use crate::question::{SortBy, SortKey};
use crate::unplaced::Unplaced;
use crate::{AnyQuestion, Group, Measure};

/// A question, with what it takes from the settings.
pub struct TallyPlan {
    question: AnyQuestion,
    /// Those that are shown, then any that only the order needs.
    measures: Vec<Measure>,
    /// From the platform's first year to today.
    plausible_days: RangeInclusive<NaiveDate>,
    prices: Option<Prices>,
    population: Option<Arc<Population>>,
}

/// The groups that are shown, in their order.
pub struct Tally {
    /// Each dimension's values.
    pub values: Vec<Vec<FacetValue>>,
    pub rows: Vec<Group<Positions, Vec<f64>>>,
    /// For each row, the inhabitants of its area, if they were asked for.
    pub populations: Vec<Option<i64>>,
    /// How many groups there are, before the limit.
    pub total: usize,
    /// For each dimension of place.
    pub unplaced: Vec<Unplaced>,
}

/// Every group, in no order.
struct Measured {
    facets: Vec<Facet>,
    grouping: Grouping,
    /// For each measure, a figure for each group.
    figures: Vec<Vec<f64>>,
    /// For each group.
    populations: Vec<Option<i64>>,
}

impl From<TooManyGroups> for Error {
    fn from(_: TooManyGroups) -> Self {
        let fix = "Take fewer dimensions or a longer period than a day, leave out empty periods with fill=false, or narrow it with dates or a filter";
        Self::invalid("by", format!("it makes more than {MAX_GROUPS} groups. {fix}"))
    }
}

fn compare_values(one: &FacetValue, other: &FacetValue) -> Ordering {
    use FacetValue::{District, Flag, Number, Text};
    match (one, other) {
        (Number(one), Number(other)) => one.cmp(other),
        (Flag(one), Flag(other)) => one.cmp(other),
        (Text(one), Text(other)) => goteoapi::compare_ids(one, other),
        (District(one), District(other)) => {
            let by_point = one.point.y().total_cmp(&other.point.y()).then(one.point.x().total_cmp(&other.point.x()));
            by_point.then(one.radius_km.cmp(&other.radius_km)).then(one.id.cmp(&other.id))
        }
        _ => Ordering::Equal,
    }
}

impl TallyPlan {
    pub fn new(question: &AnyQuestion, settings: &Settings) -> Result<Self> {
        let first_day = NaiveDate::from_yo_opt(settings.initial_year(), 1).unwrap_or_default();
        Ok(Self {
            question: question.clone(),
            measures: question.needed_measures(),
            plausible_days: first_day..=settings.today(),
            prices: question.scale.prices.map(|year| Prices::of_year(year, settings)).transpose()?,
            population: settings.population().filter(|_| question.scale.is_per_inhabitant).cloned(),
        })
    }

    /// Each dimension of time, by its position.
    fn grains(&self) -> impl Iterator<Item = (usize, Grain)> {
        let dimensions = self.question.dimensions.iter().enumerate();
        dimensions.filter_map(|(position, dimension)| Some((position, dimension.grain()?)))
    }

    fn timeline(&self, days: &[Option<Day>]) -> Result<Timeline, TooManyGroups> {
        let fills = self.question.listing.fills;
        let asked = if fills { self.question.filter.period } else { Period::default() };
        let timeline = Timeline::new(asked, self.plausible_days.clone(), days.iter().copied().flatten());
        let is_too_long = |span: Span| self.grains().any(|(_, grain)| span.periods(grain) > MAX_GROUPS);
        if fills && timeline.filled.is_some_and(is_too_long) { Err(TooManyGroups) } else { Ok(timeline) }
    }

    /// `key`, in the periods of `time`.
    fn at_time(&self, mut key: Positions, time: Positions) -> Positions {
        self.grains().for_each(|(position, _)| key[position] = time[position]);
        key
    }

    /// Adds an empty group for each period that a combination of the other dimensions lacks.
    fn fill_periods(&self, keys: &mut Vec<Positions>, timeline: &Timeline) -> Result<(), TooManyGroups> {
        let mut times = vec![Positions::default(); timeline.filled_positions().len()];
        for (dimension, grain) in self.grains() {
            let of_days = &timeline.period_positions(grain)[timeline.filled_positions()];
            times.iter_mut().zip(of_days).for_each(|(key, &period)| key[dimension] = Some(period));
        }
        times.dedup();
        let mut others: IndexSet<Positions> = keys.iter().map(|&key| self.at_time(key, Positions::default())).collect();
        if self.grains().count() == self.question.dimensions.len() {
            others.insert(Positions::default());
        }
        if others.len() * times.len() > MAX_GROUPS {
            return Err(TooManyGroups);
        }
        let present: HashSet<Positions> = keys.iter().copied().collect();
        for other in others {
            keys.extend(times.iter().map(|&time| self.at_time(other, time)).filter(|key| !present.contains(key)));
        }
        if keys.len() > MAX_GROUPS { Err(TooManyGroups) } else { Ok(()) }
    }

    /// Those of a group's area, in the year that is nearest to the group's own, or else to the last day asked for.
    fn inhabitants(&self, facets: &[Facet], key: Positions) -> Option<i64> {
        let population = self.population.as_ref()?;
        let value_at = |position: usize| Some(&facets[position].values[key[position]? as usize]);
        let own_day = self.grains().find_map(|(position, _)| match value_at(position)? {
            FacetValue::Interval(interval) => Some(interval.first),
            _ => None,
        });
        let day = own_day.or(self.question.filter.period.to.map(Day::date)).unwrap_or(*self.plausible_days.end());
        Some(population.near(&value_at(self.question.area_position()?)?.to_string(), day.year())?.count)
    }

    fn measure(&self, records: Records<'_, '_>) -> Result<Measured, TooManyGroups> {
        let selection = records.selection;
        let subject = self.question.subject;
        let is_by_time = self.grains().next().is_some();
        let days = if is_by_time { subject.days(selection) } else { Vec::new() };
        let timeline = if is_by_time { self.timeline(&days)? } else { Timeline::default() };
        let mut grouping = Grouping::whole(subject.count(selection));
        let mut facets = Vec::new();
        for (position, dimension) in self.question.dimensions.iter().enumerate() {
            let facet = match dimension.values() {
                Values::Time(grain) => timeline.facet(grain, &days),
                Values::Facet(by) | Values::Named(by) | Values::Bands(by) => subject.facet(selection, by),
                Values::Ordered(facet) => facet(selection),
            };
            grouping = grouping.split(position, &facet)?;
            facets.push(facet);
        }
        if self.question.listing.fills && timeline.filled.is_some() {
            self.fill_periods(&mut grouping.keys, &timeline)?;
        }
        let figures = self.measures.iter().map(|measure| measure.compute(records, &grouping)).collect();
        let populations = grouping.keys.iter().map(|&key| self.inhabitants(&facets, key)).collect();
        Ok(Measured { facets, grouping, figures, populations })
    }

    fn unplaced(
        &self,
        records: Records<'_, '_>,
        Measured { facets, grouping, figures, .. }: &Measured,
    ) -> Vec<Unplaced> {
        let AnyQuestion { dimensions, measures, .. } = &self.question;
        let mut all = Vec::new();
        for (&dimension, facet) in dimensions.iter().zip(facets).filter(|(dimension, _)| dimension.is_place()) {
            let among_groups = if dimensions.len() == 1 {
                Unplaced::among(dimension, facet, grouping, measures, figures)
            } else {
                None
            };
            all.push(among_groups.unwrap_or_else(|| Unplaced::measure(dimension, facet, records, measures)));
        }
        all
    }

    /// The order of two groups by one key. The null group comes last in either direction.
    fn compare_by(&self, key: SortKey, measured: &Measured, one: usize, other: usize) -> Ordering {
        let order = match key.by {
            SortBy::Measure(measure) => {
                let position = self.measures.iter().position(|&own| own == measure);
                position.map_or(Ordering::Equal, |at| measured.figures[at][one].total_cmp(&measured.figures[at][other]))
            }
            SortBy::PerInhabitant(measure) => {
                let position = self.measures.iter().position(|&own| own == measure);
                let figure =
                    |group: usize| Some(measured.figures[position?][group] / measured.populations[group]? as f64);
                match (figure(one), figure(other)) {
                    (Some(one), Some(other)) => one.total_cmp(&other),
                    (one, other) => return one.is_none().cmp(&other.is_none()),
                }
            }
            SortBy::Dimension(dimension) => {
                let Some(at) = self.question.dimensions.iter().position(|&own| own == dimension) else {
                    return Ordering::Equal;
                };
                let values = &measured.facets[at].values;
                match (measured.grouping.keys[one][at], measured.grouping.keys[other][at], dimension.values()) {
                    (Some(one), Some(other), Values::Time(_) | Values::Bands(_) | Values::Ordered(_)) => {
                        one.cmp(&other)
                    }
                    (Some(one), Some(other), _) => compare_values(&values[one as usize], &values[other as usize]),
                    (one, other, _) => return one.is_none().cmp(&other.is_none()),
                }
            }
        };
        if key.is_reversed { order.reverse() } else { order }
    }

    /// The groups that are shown, by their positions.
    fn order(&self, measured: &Measured) -> Vec<usize> {
        let AnyQuestion { dimensions, listing, .. } = &self.question;
        let by_dimensions = dimensions.iter().map(|&own| SortKey { by: SortBy::Dimension(own), is_reversed: false });
        let keys: Vec<SortKey> = listing.sort.iter().copied().chain(by_dimensions).collect();
        let compare = |&one: &usize, &other: &usize| {
            let mut orders = keys.iter().map(|&key| self.compare_by(key, measured, one, other));
            orders.find(|order| order.is_ne()).unwrap_or(Ordering::Equal)
        };
        let mut order: Vec<usize> = (0..measured.grouping.keys.len()).collect();
        if let Some(limit) = listing.limit.filter(|&limit| limit < order.len()) {
            order.select_nth_unstable_by(limit, compare);
            order.truncate(limit);
        }
        order.sort_unstable_by(compare);
        order
    }

    pub fn tally(&self, selection: Selection<'_>) -> Result<Tally> {
        let prices = self.prices.as_ref().filter(|_| self.measures.iter().any(|measure| measure.goes_by_prices()));
        let factors = prices.map(|prices| prices.factors(&self.question.subject.days(selection))).transpose()?;
        let records = Records { selection, factors: factors.as_deref() };
        let measured = self.measure(records)?;
        let order = self.order(&measured);
        let shown = &measured.figures[..self.question.measures.len()];
        let rows = order.iter().map(|&group| Group {
            keys: measured.grouping.keys[group],
            figures: shown.iter().map(|figures| figures[group]).collect(),
        });
        Ok(Tally {
            rows: rows.collect(),
            populations: order.iter().map(|&group| measured.populations[group]).collect(),
            total: measured.grouping.keys.len(),
            unplaced: self.unplaced(records, &measured),
            values: measured.facets.into_iter().map(|facet| facet.values).collect(),
        })
    }
}
