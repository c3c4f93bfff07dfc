//! `goteoapi compare`, against a stand-in for the Python service: our own plain answers, with its known faults put in.

use std::io::{BufRead, BufReader, Write};
use std::net::{TcpListener, TcpStream};

use chrono::DateTime;

use crate::support::*;

/// Changes an answer, given its path and query, or gives a status in its place.
type Fault = fn(&str, &mut Value) -> Option<u16>;

fn add(figure: Option<&mut Value>, more: i64) {
    if let Some(figure) = figure {
        *figure = (figure.as_i64().unwrap() + more).into();
    }
}

fn rows<'a>(answer: &'a mut Value, list: &str) -> impl Iterator<Item = &'a mut Value> {
    answer.get_mut(list).and_then(Value::as_array_mut).into_iter().flatten()
}

/// Prints dates in UTC, and every list backwards.
fn as_on_another_host(value: &mut Value) {
    match value {
        Value::String(text) => {
            if let Ok(moment) = DateTime::parse_from_rfc2822(text) {
                *text = moment.to_utc().to_rfc2822();
            }
        }
        Value::Array(rows) => {
            if rows.len() < 10 {
                rows.reverse();
            }
            rows.iter_mut().for_each(as_on_another_host);
        }
        Value::Object(fields) => fields.values_mut().for_each(as_on_another_host),
        _ => {}
    }
}

fn faults_of_a_report(report: &mut Value) {
    add(report.get_mut("creditcard-amount"), -20);
    add(report.pointer_mut("/rewards-per-amount/rewards-between-30-100"), 3);
    for row in rows(report, "top10-donors") {
        row["user"] = Value::Null;
    }
    for row in rows(report, "top10-donations") {
        row["project"] = Value::Null;
    }
    // Another project with as many messages came tenth.
    if let Some(tenth) = report.pointer_mut("/top10-collaborations/9") {
        tenth["project"] = "an-equal-one".into();
    }
    if let Some(first) = report.pointer_mut("/top10-multidonors/0") {
        first["user"] = "a-hidden-user".into();
    }
    if let Some(mean) = report.get_mut("average-second-round") {
        *mean = 123_456.into();
    }
}

fn known_faults(path: &str, answer: &mut Value) -> Option<u16> {
    if path.starts_with("/digests/licenses/") {
        return Some(500);
    }
    faults_of_a_report(answer);
    for bucket in answer.get_mut("buckets").and_then(Value::as_object_mut).into_iter().flat_map(|all| all.values_mut())
    {
        faults_of_a_report(bucket);
        add(bucket.get_mut("users"), -1);
        for category in rows(bucket, "categories").flat_map(|row| row.as_object_mut().unwrap().values_mut()) {
            add(category.get_mut("users"), 2);
        }
    }
    let is_of_sdgs = path == "/sdgs/";
    for row in rows(answer, "items") {
        add(row.get_mut("projects-pending"), 4);
        add(row.get_mut("total-invests").filter(|_| is_of_sdgs), 1);
        row.as_object_mut().unwrap().remove("date-invested");
        if let Some(Value::String(link)) = row.get_mut("image-url") {
            *link = link.replace("/img/", "//img/");
        }
    }
    as_on_another_host(answer);
    None
}

fn answer(plain: &Server, fault: Fault, is_first: bool, mut stream: TcpStream) {
    let head: Vec<String> =
        BufReader::new(&stream).lines().map_while(Result::ok).take_while(|line| !line.is_empty()).collect();
    let path = head[0].split(' ').nth(1).unwrap().strip_prefix("/v1").unwrap();
    let mut body = plain.json(path);
    let is_signed = head.iter().any(|line| line.ends_with(&basic("ana", "key")));
    let refusal = (!is_signed).then_some(401).or(is_first.then_some(429));
    let status = refusal.or(fault(path, &mut body)).unwrap_or(200);
    let body = body.to_string();
    write!(stream, "HTTP/1.1 {status} \r\nRetry-After: 1\r\nContent-Length: {}\r\n\r\n{body}", body.len()).unwrap();
}

/// Gives its URL. It refuses its first request with 429.
fn stand_in(database: &Database, fault: Fault, requests: usize) -> String {
    let plain = database.setup().plain().with("fee_percent", 4).with("coordinate_decimals", 6).start();
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let url = format!("http://{}/v1", listener.local_addr().unwrap());
    std::thread::spawn(move || {
        for (number, stream) in listener.incoming().flatten().take(requests).enumerate() {
            answer(&plain, fault, number == 0, stream);
        }
    });
    url
}

/// Those of one comparison, with the one that is refused.
const REQUESTS: usize = 23;

