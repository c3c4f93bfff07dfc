//! `/stats/`: figures by group.

use rand::rngs::StdRng;
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};

use crate::support::*;

/// The lines of an answer as CSV, without its header.
fn lines(server: &Server, question: &str) -> Vec<String> {
    server.lines(&format!("/stats/{question}"))
}

#[test]
fn the_village_s_figures_are_those_worked_out_on_paper() {
    let server = plain_village();
    assert_eq!(server.json("/stats/invests/")["items"], json!([{"invests": 9, "pledged": 375}]));
    assert_has(
        &server.json("/stats/invests/?by=year,category&measures=pledged,donors&node=barcelona&lang=en"),
        json!({"meta": {"total": 2}, "items": [
            {"year": "2021", "category": 1, "category-name": "Ecology", "pledged": 40, "donors": 2},
            {"year": "2021", "category": 2, "category-name": "Medios", "pledged": 40, "donors": 2},
        ]}),
    );
    let all = "measures=invests,pledged,amount,refunded,matchfund-amount,donors,projects,average-amount,median-amount";
    for (question, expected) in [
        (&*format!("invests/?{all}"), &["9,375,385,40,100,6,3,42.78,30.0"][..]),
        (
            "invests/?by=project&measures=median-amount&sort=-pledged&limit=2",
            &["huerto,Huerto común,50.0", "radio,Ràdio,25.0"],
        ),
        ("invests/?by=category&measures=invests", &["1,Ecología,7", "2,Medios,2", ",,2"]),
        ("invests/?by=category&measures=invests&category=2", &["2,Medios,2"]),
        ("invests/?by=call&sort=-call&lang=en", &["c1,Garden call,3,250", ",,6,125"]),
        (
            "invests/?by=type,method&measures=amount&to_date=2021-01",
            &["drop,drop,100", "payment,cash,20", "payment,paypal,140", "payment,tpv,80", "pool,pool,10"],
        ),
        ("invests/?by=amount-band&measures=invests", &["10-24,3", "25-49,3", "50-99,1", "100-249,2"]),
        ("invests/?by=status&measures=invests", &["pending,1", "charged,1", "paid,5", "returned,1", "pool-returned,1"]),
        ("invests/?by=country,region,city", &["ES,Catalunya,Barcelona,1,100", ",,,8,275"]),
        ("invests/?by=district&loc_status=located", &["41.39N 2.16E,41.39,2.16,0,1,100"]),
        (
            "projects/?measures=projects,amount,minimum,successful,failed,percentage-successful,average-amount,median-amount",
            &["3,360,800,1,1,50.0,120.0,50.0"],
        ),
        (
            "projects/?by=status,campaign-type",
            &["in_campaign,campaign,1,10", "funded,campaign,1,300", "unfunded,campaign,1,50"],
        ),
        ("projects/?by=region", &["Catalunya,1,300", "Spain,1,50", ",1,10"]),
        ("projects/?by=matcher", &["m1,Fondo,1,50", ",,2,310"]),
    ] {
        assert_eq!(lines(&server, question), expected, "{question}");
    }
}

#[test]
fn periods_without_data_are_there_with_zeros() {
    let server = Database::village().run("UPDATE invest SET invested = NULL WHERE id = 8").setup().start();
    for (question, expected) in [
        ("by=year", &["2020,5", "2021,2", "2022,0", "2023,0", "2024,1", ",1"][..]),
        ("by=quarter&from_date=2019-12-31&to_date=2020-04", &["2019-Q4,0", "2020-Q1,5", "2020-Q2,0"]),
        ("by=week&from_date=2020-12-31&to_date=2021-01-20", &["2020-W53,0", "2021-W01,0", "2021-W02,0", "2021-W03,1"]),
        ("by=day&from_date=2024-05-31", &["2024-05-31,0", "2024-06-01,0", "2024-06-02,1"]),
        (
            "by=month,type&to_date=2020",
            &["2020-02,drop,1", "2020-02,payment,2", "2020-03,drop,0", "2020-03,payment,2", "2020-04,drop,0"],
        ),
        ("by=year,quarter&from_date=2022-10&to_date=2023-01", &["2022,2022-Q4,0", "2023,2023-Q1,0"]),
        ("by=month&project=none", &[]),
    ] {
        let limit = if question.contains("type") { "5" } else { "all" };
        assert_eq!(
            lines(&server, &format!("invests/?measures=invests&limit={limit}&{question}")),
            expected,
            "{question}"
        );
    }
}

