//! The operator's own areas.

use crate::support::*;

/// Around huerto, clockwise and with heights.
const RING: &str = "[[2.15, 41.38, 9], [2.15, 41.4, 9], [2.17, 41.4, 9], [2.17, 41.38, 9], [2.15, 41.38, 9]]";
const PROPERTIES: &str =
    r#"{"ID": 2.0, "Name": "L'Eixample", "LEVEL": "District", "PARENT": "es-08019", "tags": {"a": []}}"#;

fn collection(properties: &str, geometry: &str) -> String {
    format!(
        r#"{{"type": "FeatureCollection", "features": [{{"type": "Feature", "properties": {properties}, "geometry": {geometry}}}]}}"#
    )
}

fn polygon(ring: &str) -> String {
    format!(r#"{{"type": "Polygon", "coordinates": [{ring}]}}"#)
}

fn setup(database: &Database, file: impl AsRef<[u8]>) -> Setup {
    std::fs::write(database.file("areas.geojson"), file).unwrap();
    database.setup().with("areas", "areas.geojson")
}

#[test]
fn a_file_is_taken_as_gis_programs_save_it() {
    let database = Database::village();
    let usual = collection(PROPERTIES, &polygon(RING));
    let crs = r#"{"crs": {"type": "name", "properties": {"name": "urn:ogc:def:crs:OGC:1.3:CRS84"}},"#;
    let crossing_itself = "[[2.15, 41.38], [2.17, 41.40], [2.15, 41.40], [2.19, 41.37], [2.15, 41.39]]";
    let alone = format!(
        r#"{{"type": "Feature", "id": 2, "properties": {{"name": "L'Eixample", "level": "district", "parent": "ES-08019"}},
        "geometry": {{"type": "GeometryCollection", "geometries": [{}, {}]}}}}"#,
        polygon(RING),
        polygon(crossing_itself)
    );
    for file in [format!("\u{feff}{usual}"), usual.replacen('{', crs, 1), alone] {
        let server = setup(&database, &file).start();
        server.assert_lists(&[
            ("/areas/?level=district", "2"),
            ("/areas/?parent=ES-08019", "2"),
            ("/projects/?area=2", "huerto"),
        ]);
        server.assert_groups(&[("projects/?by=area&area_level=district", &["2,L'Eixample,1,300", ",,2,60"])]);
        assert_has(&server.json("/areas/2"), json!({"parent": "ES-08019", "credit": null}));
        server.page("areas/2").shows(".kind", &["district · Barcelona"]).shows(TIP, &["L'Eixample: €300"]);
    }
    let outline =
        &setup(&database, usual).start().json("/areas/?level=district&format=geojson")["features"][0]["geometry"];
    assert_eq!(outline["coordinates"][0][0][1], json!([2.17, 41.38]), "it is not wound anticlockwise");
}

