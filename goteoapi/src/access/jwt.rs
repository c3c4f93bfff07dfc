//! Signing and reading JWTs. They are HS256 alone, so jsonwebtoken is given that one algorithm.

use hmac::{Hmac, KeyInit, Mac};
use jsonwebtoken::crypto::{CryptoProvider, JwtSigner, JwtVerifier, KeyUtils};
use jsonwebtoken::errors::ErrorKind;
use jsonwebtoken::signature::{self, Signer, Verifier};
use jsonwebtoken::{Algorithm, DecodingKey, EncodingKey, Header, Validation};
use serde::Serialize;
use serde::de::DeserializeOwned;
use sha2::Sha256;

use crate::{Error, Result};

const ALGORITHM: Algorithm = Algorithm::HS256;

static PROVIDER: CryptoProvider = CryptoProvider {
    signer_factory: |algorithm, key| Ok(Box::new(Hs256::new(*algorithm, key.as_bytes())?)),
    verifier_factory: |algorithm, key| Ok(Box::new(Hs256::new(*algorithm, key.try_get_as_bytes()?)?)),
    key_utils: KeyUtils::new_unimplemented(),
};

struct Hs256(Hmac<Sha256>);

impl Hs256 {
    fn new(algorithm: Algorithm, key: &[u8]) -> Result<Self, ErrorKind> {
        if algorithm != ALGORITHM {
            return Err(ErrorKind::InvalidAlgorithm);
        }
        Hmac::new_from_slice(key).map(Self).map_err(|_| ErrorKind::InvalidKeyFormat)
    }
}

impl Signer<Vec<u8>> for Hs256 {
    fn try_sign(&self, message: &[u8]) -> Result<Vec<u8>, signature::Error> {
        Ok(self.0.clone().chain_update(message).finalize().into_bytes().to_vec())
    }
}

impl Verifier<Vec<u8>> for Hs256 {
    fn verify(&self, message: &[u8], signature: &Vec<u8>) -> Result<(), signature::Error> {
        self.0.clone().chain_update(message).verify_slice(signature).map_err(|_| signature::Error::new())
    }
}

impl JwtSigner for Hs256 {
    fn algorithm(&self) -> Algorithm {
        ALGORITHM
    }
}

impl JwtVerifier for Hs256 {
    fn algorithm(&self) -> Algorithm {
        ALGORITHM
    }
}

/// A program that embeds this crate may have a provider of its own, which then stays.
fn choose_provider() {
    if CryptoProvider::try_get_default().is_none() {
        _ = PROVIDER.install_default();
    }
}

pub(super) fn sign(claims: &impl Serialize, key: &[u8]) -> Result<String> {
    choose_provider();
    let key = EncodingKey::from_secret(key).map_err(Error::internal)?;
    jsonwebtoken::encode(&Header::new(ALGORITHM), claims, &key).map_err(Error::internal)
}

/// `None` unless it is signed with `key` and has not expired.
pub(super) fn read<T: DeserializeOwned>(signed: &str, key: &[u8]) -> Option<T> {
    choose_provider();
    let mut validation = Validation::new(ALGORITHM);
    validation.leeway = 0;
    Some(jsonwebtoken::decode(signed, &DecodingKey::from_secret(key).ok()?, &validation).ok()?.claims)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Test case 2 of RFC 4231.
    #[test]
    fn a_signature_is_hmac_sha_256_and_no_other_passes() {
        let message = b"what do ya want for nothing?";
        let mac = Hs256::new(ALGORITHM, b"Jefe").unwrap();
        let signature = mac.try_sign(message).unwrap();
        assert_eq!(hex::encode(&signature), "5bdcc146bf60754e6a042426089575c75a003f089d2739839dec58b964ec3843");
        assert!(mac.verify(message, &signature).is_ok());
        assert!(mac.verify(message, &signature[..31].to_vec()).is_err() && mac.verify(b"other", &signature).is_err());
        assert!(Hs256::new(Algorithm::HS512, b"Jefe").is_err());
    }
}
