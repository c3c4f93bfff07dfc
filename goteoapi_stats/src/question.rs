//! One request's question, and the groups that answer it.

use std::cmp::Ordering;
use std::ops::RangeInclusive;

use chrono::NaiveDate;

use foldhash::HashSet;
use goteoapi::{Context, Error, FacetValue, Period, Result, Selection};
use indexmap::IndexSet;

use crate::calendar::{Grain, Span, Timeline};
use crate::grouping::{Grouping, Key, MAX_DIMENSIONS, MAX_GROUPS, TooManyGroups};
use crate::subjects::{Dimension, Figure, Measure, Source, Subject};
use crate::unplaced::Unplaced;

const DEFAULT_MEASURES: usize = 2;

#[derive(Clone, Copy)]
enum SortBy {
    /// By its position in the question.
    Dimension(usize),
    Measure(usize),
}

#[derive(Clone)]
pub struct Question {
    pub dimensions: Vec<&'static Dimension>,
    /// Those that are shown, then any that only `sort` names.
    measures: Vec<&'static Measure>,
    shown_measures: usize,
    /// With whether each is reversed.
    sort: Vec<(SortBy, bool)>,
    limit: usize,
    /// Whether periods without records are groups.
    fills: bool,
    period: Period,
    /// From the platform's first year to today.
    plausible_days: RangeInclusive<NaiveDate>,
}

/// The groups that are shown, in their order.
pub struct Groups {
    /// Each dimension's values.
    pub values: Vec<Vec<FacetValue>>,
    pub rows: Vec<(Key, Vec<Figure>)>,
    /// Before `limit`.
    pub total: usize,
    /// For each dimension of place.
    pub unplaced: Vec<Unplaced>,
}

impl From<TooManyGroups> for Error {
    fn from(_: TooManyGroups) -> Self {
        let fix = "Take fewer dimensions or a longer period than a day, leave out empty periods with fill=false, or narrow it with dates or a filter";
        Self::invalid("by", format!("it makes more than {MAX_GROUPS} groups. {fix}"))
    }
}

