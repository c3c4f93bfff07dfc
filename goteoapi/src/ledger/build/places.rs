//! Gives each record the place that may be shown.

use foldhash::HashMap;
use geo::Point;

use super::Builder;
use super::countries::group_by_country;
use super::donations::SerialFinder;
use crate::ledger::facts::{AddressFact, LocationFact, Name, Names};
use crate::ledger::privacy::{Home, ShownPlace};
use crate::ledger::{Address, AreaSets, Ix, Mask, Place, Places, Project, Site, Slot, User};
use crate::model::atlas::AreaSet;

/// What a [`Home`] is the place of.
enum Placed {
    User(Ix<User>),
    Donation(Ix<Slot>),
    Project(Ix<Project>),
}

/// The stored places of people.
#[derive(Default)]
struct Homes<'a> {
    homes: Vec<Home<'a>>,
    /// In the same order.
    placed: Vec<Placed>,
}

impl<'a> Homes<'a> {
    fn add(&mut self, placed: Placed, person: Ix<User>, location: &'a LocationFact) {
        if location.is_on_the_globe() {
            self.placed.push(placed);
            self.homes.push(Home { person: person.position(), location });
        }
    }
}

/// Keeps each distinct place and address once.
#[derive(Default)]
struct PlaceStore {
    stored: Places,
    /// In the order of the stored places.
    locations: Vec<LocationFact>,
    addresses: HashMap<AddressFact, usize>,
    /// By the bits of the coordinates, the radius and the address.
    places: HashMap<([u64; 2], i32, AddressFact), Ix<Place>>,
}

impl PlaceStore {
    fn add(&mut self, shown: &ShownPlace<'_>, names: &Names, area_sets: &mut AreaSets) -> Ix<Place> {
        let &ShownPlace { location, cell_degrees, areas } = shown;
        let LocationFact { latitude, longitude, radius_km, address, .. } = location;
        *self.places.entry(([latitude, longitude].map(f64::to_bits), radius_km, address)).or_insert_with(|| {
            let address = *self.addresses.entry(address).or_insert_with(|| {
                self.stored.addresses.push(spelt(address, names));
                self.stored.addresses.len() - 1
            });
            self.locations.push(location);
            let point = Point::new(longitude, latitude);
            self.stored.places.push(Place { point, radius_km, cell_degrees, address, areas: area_sets.intern(areas) });
            Ix::new(self.stored.places.len() - 1)
        })
    }
}

fn spelt(address: AddressFact, names: &Names) -> Address {
    let text = |name: Option<Name>| name.map(|name| names.text(name).to_owned()).unwrap_or_default();
    Address {
        city: text(address.city),
        region: text(address.region),
        country: text(address.country),
        country_code: text(address.country_code),
        ..Address::default()
    }
}

impl<'a> Builder<'a> {
    /// A place that is shown as it is given.
    pub(super) fn site(&mut self, location: &LocationFact) -> Option<Site> {
        let areas = self.ledger.area_sets.intern(self.dictionary.locator.sets.get(location.areas));
        self.site_in(areas, location)
    }

    fn site_in(&mut self, areas: Ix<AreaSet>, location: &LocationFact) -> Option<Site> {
        if !location.is_on_the_globe() {
            return None;
        }
        let addresses = &mut self.ledger.addresses;
        let address = *self.addresses.entry(location.address).or_insert_with(|| {
            addresses.push(spelt(location.address, self.names));
            Ix::new(addresses.len() - 1)
        });
        let point = Point::new(location.longitude, location.latitude);
        Some(Site { point, radius_km: location.radius_km, address, areas, is_district: false })
    }

    /// Gives the users who may have no place: they opted out, or are held back.
    fn gather_users(&self, homes: &mut Homes<'a>) -> Mask<User> {
        let users = &self.ledger.users;
        let mut unplaceable = users.mask(|_, user| user.is_held_back);
        for fact in self.facts.user_locations.iter() {
            match self.users.find(fact.record) {
                Some(user) if fact.value.is_locable && !users[user].is_held_back => {
                    homes.add(Placed::User(user), user, &fact.value);
                }
                user => unplaceable.add(user),
            }
        }
        unplaceable
    }

    fn gather_donations(&self, homes: &mut Homes<'a>, unplaceable: &Mask<User>) {
        let ledger = &self.ledger;
        let may_be_placed = ledger.users.mask(|index, user| user.visible && !unplaceable.has(index));
        let mut serials = SerialFinder::new(&ledger.donation_ids);
        for fact in self.facts.donation_locations.iter().filter(|fact| fact.value.is_locable) {
            let Some(serial) = serials.find(fact.record) else { continue };
            let donation = ledger.donation(serial);
            if !donation.anonymous && may_be_placed.has(donation.user) {
                homes.add(Placed::Donation(donation.slot), donation.user, &fact.value);
            }
        }
    }

    /// A project at a venue gets its site at once.
    fn gather_projects(&mut self, homes: &mut Homes<'a>, unplaceable: &Mask<User>) {
        let facts = self.facts;
        let owner_of = |fact: &crate::ledger::facts::ProjectFact| self.users.find(fact.owner);
        let owners: Vec<Option<Ix<User>>> = facts.projects.iter().map(owner_of).collect();
        let is_owner = self.ledger.users.mask_of(owners.iter().copied().flatten());
        let residents =
            facts.user_locations.iter().filter_map(|fact| Some((self.users.find(fact.record)?, &fact.value)));
        let owners_homes: HashMap<Ix<User>, &LocationFact> =
            residents.filter(|&(user, _)| is_owner.has(user)).collect();

        for fact in facts.project_locations.iter() {
            let Some(project) = self.existing_project(fact.record) else { continue };
            let Some(owner) = owners[project.position()] else { continue };
            let status = self.ledger.projects[project].status;
            if !self.rules.privacy.is_at_home(status, &fact.value, owners_homes.get(&owner).copied()) {
                self.ledger.projects[project].site = self.site(&fact.value);
            } else if !unplaceable.has(owner) {
                homes.add(Placed::Project(project), owner, &fact.value);
            }
        }
    }

    pub(super) fn add_places(&mut self) {
        let mut homes = Homes::default();
        let unplaceable = self.gather_users(&mut homes);
        self.gather_donations(&mut homes, &unplaceable);
        self.gather_projects(&mut homes, &unplaceable);

        let mut store = PlaceStore::default();
        let keep = |shown: &ShownPlace<'_>| store.add(shown, self.names, &mut self.ledger.area_sets);
        let shown = self.rules.privacy.places(&homes.homes, self.rules.coordinate_decimals, self.dictionary, keep);
        for (placed, place) in homes.placed.into_iter().zip(shown) {
            match placed {
                Placed::User(user) => self.ledger.users[user].place = place,
                Placed::Donation(slot) => {
                    self.ledger.links[slot.position()].place = place;
                    self.ledger.donations[slot.position()].located = place.is_some();
                }
                Placed::Project(project) => {
                    let district = place.and_then(|place| {
                        self.site_in(store.stored.get(place).areas, &store.locations[place.position()])
                    });
                    self.ledger.projects[project].site = district.map(|site| Site { is_district: true, ..site });
                }
            }
        }
        group_by_country(store.stored.addresses.iter_mut().chain(&mut self.ledger.addresses).collect());
        self.ledger.places = store.stored;
    }
}
