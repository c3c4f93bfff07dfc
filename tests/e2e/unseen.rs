//! Seeded properties: a change to what is private or withheld changes no byte of any answer.

use rand::rngs::StdRng;
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};

use crate::support::*;

/// Requests over every kind of route and format.
fn requests(server: &Server, random: &mut StdRng) -> Vec<String> {
    let projects = server.ids("/projects/?limit=50");
    let projects: Vec<&str> = projects.split(' ').collect();
    let mut paths: Vec<String> = Vec::new();
    paths.extend(
        projects
            .iter()
            .flat_map(|id| [format!("/projects/{id}"), format!("/projects/{id}/donors/?limit=all&format=csv")]),
    );
    for (kind, filter) in [("calls", "call"), ("matchers", "matcher")] {
        for id in server.ids(&format!("/{kind}/")).split(' ') {
            paths.extend([format!("/{kind}/{id}"), format!("/explore/{kind}/{id}"), format!("/users/?{filter}={id}")]);
            paths.extend(
                ["ratio=1.5&budget=900", "max-donations-per-donor=1"]
                    .map(|rules| format!("/{kind}/{id}/what-if?{rules}")),
            );
            paths.push(format!("/{kind}/{id}/projects/?format=geojson&limit=all&location=41,0,500&sort=distance"));
        }
    }
    paths.extend(projects.iter().step_by(5).map(|id| format!("/projects/{id}/pace?format=csv")));
    let whole = ["/invests/?limit=all&format=geojson", "/users/?limit=all&format=ndjson", "/harvest/projects/"];
    paths.extend(whole.map(String::from));
    let placed = [
        "/points/?limit=all&format=csv",
        "/explore/map?view=41.4,2.15,11&measure=districts",
        "/explore/areas/ES-08019",
    ];
    paths.extend(placed.map(String::from));
    paths.extend(server.ids("/calls/").split(' ').take(2).map(|id| format!("/explore/calls/{id}/replay")));
    let routes = [
        "/reports/summary/?",
        "/reports/money/?",
        "/reports/projects/?",
        "/reports/community/?",
        "/reports/rewards/?",
        "/digests/reports/community/?",
        "/digests/reports/money/?year=2022&",
        "/categories/?",
        "/sdgs/?",
        "/invests/?limit=50&",
        "/users/?sort=date-created&",
        "/search/?q=m&",
        "/feeds/invests?",
        "/feeds/projects?limit=50&",
        "/projects/?format=geojson&limit=all&",
        "/calls/?",
        "/matchers/?",
        "/licenses/?",
        "/stats/invests/?by=district,year&measures=pledged,donors,median-amount&",
        "/stats/invests/?by=day,city&measures=donors&sort=-donors&limit=40&",
        "/stats/invests/?by=project,method,region&measures=donors,projects&format=csv&",
        "/stats/projects/?by=region,node&",
        "/stats/invests/?by=minimum-band&min_minimum=1&",
        "/stats/invests/?by=donor-history,year&measures=invests,donors,median-per-donor&",
        "/projects/?fields=id,donors,crowd-donors,city&min_amount=100&limit=50&",
        "/stats/invests/?by=area,origin,project_area&area_level=municipality&measures=pledged,donors&fill=false&",
        "/stats/invests/?by=license,project_country,status&method=tpv,cash&amount-band=10-24,25-49&",
        "/stats/invests/?by=source,matched,campaign-day&measures=crowd-amount,match-amount,kept-amount,p90-amount,gini-amount&",
        "/stats/projects/?by=matched,year&measures=median-days-to-minimum,median-crowd-amount&",
        "/invests/?origin=local&fields=id,method,source,region&limit=50&",
        "/projects/?fields=id,areas,licenses,description,calls,matchers,matched,days-to-minimum&format=csv&limit=all&",
        "/rewards/?format=csv&limit=all&",
        "/costs/?format=csv&limit=all&",
        "/needs/?format=csv&limit=all&",
        "/nodes/?",
        "/explore/?",
        "/explore/figure.json?",
    ];
    for route in routes {
        let year = random.random_range(2012..2024);
        let [north, east] = [0; 2].map(|_| random.random_range(-0.04..0.04));
        let by_distance = if ["/stats/", "/users/", "/rewards/", "/costs/", "/needs/", "/explore/figure"]
            .iter()
            .any(|start| route.starts_with(start))
        {
            ""
        } else {
            "&sort=distance"
        };
        let filters = [
            String::new(),
            format!("project={}", projects.choose(random).unwrap()),
            format!("from_date={year}-03&to_date={}&node=goteo", year + 1),
            "country=ES&region=Catalunya,Madrid".into(),
            ["area=ES-08019,ES-M", "city=Madrid", "project_area=ES-B,ES-28079"].choose(random).unwrap().to_string(),
            [
                "license=agpl&project_country=ES".to_owned(),
                format!("project_bbox=-4,40,{},{}", east - 3.7, north + 40.42),
                format!("project_location={},{},3", north + 41.39, east + 2.16),
            ]
            .choose(random)
            .unwrap()
            .clone(),
            format!("bbox=-4,40,{},{}", east - 3.7, north + 40.42),
            format!("location={},{},3{by_distance}", north + 41.39, east + 2.16),
        ];
        paths.extend(filters.map(|filter| format!("{route}{filter}")));
    }
    paths
}

