//! Accounts: the platform's users, the built-in ones, and the keys that the operator hands out.

use std::sync::Arc;
use std::time::{Duration, Instant};

use chrono::Utc;
use moka::future::Cache;
use sea_orm::DerivePartialModel;
use serde::{Deserialize, Serialize};

use super::keys::{Keys, key_digest};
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
const REFRESH_TIMEOUT: Duration = Duration::from_millis(500);
const MAX_KEPT: u64 = 10_000;

#[derive(Clone, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(tag = "kind", content = "sub", rename_all = "kebab-case")]
pub(crate) enum Account {
    Platform(String),
    BuiltIn(String),
    /// From `goteoapi keys add`.
    Key(String),
    /// Such a key that stands in a public page, so that anyone may have it.
    PageKey(String),
}

impl Account {
    pub fn key(&self) -> String {
        match self {
            Self::Platform(id) => format!("user:{id}"),
            Self::BuiltIn(name) => format!("built-in:{name}"),
            Self::Key(name) | Self::PageKey(name) => format!("key:{name}"),
        }
    }

    /// The name of a key that the operator has handed out.
    pub fn key_name(&self) -> Option<&str> {
        match self {
            Self::Key(name) | Self::PageKey(name) => Some(name),
            Self::Platform(_) | Self::BuiltIn(_) => None,
        }
    }

    pub fn from_key(key: &str) -> Option<Self> {
        match key.split_once(':')? {
            ("user", id) => Some(Self::Platform(id.into())),
            ("built-in", name) => Some(Self::BuiltIn(name.into())),
            ("key", name) => Some(Self::Key(name.into())),
            _ => None,
        }
    }

    pub(super) fn built_in(&self, settings: &AccessSettings) -> Option<Arc<BuiltIn>> {
        match self {
            Self::BuiltIn(name) => settings.user(name),
            Self::Platform(_) | Self::Key(_) | Self::PageKey(_) => None,
        }
    }
}

/// What an account can sign in with.
#[derive(Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum SecretKind {
    /// An API key, or a built-in account's password.
    Key,
    /// A visible user's password on the platform.
    Password,
}

/// An account that has just shown a right secret.
pub(crate) struct SignIn {
    pub account: Account,
    pub by: SecretKind,
    /// See [`Accounts::stored_secrets`].
    pub(super) stored_secrets: String,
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
    pub keys: Keys,
    fresh: Cache<Id, Option<Arc<Stored>>>,
    last_known: Cache<Id, Arc<Stored>>,
}

impl Accounts {
    pub fn new(settings: Arc<Settings>, db: Arc<Db>, keys: Keys) -> Self {
        Self {
            settings,
            db,
            keys,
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
                Ok(tokio::time::timeout(REFRESH_TIMEOUT, read).await.ok().and_then(Result::ok).unwrap_or(Some(older)))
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

    /// A user's API key, unless it has expired.
    fn current_key(&self, stored: &Stored) -> Option<String> {
        let now = Utc::now().with_timezone(&self.settings.site.timezone).naive_local();
        stored.key.as_ref().filter(|row| row.expiration_date.is_none_or(|expiry| expiry > now))?.key.text()
    }

    fn secrets_of_user(&self, stored: &Stored, by: SecretKind) -> Option<String> {
        let password = stored.user.password.or_default();
        match by {
            SecretKind::Key => Some(format!("{password} {}", self.current_key(stored)?)),
            SecretKind::Password => (!stored.user.hide.is_set()).then_some(password),
        }
    }

    /// What the tokens of a sign-in depend on: the account's password as it is stored, and any key that it used.
    /// `None` when the account can no longer sign in that way.
    pub async fn stored_secrets(&self, account: &Account, by: SecretKind) -> Result<Option<String>> {
        Ok(match account {
            Account::BuiltIn(_) => account.built_in(&self.settings.access).map(|built_in| built_in.password.clone()),
            Account::Platform(id) => self.find(id).await?.and_then(|stored| self.secrets_of_user(&stored, by)),
            Account::Key(name) | Account::PageKey(name) => self.keys.find_again(name)?.map(|key| key.digest.clone()),
        })
    }

    pub async fn is_open(&self, account: &Account) -> Result<bool> {
        Ok(match account {
            Account::BuiltIn(_) => account.built_in(&self.settings.access).is_some(),
            Account::Platform(id) => self.find(id).await?.is_some(),
            Account::Key(name) | Account::PageKey(name) => self.keys.find_again(name)?.is_some(),
        })
    }

    /// The account that `secret` opens, if it is of one of the `accepted` kinds. Whoever takes no built-in account
    /// is still told of one, so that it can say why.
    pub async fn authenticate(
        &self,
        passwords: &Passwords,
        name: &str,
        secret: &str,
        accepted: &[SecretKind],
    ) -> Result<Option<SignIn>> {
        if secret.is_empty() {
            return Ok(None);
        }
        if let Some(built_in) = self.settings.access.user(name)
            && passwords.opens_built_in(&built_in, secret).await?
        {
            let account = Account::BuiltIn(name.to_owned());
            return Ok(Some(SignIn { account, by: SecretKind::Key, stored_secrets: built_in.password.clone() }));
        }
        if accepted.contains(&SecretKind::Key)
            && let Some(key) = self.keys.find(name)?
            && same_secret(&key.digest, &key_digest(secret))
        {
            return Ok(Some(SignIn {
                account: key.account(),
                by: SecretKind::Key,
                stored_secrets: key.digest.clone(),
            }));
        }
        let found = match self.find(name).await? {
            None if accepted.contains(&SecretKind::Password) => self.find_by_email(name).await?,
            found => found,
        };
        let Some(stored) = found else { return Ok(None) };
        for &by in accepted {
            let Some(stored_secrets) = self.secrets_of_user(&stored, by) else { continue };
            let opens = match (by, stored.user.password.as_deref()) {
                (SecretKind::Key, _) => self.current_key(&stored).is_some_and(|key| same_secret(&key, secret)),
                (SecretKind::Password, Some(hash)) => passwords.opens_platform(hash, secret).await?,
                (SecretKind::Password, None) => false,
            };
            if opens {
                return Ok(Some(SignIn { account: Account::Platform(stored.user.id.to_string()), by, stored_secrets }));
            }
        }
        Ok(None)
    }
}
