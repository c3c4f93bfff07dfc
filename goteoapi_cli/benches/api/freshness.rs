//! How soon each kind of change shows, and what following costs the database. Nothing else may be using its server.

use std::io::{BufRead, BufReader, Read, Write};
use std::net::{TcpListener, TcpStream};
use std::sync::mpsc::{Receiver, channel};
use std::thread::sleep;
use std::time::{Duration, Instant};

use goteoapi::{DbUri, Pooling};
use sea_orm::{ConnectionTrait, DatabaseConnection, DbBackend, Statement};

use crate::server::{Server, processor_seconds};

/// Above the ids of any data set.
const FIRST_ID: i64 = 2_000_000_000;
const TRIALS: i64 = 5;
const STREAM_LENGTH: Duration = Duration::from_secs(30);
const ASKING_PAUSE: Duration = Duration::from_millis(100);

struct Database {
    runtime: tokio::runtime::Runtime,
    connection: DatabaseConnection,
}

/// What the database server has spent so far.
struct Spent {
    megabytes: f64,
    processor_seconds: f64,
}

impl Database {
    fn open(uri: &str) -> Self {
        let runtime = tokio::runtime::Runtime::new().expect("it starts");
        let uri = uri.parse::<DbUri>().expect("--db is a URI");
        let connection = runtime.block_on(uri.connect(Pooling { size: 1, time_limit: None, writable: true }));
        Self { connection: connection.expect("it connects"), runtime }
    }

    fn run(&self, statements: &str) {
        let statements = format!("SET sql_mode = '', foreign_key_checks = 0; {statements}");
        self.runtime.block_on(self.connection.execute_unprepared(&statements)).expect("the statements run");
    }

    fn text(&self, select: &str, column: usize) -> String {
        let row =
            self.runtime.block_on(self.connection.query_one_raw(Statement::from_string(DbBackend::MySql, select)));
        row.expect("it answers").and_then(|row| row.try_get_by_index(column).ok()).expect("it gives a text")
    }

    fn spent(&self) -> Spent {
        let bytes: f64 = self.text("SHOW GLOBAL STATUS LIKE 'Bytes_sent'", 1).parse().expect("it is a number");
        let process = std::fs::read_to_string(self.text("SELECT @@pid_file", 0)).expect("its pid file can be read");
        let processor_seconds = processor_seconds(process.trim().parse().expect("it is a number"));
        Spent { megabytes: bytes / 1e6, processor_seconds }
    }

    /// A donation by a new user, to the project of the oldest.
    fn donate(&self, id: i64, status: i64) {
        self.run(&format!(
            "INSERT INTO user (id, name, active, hide, created) VALUES ('bench-{id}', 'Bench', 1, 0, NOW());
            INSERT INTO invest (id, user, project, amount, status, method, invested)
            SELECT {id}, 'bench-{id}', project, 10, {status}, 'tpv', CURDATE() FROM invest WHERE project <> '' ORDER BY id LIMIT 1"
        ));
    }
}

/// Echoes a challenge, or else gives the event's body.
fn take_callback(mut stream: TcpStream) -> Option<String> {
    let mut reader = BufReader::new(&stream);
    let head: Vec<String> = (&mut reader).lines().map_while(Result::ok).take_while(|line| !line.is_empty()).collect();
    let length = head.iter().find_map(|line| line.strip_prefix("content-length: ")?.parse().ok())?;
    let body = std::io::read_to_string(reader.take(length)).ok()?;
    let challenge =
        body.split_once("\"challenge\":\"").and_then(|(_, rest)| rest.split('"').next()).unwrap_or_default();
    write!(stream, "HTTP/1.1 200 OK\r\nContent-Length: {}\r\nConnection: close\r\n\r\n{challenge}", challenge.len())
        .ok()?;
    challenge.is_empty().then_some(body)
}

