//! Who may call a route, and how often. A route declares a [`Scope`] and knows nothing else of this.

mod accounts;
mod counts;
mod issued;
mod jwt;
mod keys;
mod limiter;
mod passwords;
mod shared_counts;
pub(crate) mod tokens;
pub(crate) mod usage;

use std::net::IpAddr;
use std::sync::Arc;
use std::time::Duration;

use base64::Engine;
use poem::http::{HeaderMap, StatusCode, header};
use tokio::time::Instant;

use self::accounts::Accounts;
pub(crate) use self::accounts::{Account, SecretKind, SignIn};
use self::keys::Keys;
pub(crate) use self::keys::key_digest;
use self::limiter::Limiter;
use self::passwords::Passwords;
pub use self::passwords::hash_password;
pub(crate) use self::passwords::same_secret;
use self::tokens::{Claims, Holder, Tokens};
use self::usage::Usage;
use crate::store::Db;
use crate::store::redis::Redis;
use crate::store::state::StateDb;
use crate::{Error, Network, Result, Settings};

/// Every wrong name or secret is refused after this long, so that timing does not tell which it was.
const REFUSAL_TIME: Duration = Duration::from_millis(300);

/// The credentials that a route needs.
#[derive(Clone, Copy, PartialEq)]
#[non_exhaustive]
pub enum Scope {
    /// None, and requests are not counted. Only a [page](crate::Route::page) that is not in the cache is.
    Open,
    /// An API key, a built-in account or a token, unless `auth_enabled` is off.
    Public,
    /// The same, always, but no token that was granted through OAuth.
    Account,
    /// Basic credentials, a platform password included.
    Login,
    /// A platform user's token.
    User,
    /// None, but requests count against the allowance of their address.
    Anyone,
}

/// Where a request comes from.
#[derive(Clone, Copy)]
pub(crate) struct Caller<'a> {
    pub address: Option<IpAddr>,
    pub headers: &'a HeaderMap,
}

/// Whom a request was let in as.
#[derive(Default)]
pub(crate) enum Admitted {
    #[default]
    Anyone,
    Account(Account),
    /// On a route with [`Scope::Login`].
    ForToken(Holder),
}

impl Admitted {
    pub fn account(&self) -> Option<&Account> {
        match self {
            Self::Anyone => None,
            Self::Account(account) | Self::ForToken(Holder { account, .. }) => Some(account),
        }
    }
}

/// What is known of a request's caller, whether it is let in or not.
#[derive(Default)]
pub(crate) struct Admission {
    /// Once its credentials have been found right.
    pub account: Option<Account>,
    pub rate_limit_headers: HeaderMap,
}

/// What must go on holding for a request that lasts.
pub(crate) enum Standing {
    Token(String),
    Key(Holder),
}

pub(crate) enum Credentials {
    Basic { name: String, secret: String },
    Bearer(String),
}

impl Credentials {
    pub fn of(headers: &HeaderMap) -> Option<Self> {
        let (scheme, value) = headers.get(header::AUTHORIZATION)?.to_str().ok()?.trim().split_once(' ')?;
        if scheme.eq_ignore_ascii_case("bearer") {
            return Some(Self::Bearer(value.trim().to_owned()));
        }
        let bytes = base64::prelude::BASE64_STANDARD
            .decode(value.trim())
            .ok()
            .filter(|_| scheme.eq_ignore_ascii_case("basic"))?;
        // Some clients send Latin-1.
        let text = String::from_utf8(bytes)
            .unwrap_or_else(|other| other.as_bytes().iter().map(|&byte| char::from(byte)).collect());
        text.split_once(':').map(|(name, secret)| Self::Basic { name: name.to_owned(), secret: secret.to_owned() })
    }
}

/// The `WWW-Authenticate` that asks for a name and a secret.
pub(crate) const BASIC_CHALLENGE: &str = "Basic realm=\"Goteo API\"";

/// Whose allowance a request counts against: its account's, or else its address's. Each reader of a page has its own.
pub(crate) fn caller_key(account: Option<&Account>, address: Option<IpAddr>) -> String {
    match account {
        Some(account @ Account::PageKey(_)) => format!("{}:{}", account.key(), limiter::address_key(address)),
        Some(account) => account.key(),
        None => limiter::address_key(address),
    }
}

fn is_from_a_browser(headers: &HeaderMap) -> bool {
    headers.get(header::USER_AGENT).is_some_and(|agent| agent.as_bytes().starts_with(b"Mozilla/"))
}

