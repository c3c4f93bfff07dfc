//! Districts: the smallest cells of a grid that hide each person among others.

use foldhash::HashMap;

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
type Cell = (i64, i64);

/// A home in its cell. Sorting these brings each cell's homes together, by person.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Member {
    cell: Cell,
    person: usize,
    /// Its place among the homes.
    home: usize,
}

/// Each home's district, or `None` where even the widest cell has too few people.
pub(super) fn assign(homes: &[Home<'_>], decimals: u8) -> Vec<Option<LocationFact>> {
    let narrowest = 10i64.pow(6u32.saturating_sub(decimals.into()));
    let (mut districts, mut left_over) = (vec![None; homes.len()], (0..homes.len()).collect::<Vec<_>>());
    for width in CELL_WIDTHS.into_iter().filter(|&width| width >= narrowest) {
        let member =
            |home: usize| Member { cell: cell_of(homes[home].location, width), person: homes[home].person, home };
        let mut members: Vec<Member> = left_over.drain(..).map(member).collect();
        members.sort_unstable();
        for in_cell in members.chunk_by(|one, other| one.cell == other.cell) {
            if in_cell.chunk_by(|one, other| one.person == other.person).count() < MIN_PEOPLE {
                left_over.extend(in_cell.iter().map(|member| member.home));
                continue;
            }
            let (centre, name_counts) = (centre_of(in_cell[0].cell, width), NameCounts::among(in_cell, homes));
            for member in in_cell {
                let address = name_counts.common_part(homes[member.home].location.address);
                districts[member.home] = Some(LocationFact { address, ..centre });
            }
        }
    }
    districts
}

fn cell_of(location: &LocationFact, width: i64) -> Cell {
    let index = |degrees: f64| (round(degrees * MICRODEGREES_PER_DEGREE, 0) as i64).div_euclid(width);
    (index(location.latitude), index(location.longitude))
}

fn centre_of((row, column): Cell, width: i64) -> LocationFact {
    let degrees = |index: i64| (index as f64 + 0.5) * width as f64 / MICRODEGREES_PER_DEGREE;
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

/// For each level of each address in one district: how many people have it.
struct NameCounts([HashMap<AddressFact, DistinctCount<usize>>; 3]);

impl NameCounts {
    fn among(members: &[Member], homes: &[Home<'_>]) -> Self {
        let mut name_counts = Self(Default::default());
        for member in members {
            for (counts, address) in name_counts.0.iter_mut().zip(levels(homes[member.home].location.address)) {
                counts.entry(address).or_default().add(member.person);
            }
        }
        name_counts
    }

    /// As much of an address as enough people share.
    fn common_part(&self, address: AddressFact) -> AddressFact {
        let shared = self.0.iter().zip(levels(address)).find(|(counts, level)| counts[level].count >= MIN_PEOPLE);
        shared.map(|(_, level)| AddressFact { country: address.country, ..level }).unwrap_or_default()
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
        assign(&homes, decimals)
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
            for (home, district) in homes.iter().zip(assign(&homes, 2)) {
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