/// Statements that change some demo data, and the requests that are most likely to show it.
struct Change {
    statements: String,
    paths: Vec<String>,
}

fn change_to_users(statements: String, users: &[String]) -> Change {
    Change { statements, paths: users.iter().map(|user| format!("/users/{user}")).collect() }
}

/// Some filters are refused, but a route that only refuses would compare nothing.
fn assert_every_route_answers(paths: &[String], answers: &[(u16, String)]) {
    let route = |path: &str| path.split(['?', '&']).take(2).collect::<String>();
    let answered: Vec<_> =
        paths.iter().zip(answers).filter(|(_, (status, _))| *status == 200).map(|(path, _)| route(path)).collect();
    for (path, (status, text)) in paths.iter().zip(answers) {
        let is_refused_filter = *status == 400 && answered.iter().any(|other| route(path).starts_with(other.as_str()));
        assert!(*status == 200 || is_refused_filter || (*status == 404 && path.contains("/areas/")), "{path}: {text}");
    }
}

/// Asserts that `change` changes nothing that `compared` keeps of any answer of `guarded`, though it does of `open`.
fn assert_guarded(
    [guarded, open]: [Setup; 2],
    change: Change,
    compared: fn(&str, String) -> String,
    random: &mut StdRng,
) {
    let database = guarded.database.clone();
    let setups = [(guarded, "guarded"), (open, "open")].map(|(setup, name)| {
        setup.with("public_url", "https://api.example.org").with("state_uri", format!("sqlite://{name}.db"))
    });
    let requests = requests(&setups[1].start(), random);
    let paths = [&requests[..], &change.paths].concat();
    let answers = || {
        setups.each_ref().map(|setup| {
            let server = setup.start();
            let answer = |path: &String| {
                let answer = server.get(path);
                assert!(answer.status < 500, "{path}: {}", answer.text());
                (answer.status, compared(path, answer.untimed()))
            };
            paths.iter().map(answer).collect::<Vec<_>>()
        })
    };
    let [guarded, open] = answers();
    assert_every_route_answers(&requests, &open);
    database.run(&change.statements);
    let [guarded_after, open_after] = answers();
    for ((path, before), after) in paths.iter().zip(guarded).zip(guarded_after) {
        assert_eq!(before, after, "{path}");
    }
    assert!(open != open_after, "the change cannot be seen without the guard either");
}

fn demo(seed: u64) -> (Database, StdRng) {
    (Database::demo(0.004), StdRng::seed_from_u64(seed))
}

/// Asserts that a change changes no byte of any answer, though it does under `plain`.
fn assert_unseen(seed: u64, change: impl Fn(&Database, &mut StdRng) -> Change) {
    let (database, mut random) = demo(seed);
    let change = change(&database, &mut random);
    assert_guarded([database.setup(), database.setup().plain()], change, |_, whole| whole, &mut random);
}

fn some(database: &Database, select: &str, count: usize, random: &mut StdRng) -> Vec<String> {
    database.texts(select).sample(random, count).cloned().collect()
}

#[test]
fn handing_all_of_an_account_s_anonymous_donations_and_top_ups_to_another_changes_nothing() {
    assert_unseen(1, |database, random| {
        let is_secret = "(anonymous = 1 OR project IS NULL)";
        let givers = format!("SELECT DISTINCT user FROM invest WHERE {is_secret}");
        // All that a hidden account gives is anonymous, whatever it is marked.
        let visible = "SELECT id FROM user WHERE active = 1 AND hide = 0";
        let from = some(database, &format!("{visible} AND id IN ({givers}) ORDER BY 1"), 100, random);
        let to = some(database, &format!("{visible} AND id NOT IN ({givers}) ORDER BY 1"), 100, random);
        let handover = |(from, to)| format!("UPDATE invest SET user = '{to}' WHERE user = '{from}' AND {is_secret};");
        change_to_users(from.iter().zip(&to).map(handover).collect(), &[from, to].concat())
    });
}

