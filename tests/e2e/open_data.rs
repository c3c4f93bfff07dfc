//! The open data's files. tests/clients/open_data.py reads them with other people's programs.

use std::collections::BTreeMap;
use std::io::{Read, Write};

use sha2::{Digest, Sha256};

use crate::support::*;

/// Writes fail beyond 100 kB, as on a full disk.
pub const FULL_DISK: &str = "trap '' XFSZ; ulimit -f 200";

pub fn open(database: &Database) -> Setup {
    database.setup().with("open_data", true).with("data_license", "CC BY-SA 4.0").with("metrics_remotes", "127.0.0.1")
}

pub fn edition_folders(database: &Database) -> Vec<std::path::PathBuf> {
    let entries = std::fs::read_dir(database.file("goteoapi-open-data")).unwrap().map(|entry| entry.unwrap().path());
    entries.filter(|path| path.to_str().unwrap().contains("goteoapi-edition-")).collect()
}

pub fn editions(server: &Server, outcome: &str) -> f64 {
    server.metric(&format!("open_data_editions_total{{outcome=\"{outcome}\"}}"))
}

pub fn ready(server: Server) -> Server {
    eventually(|| server.get("/metrics").text().contains("outcome=\"written\"} 1"));
    server
}

pub fn table(server: &Server, name: &str) -> Vec<BTreeMap<String, String>> {
    let file = server.get(&format!("/data/{name}.csv")).ok();
    csv::Reader::from_reader(file.bytes.as_slice()).deserialize().map(Result::unwrap).collect()
}

fn column(server: &Server, name: &str, column: &str) -> String {
    table(server, name).iter().map(|row| row[column].as_str()).collect::<Vec<_>>().join("|")
}

fn file_names(server: &Server) -> Vec<String> {
    server.get("/data/SHA256SUMS").ok().text().lines().map(|line| line.split_once("  ").unwrap().1.to_owned()).collect()
}

#[test]
fn it_is_off_by_default_and_needs_a_licence_and_the_protective_rules() {
    let database = Database::village();
    let server = database.setup().start();
    assert_eq!(["/data/", "/data/projects.csv", "/ogc/"].map(|path| server.get(path).status), [404; 3]);
    for (setup, fix) in [
        (open(&database).with("data_license", ""), "Set `data_license`"),
        (open(&database).plain(), "cannot be taken back"),
        (open(&database).with("modules", "opendata"), "`stats` module"),
    ] {
        assert!(setup.fail(&["serve"]).contains(fix), "{fix}");
        assert!(setup.with("open_data", false).fail(&["export", "out"]).contains(fix), "{fix}");
    }
}

#[test]
fn its_routes_need_no_key_are_limited_and_open_nothing_else() {
    let server = ready(open(&Database::village()).with("auth_enabled", true).with("requests_limit", 3).start());
    let paths = ["/data/", "/ogc/collections/projects/items", "/data/goteo.zip", "/data/projects.csv", "/ogc/"];
    assert_eq!(paths.map(|path| server.get(path).status), [200, 200, 200, 429, 429]);
    assert_eq!(["/projects/", "/areas/", "/stats/invests/"].map(|path| server.get(path).status), [401; 3]);
}

#[test]
fn the_village_s_tables_name_no_account_and_keep_texts_as_texts() {
    let database = Database::village();
    database.run(
        "UPDATE invest SET project = 'draft', `call` = 'c2' WHERE id = 9; UPDATE invest SET datetime = '2020-02-02 17:43:21';
        UPDATE project SET subtitle = 'Two \"lines\",\nand more' WHERE id = 'radio'",
    );
    let server = ready(open(&database).start());
    for (name, field, expected) in [
        ("projects", "name", "Huerto común|Ràdio|'=Cine <b>\"libre\"</b> & más"),
        ("projects", "subtitle", "Verdura y radio|Two \"lines\",\nand more|"),
        ("projects", "municipality_id", "ES-08019|ES-28079|"),
        ("projects", "date_published", "2020-02-01|2021-01-15|2024-06-01"),
        ("invests", "id", "1|2|3|4|5|6|7|8|9"),
        ("invests", "amount", "100|100|20|50|30|40|10|25|10"),
        ("invests", "project_id", "huerto|huerto|huerto|huerto|huerto|radio|radio||"),
        ("invests", "is_top_up", "false|false|false|false|false|false|false|true|false"),
        ("invests", "call_id", "c1|c1||c1|||||"),
        ("invests", "source", "call|crowd|crowd|crowd|crowd|crowd|crowd|crowd|crowd"),
        ("costs", "required", "true|false"),
        ("nodes", "id", "barcelona|goteo"),
        ("project_categories", "category_id", "1|2|1"),
        ("project_matchers", "project_id", "radio"),
    ] {
        assert_eq!(column(&server, name, field), expected, "{name}.{field}");
    }
    for name in file_names(&server).iter().filter(|name| name.ends_with(".csv") && !name.starts_with("areas")) {
        let text = server.get(&format!("/data/{name}")).text().to_lowercase();
        let words: Vec<&str> = text.split(|letter: char| !letter.is_alphanumeric()).collect();
        assert!(
            ["ana", "bea", "cai", "dan", "olga", "sam", "núñez", "draft"].iter().all(|secret| !words.contains(secret)),
            "{name}"
        );
        assert!(!text.contains("17:43"), "{name}");
    }
    for path in ["/data/edition.json", "/data/goteoapi-lock", "/data/..%2Fgoteo.db", "/data/users.csv"] {
        assert_eq!(server.get(path).status, 404, "{path}");
    }
}

