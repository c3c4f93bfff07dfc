//! The ledger follows the database.

use rand::rngs::StdRng;
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};

use crate::support::*;

/// Several blocks of users, donations, places and interests.
const SCALE: f64 = 0.013;

/// A server that polls, but makes no check while a test runs.
fn polling(database: &Database, privacy: &str) -> Server {
    database.setup().with("privacy", privacy).with("stats_max_age", 86_400).with("metrics_remotes", "127.0.0.1").start()
}

/// A donation whose donor, project, owner, reward and place are all as new as it is.
fn new_donation(id: i64, name: &str) -> String {
    format!(
        "INSERT INTO user (id, name, active, hide, created) VALUES ('{name}', 'Donor', 1, 0, '2024-06-15 09:00:00'), ('z{name}', 'Owner', 1, 0, NULL);
        INSERT INTO project (id, name, status, owner, published) VALUES ('{name}', 'Xilófono', 3, 'z{name}', '2024-06-15');
        INSERT INTO project_category (project, category) VALUES ('{name}', 2);
        INSERT INTO reward (id, project, amount, type) VALUES (-{id}, '{name}', 20, 'individual');
        INSERT INTO invest (id, user, project, amount, status, method, anonymous, resign, invested) VALUES ({id}, '{name}', '{name}', 25, 1, 'tpv', 0, 0, '2024-06-15');
        INSERT INTO invest_reward (invest, reward) VALUES ({id}, -{id});
        INSERT INTO invest_location (id, latitude, longitude, locable, city) VALUES ({id}, 41.39, 2.16, 1, 'Here');"
    )
}

