//! Districts: the smallest cells of a grid that hide each person among others.

use foldhash::fast::RandomState;
use indexmap::IndexSet;

use super::MIN_PEOPLE;
use super::majority_areas::Majority;
use super::shared_names::{self, Resident};
use crate::ledger::Ix;
use crate::ledger::facts::{AddressFact, Dictionary, LocationFact};
use crate::model::atlas::AreaSet;
use crate::model::geometry::KM_PER_DEGREE;
use crate::model::rounding::round;
const MICRODEGREES_PER_DEGREE: f64 = 1e6;
/// The widths of cells, in millionths of a degree: from about 5 km to 6.4°.
const CELL_WIDTHS: [i64; 8] = [50_000, 100_000, 200_000, 400_000, 800_000, 1_600_000, 3_200_000, 6_400_000];

/// A stored place of a person: their own, or that of a donation or of a project at home.
pub(in crate::ledger) struct Home<'a> {
    pub person: usize,
    pub location: &'a LocationFact,
}

/// What is shown in place of a [`Home`].
#[derive(Clone, Copy)]
pub(in crate::ledger) struct ShownPlace<'a> {
    pub location: LocationFact,
    /// For a district, the height and width of its cell.
    pub cell_degrees: Option<f64>,
    pub areas: &'a AreaSet,
}

/// A cell's row and column.
type Cell = (i32, i32);

/// A home in its cell.
#[derive(Clone, Copy)]
struct Member {
    cell: Cell,
    person: u32,
    /// Its position among the homes.
    home: u32,
    /// The position of its address among the distinct ones. Looking it up later would leap all over memory.
    address: u32,
    areas: Ix<AreaSet>,
}

impl Member {
    /// Brings each cell's homes together, by person. One number compares faster than four.
    fn order(&self) -> u128 {
        let parts = [self.cell.0 as u32, self.cell.1 as u32, self.person, self.home];
        parts.into_iter().fold(0, |key, part| key << 32 | u128::from(part))
    }
}

