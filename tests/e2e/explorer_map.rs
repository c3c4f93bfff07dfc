//! The map, as the server draws it. tests/clients/visit.py moves it.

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
        (3, "Spain: €350", "?project_country=ES"),
        (5, "Catalonia: €300", "areas/ES-CT"),
        (8, "Barcelona: €300", "areas/ES-B"),
        (11, "Barcelona: €300", "areas/ES-08019"),
    ] {
        let map = server.page(&format!("map?view=41.39,2.16,{zoom}"));
        assert_eq!(map.link(name), link);
        map.shows(".territories a:has(.shade-4)", &[name]);
    }
    server
        .page("map?view=41.39,2.16,11")
        .shows(".names text", &["Badalona"])
        .shows(".territories a:has([class=''])", &["Badalona: €0"])
        .shows("#map-facts", &["in no known municipality: €10."]);
    server
        .page("map?view=41.39,2.16,8&measure=given")
        .shows(".legend", &["Given by people there, by province"])
        .shows(TIP, &["Barcelona: €100"]);
    server.page("map?view=41.39,2.16,8&measure=projects&category=1").shows(TIP, &["Barcelona: 1"]);
    server
        .page("map?view=-34.6,-58.4,8&measure=projects&lang=es")
        .shows(".legend", &["por país"])
        .shows(TIP, &["Argentina: 1"]);
    server.page("map?view=north&measure=x").shows("#ignored", &["no effect here: view, measure."]);
}

#[test]
fn other_countries_keep_their_shades_beside_spain_s_areas() {
    let database = Database::village();
    database
        .run("INSERT INTO project_location (id, latitude, longitude, country_code) VALUES ('cine', 43.6, 1.44, 'FR')");
    let server = database.setup().plain().start();
    for zoom in [3, 5, 8] {
        server.page(&format!("map?view=42.4,2,{zoom}")).shows(".territories a:has([class^=shade])", &["France: €10"]);
    }
}

#[test]
fn the_first_view_goes_by_the_filter_s_place_and_not_by_the_shade() {
    let server = with_neighbours().setup().plain().start();
    let view = |query: &str| server.page(&format!("map?{query}")).attribute("#sheet", "data-view");
    assert_eq!(["measure=given", "measure=districts"].map(view), [view(""), view("")]);
    let besalu = view("project_area=ES-17019");
    assert!(besalu.starts_with("42.") && besalu.ends_with(",11.5"), "{besalu}");
}

#[test]
fn near_marks_are_joined_and_every_project_is_accounted_for() {
    let server = with_neighbours().setup().plain().start();
    let spain = server.page("map?view=40,-2,6&measure=projects");
    spain
        .shows("#map-facts", &["Projects at a point in view: 4. Beyond it: 1. With no known place: 1."])
        .shows(TIP, &["Ràdio. Raised in all: €50"]);
    let closer = spain.link("3 projects. Zoom in");
    assert!(closer.ends_with("&measure=projects"));
    let separated = server.page(&closer);
    assert_eq!(separated.link("Near. Raised in all: €1"), "projects/near");
    server
        .page(&separated.link("2 projects at one point"))
        .shows("#project-list", &["1–2 of 2", "Twin", "Huerto común"]);
    assert_eq!(server.page("map?view=40,-2,6").link("+"), "map?view=40,-2,7");
    // Only ana's donation to huerto has a place there.
    server
        .page("map?donor_area=ES-B&view=40,-2,6")
        .shows("#map-facts", &["in view: 1. Beyond it: 0. With no known place: 0."]);
}

#[test]
fn a_district_is_drawn_as_its_outline_and_opens_its_own_donations() {
    let server = Database::demo(0.01).setup().start();
    let largest = &server
        .json("/stats/invests/?by=district&source=crowd&measures=kept-amount&sort=-kept-amount&loc_status=located")["items"]
        [0];
    let map = server.page(&format!("map?measure=districts&view={},{},9", largest["latitude"], largest["longitude"]));
    let title = format!("District {}: €", largest["district"].as_str().unwrap());
    let position = map.texts(".shaded-cells a").iter().position(|text| text.starts_with(&title)).unwrap();
    let outline = map.attributes(".shaded-cells a path", "d").remove(position);
    let path = outline.split('z').next().unwrap();
    let steps_east = path.split_once('l').unwrap().1.split_whitespace().step_by(2);
    let width: f64 = steps_east.map(|step| step.parse::<f64>().unwrap().max(0.0)).sum();
    // At zoom 9 a degree is 364 pixels, so a cell is 18.
    assert!((8.0..=20.0).contains(&width), "{width} {largest}");

    let by_district = map.link(&title).replace('?', "ask?by=district&measures=invests&download=answer&");
    assert_eq!(server.get(&format!("/explore/{by_district}")).ok().text().lines().count(), 2);
}
