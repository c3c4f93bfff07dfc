//! A filter, as a request gives it.

use geo::Point;

use crate::ledger::{Address, Ledger, Taxonomy, Theme};
use crate::model::geometry::{Bounds, Circle};
use crate::model::id::{Id, same};
use crate::model::status::{DonationKind, ProjectStatus};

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
    /// ISO 3166 codes.
    pub countries: Vec<Id>,
    pub regions: Vec<Id>,
    pub located: Option<bool>,
    /// Only a list of projects heeds them. Without any it has the published ones.
    pub statuses: Vec<ProjectStatus>,
    pub min_amount: Option<f64>,
    pub max_amount: Option<f64>,
    pub donation_kind: Option<DonationKind>,
}

impl Filter {
    /// Whether it selects by place in any way.
    pub fn selects_by_place(&self) -> bool {
        self.has_shape() || self.names_places()
    }

    pub fn has_shape(&self) -> bool {
        self.circle.is_some() || self.bounds.is_some()
    }

    /// Tells whether a point meets `location` and `bbox`.
    pub fn shape_tester(&self) -> impl Fn(Point) -> bool + use<> {
        let circle = self.circle;
        let in_bounds = self.bounds.map(Bounds::tester);
        move |point| {
            in_bounds.as_ref().is_none_or(|holds| holds(point)) && circle.is_none_or(|circle| circle.holds(point))
        }
    }

    pub fn names_places(&self) -> bool {
        !self.countries.is_empty() || !self.regions.is_empty()
    }

    /// The same, with each region that is no known name taken for a list of them. A name may have commas of its own.
    pub fn with_regions_split(mut self, ledger: &Ledger) -> Self {
        let known = || ledger.places.iter().map(|place| ledger.places.address(place)).chain(&ledger.addresses);
        let split = |text: &Id| -> Vec<Id> {
            let is_one =
                !text.as_str().contains(',') || known().any(|address| same(address.region_or_country(), text.as_str()));
            if is_one { vec![text.clone()] } else { text.as_str().split(',').map(|part| part.trim().into()).collect() }
        };
        self.regions = self.regions.iter().flat_map(split).collect();
        self
    }

    /// Whether an address meets `country` and `region`.
    pub fn holds(&self, address: &Address) -> bool {
        let meets = |wanted: &[Id], name: &str| {
            wanted.is_empty() || (!name.is_empty() && wanted.iter().any(|wanted| same(wanted.as_str(), name)))
        };
        let regions = [address.region_or_country(), &address.region_group];
        meets(&self.countries, &address.country_group) && regions.iter().any(|name| meets(&self.regions, name))
    }

    pub fn limits_amount(&self) -> bool {
        self.min_amount.is_some() || self.max_amount.is_some()
    }

    #[inline]
    pub fn allows_amount(&self, amount: f64) -> bool {
        self.min_amount.is_none_or(|least| amount >= least) & self.max_amount.is_none_or(|most| amount <= most)
    }

    /// Whether anything but `loc_status` is set.
    pub fn narrows(&self) -> bool {
        *self != Self { located: self.located, ..Self::default() }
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
