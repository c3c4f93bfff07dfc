//! Figures per inhabitant, in constant prices and by the size of the goal.

use crate::support::*;

/// In the shape of the INE's table, with invented figures.
const BY_SEX: &str = "\u{feff}Total Nacional;Municipios;Sexo;Periodo;Total\r
Total Nacional;;Total;2024;48.000.000\r
Total Nacional;08019 Barcelona;Total;2024;1.600.000\r
Total Nacional;08019 Barcelona;Hombres;2024;700.000\r
Total Nacional;08019 Barcelona;Total;2020;1.000\r
Total Nacional;08001 Abrera;Total;2024;400\r
Total Nacional;08001 Abrera;Total;2020;\"\"\r
Total Nacional;08101 Hospitalet de Llobregat, L';Total;2024;200.000\r
Total Nacional;15030 Coruña, A;Total;2024;..\r
Total Nacional;99999 Ninguno;Total;2024;5\r
";
const PRICES: &str = "year,index\n2020,80\n2021,100\n2022,110\n2023,120\n";

fn with_file(setup: Setup, key: &'static str, text: &str) -> Setup {
    let name = format!("{key}.csv");
    std::fs::write(setup.database.file(&name), text).unwrap();
    setup.with(key, name)
}

/// Three projects with donations of their own: in Barcelona, in Abrera, and in A Coruña.
pub fn compared() -> Setup {
    let database = Database::village();
    database.run(
        "DELETE FROM invest; DELETE FROM project_location; \
        UPDATE project SET mincost = 999 WHERE id = 'huerto'; UPDATE project SET mincost = 5000 WHERE id IN ('cine', 'radio', 'draft'); \
        INSERT INTO project_location (id, latitude, longitude, city, country_code, locable, method) VALUES \
        ('huerto', 41.40, 2.17, 'Barcelona', 'ES', 1, 'manual'), ('cine', 41.52, 1.90, 'Abrera', 'ES', 1, 'manual'), \
        ('radio', 43.36, -8.41, 'A Coruña', 'ES', 1, 'manual'); \
        INSERT INTO invest (id, user, project, amount, status, invested) VALUES (1, 'ana', 'huerto', 100, 1, '2020-05-01'), \
        (2, 'bea', 'huerto', 700, 1, '2024-01-05'), (3, 'ana', 'cine', 10, 1, '2021-03-01'), (4, 'cai', 'radio', 33, 1, '2022-03-01'), \
        (5, 'cai', 'draft', 1, 1, NULL)",
    );
    with_file(with_file(database.setup(), "population", BY_SEX), "price_index", PRICES)
        .with("price_index_source", "A basket")
}

#[test]
fn a_group_has_the_inhabitants_of_its_nearest_year_and_null_without_a_figure() {
    let setup = compared();
    let found = setup.succeed(&["check"]);
    assert!(
        found.contains("3 areas, 2 years from 2020 to 2024")
            && found.contains("99999 Ninguno")
            && found.contains("4 years"),
        "{found}"
    );
    let server = setup.start();
    assert_has(&server.json("/areas/ES-CT"), json!({"population": 1_800_400, "population-year": 2024}));
    assert_has(&server.json("/areas/ES-15030"), json!({"population": null, "population-year": null}));
    let towns = "invests/?per=inhabitant&area_level=municipality&measures=raised-amount";
    server.assert_groups(&[
        (
            &format!("{towns},donors&by=project_area&sort=-raised-amount-per-inhabitant"),
            &[
                "ES-08001,Abrera,10,1,400,0.025",
                "ES-08019,Barcelona,800,2,1600000,0.0005",
                "ES-15030,A Coruña,33,1,,",
                ",,1,1,,",
            ],
        ),
        (&format!("{towns}&by=project_area&to_date=2021&project=huerto"), &["ES-08019,Barcelona,100,1000,0.1"]),
        (
            &format!("{towns}&by=year,project_area&project=huerto&fill=false"),
            &["2020,ES-08019,Barcelona,100,1000,0.1", "2024,ES-08019,Barcelona,700,1600000,0.0004"],
        ),
        ("invests/?by=town-size&measures=raised-amount", &["0-999,10", "100000+,800", ",34"]),
        ("projects/?town-size=0-999&measures=projects", &["1"]),
    ]);
    server.blames("/stats/invests/?by=year&per=inhabitant", "per");
    server.blames("/stats/invests/?by=area,project_area&per=inhabitant", "per");
    server.blames("/stats/invests/?by=area&sort=pledged-per-inhabitant", "sort");
}

#[test]
fn money_in_constant_prices_goes_by_each_record_s_year() {
    let server = compared().start();
    server.assert_groups(&[
        (
            "invests/?by=year&prices=2023&measures=raised-amount,invests&fill=false",
            &["2020,150.0,1", "2021,12.0,1", "2022,36.0,1", "2024,700.0,1", ",1.0,1"],
        ),
        (
            "invests/?prices=2020&measures=raised-amount,median-amount,average-amount&project=huerto",
            &["566.67,283.33,283.33"],
        ),
    ]);
    assert!(server.json("/stats/invests/?prices=2024")["meta"].to_string().contains("A basket"));
    let published = |query: &str| {
        server.json(&format!("/stats/projects/?project=huerto&measures=minimum&{query}"))["items"][0]["minimum"]
            .as_f64()
    };
    assert_eq!((published(""), published("prices=2021")), (Some(999.0), Some(1248.75)));
    assert!(server.blames("/stats/invests/?prices=2019", "prices").contains("2019"));
    let gap = with_file(compared(), "price_index", "year,index\n2020,80\n2023,120\n").start();
    assert!(gap.blames("/stats/invests/?prices=2020&to_date=2021", "prices").contains("2021"));
    gap.json("/stats/invests/?prices=2020&to_date=2020");
}

