//! What pages say of a campaign's state, of an empty view and of a refusal.

use crate::explorer::setup;
use crate::support::*;

fn village_where(change: &str) -> Server {
    Database::village().run(change).setup().start()
}

#[test]
fn a_goal_is_at_99_per_cent_until_it_is_reached() {
    let server = village_where("UPDATE project SET amount = 1995, mincost = 2000, maxcost = 1995 WHERE id = 'cine'");
    server
        .page("projects/cine")
        .shows(".goals p", &["99% of the minimum", "100% of the optimum"])
        .shows("#progress", &["Its donations add up to €10,"]);
    server.page("projects/cine/progress.svg").shows("text", &["99%"]);
    server.page("").shows("#project-list td", &["99%"]);
}

#[test]
fn no_stored_amount_is_none_raised() {
    let server = village_where("UPDATE project SET amount = NULL WHERE id = 'cine'");
    server.page("projects/cine").shows(TILE, &["Raised €0"]).shows(".goals p", &["0% of the minimum of €100"]);
    server.page("projects/cine/progress.svg").shows("text", &["€0 of €100"]);
}

#[test]
fn withheld_amounts_are_said_to_be_withheld() {
    let server = setup().with("withhold_amounts", "huerto").start();
    for path in ["projects/huerto", "projects/huerto/progress.svg", "?project=huerto", "ask?project=huerto"] {
        server
            .page(path)
            .shows("body", &["amounts are withheld"])
            .lacks("body", &["nothing to show", "Nothing matches", "€0"]);
    }
    server.page("").shows("#project-list td", &["– Withheld"]);
}

#[test]
fn a_failed_campaign_shows_how_it_climbed_and_what_became_of_the_money() {
    let server = village();
    let radio = server.page("projects/radio");
    assert_eq!(radio.texts("#progress dt")[..3], ["Raised", "Returned", "Kept"]);
    radio
        .shows(TILE, &["Raised €50", "Returned €50", "Kept €0"])
        .shows("#ending", &["It closed without its minimum. All its money has gone back."])
        .shows("#running-total tr", &["19 Jan 2021 €0", "20 Jan 2021 €40", "23 Feb 2021 €50"]);
    let file = server.get("/explore/projects/radio?download=running-total").ok().text();
    assert!(file.lines().last().unwrap().starts_with("40,2021-02-23,50,"), "{file}");
    server.page("projects/radio/progress.svg").shows("text", &["Not funded", "€50 of €500, returned"]);
}

#[test]
fn a_campaign_with_status_6_is_told_as_its_donations_tell_it() {
    let paid_out = "UPDATE invest SET status = 3 WHERE project = 'radio'; INSERT INTO project_conf (project, type) VALUES ('radio', 'permanent')";
    for (change, state, ending) in [
        (
            "UPDATE project SET mincost = 38 WHERE id = 'radio'",
            "Closed",
            "Its campaign was closed. All its money has gone back.",
        ),
        (paid_out, "Permanent campaign, closed", "Its campaign was closed. None of its money has gone back."),
        (
            "UPDATE invest SET status = 1 WHERE project = 'radio'",
            "Not funded",
            "It closed without its minimum. None of its money has gone back.",
        ),
        (
            "UPDATE invest SET status = 1 WHERE id = 6",
            "Not funded",
            "It closed without its minimum. A part of its money has gone back.",
        ),
    ] {
        let server = village_where(change);
        assert_eq!(server.page("projects/radio").shows(".kind", &[state]).texts("#ending"), [ending]);
        let badge = server.page("projects/radio/progress.svg").shows("text", &[state]).texts("text").concat();
        assert_eq!(badge.contains("returned"), ending.contains("All its money"), "{badge}");
    }
}

