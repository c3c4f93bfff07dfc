//! `/rewards/`, `/costs/` and `/needs/`.

use crate::support::*;

#[test]
fn each_row_is_what_its_project_s_own_route_shows() {
    let server = village();
    server.assert_lists(&[
        ("/rewards/", "1 2 3 4"),
        ("/rewards/?status=unfunded", "4"),
        ("/costs/?area=ES-B", "1 2"),
        ("/needs/?node=barcelona", ""),
    ]);
    for kind in ["rewards", "costs", "needs"] {
        for mut row in server.json(&format!("/{kind}/"))["items"].as_array().unwrap().clone() {
            let project = row.as_object_mut().unwrap().shift_remove("project").unwrap();
            let nested = server.json(&format!("/projects/{}", project.as_str().unwrap()));
            assert!(nested[kind].as_array().unwrap().contains(&row), "{row}");
        }
    }
}

#[test]
fn they_take_languages_fields_cursors_and_formats() {
    let server = village();
    assert_eq!(
        server.lines("/rewards/?lang=en&fields=id,project,name,license-name&limit=2"),
        ["1,huerto,Gracias,", "2,huerto,Guide,The GPL"]
    );
    assert_eq!(server.lines("/costs/?lang=en&fields=name,date-from&limit=all"), ["Water,2020-04-01", "Palas,"]);
    assert_eq!(server.lines("/costs/?lang=es,en&fields=name&limit=1"), ["Agua"]);
    let first = server.json("/rewards/?cursor=start&limit=3");
    assert_eq!(server.ids(first["meta"]["next"].as_str().unwrap()), "4");
    assert!(server.json("/rewards/?min_amount=100")["meta"]["notes"][0].as_str().unwrap().contains("select projects"));
}

#[test]
fn they_heed_the_policy_and_drop_a_withdrawn_project_at_once() {
    let setup = Database::village().setup();
    let server = setup.clone().with("withhold_amounts", "huerto").with("withheld", "radio").start();
    server.assert_lists(&[("/costs/", ""), ("/needs/", "1")]);
    assert_eq!(server.lines("/rewards/?fields=id,amount,purchased-units,available-units"), ["1,,,", "2,,,", "3,,,"]);
    let server = setup.with("withhold_details", "huerto").with("stats_max_age", 86_400).start();
    server.assert_lists(&[("/rewards/", "4"), ("/costs/", "1 2"), ("/needs/", "")]);
    assert_eq!(server.json("/needs/")["meta"]["total"], 0);
    server.database.run("UPDATE project SET status = 1 WHERE id = 'radio'");
    assert_eq!(server.ids("/rewards/"), "");
}
