//! Reads keys from a TOML file and the environment, and gathers every fault so that one start shows them all.

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::fmt::Display;
use std::ops::RangeInclusive;
use std::path::Path;
use std::time::Duration;

use serde::Deserialize;
use serde::de::DeserializeOwned;
use toml::{Table, Value};

use crate::model::error::SettingsError;

const ENV_PREFIX: &str = "GOTEOAPI_";
/// How alike two keys must be for one to be offered in place of the other.
const SUGGESTION_LIKENESS: f64 = 0.8;
/// No time in the settings makes sense beyond a year, and sums of such times cannot overflow.
const MAX_SECONDS: f64 = 366.0 * 86_400.0;

/// The keys of the settings file and the environment. Each is taken once; what is left over is refused.
#[derive(Default)]
pub struct SettingsReader {
    file: Table,
    file_name: String,
    env: BTreeMap<String, String>,
    /// Each key that was asked for, with where its value came from.
    known: BTreeMap<&'static str, String>,
    faults: Vec<String>,
}

impl SettingsReader {
    /// Reads `file`, if there is one, and this process's `GOTEOAPI_*` variables.
    pub fn open(file: Option<&Path>) -> Result<Self, SettingsError> {
        let lossy = |text: std::ffi::OsString| text.to_string_lossy().into_owned();
        let env = std::env::vars_os().map(|(name, value)| (lossy(name), lossy(value)));
        let Some(path) = file else { return Self::from_bytes("", b"", env) };
        let bytes = std::fs::read(path)
            .map_err(|cause| SettingsError(vec![format!("cannot read {}: {cause}", path.display())]))?;
        Self::from_bytes(&path.display().to_string(), &bytes, env)
    }

    pub(super) fn from_bytes(
        name: &str,
        bytes: &[u8],
        env: impl Iterator<Item = (String, String)>,
    ) -> Result<Self, SettingsError> {
        let text =
            decode(bytes).ok_or_else(|| SettingsError(vec![format!("{name} is not UTF-8 text. Save it as UTF-8")]))?;
        let file = text.parse().map_err(|cause: toml::de::Error| {
            let line =
                text.bytes().take(cause.span().map_or(0, |span| span.start)).filter(|&byte| byte == b'\n').count() + 1;
            SettingsError(vec![format!(
                "{name}, line {line}: {}. Write each setting as key = \"value\"",
                cause.message()
            )])
        })?;
        let env = env.filter_map(|(name, value)| Some((name.strip_prefix(ENV_PREFIX)?.to_lowercase(), value)));
        // Kubernetes makes these variables for a service that is named goteoapi.
        let env = env.filter(|(key, _)| !key.starts_with("service_") && !key.starts_with("port"));
        Ok(Self { file, file_name: name.to_owned(), env: env.collect(), ..Self::default() })
    }

    /// The value of `key`. A bad value is noted, and stops the start.
    pub fn take<T: DeserializeOwned>(&mut self, key: &'static str) -> Option<T> {
        let in_file = self.file.remove(key);
        let (origin, parsed) = match self.env.remove(key).filter(|text| !text.trim().is_empty()) {
            Some(text) => (format!("{ENV_PREFIX}{}", key.to_uppercase()), Some(from_env(&text))),
            None if in_file.is_some() => (self.file_name.clone(), in_file.map(T::deserialize)),
            None => ("not set".to_owned(), None),
        };
        self.known.insert(key, origin);
        parsed?.map_err(|cause| self.refuse(key, without_value(&cause))).ok()
    }

    /// Notes that the value of `key` cannot be used. `fix` says what to write instead.
    pub fn refuse(&mut self, key: &str, fix: impl Display) {
        let origin = self.known.get(key).map_or("", String::as_str);
        self.faults.push(format!("setting `{key}` ({origin}): {fix}"));
    }

    /// A number inside `range`.
    pub fn within<T: DeserializeOwned + PartialOrd + Display>(
        &mut self,
        key: &'static str,
        default: T,
        range: RangeInclusive<T>,
    ) -> T {
        self.number(key, range).unwrap_or(default)
    }