/// cine was published on 1 June, and has 10 of its minimum of 100.
#[test]
fn the_deadline_says_where_a_campaign_stands() {
    let at_150 = "UPDATE project SET amount = 150 WHERE id = 'cine'";
    let one_round = format!("{at_150}; INSERT INTO project_conf (project, one_round) VALUES ('cine', 1)");
    let as_it_is = "UPDATE project SET amount = 25 WHERE id = 'cine'";
    for (change, today, tile) in [
        (
            as_it_is,
            "2024-06-15",
            "Days left for the minimum 26 Its first round ends on 10 Jul 2024. It must have its minimum by then.",
        ),
        (
            at_150,
            "2024-06-15",
            "Days left in round 1 26 Its first round ends on 10 Jul 2024, and a second one follows.",
        ),
        (&one_round, "2024-06-15", "Days left 26 Its campaign ends on 10 Jul 2024."),
        (
            as_it_is,
            "2024-07-11",
            "Its first round ended 10 Jul 2024 It does not have its minimum. The platform has not closed it yet.",
        ),
        (at_150, "2024-08-01", "Days left in round 2 19 Its campaign ends on 19 Aug 2024."),
        (at_150, "2024-09-01", "Its campaign ended 19 Aug 2024 The platform has not closed it yet."),
    ] {
        let server = Database::village().run(change).setup().with("fixed_today", today).start();
        assert_eq!(server.page("projects/cine").texts(TILE).last().unwrap(), tile);
    }
}

#[test]
fn an_empty_view_has_dashes_its_cause_and_a_way_back() {
    let server = village();
    server
        .page("?from_date=2022&to_date=2022")
        .shows(TILE, &["Median donation –", "Success rate –", "Donors per project –"]);
    for (path, cause, way_back, then) in [
        ("?from_date=2022&to_date=2022", "Nothing matches these filters", "Clear the filters", "1–3 of 3"),
        ("?q=huerto&category=2", "None of this view's projects has", "Search all projects", "1–1 of 1"),
        ("?q=xylophone", "No project has all of those words", "Show them all", "1–3 of 3"),
        ("?from_date=2021&to_date=2020", "The first date is after the last", "Swap the dates", "from 31 Dec 2020"),
        ("?page=70000", "The list ends before this page", "Go to its last page", "1–3 of 3"),
    ] {
        let link = server.page(path).shows(".empty", &[cause]).link(way_back);
        server.page(&link).shows("main", &[then]);
    }
    server.page("ask?from_date=2035&to_date=2035").shows("#dates", &["has not begun yet"]).lacks("main", &["Swap"]);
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
    let heading = |answer: Answer| (answer.status, Page::parse("", &answer.text()).texts("h1").concat());
    assert_eq!(heading(server.get("/explore/")), (401, "These pages need an API key".into()));

    let mistake = server.get_as(&basic("ana", "key-of-ana"), "/explore/?lang=spa&from_date=ayer&category=1").text();
    let way_on =
        Page::parse("", &mistake).shows("[role=alert]", &["from_date : escribe una fecha"]).link("Seguir sin él");
    assert_eq!(way_on, "?lang=spa&category=1");

    let guess = |path| server.get_as(&basic("ana", "guess"), path);
    assert_eq!(heading(guess("/explore/")), (401, "That user name and key were refused".into()));
    assert_eq!(heading(guess("/explore/")), (429, "Too many refused sign-ins".into()));
    let wait = guess("/explore/?lang=spa");
    let minutes = wait.header("retry-after").parse::<u64>().unwrap().div_ceil(60);
    let in_words = if minutes == 1 { "un minuto".into() } else { format!("{minutes} minutos") };
    assert!(wait.text().contains(&format!("dentro de {in_words}.")) && !wait.text().contains("Too many"));
}

#[test]
fn an_email_address_with_a_key_is_told_that_the_name_is_the_cause() {
    let server = setup().with("auth_enabled", true).start();
    for name in ["ana@example.org", "ANA@Example.org"] {
        let credentials = basic(name, "key-of-ana");
        Page::parse("", &server.get_as(&credentials, "/explore/").text())
            .shows("h1", &["An API key goes with your user name"]);
        let refusal = server.get_as(&credentials, "/projects/");
        assert!(refusal.status == 401 && refusal.text().contains("not with an e-mail address"));
    }
}
