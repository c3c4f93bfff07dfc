//! The radius and box filters in SQL, against `geo`.

use geo::{Distance, HaversineMeasure, Point};
use rand::rngs::StdRng;
use rand::{RngExt, SeedableRng};

use crate::support::*;

/// Serves one project for each latitude and longitude, named by its place in the list.
fn serve(points: &[(f64, f64)]) -> Server {
    let rows = |row: &dyn Fn(usize, (f64, f64)) -> String| {
        points.iter().enumerate().map(|(id, &point)| row(id, point)).collect::<Vec<_>>().join(",")
    };
    let projects = rows(&|id, _| format!("('{id:03}', 4)"));
    let locations = rows(&|id, (latitude, longitude)| format!("('{id:03}', {latitude:.8}, {longitude:.8})"));
    Database::demo(0.0).run(&format!("INSERT INTO user_location (id, latitude, longitude, locable) VALUES ('someone', 1, 1, 0);
        INSERT INTO project (id, status) VALUES {projects}; INSERT INTO project_location (id, latitude, longitude) VALUES {locations}")).setup().start()
}

#[test]
fn the_centre_the_rim_the_antimeridian_and_the_poles_are_inside() {
    let server =
        serve(&[(41.3888, 2.159), (0.0, 179.9), (0.0, -179.9), (89.9, 0.0), (89.9, 180.0), (-90.0, 0.0), (1.0, 0.0)]);
    let one_degree = 6371.0 * 1f64.to_radians();
    server.assert_lists(&[
        ("/projects/?location=41.3888,2.159,0", "000"),
        ("/projects/?location=41.38881,2.159,0", ""),
        ("/projects/?location=0,179.95,20", "001 002"),
        ("/projects/?location=0,-180,12", "001 002"),
        ("/projects/?location=89.9,0,23", "003 004"),
        ("/projects/?location=90,77,12", "003 004"),
        ("/projects/?location=-89.95,123,6", "005"),
        (&format!("/projects/?location=0,0,{one_degree}"), "006"),
        (&format!("/projects/?location=0,0,{}", one_degree - 0.001), ""),
        ("/projects/?bbox=179,-1,-179,1", "001 002"),
        ("/projects/?bbox=-179,-1,179,1", "006"),
        ("/projects/?bbox=-180,-90,180,90&location=0,179.9,1", "001"),
    ]);
}

#[test]
fn random_circles_hold_what_geo_says_they_hold() {
    let mut random = StdRng::seed_from_u64(7);
    let mut near = |(latitude, longitude): (f64, f64)| {
        let spread = if latitude.abs() > 80.0 { 180.0 } else { 5.0 };
        let longitude = (longitude + random.random_range(-spread..spread) + 180.0).rem_euclid(360.0) - 180.0;
        ((latitude + random.random_range(-4.0..4.0)).clamp(-90.0, 90.0), longitude, random.random_range(0.0..500.0))
    };
    let spots = [(41.0, 2.0), (0.0, 180.0), (70.0, -179.0), (87.0, 0.0), (-87.0, 0.0)];
    let points: Vec<_> = spots
        .iter()
        .cycle()
        .take(225)
        .map(|&spot| near(spot))
        .map(|(latitude, longitude, _)| (latitude, longitude))
        .collect();
    let server = serve(&points);
    let globe = HaversineMeasure::new(6371.0);
    let mut found = 0;
    for &spot in spots.iter().cycle().take(200) {
        let (latitude, longitude, radius) = near(spot);
        let is_inside = |point: &(f64, f64)| {
            globe.distance(Point::new(longitude, latitude), Point::new(point.1, point.0)) <= radius
        };
        let expected: Vec<_> =
            points.iter().enumerate().filter(|(_, point)| is_inside(point)).map(|(id, _)| format!("{id:03}")).collect();
        server.assert_lists(&[(
            &format!("/projects/?limit=50&location={latitude},{longitude},{radius}"),
            &expected.join(" "),
        )]);
        found += expected.len();
    }
    assert!(found > 1000, "the circles held only {found} points");
}
