//! The invented platform obeys its own rules.

use crate::support::*;

const RAISED: &str = "SELECT COALESCE(SUM(amount), 0) FROM invest i WHERE i.status IN (0, 1, 3, 4, 6)";
const KEPT: &str = "SELECT COALESCE(SUM(amount), 0) FROM invest i WHERE i.status IN (1, 3)";
const IN_CALL: &str = "SELECT COUNT(*) FROM call_project cp JOIN project p ON p.id = cp.project WHERE cp.`call` = c.id";

#[test]
fn its_rows_agree_with_each_other() {
    let database = Database::demo(0.02);
    let matching = "FROM invest m WHERE m.campaign = 1";
    for (rule, breaches) in [
        ("a call's money", format!("`call` c WHERE used <> ({KEPT} AND i.`call` = c.id AND method = 'drop') OR rest <> amount - used OR rest < 0")),
        (
            "a call's counters",
            format!("`call` c WHERE num_projects <> ({IN_CALL}) OR running_projects <> ({IN_CALL} AND p.status = 3) OR success_projects <> ({IN_CALL} AND p.status IN (4, 5))"),
        ),
        ("a matcher's money", format!("matcher m WHERE used <> ({KEPT} AND i.matcher = m.id AND campaign = 1) OR crowd <> ({KEPT} AND i.matcher = m.id AND campaign = 0)")),
        ("a call's dates", "invest i JOIN `call` c ON c.id = i.`call` WHERE i.invested < c.opened OR i.invested > c.closed".into()),
        (
            "a call's area",
            "call_project cp JOIN call_location c ON c.id = cp.`call` JOIN project_location p ON p.id = cp.project WHERE p.region NOT IN (c.region, '')".into(),
        ),
        (
            "matching money follows the crowd's",
            format!("(SELECT m.id {matching} AND NOT EXISTS (SELECT 1 FROM invest i WHERE i.id = m.id - 1 AND i.campaign = 0 AND i.project = m.project AND i.amount >= m.amount AND i.invested = m.invested)) x"),
        ),
        ("a rejected project gets none", "invest i JOIN matcher_project m ON m.project_id = i.project WHERE m.status <> 'active' AND i.campaign = 1".into()),
        ("passing takes the minimum", format!("project p WHERE passed IS NOT NULL AND mincost > ({RAISED} AND i.project = p.id AND i.invested < p.passed)")),
        ("failing is missing it", format!("project p WHERE status = 6 AND (amount >= mincost OR 0 < ({KEPT} AND i.project = p.id))")),
        ("a project's amount", format!("project p WHERE amount <> ({RAISED} AND i.project = p.id)")),
        ("donations fall in the campaign", "invest i JOIN project p ON p.id = i.project WHERE invested < published OR invested >= COALESCE(success, closed, '2024-06-16')".into()),
        ("a top-up has the status of money in a wallet", "invest WHERE project IS NULL AND status <> 6".into()),
        ("an id fits its column", "project WHERE LENGTH(id) > 50".into()),
        ("donors have signed up", "invest i JOIN user u ON u.id = i.user WHERE DATE(u.created) > i.invested".into()),
    ] {
        assert_eq!(database.number(&format!("SELECT COUNT(*) FROM {breaches}")), 0, "{rule}");
    }
    assert!(database.number(&format!("SELECT COUNT(*) {matching}")) > 300);
    let donors = |having: &str| {
        let by_user = "SELECT user FROM invest WHERE campaign = 0 AND project IS NOT NULL GROUP BY user";
        database.number(&format!("SELECT COUNT(*) FROM ({by_user} HAVING COUNT(*) {having}) donors"))
    };
    assert!(donors("= 1") > 2 * donors("> 1"), "{} {}", donors("= 1"), donors("> 1"));
}

#[test]
fn its_places_are_in_their_towns_and_its_campaigns_have_a_shape() {
    let server = Database::demo(0.02).setup().plain().start();
    let rows = |question: &str| server.json(&format!("/stats/{question}"))["items"].as_array().unwrap().clone();
    for town in rows("projects/?by=city,area&area_level=municipality&country=ES") {
        let [area, city] = ["area-name", "city"].map(|name| town[name].as_str());
        assert!(area.is_some() == city.is_some() && area.unwrap_or("").starts_with(city.unwrap_or("")), "{town}");
    }
    let precisions = server.lines("/projects/?fields=precision&limit=all");
    assert!(["point", "region", "country"].iter().all(|name| precisions.contains(&name.to_string())));
    let on = |days: &str| rows(&format!("invests/?campaign-day={days}"))[0]["invests"].as_u64().unwrap();
    assert!(on("1,2,3") > 3 * on("19,20,21") && on("38,39,40") > 3 * on("19,20,21"));
    let running = rows("projects/?by=matched&status=in_campaign");
    assert!(running.len() == 2 && running.iter().map(|side| side["projects"].as_u64().unwrap()).sum::<u64>() >= 4);
}

#[test]
fn its_funds_paid_what_their_own_rules_say() {
    let server = Database::demo(0.03).setup().start();
    let mut rows = Vec::new();
    for kind in ["calls", "matchers"] {
        for id in server.ids(&format!("/{kind}/")).split(' ') {
            rows.extend(server.json(&format!("/{kind}/{id}/what-if"))["items"].as_array().unwrap().clone());
        }
    }
    for row in &rows {
        assert_eq!(row["what-if-amount"], row["match-amount"], "{row}");
    }
    let capped = rows.iter().filter(|row| row["reached-cap"] == true).count();
    assert!(capped > 3 && capped < rows.len() - 3, "{capped} of {}", rows.len());
}

#[test]
fn a_database_that_is_not_there_is_told_how_to_be_made() {
    let setup = Database::blank().setup();
    assert!(setup.fail(&["demo", "--to", "sqlite://nowhere/demo.db"]).contains("no folder nowhere. Make it"));
    if let Ok(server) = std::env::var("GOTEO_TEST_MYSQL") {
        let fault = setup.fail(&["demo", "--to", &format!("{server}/goteoapi_test_absent")]);
        assert!(fault.contains("CREATE DATABASE goteoapi_test_absent"), "{fault}");
    }
}
