//! MySQL servers as operators have them.

use std::io::{Read, Write};

use crate::support::*;

#[test]
#[ignore = "needs Oracle's MySQL"]
fn mysql_8_is_reached_with_its_default_password_plugin_and_no_tls() {
    let mysql = OracleMySql::start(&[]);
    let setup = Database::blank().setup().with("db_uri", &mysql.uri);
    setup.succeed(&["demo", "--scale", "0.001", "--to", &mysql.uri]);
    assert_eq!(setup.start().json("/invests/")["meta"]["total"], 400);
}

#[test]
fn a_server_whose_tls_is_too_old_is_named_with_the_way_round() {
    let listener = std::net::TcpListener::bind("127.0.0.1:0").unwrap();
    let uri = format!("mysql://api@{}/goteo", listener.local_addr().unwrap());
    std::thread::spawn(move || {
        // A greeting that offers every capability, TLS among them, and then the alert `protocol_version`.
        let greeting = b"\x0a5.5.62\0\x01\0\0\x0012345678\0\xff\xff\x21\x02\0\x0f\x80\x15\0\0\0\0\0\0\0\0\0\0abcdefghijkl\0mysql_native_password\0";
        for mut client in listener.incoming().flatten() {
            client.write_all(&[&[greeting.len() as u8, 0, 0, 0], &greeting[..]].concat()).unwrap();
            client.read_exact(&mut [0; 40]).unwrap();
            client.write_all(&[0x15, 3, 1, 0, 2, 2, 70]).unwrap();
            drop(client.read_to_end(&mut Vec::new()));
        }
    });
    let complaint = Database::blank().setup().with("db_uri", uri).fail(&["check"]);
    assert!(complaint.contains("ssl-mode=DISABLED"), "{complaint}");
}

#[test]
#[ignore = "needs MariaDB"]
fn an_id_that_latin1_cannot_hold_matches_nothing() {
    let database = Database::village();
    for table in ["user", "user_api", "user_lang", "`call`", "matcher"] {
        database.run(&format!("ALTER TABLE {table} CONVERT TO CHARACTER SET latin1"));
    }
    let server = database.run("UPDATE project SET owner = 'Łukasz' WHERE id = 'radio'").setup().start();
    for list in ["users", "calls", "matchers"] {
        assert_eq!(server.get(&format!("/{list}/%C5%81ukasz")).status, 404, "{list}");
    }
    assert_eq!(server.get_as(&basic("Łukasz", "x"), "/login").status, 401);
    assert_has(
        &server.json("/projects/")["items"],
        json!([{"owner-name": "Olga"}, {"owner-name": null}, {"owner-name": "Dan"}]),
    );
}

#[test]
#[ignore = "needs MariaDB"]
fn a_column_grant_on_project_account_is_enough() {
    let database = Database::village();
    database
        .run("ALTER TABLE project_account ADD bank TEXT; INSERT INTO project_account VALUES ('huerto', 10, 'IBAN')");
    let name = database.mysql_name();
    let place = database.uri().rsplit('@').next().unwrap();
    database.run(&format!(
        "CREATE USER {name}, {name}@localhost; GRANT SELECT (project, fee) ON project_account TO {name}, {name}@localhost; \
        BEGIN NOT ATOMIC FOR t IN (SELECT table_name AS n FROM information_schema.tables WHERE table_schema = DATABASE() \
        AND table_name <> 'project_account') DO EXECUTE IMMEDIATE CONCAT('GRANT SELECT ON `', t.n, '` TO {name}, {name}@localhost'); END FOR; END"
    ));
    let setup = database.setup().with("db_uri", format!("mysql://{name}@{place}"));
    assert_eq!(setup.start().json("/reports/money/")["fee-amount"], 30.0);
    setup.succeed(&["snapshot", "copy.db"]);
}

#[test]
#[ignore = "needs MariaDB, in UTC"]
fn check_warns_when_the_session_zone_is_not_the_setting() {
    let setup = Database::village().setup();
    let warns = |zone| setup.clone().with("timezone", zone).succeed(&["check"]).contains("session time zone");
    assert_eq!(["UTC", "Europe/Madrid", "Europe/London"].map(warns), [false, true, true]);
}

#[test]
#[ignore = "needs Oracle's MySQL"]
fn connections_that_mysql_8_closed_as_idle_cost_no_request() {
    let mysql = OracleMySql::start(&["--wait-timeout=2"]);
    let setup = Database::blank().setup().with("db_uri", &mysql.uri).with("users", "{bot = {password = 'beep'}}");
    setup.succeed(&["demo", "--scale", "0", "--to", &mysql.uri]);
    let server = setup.with("state_uri", format!("{}_state", mysql.uri)).start();
    for _ in 0..2 {
        let statuses =
            ["/readyz", "/subscriptions/", "/readyz"].map(|path| server.get_as(&basic("bot", "beep"), path).status);
        assert_eq!(statuses, [200; 3]);
        std::thread::sleep(std::time::Duration::from_secs(3));
    }
}

#[test]
#[ignore = "needs Oracle's MySQL"]
fn rows_do_not_freeze_on_a_server_without_autocommit() {
    let mysql = OracleMySql::start(&["--autocommit=0", "--completion-type=CHAIN"]);
    let database = Database::at(&mysql.uri).with_village();
    let server = database.setup().with("db_pool_size", 1).with("auth_enabled", true).start();
    let status = || server.get_as(&basic("ana", "key-of-ana"), "/calls/c1").status;
    assert_eq!(status(), 200);
    database.run("UPDATE user SET active = 0 WHERE id = 'ana'; COMMIT");
    eventually(|| status() == 401);
}
