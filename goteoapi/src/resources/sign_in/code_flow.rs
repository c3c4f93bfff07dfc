//! The second half of the authorization code flow (RFC 6749, section 4.1, with RFC 7636), and its metadata (RFC 8414).

use base64::Engine;
use base64::prelude::BASE64_URL_SAFE_NO_PAD;
use poem::http::StatusCode;
use poem_openapi::Object;
use poem_openapi::types::ToJSON;
use sha2::{Digest, Sha256};

use super::form::{Fields, refusal};
use crate::access::tokens::READ_SCOPE;
use crate::access::{BASIC_CHALLENGE, Credentials, same_secret};
use crate::{Context, Reply, Result};

/// The lengths that RFC 7636 allows a verifier.
const VERIFIER_LENGTHS: std::ops::RangeInclusive<usize> = 43..=128;

/// A request for the token of an authorization code.
#[derive(Object)]
pub(super) struct TokenRequest {
    /// Always `authorization_code`.
    grant_type: String,
    /// What /oauth/authorize sent to the client.
    code: String,
    /// The secret whose SHA-256 was the `code_challenge`.
    code_verifier: String,
    /// The client that asked.
    client_id: String,
    /// As it was sent to /oauth/authorize, if it was.
    redirect_uri: Option<String>,
}

/// A Bearer token that a user has granted to a client.
#[derive(Object)]
pub(super) struct GrantedToken {
    /// Send it as `Authorization: Bearer ...`.
    access_token: String,
    /// Seconds for which it works.
    expires_in: u64,
    /// Always `bearer`.
    token_type: String,
    /// Always `read`.
    scope: String,
}

/// What OAuth clients need to know of this server.
#[derive(Object)]
pub(super) struct Metadata {
    /// The API's root.
    issuer: String,
    /// Where users consent.
    authorization_endpoint: String,
    /// Where codes are exchanged.
    token_endpoint: String,
    /// Where tokens are ended.
    revocation_endpoint: String,
    /// `read`.
    scopes_supported: Vec<String>,
    /// `code` and `token`.
    response_types_supported: Vec<String>,
    /// `authorization_code` and `implicit`.
    grant_types_supported: Vec<String>,
    /// `S256`.
    code_challenge_methods_supported: Vec<String>,
    /// `none`: clients have no secrets.
    token_endpoint_auth_methods_supported: Vec<String>,
    /// The same.
    revocation_endpoint_auth_methods_supported: Vec<String>,
    /// True: each redirect names this server in `iss` (RFC 9207).
    authorization_response_iss_parameter_supported: bool,
}

pub(super) fn is_challenge(text: &str) -> bool {
    BASE64_URL_SAFE_NO_PAD.decode(text).is_ok_and(|digest| digest.len() == Sha256::output_size())
}

/// A client that named itself in a header gets a challenge (RFC 6749, section 5.2).
fn unknown_client(cx: &Context) -> Reply {
    let refusal = refusal("invalid_client", "This client_id is not registered");
    match Credentials::of(&cx.request_parts().headers) {
        Some(Credentials::Basic { .. }) => {
            refusal.status(StatusCode::UNAUTHORIZED).header("www-authenticate", BASIC_CHALLENGE)
        }
        _ => refusal,
    }
}

impl TokenRequest {
    /// Some libraries name the client in a Basic header, with an empty secret.
    fn read(cx: &Context) -> Option<Self> {
        let form = Fields::parse(cx.body());
        let field = |name| form.one(name).map(str::to_owned);
        let in_header = match Credentials::of(&cx.request_parts().headers) {
            Some(Credentials::Basic { name, .. }) => Some(name),
            _ => None,
        };
        Some(Self {
            grant_type: field("grant_type")?,
            code: field("code").unwrap_or_default(),
            code_verifier: field("code_verifier").unwrap_or_default(),
            client_id: field("client_id").or(in_header).unwrap_or_default(),
            redirect_uri: field("redirect_uri"),
        })
    }
}

pub(super) async fn token(cx: Context) -> Result<Reply> {
    let incomplete =
        || refusal("invalid_request", "Send a form with one each of grant_type, code, code_verifier and client_id");
    let Some(request) = TokenRequest::read(&cx) else { return Ok(incomplete()) };
    if request.grant_type != "authorization_code" {
        return Ok(refusal("unsupported_grant_type", "The only grant_type is authorization_code"));
    }
    if [&request.code, &request.code_verifier, &request.client_id].contains(&&String::new()) {
        return Ok(incomplete());
    }
    if !cx.settings().access.oauth_clients.contains_key(&request.client_id) {
        return Ok(unknown_client(&cx));
    }
    let tokens = cx.app().access().tokens();
    let Some(code) = tokens.read_code(&request.code) else {
        return Ok(refusal("invalid_grant", "The code is not valid, or has expired"));
    };
    let consent = &code.consent;
    let is_same_uri = request.redirect_uri.map_or(!consent.names_redirect_uri, |uri| uri == consent.redirect_uri);
    if request.client_id != consent.client_id || !is_same_uri {
        return Ok(refusal("invalid_grant", "The code was given to another client_id or redirect_uri"));
    }
    let challenge = BASE64_URL_SAFE_NO_PAD.encode(Sha256::digest(&request.code_verifier));
    if !VERIFIER_LENGTHS.contains(&request.code_verifier.len()) || !same_secret(&challenge, &consent.code_challenge) {
        return Ok(refusal(
            "invalid_grant",
            "The code_verifier must have 43 to 128 characters, and match the code_challenge",
        ));
    }
    if !cx.app().access().still_holds(&consent.holder).await? {
        return Ok(refusal("invalid_grant", "The account has been closed, or has a new password"));
    }
    let Some(access_token) = tokens.exchange(code).await? else {
        return Ok(refusal("invalid_grant", "The code has been used already, or the server has lost it"));
    };
    let token = GrantedToken {
        access_token,
        expires_in: tokens.lifetime_seconds,
        token_type: "bearer".into(),
        scope: READ_SCOPE.into(),
    };
    Ok(Reply::document("application/json", token.to_json_string()).header("pragma", "no-cache"))
}

pub(super) async fn metadata(cx: Context) -> Result<Reply> {
    let list = |items: &[&str]| items.iter().map(|&item| item.to_owned()).collect();
    let metadata = Metadata {
        issuer: cx.url(""),
        authorization_endpoint: cx.url("/oauth/authorize"),
        token_endpoint: cx.url("/oauth/token"),
        revocation_endpoint: cx.url("/oauth/revoke"),
        scopes_supported: list(&[READ_SCOPE]),
        response_types_supported: list(&["code", "token"]),
        grant_types_supported: list(&["authorization_code", "implicit"]),
        code_challenge_methods_supported: list(&["S256"]),
        token_endpoint_auth_methods_supported: list(&["none"]),
        revocation_endpoint_auth_methods_supported: list(&["none"]),
        authorization_response_iss_parameter_supported: true,
    };
    Ok(Reply::document("application/json", metadata.to_json_string()))
}
