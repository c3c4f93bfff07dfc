//! The OAuth 2.0 consent page, for the authorization code flow and the implicit grant (RFC 6749, sections 4.1 and 4.2).

use hmac::{Hmac, KeyInit, Mac};
use maud::{DOCTYPE, Markup, PreEscaped, html};
use poem::http::{HeaderMap, StatusCode, header};
use sha2::Sha256;

use super::code_flow::is_challenge;
use crate::access::tokens::{Consent, READ_SCOPE};
use crate::access::{Account, Caller, same_secret};
use crate::settings::OauthClient;
use crate::{Context, Error, Reply, Result};

const COOKIE: &str = "goteoapi_consent";
const POLICY: &str = "default-src 'none'; style-src 'unsafe-inline'; base-uri 'none'; frame-ancestors 'none'";
const STYLE: &str = "body{font:16px/1.5 system-ui,sans-serif;background:#f4f6f7;color:#1c2b30;margin:0}\
    main{max-width:24rem;margin:10vh auto;padding:1.5rem 2rem;background:#fff;border-radius:12px;box-shadow:0 1px 6px #0002}\
    h1{font-size:1.3rem}label{display:block;margin:1rem 0}input,button{font:inherit;padding:.5rem .9rem;border:1px solid #6b7c82;border-radius:6px}\
    input{display:block;width:100%;box-sizing:border-box}button{background:#fff;margin-right:.5rem;cursor:pointer}\
    button[value=allow]{background:#0b6e75;color:#fff}[role=alert]{color:#a4262c}";

/// The fields of a query string or a form.
pub(super) struct Fields(Vec<(String, String)>);

impl Fields {
    pub fn parse(bytes: &[u8]) -> Self {
        Self(form_urlencoded::parse(bytes).into_owned().filter(|(_, value)| !value.is_empty()).collect())
    }

    fn count(&self, name: &str) -> usize {
        self.0.iter().filter(|(other, _)| other == name).count()
    }

    /// `None` also for a field that is repeated, which the RFC forbids.
    pub fn one(&self, name: &str) -> Option<&str> {
        self.0
            .iter()
            .find(|(other, _)| other == name)
            .filter(|_| self.count(name) == 1)
            .map(|(_, value)| value.as_str())
    }
}

/// A request from a registered client, with one of its own redirect URIs.
struct Grant<'a> {
    client_id: &'a str,
    client: &'a str,
    redirect_uri: &'a str,
    fields: Fields,
}

impl<'a> Grant<'a> {
    /// A bad client or URI is shown to the user, and never redirected to.
    fn read(cx: &'a Context) -> Result<Self, Box<Reply>> {
        let fields = Fields::parse(cx.request_parts().query_string.as_bytes());
        let clients = &cx.settings().access.oauth_clients;
        let (id, OauthClient { name, redirect_uris }) = fields
            .one("client_id")
            .and_then(|id| clients.get_key_value(id))
            .ok_or_else(|| refusal(StatusCode::BAD_REQUEST, "This client_id is not registered."))?;
        let redirect_uri = match (fields.count("redirect_uri"), redirect_uris.as_slice()) {
            (0, [only]) => Some(only),
            _ => redirect_uris.iter().find(|uri| Some(uri.as_str()) == fields.one("redirect_uri")),
        };
        let redirect_uri = redirect_uri
            .ok_or_else(|| refusal(StatusCode::BAD_REQUEST, "This redirect_uri is not registered for the client."))?;
        let grant = Self { client_id: id, client: name.as_ref().unwrap_or(id), redirect_uri, fields };
        let has_challenge = grant.fields.one("code_challenge").is_some_and(is_challenge)
            && grant.fields.one("code_challenge_method") == Some("S256");
        let refusal: &[(&str, &str)] = match grant.fields.one("response_type") {
            Some("code") if !has_challenge => &[
                ("error", "invalid_request"),
                ("error_description", "Send a code_challenge, with code_challenge_method=S256"),
            ],
            Some("code" | "token") if grant.fields.count("state") <= 1 => return Ok(grant),
            Some("code" | "token") | None => &[("error", "invalid_request")],
            Some(_) => &[("error", "unsupported_response_type")],
        };
        Err(grant.redirect(refusal).into())
    }

    fn wants_code(&self) -> bool {
        self.fields.one("response_type") == Some("code")
    }

    fn redirect(&self, fields: &[(&str, &str)]) -> Reply {
        let mut answer = form_urlencoded::Serializer::new(String::new());
        answer.extend_pairs(fields).extend_pairs(self.fields.one("state").map(|state| ("state", state)));
        let separator = match (self.wants_code(), self.redirect_uri.contains('?')) {
            (false, _) => '#',
            (true, false) => '?',
            (true, true) => '&',
        };
        // Scripts read it with decodeURIComponent, which leaves a plus sign alone.
        let location = format!("{}{separator}{}", self.redirect_uri, answer.finish().replace('+', "%20"));
        page(StatusCode::FOUND, html! {}).header(header::LOCATION.as_str(), location)
    }

