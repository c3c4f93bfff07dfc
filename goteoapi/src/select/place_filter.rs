//! What a place must be: a record's own, or that of its project.

use geo::Point;

use crate::ledger::{Address, Ix, Ledger};
use crate::model::atlas::{AreaIx, AreaSet};
use crate::model::geometry::{Bounds, Circle};
use crate::model::id::{Id, same};

/// An empty list is no filter.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct PlaceFilter {
    pub circle: Option<Circle>,
    pub bounds: Option<Bounds>,
    /// ISO 3166 codes.
    pub countries: Vec<Id>,
    pub regions: Vec<Id>,
    pub cities: Vec<Id>,
    pub areas: Vec<Id>,
}

/// Takes each of `texts` that is no known name for a list of them. A name may have commas of its own.
fn split_unknown(texts: &[Id], ledger: &Ledger, name_of: fn(&Address) -> &str) -> Vec<Id> {
    let known = || ledger.places.iter().map(|place| ledger.places.address(place)).chain(&ledger.addresses);
    let split = |text: &Id| -> Vec<Id> {
        let is_one = !text.as_str().contains(',') || known().any(|address| same(name_of(address), text.as_str()));
        if is_one { vec![text.clone()] } else { text.as_str().split(',').map(|part| part.trim().into()).collect() }
    };
    texts.iter().flat_map(split).collect()
}

impl PlaceFilter {
    pub fn is_set(&self) -> bool {
        self.has_shape() || self.names_places()
    }

    pub fn has_shape(&self) -> bool {
        self.circle.is_some() || self.bounds.is_some()
    }

    pub fn names_places(&self) -> bool {
        [&self.countries, &self.regions, &self.cities, &self.areas].iter().any(|names| !names.is_empty())
    }

    /// Tells whether a point meets the circle and the box.
    pub fn shape_tester(&self) -> impl Fn(Point) -> bool + use<> {
        let circle = self.circle;
        let in_bounds = self.bounds.map(Bounds::tester);
        move |point| {
            in_bounds.as_ref().is_none_or(|holds| holds(point)) && circle.is_none_or(|circle| circle.holds(point))
        }
    }

    /// Tells whether an address, and the areas that it lies in, meet the rest.
    pub fn name_tester<'a>(&'a self, ledger: &'a Ledger) -> impl Fn(&Address, Ix<AreaSet>) -> bool {
        let regions = split_unknown(&self.regions, ledger, Address::region_or_country);
        let cities = split_unknown(&self.cities, ledger, |address| &address.city);
        let areas: Vec<AreaIx> = self.areas.iter().filter_map(|id| ledger.atlas.find(id)).collect();
        let meets = |wanted: &[Id], name: &str| {
            wanted.is_empty() || (!name.is_empty() && wanted.iter().any(|wanted| same(wanted.as_str(), name)))
        };
        move |address, set| {
            (self.areas.is_empty() || areas.iter().any(|&area| ledger.area_sets.get(set).has(area)))
                && meets(&self.countries, &address.country_group)
                && (meets(&regions, address.region_or_country()) || meets(&regions, &address.region_group))
                && meets(&cities, &address.city)
        }
    }
}
