//! The OAuth 2.0 consent page, for the authorization code flow and the implicit grant (RFC 6749, sections 4.1 and 4.2).

use hmac::{Hmac, KeyInit, Mac};
use maud::{Markup, html};
use poem::http::{HeaderMap, StatusCode, header};
use sha2::Sha256;

use url::{Position, Url};

use super::code_flow::is_challenge;
use super::form::Fields;
use super::wording::Wording;
use crate::access::tokens::{Consent, READ_SCOPE};
use crate::access::{Account, Caller, SecretKind, SignIn, same_secret};

use crate::api::plain_page::plain_page;
use crate::{Context, Error, Reply, Result};

const COOKIE: &str = "goteoapi_consent";

/// A request from a registered client, with one of its own redirect URIs.
struct Grant<'a> {
    cx: &'a Context,
    client_id: &'a str,
    client: &'a str,
    redirect_uri: String,
    fields: Fields,
}

/// Why a form is shown again.
struct Complaint<'a> {
    status: StatusCode,
    text: &'a str,
    user_name: &'a str,
}

impl<'a> Grant<'a> {
    /// A bad client or URI is shown to the user, and never redirected to.
    fn read(cx: &'a Context) -> Result<Self, Box<Reply>> {
        let fields = Fields::parse(cx.request_parts().query_string.as_bytes());
        let clients = &cx.settings().access.oauth_clients;
        let (client_id, client) = fields
            .one("client_id")
            .and_then(|id| clients.get_key_value(id))
            .ok_or_else(|| refusal(cx, StatusCode::BAD_REQUEST, wording(cx).unknown_client))?;
        let redirect_uri = match (fields.count("redirect_uri"), client.redirect_uris.as_slice()) {
            (0, [only]) => Some(only.as_str()),
            _ => fields.one("redirect_uri").filter(|uri| client.allows_redirect(uri)),
        };
        let redirect_uri =
            redirect_uri.ok_or_else(|| refusal(cx, StatusCode::BAD_REQUEST, wording(cx).unknown_uri))?.to_owned();
        let grant = Self { cx, client_id, client: client.name.as_ref().unwrap_or(client_id), redirect_uri, fields };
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
        answer.append_pair("iss", &self.cx.url(""));
        let separator = match (self.wants_code(), self.redirect_uri.contains('?')) {
            (false, _) => '#',
            (true, false) => '?',
            (true, true) => '&',
        };
        // Scripts read it with decodeURIComponent, which leaves a plus sign alone.
        let location = format!("{}{separator}{}", self.redirect_uri, answer.finish().replace('+', "%20"));
        // Only a 303 makes sure that a browser does not post the password on.
        let status = if self.cx.body().is_empty() { StatusCode::FOUND } else { StatusCode::SEE_OTHER };
        page(self.cx, status, html! {}).header(header::LOCATION.as_str(), location)
    }

    async fn allow(&self, sign_in: SignIn) -> Result<Reply> {
        let tokens = self.cx.app().access().tokens();
        let holder = tokens.holder(sign_in)?;
        if self.wants_code() {
            let consent = Consent {
                holder,
                client_id: self.client_id.into(),
                redirect_uri: self.redirect_uri.clone(),
                names_redirect_uri: self.fields.one("redirect_uri").is_some(),
                code_challenge: self.fields.one("code_challenge").unwrap_or_default().into(),
            };
            return Ok(self.redirect(&[("code", &tokens.issue_code(consent).await?)]));
        }
        Ok(self.redirect(&[
            ("access_token", &tokens.issue(holder, Some(READ_SCOPE)).await?),
            ("token_type", "bearer"),
            ("expires_in", &tokens.lifetime_seconds.to_string()),
            ("scope", READ_SCOPE),
        ]))
    }

    /// The host that the user returns to or, for an app's own scheme, the whole URI.
    fn site(&self) -> String {
        let on_the_web = Url::parse(&self.redirect_uri).ok().filter(Url::is_special);
        on_the_web
            .map_or_else(|| self.redirect_uri.clone(), |url| url[Position::BeforeHost..Position::AfterPort].into())
    }