#[test]
fn sums_over_the_files_are_the_api_s() {
    let server = ready(open(&Database::demo(0.012)).start());
    let invests = table(&server, "invests");
    for (by, field) in [
        ("source", "source"),
        ("area", "province_id"),
        ("country", "country_code"),
        ("project", "project_id"),
        ("method", "method"),
    ] {
        let mut sums = BTreeMap::<&str, i64>::new();
        invests.iter().for_each(|row| *sums.entry(&row[field]).or_default() += row["amount"].parse::<i64>().unwrap());
        let groups = server.json(&format!("/stats/invests/?by={by}&measures=amount"));
        let groups = groups["items"].as_array().unwrap().iter();
        assert_eq!(
            sums,
            groups.map(|row| (row[by].as_str().unwrap_or(""), row["amount"].as_i64().unwrap())).collect(),
            "{by}"
        );
    }
    let barcelona = table(&server, "areas").into_iter().find(|row| row["id"] == "ES-08019").unwrap();
    for (field, question) in
        [("amount_raised", "invests/?project_area"), ("amount_given", "invests/?source=crowd&area")]
    {
        assert_eq!(
            [barcelona[field].clone()],
            server.lines(&format!("/stats/{question}=ES-08019&measures=raised-amount"))[..]
        );
    }
    assert_eq!(table(&server, "areas").iter().filter(|row| row["is_province"] == "true").count(), 52);
    for name in ["projects", "rewards", "costs", "needs", "calls", "matchers"] {
        assert_eq!(server.json(&format!("/{name}/"))["meta"]["total"], table(&server, name).len(), "{name}");
    }
}

#[test]
fn the_file_of_donations_tells_neither_their_ids_nor_their_order_nor_a_town() {
    let database = Database::demo(0.004);
    let file = || {
        open(&database).succeed(&["export", "out"]);
        std::fs::read_to_string(database.file("out/invests.csv")).unwrap()
    };
    let before = file();
    assert!(
        before.lines().next().unwrap().ends_with(",matcher_id,country_code,region_id,province_id,precision")
            && before.contains(",ES,ES-CT,ES-B")
    );
    database.run("UPDATE invest SET id = 900000 - id; UPDATE invest_location SET id = 900000 - id; UPDATE invest_reward SET invest = 900000 - invest");
    assert!(file() == before);
}

#[test]
fn from_the_moment_that_the_api_stops_showing_something_no_file_has_it() {
    let database = Database::village();
    database.run("INSERT INTO node (id, name, active) VALUES ('goteo', 'Canal', 1)");
    let server = ready(open(&database).with("stats_max_age", 86_400).start());
    for (change, path, file, gone) in [
        ("UPDATE project SET name = '' WHERE id = 'radio'", "/projects/", "projects", "Ràdio"),
        ("UPDATE project SET subtitle = NULL", "/projects/huerto", "projects", "Verdura"),
        ("DELETE FROM reward WHERE id = 3", "/projects/huerto", "rewards", "Cesta"),
        ("UPDATE cost SET cost = 'x' WHERE id = 2", "/costs/", "costs", "Palas"),
        ("DELETE FROM invest WHERE id = 6", "/invests/6", "invests", "2021-01-20"),
        ("UPDATE `call` SET name = 'x'", "/calls/c1", "calls", "Convocatoria"),
        ("UPDATE matcher SET active = 0", "/matchers/", "matchers", "Fondo"),
        ("UPDATE node SET name = 'x'", "/nodes/", "nodes", "Canal"),
        ("UPDATE project SET status = 2 WHERE id = 'cine'", "/projects/cine", "projects", "cine"),
    ] {
        let file = format!("/data/{file}.csv");
        assert!(server.get(&file).ok().text().contains(gone), "{change}");
        database.run(change);
        assert!(!server.get(path).text().contains(gone), "{change}");
        eventually(|| {
            let answer = server.get(&file);
            assert!(answer.status == 503 || !answer.text().contains(gone), "{change}");
            answer.status == 200
        });
    }
}