fn counts_donors(name: &str) -> bool {
    (name.contains("donor") && !name.starts_with("top10"))
        || name.starts_with("average-donation")
        || name == "percentage-reward-refusal"
}

fn strike_donor_counts(value: &mut Value) {
    match value {
        Value::Object(members) => {
            members.retain(|name, _| !counts_donors(name));
            members.values_mut().for_each(strike_donor_counts);
        }
        Value::Array(items) => items.iter_mut().for_each(strike_donor_counts),
        _ => {}
    }
}

fn csv_without_donor_counts(text: &str) -> String {
    let rows: Vec<_> =
        csv::ReaderBuilder::new().has_headers(false).from_reader(text.as_bytes()).records().flatten().collect();
    let cells = rows.iter().flat_map(|row| row.iter().zip(&rows[0]));
    cells.filter(|(_, name)| !counts_donors(name)).map(|(cell, _)| cell).collect::<Vec<_>>().join(",")
}

/// An answer without the figures that count donors or average over them.
fn without_donor_counts(path: &str, answer: String) -> String {
    if path.contains("/donors/") {
        return answer.lines().filter(|row| !row.contains("Anonymous")).collect();
    }
    // A limit for each donor counts donors too.
    if path.contains("max-donations-per-donor") {
        return String::new();
    }
    if path.starts_with("/explore/") {
        let is_of_donors = |figure: &String| {
            ["Donors", "Repeat donors", "Anonymous donors, once"].iter().any(|name| figure.contains(name))
        };
        let figures = Page::parse(path, &answer)
            .texts(".tiles div, .bars li, svg title, #comparison tr, td:not(#comparison *, [data-head=Donors])");
        return figures.into_iter().filter(|figure| !is_of_donors(figure)).collect();
    }
    if path.contains("format=csv") {
        return csv_without_donor_counts(&answer);
    }
    let Ok(mut value) = serde_json::from_str::<Value>(&answer) else { return answer };
    // Which groups have the most donors is such a count too.
    if path.contains("sort=-donors") {
        value["items"].take();
    }
    strike_donor_counts(&mut value);
    value.to_string()
}

#[test]
fn giving_an_anonymous_donation_to_another_account_changes_only_counts_of_donors() {
    let (database, mut random) = demo(5);
    let takers = some(&database, "SELECT id FROM user ORDER BY 1", 7, &mut random);
    let handover = |(rest, taker)| {
        format!("UPDATE invest SET user = '{taker}' WHERE (anonymous = 1 OR project IS NULL) AND id % 9 = {rest};")
    };
    let change = change_to_users(takers.iter().enumerate().map(handover).collect(), &takers);
    assert_guarded([database.setup(), database.setup().plain()], change, without_donor_counts, &mut random);
}

#[test]
fn whose_a_hidden_donor_s_donations_or_an_anonymous_subscription_are_changes_nothing() {
    assert_unseen(8, |database, random| {
        let silent =
            "SELECT id FROM user WHERE id NOT IN (SELECT user FROM invest) AND active = 1 AND hide = 0 ORDER BY 1";
        let takers = some(database, silent, 20, random);
        let (hidden_takers, visible_takers) = takers.split_at(10);
        let givers = "SELECT DISTINCT user FROM invest WHERE user NOT IN (SELECT user FROM invest WHERE campaign = 1) ORDER BY 1";
        let givers = some(database, givers, 20, random);
        let (hidden, monthly) = givers.split_at(10);
        database.run(&format!(
            "UPDATE user SET hide = 1 WHERE id IN ('{}');
            UPDATE invest SET method = 'stripe_subscription', project = (SELECT MIN(project) FROM call_project), anonymous = 0 WHERE user IN ('{1}');
            UPDATE invest SET anonymous = 1 WHERE id IN (SELECT id FROM (SELECT MIN(id) AS id FROM invest WHERE user IN ('{1}') GROUP BY user) AS firsts)",
            [hidden, hidden_takers].concat().join("', '"),
            monthly.join("', '"),
        ));
        let handovers = hidden.iter().zip(hidden_takers).chain(monthly.iter().zip(visible_takers));
        let statements =
            handovers.map(|(from, to)| format!("UPDATE invest SET user = '{to}' WHERE user = '{from}';")).collect();
        change_to_users(statements, &[givers.clone(), takers.clone()].concat())
    });
}

