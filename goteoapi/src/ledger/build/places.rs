//! Gives each record the place that may be shown.

use foldhash::HashMap;
use geo::Point;

use super::Builder;
use super::countries::group_by_country;
use super::donations::SerialFinder;
use crate::ledger::facts::{AddressFact, LocationFact, Name, Names};
use crate::ledger::privacy::{Home, ShownPlace};
use crate::ledger::{Address, Ix, Mask, Place, Project, Slot, User};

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
    fn add_address(&mut self, address: AddressFact) -> usize {
        let addresses = &mut self.ledger.places.addresses;
        *self.addresses.entry(address).or_insert_with(|| {
            addresses.push(spelt(address, self.names));
            addresses.len() - 1
        })
    }

    fn add_place(&mut self, place: Place) -> Ix<Place> {
        let places = &mut self.ledger.places.places;
        places.push(place);
        Ix::new(places.len() - 1)
    }

    /// A place that is shown as it is stored.
    pub(super) fn add_venue(&mut self, location: &LocationFact) -> Option<Ix<Place>> {
        if !self.rules.privacy.keeps_place(location) || !location.is_on_the_globe() {
            return None;
        }
        let place = Place {
            precision: location.precision,
            point: Some(location.point()),
            radius_km: location.radius_km,
            district: None,
            address: self.add_address(location.address),
            areas: self.ledger.places.area_sets.intern(self.dictionary.locator.sets.get(location.areas)),
        };
        Some(self.add_place(place))
    }

    fn add_place_of_people(&mut self, shown: ShownPlace) -> Ix<Place> {
        let ShownPlace { precision, district, address, areas } = shown;
        let address = self.add_address(address);
        let places = &mut self.ledger.places;
        places.peopled_areas.extend(areas.areas());
        places.districts.extend(district.iter().map(|district| (district.id.clone(), district.clone())));
        let place = Place {
            precision,
            point: district.as_ref().map(|district| district.point),
            radius_km: district.as_ref().map_or(0, |district| district.radius_km),
            district,
            address,
            areas: places.area_sets.intern(&areas),
        };
        self.add_place(place)
    }

    /// The users who may have no place.
    fn unplaceable_users(&self) -> Mask<User> {
        let privacy = self.rules.privacy;
        let places_people = privacy.places_people(self.facts);
        let mut unplaceable =
            self.ledger.users.mask(|_, user| !places_people || user.is_held_back || !privacy.places_user(user.visible));
        for fact in self.facts.user_locations.iter().filter(|fact| !fact.value.is_locable) {
            unplaceable.add(self.users.find(fact.record));
        }
        unplaceable
    }

    fn gather_users(&self, homes: &mut Homes<'a>, unplaceable: &Mask<User>) {
        for fact in self.facts.user_locations.iter() {
            if let Some(user) = self.users.find(fact.record).filter(|&user| !unplaceable.has(user)) {
                homes.add(Placed::User(user), user, &fact.value);
            }
        }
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

    /// The stored points of each owner and of their named donations, whether or not those may be shown.
    fn owners_points(&self, owners: &[Option<Ix<User>>]) -> HashMap<Ix<User>, Vec<Point>> {
        let facts = self.facts;
        let is_owner = self.ledger.users.mask_of(owners.iter().copied().flatten());
        let owner = |id: Name| self.users.find(id).filter(|&user| is_owner.has(user));
        let mut donors = HashMap::default();
        for fact in facts.donations.iter().filter(|fact| fact.status.is_some()) {
            if let Some(owner) = owner(fact.user)
                && !self.gives_to_second_self(fact, fact.is_of_a_fund(self.names))
            {
                donors.insert(fact.id, owner);
            }
        }
        let own = facts.user_locations.iter().filter_map(|fact| Some((owner(fact.record)?, &fact.value)));
        let of_donations =
            facts.donation_locations.iter().filter_map(|fact| Some((*donors.get(&fact.record)?, &fact.value)));
        let mut points = HashMap::<Ix<User>, Vec<Point>>::default();
        for (owner, location) in own.chain(of_donations).filter(|(_, location)| location.is_on_the_globe()) {
            points.entry(owner).or_default().push(location.point());
        }
        points
    }

    /// A project at a venue gets its place at once.
    fn gather_projects(&mut self, homes: &mut Homes<'a>, unplaceable: &Mask<User>) {
        let facts = self.facts;
        let privacy = self.rules.privacy;
        let owners: Vec<Option<Ix<User>>> = facts.projects.iter().map(|fact| self.users.find(fact.owner)).collect();
        let owners_points = self.owners_points(&owners);
        for fact in facts.project_locations.iter().filter(|fact| privacy.keeps_place(&fact.value.location)) {
            let Some(project) = self.existing_project(fact.record) else { continue };
            let Some(owner) = owners[project.position()] else { continue };
            let points = owners_points.get(&owner).map_or(&[][..], Vec::as_slice);
            if !privacy.is_at_home(facts, self.ledger.projects[project].status, &fact.value, points) {
                self.ledger.projects[project].place = self.add_venue(&fact.value.location);
            } else if !unplaceable.has(owner) {
                homes.add(Placed::Project(project), owner, &fact.value.location);
            }
        }
    }

    pub(super) fn add_places(&mut self) {
        let mut homes = Homes::default();
        let unplaceable = self.unplaceable_users();
        self.gather_users(&mut homes, &unplaceable);
        self.gather_donations(&mut homes, &unplaceable);
        self.gather_projects(&mut homes, &unplaceable);

        let shown = self.rules.privacy.places(&homes.homes, self.rules.coordinate_decimals, self.dictionary);
        let places: Vec<Ix<Place>> = shown.places.into_iter().map(|place| self.add_place_of_people(place)).collect();
        for (placed, position) in homes.placed.into_iter().zip(shown.of_homes) {
            let place = position.map(|position| places[position as usize]);
            match placed {
                Placed::User(user) => self.ledger.users[user].place = place,
                Placed::Donation(slot) => self.ledger.links[slot.position()].place = place,
                Placed::Project(project) => self.ledger.projects[project].place = place,
            }
        }
        group_by_country(&mut self.ledger.places.addresses);
        self.count_placed_donations();
    }

    fn count_placed_donations(&mut self) {
        let places = &mut self.ledger.places;
        let mut by_place = vec![0; places.places.len()];
        for place in self.ledger.links.iter().filter_map(|links| links.place) {
            by_place[place.position()] += 1;
        }
        for (place, donations) in places.places.iter().zip(by_place) {
            for (level, _) in places.area_sets.get(place.areas).iter() {
                *places.placed_donations.entry(level).or_default() += donations;
            }
        }
    }
}
