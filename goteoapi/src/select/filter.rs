//! A filter, as a request gives it.

use crate::ledger::{Ledger, Taxonomy, Theme};
use crate::model::area::{Bounds, Circle};
use crate::model::id::Id;
use crate::model::status::DonationKind;

/// What records must match, apart from their dates. An empty list is no filter.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Filter {
    pub projects: Vec<Id>,
    pub nodes: Vec<Id>,
    pub calls: Vec<Id>,
    pub matchers: Vec<Id>,
    pub owners: Vec<Id>,
    pub categories: Vec<i64>,
    pub commitments: Vec<i64>,
    pub sdgs: Vec<i64>,
    pub footprints: Vec<i64>,
    pub circle: Option<Circle>,
    pub bounds: Option<Bounds>,
    pub located: Option<bool>,
    pub donation_kind: Option<DonationKind>,
}

impl Filter {
    pub fn has_area(&self) -> bool {
        self.circle.is_some() || self.bounds.is_some()
    }

    /// Whether anything but `loc_status` is set.
    pub fn narrows(&self) -> bool {
        let ids = [&self.projects, &self.nodes, &self.calls, &self.matchers];
        let terms = [&self.categories, &self.commitments, &self.sdgs, &self.footprints];
        self.has_area() || ids.iter().any(|ids| !ids.is_empty()) || terms.iter().any(|ids| !ids.is_empty())
    }

    pub fn terms(&self, taxonomy: Taxonomy) -> &[i64] {
        match taxonomy {
            Taxonomy::Category => &self.categories,
            Taxonomy::Commitment => &self.commitments,
            Taxonomy::Sdg => &self.sdgs,
            Taxonomy::Footprint => &self.footprints,
        }
    }

    /// The filter with one taxonomy's ids replaced.
    pub fn with_terms(&self, taxonomy: Taxonomy, ids: &[i64]) -> Self {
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
    pub fn theme(&self, ledger: &Ledger) -> Option<Vec<bool>> {
        let given: Vec<Taxonomy> = [Taxonomy::Commitment, Taxonomy::Sdg, Taxonomy::Footprint]
            .into_iter()
            .filter(|&taxonomy| !self.terms(taxonomy).is_empty())
            .collect();
        let meets = |theme: &Theme, taxonomy| theme.terms(taxonomy).iter().any(|id| self.terms(taxonomy).contains(id));
        let meets_all = |theme| given.iter().all(|&taxonomy| meets(theme, taxonomy));
        (!given.is_empty()).then(|| ledger.themes.iter().map(meets_all).collect())
    }
}
