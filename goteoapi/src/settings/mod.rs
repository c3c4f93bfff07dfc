//! The settings: a TOML file, overridden by `GOTEOAPI_<NAME>` in the environment. docs/settings.md describes each.

mod access;
mod areas;
mod comparisons;
pub(crate) mod db_uri;
pub(crate) mod policy;
mod reader;
mod redis_url;
#[cfg(test)]
mod tests;

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Duration;

use arc_swap::ArcSwap;
use chrono::{NaiveDate, Utc};
use chrono_tz::Tz;
use indexmap::IndexMap;
use serde::Deserialize;
use sha2::{Digest, Sha256};
use url::Url;

pub use self::access::Network;
pub(crate) use self::access::{AccessSettings, BuiltIn};
use self::areas::AreaSettings;
use self::comparisons::Comparisons;
pub use self::db_uri::DbUri;
use self::policy::Policy;
pub use self::reader::SettingsReader;
pub(crate) use self::redis_url::RedisUrl;
use crate::model::atlas::Atlas;
use crate::model::error::SettingsError;
use crate::model::id::Id;
use crate::model::population::Population;
use crate::model::price_index::PriceIndex;

/// The version of the settings file's format.
const SETTINGS_VERSION: u32 = 1;
/// The platform's fee where none is stored, in percent.
pub(crate) const DEFAULT_FEE_PERCENT: u8 = 4;
/// The demo's data is invented, and anyone may do anything with it.
const DEMO_LICENSE: &str = "CC0-1.0";
const DEFAULT_STATE_FILE: &str = "goteoapi-state.db";
/// HS256 needs a key as long as its hash.
const MIN_SECRET_BYTES: usize = 32;

#[derive(Clone, Copy, PartialEq, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum CacheType {
    Null,
    Simple,
    Redis,
}

#[derive(Clone, Copy, PartialEq, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum LogFormat {
    Text,
    Json,
}

#[derive(Clone, Copy, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum LogLevel {
    Error,
    Warn,
    Info,
    Debug,
}

/// Whether the protective rules apply. They are in `ledger/privacy`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Privacy {
    #[default]
    Protective,
    Plain,
}

/// Everything that an operator can set, checked.
pub struct Settings {
    is_demo: bool,
    pub(crate) db_uri: DbUri,
    pub(crate) state_uri: DbUri,
    pub(crate) db_pool_size: u32,
    pub(crate) stats_max_age: Duration,
    pub(crate) restore_wait: Duration,
    pub(crate) modules: Vec<String>,
    pub(crate) site: Site,
    pub(crate) areas: AreaSettings,
    pub(crate) comparisons: Comparisons,
    /// It can be read again while the server runs.
    pub(crate) policy: ArcSwap<Policy>,
    pub(crate) access: AccessSettings,
    pub(crate) redis_url: Option<RedisUrl>,
    pub(crate) redis_timeout: Duration,
    pub(crate) cache_type: CacheType,
    pub(crate) cache_min_timeout: Duration,
    pub(crate) cache_max_timeout: Duration,
    pub(crate) cache_max_mb: u64,
    pub(crate) cache_key_prefix: String,
    pub(crate) bind: String,
    pub(crate) tls: Option<(PathBuf, PathBuf)>,
    pub(crate) request_timeout: Duration,
    pub(crate) client_timeout: Duration,
    pub(crate) max_connections: usize,
    pub(crate) max_heavy_requests: usize,
    pub(crate) max_exports: usize,
    pub(crate) log_format: LogFormat,
    pub(crate) log_level: LogLevel,
}

/// The settings that shape answers.
#[derive(Debug)]
pub(crate) struct Site {
    pub description: String,
    pub data_license: Option<String>,
    pub links: IndexMap<String, String>,
    pub base_path: String,
    pub public_url: Option<String>,
    pub goteo_url: String,
    pub data_url: String,
    pub asset_url: String,
    pub timezone: Tz,
    pub default_lang: Id,
    pub initial_year: i32,
    pub fee_percent: Option<f64>,
    pub currency: String,
    pub privacy: Privacy,
    pub coordinate_decimals: u8,
    pub fixed_today: Option<NaiveDate>,
}

