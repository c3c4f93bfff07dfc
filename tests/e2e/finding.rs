//! `q`, `/search/`, `sort`, links and cursors.

use crate::support::*;

#[test]
fn q_needs_all_its_words_in_any_language_and_puts_the_best_first() {
    village().assert_lists(&[
        ("/projects/?q=RADIO", "radio huerto"),
        ("/projects/?q=comun+huer", "huerto"),
        ("/projects/?q=huerto+ones", ""),
        ("/projects/?q=legumes+tomatoes", "huerto"),
        ("/projects/?q=radio&sort=-amount", "huerto radio"),
        ("/projects/?q=radio&node=goteo", "huerto"),
        ("/projects/?q=%25", ""),
        ("/users/?q=nunez", "ana"),
        ("/users/?q=anne", "ana"),
        ("/calls/?q=garden", "c1"),
        ("/matchers/?q=fund", "m1"),
    ]);
}

#[test]
fn search_marks_each_kind() {
    let server = village();
    assert_has(
        &server.json("/v1/search/?q=huerto")["items"],
        json!([{"type": "project", "path": "/v1/projects/huerto"}, {"type": "call", "id": "c1"}]),
    );
    server.assert_lists(&[
        ("/search/?q=huerto&type=calls,user", "c1"),
        ("/search/?q=fondo", "m1"),
        ("/search/?q=olga", "olga"),
        ("/search/?q=huerto&limit=1&page=1", "c1"),
    ]);
    server.blames("/search/", "q");
    assert!(server.blames("/search/?q=a&type=invest", "type").contains("matcher"));
}

#[test]
fn sort_takes_several_keys_and_puts_missing_values_last() {
    let server = village();
    server.assert_lists(&[
        ("/projects/?sort=amount", "cine radio huerto"),
        ("/projects/?sort=date-created,-date_published", "radio huerto cine"),
        ("/projects/?sort=optimum", "huerto radio cine"),
        ("/projects/?sort=-optimum", "radio huerto cine"),
        ("/projects/?sort=name", "cine huerto radio"),
        ("/projects/?sort=distance&location=40.5,-2,500", "radio huerto"),
        ("/invests/?sort=-amount,id&limit=4", "1 4 2 6"),
        ("/users/?sort=date-created&limit=2", "olga sam"),
        ("/matchers/m1/projects/?sort=minimum", "cine radio"),
    ]);
    assert!(server.blames("/projects/?sort=owner", "sort").contains("amount, minimum"));
    assert!(server.blames("/projects/?sort=distance", "sort").contains("location"));
    server.blames("/invests/?sort=user", "sort");
}

#[test]
fn links_lead_to_the_neighbouring_pages_and_stop_at_the_ends() {
    let server = village();
    let links = |page| {
        let answer = server.get(&format!("/invests/?node=goteo&limit=2&page={page}"));
        (
            answer.json()["meta"].get("previous").cloned(),
            answer.json()["meta"].get("next").cloned(),
            answer.header("link").to_owned(),
        )
    };
    let path = |page| format!("/invests/?node=goteo&limit=2&page={page}");
    assert_eq!(links(0), (None, Some(path(1).into()), format!("<{}>; rel=\"next\"", path(1))));
    assert_eq!(links(1).2, format!("<{}>; rel=\"next\", <{}>; rel=\"prev\"", path(2), path(0)));
    assert_eq!(links(2), (Some(path(1).into()), None, format!("<{}>; rel=\"prev\"", path(1))));
    assert_eq!(links(9), (Some(path(2).into()), None, format!("<{}>; rel=\"prev\"", path(2))));
}

#[test]
fn a_cursor_walks_without_repeats_or_gaps_while_rows_come_and_go() {
    let server = Database::village().setup().eager().start();
    let walk = |first: &str, between_pages: &dyn Fn(usize)| {
        let mut next = Some(first.to_owned());
        let mut seen = Vec::new();
        while let Some(path) = next {
            seen.push(server.ids(&path));
            next = server.json(&path)["meta"]["next"].as_str().map(str::to_owned);
            between_pages(seen.len());
        }
        seen.join(" ")
    };
    let donate = |page: usize| {
        server.database.donate(100 + page as i64, "cine", 1);
        eventually(|| server.json("/invests/")["meta"]["total"] == 9 + page);
    };
    assert_eq!(walk("/invests/?cursor=start&limit=4", &donate), "9 8 7 6 5 4 3 2 1");
    let churn = |page| {
        if page == 1 {
            server.database.run("INSERT INTO project (id, status, created) VALUES ('early', 3, '2001-01-01'), ('late', 3, '2024-06-01'); DELETE FROM project WHERE id = 'huerto'");
            eventually(|| server.json("/projects/")["meta"]["total"] == 4);
        }
    };
    assert_eq!(walk("/projects/?cursor=start&limit=1", &churn), "huerto radio cine late");
    for path in ["/invests/?cursor=x", "/projects/?cursor=7", "/invests/?cursor=5&sort=amount"] {
        server.blames(path, "cursor");
    }
}

/// Serves one project for each name and description, with ids from `a`.
fn projects(texts: &[(&str, &str)]) -> Server {
    let rows: Vec<_> =
        ('a'..).zip(texts).map(|(id, (name, text))| format!("('{id}', '{name}', '{text}', 4)")).collect();
    let insert = format!("INSERT INTO project (id, name, description, status) VALUES {}", rows.join(","));
    Database::demo(0.0).run(&insert).setup().start()
}

#[test]
fn names_sort_by_their_letters() {
    let server =
        projects(&[("Zarza", ""), ("¡Agua ya!", ""), ("«Barrio»", ""), ("abeja", ""), ("🌱", ""), ("&Eacute;l", "")]);
    server.assert_lists(&[("/projects/?sort=name", "d b c f a e"), ("/projects/?sort=-name", "a f c b d e")]);
}

#[test]
fn q_finds_what_a_reader_sees_however_it_is_typed() {
    const TITLE: &str = "Un libro sobre la memoria de las mujeres que cosieron el barrio entero";
    let server = projects(&[
        ("Col·lectiu", ""),
        ("Instal.lació", ""),
        ("Mapa del huerto", "Les biblioteques, and their libraries"),
        ("Semillas", "Para los huertos"),
        ("Taller", "<p>Cer&aacute;mica <a href=\"/x\">viva</a></p> y [fotos](https://example.org/secreto)"),
        (TITLE, ""),
    ]);
    for (q, expected) in [
        ("col.lectiu", "a"),
        ("col•lectiu", "a"),
        ("instal·lació", "b"),
        ("mapas", "c"),
        ("huertos", "d c"),
        ("biblioteca library", "c"),
        ("cerámica viva fotos", "e"),
        ("href", ""),
        ("aacute", ""),
        ("secreto", ""),
        (TITLE, "f"),
    ] {
        let encoded: String = form_urlencoded::byte_serialize(q.as_bytes()).collect();
        assert_eq!(server.ids(&format!("/projects/?q={encoded}")), expected, "{q}");
    }
}
