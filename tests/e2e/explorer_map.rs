//! The map, as the server draws it. tests/clients/visit.py moves it.

use crate::explorer::{assert_shows, link_on, page};
use crate::support::*;

/// Near huerto lie `near`, 300 m off, and `twin`, at its very point. `far` is in Buenos Aires, and cine has no place.
fn with_neighbours() -> Database {
    let database = Database::village();
    database.run(
        "INSERT INTO project (id, name, status, owner, node, amount) VALUES
          ('near', 'Near', 4, 'sam', 'goteo', 1), ('twin', 'Twin', 4, 'sam', 'goteo', 2), ('far', 'Far', 4, 'sam', 'goteo', 3);
        INSERT INTO project_location (id, latitude, longitude, country_code) VALUES
          ('near', 41.3915, 2.159, 'ES'), ('twin', 41.3888, 2.159, 'ES'), ('far', -34.6, -58.4, 'AR'), ('draft', 41, 2, 'ES')",
    );
    database
}

#[test]
fn points_are_those_of_the_list_of_projects() {
    let server = with_neighbours().setup().with("withheld", "twin").start();
    for filter in ["", "&category=1", "&location=41.39,2.16,5", "&project_country=AR"] {
        let points = server.lines(&format!("/points/?limit=all{filter}"));
        let points: Vec<_> = points.iter().map(|row| row.strip_suffix(',').unwrap()).collect();
        assert_eq!(
            points,
            server.lines(&format!("/projects/?limit=all&fields=id,latitude,longitude,precision{filter}"))
        );
    }
    assert_eq!(server.ids("/points/"), "far near huerto radio cine");
}

#[test]
fn areas_get_finer_with_the_zoom_and_are_shaded_named_and_linked() {
    let server = with_neighbours().setup().plain().start();
    for (zoom, name, link) in [
        (3, "Spain", "?project_country=ES"),
        (5, "Cataluña/Catalunya", "areas/ES-CT"),
        (8, "Barcelona", "areas/ES-B"),
        (11, "Barcelona", "areas/ES-08019"),
    ] {
        let map = page(&server, &format!("map?view=41.39,2.16,{zoom}"));
        assert_eq!(link_on(&map, &format!("<title>{name}: €300</title><path class=\"shade-4\"")), link);
    }
    assert_shows(
        &server,
        "map?view=41.39,2.16,11",
        &[">Badalona</text>", "<title>Badalona: €0</title><path class=\"\"", "In no shade: €35,"],
    );
    assert_shows(
        &server,
        "map?view=41.39,2.16,8&measure=given",
        &["Given by people there, by province", "<title>Barcelona: €100<"],
    );
    assert_shows(&server, "map?view=41.39,2.16,8&measure=projects&category=1", &["<title>Barcelona: 1<"]);
    assert_shows(&server, "map?view=-34.6,-58.4,8&measure=projects&lang=es", &["por país", "<title>Argentina: 1<"]);
    assert_shows(&server, "map?view=north&measure=x", &["no effect here: view, measure."]);
}

#[test]
fn near_marks_are_joined_and_every_project_is_accounted_for() {
    let server = with_neighbours().setup().plain().start();
    assert_shows(
        &server,
        "map?view=40,-2,6",
        &["Projects at a point in view: 4. Beyond it: 1. With no known place: 1.", "<title>Ràdio. Returned: €50<"],
    );
    let closer = link_on(&page(&server, "map?view=40,-2,6&measure=projects"), "3 projects. Zoom in");
    assert!(closer.ends_with("&measure=projects"));
    let parted = page(&server, &closer);
    assert_eq!(link_on(&parted, "<title>Near. Collected: €1"), "projects/near");
    assert_shows(&server, &link_on(&parted, "2 projects at one point"), &["1–2 of 2", ">Twin<", ">Huerto común<"]);
    assert_eq!(link_on(&page(&server, "map?view=40,-2,6"), "Zoom in\""), "map?view=40,-2,7");
    // Only ana's donation to huerto has a place there.
    assert_shows(
        &server,
        "map?donor_area=ES-B&view=40,-2,6",
        &["Projects at a point in view: 1. Beyond it: 0. With no known place: 0."],
    );
}

#[test]
fn a_district_is_drawn_as_its_outline_and_opens_its_own_donations() {
    let server = Database::demo(0.01).setup().start();
    let largest = &server
        .json("/stats/invests/?by=district&source=crowd&measures=kept-amount&sort=-kept-amount&loc_status=located")["items"]
        [0];
    let map = page(&server, &format!("map?measure=districts&view={},{},9", largest["latitude"], largest["longitude"]));
    let title = format!("<title>District {}: €", largest["district"].as_str().unwrap());
    let path = map.split(&title).nth(1).unwrap().split(" d=\"").nth(1).unwrap().split('z').next().unwrap();
    let steps_east = path.split_once('l').unwrap().1.split_whitespace().step_by(2);
    let width: f64 = steps_east.map(|step| step.parse::<f64>().unwrap().max(0.0)).sum();
    // At zoom 9 a degree is 364 pixels, so a cell is 18.
    assert!((8.0..=20.0).contains(&width), "{width} {largest}");

    let by_district = link_on(&map, &title).replace('?', "ask?by=district&measures=invests&download=answer&");
    assert_eq!(page(&server, &by_district).lines().count(), 2);
}