#[test]
fn blurred_payments_silent_names_drafts_ids_and_places_that_opted_out_change_nothing() {
    assert_unseen(9, |database, random| {
        database.run(
            "UPDATE project_location SET locable = 0 WHERE id LIKE '%1'; UPDATE call_location SET locable = 0 WHERE id LIKE '%1';
            UPDATE matcher_location SET locable = 0; UPDATE invest SET project = (SELECT MIN(id) FROM project WHERE status < 3) WHERE id % 50 = 0",
        );
        let silent = "SELECT id FROM user WHERE id NOT IN (SELECT user FROM invest WHERE anonymous = 0 AND project IS NOT NULL \
            UNION SELECT user FROM message WHERE private = 0 UNION SELECT owner FROM project UNION SELECT owner FROM `call` \
            UNION SELECT owner FROM matcher) ORDER BY 1";
        let silent = some(database, silent, 20, random);
        let draft = database.texts("SELECT MIN(id) FROM project WHERE status < 3").remove(0);
        let moves = ["project", "call", "matcher"]
            .map(|kind| format!("UPDATE {kind}_location SET latitude = 40.4, longitude = -3.7 WHERE locable = 0;"));
        let statements = format!(
            "UPDATE invest SET currency = 'ISK', currency_rate = 150, datetime = invested WHERE anonymous = 1 OR campaign = 1 OR project IS NULL;
            UPDATE user SET name = 'Marmota' WHERE id IN ('{}');
            UPDATE user_location SET latitude = 40.4, longitude = -3.7 WHERE id IN (SELECT id FROM user WHERE hide = 1 AND id NOT IN (SELECT owner FROM project));
            {} {}",
            silent.join("', '"),
            moves.concat(),
            Database::renaming(&draft, &format!("{draft}-x")),
        );
        change_to_users(statements, &silent)
    });
}

#[test]
fn the_author_of_a_private_message_changes_nothing() {
    assert_unseen(2, |database, random| {
        database.run("UPDATE message SET private = 1 WHERE id % 3 = 0");
        let authors = some(database, "SELECT id FROM user ORDER BY 1", 12, random);
        let change =
            |(rest, author)| format!("UPDATE message SET user = '{author}' WHERE private = 1 AND id % 12 = {rest};");
        change_to_users(authors.iter().enumerate().map(change).collect(), &authors)
    });
}

/// Moves every home, with its projects, to another point in the same narrowest cell.
fn moved_homes(database: &Database, random: &mut StdRng) -> Change {
    let mut moved = |column| {
        // Adding 200 makes the rounding go down on both databases.
        let cell = format!("(ROUND(({column} + 200) * 1000000) - ROUND(({column} + 200) * 1000000) % 50000)");
        format!("{column} = ({cell} + {}) / 1000000.0 - 200", random.random_range(1000..49_000))
    };
    let set = format!("SET {}, {}, radius = 7", moved("latitude"), moved("longitude"));
    database.run("UPDATE project_location SET method = 'ip' WHERE id LIKE '%3'");
    let at_home = "SELECT p.id FROM project p JOIN project_location l ON l.id = p.id LEFT JOIN user_location u ON u.id = p.owner \
            WHERE p.status < 3 OR l.method = 'ip' OR (u.latitude = l.latitude AND u.longitude = l.longitude)";
    let at_home = database.texts(at_home);
    assert!(at_home.len() > 5, "the demo has only {at_home:?} at home");
    let statements = format!(
        "UPDATE user_location {set}; UPDATE invest_location {set}; UPDATE project_location {set} WHERE id IN ('{}')",
        at_home.join("', '")
    );
    Change { statements, paths: at_home.iter().map(|id| format!("/explore/projects/{id}")).collect() }
}

#[test]
fn moving_homes_inside_their_cells_changes_nothing_without_areas() {
    let (database, mut random) = demo(3);
    let change = moved_homes(&database, &mut random);
    let guarded = database.setup().with("built_in_areas", false);
    assert_guarded([guarded, database.setup().plain()], change, |_, whole| whole, &mut random);
}

