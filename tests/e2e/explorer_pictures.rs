//! Charts and maps to save, a page's CSV, and the currency.

use crate::support::*;

#[test]
fn every_chart_and_map_is_a_picture_that_stands_alone() {
    let server = Database::demo(0.01).setup().with("data_license", "CC0-1.0").start();
    let [call, project] = ["/calls/?limit=1", "/projects/?sort=-amount&limit=1"].map(|path| server.ids(path));
    let pages = ["?from_date=2015", "map?measure=districts", "areas/ES-B", "ask?by=year,source", "ask?by=method"];
    for path in pages.map(String::from).into_iter().chain([format!("calls/{call}"), format!("projects/{project}")]) {
        let page = server.page(&path);
        let links = page.attributes("a.picture", "href");
        assert!(!links.is_empty() && links.len() >= page.count(".plot, .bars, .atlas"), "{path}");
        for link in links {
            let file = server.get(&link).ok();
            let svg = file.text();
            assert!(
                file.header("content-disposition").ends_with(".svg\"")
                    && file.header("content-type") == "image/svg+xml"
            );
            for part in ["Source: Goteo in figures", "CC0-1.0", "Data as of 15 Jun 2024", "Unit: "] {
                assert!(svg.contains(part), "{link} lacks {part}");
            }
            for foreign in ["href=", "class=", "var(", "NaN", "%\""] {
                assert!(!svg.contains(foreign), "{link} has {foreign}");
            }
            assert_eq!(svg.contains("1 Jan 2015"), path.starts_with('?'), "{link}");
        }
    }
    assert!(server.get("/explore/?download=places.svg").text().contains("Instituto Geográfico Nacional"));
    let ranking = "ask?by=project&measures=raised-amount";
    let cut = server.page(ranking).texts("#answer .content > .about").remove(0);
    assert!(server.get(&format!("/explore/{ranking}&download=answer.svg")).text().contains(&cut), "{cut}");
    assert_eq!(server.get("/explore/?download=headline.svg").status, 400);
}

#[test]
fn a_name_stays_text_in_a_picture() {
    let database = Database::village();
    database.run("UPDATE project SET name = '<b>&\u{1}' WHERE id = 'huerto'");
    let svg = database.setup().start().get("/explore/ask?by=project&download=answer.svg").ok().text();
    assert!(svg.contains(">&lt;b&gt;&amp;<"), "{svg}");
}

#[test]
fn a_page_s_csv_has_its_table_s_headings_and_names() {
    let server = village();
    let question = "ask?by=source&measures=raised-amount,invests&lang=es";
    let file = server.get(&format!("/explore/{question}&download=answer")).ok().text();
    let heads = server.page(question).texts("#answer th").join(";");
    assert!(file.starts_with(&format!("\u{feff}{heads};Moneda\r\nLa comunidad;")), "{file}");
}

#[test]
fn money_is_in_the_platform_s_currency() {
    let server = Database::village().setup().with("currency", "CHF").start();
    for path in [
        "",
        "?lang=es",
        "calls/c1?lang=ca",
        "projects/huerto",
        "projects/huerto/progress.svg",
        "figure.svg",
        "?download=rewards.svg",
        "?download=headline",
    ] {
        let text = server.get(&format!("/explore/{path}")).ok().text();
        assert!(text.contains("CHF") && !text.contains('€') && !text.contains("euro"), "{path}");
    }
}
