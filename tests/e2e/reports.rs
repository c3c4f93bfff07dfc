//! Every figure on the village, worked out from its definition.

use crate::support::*;

#[test]
fn money() {
    assert_has(
        &village().json("/reports/money/"),
        json!({
            "pledged": 375, "refunded": 40, "paypal-amount": 140, "creditcard-amount": 115, "cash-amount": 20, "matchfund-amount": 100,
            "fee-amount": 12, "matchfundpledge-amount": 1500, "average-donation": 50.83, "average-donation-paypal": 70, "average-minimum": 200,
            "average-received": 300, "average-failed": 50, "average-second-round": 80, "percentage-pledged-successful": 150, "percentage-pledged-failed": 10,
        }),
    );
}

#[test]
fn projects() {
    let server = village();
    assert_has(
        &server.json("/reports/projects/?lang=en"),
        json!({
            "received": 3, "published": 3, "successful": 1, "successful-completed": 1, "failed": 1, "percentage-successful": 50,
            "percentage-successful-completed": 50, "average-amount-successful": 300, "average-posts-successful": 2,
            "top10-collaborations": [{"project": "huerto", "total": 4, "description-short": "Vegetables"}, {"project": "radio", "total": 1}],
            "top10-donations": [{"total": 5}, {"total": 2}, {"project": "cine", "total": 1}], "top10-receipts": [{"project": "huerto", "amount": 300}],
        }),
    );
    assert_has(
        &server.json("/reports/projects/?from_date=2020-03&to_date=2020"),
        json!({"received": 1, "published": 0, "successful": 1, "failed": 0}),
    );
}

#[test]
fn community() {
    let server = plain_village();
    let bea = json!([{"user": "bea", "amount": 90, "contributions": 2}]);
    assert_has(
        &server.json("/reports/community/"),
        json!({
            "users": 5, "percentage-unsubscribed-users": 40, "donors": 6, "paypal-donors": 2, "creditcard-donors": 3, "cash-donors": 1, "multidonors": 2,
            "percentage-donors-users": 120, "percentage-multidonor-donors": 33.33, "percentage-multidonor-users": 40, "collaborators": 2,
            "donors-collaborators": 3, "creators-collaborators": 2, "creators-donors": 2, "average-donors": 5, "average-collaborators": 4,
            "categories": [{"1": {"users": 2, "percentage-users": 40}}, {"2": {"users": 2}}], "leading-category": 1, "second-category": 2,
            "top10-donors": bea, "top10-multidonors": bea, "top10-collaborators": [{"user": "ana", "name": "Ana Núñez", "interactions": 1}],
        }),
    );
    assert_has(
        &server.json("/reports/community/?from_date=2021-01-20&to_date=2021-01-31"),
        json!({"collaborators": 1, "categories": [{"1": {"users": 1}}], "users-second-category": 0}),
    );
    assert_has(
        &server.json("/reports/community/?node=barcelona"),
        json!({"collaborators": 1, "categories": [{"1": {"users": 1}}]}),
    );
}

#[test]
fn rewards_and_summary() {
    let server = village();
    let favorites =
        json!([{"icon": "manual", "total": 1}, {"icon": "product", "total": 1}, {"icon": "thanks", "total": 1}]);
    let bands = json!({"rewards-less-than-15": 0, "rewards-between-15-30": 3, "rewards-between-30-100": 1, "rewards-between-100-400": 0, "rewards-more-than-400": 0});
    assert_has(
        &server.json("/reports/rewards/"),
        json!({"reward-refusal": 4, "percentage-reward-refusal": 66.67, "rewards-per-amount": bands, "favorite-rewards": favorites}),
    );
    assert_has(
        &server.json("/reports/summary/"),
        json!({"pledged": 375, "users": 5, "projects-published": 3, "projects-failed": 1, "favorite-rewards": favorites}),
    );
    assert_eq!(server.json("/reports/")["endpoints"].as_object().unwrap().len(), 5);
}

#[test]
fn an_empty_database_gives_zeros() {
    fn is_nothing(value: &Value) -> bool {
        match value {
            Value::Object(members) => members.values().all(is_nothing),
            other => other.is_null() || other.as_f64() == Some(0.0) || other.as_array().is_some_and(Vec::is_empty),
        }
    }
    let server = Database::demo(0.0).setup().start();
    for path in STATISTICS {
        assert!(is_nothing(&figures(server.json(path))), "{path}");
        assert!(is_nothing(&figures(server.json(&format!("/digests{path}"))["buckets"]["2024"].take())), "{path}");
    }
}

#[test]
fn a_new_donation_shows_after_a_reload_and_a_failed_reload_keeps_the_last_ledger() {
    let server = Database::village().setup().eager().start();
    server.database.donate(11, "cine", 25);
    eventually(|| server.json("/reports/money/")["pledged"] == 400);
    assert_eq!(server.ids("/invests/?limit=1"), "11");

    server.database.run("ALTER TABLE post RENAME TO away");
    eventually(|| server.get("/reports/money/").header("x-ledger-stale") == "true");
    assert_eq!(server.json("/reports/money/")["pledged"], 400);
    assert!(server.get("/readyz").text().contains("reload failed"));
    eventually(|| server.log().contains("table `post`"));
    server.database.run("ALTER TABLE away RENAME TO post");
    eventually(|| server.get("/readyz").status == 200);
    assert!(server.get("/reports/money/").header("x-ledger-age").parse::<u32>().is_ok());
}

#[test]
fn by_default_a_private_message_only_counts_for_its_project() {
    let server = village();
    assert_has(
        &server.json("/reports/community/"),
        json!({"donors": 6, "donors-collaborators": 1, "average-collaborators": 3}),
    );
    assert_eq!(server.json("/reports/projects/")["top10-collaborations"][0]["total"], 4);
}
