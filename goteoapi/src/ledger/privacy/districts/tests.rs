//! The five conditions on districts, as seeded properties. docs/privacy.md lists them.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use geo::{Point, Rect};
use rand::rngs::StdRng;
use rand::seq::{IndexedRandom, IteratorRandom};
use rand::{RngExt, SeedableRng};

use super::*;
use crate::ledger::facts::{LocationFact, Locator};
use crate::model::atlas::{AreaEntry, AreaIx};
use crate::model::geometry::distance_km;

const SEEDS: u64 = 6;
const MADRID: &str = "ES-28079";

/// Invented people in Spain's towns and abroad, with places as geocoders give them.
struct World {
    dictionary: Dictionary,
    homes: Vec<(usize, LocationFact)>,
    random: StdRng,
}

/// A box over the north of Madrid and the towns beyond it.
fn with_a_zone() -> Arc<Atlas> {
    let zone = AreaEntry {
        code: None,
        other_names: Default::default(),
        id: "ZONE".into(),
        name: "Zone".into(),
        levels: vec!["zone".into()],
        parent: None,
        outline: Rect::new((-4.0, 40.43), (-3.4, 40.9)).into(),
        source: Some("a test".into()),
    };
    Arc::new(Atlas::with(vec![zone]).unwrap())
}

impl World {
    fn new(atlas: Arc<Atlas>, seed: u64) -> Self {
        let dictionary = Dictionary { locator: Locator::of_atlas(atlas.clone()), ..Dictionary::default() };
        let mut world = Self { dictionary, homes: Vec::new(), random: StdRng::seed_from_u64(seed) };
        let near_madrid = atlas.touching(Rect::new((-4.6, 39.9), (-2.8, 41.1))).sorted();
        let is_town = |area: &AreaIx| atlas[*area].is_at(Level::MUNICIPALITY);
        let mut towns = near_madrid.filter(is_town).sample(&mut world.random, 40);
        towns.extend(atlas.indexes().filter(is_town).sample(&mut world.random, 30));

        world.settle(atlas.find(&MADRID.into()).unwrap(), 900);
        for town in towns {
            let people = *[1, 2, 4, 9, 10, 11, 30].choose(&mut world.random).unwrap();
            world.settle(town, people);
        }
        for _ in 0..60 {
            let point = Point::new(world.random.random_range(2.2..2.5), world.random.random_range(48.7..49.0));
            world.add(point, ["Paris", "Île-de-France", "France", "FR"]);
        }
        world
    }

    fn settle(&mut self, town: AreaIx, people: usize) {
        let atlas = self.dictionary.locator.atlas.clone();
        let province = &atlas[atlas[town].parent.unwrap()];
        let (least, most) = (atlas[town].bounds.min(), atlas[town].bounds.max());
        for _ in 0..people {
            let point =
                Point::new(self.random.random_range(least.x..=most.x), self.random.random_range(least.y..=most.y));
            match self.random.random_range(0..20) {
                0 => self.add(province.centre(), ["", &province.name, "Spain", "ES"]),
                1 => self.add(Point::new(-3.684, 40.4172), ["", "", "Spain", "ES"]),
                2 => self.add(point, ["Elsewhere", "", "España", "ES"]),
                _ => self.add(point, [&atlas[town].name, &province.name, "Spain", "ES"]),
            }
        }
    }

    /// One in five belongs to someone who has a place already.
    fn add(&mut self, point: Point, names: [&str; 4]) {
        let next = self.homes.len();
        let person = if self.random.random_bool(0.2) { self.random.random_range(0..=next) } else { next };
        let [city, region, country, country_code] =
            names.map(|name| (!name.is_empty()).then(|| self.dictionary.names.add(name)));
        let location = self.located(point, AddressFact { city, region, country, country_code });
        self.homes.push((person, location));
    }

    fn located(&mut self, point: Point, address: AddressFact) -> LocationFact {
        let Dictionary { names, locator, .. } = &mut self.dictionary;
        let stored = LocationFact { latitude: point.y(), longitude: point.x(), address, ..LocationFact::default() };
        let (precision, areas) = locator.atlas.locate(stored.spelt(names));
        LocationFact { precision, areas: locator.sets.intern(&areas), ..stored }
    }

    fn atlas(&self) -> &Atlas {
        &self.dictionary.locator.atlas
    }

    fn true_areas(&self, location: &LocationFact) -> &AreaSet {
        self.dictionary.locator.sets.get(location.areas)
    }

    fn shown(&self) -> ShownPlaces {
        let homes: Vec<Home> = self.homes.iter().map(|(person, location)| Home { person: *person, location }).collect();
        assign(&homes, 2, &self.dictionary)
    }

    /// Each home's person, stored place and shown place.
    fn beside<'a>(&'a self, shown: &'a ShownPlaces) -> Vec<(usize, &'a LocationFact, Option<&'a ShownPlace>)> {
        let places = shown.of_homes.iter().map(|position| position.map(|position| &shown.places[position as usize]));
        self.homes.iter().zip(places).map(|((person, location), place)| (*person, location, place)).collect()
    }
}

/// Each seed with Spain's areas alone, and with a zone across them.
fn worlds() -> impl Iterator<Item = World> {
    [Atlas::built_in(), with_a_zone()]
        .into_iter()
        .cartesian_product(0..SEEDS)
        .map(|(atlas, seed)| World::new(atlas, seed))
}

#[test]
fn ten_people_share_each_place_that_is_shown() {
    for world in worlds() {
        let shown = world.shown();
        let mut crowds = vec![BTreeSet::new(); shown.places.len()];
        for ((person, _), position) in world.homes.iter().zip(&shown.of_homes) {
            position.iter().for_each(|&position| _ = crowds[position as usize].insert(person));
        }
        assert!(crowds.len() > 20 && crowds.iter().all(|people| people.len() >= MIN_PEOPLE));
    }
}

