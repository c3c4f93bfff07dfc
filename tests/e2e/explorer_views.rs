//! A page names its view, its figures follow one choice of place, and its links and files keep to that view.

use crate::explorer::{assert_shows, link_on, page, setup, tile};
use crate::support::*;

#[test]
fn a_sentence_states_the_filters_by_name_and_with_units() {
    let server = setup().start();
    let filters = "category=1,2&call=c1&node=goteo&sdg=13&license=gpl&project_area=ES-B&from_date=2020-02&to_date=2020";
    let sentence = "This view has only: channel “Goteo”; call “Garden call”; category “Ecology” or “Medios”; goal (SDG) \
        “Clima”; projects in Barcelona (province); licence “The GPL”; from 1 Feb 2020; up to 31 Dec 2020.";
    for path in ["?", "?embed=1&", "ask?", "matchers/m1?", "projects/huerto?embed=1&"] {
        assert_shows(&server, &format!("{path}{filters}"), &[sentence]);
    }
    assert_shows(&server, "?donor_location=41.41,-2.175,50", &["donors within 50 km of 41.41° N 2.175° W."]);
    assert_shows(&server, "?project_country=ar&lang=es", &["solo incluye: proyectos en Argentina."]);
    assert_shows(&server, "?project=draft,huerto", &["project “draft” or “Huerto común”."]);
    assert!(!page(&server, "").contains("id=\"view\""));
}

#[test]
fn what_has_no_effect_is_named() {
    let server = setup().start();
    assert_shows(&server, "?year=2020", &["The year 2020 applies only to the chart over time."]);
    assert_shows(&server, "?categry=2&page=x&radius=5&_=1", &["no effect here: categry, page, radius."]);
    assert_shows(&server, "ask?year=2020&status=funded", &["no effect here: year, status."]);
    assert_shows(&server, "projects/huerto?project=cine&embed=1", &["no effect here: project."]);
}

/// In the province of Barcelona lie huerto, ana's 100 to it, and bea's 40 to radio in Madrid.
#[test]
fn every_figure_follows_the_chosen_side_and_old_addresses_say_that_they_mix_both() {
    let database = Database::village();
    database.run("UPDATE user_location SET locable = 1");
    let server = database.setup().plain().start();
    let listed = |path| {
        ["Huerto común", "Ràdio"]
            .map(|name| page(&server, path).split("id=\"project-list\"").nth(1).unwrap().contains(name))
    };

    let circle = "latitude=41.4&longitude=2.16&radius=50";
    for of_projects in ["?place=ES-B", "?side=projects&area=ES-B", &format!("?side=projects&{circle}")] {
        let unplaced = "9% of the money pledged (€35) went into wallets, or to projects with no place";
        assert_shows(&server, of_projects, &[&tile("Pledged", "€300"), &tile("Projects", "1"), unplaced]);
    }
    assert_eq!(listed("?project_area=ES-B"), [true, false]);

    let unplaced = "63% of the money pledged (€235) has no donor's place";
    for of_donors in ["?side=donors&place=ES-B", "?side=donors&project_area=ES-B", &format!("?side=donors&{circle}")] {
        assert_shows(
            &server,
            of_donors,
            &[&tile("Pledged", "€140"), &tile("Projects", "2"), "From these donors", unplaced],
        );
    }
    assert_eq!(listed("?donor_area=ES-B"), [true, true]);
    assert_eq!(listed("?donor_area=ES-B&q=ones"), [false, true]);
    assert_shows(&server, "ask?subject=projects&donor_area=ES-B", &["cannot be selected by their donors' place"]);

    for old in ["?region=Catalunya", "?location=41.4,2.16,50", &format!("?{circle}")] {
        assert_shows(
            &server,
            old,
            &[&tile("Pledged", "€140"), &tile("Projects", "1"), "goes by its own place", unplaced],
        );
    }
    let mended = link_on(&page(&server, "?location=41.4,2.16,50"), "Go by the projects there");
    assert_shows(&server, &mended, &[&tile("Pledged", "€300")]);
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
    let filtered = page(&server, "?from_date=2020-03-01&to_date=2021-01-20");
    let follow = |label: &str, figure: &str, name: &str| {
        assert_shows(&server, &link_on(&filtered, &format!("{label}</span><b>{figure}")), &[&tile(name, figure)]);
    };
    follow("Goteo", "€80", "Pledged");
    follow("Ecology", "€120", "Pledged");
    assert_eq!(link_on(&filtered, ">Ask<"), "ask?from_date=2020-03-01&to_date=2021-01-20");
    let channel = page(&server, "nodes/goteo?category=1");
    assert_eq!(
        [">Ask<", ">Channels<"].map(|name| link_on(&channel, name)),
        ["ask?category=1&node=goteo", "nodes/?category=1"]
    );

    let call = link_on(&page(&server, "?to_date=2020-03-01"), "Garden call</span><b>€100");
    assert_shows(&server, &call, &["Under these filters", &tile("From the crowd", "€100")]);

    let quarter = link_on(&page(&server, "?from_date=2020-02-05"), "Q1 2020: €100");
    assert_eq!(quarter, "?from_date=2020-02-05&to_date=2020-03-31");
    assert_shows(&server, &quarter, &[&tile("Pledged", "€100")]);

    // A filter on the province would be wider than the one in force.
    assert_shows(&plain_village(), "calls/c1?donor_area=ES-08019", &["<div><span class=\"label\">Barcelona"]);
    assert_eq!(link_on(&page(&server, "?page=2&q=a"), ">Català<"), "?page=2&q=a&lang=ca");
    assert_shows(&server, "nodes/goteo", &["signed up in this channel"]);
}