/// Declares a test under each privacy setting.
macro_rules! under_each_privacy {
    ($(#[$attribute:meta])* $name:ident) => {
        mod $name {
            #[test]
            $(#[$attribute])*
            fn protective() {
                super::$name("protective");
            }

            #[test]
            $(#[$attribute])*
            fn plain() {
                super::$name("plain");
            }
        }
    };
}

under_each_privacy!(a_new_donation_comes_with_its_donor_project_reward_and_place);
fn a_new_donation_comes_with_its_donor_project_reward_and_place(privacy: &str) {
    let database = Database::demo(SCALE);
    let server = polling(&database, privacy);
    database.begin(&new_donation(9_000_001, "marta"))();
    eventually(|| server.ids("/invests/?limit=1") == "9000001");
    server.assert_lists(&[
        ("/invests/?project=marta&category=2&location=41.39,2.16,10", "9000001"),
        ("/users/?q=donor", "marta"),
        ("/projects/marta/donors/", "marta"),
        ("/projects/?q=xilofono", "marta"),
        ("/users/?q=owner", "zmarta"),
    ]);
    assert_eq!(server.json("/projects/marta")["rewards"][0]["purchased-units"], 1);
}

#[test]
#[ignore = "needs MariaDB"]
fn a_donation_that_is_anonymous_in_any_way_brings_nothing_of_its_account() {
    let database = Database::demo(SCALE);
    let server = polling(&database, "protective");
    let people = || server.json("/reports/community/?location=41.39,2.16,30")["users"].clone();
    let before = people();
    let project = database.texts("SELECT id FROM project WHERE status = 3").remove(0);
    database.begin(&format!(
        "INSERT INTO user (id, name, active, hide, created) VALUES ('secreta', 'Secreta', 1, 0, '2024-06-14 23:59:00'), ('secretb', 'Hidden', 1, 1, NULL);
        INSERT INTO user_location (id, latitude, longitude, locable) VALUES ('secreta', 41.39, 2.16, 1);
        INSERT INTO invest (id, user, project, amount, status, anonymous, invested) VALUES
            (9000001, 'secreta', NULL, 25, 1, 0, '2024-06-15'), (9000002, 'secreta', '{project}', 25, 1, 1, '2024-06-15'),
            (9000000, 'secretb', '{project}', 25, 1, 0, '2024-06-15');
        INSERT INTO invest (id, user, project, amount, status, anonymous, method) VALUES
            (8999998, 'secreta', '{project}', 25, 1, 1, 'stripe_subscription'), (8999999, 'secreta', '{project}', 25, 1, 0, 'stripe_subscription')"
    ))();
    eventually(|| server.ids("/invests/?limit=2") == "9000002 9000001");
    assert_eq!((server.ids("/users/?q=secreta"), people()), (String::new(), before));

    database.run("INSERT INTO invest (id, user, project, amount, status, anonymous) SELECT 9000003, user, project, 5, 1, 0 FROM invest WHERE id = 9000002");
    eventually(|| server.ids("/invests/?limit=1") == "9000003");
    assert_eq!(server.ids("/users/?q=secreta"), "secreta");
}

under_each_privacy!(
    #[ignore = "needs MariaDB"]
    polls_see_late_commits_and_unsettled_donations_and_read_nothing_while_idle
);
fn polls_see_late_commits_and_unsettled_donations_and_read_nothing_while_idle(privacy: &str) {
    let database = Database::demo(SCALE);
    let old = database.number("SELECT CAST(MIN(id) AS SIGNED) FROM invest");
    database.run(&format!("UPDATE invest SET status = -1, invested = '2024-06-14', amount = 77777 WHERE id = {old}"));
    let server = polling(&database, privacy);
    let full_read = server.metric("ledger_rows_read_total");

    let commit_the_earlier = database.begin(&new_donation(9_000_001, "marta"));
    database.begin(&new_donation(9_000_002, "berta"))();
    eventually(|| server.ids("/invests/?limit=1") == "9000002");
    commit_the_earlier();
    eventually(|| server.ids("/invests/?limit=2") == "9000002 9000001");
    database.run(&format!("UPDATE invest SET status = 1 WHERE id = {old}"));
    eventually(|| server.ids("/invests/?sort=-amount&limit=1") == old.to_string());

    let idle = database.setup().eager().with("metrics_remotes", "127.0.0.1").start();
    let rows = idle.metric("ledger_rows_read_total");
    eventually(|| idle.metric("ledger_checks_total") >= 3.0);
    assert_eq!(idle.metric("ledger_rebuilds_total"), 1.0);
    assert!(
        rows > full_read && idle.metric("ledger_rows_read_total") == rows && idle.metric("ledger_lag_seconds") >= 0.0
    );
}

#[test]
#[ignore = "needs MariaDB"]
fn edits_that_a_plain_checksum_would_miss_are_seen() {
    let server = Database::village()
        .run("UPDATE invest SET amount = 10 + id, `call` = NULL, matcher = 'c1'")
        .setup()
        .eager()
        .start();
    let pledged = |filter: &str| server.json(&format!("/reports/money/?{filter}"))["pledged"].clone();
    let first_day = "to_date=2020-02-10";
    for (change, filter) in [
        // CRC32s that are joined by XOR cancel out when two rows swap values.
        ("UPDATE invest SET amount = 24 - amount WHERE id IN (1, 3)", first_day),
        // CONCAT_WS gives the same text when a value and a null change places.
        ("UPDATE invest SET `call` = 'c1', matcher = NULL", "call=c1"),
    ] {
        let before = pledged(filter);
        server.database.run(change);
        eventually(|| pledged(filter) != before);
    }
}

#[test]
#[ignore = "needs MariaDB"]
fn a_donation_builds_no_ledger_until_it_is_paid() {
    let server = polling(&Database::village(), "plain");
    let rows = server.metric("ledger_rows_read_total");
    server.database.begin(
        "INSERT INTO invest (id, user, project, amount, status, invested) VALUES (11, 'ana', 'huerto', 15, -1, '2024-06-15');
         INSERT INTO invest_reward (invest, reward) VALUES (11, 1);
         INSERT INTO invest_location (id, latitude, longitude, locable) VALUES (11, 10, 10, 1)",
    )();
    eventually(|| server.metric("ledger_rows_read_total") > rows);
    let ages = || {
        ["x-ledger-age", "x-ledger-check-age"].map(|name| server.get("/calls/").header(name).parse::<u64>().unwrap())
    };
    eventually(|| ages()[0] + 3 <= ages()[1]);
    assert_eq!(server.metric("ledger_rebuilds_total"), 1.0);
    server.database.run("UPDATE invest SET status = 1 WHERE id = 11");
    eventually(|| server.ids("/invests/?location=10,10,5") == "11");
    assert_eq!(server.json("/projects/huerto")["rewards"][1]["purchased-units"], 3);
}

/// A random insert, update or delete.
fn random_change(database: &Database, table: &str, kind: usize, random: &mut StdRng) -> String {
    let columns = database.texts(&format!(
        "SELECT CONCAT('`', column_name, '`') FROM information_schema.columns \
        WHERE table_schema = DATABASE() AND table_name = '{table}' ORDER BY ordinal_position"
    ));
    let rows = database.number(&format!("SELECT COUNT(*) FROM `{table}`"));
    assert!(rows > 0, "`{table}` has nothing to change");
    let count = random.random_range(1..=1 + rows / 20);
    let seed = random.random::<u16>();
    let other_seed = random.random::<u16>();
    let some = format!("ORDER BY RAND({seed}) LIMIT {count}");
    let borrow =
        |column: &str| format!("SET @value = (SELECT {column} FROM `{table}` ORDER BY RAND({other_seed}) LIMIT 1)");
    match kind {
        0 => {
            // A digit after its key puts a row near the old one, or for a number far beyond it.
            let key = format!("CONCAT({}, '{}')", columns[0], random.random_range(0..10));
            let cells = [&[key][..], &columns[1..]].concat().join(", ");
            format!("INSERT IGNORE INTO `{table}` SELECT {cells} FROM `{table}` {some};")
        }
        1 => {
            let change =
                |column: &String| format!("{}; UPDATE IGNORE `{table}` SET {column} = @value {some};", borrow(column));
            columns.sample(random, 3).map(change).collect()
        }
        _ => format!("DELETE FROM `{table}` ORDER BY RAND({seed}) LIMIT {};", count.min(rows - 1)),
    }
}

/// Between them they show all that the ledger holds.
const EVERYTHING: &[&str] = &[
    "/stats/invests/?by=area,project_area&area_level=municipality&format=csv",
    "/stats/invests/?by=origin,source,matched&measures=amount,donors&format=csv",
    "/invests/?limit=all&format=csv&fields=id,source,district,areas,precision",
    "/projects/?limit=all&format=csv&fields=id,areas,precision,licenses,calls,matchers,matched,days-to-minimum",
    "/points/?limit=all&format=csv",
    "/rewards/?limit=all&format=csv",
    "/costs/?limit=all&format=csv",
    "/needs/?limit=all&format=csv",
    "/nodes/",
    "/stats/invests/?by=district,method&format=csv",
    "/projects/?limit=all&format=csv&fields=id,categories,sdgs,nodes,donors,city,campaign-type",
    "/invests/?limit=all&format=csv",
    "/users/?limit=all&format=csv&sort=name",
    "/projects/?limit=all&format=csv&status=all&sort=-amount,name",
    "/projects/?limit=all&format=csv&node=barcelona&loc_status=located",
    "/calls/?limit=50&loc_status=located",
    "/matchers/?limit=50",
    "/search/?q=ma&limit=all&format=csv",
    "/digests/reports/summary/",
    "/digests/reports/money/",
    "/digests/reports/projects/",
    "/digests/reports/community/",
    "/digests/reports/rewards/",
    "/reports/community/?location=41.39,2.16,30",
    "/reports/money/?sdg=1,2,3",
    "/categories/?lang=en",
    "/socialcommitments/?lang=en",
    "/sdgs/?lang=en",
    "/footprints/?lang=en",
    "/licenses/?lang=en",
    "/invests/?sort=-amount",
    "/users/?category=2&node=goteo",
];

under_each_privacy!(
    #[ignore = "needs MariaDB"]
    after_random_changes_to_every_table_the_followed_ledger_answers_as_a_fresh_one
);
fn after_random_changes_to_every_table_the_followed_ledger_answers_as_a_fresh_one(privacy: &str) {
    let database = Database::demo(SCALE);
    let mut random = StdRng::seed_from_u64(15);
    database.run(
        "INSERT INTO user_lang (id, lang, name) SELECT id, 'en', CONCAT('Mac ', name) FROM user LIMIT 1700;
        INSERT INTO user_role (user_id, role_id) SELECT DISTINCT user, 'superadmin' FROM invest LIMIT 100;
        INSERT INTO license_lang (id, lang, name) SELECT id, 'en', url FROM license",
    );
    // The demo leaves these empty, and the ledger does not read them.
    let tables = database.texts(
        "SELECT CONCAT(table_name) FROM information_schema.tables WHERE table_schema = DATABASE() \
        AND table_name NOT IN ('call_sponsor', 'cost_lang', 'project_image', 'support_lang', 'user_api') ORDER BY 1",
    );
    let setup = database.setup().with("privacy", privacy).with("metrics_remotes", "127.0.0.1");
    let followed = setup.clone().eager().start();
    let answer = |server: &Server, path| server.get(path).ok().untimed();
    for round in 0..3 {
        let commit_late = database.begin(&new_donation(900_000_000 + 2 * round as i64, &format!("late{round}")));
        database.begin(&new_donation(900_000_001 + 2 * round as i64, &format!("soon{round}")))();
        eventually(|| followed.ids(&format!("/invests/?project=soon{round}")).len() > 1);
        commit_late();
        // Over the rounds each table gets each kind of change, while the server goes on polling and checking.
        for (number, table) in tables.iter().enumerate() {
            database.run(&random_change(&database, table, (number + round) % 3, &mut random));
        }
        let fresh = setup.start();
        let expected = EVERYTHING.iter().map(|&path| (path, answer(&fresh, path))).collect::<Vec<_>>();
        for (path, expected) in expected {
            eventually(|| answer(&followed, path) == expected);
        }
    }
    assert_eq!(followed.metric("ledger_reload_failures_total"), 0.0);
}
