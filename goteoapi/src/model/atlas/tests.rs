use geo::coord;
use itertools::Itertools;

use super::*;

fn ids_at(atlas: &Atlas, (latitude, longitude): (f64, f64), country_code: &str) -> String {
    let place = StoredPlace { point: Point::new(longitude, latitude), country_code, ..StoredPlace::default() };
    atlas.locate(place).1.iter().map(|(_, area)| &atlas[area].id).join(" ")
}

/// The precision and the areas of a place in Spain.
fn located((latitude, longitude): (f64, f64), city: &str, region: &str) -> String {
    let atlas = Atlas::built_in();
    let place =
        StoredPlace { point: Point::new(longitude, latitude), city, region, country: "Spain", country_code: "ES" };
    let (precision, areas) = atlas.locate(place);
    std::iter::once(precision.name()).chain(areas.areas().map(|area| atlas[area].id.as_str())).join(" ")
}

#[test]
fn a_place_without_a_town_is_only_as_exact_as_its_names() {
    let in_montilla = (37.5443, -4.7278);
    for (point, region, expected) in [
        (in_montilla, "Andalucía", "region ES-AN"),
        (in_montilla, "Provincia de CORDOBA", "province ES-AN ES-CO"),
        (in_montilla, "Sevilla", "region ES-AN"),
        ((40.4172, -3.684), "Comunidad de Madrid", "region ES-MD ES-M"),
        ((40.4172, -3.684), "", "country"),
        ((39.5, 3.6), "Illes Balears", "province ES-IB ES-PM"),
        ((28.3, -16.0), "Canarias", "region ES-CN"),
        ((48.8, 11.5), "Bavaria", "region"),
    ] {
        assert_eq!(located(point, "", region), expected, "{region}");
    }
    assert_eq!(located((42.1, 2.7), "", "Gerona"), "province ES-CT ES-GI");
    assert_eq!(located((43.25, -2.85), "", "Biscay"), "province ES-PV ES-BI");
    assert_eq!(located(in_montilla, "Montilla", "Andalucía"), "point ES-AN ES-CO ES-14042");
}

#[test]
fn a_point_near_the_town_that_it_names_lies_in_that_town() {
    let in_baranain = (42.8057, -1.6773);
    assert_eq!(located(in_baranain, "Pamplona", ""), "point ES-NC ES-NA ES-31201");
    assert_eq!(located(in_baranain, "Barañáin", ""), "point ES-NC ES-NA ES-31901");
    assert_eq!(located(in_baranain, "Tudela", ""), "point ES-NC ES-NA ES-31201");
    assert_eq!(located((41.38, 2.125), "Hospitalet de Llobregat (L')", ""), "point ES-CT ES-B ES-08101");
    assert_eq!(located((41.375, 2.11), "Barcelone", ""), "point ES-CT ES-B ES-08019");
    let atlas = Atlas::built_in();
    for village in atlas.areas.iter().filter(|area| area.outline.0.is_empty()) {
        let (longitude, latitude) = village.centre().x_y();
        assert!(located((latitude + 0.005, longitude), &village.name, "").ends_with(village.id.as_str()));
    }
}

#[test]
fn spain_has_all_its_areas_and_each_centre_lies_in_its_own() {
    let atlas = Atlas::with(Vec::new()).unwrap();
    let count = |name| atlas.areas.iter().filter(|area| area.is_at(atlas.find_level(name).unwrap())).count();
    assert_eq!(BUILT_IN_LEVELS.map(count), [19, 52, 8131]);
    assert_eq!(atlas.level_name(Level::default()), "province");
    let (without_outline, others): (Vec<_>, Vec<_>) =
        atlas.indexes().partition(|&area| atlas[area].outline.0.is_empty());
    assert_eq!(without_outline.len(), 12);
    let strays = others.into_iter().filter(|&area| {
        let place = StoredPlace { point: atlas[area].centre(), ..StoredPlace::default() };
        !atlas.locate(place).1.has(area)
    });
    assert_eq!(strays.map(|area| &atlas[area].name).join(", "), "");
}

