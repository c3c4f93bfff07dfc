//! Digests, and seeded properties of all statistics.

use rand::rngs::StdRng;
use rand::seq::SliceRandom;
use rand::{RngExt, SeedableRng};

use crate::support::*;

/// Up to three filters that select something in the demo, with up to three values each.
fn random_filters(random: &mut StdRng) -> Vec<String> {
    let mut kinds: [(&str, &[&str]); 7] = [
        ("node", &["goteo", "barcelona", "andalucia"]),
        ("category", &["1", "3", "5", "6"]),
        ("sdg", &["4", "11", "16"]),
        ("footprint", &["2", "3"]),
        ("social_commitment", &["1", "3", "6"]),
        ("location", &["41,0,400"]),
        ("loc_status", &["located"]),
    ];
    kinds.shuffle(random);
    let count = random.random_range(0..=3);
    let mut pairs = Vec::new();
    for (name, values) in &kinds[..count] {
        pairs.extend((0..3).map(|_| format!("{name}={}", values[random.random_range(0..values.len())])));
    }
    pairs
}

fn bucket_names(digest: &Value) -> String {
    digest["buckets"].as_object().unwrap().keys().cloned().collect::<Vec<_>>().join(" ")
}

#[test]
fn each_bucket_is_the_report_for_its_period() {
    let server = Database::demo(0.005).setup().start();
    let mut random = StdRng::seed_from_u64(1);
    for path in STATISTICS.iter().cycle().take(28) {
        let filters = random_filters(&mut random).join("&");
        let year = random.random_bool(0.5).then(|| random.random_range(2018..=2024).to_string());
        let digest =
            server.json(&format!("/digests{path}?{filters}&from_date=2020&year={}", year.clone().unwrap_or_default()));
        let buckets = digest["buckets"]
            .as_object()
            .unwrap()
            .iter()
            .map(|(name, bucket)| (year.as_ref().map_or(name.clone(), |year| format!("{year}-{name}")), bucket));
        for (period, bucket) in buckets.chain([(year.clone().unwrap_or_default(), &digest["global"])]) {
            let report = server.json(&format!("{path}?{filters}&from_date={period}&to_date={period}"));
            assert_eq!(figures(bucket.clone()), figures(report), "{path}?{filters} in {period}");
        }
    }
}

#[test]
fn additive_figures_sum_over_the_buckets() {
    let server = Database::demo(0.005).setup().start();
    let mut random = StdRng::seed_from_u64(2);
    let mut seen = 0;
    let additive: [(&str, &[&str]); 4] = [
        (
            "money",
            &[
                "pledged",
                "refunded",
                "paypal-amount",
                "creditcard-amount",
                "cash-amount",
                "matchfund-amount",
                "matchfundpledge-amount",
            ],
        ),
        ("projects", &["received", "published", "successful", "successful-completed", "failed"]),
        ("community", &["users"]),
        ("rewards", &["reward-refusal"]),
    ];
    for (report, names) in additive.iter().cycle().take(40) {
        let path = format!(
            "/digests/reports/{report}/?{}&year={}",
            random_filters(&mut random).join("&"),
            ["", "2022"][random.random_range(0..2)]
        );
        let digest = server.json(&path);
        for name in *names {
            let sum: i64 =
                digest["buckets"].as_object().unwrap().values().map(|bucket| bucket[name].as_i64().unwrap()).sum();
            assert_eq!(digest["global"][name], sum, "{name} in {path}");
            seen += usize::from(sum > 0);
        }
    }
    assert!(seen > 50, "only {seen} figures were above zero");
}

#[test]
fn repeating_or_reordering_values_changes_no_figure() {
    let server = Database::demo(0.005).setup().start();
    let mut random = StdRng::seed_from_u64(3);
    for path in STATISTICS.iter().chain(&["/sdgs/", "/invests/"]).cycle().take(45) {
        let mut filters = random_filters(&mut random);
        let mut jumbled = [filters.clone(), filters.clone()].concat();
        jumbled.shuffle(&mut random);
        filters.sort();
        filters.dedup();
        let [plain, jumbled] = [filters, jumbled].map(|filters| format!("{path}?{}", filters.join("&")));
        assert_eq!(figures(server.json(&plain)), figures(server.json(&jumbled)), "{jumbled}");
    }
}

#[test]
fn a_period_has_a_bucket_from_its_first_day() {
    let setup = Database::village().setup().with("initial_year", 2019);
    let new_year = setup.clone().with("fixed_today", "2021-01-01").start();
    assert_eq!(bucket_names(&new_year.json("/digests/reports/money/")), "2019 2020 2021");
    assert_has(
        &new_year.json("/digests/reports/money/?year=2021"),
        json!({"global": {"pledged": 0, "matchfundpledge-amount": 500}}),
    );
    assert_eq!(bucket_names(&new_year.json("/digests/reports/money/?year=2021")), "01");
    new_year.blames("/digests/reports/money/?year=2022", "year");

    let june = setup.with("fixed_today", "2021-06-01").start();
    let digest = june.json("/digests/reports/money/?year=2021");
    assert_eq!(bucket_names(&digest), "01 02 03 04 05 06");
    assert_has(
        &digest["buckets"]["06"],
        json!({"pledged": 25, "meta": {"from_date": "2021-06-01", "to_date": "2021-06-01"}}),
    );
    for path in ["/digests/users/", "/digests/sdgs/", "/digests/reports/nope"] {
        assert!(june.blames(path, "endpoint").contains("/reports/money/"));
    }
}
