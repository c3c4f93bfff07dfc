//! The settings that say who may call, and how often.

use std::collections::BTreeMap;
use std::net::IpAddr;
use std::sync::Arc;
use std::time::Duration;

use arc_swap::ArcSwap;

use argon2::password_hash::phc::PasswordHash;
use ipnet::IpNet;
use serde::Deserialize;
use url::Url;

use super::SettingsReader;

/// An address, or a range of them in CIDR form.
#[derive(Clone, Copy, Debug, Deserialize)]
#[serde(try_from = "String")]
pub struct Network(IpNet);

impl TryFrom<String> for Network {
    type Error = &'static str;

    fn try_from(text: String) -> Result<Self, Self::Error> {
        let parsed = text.trim().parse().or_else(|_| text.trim().parse::<IpAddr>().map(IpNet::from));
        parsed.map(Self).map_err(|_| "write addresses or ranges, as \"192.0.2.7\" or \"10.0.0.0/8\"")
    }
}

impl Network {
    /// Whether any of `networks` holds the address.
    pub fn any_holds(networks: &[Self], address: IpAddr) -> bool {
        networks.iter().any(|network| network.0.contains(&address.to_canonical()))
    }
}

/// An account that lives in the settings.
#[derive(Deserialize)]
#[serde(deny_unknown_fields, expecting = "a table, as [users.NAME] with a password")]
pub(crate) struct BuiltIn {
    pub password: String,
    pub remotes: Option<Vec<Network>>,
    pub cors: Option<Vec<String>>,
    pub requests_limit: Option<u64>,
}

impl BuiltIn {
    pub fn is_hashed(&self) -> bool {
        self.password.starts_with("$argon2")
    }

    /// Whether its `cors` has this very origin. `*` names none.
    pub fn names_origin(&self, origin: &[u8]) -> bool {
        self.cors.iter().flatten().any(|named| origin.eq_ignore_ascii_case(named.trim_end_matches('/').as_bytes()))
    }

    pub fn allows_origin(&self, origin: &[u8]) -> bool {
        self.cors.as_ref().is_none_or(|origins| origins.iter().any(|named| named == "*")) || self.names_origin(origin)
    }
}

/// A site that may ask users for a token.
#[derive(Deserialize)]
#[serde(deny_unknown_fields, expecting = "a table, as [oauth_clients.ID] with redirect_uris")]
pub(crate) struct OauthClient {
    pub name: Option<String>,
    pub redirect_uris: Vec<String>,
}

impl OauthClient {
    /// Whether `uri` is registered. A program on the user's own machine listens on any port that is free (RFC 8252).
    pub fn allows_redirect(&self, uri: &str) -> bool {
        let is_on_another_port = |registered: &str| {
            without_loopback_port(registered).is_some_and(|parts| without_loopback_port(uri) == Some(parts))
        };
        self.redirect_uris.iter().any(|registered| registered == uri || is_on_another_port(registered))
    }
}

/// What comes before and after the port of a URI on a loopback address.
fn without_loopback_port(uri: &str) -> Option<(&str, &str)> {
    let host = ["http://127.0.0.1", "http://[::1]"].into_iter().find(|host| uri.starts_with(host))?;
    let rest = &uri[host.len()..];
    let (port, path) = rest.split_at(rest.find(['/', '?']).unwrap_or(rest.len()));
    let is_port = |digits: &str| !digits.starts_with('+') && digits.parse::<u16>().is_ok();
    (port.is_empty() || port.strip_prefix(':').is_some_and(is_port)).then_some((host, path))
}

type Users = BTreeMap<String, Arc<BuiltIn>>;

pub(crate) struct AccessSettings {
    pub auth_enabled: bool,
    pub secret_key: String,
    pub token_duration: Duration,
    /// They can be read again while the server runs.
    pub users: ArcSwap<Users>,
    pub oauth_clients: BTreeMap<String, OauthClient>,
    pub requests_limit: u64,
    pub requests_time: u64,
    pub failed_logins_limit: u64,
    pub trusted_proxies: Vec<Network>,
    pub metrics_remotes: Vec<Network>,
}

impl AccessSettings {
    pub(super) fn read(reader: &mut SettingsReader, is_demo: bool) -> Self {
        let mut users: BTreeMap<String, BuiltIn> = reader.take("users").unwrap_or_default();
        if is_demo {
            let account = BuiltIn { password: "goteo".into(), remotes: None, cors: None, requests_limit: None };
            users.entry("goteo".into()).or_insert(account);
        }
        let mut access = Self {
            auth_enabled: reader.take("auth_enabled").unwrap_or(!is_demo),
            secret_key: reader.take("secret_key").unwrap_or_default(),
            token_duration: reader.seconds("access_token_duration", 600.0, 1.0),
            users: ArcSwap::from_pointee(users.into_iter().map(|(name, user)| (name, Arc::new(user))).collect()),
            oauth_clients: reader.take("oauth_clients").unwrap_or_default(),
            requests_limit: reader.take("requests_limit").unwrap_or(if is_demo { 0 } else { 300 }),
            requests_time: reader.seconds("requests_time", 900.0, 1.0).as_secs(),
            failed_logins_limit: reader.take("failed_logins_limit").unwrap_or(20),
            trusted_proxies: reader.take("trusted_proxies").unwrap_or_default(),
            metrics_remotes: reader.take("metrics_remotes").unwrap_or_default(),
        };
        access.check(reader);
        if is_demo && access.secret_key.is_empty() {
            access.secret_key = hex::encode(rand::random::<[u8; 32]>());
        }
        access
    }

    pub fn user(&self, name: &str) -> Option<Arc<BuiltIn>> {
        self.users.load().get(name).cloned()
    }

    /// Whether any account's `cors` names an origin.
    pub fn names_origin(&self, origin: &[u8]) -> bool {
        self.users.load().values().any(|account| account.names_origin(origin))
    }

    fn check(&self, reader: &mut SettingsReader) {
        for (name, user) in self.users.load().iter() {
            if name.is_empty() || name.contains(':') || user.password.is_empty() {
                reader.refuse("users", format_args!("give `{name}` a password, and a name without a colon"));
            }
            if user.is_hashed() && !PasswordHash::new(&user.password).is_ok_and(|parsed| parsed.hash.is_some()) {
                reader.refuse(
                    "users",
                    format_args!("the hash of `{name}` is damaged; make one with `goteoapi hash-password`"),
                );
            }
            if user.cors.iter().flatten().any(|origin| origin != "*" && !origin.contains("://")) {
                reader.refuse(
                    "users",
                    format_args!("write the `cors` of `{name}` as origins, such as \"https://example.org\""),
                );
            }
        }
        for (id, client) in &self.oauth_clients {
            let is_usable = |uri: &String| {
                uri.bytes().all(|byte| byte.is_ascii_graphic())
                    && Url::parse(uri).is_ok_and(|uri| uri.fragment().is_none())
            };
            if client.redirect_uris.is_empty() || !client.redirect_uris.iter().all(is_usable) {
                reader.refuse(
                    "oauth_clients",
                    format_args!("give `{id}` absolute `redirect_uris` in ASCII, without a fragment"),
                );
            }
        }
    }
}