#[test]
fn a_point_lies_in_its_town_with_enclaves_common_land_and_the_coast_heeded() {
    let atlas = Atlas::built_in();
    for (place, point, country_code, expected) in [
        ("Barcelona", (41.3888, 2.159), "ES", "ES-CT ES-B ES-08019"),
        ("Barcelona, under a wrong code", (41.3888, 2.159), "FR", "ES-CT ES-B ES-08019"),
        ("Las Palmas", (28.1, -15.43), "", "ES-CN ES-GC ES-35016"),
        ("Treviño, of Burgos and inside Álava", (42.735, -2.747), "ES", "ES-CL ES-BU ES-09109"),
        ("Llívia, inside France", (42.465, 1.981), "ES", "ES-CT ES-GI ES-17094"),
        ("Ceuta", (35.889, -5.33), "ES", "ES-CE ES-CE ES-51001"),
        ("the Bardenas, which are common land", (42.2, -1.47), "ES", "ES-NC ES-NA"),
        ("Gibraltar", (36.145, -5.349), "", ""),
        ("a kilometre off Barcelona's beach", (41.384, 2.212), "es", "ES-CT ES-B ES-08019"),
        ("ten kilometres off it", (41.33, 2.3), "ES", ""),
        ("Hendaye", (43.359, -1.772), "FR", ""),
        ("Hendaye, without a code", (43.359, -1.772), "", "ES-PV ES-SS ES-20036"),
        ("the North Pole", (90.0, 0.0), "", ""),
    ] {
        assert_eq!(ids_at(&atlas, point, country_code), expected, "{place}");
    }
}

fn square(id: &str, level: &str, parent: Option<&str>, (south, west): (f64, f64)) -> AreaEntry {
    let outline = Rect::new(coord! { x: west, y: south }, coord! { x: west + 0.1, y: south + 0.1 }).into();
    let source = Some(format!("feature {id}"));
    AreaEntry {
        id: id.into(),
        code: None,
        name: id.into(),
        other_names: OtherNames::default(),
        levels: vec![level.into()],
        parent: parent.map(Id::from),
        outline,
        source,
    }
}

#[test]
fn adding_an_area_changes_no_built_in_one() {
    let added = vec![square("1", "district", Some("es-08019"), (41.3, 2.05)), square("2", "zone", None, (41.3, 2.15))];
    let atlas = Atlas::with(added).unwrap();
    let on_the_beach = (41.3784, 2.1925);
    assert_eq!(ids_at(&atlas, on_the_beach, "ES"), "ES-CT ES-B ES-08019 2");
    let in_el_prat = (41.32, 2.09);
    assert_eq!(ids_at(&Atlas::built_in(), in_el_prat, "ES"), "ES-CT ES-B ES-08169");
    assert_eq!(ids_at(&atlas, in_el_prat, "ES"), "ES-CT ES-B ES-08169 1");
}

#[test]
fn areas_that_do_not_nest_are_refused() {
    let at = (0.0, 0.0);
    for (entries, expected) in [
        (vec![square("es-b", "ward", None, at)], "feature es-b: a built-in area has the same id"),
        (vec![square("a", "ward", Some("b"), at)], "feature a: its `parent` is `b`, and no area"),
        (vec![square("a", "province", Some("ES-08019"), at)], "feature a: it lies in `ES-B`, which has its `level`"),
        (vec![square("a", "ward", Some("b"), at), square("b", "city", Some("a"), at)], "feature a: it lies in `a`"),
    ] {
        let fault = Atlas::with(entries).err().unwrap();
        assert!(fault.starts_with(expected), "{fault}");
    }
}

#[test]
fn an_area_without_a_parent_gets_the_smallest_wider_one_that_holds_most_of_it() {
    let with_side = |entry: AreaEntry, side: f64| {
        let corner = entry.outline.bounding_rect().unwrap().min();
        AreaEntry { outline: Rect::new(corner, corner + coord! { x: side, y: side }).into(), ..entry }
    };
    let atlas = Atlas::with(vec![
        with_side(square("block", "block", None, (41.39, 2.15)), 0.002),
        with_side(square("ward", "ward", None, (41.385, 2.14)), 0.03),
        with_side(square("valley", "valley", None, (41.5, 1.8)), 0.3),
        square("sea", "zone", None, (40.0, 2.0)),
    ])
    .unwrap();
    let parent =
        |id: &str| atlas[atlas.find(&id.into()).unwrap()].parent.map_or("", |parent| atlas[parent].id.as_str());
    assert_eq!(["block", "ward", "valley", "sea"].map(parent), ["ward", "ES-08019", "ES-B", ""]);
}