#[test]
fn no_place_is_shown_in_another_area_or_under_another_town_s_name() {
    for world in worlds() {
        let shown = world.shown();
        for (_, stored, place) in world.beside(&shown) {
            let Some(place) = place else { continue };
            let true_areas = world.true_areas(stored);
            assert!(place.areas.areas().all(|area| true_areas.has(area)));
            if let Some(city) = place.address.city.filter(|&city| Some(city) != stored.address.city) {
                let town = &world.atlas()[true_areas.at(Level::MUNICIPALITY).unwrap()];
                assert!(town.is_called(world.dictionary.names.text(city)), "{}", town.name);
            }
        }
    }
}

#[test]
fn a_town_of_ten_has_all_its_places_and_a_wider_area_loses_fewer_than_ten_people_at_its_level() {
    for world in worlds() {
        let shown = world.shown();
        let mut living_in = BTreeMap::<AreaIx, BTreeSet<usize>>::new();
        let mut lost_by = BTreeMap::<AreaIx, BTreeSet<usize>>::new();
        for (person, stored, place) in world.beside(&shown) {
            for area in world.true_areas(stored).areas().filter(|&area| world.atlas()[area].is_built_in) {
                living_in.entry(area).or_default().insert(person);
                if place.is_none_or(|place| !place.areas.has(area)) {
                    lost_by.entry(area).or_default().insert(person);
                }
            }
        }
        assert!(lost_by.len() > 10, "no area had too few people");
        for (area, lost) in lost_by {
            let area_is_a_town = world.atlas()[area].is_at(Level::MUNICIPALITY);
            assert!(lost.len() < MIN_PEOPLE && (!area_is_a_town || lost == living_in[&area]));
        }
    }
}

#[test]
fn a_large_town_is_cut_into_cells_and_each_point_is_as_near_as_its_radius_says() {
    for world in worlds() {
        let shown = world.shown();
        let mut cells_in_madrid = BTreeSet::new();
        for (_, stored, place) in world.beside(&shown) {
            let Some(district) = place.and_then(|place| place.district.as_ref()) else { continue };
            assert_eq!(stored.precision, Precision::Point, "a vague place has a point");
            // That of a whole cell is half its height, rounded, as the clients of today expect.
            let is_whole_cell = place.is_some_and(|place| place.areas.is_empty());
            let reach_km = if is_whole_cell { 1.5 * f64::from(district.radius_km) } else { district.radius_km.into() };
            assert!(distance_km(district.point, stored.point()) <= reach_km, "{}", district.id);
            if district.id.contains(MADRID) && district.radius_km <= 6 {
                cells_in_madrid.insert(&district.id);
            }
        }
        assert!(cells_in_madrid.len() >= 8, "{cells_in_madrid:?}");
    }
}

#[test]
fn moving_homes_within_their_cells_and_areas_changes_nothing() {
    for mut world in worlds() {
        let before = world.shown();
        let mut moved = 0;
        for home in 0..world.homes.len() {
            let stored = world.homes[home].1;
            let cell = Cell::around(stored.point()).bounds();
            let [east, north] = [0; 2].map(|_| world.random.random_range(0.001..0.049));
            let elsewhere = world.located(Point::from(cell.min()) + Point::new(east, north), stored.address);
            if (elsewhere.areas, elsewhere.precision) == (stored.areas, stored.precision) {
                world.homes[home].1 = elsewhere;
                moved += 1;
            }
        }
        assert!(moved > 400 && world.shown() == before);
    }
}

#[test]
fn adding_an_area_changes_no_built_in_one_and_the_added_one_has_most_of_its_places() {
    let with_a_zone = with_a_zone();
    let zone = with_a_zone.find(&"ZONE".into()).unwrap();
    for seed in 0..SEEDS {
        let [without, with] = [Atlas::built_in(), with_a_zone.clone()].map(|atlas| World::new(atlas, seed));
        let (shown_without, shown_with) = (without.shown(), with.shown());
        let (mut in_zone, mut shown_in_zone) = (0, 0);
        for ((.., before), (_, stored, after)) in
            without.beside(&shown_without).into_iter().zip(with.beside(&shown_with))
        {
            // The zone's id sorts last, so the other areas have the same indexes in both atlases.
            let built_in = |place: &ShownPlace| place.areas.keeping(|area| area != zone);
            assert_eq!(before.map(built_in).unwrap_or_default(), after.map(built_in).unwrap_or_default());
            in_zone += usize::from(with.true_areas(stored).has(zone));
            shown_in_zone += usize::from(after.is_some_and(|place| place.areas.has(zone)));
        }
        assert!(shown_in_zone * 4 > in_zone * 3, "{shown_in_zone} of {in_zone}");
    }
}

#[test]
fn in_no_area_ten_people_make_a_cell_and_the_rest_try_wider_ones_among_themselves() {
    let at = |latitude, longitude| LocationFact { latitude, longitude, ..LocationFact::default() };
    let locations =
        [vec![at(41.39, 2.16); 10], vec![at(41.31, 2.11); 9], vec![at(41.21, 2.01), at(41.9, 2.9)]].concat();
    let homes: Vec<Home> = locations.iter().enumerate().map(|(person, location)| Home { person, location }).collect();
    let shown = assign(&homes, 2, &Dictionary::default());
    let circle = |home: usize| {
        let district = shown.places[shown.of_homes[home]? as usize].district.as_ref()?;
        Some((district.id.as_str(), district.radius_km))
    };
    let wide = Some(("41.3N 2.1E", 11));
    assert_eq!([0, 10, 19, 20].map(circle), [Some(("41.375N 2.175E", 3)), wide, wide, None]);
}
