//! Atom, OpenSearch and the harvest. tests/clients/readers.py reads the feeds with feedparser.

use crate::support::*;

fn texts(xml: &str, tag: &str) -> Vec<String> {
    xml.split(&format!("<{tag}>")).skip(1).map(|rest| rest.split('<').next().unwrap().to_owned()).collect()
}

#[test]
fn the_project_feed_is_newest_first_with_links_points_and_escaped_text() {
    let server = Database::village()
        .run("UPDATE project SET subtitle = 'a\u{b}b' WHERE id = 'cine'")
        .setup()
        .with("public_url", "https://api.example.org")
        .start();
    let feed = server.get("/v1/feeds/projects?limit=2").ok();
    assert!(feed.header("content-type").starts_with("application/atom+xml"));
    let xml = feed.text();
    assert_eq!(texts(&xml, "id")[1..], ["https://goteo.org/project/cine", "https://goteo.org/project/radio"]);
    assert_eq!(
        (texts(&xml, "georss:point"), texts(&xml, "summary")),
        (vec!["40.4168 -3.7038".into()], vec!["ab".into(), "Ones lliures".into()])
    );
    assert!(
        xml.contains("=Cine &lt;b&gt;")
            && xml.contains("href=\"https://api.example.org/v1/feeds/projects?limit=2&amp;page=1\" rel=\"next\""),
        "{xml}"
    );
    assert_eq!(texts(&server.get("/feeds/projects/?q=tomates").text(), "title")[1..], ["Huerto común"]);
    assert!(
        server
            .get("/opensearch.xml")
            .text()
            .contains("template=\"https://api.example.org/feeds/projects?q={searchTerms}&amp;")
    );
}

#[test]
fn a_feed_s_id_depends_on_its_selection_alone() {
    let server = village();
    let id = |path| texts(&server.get(path).ok().text(), "id").remove(0);
    for path in ["/feeds/projects?node=goteo", "/v1/feeds/projects/?limit=1&page=1&node=goteo"] {
        assert_eq!(id(path), format!("{}/feeds/projects?node=goteo", server.url));
    }
}

#[test]
fn the_donation_feed_names_nobody_and_shows_only_rounded_places() {
    let xml = plain_village().get("/feeds/invests?project=huerto&to_date=2020-03").ok().text();
    assert_eq!(texts(&xml, "title")[1..3], ["Donation of 20 to Huerto común", "Donation of 100 to Huerto común"]);
    assert_eq!((texts(&xml, "georss:point"), texts(&xml, "name")), (vec!["41.39 2.16".into()], vec!["Goteo".into()]));
}

#[test]
fn the_harvest_moves_only_what_changed_and_remembers_across_restarts() {
    let setup = Database::village().setup().eager();
    let latest = |server: &Server| {
        server.json("/harvest/projects/")["items"]
            .as_array()
            .unwrap()
            .iter()
            .map(|item| item["updated-at"].as_str().unwrap().to_owned())
            .max()
            .unwrap()
    };
    let mut server = setup.start();
    assert_has(
        &server.json("/harvest/projects/")["items"],
        json!([{"id": "cine", "publish": true}, {"id": "huerto"}, {"id": "radio"}]),
    );
    for (change, id, publish) in [
        ("INSERT INTO invest (id, user, project, amount, status) VALUES (11, 'ana', 'cine', 5, 1)", "cine", true),
        ("UPDATE reward_lang SET reward = 'Handbook'", "huerto", true),
        ("UPDATE project SET status = 2 WHERE id = 'radio'", "radio", false),
    ] {
        let since = format!("/harvest/projects/?since={}", latest(&server));
        server.database.run(change);
        eventually(|| !server.ids(&since).is_empty());
        assert_has(&server.json(&since)["items"], json!([{"id": id, "publish": publish}]));
    }
    let before = figures(server.json("/harvest/projects/"));
    server.process.kill();
    let server = setup.start();
    assert_eq!(
        (figures(server.json("/harvest/projects/")), server.ids("/harvest/projects/?since=2020")),
        (before, "cine huerto radio".into())
    );
    server.blames("/harvest/projects/?since=soon", "since");
}

#[test]
fn the_state_is_never_the_platform_s_database_nor_one_from_a_later_release() {
    let setup = Database::village().setup();
    let state = Database::blank();
    assert!(setup.clone().with("state_uri", setup.database.uri()).fail(&["serve"]).contains("never written to"));
    let other_platform = Database::demo(0.0);
    assert!(setup.clone().with("state_uri", other_platform.uri()).fail(&["serve"]).contains("it is a Goteo database"));
    let setup = setup.with("state_uri", state.uri());
    setup.start().json("/harvest/projects/");
    state.run("INSERT INTO goteoapi_version VALUES (4)");
    assert!(setup.fail(&["serve"]).contains("format 4"));
}

#[test]
fn the_module_s_settings_are_in_the_manual() {
    let manual = include_str!("../../docs/settings.md");
    let setup = Database::blank().setup();
    for key in [
        "streams_limit",
        "max_streams",
        "callback_networks",
        "callback_timeout",
        "callback_retry_delay",
        "callback_attempts",
        "subscriptions_limit",
    ] {
        assert!(manual.contains(&format!("`{key}`")), "{key}");
        assert!(setup.clone().with(key, "x").fail(&["check"]).contains(&format!("error: setting `{key}`")), "{key}");
    }
}