    pub(super) fn number<T: DeserializeOwned + PartialOrd + Display>(
        &mut self,
        key: &'static str,
        range: RangeInclusive<T>,
    ) -> Option<T> {
        let value = self.take(key)?;
        if !range.contains(&value) {
            self.refuse(key, format_args!("write a number from {} to {}", range.start(), range.end()));
            return None;
        }
        Some(value)
    }

    /// A time in seconds, which may have decimals.
    pub fn seconds(&mut self, key: &'static str, default: f64, least: f64) -> Duration {
        Duration::from_secs_f64(self.within(key, default, least..=MAX_SECONDS))
    }

    pub(crate) fn finish(mut self) -> Result<(), SettingsError> {
        let in_file = self.file.keys().map(|key| (key, self.file_name.clone()));
        for (key, origin) in
            in_file.chain(self.env.keys().map(|key| (key, format!("{ENV_PREFIX}{}", key.to_uppercase()))))
        {
            let likeness = |known: &str| strsim::jaro_winkler(known, &key.to_lowercase());
            let nearest = self.known.keys().max_by(|one, other| likeness(one).total_cmp(&likeness(other)));
            let fix = match nearest.filter(|known| likeness(known) >= SUGGESTION_LIKENESS) {
                Some(known) => format!("Did you mean `{known}`?"),
                None => "Remove it; docs/settings.md lists the settings".to_owned(),
            };
            self.faults.push(format!("unknown setting `{key}` ({origin}). {fix}"));
        }
        if self.faults.is_empty() { Ok(()) } else { Err(SettingsError(self.faults)) }
    }

    #[cfg(test)]
    pub(super) fn known_keys(&self) -> Vec<&'static str> {
        self.known.keys().copied().collect()
    }
}

/// UTF-8, or what a byte-order mark says. `None` for anything else.
pub(super) fn decode(bytes: &[u8]) -> Option<Cow<'_, str>> {
    let (text, _, is_damaged) = encoding_rs::UTF_8.decode(bytes);
    (!is_damaged && !text.contains('\0')).then_some(text)
}

/// A variable is plain text, a TOML value, a yes or no, or a list with commas: the first that fits.
fn from_env<T: DeserializeOwned>(text: &str) -> Result<T, toml::de::Error> {
    let trimmed = text.trim();
    let as_toml = toml::de::ValueDeserializer::parse(trimmed).and_then(Value::deserialize).ok();
    let as_flag = match trimmed.to_lowercase().as_str() {
        "1" | "true" | "yes" | "on" => Some(Value::Boolean(true)),
        "0" | "false" | "no" | "off" => Some(Value::Boolean(false)),
        _ => None,
    };
    let is_structured = matches!(as_toml, Some(Value::Array(_) | Value::Table(_)));
    let as_list = (!is_structured).then(|| Value::Array(trimmed.split(',').map(|item| item.trim().into()).collect()));
    let mut result = T::deserialize(Value::from(text));
    for value in [as_toml, as_flag, as_list].into_iter().flatten() {
        let Err(earlier) = &result else { break };
        let next = T::deserialize(value);
        if next.is_ok() || earlier.message().starts_with("invalid type") {
            result = next;
        }
    }
    result
}

/// Serde quotes the value that it refuses; only what it expected is kept.
fn without_value(cause: &toml::de::Error) -> String {
    let text = cause.to_string().trim().replace('\n', " ");
    let text = match text.rsplit_once(", expected ") {
        Some((_, expected)) if text.starts_with("invalid ") => format!("write {expected}"),
        _ => text,
    };
    let plain_words = [
        ("a boolean", "true or false"),
        ("a sequence", "a list, as [\"a\", \"b\"]"),
        ("a string", "text in quotes"),
        ("f64", "a number"),
    ];
    let text = plain_words.iter().fold(text, |text, (term, plain)| text.replace(term, plain));
    ["usize", "u8", "u32", "u64", "i32"].iter().fold(text, |text, term| text.replace(term, "a whole number"))
}