#[test]
fn a_file_has_its_checksum_and_can_be_read_in_parts() {
    let server = ready(open(&Database::village()).start());
    let path = "/data/invests.parquet";
    let whole = server.get(path).ok();
    let length = whole.bytes.len();
    let digest = hex::encode(Sha256::digest(&whole.bytes));
    assert!(server.get("/data/SHA256SUMS").text().contains(&format!("{digest}  invests.parquet")));
    let head = server.call("HEAD", path).header("Origin", "https://example.org").send();
    assert_eq!([head.header("content-length"), head.header("etag")], [length.to_string(), format!("\"{digest}\"")]);
    assert!(
        head.header("access-control-expose-headers").contains("Content-Range")
            && head.header("accept-ranges") == "bytes"
    );

    let with = |headers: &[(&str, &str)]| {
        headers.iter().fold(server.call("GET", path), |call, (name, value)| call.header(name, value)).send()
    };
    for (range, expected) in [("0-3", 0..4), ("-4", length - 4..length), ("10-999999", 10..length), ("7-", 7..length)] {
        let part = with(&[("Range", &format!("bytes={range}"))]);
        assert_eq!(part.header("content-range"), format!("bytes {}-{}/{length}", expected.start, expected.end - 1));
        assert_eq!((part.status, &part.bytes[..]), (206, &whole.bytes[expected]));
    }
    for (headers, status) in [
        (&[("Range", "bytes=999999-")][..], 416),
        (&[("Range", "bytes=0-1,5-6")], 200),
        (&[("Range", "bytes=-999999")], 200),
        (&[("Range", "bytes=0-3"), ("If-Range", "\"another\"")], 200),
        (&[("Range", "bytes=0-3"), ("If-Range", whole.header("etag"))], 206),
        (&[("Range", "bytes=0-3"), ("If-Range", whole.header("last-modified"))], 206),
        (&[("Range", "bytes=0-3"), ("If-Range", "Fri, 01 Jan 2100 00:00:00 GMT")], 200),
        (&[("Range", "bytes=0-3"), ("If-Unmodified-Since", "Sat, 01 Jan 2000 00:00:00 GMT")], 412),
        (&[("Range", "bytes=0-3"), ("If-Unmodified-Since", whole.header("last-modified"))], 206),
        (&[("If-Match", "\"another\"")], 412),
        (&[("If-None-Match", whole.header("etag"))], 304),
        (&[("If-Modified-Since", whole.header("last-modified"))], 304),
    ] {
        assert_eq!(with(headers).status, status, "{headers:?}");
    }
}

#[test]
fn an_export_is_the_same_files_and_only_replaces_an_export() {
    let database = Database::village();
    let setup = open(&database)
        .with("public_url", "https://api.example.org")
        .with("open_data_publisher", "A </script> & \"B\"");
    let server = ready(setup.start());
    let version = server.json("/data/datapackage.json")["version"].as_str().unwrap().to_owned();
    for _ in 0..2 {
        assert!(setup.succeed(&["export", "site/data"]).contains(&version) && version.starts_with("2024-06-15-"));
    }
    let names = [file_names(&server), vec!["catalog.ttl".into(), "SHA256SUMS".into()]].concat();
    assert_eq!(std::fs::read_dir(database.file("site/data")).unwrap().count(), names.len() + 1);
    assert_eq!(std::fs::read_dir(database.file("site")).unwrap().count(), 1);
    for name in names {
        assert!(
            std::fs::read(database.file(&format!("site/data/{name}"))).unwrap()
                == server.get(&format!("/data/{name}")).bytes,
            "{name}"
        );
    }
    let page = std::fs::read_to_string(database.file("site/data/index.html")).unwrap();
    assert!(
        page.contains(&format!("(2024). Goteo open data, version {version}")) && page.matches("</script>").count() == 1
    );
    assert!(
        page.contains("\"contentUrl\":\"https://api.example.org/data/goteo.zip\"")
            && page.contains("licenses/by-sa/4.0/")
    );

    assert!(setup.fail(&["export", "site"]).contains("has `data`, which no export wrote"));
    assert!(setup.after_shell(FULL_DISK).fail(&["export", "site/data"]).contains("too large"));
    assert!(
        database.file("site/data/goteo.zip").exists() && std::fs::read_dir(database.file("site")).unwrap().count() == 1
    );
}