fn unauthorized(message: &str) -> Error {
    Error::new(StatusCode::UNAUTHORIZED, message)
}

pub(crate) struct Access {
    settings: Arc<Settings>,
    accounts: Accounts,
    passwords: Passwords,
    tokens: Tokens,
    limiter: Limiter,
    usage: Usage,
    redis: Option<Arc<Redis>>,
}

impl Access {
    pub fn new(settings: Arc<Settings>, db: Arc<Db>, state: Arc<StateDb>, redis: Option<Arc<Redis>>) -> Self {
        Self {
            accounts: Accounts::new(settings.clone(), db, Keys::new(settings.clone(), state.clone())),
            usage: Usage::new(settings.clone(), state),
            passwords: Passwords::default(),
            tokens: Tokens::new(&settings.access, redis.clone()),
            limiter: Limiter::new(&settings.access, redis.clone()),
            redis,
            settings,
        }
    }

    pub fn tokens(&self) -> &Tokens {
        &self.tokens
    }

    pub fn keys(&self) -> &Keys {
        &self.accounts.keys
    }

    pub fn usage(&self) -> &Usage {
        &self.usage
    }

    pub fn redis_is_up(&self) -> Option<bool> {
        self.redis.as_ref().map(|redis| redis.is_up())
    }

    pub async fn is_open(&self, key: &str) -> Result<bool> {
        match Account::from_key(key) {
            Some(account) => self.accounts.is_open(&account).await,
            None => Ok(false),
        }
    }

    /// Whether the account is open, and still has the password and the key that it signed in with.
    pub async fn still_holds(&self, holder: &Holder) -> Result<bool> {
        let Some(secrets) = self.accounts.stored_secrets(&holder.account, holder.by).await? else { return Ok(false) };
        self.tokens.was_made_with(holder, &secrets)
    }

    /// For a request that has just been let in as `account`. `None` where it needed no credentials.
    pub async fn standing(&self, account: Option<&Account>, headers: &HeaderMap) -> Result<Option<Standing>> {
        let Some(account) = account else { return Ok(None) };
        if let Some(Credentials::Bearer(token)) = Credentials::of(headers) {
            return Ok(Some(Standing::Token(token)));
        }
        let stored_secrets = self.accounts.stored_secrets(account, SecretKind::Key).await?;
        let stored_secrets = stored_secrets.ok_or_else(|| unauthorized("These credentials are not valid here"))?;
        Ok(Some(Standing::Key(self.tokens.holder(SignIn {
            account: account.clone(),
            by: SecretKind::Key,
            stored_secrets,
        })?)))
    }

    pub async fn still_stands(&self, standing: &Standing) -> Result<bool> {
        match standing {
            Standing::Key(holder) => self.still_holds(holder).await,
            Standing::Token(token) => match self.tokens.verify(token).await? {
                Some(claims) => self.still_holds(&claims.holder).await,
                None => Ok(false),
            },
        }
    }

    /// Lets a request in or refuses it, and counts it. `admission` is filled in either way.
    pub async fn admit(&self, scope: Scope, caller: Caller<'_>, admission: &mut Admission) -> Result<Admitted> {
        let settings = &self.settings.access;
        let admitted = match (scope, Credentials::of(caller.headers)) {
            (Scope::Open, _) => return Ok(Admitted::Anyone),
            (Scope::Anyone, _) => Admitted::Anyone,
            (Scope::Public, _) if !settings.auth_enabled => Admitted::Anyone,
            (Scope::Public | Scope::Account, Some(Credentials::Basic { name, secret })) => {
                Admitted::Account(self.sign_in(&name, &secret, &[SecretKind::Key], caller).await?.account)
            }
            (Scope::Login, Some(Credentials::Basic { name, secret })) => {
                let sign_in = self.sign_in(&name, &secret, &[SecretKind::Key, SecretKind::Password], caller).await?;
                Admitted::ForToken(self.tokens.holder(sign_in)?)
            }
            (Scope::Public | Scope::Account | Scope::User, Some(Credentials::Bearer(token))) => {
                Admitted::Account(self.bearer(&token, scope, caller).await?)
            }
            (Scope::Login, _) => {
                return Err(unauthorized("Send a user and a password or API key, with Basic authentication"));
            }
            (Scope::User, _) => {
                // A Basic challenge opens a browser's password dialog, and no password helps here.
                let token_error = is_from_a_browser(caller.headers).then_some("invalid_request");
                return Err(Error { token_error, ..unauthorized("Send a Bearer token from /login") });
            }
            (Scope::Public | Scope::Account, None) => {
                return Err(unauthorized(
                    "Send a user and API key with Basic authentication, or a Bearer token from /login",
                ));
            }
        };
        admission.account = admitted.account().cloned();
        if scope != Scope::Public && matches!(admission.account, Some(Account::PageKey(_))) {
            return Err(Error::new(
                StatusCode::FORBIDDEN,
                "This key stands in a public page, and may only read public data",
            ));
        }
        let limit = admitted.account().and_then(|account| self.own_limit(account)).unwrap_or(settings.requests_limit);
        let who = caller_key(admitted.account(), caller.address);
        self.limiter.spend(&who, limit, &mut admission.rate_limit_headers).await?;
        Ok(admitted)
    }