#[test]
fn a_bad_file_stops_the_start_with_the_feature_and_the_cause() {
    let database = Database::village();
    let with_ring = |ring: &str| collection(PROPERTIES, &polygon(ring));
    let usual = with_ring(RING);
    let in_utm = r#"{"crs": {"type": "name", "properties": {"name": "urn:ogc:def:crs:EPSG::25831"}},"#;
    for (file, expected) in [
        (
            with_ring("[[430000, 4580000], [431000, 4580000], [431000, 4581000]]"),
            "feature 1 (`2`): 430000, 4580000 is no longitude",
        ),
        (usual.replacen('{', in_utm, 1), "is in the system urn:ogc:def:crs:EPSG::25831. Save it in WGS 84"),
        (usual.replace("Name", "Nom"), "feature 1 (`2`): it has no `name`"),
        (usual.replace("\"ID\"", "\"code\""), "feature 1: it has no `id`"),
        (usual.replace("es-08019", "08019"), "feature 1 (`2`): its `parent` is `08019`"),
        (usual.replace("2.0", "\"ES-B\""), "feature 1 (`ES-B`): a built-in area has the same id"),
        (collection(PROPERTIES, "null"), "has no feature with a shape"),
        (collection(PROPERTIES, r#"{"type": "Point", "coordinates": [2, 41]}"#), "its Point has no surface"),
        (with_ring("[[2], [3], [4]]"), "feature 1 (`2`): its geometry cannot be read"),
        (with_ring("[[2, 41], [3, 41], [2, 41]]"), "has no surface"),
        (with_ring(&format!("[{}[2, 41]]", "[2, 41],".repeat(500_000))), "and the most is 500000. Simplify it"),
        (usual[..90].to_owned(), "is not GeoJSON"),
        (r#"{"type": "Topology"}"#.to_owned(), "holds a Topology"),
    ] {
        let fault = setup(&database, &file).fail(&["serve"]);
        assert!(fault.contains("`areas`") && fault.contains("areas.geojson") && fault.contains(expected), "{fault}");
    }
    assert!(setup(&database, b"{\"name\": \"Gr\xe0cia\"}").fail(&["check"]).contains("UTF-8"));
    assert!(database.setup().with("areas", "gone.geojson").fail(&["serve"]).contains("cannot read gone.geojson"));
}

/// With one of the files in tests/inputs.
fn with_input(name: &str) -> Setup {
    setup(&Database::village(), std::fs::read(format!("{}/inputs/{name}.geojson", env!("CARGO_MANIFEST_DIR"))).unwrap())
}

#[test]
fn a_refusal_shows_the_line_that_takes_a_file_s_own_properties() {
    let setup = with_input("columns");
    let fault = setup.fail(&["check"]);
    assert!(fault.contains("Its properties are: CODI, NOM."), "{fault}");
    let (_, line) = fault.split_once("areas = ").unwrap();
    let line = line.lines().next().unwrap();
    assert_eq!(line, r#"[{ file = "areas.geojson", id = "CODI", name = "NOM", level = "district" }]"#);

    let server = setup.clone().with("areas", line.replace(" }", r#", id_prefix = "BCN-" }"#)).start();
    assert_has(
        &server.json("/areas/BCN-01"),
        json!({"name": "Barri Nord", "code": "01", "level": "district", "parent": "ES-08019"}),
    );
    assert!(setup.with("areas", line.replace("name =", "nom =")).fail(&["check"]).contains("unknown field `nom`"));
}

#[test]
fn an_area_that_does_not_touch_its_parent_stops_the_start() {
    for (input, cause) in [
        ("parent", "`ES-28013` (Aranjuez). Mend `parent`"),
        ("swap", "`ES-08019` (Barcelona). Its coordinates are swapped"),
    ] {
        let fault = with_input(input).fail(&["serve"]);
        assert!(fault.contains(&format!("it does not touch its `parent`, {cause}")), "{fault}");
    }
    let without_parent = collection(
        r#"{"id": 1, "name": "N", "level": "ward"}"#,
        &polygon("[[41.39, 2.14], [41.42, 2.14], [41.42, 2.17]]"),
    );
    assert!(
        setup(&Database::village(), without_parent)
            .succeed(&["check"])
            .contains("would lie in Spain with its coordinates swapped")
    );
}

#[test]
fn a_feature_without_a_shape_is_skipped_with_a_warning() {
    let setup = with_input("null");
    assert!(setup.succeed(&["check"]).contains("feature 2 (`BCN-99`) has no shape, so it is skipped"));
    assert_eq!(setup.start().ids("/areas/?level=district"), "BCN-1");
}

#[test]
fn a_district_does_not_outrank_the_city_of_its_name() {
    let server = with_input("namesake").start();
    server.assert_lists(&[
        ("/areas/?q=salamanca&limit=3", "ES-37274 ES-SA MAD-4"),
        ("/areas/?q=salamanca,+madrid", "MAD-4"),
    ]);
}

#[test]
fn a_zone_across_towns_and_the_sea_takes_its_projects_out_of_none() {
    with_input("coast")
        .start()
        .assert_lists(&[("/projects/?area=ZONE-1", "huerto"), ("/projects/?area=ES-08019", "huerto")]);
}
