//! The implicit grant and revocation, at the level of HTTP. tests/clients/browser.py does it in Chromium.

use crate::support::*;

const AUTHORIZE: &str =
    "/oauth/authorize?response_type=token&client_id=map&redirect_uri=https://example.org/back&state=a+b%26c";

fn serve() -> Server {
    crate::access::guarded()
        .with(
            "oauth_clients",
            "{ map = { name = '<Map>', redirect_uris = ['https://example.org/back', 'https://example.org/other'] } }",
        )
        .start()
}

/// The cookie and the hidden field of a fresh form.
fn form(server: &Server) -> (String, String) {
    let page = server.get(AUTHORIZE).ok();
    let csrf = page.text().split("name=\"csrf\" value=\"").nth(1).unwrap().split('"').next().unwrap().to_owned();
    (page.header("set-cookie").split(';').next().unwrap().to_owned(), csrf)
}

fn submit(server: &Server, (cookie, csrf): &(String, String), fields: &str) -> Answer {
    server.call("POST", AUTHORIZE).header("Cookie", cookie).body(format!("csrf={csrf}&{fields}")).send()
}

#[test]
fn consent_gives_a_token_in_the_fragment_and_revocation_ends_it() {
    let server = serve();
    let answer = submit(&server, &form(&server), "username=ana&password=gota+a+gota&decision=allow");
    let fragment = answer.header("location").strip_prefix("https://example.org/back#").unwrap();
    let fields: std::collections::HashMap<_, _> = form_urlencoded::parse(fragment.as_bytes()).collect();
    assert_eq!(
        (answer.status, &*fields["state"], &*fields["expires_in"], answer.header("cache-control")),
        (302, "a b&c", "600", "no-store")
    );
    let (token, other) = (format!("Bearer {}", fields["access_token"]), server.bearer("ana", PASSWORD));
    assert_eq!(server.get_as(&token, "/me").json()["id"], "ana");
    let revoke = |body: &str| server.call("POST", "/oauth/revoke").body(body).send().status;
    assert_eq!(
        [revoke(&format!("token={}", fields["access_token"])), revoke("token=junk"), revoke("")],
        [200, 200, 400]
    );
    assert_eq!([server.get_as(&token, "/me").status, server.get_as(&other, "/me").status], [401, 200]);
}

#[test]
fn only_an_exact_registered_uri_is_ever_redirected_to() {
    let server = serve();
    for (from, to) in [
        ("/back", "/back/"),
        ("/back", "/back%3Fx"),
        ("example.org", "example.org.example.net"),
        ("=map", "=other"),
        ("&redirect_uri", "&x"),
    ] {
        let answer = server.get(&AUTHORIZE.replace(from, to));
        assert_eq!((answer.status, answer.header("location")), (400, ""), "{to}");
    }
    assert_eq!(
        server.get(&AUTHORIZE.replace("=token", "=code")).header("location"),
        "https://example.org/back#error=unsupported_response_type&state=a%20b%26c"
    );
    assert!(
        submit(&server, &form(&server), "decision=deny").header("location").contains("#error=access_denied&state=")
    );
}

#[test]
fn the_form_cannot_be_forged_or_framed() {
    let server = serve();
    let page = server.get(AUTHORIZE);
    assert!(
        page.text().contains("&lt;Map&gt;")
            && page.header("content-security-policy").contains("frame-ancestors 'none'")
    );
    let (mine, theirs) = (form(&server), form(&server));
    for forged in
        [(mine.0.clone(), theirs.1.clone()), ("other=1".to_owned(), theirs.1), (mine.0.clone(), String::new())]
    {
        assert_eq!(submit(&server, &forged, "username=ana&password=gota+a+gota&decision=allow").status, 403);
    }
    let wrong = submit(&server, &mine, "username=ana&password=no&decision=allow");
    assert!(wrong.header("location").is_empty() && wrong.text().contains("do not match"));
}