/// Each home's district, or `None` where even the widest cell has too few people. `keep` stores one, and names it.
pub(super) fn assign<P: Copy>(
    homes: &[Home<'_>],
    decimals: u8,
    dictionary: &Dictionary,
    mut keep: impl FnMut(&ShownPlace<'_>) -> P,
) -> Vec<Option<P>> {
    let narrowest = 10i64.pow(6u32.saturating_sub(decimals.into()));
    let mut districts = vec![None; homes.len()];
    let mut left_over = (0..homes.len() as u32).collect::<Vec<_>>();
    let mut all_addresses = IndexSet::<AddressFact, RandomState>::default();
    for width in CELL_WIDTHS.into_iter().filter(|&width| width >= narrowest) {
        let member = |home: u32| {
            let Home { person, location } = homes[home as usize];
            let address = all_addresses.insert_full(location.address).0 as u32;
            Member { cell: cell_of(location, width), person: person as u32, home, address, areas: location.areas }
        };
        let mut members: Vec<Member> = left_over.drain(..).map(member).collect();
        members.sort_unstable_by_key(Member::order);
        for in_cell in members.chunk_by(|one, other| one.cell == other.cell) {
            if in_cell.chunk_by(|one, other| one.person == other.person).nth(MIN_PEOPLE - 1).is_none() {
                left_over.extend(in_cell.iter().map(|member| member.home));
                continue;
            }
            let centre = centre_of(in_cell[0].cell, width);
            let cell_degrees = Some(width as f64 / MICRODEGREES_PER_DEGREE);
            let (places, positions) = shown_alike(in_cell, &all_addresses, dictionary);
            let keep_as = |&(address, ref areas): &(AddressFact, AreaSet)| {
                keep(&ShownPlace { location: LocationFact { address, ..centre }, cell_degrees, areas })
            };
            let kept: Vec<P> = places.iter().map(keep_as).collect();
            for (member, position) in in_cell.iter().zip(positions) {
                districts[member.home as usize] = Some(kept[position]);
            }
        }
    }
    districts
}

/// The distinct addresses that one district is shown with, each with its areas, and the position of each member's.
fn shown_alike(
    members: &[Member],
    all: &IndexSet<AddressFact, RandomState>,
    dictionary: &Dictionary,
) -> (Vec<(AddressFact, AreaSet)>, Vec<usize>) {
    let (stored, residents) = residents_of(members, all);
    let mut distinct = IndexSet::<AddressFact, RandomState>::default();
    let shown = shared_names::shown(&stored, &residents, &dictionary.names).into_iter();
    let shown: Vec<usize> = shown.map(|address| distinct.insert_full(address).0).collect();
    let positions: Vec<usize> = residents.iter().map(|resident| shown[resident.address]).collect();

    let mut majorities: Vec<Majority> = distinct.iter().map(|_| Majority::default()).collect();
    for (member, &position) in members.iter().zip(&positions) {
        majorities[position].add(member.person, member.areas);
    }
    let areas = majorities.iter().map(|majority| majority.areas(&dictionary.locator.sets));
    (distinct.into_iter().zip(areas).collect(), positions)
}

fn cell_of(location: &LocationFact, width: i64) -> Cell {
    let index = |degrees: f64| (round(degrees * MICRODEGREES_PER_DEGREE, 0) as i64).div_euclid(width) as i32;
    (index(location.latitude), index(location.longitude))
}

fn centre_of((row, column): Cell, width: i64) -> LocationFact {
    let degrees = |index: i32| (f64::from(index) + 0.5) * width as f64 / MICRODEGREES_PER_DEGREE;
    LocationFact {
        is_locable: true,
        lacks_coordinates: false,
        latitude: degrees(row).clamp(-90.0, 90.0),
        longitude: degrees(column).clamp(-180.0, 180.0),
        radius_km: (width as f64 / MICRODEGREES_PER_DEGREE * KM_PER_DEGREE / 2.0).round() as i32,
        ..LocationFact::default()
    }
}

/// The distinct addresses in one district, and who has which.
fn residents_of(members: &[Member], all: &IndexSet<AddressFact, RandomState>) -> (Vec<AddressFact>, Vec<Resident>) {
    let mut addresses = IndexSet::<u32, RandomState>::default();
    let resident =
        |member: &Member| Resident { person: member.person, address: addresses.insert_full(member.address).0 };
    let residents = members.iter().map(resident).collect();
    (addresses.into_iter().map(|address| all[address as usize]).collect(), residents)
}

#[cfg(test)]
mod tests {
    use std::collections::{HashMap, HashSet};

    use rand::rngs::StdRng;
    use rand::{RngExt, SeedableRng};

    use super::*;

    fn at(latitude: f64, longitude: f64) -> LocationFact {
        LocationFact { latitude, longitude, ..LocationFact::default() }
    }

    /// Each location belongs to another person.
    fn districts(locations: &[LocationFact], decimals: u8) -> Vec<Option<LocationFact>> {
        let homes: Vec<Home> =
            locations.iter().enumerate().map(|(person, location)| Home { person, location }).collect();
        assign(&homes, decimals, &Dictionary::default(), |district| district.location)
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
    fn ten_people_share_every_place_that_is_shown() {
        let mut random = StdRng::seed_from_u64(12);
        let mut dictionary = Dictionary::default();
        let words = ["a", "b", "c"].map(|text| dictionary.names.add(text));
        let mut kept_cities = 0;
        for _ in 0..100 {
            let people = random.random_range(1..400);
            let spread = 10f64.powf(random.random_range(-1.5..1.2));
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
            for (home, district) in homes.iter().zip(assign(&homes, 2, &dictionary, |district| district.location)) {
                let Some(district) = district else { continue };
                let reach = f64::from(district.radius_km + 1) / KM_PER_DEGREE;
                assert!((district.latitude - home.location.latitude).abs() <= reach);
                kept_cities += usize::from(district.address.city.is_some());
                let shown = (format!("{:?}", circle(Some(district))), district.address);
                crowds.entry(shown).or_default().insert(home.person);
            }
            assert!(crowds.values().all(|people| people.len() >= MIN_PEOPLE));
        }
        assert!(kept_cities > 1000, "only {kept_cities} places kept their city");
    }
}
