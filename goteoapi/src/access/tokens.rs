//! Bearer tokens: signed JWTs, and the list of those that were revoked.

use std::collections::HashMap;
use std::sync::{Arc, Mutex, PoisonError};

use chrono::Utc;
use deadpool_redis::redis::cmd;
use jsonwebtoken::{Algorithm, DecodingKey, EncodingKey, Header, Validation};
use serde::{Deserialize, Serialize};

use super::Account;
use crate::redis::Redis;
use crate::settings::AccessSettings;
use crate::{Error, Result};

const ALGORITHM: Algorithm = Algorithm::HS256;
/// A revocation outlives its token by this many seconds, in case the replicas' clocks differ.
const CLOCK_MARGIN: i64 = 60;

#[derive(Serialize, Deserialize)]
struct Claims {
    #[serde(flatten)]
    account: Account,
    jti: String,
    exp: i64,
}

fn revoked_key(redis: &Redis, claims: &Claims) -> String {
    redis.key(format_args!("revoked:{}", claims.jti))
}

pub(super) struct Tokens {
    secret: Vec<u8>,
    pub lifetime_seconds: u64,
    /// Ids of revoked tokens, with when each may be forgotten.
    revoked: Mutex<HashMap<String, i64>>,
    redis: Option<Arc<Redis>>,
}

impl Tokens {
    pub fn new(settings: &AccessSettings, redis: Option<Arc<Redis>>) -> Self {
        Self {
            secret: settings.secret_key.clone().into_bytes(),
            lifetime_seconds: settings.token_duration.as_secs(),
            revoked: Mutex::default(),
            redis,
        }
    }

    pub fn issue(&self, account: Account) -> Result<String> {
        let claims = Claims {
            account,
            jti: hex::encode(rand::random::<[u8; 16]>()),
            exp: Utc::now().timestamp() + self.lifetime_seconds as i64,
        };
        EncodingKey::from_secret(&self.secret)
            .and_then(|key| jsonwebtoken::encode(&Header::new(ALGORITHM), &claims, &key))
            .map_err(Error::internal)
    }

    fn claims(&self, token: &str) -> Option<Claims> {
        let mut validation = Validation::new(ALGORITHM);
        validation.leeway = 0;
        Some(jsonwebtoken::decode(token, &DecodingKey::from_secret(&self.secret).ok()?, &validation).ok()?.claims)
    }

    /// The account of a valid token. While Redis is down no token is taken, since any might have been revoked.
    pub async fn verify(&self, token: &str) -> Result<Option<Account>> {
        let Some(claims) = self.claims(token) else { return Ok(None) };
        let mut is_revoked = self.revoked.lock().unwrap_or_else(PoisonError::into_inner).contains_key(&claims.jti);
        if let Some(redis) = self.redis.as_ref().filter(|_| !is_revoked) {
            let unknown = |_| {
                Error::unavailable("Tokens cannot be checked just now; try again shortly, or use Basic authentication")
            };
            is_revoked = redis.run(cmd("EXISTS").arg(revoked_key(redis, &claims))).await.map_err(unknown)?;
        }
        Ok((!is_revoked).then_some(claims.account))
    }

    /// As RFC 7009 asks, a token that is not valid counts as revoked.
    pub async fn revoke(&self, token: &str) -> Result<()> {
        let Some(claims) = self.claims(token) else { return Ok(()) };
        let (now, until) = (Utc::now().timestamp(), claims.exp + CLOCK_MARGIN);
        {
            let mut revoked = self.revoked.lock().unwrap_or_else(PoisonError::into_inner);
            revoked.retain(|_, until| *until > now);
            revoked.insert(claims.jti.clone(), until);
        }
        let Some(redis) = &self.redis else { return Ok(()) };
        let stored = redis.run(cmd("SET").arg(revoked_key(redis, &claims)).arg(1).arg("EX").arg(until - now)).await;
        stored.map_err(|_| Error::unavailable("The token could not be revoked everywhere; try again shortly"))
    }
}