    fn form(&self, complaint: Option<Complaint<'_>>) -> Result<Reply> {
        let cx = self.cx;
        let says = wording(cx);
        let nonce = nonce(cx).map_or_else(|| hex::encode(rand::random::<[u8; 16]>()), str::to_owned);
        let minutes = cx.app().access().tokens().lifetime_seconds.div_ceil(60);
        let user_name = complaint.as_ref().map_or("", |complaint| complaint.user_name);
        let content = html! {
            h1 { (says.question.replace("{client}", self.client)) }
            p { (says.reach.replace("{minutes}", &minutes.to_string())) }
            p { (says.return_to) " " strong { (self.site()) } "." }
            @if let Some(complaint) = &complaint { p role="alert" { (complaint.text) } }
            form method="post" {
                input type="hidden" name="csrf" value=(seal(cx, &nonce)?);
                label { (says.user_name) input name="username" value=(user_name) autocomplete="username" autocapitalize="none" required autofocus[user_name.is_empty()]; }
                label { (says.password) input name="password" type="password" autocomplete="current-password" required autofocus[!user_name.is_empty()]; }
                button name="decision" value="allow" { (says.allow) }
                button name="decision" value="deny" formnovalidate { (says.deny) }
            }
        };
        let secure = if cx.origin().starts_with("https") { "; Secure" } else { "" };
        Ok(page(cx, complaint.map_or(StatusCode::OK, |complaint| complaint.status), content)
            .header(header::SET_COOKIE.as_str(), format!("{COOKIE}={nonce}; HttpOnly; SameSite=Lax{secure}")))
    }
}

fn wording(cx: &Context) -> &'static Wording {
    Wording::choose(&cx.accepted_languages())
}

fn page(cx: &Context, status: StatusCode, content: Markup) -> Reply {
    plain_page(wording(cx).code, wording(cx).title, content).status(status)
}

fn refusal(cx: &Context, status: StatusCode, reason: &str) -> Reply {
    page(cx, status, html! { h1 { (wording(cx).cannot_go_on) } p role="alert" { (reason) } })
}

/// For a request that the server itself has ended, as when the database hangs.
pub(super) fn error_page(cx: &Context, error: &Error) -> Reply {
    if error.status.is_server_error() {
        refusal(cx, error.status, wording(cx).try_later)
    } else {
        refusal(cx, error.status, &error.reason())
    }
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
    Grant::read(&cx).map_or_else(|refusal| Ok(*refusal), |grant| grant.form(None))
}

pub(super) async fn decide(cx: Context) -> Result<Reply> {
    let grant = match Grant::read(&cx) {
        Ok(grant) => grant,
        Err(refusal) => return Ok(*refusal),
    };
    let form = Fields::parse(cx.body());
    let expected = nonce(&cx).map(|nonce| seal(&cx, nonce)).transpose()?;
    if !expected.zip(form.one("csrf")).is_some_and(|(expected, given)| same_secret(&expected, given)) {
        return Ok(refusal(&cx, StatusCode::FORBIDDEN, wording(&cx).forged));
    }
    if form.one("decision") != Some("allow") {
        return Ok(grant.redirect(&[("error", "access_denied")]));
    }
    let user_name = form.one("username").unwrap_or_default().trim();
    let password = form.one("password").unwrap_or_default();
    // The form comes from our own page, whose origin need not be one that the account allows.
    let caller = Caller { address: cx.request_parts().address, headers: &HeaderMap::new() };
    let access = cx.app().access();
    let says = wording(&cx);
    let locked_out;
    let (status, text) = match access.sign_in(user_name, password, &[SecretKind::Password], caller).await {
        Ok(SignIn { account: Account::BuiltIn(_), .. }) => (StatusCode::FORBIDDEN, says.built_in),
        Ok(sign_in) => match grant.allow(sign_in).await {
            Ok(redirect) => return Ok(redirect),
            Err(failure) => (failure.status, says.try_later),
        },
        // A 401 would open the browser's own dialog.
        Err(refused) if refused.status == StatusCode::UNAUTHORIZED => (StatusCode::FORBIDDEN, says.no_match),
        Err(refused) if refused.status == StatusCode::TOO_MANY_REQUESTS => {
            let minutes = refused.wait_seconds().unwrap_or(0).div_ceil(60).max(1);
            locked_out = says.locked_out.replace("{minutes}", &minutes.to_string());
            (refused.status, locked_out.as_str())
        }
        Err(refused) => (refused.status, says.try_later),
    };
    grant.form(Some(Complaint { status, text, user_name }))
}
