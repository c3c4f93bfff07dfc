//! A page names its view, its figures follow one choice of place, and its links and files keep to that view.

use crate::explorer::setup;
use crate::support::*;

#[test]
fn a_sentence_states_the_filters_by_name_and_with_units() {
    let server = setup().start();
    let filters = "category=1,2&call=c1&node=goteo&sdg=13&license=gpl&project_area=ES-B&from_date=2020-02&to_date=2020";
    let sentence = "This view has only: channel “Goteo”; call “Garden call”; category “Ecology” or “Medios”; goal (SDG) \
        “Clima”; projects in Barcelona (province); licence “The GPL”; from 1 Feb 2020; up to 31 Dec 2020.";
    for path in ["?", "?embed=1&", "ask?", "matchers/m1?", "projects/huerto?embed=1&"] {
        server.page(&format!("{path}{filters}")).shows("#view", &[sentence]);
    }
    server.page("?donor_location=41.41,-2.175,50").shows("#view", &["donors within 50 km of 41.41° N 2.175° W."]);
    server.page("?project_country=ar&lang=es").shows("#view", &["solo incluye: proyectos en Argentina."]);
    server.page("?project=draft,huerto").shows("#view", &["project “draft” or “Huerto común”."]);
    assert_eq!(server.page("").count("#view"), 0);
}

#[test]
fn what_has_no_effect_is_named() {
    let server = setup().start();
    server.page("?year=2020").shows("#year-note", &["The year 2020 applies only to the chart over time."]);
    server.page("?categry=2&page=x&radius=5&_=1").shows("#ignored", &["no effect here: categry, page, radius."]);
    server.page("ask?year=2020&status=funded").shows("#ignored", &["no effect here: year, status."]);
    server.page("projects/huerto?project=cine&embed=1").shows("#ignored", &["no effect here: project."]);
}

#[test]
fn the_place_and_the_circle_each_keep_their_own_side() {
    let server = setup().start();
    let picked = |page: &Page| {
        ["side", "place", "near_side"]
            .map(|name| page.attributes(&format!("[name={name}] [selected]"), "value").concat())
    };
    let both = server.page("?side=projects&place=ES-M&near_side=donors&near=vic&radius=30");
    both.shows("#view", &["projects in Madrid (province); donors within 30 km of Vic."]);
    assert_eq!(picked(&both), ["projects", "ES-M", "donors"]);
    assert_eq!([both.attribute("[name=near]", "value"), both.attribute("[name=radius]", "value")], ["Vic", "30"]);
    assert_eq!(picked(&server.page("?side=donors&place=&near_side=donors&category=1")), ["donors", "", "donors"]);
    assert_eq!(picked(&server.page("?side=donors&place=country:ES")), ["donors", "country:ES", "projects"]);
    let unknown = server.get("/explore/?near=xylophone");
    assert!(unknown.status == 400 && unknown.text().contains("near: no place has that name"));
}

/// In the province of Barcelona lie huerto, ana's 100 to it, and bea's 40 to radio in Madrid.
#[test]
fn every_figure_follows_the_chosen_side() {
    let database = Database::village();
    database.run("UPDATE user_location SET locable = 1");
    let server = database.setup().plain().start();
    for of_projects in ["?place=ES-B", "?project_area=ES-B", "?near=41.4,+2.16"] {
        let page = server.page(of_projects);
        page.shows("#headline .tiles div", &["Raised €300", "Projects 1"])
            .shows(".note", &["3% of the money raised (€10) went to projects with no place"]);
        assert_eq!(page.texts("#project-list td a"), ["Huerto común"]);
    }
    for of_donors in [
        "?side=donors&place=ES-B",
        "?area=ES-B",
        "?region=Catalunya",
        "?location=41.4,2.16,50",
        "?near_side=donors&near=41.4,2.16",
    ] {
        let page = server.page(of_donors);
        page.shows("#headline .tiles div", &["Raised €140", "Projects 2"])
            .shows(".note", &["61% of the money raised (€220) has no donor's place"]);
        assert_eq!(page.texts("#project-list td a"), ["Huerto común", "Ràdio"]);
    }
    assert_eq!(server.page("?donor_area=ES-B&q=ones").texts("#project-list td a"), ["Ràdio"]);
    server
        .page("ask?subject=projects&donor_area=ES-B")
        .shows("#answer", &["cannot be selected by their donors' place"]);
    for bad in ["donor_area=nowhere", "donor_location=1,2", "side=both", "donor_area=ES-B&area=ES-M"] {
        let answer = server.get(&format!("/explore/?{bad}"));
        assert!(
            answer.status == 400 && answer.text().contains(&format!("{}: ", bad.split('=').next().unwrap())),
            "{bad}"
        );
    }
}

