//! The rules of today's platform, and the databases that lack its tables.

use crate::support::*;

fn village_with(changes: &str) -> Server {
    Database::village().run(changes).setup().start()
}

#[test]
fn a_channel_has_the_projects_that_it_lists() {
    village_with("INSERT INTO node_project (node_id, project_id) VALUES ('ateneu', 'RADIO'), ('barcelona', 'cine')")
        .assert_lists(&[
            ("/projects/?node=ateneu", "radio"),
            ("/projects/?node=barcelona", "radio cine"),
            ("/projects/?node=goteo", "huerto cine"),
            ("/invests/?node=ateneu", "7 6"),
            ("/users/?node=ateneu", "ana bea sam"),
            ("/matchers/?node=ateneu", "m1"),
        ]);
}

#[test]
fn chosen_sdgs_replace_those_of_the_social_commitment() {
    let server = village_with("INSERT INTO sdg_project (sdg_id, project_id) VALUES (13, 'radio'), (16, 'cine')");
    server.assert_lists(&[
        ("/projects/?sdg=13", "huerto radio"),
        ("/projects/?sdg=16", "huerto cine"),
        ("/projects/?footprint=2", "cine"),
        ("/projects/?sdg=13&social_commitment=2", "radio"),
        ("/users/?footprint=2", "ana"),
        ("/sdgs/?project=radio", "13"),
    ]);
    let totals =
        |projects, users, invests| json!({"total-projects": projects, "total-users": users, "total-invests": invests});
    assert_has(&server.json("/sdgs/")["items"], json!([totals(2, 4, 7), totals(2, 3, 6)]));
    assert_has(&server.json("/footprints/")["items"], json!([totals(2, 4, 7), totals(1, 1, 1)]));
}

#[test]
fn a_translated_title_is_shown_and_searched() {
    let server = village_with(
        "UPDATE project_lang SET name = 'Shared garden', goal = 'Eat' WHERE id = 'huerto' AND lang = 'en'",
    );
    assert_has(
        &server.json("/projects/?lang=en&limit=2")["items"],
        json!([{"name": "Shared garden"}, {"name": "Ràdio"}]),
    );
    assert_has(
        &server.json("/projects/huerto"),
        json!({"name": "Huerto común", "translations": {"en": {"name": "Shared garden", "goal": "Eat"}}}),
    );
    for path in ["/reports/projects/", "/reports/summary/", "/feeds/projects", "/feeds/invests", "/calls/c1/projects/"]
    {
        let text = server.get(&format!("{path}?lang=en")).ok().text();
        assert!(text.contains("Shared garden") && !text.contains("Huerto común"), "{path}");
    }
    assert_eq!(server.ids("/projects/?q=shared"), "huerto");
}

#[test]
fn a_permanent_campaign_has_no_rounds() {
    let server = village_with("INSERT INTO project_conf (project, days_round1, type) VALUES ('cine', 40, 'permanent')");
    assert_has(
        &server.json("/projects/cine"),
        json!({"campaign-type": "permanent", "rounds": {"round1": 0, "round2": 0, "days-remaining": 0}}),
    );
    assert_eq!(server.json("/projects/huerto")["campaign-type"], "campaign");
}

#[test]
fn stripe_is_a_card_and_a_currency_is_in_upper_case() {
    let server = village_with("UPDATE invest SET method = 'stripe_subscription', currency = 'eur' WHERE id = 5");
    assert_has(&server.json("/reports/money/"), json!({"creditcard-amount": 135, "cash-amount": 0}));
    assert_eq!(server.json("/reports/community/")["creditcard-donors"], 5);
    assert_eq!(server.json("/invests/5")["currency"], "EUR");
}

#[test]
fn fees_are_the_stored_ones_unless_one_is_set() {
    let server = village_with(
        "INSERT INTO project_account (project, fee) VALUES ('huerto', 8); UPDATE `call` SET fee_projects_drop = 2; \
        UPDATE matcher SET fee = 3; UPDATE invest SET campaign = 1 WHERE id IN (2, 4, 5); UPDATE invest SET matcher = 'm1' WHERE id = 2",
    );
    // 8% of 130, the call's 2% of 100, the matcher's 3% of 50, and 4% of the 20 that have no matcher.
    assert_eq!(server.json("/reports/money/")["fee-amount"], 14.7);
    assert_eq!(server.database.setup().with("fee_percent", 4).start().json("/reports/money/")["fee-amount"], 12.0);
}

#[test]
fn a_matcher_s_money_is_what_its_wallets_gave_through_it() {
    let server = village_with(
        "UPDATE matcher_user SET pool = 0; INSERT INTO matcher_user (matcher_id, user_id, pool) VALUES ('m1', 'bea', 1); \
        INSERT INTO invest (id, user, project, amount, status, method, anonymous, matcher) VALUES \
        (11, 'bea', 'radio', 7, 1, 'pool', 0, 'm1'), (12, 'bea', 'radio', 100, 1, 'pool', 0, NULL), (13, 'bea', 'radio', 100, 1, 'tpv', 0, 'm1')",
    );
    assert_eq!(server.json("/matchers/m1/projects/")["items"][0]["amount-matcher"], 7.0);
    assert_eq!(server.json("/reports/community/")["top10-donors"], json!([]), "a wallet is no donor");
}

