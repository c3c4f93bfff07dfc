//! A filter, as a request gives it.

use super::{Origin, PlaceFilter};
use crate::ledger::{Ledger, Taxonomy, Theme};
use crate::model::atlas::{Atlas, Level};
use crate::model::calendar::Period;
use crate::model::id::Id;
use crate::model::population::TownSize;
use crate::model::status::{
    AmountBand, DonationKind, DonationStatus, DonorHistory, MinimumBand, MoneySource, ProjectStatus,
};

/// What records must match. An empty list is no filter.
#[derive(Clone, Debug, Default, PartialEq)]
#[expect(missing_docs, reason = "api/params/filters describes the parameter of each field")]
pub struct Filter {
    pub period: Period,
    pub projects: Vec<Id>,
    pub nodes: Vec<Id>,
    pub calls: Vec<Id>,
    pub matchers: Vec<Id>,
    pub owners: Vec<Id>,
    pub categories: Vec<i64>,
    pub commitments: Vec<i64>,
    pub sdgs: Vec<i64>,
    pub footprints: Vec<i64>,
    /// The record's own.
    pub place: PlaceFilter,
    pub project_place: PlaceFilter,
    pub licenses: Vec<Id>,
    pub located: Option<bool>,
    /// Without any, a list of projects has the published ones.
    pub statuses: Vec<ProjectStatus>,
    pub campaign_types: Vec<Id>,
    pub min_amount: Option<f64>,
    pub max_amount: Option<f64>,
    pub min_minimum: Option<f64>,
    pub max_minimum: Option<f64>,
    pub minimum_bands: Vec<MinimumBand>,
    pub town_sizes: Vec<TownSize>,
    pub donation_kind: Option<DonationKind>,
    pub donation_statuses: Vec<DonationStatus>,
    pub methods: Vec<Id>,
    pub sources: Vec<MoneySource>,
    /// Whether the project has matching money.
    pub matched: Option<bool>,
    pub campaign_days: Vec<i64>,
    pub donor_histories: Vec<DonorHistory>,
    /// Areas in which a project must not lie.
    pub outside: Vec<Id>,
    pub amount_bands: Vec<AmountBand>,
    pub origins: Vec<Origin>,
    /// The name of the level at which `origins`, and groups by area, are meant.
    pub area_level: Option<String>,
}

impl Filter {
    /// The same, on the money of one source.
    #[must_use]
    pub fn of_source(self, source: MoneySource) -> Self {
        Self { sources: vec![source], ..self }
    }

    /// The same, with the level of its groups by area.
    #[must_use]
    pub fn at_level(self, level: &str) -> Self {
        Self { area_level: Some(level.into()), ..self }
    }

    /// Whether it has any of the filters that stand for `project`.
    pub(crate) fn describes_projects(&self) -> bool {
        self.project_place.is_set() || !self.licenses.is_empty()
    }

    pub(crate) fn level(&self, atlas: &Atlas) -> Level {
        self.area_level.as_deref().and_then(|name| atlas.find_level(name)).unwrap_or_default()
    }

    pub(crate) fn limits_amount(&self) -> bool {
        self.min_amount.is_some() || self.max_amount.is_some()
    }

    #[inline]
    pub(crate) fn allows_amount(&self, amount: f64) -> bool {
        self.min_amount.is_none_or(|least| amount >= least) & self.max_amount.is_none_or(|most| amount <= most)
    }

    pub(crate) fn limits_minimum(&self) -> bool {
        self.min_minimum.is_some() || self.max_minimum.is_some() || !self.minimum_bands.is_empty()
    }

    pub(crate) fn allows_minimum(&self, minimum: i64) -> bool {
        let bands = &self.minimum_bands;
        self.min_minimum.is_none_or(|least| minimum as f64 >= least)
            && self.max_minimum.is_none_or(|most| minimum as f64 <= most)
            && (bands.is_empty() || MinimumBand::of(minimum).is_some_and(|band| bands.contains(&band)))
    }

    /// Whether anything but the dates and `loc_status` is set.
    pub(crate) fn narrows(&self) -> bool {
        *self != Self { period: self.period, located: self.located, ..Self::default() }
    }

    pub(crate) fn terms(&self, taxonomy: Taxonomy) -> &[i64] {
        match taxonomy {
            Taxonomy::Category => &self.categories,
            Taxonomy::Commitment => &self.commitments,
            Taxonomy::Sdg => &self.sdgs,
            Taxonomy::Footprint => &self.footprints,
        }
    }

    /// The filter with one taxonomy's ids replaced.
    pub(crate) fn with_terms(&self, taxonomy: Taxonomy, ids: &[i64]) -> Self {
        let mut filter = self.clone();
        *match taxonomy {
            Taxonomy::Category => &mut filter.categories,
            Taxonomy::Commitment => &mut filter.commitments,
            Taxonomy::Sdg => &mut filter.sdgs,
            Taxonomy::Footprint => &mut filter.footprints,
        } = ids.to_vec();
        filter
    }

    /// For each theme, whether it meets the three theme filters together; `None` when none is given.
    pub(crate) fn theme(&self, ledger: &Ledger) -> Option<Vec<bool>> {
        let given: Vec<Taxonomy> = [Taxonomy::Commitment, Taxonomy::Sdg, Taxonomy::Footprint]
            .into_iter()
            .filter(|&taxonomy| !self.terms(taxonomy).is_empty())
            .collect();
        let meets = |theme: &Theme, taxonomy| theme.terms(taxonomy).iter().any(|id| self.terms(taxonomy).contains(id));
        let meets_all = |theme| given.iter().all(|&taxonomy| meets(theme, taxonomy));
        (!given.is_empty()).then(|| ledger.themes.iter().map(meets_all).collect())
    }
}
