//! How much of a selection has no place in one dimension. A map or a ranking would otherwise hide it.

use goteoapi::{Facet, FacetValue, Meta, Origin};

use crate::grouping::Grouping;
use crate::prices::Records;
use crate::{Dimension, Measure, Unit};

pub struct Unplaced {
    dimension: Dimension,
    records: usize,
    all_records: usize,
    figures: Vec<(Measure, f64)>,
}

/// The value that stands for no place, where that is not null.
fn unknown_value(facet: &Facet) -> Option<u32> {
    Some(facet.values.iter().position(|value| *value == FacetValue::Origin(Origin::Unknown))? as u32)
}

impl Unplaced {
    /// Takes them from the groups of a question that has no other dimension, which costs nothing.
    pub fn among(
        dimension: Dimension,
        facet: &Facet,
        groups: &Grouping,
        measures: &[Measure],
        figures: &[Vec<f64>],
    ) -> Option<Self> {
        let unknown = unknown_value(facet);
        let group = groups.keys.iter().position(|key| key[0] == unknown)?;
        let figures = measures.iter().zip(figures).map(|(&measure, figures)| (measure, figures[group])).collect();
        let has_no_place = has_no_place(facet);
        let records = facet.records.iter().filter(|&&set| has_no_place[set as usize]).count();
        Some(Self { dimension, records, all_records: facet.records.len(), figures })
    }

    pub fn measure(dimension: Dimension, facet: &Facet, records: Records<'_, '_>, measures: &[Measure]) -> Self {
        let has_no_place = has_no_place(facet);
        let group = Grouping::of_some(facet.records.len(), |record| has_no_place[facet.records[record] as usize]);
        let figures = measures.iter().map(|&measure| (measure, measure.compute(records, &group)[0])).collect();
        Self { dimension, records: group.size(), all_records: facet.records.len(), figures }
    }

    pub fn add_to(&self, meta: Meta, records: &str) -> Meta {
        let Self { dimension, records: count, all_records, figures } = self;
        let name = dimension.name();
        let measures = figures.iter().map(|&(measure, figure)| (measure.name().into(), figure));
        let meta = meta.with_unplaced(name, measures.collect());
        if *count == 0 {
            return meta;
        }
        let money = figures.iter().filter(|(measure, _)| measure.unit() == Unit::Money);
        let money: String =
            money.map(|&(measure, figure)| format!("; their `{}` is {figure}", measure.name())).collect();
        meta.with_note(format!("{count} of {all_records} {records} have no known `{name}`{money}."))
    }
}

/// For each set of the facet.
fn has_no_place(facet: &Facet) -> Vec<bool> {
    let unknown = unknown_value(facet);
    facet.sets.iter().map(|set| set.first().copied() == unknown).collect()
}