#[test]
fn without_filling_only_real_groups_are_given_and_counted() {
    let server = village();
    server.assert_groups(&[
        ("invests/?by=year&measures=invests&fill=false", &["2020,5", "2021,3", "2024,1"]),
        (
            "invests/?by=day,project&measures=invests&fill=0&from_date=1800&limit=1",
            &["2020-02-02,huerto,Huerto común,2"],
        ),
        ("projects/?by=year&measures=projects&fill=true&to_date=2022", &["2020,1", "2021,1", "2022,0"]),
    ]);
    assert_eq!(server.json("/stats/invests/?by=day,project&fill=false&limit=1")["meta"]["total"], 8);
    assert!(server.blames("/stats/invests/?fill=maybe", "fill").contains("true"));
}

#[test]
fn a_bad_question_is_told_how_to_mend_it() {
    let server = village();
    for (question, parameter, hint) in [
        ("invests/?by=user", "by", "amount-band, district"),
        ("projects/?by=district", "by", "campaign-type"),
        ("invests/?measures=sum", "measures", "median-amount"),
        ("invests/?by=year,node,call,sdg", "by", "at most 3"),
        ("invests/?by=day&from_date=1800", "by", "narrow it"),
        ("invests/?by=day,project&from_date=1960", "by", "50000 groups"),
        ("invests/?sort=year", "sort", "not in `by`"),
        ("invests/?format=geojson", "format", "district"),
        ("invests/?limit=-1", "limit", "whole number"),
    ] {
        assert!(server.blames(&format!("/stats/{question}"), parameter).contains(hint), "{question}");
    }
}

#[test]
fn every_listed_dimension_and_measure_answers_and_is_in_the_spec() {
    let server = crate::comparisons::compared().start();
    let spec = server.get("/spec").text();
    for subject in server.json("/stats/")["subjects"].as_object().unwrap().values() {
        for (kind, parameter) in [("dimensions", "by"), ("measures", "measures")] {
            for term in subject[kind].as_array().unwrap() {
                let [path, name, about] =
                    [&subject["endpoint"], &term["name"], &term["description"]].map(|text| text.as_str().unwrap());
                assert!(server.json(&format!("{path}?{parameter}={name}"))["items"][0].get(name).is_some(), "{name}");
                assert!(spec.contains(&format!("`{name}`: {about}")), "{name}");
            }
        }
    }
}

#[test]
fn districts_are_points_on_a_map_and_what_is_not_public_has_no_name() {
    let changes = "UPDATE invest SET project = 'draft', `call` = 'c2' WHERE id = 9; INSERT INTO call_project (`call`, project) VALUES ('c2', 'cine')";
    let server = Database::village().run(changes).setup().plain().start();
    let point = json!({"geometry": {"coordinates": [2.16, 41.39]}, "properties": {"pledged": 100}});
    assert_has(
        &server.json("/stats/invests/?by=district&format=geojson")["features"],
        json!([point, {"geometry": null}]),
    );
    assert_eq!(lines(&server, "invests/?by=project,call&from_date=2024"), ["draft,,c2,,1,10"]);
    assert_eq!(lines(&server, "projects/?by=call&from_date=2024"), [",,1,10"]);
}

/// The filter that opens one value of a dimension.
fn as_filter(dimension: &str, row: &Value) -> Option<String> {
    let value = row[dimension]
        .as_str()
        .map(str::to_owned)
        .or(Some(&row[dimension]).filter(|value| !value.is_null()).map(Value::to_string))?;
    Some(match dimension {
        "day" | "month" | "year" => format!("from_date={value}&to_date={value}"),
        "district" => format!("location={},{},0", row["latitude"], row["longitude"]),
        _ => form_urlencoded::Serializer::new(String::new()).append_pair(dimension, &value).finish(),
    })
}