fn subscribe(server: &Server) -> Receiver<String> {
    let listener = TcpListener::bind("127.0.0.1:0").expect("a port is free");
    let (sender, events) = channel();
    let url = format!("http://{}/", listener.local_addr().expect("it has an address"));
    std::thread::spawn(move || {
        listener.incoming().flatten().filter_map(take_callback).try_for_each(|event| sender.send(event))
    });
    let request = server.agent.post(format!("{}/subscriptions/", server.url));
    // bench:bench
    let request = request.header("Authorization", "Basic YmVuY2g6YmVuY2g=");
    request.send(format!(r#"{{"url": "{url}", "event": "invest.created"}}"#)).expect("it subscribes");
    events
}

fn wait_until(mut holds: impl FnMut() -> bool) {
    while !holds() {
        sleep(ASKING_PAUSE);
    }
}

/// From the end of one check to the end of the next.
fn idle_cost(database: &Database, server: &Server, full_read: f64) {
    let await_check = || {
        let checks = server.metric("ledger_checks_total");
        wait_until(|| server.metric("ledger_checks_total") > checks);
    };
    await_check();
    let before = database.spent();
    let started = Instant::now();
    await_check();
    let after = database.spent();
    let minutes = started.elapsed().as_secs_f64() / 60.0;
    let megabytes = (after.megabytes - before.megabytes) / minutes;
    println!(
        "{:>10.1?}  between checks; {} ledgers built since the start",
        started.elapsed(),
        server.metric("ledger_rebuilds_total") - 1.0
    );
    println!("{megabytes:>7.2} MB  read in an idle minute: {:.2}% of a full read", 100.0 * megabytes / full_read);
    println!(
        "{:>8.2} s  of the database's processor in an idle minute",
        (after.processor_seconds - before.processor_seconds) / minutes
    );
}

/// The longest of several trials, each begun just after the last showed, which is the worst moment.
fn donation_delay(
    database: &Database,
    server: &Server,
    events: &Receiver<String>,
    first_id: i64,
    settles_later: bool,
) -> Duration {
    let trial = |id: i64| {
        let rows = server.metric("ledger_rows_read_total");
        database.donate(id, if settles_later { -1 } else { 1 });
        if settles_later {
            wait_until(|| server.metric("ledger_rows_read_total") > rows);
            database.run(&format!("UPDATE invest SET status = 1 WHERE id = {id}"));
        }
        let started = Instant::now();
        let mark = format!("\"id\":{id}");
        wait_until(|| server.text("/invests/?limit=1").contains(&mark));
        events.iter().find(|event| event.contains(&mark));
        started.elapsed()
    };
    (first_id..first_id + TRIALS).map(trial).max().unwrap_or_default()
}

pub fn measure(uri: &str) {
    let database = Database::open(uri);
    let folder = tempfile::tempdir().expect("there is a folder for temporary files");
    let before = database.spent();
    let state = format!("sqlite://{}/state.db", folder.path().display());
    let server = Server::start(
        uri,
        &[
            ("REQUESTS_LIMIT", "0"),
            ("STATE_URI", &state),
            ("CALLBACK_NETWORKS", "127.0.0.1"),
            ("USERS", "{bench = {password = 'bench'}}"),
        ],
    );
    let full_read = database.spent().megabytes - before.megabytes;
    println!("{full_read:>7.0} MB  in a full read, of {} rows", server.metric("ledger_rows_read_total"));
    let events = subscribe(&server);
    idle_cost(&database, &server, full_read);

    // Just after a check has ended, which is within seconds of the worst moment.
    let oldest = "WHERE status IN (1, 3) ORDER BY id LIMIT 1";
    let money = || server.text("/invests/?limit=0").split("time-elapsed").next().map(str::to_owned);
    let started = Instant::now();
    let before = money();
    database.run(&format!("UPDATE invest SET amount = amount + 1 {oldest}"));
    wait_until(|| money() != before);
    println!("{:>10.1?}  until an edit of an old row shows", started.elapsed());

    let new = donation_delay(&database, &server, &events, FIRST_ID, false);
    println!("{new:>10.1?}  until a new donation is listed and reaches a webhook");
    let settled = donation_delay(&database, &server, &events, FIRST_ID + TRIALS, true);
    println!("{settled:>10.1?}  the same for one that turns valid");

    let started = Instant::now();
    let before = server.processor_seconds();
    for id in (FIRST_ID + 2 * TRIALS..).take_while(|_| started.elapsed() < STREAM_LENGTH) {
        database.donate(id, 1);
        sleep(ASKING_PAUSE * 2);
    }
    let share = (server.processor_seconds() - before) / started.elapsed().as_secs_f64();
    println!("{:>9.0}%  of a core, under five donations a second; {}", 100.0 * share, server.memory());
    database.run(&format!(
        "UPDATE invest SET amount = amount - 1 {oldest}; DELETE FROM invest WHERE id >= {FIRST_ID}; DELETE FROM user WHERE id LIKE 'bench-2%'"
    ));
}
