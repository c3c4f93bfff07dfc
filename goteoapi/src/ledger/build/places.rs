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
        if !self.rules.privacy.keeps_place(location) {
            return None;
        }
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

    /// A project at a venue gets its site at once.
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
                self.ledger.projects[project].site = self.site(&fact.value.location);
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
