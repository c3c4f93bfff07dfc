//! What pages say of a campaign's state, of an empty view and of a refusal.

use crate::explorer::{assert_shows, link_on, page, setup, tile};
use crate::support::*;

fn village_where(change: &str) -> Server {
    Database::village().run(change).setup().start()
}

#[test]
fn a_goal_is_at_99_per_cent_until_it_is_reached() {
    let server = village_where("UPDATE project SET amount = 1995, mincost = 2000, maxcost = 1995 WHERE id = 'cine'");
    assert_shows(
        &server,
        "projects/cine",
        &["<strong>99%</strong> of the minimum", "<strong>100%</strong> of the optimum"],
    );
    for path in ["projects/cine/progress.svg", ""] {
        assert_shows(&server, path, &[">99%<"]);
    }
}

#[test]
fn no_stored_amount_is_none_collected() {
    let server = village_where("UPDATE project SET amount = NULL WHERE id = 'cine'");
    assert_shows(&server, "projects/cine", &[&tile("Collected", "€0"), "<strong>0%</strong> of the minimum of €100"]);
    assert_shows(&server, "projects/cine/progress.svg", &["€0 of €100"]);
}

#[test]
fn withheld_amounts_are_said_to_be_withheld() {
    let server = setup().with("withhold_amounts", "huerto").start();
    for path in ["projects/huerto", "projects/huerto/progress.svg", "?project=huerto", "ask?project=huerto"] {
        let text = page(&server, path);
        assert!(text.contains("amounts are withheld"), "{path}");
        assert!(["nothing to show", "Nothing matches", "€0"].iter().all(|other| !text.contains(other)), "{path}");
    }
    assert_shows(&server, "", &["<small>Withheld</small>"]);
}

#[test]
fn a_campaign_that_has_ended_shows_its_state() {
    let database = Database::village();
    database.run("INSERT INTO project_conf (project, type) VALUES ('huerto', 'permanent'), ('cine', 'permanent')");
    let server = database.setup().start();
    for path in ["projects/huerto", "projects/huerto/progress.svg"] {
        assert_shows(&server, path, &["Permanent campaign, closed · Funded"]);
    }
    assert!(!page(&server, "projects/cine").contains("closed"));
    assert_shows(&server, "projects/radio/progress.svg", &[">Not funded<", "€50 of €500, returned"]);
}

#[test]
fn an_empty_view_has_dashes_its_cause_and_a_way_back() {
    let server = village();
    let dashes = ["Median donation", "Success rate", "Donors per project"].map(|name| tile(name, "–"));
    assert_shows(&server, "?from_date=2022&to_date=2022", &dashes.each_ref().map(String::as_str));
    for (path, cause, way_back, then) in [
        ("?from_date=2022&to_date=2022", "Nothing matches these filters", "Clear the filters", "1–3 of 3"),
        ("?q=huerto&category=2", "None of this view's projects has", "Search all projects", "1–1 of 1"),
        ("?q=xylophone", "No project has all of those words", "Show them all", "1–3 of 3"),
        ("?from_date=2021&to_date=2020", "The first date is after the last", "Swap the dates", "from 31 Dec 2020"),
        ("?page=70000", "The list ends before this page", "Go to its last page", "1–3 of 3"),
    ] {
        assert_shows(&server, path, &[cause]);
        assert_shows(&server, &link_on(&page(&server, path), way_back), &[then]);
    }
}

#[test]
fn an_unknown_path_is_a_404_page() {
    let server = setup().with("base_path", "/api").start();
    for path in [
        "nothing",
        "no/such/thing/",
        "calls/%20",
        "matchers/%20",
        "projects/%20",
        "nodes/%20",
        "projects/,",
        "calls/c1,c1",
    ] {
        let answer = server.get(&format!("/explore/{path}?lang=ca"));
        assert!(answer.status == 404 && answer.text().contains("Aquesta pàgina no existeix"), "{path}");
    }
}

#[test]
fn a_refusal_says_what_happened_in_the_reader_s_language() {
    let server =
        setup().with("auth_enabled", true).with("failed_logins_limit", 1).with("requests_time", 31_622_400).start();
    let heading =
        |answer: Answer| (answer.status, answer.text().split("h1>").nth(1).unwrap().trim_end_matches("</").to_owned());
    assert_eq!(heading(server.get("/explore/")), (401, "These pages need an API key".into()));

    let mistake = server.get_as(&basic("ana", "key-of-ana"), "/explore/?lang=spa&from_date=ayer&category=1").text();
    assert!(mistake.contains("<code>from_date</code>: escribe una fecha"));
    assert_eq!(link_on(&mistake, "Seguir sin él"), "?lang=spa&category=1");

    let guess = |path| server.get_as(&basic("ana", "guess"), path);
    assert_eq!(heading(guess("/explore/")), (401, "That user name and key were refused".into()));
    assert_eq!(heading(guess("/explore/")), (429, "Too many refused sign-ins".into()));
    let wait = guess("/explore/?lang=spa");
    let minutes = wait.header("retry-after").parse::<u64>().unwrap().div_ceil(60);
    let in_words = if minutes == 1 { "un minuto".into() } else { format!("{minutes} minutos") };
    assert!(wait.text().contains(&format!("dentro de {in_words}.")) && !wait.text().contains("Too many"));
}
