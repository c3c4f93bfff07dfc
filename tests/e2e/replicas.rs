//! Two replicas behind nginx, with the site from deploy/ beside a default site such as Debian's.

use std::process::Command;
use std::sync::atomic::{AtomicUsize, Ordering};

use crate::support::*;

fn nginx(replicas: [&Server; 2]) -> (Process, String) {
    let port = free_port();
    let folder = replicas[0].database.file("");
    let site = include_str!("../../deploy/nginx.conf").replace("listen [::]:80;", "");
    let site = format!("{site} server {{ listen 80 default_server; server_name _; return 404; }}");
    let site = site.replace("listen 80", &format!("listen 127.0.0.1:{port}"));
    let site = site.replace("127.0.0.1:5001", replicas[0].address()).replace("127.0.0.1:5002", replicas[1].address());
    let temporary: String =
        ["client_body", "proxy", "fastcgi", "uwsgi", "scgi"].map(|kind| format!("{kind}_temp_path {kind};")).concat();
    std::fs::write(
        folder.join("nginx.conf"),
        format!("daemon off; pid nginx.pid; events {{}} http {{ {temporary}\n{site} }}"),
    )
    .unwrap();
    let process =
        Process::listening(Command::new("nginx").args(["-e", "nginx.log", "-c", "nginx.conf", "-p"]).arg(folder), port);
    (process, format!("http://127.0.0.1:{port}"))
}

#[test]
#[ignore = "needs Redis and nginx"]
fn replicas_share_their_state_and_one_can_stop_under_load() {
    let redis = Redis::single();
    let setup =
        crate::access::guarded().on(&redis).with("requests_limit", 100_000).with("trusted_proxies", "127.0.0.1");
    let mut one = setup.start();
    let mut other = setup.start();
    let (_nginx, url) = nginx([&one, &other]);
    let token = one.bearer("ana", PASSWORD);
    let get = |path: &str| Call::new("GET", format!("{url}{path}")).header("Authorization", &token).send().ok();
    let answers = [0; 3].map(|_| get("/reports/money/"));
    assert_eq!(
        answers.each_ref().map(|answer| (answer.header("x-cache"), answer.header("x-ratelimit-remaining"))),
        [("miss", "99998"), ("hit", "99997"), ("hit", "99996")]
    );
    let claimed = Call::new("GET", format!("{url}/login"))
        .header("Authorization", &basic("far", "beep"))
        .header("X-Forwarded-For", "192.0.2.9")
        .send();
    assert_eq!(claimed.status, 401, "nginx does not pass on an address that a client claims");

    let done = AtomicUsize::new(0);
    std::thread::scope(|scope| {
        let client = |_| {
            while get(&format!("/projects/?project=huerto,{}", done.fetch_add(1, Ordering::Relaxed))).status == 200
                && done.load(Ordering::Relaxed) < 600
            {}
        };
        scope.spawn(move || in_parallel(8, client));
        eventually(|| done.load(Ordering::Relaxed) > 150);
        assert!(one.process.stop().success());
    });
    other.process.stop();
    let served = [&one, &other].map(|server| server.log().matches("/projects/").count());
    assert!(served[0] > 0 && served[0] + served[1] == done.into_inner(), "{served:?}");
}

#[test]
#[ignore = "needs nginx"]
fn a_reader_of_ranges_gets_one_edition_from_replicas_with_folders_of_their_own() {
    let database = Database::village();
    let start = |folder: &str| {
        crate::open_data::ready(crate::open_data::open(&database).with("open_data_folder", folder).start())
    };
    let mut one = start("one");
    database.donate(11, "cine", 25);
    let other = start("other");
    let [own, others] = [&one, &other].map(|server| server.get("/data/goteo.zip").ok().bytes);
    assert!(own != others);

    let (_nginx, url) = nginx([&one, &other]);
    let read_in_parts = |length: usize| {
        let part = |start: usize| {
            Call::new("GET", format!("{url}/data/goteo.zip"))
                .header("Range", &format!("bytes={start}-{}", start + 9999))
                .send()
        };
        (0..length).step_by(10_000).flat_map(|start| part(start).bytes).collect::<Vec<u8>>()
    };
    assert!(read_in_parts(own.len()) == own);
    one.process.stop();
    assert!(read_in_parts(others.len()) == others);
}

#[test]
#[ignore = "needs nginx"]
fn nginx_tries_the_other_replica_on_a_503() {
    let well = village();
    let ill = village();
    ill.database.run("DROP TABLE project");
    eventually(|| ill.get("/projects/cine").status == 503);
    let (_nginx, url) = nginx([&ill, &well]);
    assert_eq!([0; 4].map(|_| Call::new("GET", format!("{url}/projects/cine")).send().status), [200; 4]);
}

#[test]
#[ignore = "needs nginx"]
fn a_stream_passes_nginx_event_by_event() {
    let (setup, _state) = crate::subscriptions::world();
    let replicas = [setup.start(), setup.start()];
    let (_nginx, url) = nginx(replicas.each_ref());
    let mut stream = Stream::open(&format!("{url}/events/?event=invest.created"), &[]).unwrap();
    for id in [11, 12] {
        setup.database.donate(id, "cine", 5);
        assert_eq!(stream.next_record(), Some(json!(id)));
    }
}