impl Settings {
    /// The core's settings. `built` names the modules of this build. Faults are left in `reader`.
    pub(crate) fn read(reader: &mut SettingsReader, built: Vec<String>, demo: Option<DbUri>) -> Self {
        if reader.take::<u32>("settings_version").is_some_and(|version| version > SETTINGS_VERSION) {
            reader.refuse(
                "settings_version",
                format_args!("this release reads version {SETTINGS_VERSION}. Upgrade goteoapi"),
            );
        }
        let redis_url: Option<RedisUrl> = reader.take("redis_url");
        let cache_type =
            reader.take("cache_type").unwrap_or(if redis_url.is_some() { CacheType::Redis } else { CacheType::Simple });
        if cache_type == CacheType::Redis && redis_url.is_none() {
            reader.refuse("cache_type", "set redis_url too, or write \"simple\"");
        }
        let tls = (reader.take("tls_cert"), reader.take("tls_key"));
        if tls.0.is_some() != tls.1.is_some() {
            reader.refuse("tls_cert", "set both tls_cert and tls_key, or neither");
        }
        let is_demo = demo.is_some();
        let db_uri = demo.or(reader.take("db_uri")).unwrap_or_else(|| DbUri::sqlite(Path::new("goteo.db")));
        let areas = AreaSettings::read(reader);
        Self {
            is_demo,
            access: AccessSettings::read(reader, is_demo),
            state_uri: state_uri(reader, &db_uri, is_demo),
            db_uri,
            db_pool_size: reader.within("db_pool_size", 10, 1..=1000),
            stats_max_age: reader.seconds("stats_max_age", 60.0, 0.05),
            restore_wait: reader.seconds("restore_wait", 1800.0, 0.0),
            modules: enabled_modules(reader, built),
            site: Site::read(reader, is_demo),
            comparisons: Comparisons::read(reader, || areas.atlas()),
            areas,
            policy: ArcSwap::from_pointee(Policy::read(reader)),
            redis_url,
            redis_timeout: reader.seconds("redis_timeout", 0.5, 0.01),
            cache_type,
            cache_min_timeout: reader.seconds("cache_min_timeout", 60.0, 0.0),
            cache_max_timeout: reader.seconds("cache_max_timeout", 86_400.0, 0.0),
            cache_max_mb: reader.within("cache_max_mb", 8, 1..=1_000_000),
            cache_key_prefix: reader.take("cache_key_prefix").unwrap_or_else(|| "goteoapi:".into()),
            bind: reader.take("bind").unwrap_or_else(|| "127.0.0.1:5000".into()),
            tls: tls.0.zip(tls.1),
            request_timeout: reader.seconds("request_timeout", 10.0, 0.1),
            client_timeout: reader.seconds("client_timeout", 30.0, 0.1),
            max_connections: reader.within("max_connections", 4096, 1..=1_000_000),
            max_heavy_requests: reader.within("max_heavy_requests", 64, 1..=100_000),
            max_exports: reader.within("max_exports", 4, 0..=1000),
            log_format: reader.take("log_format").unwrap_or(LogFormat::Text),
            log_level: reader.take("log_level").unwrap_or(LogLevel::Info),
        }
    }

    /// The platform's database.
    pub fn db_uri(&self) -> &DbUri {
        &self.db_uri
    }

    /// Whether this is `serve --demo`.
    pub fn is_demo(&self) -> bool {
        self.is_demo
    }

    /// Whether a module is built in and switched on.
    pub fn has_module(&self, name: &str) -> bool {
        self.modules.iter().any(|enabled| enabled == name)
    }

    /// Today in the platform's zone.
    pub fn today(&self) -> NaiveDate {
        self.site.fixed_today.unwrap_or_else(|| Utc::now().with_timezone(&self.site.timezone).date_naive())
    }

    /// The ISO 4217 code of the platform's currency.
    pub fn currency(&self) -> &str {
        &self.site.currency
    }

    /// The licence under which the operator publishes the data.
    pub fn data_license(&self) -> Option<&str> {
        self.site.data_license.as_deref()
    }

    /// Whether the protective rules of privacy apply.
    pub fn is_protective(&self) -> bool {
        self.site.privacy == Privacy::Protective
    }

    /// Whether the public routes need credentials.
    pub fn auth_enabled(&self) -> bool {
        self.access.auth_enabled
    }

    /// The address of the API, with `base_path`, where `public_url` gives it.
    pub fn public_url(&self) -> Option<String> {
        let url = self.site.public_url.as_ref()?;
        Some(format!("{}{}", url.strip_suffix(&self.site.base_path).unwrap_or(url), self.site.base_path))
    }

    /// Where the platform's pages are.
    pub fn goteo_url(&self) -> &str {
        &self.site.goteo_url
    }

    /// The platform's first year.
    pub fn initial_year(&self) -> i32 {
        self.site.initial_year
    }

    /// The `fee_percent` setting, or else the fee where none is stored. A donation's own is
    /// [`Ledger::fee_percent`](crate::ledger::Ledger::fee_percent).
    pub fn fee_percent(&self) -> f64 {
        self.site.fee_percent.unwrap_or(DEFAULT_FEE_PERCENT.into())
    }

    pub(crate) fn atlas(&self) -> Arc<Atlas> {
        self.areas.atlas()
    }

    /// The inhabitants of areas, where the setting `population` gives them.
    pub fn population(&self) -> Option<&Arc<Population>> {
        self.comparisons.population.as_ref()
    }

    /// The setting `price_index`.
    pub fn price_index(&self) -> Option<&Arc<PriceIndex>> {
        self.comparisons.price_index.as_ref()
    }

    /// How long a pass over a whole table waits for a row: sorting or counting may come before the first.
    pub(crate) fn reading_timeout(&self) -> Duration {
        self.request_timeout * 6
    }

