//! CSV, NDJSON and GeoJSON. tests/clients/readers.py opens them with pandas and GDAL.

use std::collections::HashMap;

use crate::support::*;

fn csv(server: &Server, path: &str) -> Vec<HashMap<String, String>> {
    let answer = server.get(path).ok();
    assert!(answer.text().starts_with('\u{feff}') && answer.text().ends_with("\r\n"));
    csv::Reader::from_reader(&answer.bytes[..]).deserialize().map(Result::unwrap).collect()
}

#[test]
fn csv_is_flat_with_iso_dates_and_no_formulas() {
    let server = plain_village();
    let rows = csv(&server, "/projects/?format=csv");
    assert_eq!(
        [&rows[0]["name"], &rows[0]["date-published"], &rows[1]["longitude"], &rows[2]["optimum"]],
        ["Huerto común", "2020-02-01", "-3.7038", ""]
    );
    assert_eq!(rows[2]["name"], "'=Cine <b>\"libre\"</b> & más");
    assert_eq!(csv(&server, "/users/?format=csv")[0]["date-created"], "2019-03-01T10:00:00+01:00");
    assert_eq!(csv(&server, "/categories/?format=csv")[1]["social-commitment.name"], "Cuidar");
    assert_eq!(csv(&server, "/reports/rewards/?format=csv")[0]["rewards-per-amount.rewards-between-15-30"], "3");
    assert!(server.get("/invests/?format=csv&project=none").text().starts_with("\u{feff}id,project,amount,"));
}

#[test]
fn donations_from_the_ledger_equal_those_from_the_database() {
    const OF_LEDGER: &str = "id,project,amount,status,type,resign,date-created,date-invested,latitude,longitude,region,\
        method,source,district,country,areas,precision";
    let setup = Database::demo(0.02).setup();
    for server in [setup.start(), setup.plain().start()] {
        let from_ledger = csv(&server, &format!("/invests/?format=csv&limit=all&fields={OF_LEDGER}"));
        let mut from_database = csv(&server, &format!("/invests/?format=csv&limit=all&fields={OF_LEDGER},currency"));
        for row in &mut from_database {
            row.remove("currency");
        }
        assert!(from_ledger.len() > 5000 && from_ledger == from_database);
    }
}

#[test]
fn a_digest_is_a_row_per_period() {
    let server = Database::village().setup().with("initial_year", 2020).start();
    let rows = csv(&server, "/digests/reports/money/?format=csv");
    assert_eq!(
        rows.iter().map(|row| format!("{}={}", row["period"], row["pledged"])).collect::<Vec<_>>(),
        ["2020=300", "2021=65", "2022=0", "2023=0", "2024=10"]
    );
    let months = csv(&server, "/digests/categories/?format=csv&year=2020");
    assert_eq!(
        (months.len(), months[1]["to_date"].as_str(), months[1]["1.total-projects"].as_str()),
        (12, "2020-02-29", "1")
    );
}

#[test]
fn geojson_has_longitude_first_and_a_null_geometry_without_a_place() {
    let answer = village().call("GET", "/projects/").header("Accept", "application/geo+json").send();
    assert_eq!(answer.header("content-type"), "application/geo+json");
    let first = json!({"type": "Feature", "id": "huerto", "geometry": {"type": "Point", "coordinates": [2.159, 41.3888]}, "properties": {"amount": 300}});
    assert_has(
        &answer.json(),
        json!({"type": "FeatureCollection", "features": [first, {"id": "radio"}, {"geometry": null}]}),
    );
}

#[test]
fn limit_all_streams_the_whole_selection_in_every_format() {
    let server = Database::demo(0.003).setup().start();
    let ids = |rows: Vec<Value>| rows.iter().map(|row| row["id"].as_i64().unwrap()).collect::<Vec<_>>();
    let lines =
        ids(server.get("/invests/?limit=all&format=ndjson").text().lines().map(|line| line.parse().unwrap()).collect());
    assert!(lines.len() == 1200 && lines.is_sorted_by(|one, other| one > other));
    assert_eq!(ids(server.json("/invests/?limit=all&format=geojson")["features"].as_array().unwrap().clone()), lines);
    assert_eq!(csv(&server, "/invests/?limit=ALL&format=csv").len(), 1200);
    assert_eq!(server.json("/invests/?limit=all&format=geojson&project=none")["features"], json!([]));
}

