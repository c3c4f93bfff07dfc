//! The routes that give and end tokens.

mod code_flow;
mod consent;
mod form;
mod wording;

use poem::http::Method;
use poem_openapi::Object;
use poem_openapi::types::ToJSON;

use self::code_flow::{GrantedToken, Metadata, TokenRequest};
use self::form::{Fields, TokenRefusal, refusal};
use crate::access::Admitted;
use crate::{Context, Error, Reply, Result, Route, Scope, Settings, Shape};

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

pub(crate) fn routes(settings: &Settings) -> Vec<Route> {
    let metadata = |issuer_path: &str| {
        let path = format!("/.well-known/oauth-authorization-server{issuer_path}");
        Route::get(&path, "The OAuth server's metadata (RFC 8414).", code_flow::metadata).scope(Scope::Open)
    };
    // The RFC puts an issuer's path after the well-known one.
    let base_path = &settings.site.base_path;
    let under_base_path = (!base_path.is_empty()).then(|| metadata(base_path));
    let routes = [
        metadata("").operation_id("get_oauth_metadata").answers_document("application/json", Shape::of::<Metadata>()),
        Route::get("/oauth/token", "Exchanges an authorization code for a token.", code_flow::token)
            .method(Method::POST)
            .scope(Scope::Open)
            .operation_id("exchange_code")
            .takes("application/x-www-form-urlencoded", Shape::of::<TokenRequest>())
            .answers_document("application/json", Shape::of::<GrantedToken>())
            .refuses(Shape::of::<TokenRefusal>()),
        Route::get("/login", "Gives a Bearer token for Basic credentials.", login)
            .scope(Scope::Login)
            .operation_id("login")
            .answers_document("application/json", Shape::of::<Token>()),
        Route::get("/oauth/authorize", "The sign-in and consent page.", consent::ask)
            .scope(Scope::Open)
            .personal()
            .error_page(consent::error_page),
        Route::get("/oauth/authorize", "Takes the consent form.", consent::decide)
            .method(Method::POST)
            .scope(Scope::Open)
            .error_page(consent::error_page),
        Route::get("/oauth/revoke", "Ends a token (RFC 7009).", revoke)
            .method(Method::POST)
            .scope(Scope::Open)
            .operation_id("revoke_token")
            .takes("application/x-www-form-urlencoded", Shape::of::<Revocation>())
            .answers(Shape::of::<Revoked>())
            .refuses(Shape::of::<TokenRefusal>()),
    ];
    routes.into_iter().chain(under_base_path).collect()
}

async fn login(cx: Context) -> Result<Reply> {
    let tokens = cx.app().access().tokens();
    let Admitted::ForToken(holder) = &cx.request_parts().admitted else {
        return Err(Error::internal("a login has no account"));
    };
    let token = Token {
        access_token: tokens.issue(holder.clone(), None).await?,
        expires_in: tokens.lifetime_seconds,
        token_type: "bearer".into(),
    };
    Ok(Reply::document("application/json", token.to_json_string()))
}

async fn revoke(cx: Context) -> Result<Reply> {
    let form = Fields::parse(cx.body());
    let Some(token) = form.one("token") else { return Ok(refusal("invalid_request", "Send one `token` in a form")) };
    cx.app().access().tokens().revoke(token).await?;
    Ok(Reply::json(&Revoked { revoked: true }))
}
