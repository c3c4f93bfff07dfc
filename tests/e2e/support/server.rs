//! The binary under test.

use std::collections::BTreeMap;
use std::io::{BufRead, BufReader, Read, Write};
use std::net::TcpStream;
use std::path::PathBuf;
use std::process::{Command, Stdio};

use serde_json::Value;

use super::{Answer, Call, Database, Process};

pub const SECRET: &str = "a key that only these tests ever use";

/// Settings for the binary.
#[derive(Clone)]
pub struct Setup {
    pub database: Database,
    settings: BTreeMap<&'static str, String>,
    /// Shell commands that run first, in the binary's own process.
    prelude: Option<&'static str>,
}

pub struct Server {
    pub process: Process,
    pub url: String,
    pub database: Database,
    pub output: BufReader<std::process::ChildStdout>,
    log: PathBuf,
}

impl Setup {
    pub(super) fn new(database: Database) -> Self {
        let uri = database.uri().to_owned();
        let defaults = [
            ("secret_key", SECRET),
            ("auth_enabled", "false"),
            ("requests_limit", "0"),
            ("cache_type", "null"),
            ("fixed_today", "2024-06-15"),
        ];
        // A window of a year, so that none ends during a test.
        let quiet =
            [("db_uri", uri.as_str()), ("db_pool_size", "4"), ("requests_time", "31536000"), ("bind", "127.0.0.1:0")];
        Self {
            database,
            prelude: None,
            settings: defaults.into_iter().chain(quiet).map(|(key, value)| (key, value.to_owned())).collect(),
        }
    }

    /// Sets a setting through the environment. An empty value unsets it.
    pub fn with(mut self, key: &'static str, value: impl ToString) -> Self {
        self.settings.insert(key, value.to_string());
        self
    }

    /// Reloads the ledger as often as it may.
    pub fn eager(self) -> Self {
        self.with("stats_max_age", 0.05)
    }

    /// Without the protective rules, under which the village's few people have no places.
    pub fn plain(self) -> Self {
        self.with("privacy", "plain")
    }

    pub fn after_shell(self, commands: &'static str) -> Self {
        Self { prelude: Some(commands), ..self }
    }

    pub fn command(&self, arguments: &[&str]) -> Command {
        let binary = std::env::current_exe().unwrap().parent().unwrap().with_file_name("goteoapi");
        let mut command = Command::new(if self.prelude.is_some() { "sh".as_ref() } else { binary.as_os_str() });
        if let Some(prelude) = self.prelude {
            command.arg("-c").arg(format!("{prelude}; exec \"$0\" \"$@\"")).arg(&binary);
        }
        for (name, _) in std::env::vars_os().filter(|(name, _)| name.to_string_lossy().starts_with("GOTEOAPI_")) {
            command.env_remove(name);
        }
        command.args(arguments).current_dir(self.database.file(""));
        command.envs(self.settings.iter().map(|(key, value)| (format!("GOTEOAPI_{}", key.to_uppercase()), value)));
        command
    }

    #[track_caller]
    fn run(&self, arguments: &[&str], should_succeed: bool) -> String {
        let output = self.command(arguments).output().unwrap();
        let text = String::from_utf8([output.stdout, output.stderr].concat()).unwrap();
        assert_eq!(output.status.success(), should_succeed, "{arguments:?}: {text}");
        text
    }

    #[track_caller]
    pub fn succeed(&self, arguments: &[&str]) -> String {
        self.run(arguments, true)
    }

    #[track_caller]
    pub fn fail(&self, arguments: &[&str]) -> String {
        self.run(arguments, false)
    }

    pub fn start(&self) -> Server {
        self.start_with(&["serve"])
    }