#[test]
fn a_long_outline_answers_by_its_index_as_a_short_one_does() {
    let circle = |points: u32| {
        let angles = (0..points).map(|step| -f64::from(step) * std::f64::consts::TAU / f64::from(points));
        let ring = angles.map(|angle| (angle.cos(), angle.sin())).collect();
        let entry =
            AreaEntry { outline: Polygon::new(ring, Vec::new()).into(), ..square("disc", "zone", None, (0.0, 0.0)) };
        Atlas::of_only(vec![entry]).unwrap()
    };
    let [short, long] = [500, 100_000].map(circle);
    for (point, expected) in [((0.3, 0.3), "disc"), ((0.0, 1.01), "disc"), ((0.0, 1.03), ""), ((0.9, 0.9), "")] {
        assert_eq!([ids_at(&short, point, ""), ids_at(&long, point, "")], [expected; 2], "{point:?}");
    }
    let meets = |west: f64| long.areas[0].meets(Rect::new((west, west), (west + 0.1, west + 0.1)));
    assert_eq!([0.0, 0.7, 0.8].map(meets), [true, true, false]);
}

fn first_found(atlas: &Atlas, text: &str) -> String {
    atlas.search(atlas.indexes().collect(), text).first().map(|&area| atlas[area].id.to_string()).unwrap_or_default()
}

#[test]
fn a_place_is_found_by_the_name_that_people_use() {
    let atlas = Atlas::built_in();
    let both_names = [
        ("Pamplona/Iruña", "31201"),
        ("iruña pamplona", "31201"),
        ("Donostia-San Sebastián", "20069"),
        ("Alicante (Alacant)", "03014"),
    ];
    let other_names = [
        ("Gerona", "17079"),
        ("Tarrasa", "08279"),
        ("Figueras", "17066"),
        ("Xixón", "33024"),
        ("Ibiza", "07026"),
        ("La Coruña", "15030"),
        ("Palma de Mallorca", "07040"),
        ("Vizcaya", "BI"),
        ("Comunidad Valenciana", "VC"),
        ("Seville", "41091"),
        ("Catalonia", "CT"),
        ("Castilla León", "CL"),
        ("Islas Canarias", "CN"),
    ];
    let larger_first = [
        ("Santiago", "15078"),
        ("Villarreal", "12135"),
        ("Alcalá", "28005"),
        ("Granada", "18087"),
        ("La Granada", "08094"),
    ];
    let qualified = [
        ("Getafe, Madrid", "28065"),
        ("Sevilla capital", "41091"),
        ("provincia de Cádiz", "CA"),
        ("Castejón, Cuenca", "16067"),
        ("Toledo, Spain", "45168"),
        ("Comunidad de Madrid", "MD"),
        ("Getafe, Sevilla", ""),
    ];
    let shortened =
        [("Sta. Cruz de Tenerife", "38038"), ("LHospitalet", "08101"), ("St Cugat", "08205"), ("barcel", "08019")];
    let codes = [("08019", "08019"), ("ES-CT", "CT"), ("es-08019", "08019")];
    for (text, id) in [&both_names[..], &other_names, &larger_first, &qualified, &shortened, &codes].concat() {
        assert_eq!(first_found(&atlas, text).trim_start_matches("ES-"), id, "{text}");
    }
}

#[test]
fn every_area_with_two_names_comes_first_under_the_name_that_is_printed() {
    let atlas = Atlas::built_in();
    let with_two: Vec<_> = atlas.areas.iter().filter(|area| area.name.contains('/')).collect();
    assert_eq!(with_two.len(), 133);
    for area in with_two {
        let found = atlas.find(&first_found(&atlas, &area.name).into()).unwrap();
        assert_eq!(atlas[found].name, area.name);
    }
}
