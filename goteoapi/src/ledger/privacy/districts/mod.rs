//! Districts: each person's place is shown as one that at least ten people share. docs/privacy.md has the rules.
//!
//! Homes are pooled by area, each pool is cut by the grid, and each piece gets the names that enough of it share.

mod cutting;
mod pooling;
mod shared_names;
#[cfg(test)]
mod tests;

use foldhash::fast::RandomState;
use indexmap::IndexSet;
use itertools::Itertools;

use self::cutting::{Extent, Group};
use self::shared_names::{Part, Resident};
use super::{Home, ShownPlace, ShownPlaces};
use crate::ledger::Ix;
use crate::ledger::facts::{AddressFact, Dictionary};
use crate::model::atlas::{AreaSet, Atlas, Level};
use crate::model::grid::{Cell, CellSize};
use crate::model::precision::Precision;

/// So many people share each place that is shown.
const MIN_PEOPLE: usize = 10;

type Addresses = IndexSet<AddressFact, RandomState>;

/// All that is needed of a home. Looking it up later would leap all over memory.
#[derive(Clone, Copy)]
struct Member {
    person: u32,
    /// Its position among the homes.
    home: u32,
    /// The position of its address among the distinct ones.
    address: u32,
    areas: Ix<AreaSet>,
    cell: Cell,
    precision: Precision,
}

impl Member {
    /// Whether its stored point is more than the centre of a province or a country.
    fn has_point(&self) -> bool {
        self.precision == Precision::Point
    }
}

fn are_enough_people(members: &[Member]) -> bool {
    members.iter().map(|member| member.person).unique().nth(MIN_PEOPLE - 1).is_some()
}

pub(super) fn assign(homes: &[Home<'_>], decimals: u8, dictionary: &Dictionary) -> ShownPlaces {
    let mut addresses = Addresses::default();
    let members = homes.iter().zip(0..).map(|(&Home { person, location }, home)| Member {
        person: person as u32,
        home,
        address: addresses.insert_full(location.address).0 as u32,
        areas: location.areas,
        cell: Cell::around(location.point()),
        precision: location.precision,
    });
    let (on_the_grid, others): (Vec<Member>, Vec<Member>) =
        members.partition(|member| member.has_point() && member.areas == Ix::default());

    let sizes = CellSize::allowed_by(decimals);
    let pools = pooling::pool(others, &dictionary.locator);
    let mut groups = cutting::by_grid_alone(on_the_grid, &sizes);
    for territory in pools.territories {
        groups.extend(cutting::cut(territory, &sizes, &dictionary.locator.atlas));
    }
    groups.extend(by_country(pools.left_over, &addresses, dictionary));

    let mut shown = ShownPlaces { places: Vec::new(), of_homes: vec![None; homes.len()] };
    for group in groups {
        add_places(group, &addresses, dictionary, &mut shown);
    }
    shown
}

/// Groups without a point or an area, for the homes of which only the country can be shown.
fn by_country(members: Vec<Member>, addresses: &Addresses, dictionary: &Dictionary) -> Vec<Group> {
    let with_countries = members.into_iter().filter_map(|member| {
        let address = addresses[member.address as usize];
        Some((dictionary.names.id_number(address.country_code.or(address.country)?), member))
    });
    let mut countries: Vec<Vec<Member>> = with_countries.into_group_map().into_values().collect();
    countries.retain(|members| are_enough_people(members));
    countries.sort_by_cached_key(|members| members.iter().map(|member| member.home).min());
    let groups = countries.into_iter();
    groups.map(|members| Group { areas: AreaSet::default(), extent: Extent::NoPoint, members }).collect()
}

impl Group {
    fn precision(&self) -> Precision {
        let stored = self.members.iter().map(|member| member.precision).all_equal_value();
        match (self.extent, stored) {
            (Extent::Cell(_) | Extent::Whole, _) => Precision::District,
            (Extent::NoPoint, Ok(stored)) if stored != Precision::Point => stored,
            _ if self.areas.at(Level::PROVINCE).is_some() => Precision::Province,
            _ if self.areas.is_empty() => Precision::Country,
            _ => Precision::Region,
        }
    }

    /// Whether a name that enough of its people have is true of the few who have another.
    fn may_lend(&self, part: Part, name: &str, atlas: &Atlas) -> bool {
        let is_cell_in_no_area = self.areas.is_empty() && self.extent != Extent::NoPoint;
        is_cell_in_no_area
            || match part {
                Part::CountryCode => true,
                Part::Region => self.areas.at(Level::PROVINCE).is_some(),
                Part::City => self.areas.at(Level::MUNICIPALITY).is_some_and(|town| atlas[town].is_called(name)),
            }
    }
}

/// Adds a place for each address that a group is shown with.
fn add_places(mut group: Group, addresses: &Addresses, dictionary: &Dictionary, shown: &mut ShownPlaces) {
    let Dictionary { names, locator, .. } = dictionary;
    group.members.sort_unstable_by_key(|member| (member.person, member.home));
    let mut stored = IndexSet::<u32, RandomState>::default();
    let residents: Vec<Resident> = group
        .members
        .iter()
        .map(|member| Resident { person: member.person, address: stored.insert_full(member.address).0 })
        .collect();
    let stored: Vec<AddressFact> = stored.into_iter().map(|address| addresses[address as usize]).collect();
    let shared =
        shared_names::shown(&stored, &residents, names, |part, name| group.may_lend(part, name, &locator.atlas));

    let mut distinct = Addresses::default();
    let positions: Vec<usize> = shared.into_iter().map(|address| distinct.insert_full(address).0).collect();
    for (member, resident) in group.members.iter().zip(residents) {
        shown.of_homes[member.home as usize] = Some((shown.places.len() + positions[resident.address]) as u32);
    }
    let precision = group.precision();
    let district = match group.extent {
        Extent::Cell(cell) => Some(locator.district(&group.areas, Some(cell))),
        Extent::Whole => Some(locator.district(&group.areas, None)),
        Extent::NoPoint => None,
    };
    for address in distinct {
        shown.places.push(ShownPlace { precision, district: district.clone(), address, areas: group.areas.clone() });
    }
}
