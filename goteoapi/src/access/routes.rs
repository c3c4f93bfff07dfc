//! The routes that give and end tokens.

use poem::http::{Method, StatusCode};
use poem_openapi::Object;
use poem_openapi::types::ToJSON;

use super::oauth::{self, Fields};
use crate::{Context, Error, Reply, Result, Route, Scope, Shape};

/// A Bearer token.
#[derive(Object)]
struct Token {
    /// Send it as `Authorization: Bearer ...`.
    access_token: String,
    /// Seconds for which it works.
    expires_in: u64,
    /// Always `bearer`.
    token_type: String,
}

/// A request to end a token.
#[derive(Object)]
struct Revocation {
    /// The token.
    token: String,
}

/// Sent whether or not the token was valid.
#[derive(Object)]
struct Revoked {
    /// Always true.
    revoked: bool,
}

pub(crate) fn routes() -> Vec<Route> {
    vec![
        Route::get("/login", "Gives a Bearer token for Basic credentials.", login)
            .scope(Scope::Login)
            .operation_id("login")
            .answers_document("application/json", Shape::of::<Token>()),
        Route::get("/oauth/authorize", "The sign-in and consent page.", oauth::ask).scope(Scope::Open).personal(),
        Route::get("/oauth/authorize", "Takes the consent form.", oauth::decide)
            .method(Method::POST)
            .scope(Scope::Open),
        Route::get("/oauth/revoke", "Ends a token (RFC 7009).", revoke)
            .method(Method::POST)
            .scope(Scope::Open)
            .operation_id("revoke_token")
            .takes("application/x-www-form-urlencoded", Shape::of::<Revocation>())
            .answers(Shape::of::<Revoked>()),
    ]
}

async fn login(cx: Context) -> Result<Reply> {
    let tokens = &cx.parts().access.tokens;
    let account = cx.incoming().account.clone().ok_or_else(|| Error::internal("a login has no account"))?;
    let token = Token {
        access_token: tokens.issue(account)?,
        expires_in: tokens.lifetime_seconds,
        token_type: "bearer".into(),
    };
    Ok(Reply::document("application/json", token.to_json_string()))
}

async fn revoke(cx: Context) -> Result<Reply> {
    let form = Fields::parse(cx.body());
    let token = form
        .one("token")
        .ok_or_else(|| Error::new(StatusCode::BAD_REQUEST, "invalid_request: send one `token` in a form"))?;
    cx.parts().access.tokens.revoke(token).await?;
    Ok(Reply::json(&Revoked { revoked: true }))
}
