//! Bearer tokens and authorization codes: signed JWTs that work while they are listed as issued.

use std::sync::Arc;
use std::time::Duration;

use chrono::Utc;
use hmac::{Hmac, KeyInit, Mac};
use serde::{Deserialize, Serialize};
use sha2::Sha256;

use super::accounts::{Account, SecretKind, SignIn};
use super::issued::Issued;
use super::jwt::{read, sign};
use crate::settings::AccessSettings;
use crate::store::redis::{Redis, RedisFailed};
use crate::{Error, Result};

/// A client exchanges its code at once.
const CODE_LIFETIME: Duration = Duration::from_secs(60);
/// The one scope that OAuth grants.
pub(crate) const READ_SCOPE: &str = "read";

/// Whom a token stands for.
#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Holder {
    #[serde(flatten)]
    pub account: Account,
    /// What the account signed in with.
    pub by: SecretKind,
    /// A keyed digest of the account's stored secrets, so that a change to them ends the token.
    stamp: String,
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
    jti: String,
    /// The `jti` of the token that it is exchanged for.
    token_id: String,
    exp: i64,
}

pub(crate) struct Tokens {
    token_key: Vec<u8>,
    /// Another key, so that a code cannot pass for a token.
    code_key: Vec<u8>,
    pub lifetime_seconds: u64,
    issued: Issued,
}

fn expiry_after(seconds: u64) -> i64 {
    Utc::now().timestamp() + seconds as i64
}

fn unavailable(_: RedisFailed) -> Error {
    Error::unavailable(
        "Tokens cannot be given, checked or revoked just now; try again shortly, or use Basic authentication",
    )
}

impl Tokens {
    pub fn new(settings: &AccessSettings, redis: Option<Arc<Redis>>) -> Self {
        Self {
            token_key: settings.secret_key.clone().into_bytes(),
            code_key: format!("code {}", settings.secret_key).into_bytes(),
            lifetime_seconds: settings.token_duration.as_secs(),
            issued: Issued::new(redis, CODE_LIFETIME + settings.token_duration),
        }
    }

    fn stamp(&self, stored_secrets: &str) -> Result<String> {
        let mac = Hmac::<Sha256>::new_from_slice(&self.token_key).map_err(Error::internal)?;
        Ok(hex::encode(&mac.chain_update("secrets ").chain_update(stored_secrets).finalize().into_bytes()[..8]))
    }

    /// An account that has just signed in, as its tokens will name it.
    pub fn holder(&self, SignIn { account, by, stored_secrets }: SignIn) -> Result<Holder> {
        Ok(Holder { account, by, stamp: self.stamp(&stored_secrets)? })
    }

    pub(super) fn was_made_with(&self, holder: &Holder, stored_secrets: &str) -> Result<bool> {
        Ok(holder.stamp == self.stamp(stored_secrets)?)
    }

    async fn new_id(&self) -> Result<String> {
        let id = hex::encode(rand::random::<[u8; 16]>());
        self.issued.add(&id).await.map_err(unavailable)?;
        Ok(id)
    }

    fn sign_token(&self, holder: Holder, scope: Option<&str>, jti: String) -> Result<String> {
        let claims = Claims { holder, scope: scope.map(Into::into), jti, exp: expiry_after(self.lifetime_seconds) };
        sign(&claims, &self.token_key)
    }

    pub async fn issue(&self, holder: Holder, scope: Option<&str>) -> Result<String> {
        self.sign_token(holder, scope, self.new_id().await?)
    }

    /// Its token is listed already, so that a second use of the code can end it however soon that comes.
    pub async fn issue_code(&self, consent: Consent) -> Result<String> {
        let exp = expiry_after(CODE_LIFETIME.as_secs());
        sign(&Code { consent, jti: self.new_id().await?, token_id: self.new_id().await?, exp }, &self.code_key)
    }

    pub fn read_code(&self, code: &str) -> Option<Code> {
        read(code, &self.code_key)
    }

    /// The token for a code. A code that comes again may have been stolen: it gets none, and ends the first (RFC 6749, 4.1.2).
    pub async fn exchange(&self, code: Code) -> Result<Option<String>> {
        if self.issued.remove(&code.jti).await.map_err(unavailable)? {
            return self.sign_token(code.consent.holder, Some(READ_SCOPE), code.token_id).map(Some);
        }
        self.issued.remove(&code.token_id).await.map_err(unavailable)?;
        Ok(None)
    }

    /// The claims of a valid token.
    pub async fn verify(&self, token: &str) -> Result<Option<Claims>> {
        let Some(claims) = read::<Claims>(token, &self.token_key) else { return Ok(None) };
        Ok(self.issued.has(&claims.jti).await.map_err(unavailable)?.then_some(claims))
    }

    /// As RFC 7009 asks, a token that is not valid counts as revoked.
    pub async fn revoke(&self, token: &str) -> Result<()> {
        let Some(claims) = read::<Claims>(token, &self.token_key) else { return Ok(()) };
        self.issued.remove(&claims.jti).await.map(drop).map_err(unavailable)
    }
}