/// Asks random questions, and gives some rows of each with the filters that open them.
fn opened_groups(server: &Server, subject: &str, dimensions: &[&str], measures: &str) -> Vec<(Value, String)> {
    let mut random = StdRng::seed_from_u64(16);
    let mut opened = Vec::new();
    for round in 0..60 {
        let mut by = vec![dimensions[round % dimensions.len()]];
        by.extend(dimensions.choose(&mut random).filter(|other| **other != by[0] && random.random_bool(0.5)));
        by.extend(["month", "year"].choose(&mut random).filter(|_| random.random_bool(0.4)));
        let filter = *[
            "",
            "footprint=2",
            "loc_status=located",
            "bbox=-4,40,3,42",
            "area_level=municipality",
            "area_level=region",
        ]
        .choose(&mut random)
        .unwrap();
        let filter = if by.contains(&"footprint") { "" } else { filter };
        let answer = server
            .json(&format!("/stats/{subject}/?by={}&measures={measures}&{filter}&sort=-amount&limit=30", by.join(",")));
        for row in answer["items"].as_array().unwrap().sample(&mut random, 3) {
            let filters: Option<Vec<String>> = by.iter().map(|dimension| as_filter(dimension, row)).collect();
            opened.extend(filters.map(|filters| (row.clone(), format!("{filter}&{}", filters.join("&")))));
        }
    }
    assert!(opened.len() > 60, "only {} groups could be opened", opened.len());
    opened
}

/// The count, sum, mean and median of the amounts in a list.
fn amounts_of(server: &Server, list: &str, filters: &str) -> (usize, f64, f64, f64) {
    let text = server.get(&format!("/{list}/?format=ndjson&limit=all&fields=amount&{filters}")).ok().text();
    let mut amounts: Vec<f64> =
        text.lines().map(|line| line.parse::<Value>().unwrap()["amount"].as_f64().unwrap()).collect();
    amounts.sort_by(f64::total_cmp);
    let count = amounts.len();
    let sum = amounts.iter().sum::<f64>() + 0.0;
    let median = if count == 0 { 0.0 } else { (amounts[(count - 1) / 2] + amounts[count / 2]) / 2.0 };
    (count, sum, goteoapi::round(sum / count.max(1) as f64, 2), median)
}

/// Reports lack the filters that only donations or projects have.
fn are_all_standard(report: Value) -> bool {
    report["meta"]["ignored"].as_array().is_none_or(|names| names == &["area_level"])
}

const SHARED: [&str; 15] = [
    "node",
    "call",
    "matcher",
    "category",
    "social_commitment",
    "sdg",
    "footprint",
    "country",
    "region",
    "city",
    "area",
    "project_area",
    "project_country",
    "license",
    "matched",
];

#[test]
fn a_group_s_figures_are_what_lists_and_reports_give_with_it_as_a_filter() {
    let database = Database::demo(0.01);
    database.run("INSERT INTO project_category (project, category) SELECT project, category + 1 FROM project_category WHERE category < 4");
    let server = database.setup().start();

    let dimensions = [
        &SHARED[..],
        &["project", "type", "amount-band", "district", "status", "method", "origin", "source", "campaign-day"],
    ]
    .concat();
    let measures = "invests,pledged,amount,refunded,matchfund-amount,donors,projects,average-amount,median-amount";
    for (row, filters) in opened_groups(&server, "invests", &dimensions, measures) {
        let (count, sum, mean, median) = amounts_of(&server, "invests", &filters);
        assert_has(&row, json!({"invests": count, "amount": sum, "average-amount": mean, "median-amount": median}));
        let extra = &server.json(&format!("/invests/?{filters}"))["extra"];
        assert_has(
            &row,
            json!({"pledged": extra["pledged"], "refunded": extra["refunded"], "projects": extra["projects"]}),
        );
        if are_all_standard(server.json(&format!("/reports/money/?{filters}"))) {
            let report = |name: &str| server.json(&format!("/reports/{name}/?{filters}"));
            assert_has(
                &row,
                json!({"matchfund-amount": report("money")["matchfund-amount"], "donors": report("community")["donors"]}),
            );
        }
    }

    let measures = "projects,amount,successful,failed,percentage-successful,average-amount,median-amount";
    for (row, filters) in
        opened_groups(&server, "projects", &[&SHARED[..], &["status", "campaign-type"]].concat(), measures)
    {
        let (count, sum, mean, median) = amounts_of(&server, "projects", &filters);
        assert_has(&row, json!({"projects": count, "amount": sum, "average-amount": mean, "median-amount": median}));
        // The report dates a success or a failure by its own day.
        let report = server.json(&format!("/reports/projects/?{filters}"));
        if !filters.contains("_date=") && are_all_standard(report.clone()) {
            for figure in ["successful", "failed", "percentage-successful"] {
                assert_has(&row[figure], report[figure].clone());
            }
        }
    }
}