    /// Only the server signs tokens, so the console commands run without a key.
    pub(crate) fn check_secret(&self) -> Result<(), SettingsError> {
        if self.access.secret_key.len() >= MIN_SECRET_BYTES {
            return Ok(());
        }
        let fix = "Make one with `openssl rand -hex 32`, or try `goteoapi serve --demo`";
        Err(SettingsError(vec![format!("setting `secret_key` must have at least {MIN_SECRET_BYTES} bytes. {fix}")]))
    }

    /// Changes with all that shapes an answer: the release, the settings, the policy in force, and the `data`.
    pub(crate) fn fingerprint(&self, policy: &Policy, data: impl std::fmt::Display) -> String {
        let version = env!("CARGO_PKG_VERSION");
        let files = [&self.areas.digest, &self.comparisons.digest];
        hex::encode(&Sha256::digest(format!("{version} {:?} {files:?} {policy:?} {data}", self.site))[..8])
    }
}

fn state_uri(reader: &mut SettingsReader, db_uri: &DbUri, is_demo: bool) -> DbUri {
    // The demo's state goes with the demo's own folder.
    let beside_demo = db_uri.file().filter(|_| is_demo).map(|file| file.with_file_name(DEFAULT_STATE_FILE));
    let default = || DbUri::sqlite(beside_demo.as_deref().unwrap_or(Path::new(DEFAULT_STATE_FILE)));
    let uri = reader.take("state_uri").unwrap_or_else(default);
    if uri.to_string() == db_uri.to_string() {
        reader.refuse("state_uri", "name a database of its own: the platform's is never written to");
    }
    uri
}

fn enabled_modules(reader: &mut SettingsReader, built: Vec<String>) -> Vec<String> {
    let Some(wanted) = reader.take::<Vec<String>>("modules") else { return built };
    let wanted: Vec<String> = wanted.iter().map(|name| name.trim_start_matches("goteoapi_").to_owned()).collect();
    for name in wanted.iter().filter(|name| !built.contains(name)) {
        reader.refuse("modules", format_args!("this build has no module `{name}`; it has {built:?}"));
    }
    wanted
}

impl Site {
    fn read(reader: &mut SettingsReader, is_demo: bool) -> Self {
        let mut platform = |key| reader.web_address(key).unwrap_or_else(|| "https://goteo.org".into());
        let goteo_url = platform("goteo_url");
        let data_url = platform("goteo_data_url");
        let asset_url = platform("goteo_asset_url");
        Self {
            description: reader
                .take("description")
                .unwrap_or_else(|| "Goteo API: the open data of the Goteo crowdfunding platform".into()),
            data_license: reader
                .take::<String>("data_license")
                .filter(|text| !text.trim().is_empty())
                .or(is_demo.then(|| DEMO_LICENSE.into())),
            links: reader.take("links").unwrap_or_default(),
            base_path: base_path(reader),
            public_url: reader.web_address("public_url"),
            goteo_url,
            data_url,
            asset_url,
            timezone: parsed(reader, "timezone", "write an IANA zone, as \"Europe/Madrid\"")
                .unwrap_or(Tz::Europe__Madrid),
            default_lang: reader.take("default_db_lang").unwrap_or_else(|| "es".into()),
            initial_year: reader.within("initial_year", 2011, 1970..=9999),
            fee_percent: reader.number("fee_percent", 0.0..=100.0),
            currency: currency(reader),
            privacy: reader.take("privacy").unwrap_or_default(),
            coordinate_decimals: reader.within("coordinate_decimals", 2, 0..=6),
            fixed_today: parsed(reader, "fixed_today", "write a day, as \"2024-12-31\""),
        }
    }
}

fn parsed<T: std::str::FromStr>(reader: &mut SettingsReader, key: &'static str, fix: &str) -> Option<T> {
    reader.take::<String>(key)?.trim().parse().map_err(|_| reader.refuse(key, fix)).ok()
}

impl SettingsReader {
    /// An HTTP or HTTPS address, without its final slash.
    pub fn web_address(&mut self, key: &'static str) -> Option<String> {
        const FIX: &str = "write an address, as \"https://example.org\"";
        let url: Url = parsed(self, key, FIX)?;
        if !matches!(url.scheme(), "http" | "https") {
            self.refuse(key, FIX);
        }
        Some(url.as_str().trim_end_matches('/').to_owned())
    }
}

fn currency(reader: &mut SettingsReader) -> String {
    let code = reader.take::<String>("currency").map_or_else(|| "EUR".into(), |code| code.trim().to_ascii_uppercase());
    if code.len() != 3 || !code.bytes().all(|letter| letter.is_ascii_uppercase()) {
        reader.refuse("currency", "write an ISO 4217 code of three letters, as \"EUR\"");
    }
    code
}

fn base_path(reader: &mut SettingsReader) -> String {
    let path = reader.take::<String>("base_path").unwrap_or_default();
    if !path.chars().all(|letter| letter.is_ascii_alphanumeric() || "/-_.~".contains(letter)) {
        reader.refuse("base_path", "write a path of letters, digits and - _ . ~, as \"/api\"");
    }
    path.split('/').filter(|part| !part.is_empty()).flat_map(|part| ["/", part]).collect()
}