#[test]
fn a_link_leads_to_the_figure_that_it_stands_on() {
    let server = setup().start();
    let filtered = server.page("?from_date=2020-03-01&to_date=2021-01-20");
    server.page(&filtered.link("Goteo €80")).shows(TILE, &["Raised €80"]);
    server.page(&filtered.link("Ecology €120")).shows(TILE, &["Raised €120"]);
    assert_eq!(filtered.link("Ask"), "ask?from_date=2020-03-01&to_date=2021-01-20");
    let channel = server.page("nodes/goteo?category=1");
    assert_eq!([channel.link("Ask"), channel.link("Channels")], ["ask?category=1&node=goteo", "nodes/?category=1"]);

    let call = server.page("?to_date=2020-03-01").link("Garden call €100");
    server.page(&call).shows(TILE, &["Matched €100", "From the crowd €100"]);

    let quarter = server.page("?from_date=2020-02-05").link("Q1 2020: €100");
    assert_eq!(quarter, "?from_date=2020-02-05&to_date=2020-03-31");
    server.page(&quarter).shows(TILE, &["Raised €100"]);

    // A filter on the province would be wider than the one in force.
    plain_village().page("calls/c1?donor_area=ES-08019").shows("#regions li > div", &["Barcelona"]);
    assert_eq!(server.page("?page=2&q=a").link("Català"), "?page=2&q=a&lang=ca");
    server.page("nodes/goteo").shows(TILE, &["signed up in this channel"]);
}

#[test]
fn a_comma_inside_a_name_or_an_id_separates_nothing() {
    let database = Database::village();
    database.run(
        "UPDATE invest_location SET region = 'Madrid, Comunidad de' WHERE id = 6; UPDATE user_location SET locable = 1;
        INSERT INTO project (id, name, status, owner, node, amount, mincost) VALUES ('pan,sal', 'Pan y sal', 3, 'olga', 'goteo', 7, 10)",
    );
    let server = database.setup().plain().start();
    server
        .page("ask?by=project&region=Madrid,%20Comunidad%20de")
        .shows("#view", &["in “Madrid, Comunidad de”."])
        .shows(BAR, &["Ràdio €40"]);
    server.page(&server.page("?q=pan").link("Pan y sal")).shows("h1", &["Pan y sal"]).shows(TILE, &["Raised €7"]);
    server
        .page("?project=pan,sal")
        .shows("#view", &["project “Pan y sal”."])
        .shows(".note", &["has a page of its own"]);
    assert_eq!(server.get("/explore/projects/huerto,cine").status, 404);
}

#[test]
fn a_view_s_own_file_needs_no_key_on_public_pages_and_has_a_name_of_its_own() {
    let closed = setup().with("auth_enabled", true);
    let server = closed.clone().with("explorer_public", true).start();
    let mut names = Vec::new();
    for path in ["", "?category=1", "projects/huerto", "calls/c1", "ask", "ask?by=area&lang=es"] {
        let page = server.page(path);
        assert_eq!(page.count("a[download]"), 0, "a browser would save a refusal as the file");
        for link in page.attributes("a.download", "href") {
            let file = server.get(&link).ok();
            assert_eq!(file.header("content-type"), "text/csv; charset=utf-8");
            assert!(file.text().starts_with('\u{feff}'), "{link}");
            assert!(!file.text().contains("Núñez"), "a report's top tens are not the view's");
            names.push(file.header("content-disposition").to_owned());
        }
    }
    assert!(names.len() > 30);
    assert_eq!(names.iter().collect::<std::collections::HashSet<_>>().len(), names.len());
    assert!(names.contains(&"attachment; filename=\"goteo-ask-answer-by-area.csv\"".into()), "{names:?}");
    let file =
        |path: &str| server.get(&format!("/explore/{path}")).ok().text().trim_start_matches('\u{feff}').to_owned();
    assert_eq!(
        file("?download=headline"),
        "Raised,Returned,Kept,Donations,Donors,Median donation,Projects,Currency\r\n360,50,310,9,6,30,3,EUR\r\n"
    );
    assert_eq!(
        file("?download=community&lang=es").lines().next(),
        Some("Personas;Donantes que repiten;Colaboran;Donantes por proyecto")
    );

    assert_eq!(server.get("/explore/?download=project-list-2").status, 400);
    assert_eq!(server.get("/projects/?format=csv").status, 401);
    server
        .page("")
        .shows(".sources a", &["The whole list as CSV (needs an API key)", "/stats/invests/ (needs an API key)"])
        .lacks("#share", &["would be asked for one"]);
    assert!(closed.start().get_as(&basic("ana", "key-of-ana"), "/explore/").text().contains("would be asked for one"));
}
