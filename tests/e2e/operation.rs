//! Health, metrics, logs, shutdown, panics and TLS.

use std::io::{Read, Write};
use std::process::Command;

use goteoapi::{App, Context, Module, Reply, Route, Scope, Settings, SettingsReader, Statistic};

use crate::support::*;

#[test]
fn metrics_are_for_listed_addresses_only() {
    let setup = Database::village().setup();
    assert_eq!(setup.start().call("GET", "/metrics").header("X-Real-IP", "10.0.0.1").send().status, 403);
    let server = setup.with("metrics_remotes", "127.0.0.1").start();
    for path in ["/projects/huerto", "/projects/nowhere", "/nowhere"] {
        server.get(path);
    }
    assert_eq!(server.metric("request_duration_seconds_count{route=\"/projects/:id\"}"), 2.0);
    assert_eq!(server.metric("refusals_total{status=\"404\"}"), 2.0);
    assert!(server.metric("db_pool_connections") >= 1.0 && server.metric("ledger_age_seconds") >= 0.0);
    assert_eq!([server.json("/healthz")["status"].clone(), server.json("/readyz")["status"].clone()], ["ok", "ok"]);
}

#[test]
fn each_request_is_one_structured_line_with_its_id() {
    let mut server = Database::village().setup().with("log_format", "json").start();
    let own = server.get("/users/ana").header("x-request-id").to_owned();
    server.call("GET", "/nowhere").header("X-Request-Id", "from-the-proxy").send();
    server.process.stop();
    let lines: Value = server
        .log()
        .lines()
        .map(|line| line.parse::<Value>().unwrap())
        .filter(|line| line["message"] == "answered")
        .collect();
    assert_has(
        &lines,
        json!([{"id": own, "route": "/users/:id", "status": 200}, {"id": "from-the-proxy", "status": 404}]),
    );
}

#[test]
fn sigterm_lets_a_running_request_finish() {
    let mut server = village();
    let mut stream = std::net::TcpStream::connect(server.address()).unwrap();
    let mut answer = String::new();
    stream
        .write_all(b"GET /projects/ HTTP/1.1\r\nHost: x\r\nExpect: 100-continue\r\nContent-Length: 10\r\n\r\n")
        .unwrap();
    stream.read_exact(&mut [0; "HTTP/1.1 100 Continue".len()]).unwrap();
    server.process.ask_to_stop();
    eventually(|| std::net::TcpStream::connect(server.address()).is_err());
    stream.write_all(b"category=2").unwrap();
    stream.read_to_string(&mut answer).unwrap();
    assert!(answer.contains("200 OK") && answer.contains("\"total\":1"), "{answer}");
    assert!(server.process.0.wait().unwrap().success());
}

/// The binary has no way to panic on demand, so this module is served from within the test.
struct Faulty;

impl Module for Faulty {
    fn name(&self) -> &'static str {
        "faulty"
    }

    fn routes(&self, _: &[Statistic]) -> Vec<Route> {
        let in_handler = |_: Context| async { panic!("on purpose") };
        let in_figure = |cx: Context| async move {
            cx.count(Default::default(), &[], |_| panic!("on purpose"))
                .await
                .map(|_: Vec<()>| Reply::document("text/plain", ""))
        };
        vec![Route::get("/in-handler", "", in_handler), Route::get("/in-figure", "", in_figure).scope(Scope::Open)]
    }
}

