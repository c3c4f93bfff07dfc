//! Checking secrets: in constant time, with slow hashes off the async threads and bounded.

use std::sync::Arc;
use std::time::Duration;

use argon2::Argon2;
use argon2::password_hash::phc::PasswordHash;
use argon2::password_hash::{PasswordHasher, PasswordVerifier};
use sha2::{Digest, Sha256};
use subtle::ConstantTimeEq;
use tokio::sync::Semaphore;

use crate::settings::BuiltIn;
use crate::{Error, Result, SetupError};

/// Hashes at a time. argon2 takes 19 MB for each.
const RUNNING_HASHES: usize = 2;
/// Hashes that may run or wait: a few seconds of work.
const ADMITTED_HASHES: usize = 64;
const MAX_PROOFS: u64 = 20_000;
const PROOF_IDLE_LIFE: Duration = Duration::from_secs(3600);

/// A salted digest of something that was found right, so that the secret itself is not kept.
type Proof = [u8; 32];

/// An argon2 hash for the `password` of a built-in account.
pub fn hash_password(password: &str) -> Result<String, SetupError> {
    let hash = Argon2::default().hash_password(password.as_bytes());
    hash.map(|hash| hash.to_string()).map_err(|cause| SetupError::Refused(format!("cannot hash the password: {cause}")))
}

/// Compares digests, so that not even the length shows in the time taken.
pub(crate) fn same_secret(one: &str, other: &str) -> bool {
    Sha256::digest(one).as_slice().ct_eq(Sha256::digest(other).as_slice()).into()
}

pub(super) struct Passwords {
    salt: [u8; 16],
    proven: moka::sync::Cache<Proof, ()>,
    /// Hashes and secrets that match. Requests that arrive together share one check.
    matches: moka::future::Cache<Proof, ()>,
    admitted: Semaphore,
    running: Arc<Semaphore>,
}

impl Default for Passwords {
    fn default() -> Self {
        Self {
            salt: rand::random(),
            proven: moka::sync::Cache::builder().max_capacity(MAX_PROOFS).time_to_idle(PROOF_IDLE_LIFE).build(),
            matches: moka::future::Cache::new(MAX_PROOFS),
            admitted: Semaphore::new(ADMITTED_HASHES),
            running: Arc::new(Semaphore::new(RUNNING_HASHES)),
        }
    }
}

impl Passwords {
    pub fn proof(&self, parts: &[&str]) -> Proof {
        let digest = parts.iter().fold(Sha256::new_with_prefix(self.salt), |digest, part| {
            digest.chain_update(part.len().to_le_bytes()).chain_update(part)
        });
        digest.finalize().into()
    }

    pub fn is_proven(&self, proof: &Proof) -> bool {
        self.proven.get(proof).is_some()
    }

    pub fn remember(&self, proof: Proof) {
        self.proven.insert(proof, ());
    }

    pub async fn opens_built_in(&self, account: &BuiltIn, secret: &str) -> Result<bool> {
        if !account.is_hashed() {
            return Ok(same_secret(&account.password, secret));
        }
        let verify = |hash: &str, secret: &str| {
            PasswordHash::new(hash)
                .is_ok_and(|hash| Argon2::default().verify_password(secret.as_bytes(), &hash).is_ok())
        };
        self.slowly(&account.password, secret, verify).await
    }

    /// The platform stores bcrypt over the password's SHA-1 in hex or, for old accounts, that hex alone.
    pub async fn opens_platform(&self, stored: &str, secret: &str) -> Result<bool> {
        let digest = hex::encode(sha1::Sha1::digest(secret));
        if !stored.starts_with("$2") {
            return Ok(same_secret(&stored.to_ascii_lowercase(), &digest));
        }
        self.slowly(stored, &digest, |hash, digest| bcrypt::verify(digest, hash).unwrap_or(false)).await
    }

    async fn slowly(&self, hash: &str, secret: &str, verify: fn(&str, &str) -> bool) -> Result<bool> {
        let proof = self.proof(&[hash, secret]);
        if self.matches.contains_key(&proof) {
            return Ok(true);
        }
        // The error is `None` for a wrong secret, which is not remembered.
        let check = async {
            let _admitted = self
                .admitted
                .try_acquire()
                .map_err(|_| Error::unavailable("Too many passwords are being checked; try again shortly"))?;
            let running = self.running.clone().acquire_owned().await.map_err(Error::internal)?;
            let hash = hash.to_owned();
            let secret = secret.to_owned();
            let (is_right, _) = tokio::task::spawn_blocking(move || (verify(&hash, &secret), running))
                .await
                .map_err(Error::internal)?;
            if is_right { Ok(()) } else { Err(None) }
        };
        match self.matches.try_get_with(proof, Box::pin(check)).await.map_err(Arc::<Option<Error>>::unwrap_or_clone) {
            Ok(()) => Ok(true),
            Err(failure) => failure.map_or(Ok(false), Err),
        }
    }
}