fn has_geometry(dimension: &&Dimension) -> bool {
    dimension.is_district() || dimension.is_area()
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

impl Question {
    /// The core has checked each name against the route's own.
    pub fn read<S: Subject>(cx: &Context) -> Result<Self> {
        let measure = |name: &str| S::MEASURES.iter().find(|measure| measure.name == name);
        let dimensions: Vec<_> = cx
            .params("by")
            .iter()
            .filter_map(|name| S::dimensions().find(|dimension| dimension.name == name))
            .collect();
        if dimensions.len() > MAX_DIMENSIONS {
            return Err(Error::invalid("by", format!("give at most {MAX_DIMENSIONS} dimensions")));
        }
        if cx.param("format") == Some("geojson") && !dimensions.iter().any(has_geometry) {
            return Err(Error::invalid("format", "`geojson` needs `district`, `area` or `project_area` in `by`"));
        }
        let mut measures: Vec<_> = cx.params("measures").iter().filter_map(|name| measure(name)).collect();
        if measures.is_empty() {
            measures.extend(&S::MEASURES[..DEFAULT_MEASURES]);
        }
        let shown_measures = measures.len();
        let mut sort = Vec::new();
        for key in cx.params("sort") {
            let name = key.trim_start_matches('-');
            let by = match dimensions.iter().position(|dimension| dimension.name == name) {
                Some(position) => SortBy::Dimension(position),
                None => {
                    SortBy::Measure(measures.iter().position(|measure| measure.name == name).unwrap_or(measures.len()))
                }
            };
            if matches!(by, SortBy::Measure(position) if position == measures.len()) {
                measures.push(measure(name).ok_or_else(|| Error::invalid("sort", format!("`{name}` is not in `by`")))?);
            }
            sort.push((by, key.starts_with('-')));
        }
        sort.extend((0..dimensions.len()).map(|position| (SortBy::Dimension(position), false)));
        let limit = match cx.param("limit").filter(|text| !text.eq_ignore_ascii_case("all")) {
            Some(text) => text.parse().map_err(|_| Error::invalid("limit", "give a whole number from 0, or `all`"))?,
            None => MAX_GROUPS,
        };
        let first_day = NaiveDate::from_yo_opt(cx.settings().initial_year(), 1).unwrap_or_default();
        let plausible_days = first_day..=cx.settings().today();
        let fills = cx.param("fill") != Some("false");
        Ok(Self { dimensions, measures, shown_measures, sort, limit, fills, period: cx.period(), plausible_days })
    }

    pub fn measures(&self) -> &[&'static Measure] {
        &self.measures[..self.shown_measures]
    }

    /// The dimension whose outlines a map shows, unless one of districts comes before it.
    pub fn outlined(&self) -> Option<&'static str> {
        let first = self.dimensions.iter().copied().find(has_geometry)?;
        first.is_area().then_some(first.name)
    }

    /// Each dimension of time, with its position.
    fn grains(&self) -> impl Iterator<Item = (usize, Grain)> {
        let grain = |(position, dimension): (usize, &&Dimension)| match dimension.source {
            Source::Time(grain) => Some((position, grain)),
            _ => None,
        };
        self.dimensions.iter().enumerate().filter_map(grain)
    }

    /// Empty unless it groups by time.
    fn timeline<S: Subject>(&self, selection: Selection<'_>) -> Result<Timeline, TooManyGroups> {
        if self.grains().next().is_none() {
            return Ok(Timeline::default());
        }
        let asked = if self.fills { self.period } else { Period::default() };
        let timeline = Timeline::new(asked, self.plausible_days.clone(), S::days(selection).flatten());
        let is_too_long = |span: Span| self.grains().any(|(_, grain)| span.periods(grain) > MAX_GROUPS);
        if self.fills && timeline.filled.is_some_and(is_too_long) { Err(TooManyGroups) } else { Ok(timeline) }
    }

    /// Adds an empty group for each period that a combination of the other dimensions lacks.
    fn fill_periods(&self, keys: &mut Vec<Key>, timeline: &Timeline) -> Result<(), TooManyGroups> {
        let with_times = |mut key: Key, time: &dyn Fn(usize, Grain) -> Option<u32>| {
            self.grains().for_each(|(position, grain)| key[position] = time(position, grain));
            key
        };
        let mut periods = vec![Key::default(); timeline.filled_positions().len()];
        for (dimension, grain) in self.grains() {
            let of_days = &timeline.period_positions(grain)[timeline.filled_positions()];
            periods.iter_mut().zip(of_days).for_each(|(key, &period)| key[dimension] = Some(period));
        }
        periods.dedup();
        let mut others: IndexSet<Key> = keys.iter().map(|&key| with_times(key, &|_, _| None)).collect();
        if self.grains().count() == self.dimensions.len() {
            others.insert(Key::default());
        }
        if others.len() * periods.len() > MAX_GROUPS {
            return Err(TooManyGroups);
        }
        let present: HashSet<Key> = keys.iter().copied().collect();
        let all = others
            .iter()
            .flat_map(|&other| periods.iter().map(move |period| with_times(other, &|position, _| period[position])));
        keys.extend(all.filter(|key| !present.contains(key)));
        if keys.len() > MAX_GROUPS { Err(TooManyGroups) } else { Ok(()) }
    }

    /// The null group comes last in either direction.
    fn compare(
        &self,
        values: &[Vec<FacetValue>],
        keys: &[Key],
        figures: &[Vec<Figure>],
        [one, other]: [usize; 2],
    ) -> Ordering {
        let by_key = |&(by, is_reversed): &(SortBy, bool)| {
            let order = match by {
                SortBy::Measure(position) => {
                    figures[position][one].partial_cmp(&figures[position][other]).unwrap_or(Ordering::Equal)
                }
                SortBy::Dimension(position) => {
                    match (keys[one][position], keys[other][position], self.dimensions[position].source) {
                        (Some(one), Some(other), Source::Facet(_)) => {
                            compare_values(&values[position][one as usize], &values[position][other as usize])
                        }
                        (Some(one), Some(other), _) => one.cmp(&other),
                        (one, other, _) => return one.is_none().cmp(&other.is_none()),
                    }
                }
            };
            if is_reversed { order.reverse() } else { order }
        };
        self.sort.iter().map(by_key).find(|order| order.is_ne()).unwrap_or(Ordering::Equal)
    }

    pub fn answer<S: Subject>(&self, selection: Selection<'_>) -> Result<Groups, TooManyGroups> {
        let timeline = self.timeline::<S>(selection)?;
        let mut grouping = Grouping::whole(S::count(selection));
        let mut facets = Vec::new();
        for (position, dimension) in self.dimensions.iter().enumerate() {
            let facet = match dimension.source {
                Source::Time(grain) => timeline.facet(grain, S::days(selection)),
                Source::Facet(by) => S::facet(selection, by),
                Source::Own(facet) => facet(selection),
            };
            grouping = grouping.split(position, &facet)?;
            facets.push(facet);
        }
        if self.fills && timeline.filled.is_some() {
            self.fill_periods(&mut grouping.keys, &timeline)?;
        }
        let figures: Vec<_> = self.measures.iter().map(|measure| (measure.compute)(selection, &grouping)).collect();
        let unplaced = |(&dimension, facet): (&&'static Dimension, _)| {
            let is_alone = self.dimensions.len() == 1;
            let among_groups =
                is_alone.then(|| Unplaced::among(dimension, facet, &grouping, self.measures(), &figures));
            among_groups.flatten().unwrap_or_else(|| Unplaced::measure(dimension, facet, selection, self.measures()))
        };
        let unplaced =
            self.dimensions.iter().zip(&facets).filter(|(dimension, _)| dimension.is_place()).map(unplaced).collect();
        let values: Vec<_> = facets.into_iter().map(|facet| facet.values).collect();

        let compare = |one: &usize, other: &usize| self.compare(&values, &grouping.keys, &figures, [*one, *other]);
        let mut order: Vec<usize> = (0..grouping.keys.len()).collect();
        if self.limit < order.len() {
            order.select_nth_unstable_by(self.limit, compare);
            order.truncate(self.limit);
        }
        order.sort_unstable_by(compare);
        let row = |group: usize| {
            (grouping.keys[group], figures[..self.shown_measures].iter().map(|figures| figures[group]).collect())
        };
        Ok(Groups { rows: order.into_iter().map(row).collect(), total: grouping.keys.len(), values, unplaced })
    }
}