#[test]
fn other_formats_are_refused() {
    let server = village();
    assert!(server.blames("/projects/?format=xml", "format").contains("csv"));
    server.blames("/users/?format=geojson", "format");
    server.blames("/projects/?limit=all", "limit");
    assert_eq!(server.call("GET", "/projects/").header("Accept", "application/xml").send().status, 406);
    assert_eq!(
        server.database.setup().with("max_exports", 0).start().get("/projects/?limit=all&format=csv").status,
        503
    );
}

#[test]
fn an_exported_donation_has_the_fields_of_its_json() {
    let server = plain_village();
    let lines = server.get("/invests/?limit=all&format=ndjson").text();
    let undated = |row: &Value| {
        let members = row.as_object().unwrap().iter();
        members
            .map(|(name, value)| {
                format!("{name}={}", if name.starts_with("date-") { value.is_null().into() } else { value.clone() })
            })
            .collect::<Vec<_>>()
    };
    let exported: Vec<_> = lines.lines().map(|line| undated(&line.parse().unwrap())).collect();
    assert_eq!(
        exported,
        server.json("/invests/?limit=50")["items"].as_array().unwrap().iter().map(undated).collect::<Vec<_>>()
    );
}

#[test]
fn an_export_honours_any_limit_and_a_long_one_is_compressed() {
    let server = Database::demo(0.003).setup().start();
    let rows = |query: &str| csv(&server, &format!("/invests/?format=csv&{query}"));
    assert_eq!(
        ["limit=51", "limit=700", "limit=700&page=1", "limit=100000"].map(|query| rows(query).len()),
        [51, 700, 500, 1200]
    );
    assert_eq!(rows("limit=700&page=1")[0], rows("limit=all")[700]);
    assert_eq!(server.json("/invests/?limit=100000")["meta"]["limit"], 50);

    let path = "/invests/?format=geojson&limit=all";
    let packed = server.call("GET", path).header("Accept-Encoding", "gzip").send();
    let unpacked = std::io::read_to_string(flate2::read::GzDecoder::new(&packed.bytes[..])).unwrap();
    assert_eq!((packed.header("content-encoding"), &unpacked), ("gzip", &server.get(path).text()));
    assert!(packed.bytes.len() < unpacked.len() / 5);
}

#[test]
fn semicolons_come_with_decimal_commas_in_numbers_only() {
    let server = Database::village().run("UPDATE project SET name = 'v1.2; sí' WHERE id = 'huerto'").setup().start();
    let text = server.get("/projects/?format=csv&delimiter=;&limit=1&fields=name,amount,latitude").text();
    assert_eq!(text, "\u{feff}name;amount;latitude\r\n\"v1.2; sí\";300,0;41,3888\r\n");
    assert!(
        server.get("/digests/reports/money/?format=csv&delimiter=%3B").text().starts_with("\u{feff}period;from_date;")
    );
    server.blames("/projects/?format=csv&delimiter=x", "delimiter");
}

#[test]
fn a_file_s_name_says_when_it_is_a_part() {
    let server = village();
    for (query, name) in [
        ("/invests/?", "invests"),
        ("/invests/?limit=4&page=1&", "invests-part-5-to-8-of-9"),
        ("/invests/?page=5&", "invests-part-none-of-9"),
        ("/stats/invests/?by=year&limit=2&", "stats-invests-part-1-to-2-of-5"),
    ] {
        let answer = server.get(&format!("{query}format=csv")).ok();
        assert_eq!(answer.header("content-disposition"), format!("attachment; filename=\"{name}.csv\""));
    }
}
