//! Gives users and donations the places that may be shown.

use foldhash::HashMap;
use geo::Point;

use super::Builder;
use super::donations::SerialFinder;
use crate::ledger::facts::{AddressFact, LocationFact, Name, Names};
use crate::ledger::privacy::Home;
use crate::ledger::{Address, Ix, Place, Places, User};

/// Whose place a [`Home`] is.
enum Owner {
    User(Ix<User>),
    /// By its position in the ledger's donations.
    Donation(u32),
}

/// Keeps each distinct place and address once.
#[derive(Default)]
struct PlaceStore {
    stored: Places,
    addresses: HashMap<AddressFact, usize>,
    /// By the bits of the coordinates, the radius and the address.
    places: HashMap<([u64; 2], i32, AddressFact), Ix<Place>>,
}

impl PlaceStore {
    fn add(&mut self, location: &LocationFact, names: &Names) -> Ix<Place> {
        let &LocationFact { latitude, longitude, radius_km, address, .. } = location;
        *self.places.entry(([latitude, longitude].map(f64::to_bits), radius_km, address)).or_insert_with(|| {
            let address = *self.addresses.entry(address).or_insert_with(|| {
                self.stored.addresses.push(spelt(address, names));
                self.stored.addresses.len() - 1
            });
            self.stored.places.push(Place { point: Point::new(longitude, latitude), radius_km, address });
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
    }
}

impl<'a> Builder<'a> {
    /// That of a project, call or matcher.
    pub(super) fn add_address(&mut self, location: &LocationFact) -> Option<Ix<Address>> {
        let addresses = &mut self.ledger.addresses;
        Some(*self.addresses.entry(location.address).or_insert_with(|| {
            addresses.push(spelt(location.address, self.names));
            Ix::new(addresses.len() - 1)
        }))
    }
    /// The stored places that remain once those who opted out, hide or gave anonymously are left out.
    fn homes(&self) -> (Vec<Owner>, Vec<Home<'a>>) {
        let ledger = &self.ledger;
        let most = self.facts.user_locations.len() + self.facts.donation_locations.len();
        let (mut owners, mut homes) = (Vec::with_capacity(most), Vec::with_capacity(most));
        let (mut opted_out, mut serials) = (ledger.users.mask_of([]), SerialFinder::new(&ledger.donation_ids));
        for fact in self.facts.user_locations.iter() {
            match self.users.find(fact.record).filter(|&user| !ledger.users[user].is_held_back) {
                Some(user) if fact.value.is_locable => {
                    owners.push(Owner::User(user));
                    homes.push(Home { person: user.position(), location: &fact.value });
                }
                user => opted_out.add(user),
            }
        }
        let may_be_placed = ledger.users.mask(|place, user| user.visible && !opted_out.has(place));
        for fact in self.facts.donation_locations.iter().filter(|fact| fact.value.is_locable) {
            let Some(serial) = serials.find(fact.record) else { continue };
            let donation = ledger.donation(serial);
            if !donation.anonymous && may_be_placed.has(donation.user) {
                owners.push(Owner::Donation(ledger.by_serial[serial.position()]));
                homes.push(Home { person: donation.user.position(), location: &fact.value });
            }
        }
        (owners, homes)
    }

    pub(super) fn add_places(&mut self) {
        let (owners, homes) = self.homes();
        let mut store = PlaceStore::default();
        let keep = |location: &LocationFact| store.add(location, self.names);
        let shown = self.rules.privacy.places(&homes, self.rules.coordinate_decimals, keep);
        for (owner, place) in owners.into_iter().zip(shown) {
            match owner {
                Owner::User(user) => self.ledger.users[user].place = place,
                Owner::Donation(position) => {
                    self.ledger.links[position as usize].place = place;
                    self.ledger.donations[position as usize].located = place.is_some();
                }
            }
        }
        self.ledger.places = store.stored;
    }
}