#[test]
fn a_reordered_gallery_stays_and_a_removed_image_is_the_default() {
    let server = village_with(
        "UPDATE project_image SET section = NULL WHERE image = 'b.png'; UPDATE project SET image = 'cartel nº 2 #1.jpg' WHERE id = 'huerto'; \
        UPDATE project SET image = '' WHERE id = 'radio'; UPDATE user SET avatar = '1'; UPDATE footprint SET icon = '0'",
    );
    let image = |name: &str| format!("https://goteo.org/img/medium/{name}");
    assert_has(
        &server.json("/projects/huerto"),
        json!({
            "image-url": image("cartel%20n%C2%BA%202%20%231.jpg"), "user": {"profile-image-url": image("la_gota.png")},
            "image-gallery": [{"image-url": "https://goteo.org/img/big/b.png"}, {}],
        }),
    );
    assert_eq!(server.json("/projects/radio")["image-url"], image("la_gota.png"));
    assert_eq!(server.json("/footprints/")["items"][0]["icon-url"], "https://goteo.org/assets/img/footprint/1.svg");
    assert_eq!(server.json("/calls/")["items"][0]["region"], Value::Null);
}

#[test]
fn an_e_mail_address_signs_in_and_shows_nowhere() {
    let database = Database::village();
    let setup = database.setup().with("log_level", "debug");
    assert_eq!(setup.start().get_as(&basic("ana@example.org", PASSWORD), "/login").status, 401);
    database.run(
        "ALTER TABLE user ADD COLUMN email VARCHAR(255); UPDATE user SET email = 'Ana@example.org' WHERE id = 'ana'; \
        UPDATE user SET email = 'dan@example.org' WHERE id = 'dan'",
    );
    let mut server = setup.start();
    let me = server.get_as(&server.bearer("ana@Example.org", PASSWORD), "/me").ok();
    assert_eq!(me.json()["id"], "ana");
    for (name, secret) in
        [("ana@example.org", "wrong"), ("ana@example.org", "key-of-ana"), ("dan@example.org", PASSWORD)]
    {
        assert_eq!(server.get_as(&basic(name, secret), "/login").status, 401, "{name} {secret}");
    }
    server.process.stop();
    setup.succeed(&["snapshot", "copy.db"]);
    let snapshot = String::from_utf8_lossy(&std::fs::read(database.file("copy.db")).unwrap()).into_owned();
    assert!([me.text(), server.log(), snapshot].iter().all(|text| !text.to_lowercase().contains("@example.org")));
}

#[test]
fn a_database_without_today_s_tables_works_and_check_says_what_it_has() {
    let database = Database::village();
    let paths = ["/projects/?lang=en", "/projects/huerto", "/reports/money/", "/matchers/m1/projects/"];
    let before = database.setup().start();
    let answers = paths.map(|path| figures(before.json(path)));
    for table in ["node", "node_lang", "node_project", "project_account"] {
        database.run(&format!("DROP TABLE {table}"));
    }
    for (table, column) in [
        ("call", "fee_projects_drop"),
        ("invest", "campaign"),
        ("matcher", "fee"),
        ("matcher_user", "pool"),
        ("project_conf", "type"),
        ("project_lang", "name"),
        ("project_lang", "goal"),
    ] {
        database.run(&format!("ALTER TABLE `{table}` DROP COLUMN {column}"));
    }
    database.setup().succeed(&["snapshot", "copy.db"]);
    for setup in [database.setup(), database.setup().with("db_uri", "sqlite://copy.db")] {
        let report = setup.succeed(&["check"]);
        assert!(
            report.contains("column `matcher.vars`, column `project_location.method`, table `sdg_project`\n"),
            "{report}"
        );
        assert!(report.contains("not readable: column `call.fee_projects_drop`, column `invest.campaign`"), "{report}");
        let server = setup.start();
        assert_eq!(paths.map(|path| figures(server.json(path))), answers);
    }
}

#[test]
fn the_demo_and_its_snapshot_carry_today_s_tables() {
    let database = Database::demo(0.01);
    for table in ["node", "node_lang", "node_project", "project_account", "sdg_project"] {
        assert!(database.number(&format!("SELECT COUNT(*) FROM {table}")) > 0, "{table}");
    }
    database.setup().succeed(&["snapshot", "copy.db"]);
    let source = database.setup().start();
    let copy = database.setup().with("db_uri", "sqlite://copy.db").start();
    assert_ne!(source.ids("/projects/?node=verde"), "");
    for path in ["/projects/?node=verde&lang=en", "/sdgs/", "/reports/money/"] {
        assert_eq!(figures(copy.json(path)), figures(source.json(path)), "{path}");
    }
}
