//! The publication policy.

use crate::open_data::{open, ready};
use crate::support::*;

const EVERYWHERE: [&str; 18] = [
    "/projects/?status=all",
    "/projects/?q=radio",
    "/search/?q=huerto",
    "/invests/",
    "/invests/?format=ndjson&limit=all",
    "/users/?project=huerto",
    "/users/ana",
    "/users/olga",
    "/calls/c1/projects/?status=all",
    "/categories/",
    "/licenses/",
    "/sdgs/",
    "/reports/summary/",
    "/reports/money/",
    "/reports/projects/",
    "/reports/community/",
    "/reports/rewards/",
    "/digests/reports/summary/?year=2020",
];

/// Asserts that a policy answers as if `removal` had been run on the database.
fn answers_as_after(key: &'static str, removal: &str, paths: &[&str]) -> Server {
    let withholding = Database::village().setup().with(key, "HUERTO").start();
    let without = Database::village().run(removal).setup().start();
    for path in paths {
        let [one, other] = [&withholding, &without]
            .map(|server| server.get(path).ok().text().split("\"time-elapsed\":0.").next().unwrap().to_owned());
        assert_eq!(one, other, "{path}");
    }
    withholding
}

#[test]
fn a_withheld_project_is_forbidden_on_its_routes_and_does_not_exist_elsewhere() {
    let rows = ["invest", "message", "reward", "call_project"]
        .map(|table| format!("DELETE FROM {table} WHERE project = 'huerto';"))
        .concat();
    let server = answers_as_after("withheld", &format!("{rows} DELETE FROM project WHERE id = 'huerto'"), &EVERYWHERE);
    assert_eq!(
        ["/projects/huerto", "/projects/Huerto/donors/", "/invests/1"].map(|path| server.get(path).status),
        [403, 403, 404]
    );
    assert_has(&server.json("/harvest/projects/")["items"][1], json!({"id": "huerto", "publish": false}));
    assert!(
        ["/feeds/projects", "/feeds/invests"].iter().all(|path| !server
            .get(path)
            .ok()
            .text()
            .to_lowercase()
            .contains("huerto"))
    );
}

#[test]
fn withheld_amounts_are_null_and_count_nowhere() {
    let removal = "DELETE FROM invest WHERE project = 'huerto'; UPDATE project SET amount = NULL, mincost = NULL, maxcost = NULL WHERE id = 'huerto'";
    let paths: Vec<_> = EVERYWHERE
        .into_iter()
        .filter(|path| !path.contains("c1/projects"))
        .chain(["/projects/?sort=-amount", "/projects/huerto/donors/"])
        .collect();
    let server = answers_as_after("withhold_amounts", removal, &paths);
    let project = server.json("/projects/huerto");
    assert_has(
        &project,
        json!({"amount": null, "minimum": null, "optimum": null, "costs": null, "description": "Tomates secretos"}),
    );
    assert_has(&project["rewards"][1], json!({"id": 2, "amount": null}));
    assert!(["units"].iter().all(|name| !project.to_string().contains(name)));
    assert_eq!((project["translations"]["en"].get("costs"), server.get("/invests/1").status), (None, 404));
    assert_has(&server.json("/calls/c1/projects/")["items"], json!([{"amount-call": null}]));
}

#[test]
fn withheld_details_are_null_in_every_language_and_cannot_be_searched() {
    let server = Database::village().setup().with("withhold_details", "huerto").start();
    let project = server.json("/projects/huerto");
    assert_has(
        &project,
        json!({"description": null, "needs": null, "rewards": null, "amount": 300, "translations": {"en": {"description": null}}}),
    );
    assert!(!project.to_string().contains("Guide") && project["costs"].is_array());
    server.assert_lists(&[
        ("/licenses/?project=huerto", ""),
        ("/projects/?q=tomatoes", ""),
        ("/projects/?q=vegetables", "huerto"),
    ]);
}