#[test]
fn moving_homes_inside_their_districts_changes_nothing() {
    assert_unseen(7, |database, random| {
        // This box lies in one cell, and in Barcelona.
        let mut moved = || {
            let [north, east] = [0; 2].map(|_| f64::from(random.random_range(0..15_000)) / 1e6);
            let set =
                format!("SET latitude = {}, longitude = {} WHERE city = 'Barcelona'", 41.38 + north, 2.152 + east);
            let at_home = "AND id IN (SELECT id FROM project WHERE status < 3)";
            format!(
                "UPDATE user_location {set}; UPDATE invest_location {set}; UPDATE project_location {set} {at_home};"
            )
        };
        database.run(&moved());
        Change { statements: moved(), paths: vec!["/invests/?area=ES-08019&fields=id,district,areas,precision".into()] }
    });
}

#[test]
fn no_district_crosses_the_border_of_an_area() {
    let server = Database::demo(0.02).setup().start();
    for level in ["region", "province", "municipality"] {
        let groups = |by: &str| {
            let question = format!("/stats/invests/?by={by}&area_level={level}&loc_status=located&limit=0");
            server.json(&question)["meta"]["total"].as_u64().unwrap()
        };
        assert_eq!(groups("district,area"), groups("district"), "{level}");
    }
}

#[test]
fn the_hour_of_a_sign_up_changes_nothing() {
    assert_unseen(4, |database, random| {
        let hour = format!("' {:02}:17:00'", random.random_range(0..24));
        let joined = if database.uri().starts_with("mysql") {
            format!("CONCAT(DATE(created), {hour})")
        } else {
            format!("DATE(created) || {hour}")
        };
        let users = some(database, "SELECT id FROM user ORDER BY 1", 10, random);
        change_to_users(format!("UPDATE user SET created = {joined}"), &users)
    });
}

/// Asserts that `statements`, about the project `ID`, change no byte of any answer while the setting `key` names it.
fn assert_withheld(key: &'static str, statements: &str) {
    let (database, mut random) = demo(6);
    let id = database.texts("SELECT project FROM call_project ORDER BY 1").remove(0);
    let own = ["/projects/ID", "/projects/ID/pace", "/explore/projects/ID", "/explore/projects/ID/progress.svg"]
        .map(String::from);
    let filtered = ["/licenses/", "/reports/rewards/", "/reports/money/", "/reports/summary/", "/users/", "/explore/"]
        .map(|route| format!("{route}?project=ID"));
    let ordered = ["amount", "minimum", "optimum"].map(|key| format!("/projects/?limit=50&sort={key}"));
    let searched = ["/search/?q=xylophone".to_owned()];
    let paths =
        own.iter().chain(&filtered).chain(&ordered).chain(&searched).map(|path| path.replace("ID", &id)).collect();
    let change = Change { statements: statements.replace("ID", &id), paths };
    assert_guarded([database.setup().with(key, &id), database.setup()], change, |_, whole| whole, &mut random);
}

const OTHER_AMOUNTS: &str = "UPDATE project SET amount = 999999, mincost = 1, maxcost = 888888 WHERE id = 'ID';
    UPDATE `call` SET used = 1, rest = 2 WHERE id IN (SELECT `call` FROM call_project WHERE project = 'ID');
    UPDATE reward SET amount = 500 - amount, units = 77 WHERE project = 'ID'; UPDATE cost SET amount = 1 WHERE project = 'ID';
    UPDATE invest SET amount = amount * 3 WHERE project = 'ID'; DELETE FROM invest WHERE project = 'ID' AND id % 2 = 0;";
const OTHER_DETAILS: &str =
    "UPDATE project SET description = 'Xylophone', keywords = 'xylophone', goal = 'x' WHERE id = 'ID';
    UPDATE project_lang SET description = 'Xylophone' WHERE id = 'ID'; DELETE FROM support WHERE project = 'ID';
    UPDATE reward SET license = NULL, icon = NULL, amount = 999, units = 3 WHERE project = 'ID';";

#[test]
fn withheld_amounts_change_nothing() {
    assert_withheld("withhold_amounts", OTHER_AMOUNTS);
}

#[test]
fn withheld_details_change_nothing() {
    assert_withheld("withhold_details", OTHER_DETAILS);
}

#[test]
fn a_withheld_project_changes_nothing() {
    let rest = "DELETE FROM message WHERE project = 'ID'; DELETE FROM project_location WHERE id = 'ID';
        DELETE FROM project_category WHERE project = 'ID'; UPDATE project SET name = 'Xylophone', node = NULL WHERE id = 'ID'";
    assert_withheld("withheld", &[OTHER_AMOUNTS, OTHER_DETAILS, rest].concat());
}