#[test]
fn a_comma_inside_a_name_or_an_id_parts_nothing() {
    let database = Database::village();
    database.run(
        "UPDATE project_location SET region = 'Madrid, Comunidad de' WHERE id = 'radio';
        INSERT INTO project (id, name, status, owner, node, amount, mincost) VALUES ('pan,sal', 'Pan y sal', 3, 'olga', 'goteo', 7, 10)",
    );
    let server = database.setup().plain().start();
    let region = "region=Madrid,%20Comunidad%20de";
    assert_shows(
        &server,
        &format!("ask?subject=projects&by=status&{region}"),
        &["in “Madrid, Comunidad de”,", "Not funded: €50"],
    );
    assert_shows(
        &server,
        &link_on(&page(&server, "?q=pan"), "Pan y sal</a>"),
        &["<h1>Pan y sal", &tile("Collected", "€7")],
    );
    assert_shows(&server, "?project=pan,sal", &["project “Pan y sal”.", "has a page of its own"]);
    assert_eq!(server.get("/explore/projects/huerto,cine").status, 404);
}

#[test]
fn a_view_s_own_file_needs_no_key_on_public_pages_and_has_a_name_of_its_own() {
    let closed = setup().with("auth_enabled", true);
    let server = closed.clone().with("explorer_public", true).start();
    let mut names = Vec::new();
    for path in ["", "?category=1", "projects/huerto", "calls/c1", "ask", "ask?by=area&lang=es"] {
        let text = page(&server, path);
        for link in text.split("href=\"").skip(1).filter(|rest| rest.split('>').next().unwrap().contains(" download")) {
            let file = server.get(&link.split('"').next().unwrap().replace("&amp;", "&")).ok();
            assert_eq!(file.header("content-type"), "text/csv; charset=utf-8");
            assert!(!file.text().contains("Núñez"), "a report's top tens are not the view's");
            names.push(file.header("content-disposition").to_owned());
        }
    }
    assert!(names.len() > 30);
    assert_eq!(names.iter().collect::<std::collections::HashSet<_>>().len(), names.len());
    assert!(names.contains(&"attachment; filename=\"goteo-ask-answer-by-area.csv\"".into()), "{names:?}");
    let file = |path: &str| page(&server, path).trim_start_matches('\u{feff}').to_owned();
    assert_eq!(file("?download=headline"), "pledged,invests,donors,median-amount\r\n375,9,6,30.0\r\n");
    assert_eq!(
        file("?download=community&lang=es").lines().next(),
        Some("users;multidonors;collaborators;average-donors")
    );

    assert_eq!(server.get("/explore/?download=project-list").status, 400);
    assert_eq!(server.get("/projects/?format=csv").status, 401);
    assert_shows(
        &server,
        "",
        &["The whole list as CSV (needs an API key)", "/stats/invests/</code> (needs an API key)"],
    );
    assert!(!page(&server, "").contains("would be asked for one"));
    assert!(closed.start().get_as(&basic("ana", "key-of-ana"), "/explore/").text().contains("would be asked for one"));
}
