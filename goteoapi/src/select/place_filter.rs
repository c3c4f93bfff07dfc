//! What a place must be: a record's own, or that of its project.

use crate::ledger::{Address, Ledger, Place};
use crate::model::atlas::AreaIx;
use crate::model::geometry::{Bounds, Circle};
use crate::model::id::{Id, same};

/// What a place must match. An empty list is no filter.
#[derive(Clone, Debug, Default, PartialEq)]
#[expect(missing_docs, reason = "api/params/filters describes the parameter of each field")]
pub struct PlaceFilter {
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
    let known = ledger.places.addresses();
    let split = |text: &Id| -> Vec<Id> {
        let is_one = !text.as_str().contains(',') || known.iter().any(|address| same(name_of(address), text.as_str()));
        if is_one { vec![text.clone()] } else { text.as_str().split(',').map(|part| part.trim().into()).collect() }
    };
    texts.iter().flat_map(split).collect()
}

impl PlaceFilter {
    /// The places in one area.
    pub fn in_area(id: &str) -> Self {
        Self { areas: vec![id.into()], ..Self::default() }
    }

    /// Whether it leaves out any place.
    pub fn is_set(&self) -> bool {
        self.has_shape() || self.names_places()
    }

    /// Whether it has a circle or a box.
    pub fn has_shape(&self) -> bool {
        self.circle.is_some() || self.bounds.is_some()
    }

    pub(crate) fn names_places(&self) -> bool {
        [&self.countries, &self.regions, &self.cities, &self.areas].iter().any(|names| !names.is_empty())
    }

    /// Tells whether a place meets the circle and the box. One without a point meets neither.
    pub(crate) fn shape_tester(&self) -> impl Fn(&Place) -> bool + use<> {
        let circle = self.circle;
        let in_bounds = self.bounds.map(Bounds::tester);
        move |place| {
            in_bounds.as_ref().is_none_or(|holds| place.point.is_some_and(holds))
                && circle.is_none_or(|circle| place.point.is_some_and(|point| circle.holds(point)))
        }
    }

    /// Tells whether a place meets the rest.
    pub(crate) fn name_tester<'a>(&'a self, ledger: &'a Ledger) -> impl Fn(&Place) -> bool {
        let regions = split_unknown(&self.regions, ledger, Address::region_or_country);
        let cities = split_unknown(&self.cities, ledger, |address| &address.city);
        let areas: Vec<AreaIx> = self.areas.iter().filter_map(|id| ledger.atlas.find(id)).collect();
        move |place| {
            let address = ledger.places.address(place);
            (self.areas.is_empty() || areas.iter().any(|&area| ledger.places.areas(place).has(area)))
                && meets(&self.countries, &address.country_group)
                && (meets(&regions, address.region_or_country()) || meets(&regions, &address.region_group))
                && meets(&cities, &address.city)
        }
    }

    /// Tells whether a place meets all of it.
    pub(crate) fn tester<'a>(&'a self, ledger: &'a Ledger) -> impl Fn(&Place) -> bool {
        let in_shape = self.shape_tester();
        let is_named = self.name_tester(ledger);
        move |place| in_shape(place) && is_named(place)
    }
}

fn meets(wanted: &[Id], name: &str) -> bool {
    wanted.is_empty() || (!name.is_empty() && wanted.iter().any(|wanted| same(wanted.as_str(), name)))
}
