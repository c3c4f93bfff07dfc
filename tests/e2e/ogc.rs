//! The map service. tests/clients/open_data.py reads it with GDAL.

use crate::open_data::open;
use crate::support::*;

fn ids(server: &Server, path: &str) -> String {
    let features = server.json(&format!("/ogc/collections/{path}"))["features"].take();
    features.as_array().unwrap().iter().map(|feature| feature["id"].as_str().unwrap()).collect::<Vec<_>>().join(" ")
}

#[test]
fn features_are_found_by_box_time_page_and_id() {
    let database = Database::village();
    database.rename_project("radio", "radio,libre");
    let server = open(&database).start();
    for (path, expected) in [
        ("projects/items?f=json", "huerto radio,libre cine"),
        ("projects/items?bbox=2,41,0,3,42,100", "huerto cine"),
        ("projects/items?status=funded,unfunded", "huerto radio,libre"),
        ("projects/items?datetime=0000-01-01T00:00:00Z/2020-12-31T00:00:00Z", "huerto"),
        ("calls/items?status=expired", ""),
        ("projects/items?datetime=2021-01-15T12:00:00Z", "radio,libre"),
        ("projects/items?datetime=2021-01-01/..", "radio,libre cine"),
        ("projects/items?datetime=/2020-12-31T00:00:00Z&limit=99999999999", "huerto"),
        ("calls/items?bbox=2,41,3,42", "c1"),
        ("matchers/items?datetime=2021", "m1"),
        ("areas/items?bbox=2.158,41.388,2.16,41.39&limit=3", "ES-08019 ES-B ES-CT"),
    ] {
        assert_eq!(ids(&server, path), expected, "{path}");
    }
    let first = server.json("/ogc/collections/projects/items?limit=2");
    assert_has(&first, json!({"type": "FeatureCollection", "numberMatched": 3, "numberReturned": 2}));
    let next = first["links"].as_array().unwrap().iter().find(|link| link["rel"] == "next").unwrap();
    let last = Call::new("GET", next["href"].as_str().unwrap().into()).send();
    assert_has(&last.json()["features"], json!([{"id": "cine", "geometry": null}]));
    assert!(
        !last.text().contains("\"next\"")
            && !last.text().contains("owner")
            && last.header("content-type") == "application/geo+json"
    );

    let feature = |path: &str| server.json(&format!("/ogc/collections/{path}"));
    assert_has(
        &feature("projects/items/radio%2Clibre"),
        json!({"geometry": {"coordinates": [-3.7038, 40.4168]}, "properties": {"amount": 50}}),
    );
    assert_has(
        &feature("areas/items/ES-B")["properties"],
        json!({"projects": 1, "amount_raised": 300, "amount_given": null}),
    );
    assert_has(
        &feature("areas/items?bbox=2.158,41.388,2.16,41.39&limit=1&datetime=2020-03")["features"],
        json!([{"properties": {"amount_raised": 80}}]),
    );
    for path in [
        "projects/items/draft",
        "projects/items/huerto,cine",
        "areas/items/nowhere",
        "districts/items/1",
        "users/items",
    ] {
        assert_eq!(server.get(&format!("/ogc/collections/{path}")).status, 404, "{path}");
    }
    for (query, parameter) in [
        ("limit=0", "limit"),
        ("bbox=1,2", "bbox"),
        ("datetime=soon", "datetime"),
        ("owner=ana", "owner"),
        ("f=xml", "f"),
    ] {
        for collection in ["projects", "districts", "areas"] {
            server.blames(&format!("/ogc/collections/{collection}/items?{query}"), parameter);
        }
    }
}

#[test]
fn districts_are_cells_cut_by_their_towns_with_the_api_s_sums() {
    let server = open(&Database::demo(0.01)).start();
    let found = server.json("/ogc/collections/districts/items?bbox=2.151,41.399,2.152,41.3995&datetime=2020/..");
    let cell =
        found["features"].as_array().unwrap().iter().find(|cell| cell["id"] == "41.375N 2.175E ES-08019").unwrap();
    // Its north-west corner is in the town, and its south-east one at sea.
    let ring = cell["geometry"]["coordinates"][0][0].as_array().unwrap();
    assert!(ring.contains(&json!([2.15, 41.4])) && !ring.contains(&json!([2.2, 41.35])), "{ring:?}");
    assert_has(
        &cell["properties"],
        server.json("/stats/invests/?location=41.375,2.175,0&from_date=2020&measures=invests,amount")["items"][0]
            .take(),
    );
    assert!(found["notes"][0].as_str().unwrap().contains("have no district"));
    assert_eq!(ids(&server, "districts/items?bbox=170,-10,-170,10"), "");
}

#[test]
fn a_layer_is_as_qgis_needs_it() {
    let database = Database::village();
    database.run("UPDATE project SET created = '2010-01-01' WHERE id = 'cine'");
    let server = open(&database).start();
    assert_eq!(ids(&server, "projects/items?limit=2"), "huerto radio", "those with a geometry come first");
    for collection in ["projects", "calls", "matchers"] {
        let first = server.json(&format!("/ogc/collections/{collection}/items"))["features"][0]["properties"].take();
        assert_eq!(
            first.as_object().unwrap().keys().filter(|name| name.starts_with("date_")).count(),
            1,
            "{collection}"
        );
    }
    let extent = |collection: &str| {
        server.json(&format!("/ogc/collections/{collection}"))["extent"]["spatial"]["bbox"][0].take()
    };
    assert_eq!(extent("projects"), json!([-3.7038, 40.4168, 2.159, 41.3888]));
    let [west, _, east, _] = [0, 1, 2, 3].map(|edge| extent("areas")[edge].as_f64().unwrap());
    assert!(west < -18.0 && east > 4.3, "from El Hierro to Menorca");
    assert_eq!(server.json("/ogc/collections")["collections"][0]["extent"]["spatial"]["bbox"][0], extent("projects"));

    let provinces = server.json("/ogc/collections/areas/items?level=province")["features"].take();
    assert_eq!(
        provinces.as_array().unwrap().iter().filter(|area| area["properties"]["level"] == "province").count(),
        52
    );
    server.blames("/ogc/collections/areas/items?level=county", "level");
    assert_eq!(
        server.json("/ogc/collections/areas/items?bbox=100,0,101,1")["numberMatched"],
        12,
        "the villages without an outline"
    );
}

#[test]
fn bbox_and_limit_are_declared_as_the_standard_asks() {
    let spec = open(&Database::village()).start().json("/spec");
    let parameters = spec["paths"]["/ogc/collections/areas/items"]["get"]["parameters"].as_array().unwrap();
    let declared = |name: &str| parameters.iter().find(|parameter| parameter["name"] == name).unwrap();
    let numbers = json!({"type": "array", "minItems": 4, "maxItems": 6, "items": {"type": "number"}});
    assert_has(declared("bbox"), json!({"style": "form", "explode": false, "schema": numbers}));
    assert_has(
        &declared("limit")["schema"],
        json!({"type": "integer", "minimum": 1, "maximum": 2000, "default": 2000}),
    );
    assert_eq!(spec["components"]["parameters"]["limit"], *declared("limit"));
}
