//! The publication policy.

use crate::support::*;

const EVERYWHERE: [&str; 19] = [
    "/projects/?status=all",
    "/projects/?q=radio",
    "/search/?q=huerto",
    "/invests/",
    "/invests/?format=ndjson&limit=all",
    "/users/?project=huerto",
    "/users/ana",
    "/users/olga",
    "/calls/c1",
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
    let (withholding, without) =
        (Database::village().setup().with(key, "HUERTO").start(), Database::village().run(removal).setup().start());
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
    assert_has(&project["rewards"][1], json!({"amount": null, "purchased-units": 0}));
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
    server.assert_lists(&[("/projects/?q=tomatoes", ""), ("/projects/?q=vegetables", "huerto")]);
}

#[test]
fn an_id_that_names_no_project_is_warned_of() {
    let setup = Database::village().setup().with("withheld", "HUERTO,huetro").with("withhold_details", "radoi");
    for text in [setup.succeed(&["check"]), setup.start().log()] {
        assert!(text.contains("`withheld` has `huetro`") && text.contains("`withhold_details` has `radoi`"), "{text}");
        assert!(!text.contains("HUERTO"), "{text}");
    }
}