#[test]
fn a_panic_costs_one_request() {
    let database = Database::village();
    let runtime = tokio::runtime::Runtime::new().unwrap();
    let file = database.file("api.toml");
    std::fs::write(
        &file,
        format!("db_uri = '{}'\nsecret_key = '{SECRET}'\nauth_enabled = false\nmax_heavy_requests = 1", database.uri()),
    )
    .unwrap();
    let mut modules: Vec<Box<dyn Module>> = vec![Box::new(Faulty)];
    let settings = Settings::load(SettingsReader::open(Some(&file)).unwrap(), &mut modules, None).unwrap();
    let app = runtime.block_on(App::open(settings, modules)).unwrap();
    let address = format!("127.0.0.1:{}", free_port());
    let ask = || {
        eventually(|| std::net::TcpStream::connect(&address).is_ok());
        ["in-handler", "in-handler", "in-figure", "in-figure", "licenses/"]
            .map(|path| Call::new("GET", format!("http://{address}/{path}")).send().status)
    };
    std::thread::scope(|scope| {
        let client = scope.spawn(ask);
        let client_is_done = async {
            while !client.is_finished() {
                tokio::time::sleep(std::time::Duration::from_millis(20)).await;
            }
        };
        runtime.block_on(app.serve(Some(&address), |_| (), client_is_done)).unwrap();
        assert_eq!(client.join().unwrap(), [500, 500, 500, 500, 200]);
    });
}

/// Writes a certificate authority to `ca.pem`, and its certificate for 127.0.0.1 to `cert.pem` and `key.pem`.
fn certify(database: &Database) {
    let script = "openssl req -x509 -newkey rsa:2048 -nodes -subj /CN=ca -keyout ca.key -out ca.pem && \
        openssl req -x509 -newkey rsa:2048 -nodes -subj /CN=127.0.0.1 -CA ca.pem -CAkey ca.key -keyout key.pem -out cert.pem \
        -addext subjectAltName=IP:127.0.0.1 -addext basicConstraints=CA:false";
    assert!(Command::new("sh").args(["-c", script]).current_dir(database.file("")).output().unwrap().status.success());
}

#[test]
#[ignore = "needs openssl and curl"]
fn the_server_speaks_tls() {
    let setup = Database::village().setup().with("tls_cert", "cert.pem").with("tls_key", "key.pem");
    assert!(setup.fail(&["serve"]).contains("tls_cert"));
    certify(&setup.database);
    let server = setup.start();
    let output = Command::new("curl")
        .args(["-sS", "--noproxy", "*", "--cacert"])
        .arg(setup.database.file("ca.pem"))
        .arg(format!("{}/calls/c1", server.url))
        .output()
        .unwrap();
    assert!(
        server.url.starts_with("https://") && String::from_utf8_lossy(&output.stdout).contains("Convocatoria"),
        "{output:?}"
    );
}

#[test]
#[ignore = "needs openssl, redis-server and mariadbd"]
fn the_database_and_redis_are_reached_over_verified_tls() {
    let folder = Database::blank();
    certify(&folder);
    let path = |name| folder.file(name).display().to_string();
    let redis_port = free_port();
    let mysql_port = free_port();
    let _redis = Redis::private(&format!(
        "tls-port {redis_port}\ntls-cert-file {}\ntls-key-file {}\ntls-auth-clients no",
        path("cert.pem"),
        path("key.pem")
    ));
    let data =
        [String::from("--no-defaults"), format!("--datadir={}", path("data")), "--innodb-log-file-size=8M".into()];
    let as_root = rustix::process::geteuid().is_root().then_some("--user=root");
    assert!(
        Command::new("mariadb-install-db")
            .args(&data)
            .args(as_root)
            .arg("--auth-root-authentication-method=normal")
            .output()
            .unwrap()
            .status
            .success()
    );
    let listen = [
        format!("--port={mysql_port}"),
        format!("--socket={}", path("socket")),
        format!("--ssl-cert={}", path("cert.pem")),
        format!("--ssl-key={}", path("key.pem")),
    ];
    let mut mariadbd = Command::new("mariadbd");
    mariadbd
        .args(&data)
        .args(as_root)
        .args(listen)
        .args(["--bind-address=127.0.0.1", "--require-secure-transport=ON"])
        .stderr(std::process::Stdio::null());
    let _mysql = Process::listening(&mut mariadbd, mysql_port);

    let uri = format!("mysql://root@127.0.0.1:{mysql_port}/test?ssl-mode=VERIFY_IDENTITY");
    let trusting = format!("{uri}&ssl-ca={}", path("ca.pem"));
    let setup = folder.setup().with("redis_url", format!("rediss://127.0.0.1:{redis_port}"));
    setup.succeed(&["demo", "--scale", "0", "--to", &trusting]);
    let untrusting = setup.clone().with("db_uri", uri).fail(&["check"]);
    assert!(untrusting.contains("database: FAILED") && untrusting.contains("redis: FAILED"), "{untrusting}");
    let output =
        setup.with("db_uri", trusting).command(&["check"]).env("SSL_CERT_FILE", path("ca.pem")).output().unwrap();
    assert!(output.status.success(), "{output:?}");
}