#[test]
fn an_id_that_names_no_project_stops_the_check_the_start_and_an_export() {
    let setup = open(&Database::village()).with("withheld", "HUERTO,huetro").with("withhold_details", "radoi");
    for command in [&["check"][..], &["serve"], &["export", "out"]] {
        let text = setup.fail(command);
        assert!(text.contains("`withheld` has `huetro`") && text.contains("`withhold_details` has `radoi`"), "{text}");
        assert!(text.contains("write its new id") && !text.contains("HUERTO"), "{text}");
    }
}

#[test]
fn a_renamed_project_stays_withheld_and_stops_the_next_start() {
    for (key, secret) in [("withheld", "Huerto común"), ("withhold_amounts", "300"), ("withhold_details", "Tomates")] {
        let database = Database::village();
        let server = database.setup().with(key, "huerto").with("stats_max_age", 1).start();
        for (old, new) in [("huerto", "hort"), ("hort", "garden")] {
            database.rename_project(old, new);
            let warning = format!("the project `{old}` of the publication policy is now `{new}`");
            let mut rounds_after = 0..3;
            eventually(|| {
                for path in [&format!("/projects/{new}"), "/projects/"] {
                    assert!(!server.get(path).untimed().contains(secret), "{key}: {path}");
                }
                assert!(key == "withhold_details" || server.get("/invests/1").status == 404);
                server.log().contains(&warning) && rounds_after.next().is_none()
            });
        }
        assert!(server.log().contains(&format!("`{key}` has `huerto`, which names no project")));
        assert!(database.setup().with(key, "huerto").fail(&["serve"]).contains("names no project"));
    }
}

#[test]
fn while_an_id_names_no_project_no_new_project_is_shown_and_no_edition_is_written() {
    let database = Database::village();
    // Neither a donation nor a reward tells where this project goes.
    database.run("INSERT INTO project (id, name, status) VALUES ('bare', 'Secret', 3)");
    let settings = database.file("settings.toml");
    std::fs::write(&settings, "withheld = ['bare']").unwrap();
    let server = ready(open(&database).eager().start_with(&["serve", "--config", "settings.toml"]));
    database
        .run("UPDATE project SET id = 'naked' WHERE id = 'bare'; INSERT INTO project (id, status) VALUES ('new', 3)");
    assert_eq!(server.get("/projects/naked").status, 403);
    eventually(|| server.log().contains("`withheld` has `bare`, which names no project"));
    database.run("DELETE FROM reward WHERE id = 1");
    eventually(|| server.get("/data/projects.csv").status == 503);
    std::thread::sleep(std::time::Duration::from_secs(2));
    assert_eq!(
        ["/projects/naked", "/projects/new", "/data/projects.csv"].map(|path| server.get(path).status),
        [403, 403, 503]
    );
    assert_eq!(server.ids("/projects/"), "huerto radio cine");

    std::fs::write(&settings, "withheld = ['naked']").unwrap();
    server.process.hang_up();
    eventually(|| server.get("/data/projects.csv").text().contains("\nnew,"));
    assert_eq!(server.ids("/projects/"), "new huerto radio cine");
}

#[test]
fn a_fund_with_a_withheld_project_shows_no_stored_totals() {
    let database = Database::village();
    let totals = |server: &Server, path| {
        let fund = &server.json(path)["items"][0];
        json!([fund["amount-available"], fund["amount-committed"], fund["amount-remaining"], fund["amount-peers"]])
    };
    for key in ["withheld", "withhold_amounts"] {
        let server = database.setup().with(key, "radio").start();
        assert_has(&totals(&server, "/matchers/"), json!([500, null, null, null]));
        assert_has(&totals(&server, "/calls/"), json!([1000, 100, 900, 150]));
    }
    // Only its donations tie it to the call.
    let server = database.run("DELETE FROM call_project").setup().with("withheld", "huerto").start();
    assert_has(&totals(&server, "/calls/"), json!([1000, null, null, 0]));
    assert_has(&totals(&server, "/matchers/"), json!([500, 10, 490, 40]));
}

#[test]
fn a_donation_that_is_moved_takes_no_policy_with_it() {
    let database = Database::village();
    let server = database.setup().with("withheld", "huerto").eager().start();
    database.run("UPDATE invest SET project = 'radio' WHERE id = 1");
    eventually(|| server.ids("/invests/?project=radio") == "7 6 1");
}
