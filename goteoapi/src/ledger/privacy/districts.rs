//! Districts: the smallest cells of a grid that hide each person among others.

use foldhash::fast::RandomState;
use indexmap::IndexMap;

use crate::ledger::facts::{AddressFact, LocationFact};
use crate::model::rounding::round;
use crate::model::sequences::DistinctCount;

/// A district, and each name in it, is shared by at least this many people.
const MIN_PEOPLE: usize = 10;
const MICRODEGREES_PER_DEGREE: f64 = 1e6;
/// The widths of cells, in millionths of a degree: from about 5 km to 6.4°.
const CELL_WIDTHS: [i64; 8] = [50_000, 100_000, 200_000, 400_000, 800_000, 1_600_000, 3_200_000, 6_400_000];
const KM_PER_DEGREE: f64 = 111.2;

/// The stored place of a user, or of one of their donations.
pub(in crate::ledger) struct Home<'a> {
    pub person: usize,
    pub location: &'a LocationFact,
}

/// A cell's row and column.
type Cell = (i32, i32);

/// A home in its cell. Sorting these brings each cell's homes together, by person.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Member {
    cell: Cell,
    person: u32,
    /// Its place among the homes.
    home: u32,
}

/// Each home's district, or `None` where even the widest cell has too few people. `keep` stores one, and names it.
pub(super) fn assign<P: Copy>(
    homes: &[Home<'_>],
    decimals: u8,
    mut keep: impl FnMut(&LocationFact) -> P,
) -> Vec<Option<P>> {
    let narrowest = 10i64.pow(6u32.saturating_sub(decimals.into()));
    let (mut districts, mut left_over) = (vec![None; homes.len()], (0..homes.len() as u32).collect::<Vec<_>>());
    for width in CELL_WIDTHS.into_iter().filter(|&width| width >= narrowest) {
        let member = |home: u32| {
            let Home { person, location } = homes[home as usize];
            Member { cell: cell_of(location, width), person: person as u32, home }
        };
        let mut members: Vec<Member> = left_over.drain(..).map(member).collect();
        members.sort_unstable();
        for in_cell in members.chunk_by(|one, other| one.cell == other.cell) {
            if in_cell.chunk_by(|one, other| one.person == other.person).nth(MIN_PEOPLE - 1).is_none() {
                left_over.extend(in_cell.iter().map(|member| member.home));
                continue;
            }
            let (centre, addresses) = (centre_of(in_cell[0].cell, width), Addresses::among(in_cell, homes));
            let shown: Vec<P> =
                addresses.common_parts().map(|address| keep(&LocationFact { address, ..centre })).collect();
            for (member, &address) in in_cell.iter().zip(&addresses.of_members) {
                districts[member.home as usize] = Some(shown[address]);
            }
        }
    }
    districts
}

fn cell_of(location: &LocationFact, width: i64) -> Cell {
    let index = |degrees: f64| (round(degrees * MICRODEGREES_PER_DEGREE, 0) as i64).div_euclid(width) as i32;
    (index(location.latitude), index(location.longitude))
}

fn centre_of((row, column): Cell, width: i64) -> LocationFact {
    let degrees = |index: i32| (f64::from(index) + 0.5) * width as f64 / MICRODEGREES_PER_DEGREE;
    LocationFact {
        is_locable: true,
        latitude: degrees(row).clamp(-90.0, 90.0),
        longitude: degrees(column).clamp(-180.0, 180.0),
        radius_km: (width as f64 / MICRODEGREES_PER_DEGREE * KM_PER_DEGREE / 2.0).round() as i32,
        address: AddressFact::default(),
    }
}

/// An address to its city, to its region and to its country. A country is known by its code.
fn levels(address: AddressFact) -> [AddressFact; 3] {
    let city = AddressFact { country: None, ..address };
    let region = AddressFact { city: None, ..city };
    [city, region, AddressFact { region: None, ..region }]
}

/// The addresses in one district, and how many people share each level of them.
#[derive(Default)]
struct Addresses {
    /// Each with the places of its levels in `people`.
    distinct: IndexMap<AddressFact, [usize; 3], RandomState>,
    /// By level and name.
    people: IndexMap<(usize, AddressFact), DistinctCount<u32>, RandomState>,
    /// Places in `distinct`.
    of_members: Vec<usize>,
}

impl Addresses {
    fn among(members: &[Member], homes: &[Home<'_>]) -> Self {
        let mut found = Self::default();
        let stored: Vec<AddressFact> =
            members.iter().map(|member| homes[member.home as usize].location.address).collect();
        for (member, address) in members.iter().zip(stored) {
            let entry = found.distinct.entry(address);
            found.of_members.push(entry.index());
            let counters = entry.or_insert_with(|| {
                std::array::from_fn(|level| {
                    let counter = found.people.entry((level, levels(address)[level]));
                    let place = counter.index();
                    counter.or_default();
                    place
                })
            });
            counters.iter().for_each(|&counter| found.people[counter].add(member.person));
        }
        found
    }

    /// As much of each distinct address as enough people share.
    fn common_parts(&self) -> impl Iterator<Item = AddressFact> {
        self.distinct.iter().map(|(&address, counters)| {
            let shared = counters.iter().position(|&counter| self.people[counter].count >= MIN_PEOPLE);
            shared.map(|level| AddressFact { country: address.country, ..levels(address)[level] }).unwrap_or_default()
        })
    }
}

#[cfg(test)]
mod tests {
    use std::collections::{HashMap, HashSet};

    use rand::rngs::StdRng;
    use rand::{RngExt, SeedableRng};

    use super::*;
    use crate::ledger::facts::Names;

    fn at(latitude: f64, longitude: f64) -> LocationFact {
        LocationFact { latitude, longitude, ..LocationFact::default() }
    }

    /// Each location belongs to another person.
    fn districts(locations: &[LocationFact], decimals: u8) -> Vec<Option<LocationFact>> {
        let homes: Vec<Home> =
            locations.iter().enumerate().map(|(person, location)| Home { person, location }).collect();
        assign(&homes, decimals, |district| *district)
    }

    fn circle(district: Option<LocationFact>) -> Option<(f64, f64, i32)> {
        district.map(|district| (district.latitude, district.longitude, district.radius_km))
    }

    #[test]
    fn ten_people_make_a_district_and_the_rest_try_wider_cells_among_themselves() {
        let locations =
            [vec![at(41.39, 2.16); 10], vec![at(41.31, 2.11); 9], vec![at(41.21, 2.01), at(41.9, 2.9)]].concat();
        let found = districts(&locations, 2);
        assert_eq!(
            [0, 10, 19, 20].map(|home| circle(found[home])),
            [Some((41.375, 2.175, 3)), Some((41.3, 2.1, 11)), Some((41.3, 2.1, 11)), None]
        );
    }

    #[test]
    fn cells_round_down_stay_on_the_globe_and_heed_the_decimals() {
        assert_eq!(circle(districts(&[at(-0.01, -0.05); 10], 2)[0]), Some((-0.025, -0.025, 3)));
        assert_eq!(circle(districts(&[at(90.0, 180.0); 10], 2)[0]), Some((90.0, 180.0, 3)));
        assert_eq!(circle(districts(&[at(41.39, 2.16); 10], 1)[0]), Some((41.35, 2.15, 6)));
        assert_eq!(circle(districts(&[at(41.39, 2.16); 10], 0)[0]), Some((40.8, 2.4, 89)));
    }

    #[test]
    fn every_district_and_every_name_in_it_has_ten_people() {
        let (mut random, mut names) = (StdRng::seed_from_u64(12), Names::default());
        let words = ["a", "b", "c"].map(|text| names.add(text));
        let mut kept_cities = 0;
        for _ in 0..100 {
            let (people, spread) = (random.random_range(1..400), 10f64.powf(random.random_range(-1.5..1.2)));
            let mut locations = Vec::new();
            for _ in 0..600 {
                let [city, region, country_code] =
                    [0; 3].map(|_| Some(words[random.random_range(0..9usize).saturating_sub(6)]));
                let [latitude, longitude] = [0; 2].map(|_| random.random_range(-spread..spread));
                let address = AddressFact { city, region, country_code, country: country_code };
                locations.push((random.random_range(0..people), LocationFact { address, ..at(latitude, longitude) }));
            }
            let homes: Vec<Home> =
                locations.iter().map(|(person, location)| Home { person: *person, location }).collect();
            let mut crowds = HashMap::<_, HashSet<usize>>::new();
            for (home, district) in homes.iter().zip(assign(&homes, 2, |district| *district)) {
                let Some(district) = district else { continue };
                let reach = f64::from(district.radius_km + 1) / KM_PER_DEGREE;
                assert!((district.latitude - home.location.latitude).abs() <= reach);
                kept_cities += usize::from(district.address.city.is_some());
                for address in levels(district.address).into_iter().chain([AddressFact::default()]) {
                    crowds.entry((format!("{:?}", circle(Some(district))), address)).or_default().insert(home.person);
                }
            }
            assert!(crowds.values().all(|people| people.len() >= MIN_PEOPLE));
        }
        assert!(kept_cities > 1000, "only {kept_cities} places kept their city");
    }
}