#[test]
fn sighup_reads_the_accounts_and_the_policy_again_unless_the_file_is_bad() {
    let database = Database::village();
    let write = |text: &str| std::fs::write(database.file("settings.toml"), text).unwrap();
    write("[users.old]\npassword = 'x'\n[users.kept]\npassword = 'x'");
    let setup = database.setup().with("auth_enabled", true).with("cache_type", "simple");
    let server = setup.start_with(&["serve", "--config", "settings.toml"]);
    let status = |name: &str, path: &str| server.get_as(&basic(name, "x"), path).status;
    let [of_old, of_kept] = ["old", "kept"].map(|name| server.bearer(name, "x"));
    assert_eq!([status("old", "/projects/huerto"), status("new", "/calls/")], [200, 401]);

    write("withheld = ['huerto']\n[users.new]\npassword = 'x'\n[users.kept]\npassword = 'x'");
    server.process.hang_up();
    eventually(|| status("kept", "/projects/huerto") == 403);
    assert_eq!([status("old", "/calls/"), status("new", "/calls/")], [401, 200]);
    assert_eq!([of_old, of_kept].map(|token| server.get_as(&token, "/calls/").status), [401, 200]);

    write("witheld = []");
    server.process.hang_up();
    eventually(|| server.log().contains("the old ones stay") && server.log().contains("Did you mean `withheld`"));
    assert_eq!(status("new", "/projects/huerto"), 403);
}

#[test]
fn a_replica_tells_its_version() {
    let version = env!("CARGO_PKG_VERSION");
    let server = crate::access::guarded().with("metrics_remotes", "127.0.0.1").start();
    assert_eq!(server.json("/healthz")["version"], version);
    assert!(server.get("/metrics").text().contains(&format!("goteoapi_build_info{{version=\"{version}\"}} 1")));
    assert!(server.log().lines().next().unwrap().contains(version), "{}", server.log());
    assert!(include_str!("../../CHANGELOG.md").contains(&format!("## {version}")));
}

#[test]
fn the_systemd_unit_s_reload_reads_the_operator_s_file_again() {
    let setup = Database::village().setup().with("auth_enabled", "");
    let [original, copy] = ["original.toml", "goteoapi-5001/goteoapi.toml"].map(|name| setup.database.file(name));
    std::fs::create_dir(copy.parent().unwrap()).unwrap();
    let unit = include_str!("../../deploy/goteoapi@.service").replace("/etc/goteoapi.toml", original.to_str().unwrap());
    let unit = unit.replace("%t/", setup.database.file("").to_str().unwrap()).replace("%i", "5001");
    let run = |key: &str, process: u32| {
        for line in unit.lines().filter_map(|line| line.strip_prefix(key)) {
            let status =
                std::process::Command::new("sh").args(["-c", line]).env("MAINPID", process.to_string()).status();
            assert!(status.unwrap().success(), "{line}");
        }
    };
    std::fs::write(&original, "").unwrap();
    run("ExecStartPre=+", 0);
    let copy = copy.to_str().unwrap();
    assert!(unit.contains(&format!("serve --config {copy} ")));
    let server = setup.start_with(&["serve", "--config", copy]);
    std::fs::write(&original, "users.bot.password = 'beep'").unwrap();
    run("ExecReload=+", server.process.0.id());
    eventually(|| server.get_as(&basic("bot", "beep"), "/sdgs/").status == 200);
}
