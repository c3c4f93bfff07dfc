//! `serve`, `demo`, `snapshot` and `check`.

use std::io::BufRead;
use std::os::unix::fs::PermissionsExt;

use crate::support::*;

#[test]
fn the_demo_needs_nothing_and_every_url_that_it_prints_works() {
    let unset = ["db_uri", "secret_key", "auth_enabled", "requests_limit", "cache_type", "fixed_today"];
    let mut server = unset
        .into_iter()
        .fold(Database::blank().setup(), |setup, key| setup.with(key, ""))
        .start_with(&["runserver", "--demo"]);
    let lines: Vec<String> =
        (&mut server.output).lines().map(Result::unwrap).take_while(|line| !line.contains("/login")).collect();
    let urls: Vec<_> = lines.iter().filter(|line| line.contains("http")).collect();
    assert!(urls.len() >= 5, "{lines:?}");
    eventually(|| server.get("/data/").status != 503);
    urls.iter().for_each(|url| drop(Call::new("GET", url.trim().to_owned()).send().ok()));
    assert_eq!(server.get_as(&basic("goteo", "goteo"), "/login").status, 200);
    let running = server.ids("/projects/?status=in_campaign&sort=-date-published&limit=1");
    assert!(server.json(&format!("/projects/{running}"))["rounds"]["days-remaining"].as_i64().unwrap() > 60);
    assert_eq!(server.json("/invests/?to_date=9999")["meta"]["total"], 20_000, "no donation lies in the future");
}

#[test]
fn the_demo_leaves_no_file_when_it_is_stopped_during_its_first_edition() {
    let setup =
        Database::blank().setup().with("db_uri", "").after_shell("mkdir temporary; export TMPDIR=$PWD/temporary");
    let mut server = setup.start_with(&["serve", "--demo"]);
    let files = || std::fs::read_dir(server.database.file("temporary")).unwrap().count();
    assert_eq!(files(), 1);
    server.process.ask_to_stop();
    assert!(server.process.0.wait().unwrap().success());
    assert_eq!(files(), 0);
    assert!(!server.log().contains("panicked") && !server.log().contains("ERROR"), "{}", server.log());
}

#[test]
fn demo_writes_its_scale_and_refuses_a_database_with_tables() {
    let database = Database::demo(0.002);
    assert_eq!(
        [database.number("SELECT COUNT(*) FROM user"), database.number("SELECT COUNT(*) FROM invest")],
        [400, 800]
    );
    assert!(database.setup().fail(&["demo", "--to", database.uri()]).contains("already has tables"));
    assert!(!database.setup().fail(&["demo", "--to", "postgres://a:hunter2@b/c"]).contains("hunter2"));
    assert!(database.setup().fail(&["demo", "--scale=-1", "--to", "sqlite://other.db"]).contains("scale"));
}

#[test]
fn a_snapshot_is_private_has_no_secrets_and_serves_the_same_answers() {
    let source = plain_village();
    let setup = source.database.setup().plain();
    for _ in 0..2 {
        assert!(setup.succeed(&["snapshot", "copy.db"]).contains("do not publish"));
    }
    let file = source.database.file("copy.db");
    let text = String::from_utf8_lossy(&std::fs::read(&file).unwrap()).into_owned();
    assert!(text.contains("Huerto común") && !text.contains("key-of-") && !text.contains("$2y$"));
    assert_eq!(std::fs::metadata(&file).unwrap().permissions().mode() & 0o777, 0o600);
    let copy = setup.with("db_uri", "sqlite://copy.db").start();
    for path in [
        "/projects/huerto",
        "/projects/?lang=en",
        "/invests/?location=41.39,2.16,50",
        "/invests/",
        "/users/ana",
        "/calls/c1",
        "/sdgs/",
        "/digests/reports/community/",
    ] {
        assert_eq!(figures(copy.json(path)), figures(source.json(path)), "{path}");
    }
}

#[test]
fn a_snapshot_replaces_no_other_file_and_one_from_a_later_release_is_refused() {
    let setup = Database::village().setup();
    std::fs::write(setup.database.file("notes.txt"), "mine").unwrap();
    assert!(setup.fail(&["snapshot", "notes.txt"]).contains("not a snapshot"));
    setup.succeed(&["snapshot", "copy.db"]);
    let file = setup.database.file("copy.db");
    let setup = setup.with("db_uri", "sqlite://copy.db");
    assert!(setup.fail(&["snapshot", "./copy.db"]).contains("being copied"));
    // The last byte of SQLite's `user_version`.
    let mut bytes = std::fs::read(&file).unwrap();
    assert_eq!(std::mem::replace(&mut bytes[63], 5), 4);
    std::fs::write(&file, bytes).unwrap();
    assert!(setup.fail(&["serve"]).contains("format 5"));
}