    pub fn start_with(&self, arguments: &[&str]) -> Server {
        let log = self.database.file(&format!("{:x}.log", rand::random::<u32>()));
        let mut process =
            Process::start(self.command(arguments).stdout(Stdio::piped()).stderr(std::fs::File::create(&log).unwrap()));
        let mut output = BufReader::new(process.0.stdout.take().unwrap());
        let mut line = String::new();
        output.read_line(&mut line).unwrap();
        let url = line
            .trim()
            .strip_prefix("Listening on ")
            .unwrap_or_else(|| panic!("no start: {}", std::fs::read_to_string(&log).unwrap()));
        Server { process, url: url.to_owned(), database: self.database.clone(), output, log }
    }
}

impl Server {
    pub fn call(&self, method: &'static str, path: &str) -> Call {
        Call::new(method, format!("{}{path}", self.url))
    }

    pub fn get(&self, path: &str) -> Answer {
        self.call("GET", path).send()
    }

    /// A GET with an `Authorization` header.
    pub fn get_as(&self, authorization: &str, path: &str) -> Answer {
        self.call("GET", path).header("Authorization", authorization).send()
    }

    /// The `Authorization` header of a new token.
    pub fn bearer(&self, name: &str, secret: &str) -> String {
        format!(
            "Bearer {}",
            self.get_as(&super::basic(name, secret), "/login").ok().json()["access_token"].as_str().unwrap()
        )
    }

    #[track_caller]
    pub fn json(&self, path: &str) -> Value {
        self.get(path).ok().json()
    }

    /// The ids of a list's rows, with spaces between.
    #[track_caller]
    pub fn ids(&self, path: &str) -> String {
        let id = |item: &Value| item["id"].as_str().map_or_else(|| item["id"].to_string(), str::to_owned);
        self.json(path)["items"].as_array().unwrap().iter().map(id).collect::<Vec<_>>().join(" ")
    }

    /// The lines of an answer as CSV, without its header. `path` has a query.
    #[track_caller]
    pub fn lines(&self, path: &str) -> Vec<String> {
        self.get(&format!("{path}&format=csv")).ok().text().lines().skip(1).map(str::to_owned).collect()
    }

    /// Asserts the lines of each question to `/stats/`.
    #[track_caller]
    pub fn assert_groups(&self, cases: &[(&str, &[&str])]) {
        for (question, expected) in cases {
            assert_eq!(self.lines(&format!("/stats/{question}")), *expected, "{question}");
        }
    }

    /// Asserts the ids of each list.
    #[track_caller]
    pub fn assert_lists(&self, cases: &[(&str, &str)]) {
        for (path, expected) in cases {
            assert_eq!(self.ids(path), *expected, "{path}");
        }
    }

    /// Asserts that a request gets a 400 that blames `parameter`, and gives the cause.
    #[track_caller]
    pub fn blames(&self, path: &str, parameter: &str) -> String {
        let answer = self.get(path);
        assert_eq!(answer.status, 400, "{path}");
        answer.json()["message"][parameter].as_str().unwrap_or_else(|| panic!("{path}: {}", answer.text())).to_owned()
    }

    /// One number from `/metrics`; the server needs `metrics_remotes`.
    pub fn metric(&self, name: &str) -> f64 {
        let text = self.get("/metrics").ok().text();
        text.lines()
            .find_map(|line| line.strip_prefix(&format!("goteoapi_{name} ")))
            .unwrap_or_else(|| panic!("no {name} in {text}"))
            .parse()
            .unwrap()
    }

    pub fn address(&self) -> &str {
        self.url.split('/').nth(2).unwrap()
    }

    /// Sends bytes as they are, and gives all that comes back until the server closes.
    pub fn raw(&self, request: &str) -> String {
        let mut stream = TcpStream::connect(self.address()).unwrap();
        let mut bytes = Vec::new();
        stream.write_all(request.as_bytes()).unwrap();
        drop(stream.read_to_end(&mut bytes));
        String::from_utf8_lossy(&bytes).into_owned()
    }

    pub fn log(&self) -> String {
        std::fs::read_to_string(&self.log).unwrap()
    }
}
