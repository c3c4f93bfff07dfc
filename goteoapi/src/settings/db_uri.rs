//! Where a database is.

use std::path::{Path, PathBuf};
use std::str::FromStr;

use sea_orm::sqlx::ConnectOptions;
use sea_orm::sqlx::mysql::MySqlConnectOptions;
use serde::Deserialize;
use url::Url;

/// A MySQL or SQLite database: `mysql://user:password@host/name` or `sqlite://file`. It prints without its password.
#[derive(Clone, Deserialize)]
#[serde(try_from = "String")]
pub struct DbUri(pub(crate) Target);

#[derive(Clone)]
pub(crate) enum Target {
    MySql(Box<MySqlConnectOptions>),
    Sqlite(PathBuf),
}

impl FromStr for DbUri {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        const FORMS: &str = "write mysql://user:password@host/database or sqlite://file.db";
        let (scheme, rest) = text.trim().split_once(':').ok_or(format!("it has no scheme; {FORMS}"))?;
        // SQLAlchemy names a driver after a plus sign.
        match scheme.split('+').next().unwrap_or_default().to_ascii_lowercase().as_str() {
            "sqlite" => {
                let path = rest.strip_prefix("//").unwrap_or(rest).split('?').next().unwrap_or_default();
                if path.is_empty() || path.ends_with(":memory:") {
                    return Err(format!("it names no file; {FORMS}"));
                }
                Ok(Self::sqlite(Path::new(path)))
            }
            "mysql" | "mariadb" => {
                let mut url = Url::parse(&format!("mysql:{rest}"))
                    .map_err(|cause| format!("{cause}; {FORMS}, with / ? # and @ in the password percent-encoded"))?;
                // The session must be utf8mb4 whatever an older client was told.
                let options: Vec<_> = url.query_pairs().into_owned().filter(|(name, _)| name != "charset").collect();
                url.query_pairs_mut()
                    .clear()
                    .extend_pairs(options.iter().map(|(name, value)| (name.replace("unix_socket", "socket"), value)));
                let options = MySqlConnectOptions::from_url(&url).map_err(|cause| cause.to_string())?;
                if options.get_database().is_none() {
                    return Err(format!("it names no database; {FORMS}"));
                }
                Ok(Self(Target::MySql(Box::new(options))))
            }
            _ => Err(format!("only MySQL, MariaDB and SQLite are supported; {FORMS}")),
        }
    }
}

impl TryFrom<String> for DbUri {
    type Error = String;

    fn try_from(text: String) -> Result<Self, String> {
        text.parse()
    }
}

impl std::fmt::Display for DbUri {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match &self.0 {
            Target::Sqlite(path) => write!(out, "sqlite://{}", path.display()),
            Target::MySql(at) => {
                write!(out, "mysql://{}:{}/{}", at.get_host(), at.get_port(), at.get_database().unwrap_or_default())
            }
        }
    }
}

impl DbUri {
    /// A SQLite file.
    pub fn sqlite(path: &Path) -> Self {
        Self(Target::Sqlite(path.to_owned()))
    }

    /// The file, for SQLite.
    pub fn file(&self) -> Option<&Path> {
        match &self.0 {
            Target::Sqlite(path) => Some(path),
            Target::MySql(_) => None,
        }
    }

    /// Tells this database from any other that could share a Redis. An address on this machine means another database
    /// on each machine.
    pub(crate) fn identity(&self) -> String {
        let machine = || gethostname::gethostname().to_string_lossy().into_owned();
        match &self.0 {
            Target::Sqlite(path) => format!("{} {:?}", machine(), std::path::absolute(path).ok()),
            Target::MySql(at) => {
                let host = at.get_host().trim_matches(['[', ']']);
                let is_loopback =
                    host == "localhost" || host.parse().is_ok_and(|host: std::net::IpAddr| host.is_loopback());
                format!("{self} {:?} {:?}", at.get_socket(), (is_loopback || at.get_socket().is_some()).then(machine))
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sqlalchemy_forms_are_read_and_printed_without_the_password() {
        let uri: DbUri = "mysql+pymysql://api:hunter2@db.example/goteo?charset=utf8".parse().unwrap();
        assert_eq!(uri.to_string(), "mysql://db.example:3306/goteo");
        assert_eq!("sqlite:///srv/a.db".parse::<DbUri>().unwrap().file(), Some(Path::new("/srv/a.db")));
        assert_eq!("sqlite:a.db?mode=ro".parse::<DbUri>().unwrap().file(), Some(Path::new("a.db")));
    }

    #[test]
    fn a_bad_uri_is_refused_without_its_password() {
        for text in
            ["goteo.db", "postgres://a:hunter2@b/c", "mysql://a:hunter2@b", "mysql://a:hunter2#@b/c", "sqlite::memory:"]
        {
            let cause = text.parse::<DbUri>().err().unwrap();
            assert!(cause.contains("mysql://user") && !cause.contains("hunter2"), "{cause}");
        }
    }
}
