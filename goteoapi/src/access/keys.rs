//! The keys that the operator has handed out, and accounts' own limits: each replica's copy of those in `state_uri`.

use std::collections::HashMap;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use arc_swap::ArcSwap;
use chrono::NaiveDate;
use sea_orm::EntityTrait;
use sha2::{Digest, Sha256};

use super::accounts::Account;
use crate::store::state::StateDb;
use crate::store::state::entities::{key, limit};
use crate::{Error, Result, Settings, SetupError};

/// The pause between two reads. With [`READ_TIMEOUT`] it bounds the time that a change takes to reach a replica.
const READ_EVERY: Duration = Duration::from_secs(1);
const READ_TIMEOUT: Duration = Duration::from_secs(3);
/// While `state_uri` is away, the keys that were last read work for this long.
const KEPT_FOR: Duration = Duration::from_secs(3600);

/// What is stored of a key.
pub(crate) fn key_digest(secret: &str) -> String {
    hex::encode(Sha256::digest(secret))
}

impl key::Model {
    pub(crate) fn has_expired(&self, today: NaiveDate) -> bool {
        self.expires
            .as_ref()
            .is_some_and(|last_day| !last_day.parse().is_ok_and(|last_day: NaiveDate| today <= last_day))
    }

    pub(super) fn account(&self) -> Account {
        if self.origins.is_some() { Account::PageKey(self.name.clone()) } else { Account::Key(self.name.clone()) }
    }
}

struct Reading {
    /// By name.
    keys: HashMap<String, Arc<key::Model>>,
    /// By [`Account::key`].
    limits: HashMap<String, u64>,
    at: Instant,
}

impl Reading {
    fn of(keys: Vec<key::Model>, limits: Vec<limit::Model>) -> Arc<Self> {
        Arc::new(Self {
            keys: keys.into_iter().map(|key| (key.name.clone(), Arc::new(key))).collect(),
            limits: limits.into_iter().map(|limit| (limit.account, limit.requests.unsigned_abs())).collect(),
            at: Instant::now(),
        })
    }
}

pub(crate) struct Keys {
    settings: Arc<Settings>,
    state: Arc<StateDb>,
    last: ArcSwap<Reading>,
    is_away: AtomicBool,
}

fn unavailable() -> Error {
    Error::unavailable("Keys cannot be checked just now, because the server's own database is away; try again shortly")
}

impl Keys {
    pub fn new(settings: Arc<Settings>, state: Arc<StateDb>) -> Self {
        Self {
            settings,
            state,
            last: ArcSwap::new(Reading::of(Vec::new(), Vec::new())),
            is_away: AtomicBool::new(false),
        }
    }

    pub async fn read(&self) -> Result<(), SetupError> {
        self.last.store(match self.state.if_in_use().await? {
            Some(db) => Reading::of(key::Entity::find().all(db).await?, limit::Entity::find().all(db).await?),
            None => Reading::of(Vec::new(), Vec::new()),
        });
        Ok(())
    }

    /// Never ends.
    pub async fn keep_reading(&self) {
        loop {
            tokio::time::sleep(READ_EVERY).await;
            let late = |_| Err(SetupError::Refused("it does not answer".into()));
            let outcome = tokio::time::timeout(READ_TIMEOUT, self.read()).await.unwrap_or_else(late);
            let was_away = self.is_away.swap(outcome.is_err(), Ordering::Relaxed);
            match outcome {
                Err(cause) if !was_away => tracing::warn!(%cause, "state_uri is away; known keys work for an hour"),
                Ok(()) if was_away => tracing::info!("state_uri is back"),
                _ => {}
            }
        }
    }

    /// Fails while a key may have been added that this replica has not read.
    pub fn check_complete(&self) -> Result<()> {
        if self.is_away() { Err(unavailable()) } else { Ok(()) }
    }

    pub fn is_away(&self) -> bool {
        self.is_away.load(Ordering::Relaxed)
    }

    /// The key of this name, unless it has expired.
    pub fn find(&self, name: &str) -> Result<Option<Arc<key::Model>>> {
        self.find_at(name, Instant::now())
    }

    fn find_at(&self, name: &str, now: Instant) -> Result<Option<Arc<key::Model>>> {
        let last = self.last.load();
        let Some(key) = last.keys.get(&name.to_ascii_lowercase()) else { return Ok(None) };
        if now - last.at > KEPT_FOR {
            return Err(unavailable());
        }
        Ok((!key.has_expired(self.settings.today())).then(|| key.clone()))
    }

    /// The same, for a key that has worked before. Only a whole list can tell that it has ended.
    pub fn find_again(&self, name: &str) -> Result<Option<Arc<key::Model>>> {
        match self.find(name)? {
            None => self.check_complete().map(|()| None),
            found => Ok(found),
        }
    }

    pub fn allows_origin(&self, name: &str, origin: &[u8]) -> bool {
        let last = self.last.load();
        let origins = last.keys.get(name).and_then(|key| key.origins.as_deref()).unwrap_or_default();
        origins.split(' ').any(|named| origin.eq_ignore_ascii_case(named.as_bytes()))
    }

    /// The limit that `goteoapi keys` has set for an account.
    pub fn limit_of(&self, account: &Account) -> Option<u64> {
        self.last.load().limits.get(&account.key()).copied()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::SettingsReader;

    #[test]
    fn a_key_that_was_last_read_over_an_hour_ago_cannot_be_checked() {
        let settings = Arc::new(Settings::read(&mut SettingsReader::default(), Vec::new(), None));
        let keys = Keys::new(settings.clone(), Arc::new(StateDb::new(settings.state_uri.clone())));
        let key = key::Model {
            name: "diario".into(),
            digest: key_digest("secret"),
            created: 0,
            expires: None,
            origins: None,
            note: None,
            last_used: None,
        };
        keys.last.store(Reading::of(vec![key], Vec::new()));
        let now = Instant::now();
        assert!(keys.find_at("Diario", now + KEPT_FOR / 2).unwrap().is_some());
        assert_eq!(keys.find_at("diario", now + KEPT_FOR * 2).unwrap_err().status(), 503);
    }
}