    fn allow(&self, cx: &Context, account: Account) -> Result<Reply> {
        let tokens = cx.app().access().tokens();
        if self.wants_code() {
            let consent = Consent {
                account,
                client_id: self.client_id.into(),
                redirect_uri: self.redirect_uri.into(),
                names_redirect_uri: self.fields.one("redirect_uri").is_some(),
                code_challenge: self.fields.one("code_challenge").unwrap_or_default().into(),
            };
            return Ok(self.redirect(&[("code", &tokens.issue_code(consent)?)]));
        }
        let (token, lifetime) = (tokens.issue(account, Some(READ_SCOPE))?, tokens.lifetime_seconds.to_string());
        Ok(self.redirect(&[
            ("access_token", &token),
            ("token_type", "bearer"),
            ("expires_in", &lifetime),
            ("scope", READ_SCOPE),
        ]))
    }

    fn form(&self, cx: &Context, status: StatusCode, complaint: Option<&str>) -> Result<Reply> {
        let nonce = nonce(cx).map_or_else(|| hex::encode(rand::random::<[u8; 16]>()), str::to_owned);
        let content = html! {
            h1 { "Allow " (self.client) " to use your Goteo account?" }
            p { "For the next " (cx.app().access().tokens().lifetime_seconds.div_ceil(60)) " min it can read the API as you, and see your public profile. It never sees your password." }
            @if let Some(complaint) = complaint { p role="alert" { (complaint) } }
            form method="post" {
                input type="hidden" name="csrf" value=(seal(cx, &nonce)?);
                label { "User name or e-mail address" input name="username" autocomplete="username" autocapitalize="none" required autofocus; }
                label { "Password" input name="password" type="password" autocomplete="current-password" required; }
                button name="decision" value="allow" { "Allow" }
                button name="decision" value="deny" formnovalidate { "Deny" }
            }
        };
        let secure = if cx.origin().starts_with("https") { "; Secure" } else { "" };
        Ok(page(status, content)
            .header(header::SET_COOKIE.as_str(), format!("{COOKIE}={nonce}; HttpOnly; SameSite=Lax{secure}")))
    }
}

fn page(status: StatusCode, content: Markup) -> Reply {
    let page = html! {
        (DOCTYPE)
        html lang="en" {
            head { meta charset="utf-8"; meta name="viewport" content="width=device-width, initial-scale=1"; title { "Sign in to Goteo" } style { (PreEscaped(STYLE)) } }
            body { main { (content) } }
        }
    };
    Reply::document("text/html; charset=utf-8", page.into_string())
        .status(status)
        .header(header::CONTENT_SECURITY_POLICY.as_str(), POLICY)
        .header(header::X_FRAME_OPTIONS.as_str(), "DENY")
        .header(header::REFERRER_POLICY.as_str(), "same-origin")
}

fn refusal(status: StatusCode, reason: &str) -> Reply {
    page(status, html! { h1 { "This sign-in cannot go on" } p role="alert" { (reason) } })
}

fn nonce(cx: &Context) -> Option<&str> {
    let cookies = cx
        .request_parts()
        .headers
        .get_all(header::COOKIE)
        .iter()
        .filter_map(|value| value.to_str().ok())
        .flat_map(|value| value.split(';'));
    cookies
        .filter_map(|cookie| cookie.trim().strip_prefix(COOKIE)?.strip_prefix('='))
        .find(|nonce| hex::decode(nonce).is_ok_and(|bytes| bytes.len() == 16))
}

/// Ties a form to the browser's cookie, which another site can neither read nor send.
fn seal(cx: &Context, nonce: &str) -> Result<String> {
    let mac = Hmac::<Sha256>::new_from_slice(cx.settings().access.secret_key.as_bytes()).map_err(Error::internal)?;
    Ok(hex::encode(mac.chain_update("consent ").chain_update(nonce).finalize().into_bytes()))
}

pub(super) async fn ask(cx: Context) -> Result<Reply> {
    Grant::read(&cx).map_or_else(|refusal| Ok(*refusal), |grant| grant.form(&cx, StatusCode::OK, None))
}

pub(super) async fn decide(cx: Context) -> Result<Reply> {
    let grant = match Grant::read(&cx) {
        Ok(grant) => grant,
        Err(refusal) => return Ok(*refusal),
    };
    let form = Fields::parse(cx.body());
    let expected = nonce(&cx).map(|nonce| seal(&cx, nonce)).transpose()?;
    if !expected.zip(form.one("csrf")).is_some_and(|(expected, given)| same_secret(&expected, given)) {
        return Ok(refusal(
            StatusCode::FORBIDDEN,
            "The form did not come from this page, or cookies are blocked. Start again.",
        ));
    }
    if form.one("decision") != Some("allow") {
        return Ok(grant.redirect(&[("error", "access_denied")]));
    }
    let field = |name| form.one(name).unwrap_or_default();
    // The form comes from our own page, whose origin need not be one that the account allows.
    let caller = Caller { address: cx.request_parts().address, headers: &HeaderMap::new() };
    match cx.app().access().sign_in(field("username").trim(), field("password"), true, caller).await {
        Ok(account) => grant.allow(&cx, account),
        // A 401 would open the browser's own dialog.
        Err(refused) if refused.status == StatusCode::UNAUTHORIZED => {
            grant.form(&cx, StatusCode::FORBIDDEN, Some("That user name and password do not match."))
        }
        Err(refused) => grant.form(&cx, refused.status, Some(&refused.message.to_string())),
    }
}