#[test]
fn a_new_policy_or_a_withdrawal_brings_a_new_edition_and_a_donation_does_not() {
    let database = Database::demo(0.004);
    let project = database.texts("SELECT project FROM call_project ORDER BY 1").remove(0);
    std::fs::write(database.file("settings.toml"), "").unwrap();
    let server = ready(open(&database).eager().start_with(&["serve", "--config", "settings.toml"]));
    let has = |name: &str, text: &str| server.get(&format!("/data/{name}.csv")).ok().text().contains(text);
    let after_edition = |number: f64| eventually(|| editions(&server, "written") == number);
    let mut download = std::net::TcpStream::connect(server.address()).unwrap();
    download.write_all(b"GET /data/areas.csv HTTP/1.0\r\n\r\n").unwrap();
    download.read_exact(&mut [0; 12]).unwrap();
    let first_areas = server.get("/data/areas.csv").bytes;

    database.donate(900_000, &project, 77_777);
    eventually(|| server.json("/invests/")["items"][0]["id"] == 900_000);
    std::thread::sleep(std::time::Duration::from_secs(1));
    assert!(!has("invests", "77777") && editions(&server, "written") == 1.0);

    std::fs::write(database.file("settings.toml"), format!("withheld = ['{project}']")).unwrap();
    server.process.hang_up();
    after_edition(2.0);
    assert!(file_names(&server).iter().filter_map(|name| name.strip_suffix(".csv")).all(|name| !has(name, &project)));
    let mut rest = Vec::new();
    download.read_to_end(&mut rest).unwrap();
    assert!(rest.ends_with(&first_areas) && first_areas != server.get("/data/areas.csv").bytes);

    let placed = || table(&server, "invests").iter().filter(|row| !row["country_code"].is_empty()).count();
    let placed_before = placed();
    database.run(&format!(
        "UPDATE invest_location SET locable = 0 WHERE id = {}",
        server.ids("/invests/?country=ES&limit=1")
    ));
    after_edition(3.0);
    assert!(placed() < placed_before);
    let last = table(&server, "projects").pop().unwrap();
    database.run(&format!("UPDATE project SET status = 2 WHERE id = '{}'", last["id"]));
    after_edition(4.0);
    assert!(!has("projects", &last["id"]));
    eventually(|| edition_folders(&database).len() == 1);
}

#[test]
fn a_full_disk_or_a_crash_leaves_the_last_edition_unless_some_of_it_is_withdrawn() {
    let database = Database::village();
    let setup = open(&database).eager();
    let failing = |setup: Setup| {
        let server = setup.after_shell(FULL_DISK).start();
        eventually(|| server.log().contains("cannot be written") && editions(&server, "failed") >= 1.0);
        server
    };
    let waiting = failing(setup.clone()).get("/data/projects.csv");
    assert_eq!((waiting.status, waiting.header("retry-after")), (503, "5"));

    let zip = ready(setup.start()).get("/data/goteo.zip").ok().bytes;
    let mut crashing = setup.clone().after_shell("ulimit -c 0; ulimit -f 200").command(&["serve"]);
    assert!(!crashing.output().unwrap().status.success());
    let next_day = failing(setup.clone().with("fixed_today", "2024-06-16"));
    assert!(next_day.get("/data/goteo.zip").ok().bytes == zip);
    database.run("DELETE FROM project_location WHERE id = 'radio'");
    eventually(|| next_day.get("/data/goteo.zip").status == 503);
    drop(next_day);
    assert_eq!(failing(setup.clone()).get("/data/").status, 503);
    assert_eq!(column(&ready(setup.start()), "projects", "latitude"), "41.3888||");
}

#[test]
fn the_page_is_one_of_the_site_and_explains_the_currency_and_the_coded_values() {
    let setup = open(&Database::village()).with("currency", "MXN");
    let server = ready(setup.start());
    let page = |server: &Server, path: &str| Page::parse(path, &server.get(path).ok().text());
    page(&server, "/data/")
        .shows("header [aria-current=page]", &["Open data"])
        .shows("#edition", &["Currency MXN"])
        .shows("#invests li", &["tpv : By card", "pool-returned : In the donor's wallet: a top-up"])
        .shows("#citation textarea[data-copy]", &[&format!("{}/data/", server.url)]);
    let spanish = page(&server, "/data/?lang=es");
    spanish.shows("h1", &["Datos abiertos de Goteo"]).shows("#invests", &["Donaciones válidas", "tpv : Con tarjeta"]);
    assert_eq!(spanish.attribute("header [lang=ca]", "href"), "/data/?lang=ca");
    assert_eq!(server.json("/data/datapackage.json")["currency"], "MXN");

    let alone = page(&ready(setup.with("modules", "opendata,stats").start()), "/data/?lang=ca");
    assert_eq!(
        (alone.texts("h1"), alone.count("link[rel=stylesheet], header")),
        (vec!["Dades obertes de Goteo".into()], 0)
    );
}
