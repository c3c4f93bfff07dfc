//! Editions on replicas, in a folder that others use too, and during a restore.

use crate::open_data::{FULL_DISK, edition_folders, editions, open, ready, table};
use crate::support::*;

/// Empty while it is not served.
fn version(server: &Server) -> String {
    let answer = server.get("/data/datapackage.json");
    answer.json()["version"].as_str().unwrap_or_default().to_owned()
}

#[test]
fn replicas_that_share_a_folder_share_the_edition_also_after_it_is_wiped() {
    let database = Database::village();
    let setup = open(&database).eager();
    let one = ready(setup.start());
    let first = version(&one);
    database.donate(11, "cine", 25);
    let other = ready(setup.start());
    let newest = version(&other);
    assert!(!newest.is_empty() && newest != first);
    eventually(|| {
        assert!(["", newest.as_str()].contains(&version(&one).as_str()));
        version(&one) == newest
    });

    std::fs::remove_dir_all(database.file("goteoapi-open-data")).unwrap();
    let third = setup.start();
    let all = [&one, &other, &third];
    eventually(|| all.iter().all(|server| version(server) == newest));
    std::thread::sleep(std::time::Duration::from_secs(3));
    assert!(all.iter().map(|server| editions(server, "written")).sum::<f64>() <= 4.0);
    eventually(|| edition_folders(&database).len() == 1);
}

#[test]
fn only_editions_are_ever_deleted() {
    let database = Database::village();
    let others = [
        "1/photos/mine.txt",
        "2024/projects.csv",
        "goteoapi-edition-notes/projects.csv",
        "goteoapi-edition-7/mine.txt",
    ];
    let others = others.map(|path| database.file(&format!("goteoapi-open-data/{path}")));
    for path in &others {
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(path, "mine").unwrap();
    }
    ready(open(&database).start());
    assert!(others.iter().all(|path| path.exists()));
}

#[test]
fn a_withdrawn_edition_goes_before_the_next_is_written() {
    let database = Database::village();
    let setup = open(&database).eager();
    drop(ready(setup.start()));
    database.run("DELETE FROM project_location WHERE id = 'radio'");
    let without_room = setup.after_shell(FULL_DISK).start();
    eventually(|| without_room.log().contains("cannot be written"));
    eventually(|| edition_folders(&database).is_empty());
}

#[test]
fn no_edition_is_written_of_a_half_restored_database_and_a_whole_one_follows() {
    let database = Database::demo(0.004);
    let server = ready(open(&database).eager().start());
    for (emptied, file) in [("reward", "rewards"), ("invest", "invests"), ("project_category", "project_categories")] {
        let rows = table(&server, file).len();
        let warnings = server.log().matches("as during a restore").count();
        database.run(&format!("CREATE TABLE kept AS SELECT * FROM {emptied}; DELETE FROM {emptied}"));
        let is_whole = || {
            let answer = server.get(&format!("/data/{file}.csv"));
            assert!(
                answer.status == 503 || csv::Reader::from_reader(&answer.bytes[..]).records().count() == rows,
                "{emptied}"
            );
            answer.status == 200
        };
        eventually(|| server.log().matches("as during a restore").count() > warnings);
        for _ in 0..20 {
            is_whole();
            std::thread::sleep(std::time::Duration::from_millis(100));
        }
        database.run(&format!("INSERT INTO {emptied} SELECT * FROM kept; DROP TABLE kept"));
        eventually(|| is_whole() && server.get("/readyz").status == 200);
    }
}

#[test]
fn a_server_that_starts_during_a_restore_writes_another_edition_once_the_rows_are_back() {
    let database = Database::demo(0.004);
    database.run("CREATE TABLE kept AS SELECT * FROM invest; DELETE FROM invest");
    let server = ready(open(&database).eager().start());
    database.run("INSERT INTO invest SELECT * FROM kept");
    eventually(|| editions(&server, "written") == 2.0);
    assert_eq!(server.json("/invests/")["meta"]["total"], table(&server, "invests").len());
}