#[test]
fn without_the_files_the_parameters_name_their_setting_and_pages_leave_them_out() {
    let server = village();
    for (query, name, setting) in [
        ("by=area&per=inhabitant", "per", "`population`"),
        ("by=town-size", "by", "`population`"),
        ("town-size=0-999", "town-size", "`population`"),
        ("prices=2020", "prices", "`price_index`"),
    ] {
        assert!(server.blames(&format!("/stats/invests/?{query}"), name).contains(setting));
    }
    for path in ["", "map", "ask", "areas/ES-08019", "calls/c1"] {
        assert_eq!(
            server.page(path).count(".prices, #standing, #fund-town-sizes, [value$=per-inhabitant], [value=town-size]"),
            0,
            "{path}"
        );
    }
}

#[test]
fn files_are_read_as_people_save_them_and_a_doubtful_number_names_its_line() {
    let check = |key, text| with_file(Database::village().setup(), key, text);
    for text in [
        "Municipios;Sexo;Periodo;Total\n08019 Barcelona;Total;2024;1.600.000\n",
        "Padrón\n\n,,\nPopulation,ID,Year\n\"1,600,000\",es-08019,2024.0\n,,\nSource: a count,,\n",
        "id\tyear\tpopulation\r8019\t2024\t1 600 000\r",
    ] {
        assert_eq!(check("population", text).start().json("/areas/ES-B")["population"], 1_600_000, "{text}");
    }
    for text in [
        "Index;Year\n50,125;2020\n100,250;2021\n",
        "year;index\n2020;50,125\n2021;100,25\n",
        "year,index\n2020,\"1,000.5\"\n2021,\"2,001\"\n",
    ] {
        let server = check("price_index", text).start();
        let pledged = |prices: &str| {
            server.json(&format!("/stats/invests/?from_date=2020&to_date=2020&{prices}"))["items"][0]["pledged"]
                .as_f64()
                .unwrap()
        };
        assert_eq!(pledged("prices=2021"), 2.0 * pledged(""), "{text}");
    }
    for (key, text, cause) in [
        ("population", "id,year,population\n\nES-08019,2024,1.2\n", "line 3: `1.2`"),
        ("population", "id,year,population\nES-08019,2024,1,600\n", "line 2: it has more cells"),
        ("population", "id,year,population\nES-08019,2024,5\nES-08019,2024,6\n", "line 3"),
        ("population", "id,year,population\nParis,2024,5\n", "no row has a figure"),
        ("population", "town,people\n", "`id`, `year`, `population`"),
        ("price_index", "year,index\n2020,980\n2021,1.050\n", "line 3: `1.050` may have"),
        ("price_index", "year,index\n2020M01,98\n", "no year"),
        ("price_index", "year,index\n2020,0\n", "above 0"),
    ] {
        let refusal = check(key, text).fail(&["check"]);
        assert!(refusal.contains(cause) && refusal.contains(key), "{refusal}");
    }
}

#[test]
fn a_goal_is_a_dimension_and_a_filter_and_a_draft_s_is_neither() {
    let server = compared().start();
    server.assert_groups(&[
        ("projects/?by=minimum-band&measures=projects,successful,failed", &["0-999,1,1,0", "5000-9999,2,0,1"]),
        ("invests/?by=minimum-band&measures=amount", &["0-999,800", "5000-9999,43", ",1"]),
        ("invests/?min_minimum=5000&measures=amount", &["43"]),
    ]);
    server.assert_lists(&[
        ("/projects/?max_minimum=999", "huerto"),
        ("/projects/?minimum-band=0-999,25000%2B", "huerto"),
    ]);
    server.page("").shows(BAR, &["€0–999 (1 of 1) 100%", "€5,000–9,999 (0 of 1) 0%"]);
}

#[test]
fn pages_compare_towns_and_years() {
    let server = compared().start();
    server
        .page("areas/ES-08019")
        .shows(TILE, &["Inhabitants 1,600,000", "Among towns of its size No. 1 of 2", "In its province No. 2 of 3"]);
    assert_eq!(server.page("areas/ES-15030").count("#standing"), 0);
    let map = server.page("map?view=41.48,2.0,10&measure=raised-per-inhabitant");
    map.shows(TIP, &["Abrera: €0.0250", "Martorell: no figure of its inhabitants"]);
    let constant = server.page("").link("In the prices of 2023");
    let page = server.page(constant.trim_start_matches("/explore/").split('#').next().unwrap());
    page.shows("#over-time", &["prices of 2023. Index: A basket", "€150"]).shows(TILE, &["Raised €844"]);
    server.page("calls/c1").shows("h2", &["To small towns"]);
}