struct Run {
    status: i32,
    out: String,
    err: String,
}

fn compare(setup: &Setup, arguments: &[&str]) -> Run {
    let output = setup.command(&["compare"]).args(arguments).env("no_proxy", "*").output().unwrap();
    let [out, err] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    Run { status: output.status.code().unwrap(), out, err }
}

#[track_caller]
fn assert_line(text: &str, parts: &[&str]) {
    assert!(text.lines().any(|line| parts.iter().all(|part| line.contains(part))), "no line has {parts:?}:\n{text}");
}

#[test]
fn known_faults_and_privacy_explain_every_difference() {
    let database = Database::demo(0.01);
    let run = compare(&database.setup(), &[&stand_in(&database, known_faults, REQUESTS), "--user", "ana:key"]);
    assert_eq!(run.status, 0, "{}{}", run.out, run.err);
    assert_line(&run.out, &["/reports/money/ creditcard-amount", "+20 (", "Stripe"]);
    assert_line(&run.out, &["rewards-between-30-100", "-3 (", "bands"]);
    assert_line(&run.out, &["/users/ meta.total", "privacy"]);
    for cause in ["filled", "last day", "interests", "second round", "top people", "own SDGs", "own projects", "links"]
    {
        assert_line(&run.out, &[&format!("{cause}: ")]);
    }
    assert!(!run.out.contains("time zone") && !run.out.contains("top10-collaborations"), "{}", run.out);
    assert_line(&run.out, &["Not compared: /digests/licenses/?year=2023", "500"]);
    assert_line(&run.out, &["may be a year stale"]);
    assert!(
        run.out.lines().count() < 70 && run.out.lines().last().unwrap().starts_with("The old service took"),
        "{}",
        run.out
    );
    assert_line(&run.err, &["Waiting 1 s"]);
    assert_line(&run.err, &["22/22"]);
}

#[test]
fn a_cause_covers_its_own_fields_in_its_own_direction() {
    let database = Database::village();
    let fault: Fault = |path, answer| {
        if path == "/reports/money/" {
            add(answer.get_mut("creditcard-amount"), 7);
            add(answer.get_mut("refunded"), 1);
        }
        // The last day only matters in a period.
        add(answer.get_mut("users").filter(|_| path == "/reports/summary/"), -1);
        None
    };
    let run =
        compare(&database.setup(), &[&stand_in(&database, fault, REQUESTS), "--user", "ana:key", "--format", "csv"]);
    assert_eq!(run.status, 1, "{}", run.err);
    let rows: Vec<_> = csv::Reader::from_reader(run.out.as_bytes()).into_records().map(Result::unwrap).collect();
    let unknown: Vec<_> = rows.iter().filter(|row| row[8].contains("UNKNOWN")).map(|row| &row[2]).collect();
    assert_eq!(unknown, ["users", "refunded", "creditcard-amount"]);
    assert!(run.out.starts_with("route,period,field,row,old,corrected,new,change,cause\r\n"));
    assert_line(&run.out, &["/projects/,,items.id,cine,cine,cine,cine,,"]);
}

#[test]
fn another_database_does_not_pass() {
    let other = Database::village();
    other.donate(11, "cine", 25);
    let run = compare(&Database::village().setup(), &[&stand_in(&other, |_, _| None, REQUESTS), "--user", "ana:key"]);
    assert_eq!(run.status, 1, "{}", run.err);
    assert_line(&run.out, &["pledged", "-25 (", "UNKNOWN"]);
}

#[test]
fn what_cannot_be_compared_exits_with_2_and_says_why() {
    let database = Database::village();
    let setup = database.setup();
    let failing: Fault = |path, _| (path == "/reports/money/").then_some(502);
    let cases = [
        (setup.clone(), "api.example.org".to_owned(), "ana:key", "https://"),
        (setup.clone(), format!("http://ana:hidden@127.0.0.1:{}", free_port()), "ana:key", "refused"),
        (setup.clone(), stand_in(&database, known_faults, 1), "ana:hidden", "--user"),
        (setup.clone(), stand_in(&database, |_, _| Some(404), REQUESTS), "ana:key", "nothing could be compared"),
        (setup.clone(), stand_in(&database, failing, REQUESTS), "ana:key", "502"),
        (setup.with("privacy", "some"), "http://127.0.0.1:1".to_owned(), "ana:key", "`privacy`"),
    ];
    for (setup, url, user, cause) in cases {
        let Run { status, out, err } = compare(&setup, &[&url, "--user", user]);
        assert!(status == 2 && (out + &err).contains(cause) && !err.contains("hidden"), "{cause}: {status} {err}");
    }
}