    fn own_limit(&self, account: &Account) -> Option<u64> {
        self.keys().limit_of(account).or_else(|| account.built_in(&self.settings.access)?.requests_limit)
    }

    async fn bearer(&self, token: &str, scope: Scope, caller: Caller<'_>) -> Result<Account> {
        let refusal = |status, error, message: &str| Error { token_error: Some(error), ..Error::new(status, message) };
        let invalid_because = |message| refusal(StatusCode::UNAUTHORIZED, "invalid_token", message);
        let invalid = || invalid_because("The token is not valid, or has expired; get another from /login");
        let Claims { holder, scope: granted, .. } = self.tokens.verify(token).await?.ok_or_else(invalid)?;
        if !self.still_holds(&holder).await? || !self.is_in_reach(&holder.account, caller) {
            return Err(invalid());
        }
        let account = holder.account;
        if scope == Scope::User && !matches!(account, Account::Platform(_)) {
            return Err(invalid_because("This needs the token of a platform user, not of another kind of account"));
        }
        if scope == Scope::Account && granted.is_some() {
            let fix = "A token from OAuth may only read public data and /me. Use an API key, or a token from /login";
            return Err(refusal(StatusCode::FORBIDDEN, "insufficient_scope", fix));
        }
        Ok(account)
    }

    /// Checks a name and secret. Failures count against the address, never against the account that was named.
    pub async fn sign_in(
        &self,
        name: &str,
        secret: &str,
        accepted: &[SecretKind],
        caller: Caller<'_>,
    ) -> Result<SignIn> {
        let started = Instant::now();
        let address = limiter::address_key(caller.address);
        // Credentials that already worked from here are no guess, and go on working beside a neighbour who guesses.
        let proof = self.passwords.proof(&[&address, name, secret]);
        let is_familiar = self.passwords.is_proven(&proof);
        if !is_familiar {
            self.limiter.check_failures(&address).await?;
        }
        let sign_in = self.accounts.authenticate(&self.passwords, name, secret, accepted).await?;
        let Some(sign_in) = sign_in.filter(|sign_in| self.is_in_reach(&sign_in.account, caller)) else {
            self.limiter.count_failure(&address).await?;
            tokio::time::sleep_until(started + REFUSAL_TIME).await;
            if name.contains('@') && accepted.contains(&SecretKind::Key) {
                return Err(Error::key_with_email_address());
            }
            if accepted.contains(&SecretKind::Key) {
                self.keys().check_complete()?;
            }
            return Err(unauthorized("These credentials are not valid here").of_sign_in());
        };
        if !is_familiar {
            // Guesses sent at once all passed the first check.
            self.limiter.check_failures(&address).await?;
            self.passwords.remember(proof);
        }
        Ok(sign_in)
    }

    /// Whether an account may be used from this address and, in a browser, from this origin.
    fn is_in_reach(&self, account: &Account, caller: Caller<'_>) -> bool {
        let origin = caller.headers.get(header::ORIGIN);
        if let Account::PageKey(name) = account {
            return origin.is_none_or(|origin| self.keys().allows_origin(name, origin.as_bytes()));
        }
        let Some(built_in) = account.built_in(&self.settings.access) else { return true };
        let is_among =
            |remotes: &Vec<Network>| caller.address.is_some_and(|address| Network::any_holds(remotes, address));
        built_in.remotes.as_ref().is_none_or(is_among)
            && origin.is_none_or(|origin| built_in.allows_origin(origin.as_bytes()))
    }
}
