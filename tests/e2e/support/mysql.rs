//! A private server of Oracle's MySQL, whose `mysqld` is named by `GOTEO_TEST_MYSQLD`.

use std::process::{Command, Stdio};

use tempfile::TempDir;

use super::{Process, free_port};

pub struct OracleMySql {
    /// An empty database, for an account with a password and the default plugin. The server has no TLS.
    /// With `_state` after it, it names another.
    pub uri: String,
    _process: Process,
    _folder: TempDir,
}

impl OracleMySql {
    pub fn start(options: &[&str]) -> Self {
        let folder = tempfile::tempdir().unwrap();
        let port = free_port();
        let path = |name| folder.path().join(name).display().to_string();
        let mysqld = || {
            let mut command =
                Command::new(std::env::var("GOTEO_TEST_MYSQLD").expect("this test needs GOTEO_TEST_MYSQLD"));
            command.args(["--no-defaults", &format!("--datadir={}", path("data")), "--innodb-flush-method=nosync"]);
            command.args(rustix::process::geteuid().is_root().then_some("--user=root")).stderr(Stdio::null());
            command
        };
        let accounts = "CREATE DATABASE goteo;\nCREATE DATABASE goteo_state;\nCREATE USER api IDENTIFIED BY 'hunter2';\nGRANT ALL ON *.* TO api;\n";
        std::fs::write(path("init.sql"), accounts).unwrap();
        let initialize = ["--initialize-insecure".to_owned(), format!("--init-file={}", path("init.sql"))];
        assert!(mysqld().args(initialize).status().unwrap().success());

        let mut server = mysqld();
        server.args([format!("--port={port}"), format!("--socket={}", path("socket"))]);
        server.args(["--bind-address=127.0.0.1", "--mysqlx=OFF", "--tls-version=", "--skip-log-bin"]).args(options);
        let uri = format!("mysql://api:hunter2@127.0.0.1:{port}/goteo");
        Self { uri, _process: Process::listening(&mut server, port), _folder: folder }
    }
}
