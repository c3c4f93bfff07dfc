//! Bearer tokens and authorization codes: signed JWTs, and the list of those that were revoked or used.

use std::collections::HashMap;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use chrono::Utc;
use deadpool_redis::redis::cmd;

use hmac::{Hmac, KeyInit, Mac};
use serde::{Deserialize, Serialize};
use sha2::Sha256;

use super::Account;
use super::jwt::{read, sign};
use crate::settings::AccessSettings;
use crate::store::redis::Redis;
use crate::{Error, Result};

/// A revocation outlives its token by this many seconds, in case the replicas' clocks differ.
const CLOCK_MARGIN: i64 = 60;
/// A client exchanges its code at once.
const CODE_LIFETIME_SECONDS: i64 = 60;
/// The one scope that OAuth grants.
pub(crate) const READ_SCOPE: &str = "read";

/// Whom a token stands for.
#[derive(Serialize, Deserialize)]
pub(crate) struct Holder {
    #[serde(flatten)]
    pub account: Account,
    /// A keyed digest of the account's stored password, so that a new password ends the token. One that a replica of
    /// an earlier release has given has none.
    pub stamp: Option<String>,
}

#[derive(Serialize, Deserialize)]
pub(crate) struct Claims {
    #[serde(flatten)]
    pub holder: Holder,
    /// Set on a token that a client was granted. One from `/login` may do all that its account may.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub scope: Option<String>,
    jti: String,
    exp: i64,
}

/// What a user consented to, and what the client must show to get the token.
#[derive(Serialize, Deserialize)]
pub(crate) struct Consent {
    #[serde(rename = "account")]
    pub holder: Holder,
    pub client_id: String,
    pub redirect_uri: String,
    /// Whether the request named `redirect_uri`, so that the exchange must too.
    pub names_redirect_uri: bool,
    pub code_challenge: String,
}

#[derive(Serialize, Deserialize)]
pub(crate) struct Code {
    pub consent: Consent,
    /// Also that of the token that it is exchanged for.
    jti: String,
    exp: i64,
}

pub(crate) struct Tokens {
    token_key: Vec<u8>,
    /// Another key, so that a code cannot pass for a token.
    code_key: Vec<u8>,
    pub lifetime_seconds: u64,
    /// Revoked tokens and used codes, with when each may be forgotten.
    spent: Mutex<HashMap<String, i64>>,
    redis: Option<Arc<Redis>>,
}

fn new_id() -> String {
    hex::encode(rand::random::<[u8; 16]>())
}

impl Tokens {
    pub fn new(settings: &AccessSettings, redis: Option<Arc<Redis>>) -> Self {
        // Without Redis no other process knows that a code was used, so no other may take it.
        let process = if redis.is_some() { String::new() } else { new_id() };
        Self {
            token_key: settings.secret_key.clone().into_bytes(),
            code_key: format!("code {process} {}", settings.secret_key).into_bytes(),
            lifetime_seconds: settings.token_duration.as_secs(),
            spent: Mutex::default(),
            redis,
        }
    }

    fn expiry(&self) -> i64 {
        Utc::now().timestamp() + self.lifetime_seconds as i64
    }

    /// See [`Holder::stamp`].
    pub fn stamp(&self, stored_password: &str) -> Result<String> {
        let mac = Hmac::<Sha256>::new_from_slice(&self.token_key).map_err(Error::internal)?;
        Ok(hex::encode(&mac.chain_update("password ").chain_update(stored_password).finalize().into_bytes()[..8]))
    }

    pub fn issue(&self, holder: Holder, scope: Option<&str>) -> Result<String> {
        sign(&Claims { holder, scope: scope.map(Into::into), jti: new_id(), exp: self.expiry() }, &self.token_key)
    }

    pub fn issue_code(&self, consent: Consent) -> Result<String> {
        sign(&Code { consent, jti: new_id(), exp: Utc::now().timestamp() + CODE_LIFETIME_SECONDS }, &self.code_key)
    }

    pub fn read_code(&self, code: &str) -> Option<Code> {
        read(code, &self.code_key)
    }

    /// The token for a code. A code that comes again may have been stolen: it gets none, and ends the first (RFC 6749, 4.1.2).
    pub async fn exchange(&self, Code { consent, jti, exp }: Code) -> Result<Option<String>> {
        let unknown = |_| Error::unavailable("Codes cannot be checked just now; try again shortly");
        if !self.spend(format!("code:{jti}"), exp).await.map_err(unknown)? {
            return self.spend(format!("revoked:{jti}"), self.expiry()).await.map(|_| None).map_err(unknown);
        }
        let claims = Claims { holder: consent.holder, scope: Some(READ_SCOPE.into()), jti, exp: self.expiry() };
        sign(&claims, &self.token_key).map(Some)
    }

    /// The claims of a valid token. While Redis is down no token is taken, since any might have been revoked.
    pub async fn verify(&self, token: &str) -> Result<Option<Claims>> {
        let Some(claims) = read::<Claims>(token, &self.token_key) else { return Ok(None) };
        let key = format!("revoked:{}", claims.jti);
        let mut is_revoked = self.spent_here().contains_key(&key);
        if let Some(redis) = self.redis.as_ref().filter(|_| !is_revoked) {
            let unknown = |_| {
                Error::unavailable("Tokens cannot be checked just now; try again shortly, or use Basic authentication")
            };
            is_revoked = redis.run(cmd("EXISTS").arg(redis.key(key))).await.map_err(unknown)?;
        }
        Ok((!is_revoked).then_some(claims))
    }

    /// As RFC 7009 asks, a token that is not valid counts as revoked.
    pub async fn revoke(&self, token: &str) -> Result<()> {
        let Some(claims) = read::<Claims>(token, &self.token_key) else { return Ok(()) };
        let key = format!("revoked:{}", claims.jti);
        // It ends here even if Redis fails.
        self.spend_here(key.clone(), claims.exp);
        let stored = self.spend(key, claims.exp).await;
        stored.map(drop).map_err(|_| Error::unavailable("The token could not be revoked everywhere; try again shortly"))
    }

    fn spent_here(&self) -> MutexGuard<'_, HashMap<String, i64>> {
        self.spent.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn spend_here(&self, key: String, expiry: i64) -> bool {
        let now = Utc::now().timestamp();
        let mut spent = self.spent_here();
        spent.retain(|_, until| *until > now);
        spent.insert(key, expiry + CLOCK_MARGIN).is_none()
    }

    /// Marks a token or a code on every replica, until it expires. False if it was marked already.
    async fn spend(&self, key: String, expiry: i64) -> Result<bool, crate::store::redis::RedisFailed> {
        let Some(redis) = &self.redis else { return Ok(self.spend_here(key, expiry)) };
        let seconds = expiry + CLOCK_MARGIN - Utc::now().timestamp();
        redis.run(cmd("SET").arg(redis.key(&key)).arg(1).arg("NX").arg("EX").arg(seconds)).await
    }
}