#[test]
fn a_killed_demo_or_snapshot_leaves_nothing_that_passes_for_whole() {
    let killed_while_writing = |setup: &Setup, arguments: &[&str]| {
        let mut process = Process::start(&mut setup.command(arguments));
        let is_partial = |entry: std::io::Result<std::fs::DirEntry>| {
            entry.unwrap().path().extension().is_some_and(|ending| ending == "partial")
        };
        eventually(|| std::fs::read_dir(setup.database.file("")).unwrap().any(is_partial));
        process.kill();
        assert!(!setup.database.file("out.db").exists());
    };
    killed_while_writing(&Database::blank().setup(), &["demo", "--scale", "5", "--to", "sqlite://out.db"]);
    killed_while_writing(&Database::demo(0.05).setup(), &["snapshot", "out.db"]);
}

#[test]
#[ignore = "needs MariaDB"]
fn a_killed_demo_on_mysql_cannot_be_served() {
    let database = Database::blank();
    let mut process = Process::start(&mut database.setup().command(&["demo", "--scale", "5", "--to", database.uri()]));
    eventually(|| {
        database.number(&format!(
            "SELECT COUNT(*) FROM information_schema.tables WHERE table_schema = '{}' AND table_name = 'user_location'",
            database.mysql_name()
        )) == 1
    });
    process.kill();
    assert!(database.setup().fail(&["serve"]).contains("table `project`"));
}

#[test]
fn extra_tables_and_columns_are_fine_and_missing_ones_are_named() {
    let database = Database::village();
    database.run("CREATE TABLE mail (id INT); ALTER TABLE user ADD COLUMN email TEXT");
    assert!(database.setup().succeed(&["check"]).contains("has every table and column"));
    database.run("DROP TABLE blog; ALTER TABLE invest DROP COLUMN resign");
    for command in ["serve", "check"] {
        let complaint = database.setup().fail(&[command]);
        assert!(complaint.contains("table `blog`") && complaint.contains("column `invest.resign`"), "{complaint}");
    }
}

#[test]
#[ignore = "needs MariaDB"]
fn an_account_that_may_only_select_is_enough() {
    let database = Database::village();
    let name = database.mysql_name();
    let place = database.uri().rsplit('@').next().unwrap();
    database.run(&format!("CREATE USER {name} IDENTIFIED BY 'hunter2', {name}@localhost IDENTIFIED BY 'hunter2'; GRANT SELECT ON {name}.* TO {name}, {name}@localhost"));
    let setup = database.setup().with("db_uri", format!("mysql://{name}:hunter2@{place}"));
    assert_eq!(setup.start().ids("/projects/?location=41.39,2.16,5"), "huerto");
    setup.succeed(&["snapshot", "copy.db"]);
    let complaint = setup.with("db_uri", format!("mysql://{name}:hunter3@{place}")).fail(&["check"]);
    assert!(complaint.contains("Access denied") && !complaint.contains("hunter3"), "{complaint}");
}

#[test]
fn a_start_that_cannot_work_says_what_to_fix() {
    let setup = Database::village().setup();
    std::fs::write(setup.database.file("api.toml"), "\u{feff}time_zone = 'UTC'\r\n").unwrap();
    assert!(setup.fail(&["serve", "--config", "api.toml"]).contains("Did you mean `timezone`?"));
    assert!(setup.fail(&["serve", "--config", "none.toml"]).contains("cannot read none.toml"));
    assert!(setup.clone().with("secret_key", "short").fail(&["serve"]).contains("at least 32 bytes"));
    assert!(
        setup
            .clone()
            .with("db_uri", "")
            .with("secret_key", SECRET)
            .command(&["serve"])
            .current_dir("/")
            .output()
            .is_ok_and(|output| String::from_utf8_lossy(&output.stderr).contains("serve --demo"))
    );
    assert!(setup.fail(&["serve", "--bind", setup.start().address()]).contains("--bind"));
    let report = setup.with("redis_url", format!("redis://:hunter2@127.0.0.1:{}", free_port())).fail(&["check"]);
    assert!(
        report.contains("database: ok") && report.contains("redis: FAILED") && !report.contains("hunter2"),
        "{report}"
    );
}
