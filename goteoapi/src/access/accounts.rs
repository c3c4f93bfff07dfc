//! Accounts: the platform's users and the built-in ones.

use std::sync::Arc;
use std::time::{Duration, Instant};

use chrono::Utc;
use moka::future::Cache;
use sea_orm::DerivePartialModel;
use serde::{Deserialize, Serialize};

use super::passwords::{Passwords, same_secret};
use crate::model::id::Id;
use crate::settings::{AccessSettings, BuiltIn};
use crate::store::Db;
use crate::store::columns::{Flag, Text};
use crate::store::entities::{user, user_api};
use crate::{Result, Settings};

/// A closed account or a changed key takes effect within this time.
const FRESH_FOR: Duration = Duration::from_secs(1);
/// While the database is down, the last known state of an account stands for this long, so cached answers can flow.
const KEPT_FOR: Duration = Duration::from_secs(3600);
/// The wait for a fresh state when there is an older one to fall back on.
const REFRESH_PATIENCE: Duration = Duration::from_millis(500);
const MAX_KEPT: u64 = 10_000;

#[derive(Clone, Serialize, Deserialize)]
#[serde(tag = "kind", content = "sub", rename_all = "kebab-case")]
pub(crate) enum Account {
    Platform(String),
    BuiltIn(String),
}

impl Account {
    pub fn key(&self) -> String {
        match self {
            Self::Platform(id) => format!("user:{id}"),
            Self::BuiltIn(name) => format!("built-in:{name}"),
        }
    }

    pub(super) fn from_key(key: &str) -> Option<Self> {
        let platform = key.strip_prefix("user:").map(|id| Self::Platform(id.into()));
        platform.or_else(|| key.strip_prefix("built-in:").map(|name| Self::BuiltIn(name.into())))
    }

    pub(super) fn built_in(&self, settings: &AccessSettings) -> Option<Arc<BuiltIn>> {
        match self {
            Self::BuiltIn(name) => settings.user(name),
            Self::Platform(_) => None,
        }
    }
}

#[derive(DerivePartialModel)]
#[sea_orm(entity = "user::Entity")]
struct UserRow {
    id: Id,
    password: Text,
    active: Flag,
    hide: Flag,
}

struct Stored {
    user: UserRow,
    key: Option<user_api::Model>,
    read: Instant,
}

pub(super) struct Accounts {
    settings: Arc<Settings>,
    db: Arc<Db>,
    fresh: Cache<Id, Option<Arc<Stored>>>,
    last_known: Cache<Id, Arc<Stored>>,
}

impl Accounts {
    pub fn new(settings: Arc<Settings>, db: Arc<Db>) -> Self {
        Self {
            settings,
            db,
            fresh: Cache::builder().max_capacity(MAX_KEPT).time_to_live(FRESH_FOR).build(),
            last_known: Cache::new(MAX_KEPT),
        }
    }
    /// An active platform user.
    async fn find(&self, name: &str) -> Result<Option<Arc<Stored>>> {
        let id = Id::from(name);
        match self.fresh.get(&id).await {
            Some(found) => Ok(found),
            None => {
                self.fresh.try_get_with_by_ref(&id, Box::pin(self.refresh(&id))).await.map_err(Arc::unwrap_or_clone)
            }
        }
    }

    async fn refresh(&self, id: &Id) -> Result<Option<Arc<Stored>>> {
        let read = async {
            let (user, key) = tokio::try_join!(
                self.db.find_one::<UserRow>(user::Column::Id, id),
                self.db.find_one(user_api::Column::UserId, id)
            )?;
            let active = user.filter(|user| user.active.or_default());
            let found = active.map(|user| Arc::new(Stored { user, key, read: Instant::now() }));
            match &found {
                Some(stored) => self.last_known.insert(id.clone(), stored.clone()).await,
                None => self.last_known.invalidate(id).await,
            }
            Ok(found)
        };
        match self.last_known.get(id).await.filter(|stored| stored.read.elapsed() < KEPT_FOR) {
            Some(older) => {
                Ok(tokio::time::timeout(REFRESH_PATIENCE, read).await.ok().and_then(Result::ok).unwrap_or(Some(older)))
            }
            None => read.await,
        }
    }

    /// The active user whose e-mail address `name` is, where the database lets it be read. An address that several
    /// share opens none of them.
    async fn find_by_email(&self, name: &str) -> Result<Option<Arc<Stored>>> {
        if !name.contains('@') {
            return Ok(None);
        }
        let mut users = self.db.find::<UserRow>(user::Column::Email, &[Id::from(name)]).await?;
        users.retain(|user| user.active.or_default());
        let is_unique = users.len() == 1;
        Ok(users.pop().filter(|_| is_unique).map(|user| Arc::new(Stored { user, key: None, read: Instant::now() })))
    }

    /// The account's password as it is stored, or an empty one. `None` when the account is closed.
    pub async fn stored_password(&self, account: &Account) -> Result<Option<String>> {
        Ok(match account {
            Account::BuiltIn(_) => account.built_in(&self.settings.access).map(|built_in| built_in.password.clone()),
            Account::Platform(id) => self.find(id).await?.map(|stored| stored.user.password.or_default()),
        })
    }

    /// The account that `secret` opens: by a built-in password, an API key or, where allowed, a platform password.
    pub async fn authenticate(
        &self,
        passwords: &Passwords,
        name: &str,
        secret: &str,
        takes_password: bool,
    ) -> Result<Option<Account>> {
        if secret.is_empty() {
            return Ok(None);
        }
        if let Some(built_in) = self.settings.access.user(name)
            && passwords.opens_built_in(&built_in, secret).await?
        {
            return Ok(Some(Account::BuiltIn(name.to_owned())));
        }
        let found = match self.find(name).await? {
            None if takes_password => self.find_by_email(name).await?,
            found => found,
        };
        let Some(stored) = found else { return Ok(None) };
        let now = Utc::now().with_timezone(&self.settings.site.timezone).naive_local();
        let current_key = stored.key.as_ref().filter(|row| row.expiration_date.is_none_or(|expiry| expiry > now));
        let is_key = current_key.and_then(|row| row.key.text()).is_some_and(|key| same_secret(&key, secret));
        let may_use_password = takes_password && !stored.user.hide.or_default();
        let opens = match stored.user.password.as_deref().filter(|_| !is_key && may_use_password) {
            Some(hash) => passwords.opens_platform(hash, secret).await?,
            None => is_key,
        };
        Ok(opens.then(|| Account::Platform(stored.user.id.to_string())))
    }
}
