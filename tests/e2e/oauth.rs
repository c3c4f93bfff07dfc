//! Both grants and revocation, at the level of HTTP. tests/clients/browser.py does it in Chromium.

use crate::support::*;

const AUTHORIZE: &str =
    "/oauth/authorize?response_type=token&client_id=map&redirect_uri=https://example.org/back&state=a+b%26c";

fn serve() -> Server {
    registered().start()
}

fn registered() -> Setup {
    crate::access::guarded()
        .with(
            "oauth_clients",
            "{ map = { name = '<Map>', redirect_uris = ['https://example.org/back', 'https://example.org/other'] }, app = { redirect_uris = ['https://example.org/?a=1'] }, \
               desk = { redirect_uris = ['http://127.0.0.1/back', 'http://[::1]:80/back', 'http://localhost/back'] } }",
        )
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
        (303, "a b&c", "600", "no-store")
    );
    let token = format!("Bearer {}", fields["access_token"]);
    let other = server.bearer("ana", PASSWORD);
    assert_eq!(server.get_as(&token, "/me").json()["id"], "ana");
    let revoke = |body: &str| server.call("POST", "/oauth/revoke").body(body).send().status;
    assert_eq!(
        [revoke(&format!("token={}", fields["access_token"])), revoke("token=junk"), revoke("")],
        [200, 200, 400]
    );
    assert_eq!([server.get_as(&token, "/me").status, server.get_as(&other, "/me").status], [401, 200]);
}

#[test]
fn the_consent_page_takes_no_api_key() {
    let server = serve();
    for user in ["ana", "dan"] {
        let answer = submit(&server, &form(&server), &format!("username={user}&password=key-of-{user}&decision=allow"));
        assert_eq!((answer.status, answer.header("location")), (403, ""), "{user}");
    }
}

fn revoke(server: &Server, token: &str) {
    server.call("POST", "/oauth/revoke").body(token.replace("Bearer ", "token=")).send().ok();
}

#[test]
fn a_restart_revives_no_token() {
    let setup = registered();
    let server = setup.start();
    let token = server.bearer("ana", PASSWORD);
    revoke(&server, &token);
    assert_eq!(setup.start().get_as(&token, "/me").status, 401);
}

#[test]
#[ignore = "needs redis-server"]
fn a_redis_that_loses_its_data_or_goes_back_to_an_older_file_revives_no_token() {
    let mut redis = Redis::private("");
    let setup = registered().on(&redis);
    let (one, other) = (setup.start(), setup.start());
    let flushed = one.bearer("ana", PASSWORD);
    revoke(&one, &flushed);
    redis.ask::<()>(&["FLUSHALL"]);
    assert_eq!(other.get_as(&flushed, "/me").status, 401);

    let saved = one.bearer("ana", PASSWORD);
    redis.ask::<()>(&["SAVE"]);
    revoke(&one, &saved);
    redis.crash_and_restart();
    eventually(|| other.get_as(&saved, "/me").status != 503);
    assert_eq!((redis.keys("issued:").len(), other.get_as(&saved, "/me").status), (1, 401));
    other.get_as(&other.bearer("ana", PASSWORD), "/me").ok();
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
        server.get(&AUTHORIZE.replace("=token", "=id_token")).header("location"),
        format!(
            "https://example.org/back#error=unsupported_response_type&state=a%20b%26c&iss={}",
            server.url.replace(':', "%3A").replace('/', "%2F")
        )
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
    let mine = form(&server);
    let theirs = form(&server);
    for forged in
        [(mine.0.clone(), theirs.1.clone()), ("other=1".to_owned(), theirs.1), (mine.0.clone(), String::new())]
    {
        assert_eq!(submit(&server, &forged, "username=ana&password=gota+a+gota&decision=allow").status, 403);
    }
    let wrong = submit(&server, &mine, "username=ana&password=no&decision=allow");
    assert!(wrong.header("location").is_empty() && wrong.text().contains("do not match"));
}

#[test]
fn a_refused_form_keeps_the_name_and_says_the_same_of_a_hidden_profile() {
    let server = registered().with("users", "{bot = {password = 'beep'}}").start();
    let form = form(&server);
    let refusal = |fields: &str| {
        let page = submit(&server, &form, &format!("{fields}&decision=allow"));
        assert_eq!((page.status, page.header("location")), (403, ""));
        page.text()
    };
    let wrong = refusal("username=ana&password=no");
    assert!(wrong.contains("value=\"ana\"") && wrong.contains("Hidden profiles cannot sign in"));
    assert_eq!(refusal("username=dan&password=gota+a+gota"), wrong.replace("\"ana\"", "\"dan\""));
    assert!(refusal("username=%22%3E%3Cb%3E&password=no").contains("value=\"&quot;&gt;&lt;b&gt;\""));
    assert!(refusal("username=bot&password=beep").contains("has no Goteo profile"));
    let page = server.call("GET", AUTHORIZE).header("Accept-Language", "en;q=0.1, eu, ca-ES;q=0.9").send().text();
    assert!(page.contains("lang=\"ca\"") && page.contains("tornaràs a <strong>example.org</strong>"), "{page}");
}

#[test]
fn a_loopback_uri_matches_on_any_port_and_in_nothing_else() {
    let server = serve();
    let status =
        |uri| server.get(&format!("/oauth/authorize?response_type=token&client_id=desk&redirect_uri={uri}")).status;
    assert_eq!(
        ["http://127.0.0.1:51004/back", "http://%5B::1%5D:7/back", "http://%5B::1%5D/back"].map(status),
        [200; 3]
    );
    for uri in [
        "http://127.0.0.1:51004/other",
        "http://127.0.0.1:1@example.org/back",
        "http://127.0.0.1.example.org/back",
        "http://127.0.0.11/back",
        "http://127.0.0.1:99999/back",
        "http://localhost:51004/back",
    ] {
        assert_eq!(status(uri), 400, "{uri}");
    }
}

#[test]
fn refusals_have_the_status_and_body_that_oauth_gives_them() {
    let server = serve();
    let form = exchange_form(&server).replace("&client_id=map", "");
    let unknown = server.call("POST", "/oauth/token").header("Authorization", &basic("x", "")).body(form).send();
    assert_eq!((unknown.status, unknown.json()["error"].as_str()), (401, Some("invalid_client")));
    assert!(unknown.header("www-authenticate").starts_with("Basic"));
    let empty = server.call("POST", "/oauth/revoke").body("").send();
    assert_eq!((empty.status, empty.json()["error"].as_str()), (400, Some("invalid_request")));
    let challenge =
        |agent| server.call("GET", "/me").header("User-Agent", agent).send().header("www-authenticate").to_owned();
    assert!(challenge("Mozilla/5.0").starts_with("Bearer") && challenge("curl/8").starts_with("Basic"));
}

#[test]
#[ignore = "needs Redis"]
fn a_revocation_or_a_new_password_ends_a_token_on_every_replica() {
    let redis = Redis::single();
    let setup = registered().on(&redis);
    let servers = [setup.start(), setup.start()];
    let statuses = |token: &str| servers.each_ref().map(|server| server.get_as(token, "/calls/").status);
    let [revoked, outdated] = [0; 2].map(|_| servers[0].bearer("ana", PASSWORD));
    let of_another = servers[0].bearer("bea", PASSWORD);
    let unused_code = exchange_form(&servers[0]);
    revoke(&servers[1], &revoked);
    assert_eq!([statuses(&revoked), statuses(&outdated)], [[401; 2], [200; 2]]);
    setup.database.run("UPDATE user SET password = 'another hash' WHERE id = 'ana'");
    eventually(|| statuses(&outdated) == [401; 2]);
    assert_eq!(exchange(&servers[1], &unused_code).json()["error"], "invalid_grant");
    assert_eq!([statuses(&of_another), statuses(&servers[1].bearer("ana", "key-of-ana"))], [[200; 2]; 2]);
}

/// The example in appendix B of RFC 7636.
const VERIFIER: &str = "dBjftJeZ4CVP-mB92K27uhbUJU1p1r_wW1gFWFOEjXk";
const CHALLENGE: &str = "code_challenge=E9Melhoa2OwvFrEMTJguCHaoeK1t8URWbuGJSstw-cM&code_challenge_method=S256";

/// The form that exchanges a new code of ana's.
fn exchange_form(server: &Server) -> String {
    let (cookie, csrf) = form(server);
    let consent =
        server.call("POST", &format!("{}&{CHALLENGE}", AUTHORIZE.replace("=token", "=code"))).header("Cookie", &cookie);
    let answer = consent.body(format!("csrf={csrf}&username=ana&password=gota+a+gota&decision=allow")).send();
    let code = answer
        .header("location")
        .strip_prefix("https://example.org/back?")
        .unwrap()
        .split_once("&state=a%20b%26c&iss=http")
        .unwrap()
        .0;
    format!(
        "grant_type=authorization_code&{code}&client_id=map&redirect_uri=https://example.org/back&code_verifier={VERIFIER}"
    )
}

fn exchange(server: &Server, form: &str) -> Answer {
    server.call("POST", "/oauth/token").body(form).send()
}

#[test]
fn a_code_needs_its_own_verifier_client_and_uri_and_works_once() {
    let server = serve();
    let form = exchange_form(&server);
    for (from, to, error) in [
        ("=dBj", "=xBj", "invalid_grant"),
        ("client_id=map", "client_id=app", "invalid_grant"),
        ("/back", "/other", "invalid_grant"),
        ("&redirect_uri", "&x", "invalid_grant"),
        ("&code=", "&code=x", "invalid_grant"),
        ("client_id=map", "client_id=x", "invalid_client"),
        ("&code_verifier", "&x", "invalid_request"),
        ("=authorization_code", "=password", "unsupported_grant_type"),
    ] {
        let answer = exchange(&server, &form.replace(from, to));
        assert_eq!((answer.status, answer.json()["error"].as_str()), (400, Some(error)), "{to}");
    }
    let code = form.split('&').nth(1).unwrap().replace("code=", "Bearer ");
    assert_eq!(server.get_as(&code, "/me").status, 401);

    let granted = exchange(&server, &form).ok();
    assert_eq!((granted.header("cache-control"), granted.json()["scope"].as_str()), ("no-store", Some("read")));
    let token = format!("Bearer {}", granted.json()["access_token"].as_str().unwrap());
    assert_eq!(server.get_as(&token, "/me").json()["id"], "ana");
    assert_eq!(exchange(&server, &form).json()["error"], "invalid_grant");
    assert_eq!(server.get_as(&token, "/me").status, 401, "a code that comes twice may have been stolen");
}

#[test]
fn the_code_flow_needs_s256_and_answers_in_the_query() {
    let server = serve();
    for challenge in [String::new(), CHALLENGE.replace("S256", "plain"), CHALLENGE.replace("E9M", "")] {
        let answer = server.get(&format!("/oauth/authorize?response_type=code&client_id=app&{challenge}"));
        assert!(
            answer.header("location").starts_with("https://example.org/?a=1&error=invalid_request&"),
            "{challenge}"
        );
    }
}

#[test]
#[ignore = "needs Redis"]
fn a_code_works_once_on_any_replica() {
    let redis = Redis::single();
    let setup = registered().on(&redis);
    let servers = [setup.start(), setup.start()];
    exchange(&servers[1], &exchange_form(&servers[0])).ok();
    let form = exchange_form(&servers[0]);
    let statuses = in_parallel(8, |number| exchange(&servers[number % 2], &form).status);
    assert_eq!(statuses.iter().filter(|&&status| status == 200).count(), 1, "{statuses:?}");
}

#[test]
fn a_granted_token_cannot_reach_subscriptions() {
    let server = serve();
    let implicit = submit(&server, &form(&server), "username=ana&password=gota+a+gota&decision=allow");
    let implicit = implicit.header("location").split(['=', '&']).nth(1).unwrap();
    for token in [implicit, exchange(&server, &exchange_form(&server)).json()["access_token"].as_str().unwrap()] {
        for (method, path) in [("GET", "/subscriptions/"), ("POST", "/subscriptions/"), ("DELETE", "/subscriptions/1")]
        {
            let answer = server.call(method, path).header("Authorization", &format!("Bearer {token}")).send();
            assert!(
                answer.status == 403 && answer.header("www-authenticate").contains("insufficient_scope"),
                "{method}"
            );
        }
    }
    assert_eq!(server.get_as(&server.bearer("ana", PASSWORD), "/subscriptions/").status, 200);
}

#[test]
fn the_metadata_is_where_rfc_8414_puts_it() {
    let server = registered().with("base_path", "/api").start();
    let metadata =
        Call::new("GET", format!("http://{}/.well-known/oauth-authorization-server/api", server.address())).send();
    assert_has(
        &metadata.json(),
        json!({"issuer": server.url, "token_endpoint": format!("{}/oauth/token", server.url), "code_challenge_methods_supported": ["S256"]}),
    );
}

#[test]
fn a_lockout_is_told_from_an_outage() {
    let server = registered().with("failed_logins_limit", 1).start();
    let form = form(&server);
    let guess = || submit(&server, &form, "username=ana&password=guess&decision=allow");
    assert_eq!(guess().status, 403);
    let locked_out = guess();
    assert_eq!(locked_out.status, 429);
    Page::parse("", &locked_out.text()).shows("[role=alert]", &["Too many wrong names or passwords"]);
}

#[test]
#[ignore = "needs MariaDB"]
fn the_consent_page_stays_a_page_when_the_database_hangs() {
    let setup = registered().with("request_timeout", 1);
    let proxy = Proxy::before(setup.database.uri());
    let server = setup.with("db_uri", &proxy.url).start();
    let form = form(&server);
    proxy.stall();
    let answer = submit(&server, &form, "username=ana&password=any&decision=allow");
    assert_eq!((answer.status, answer.header("content-type")), (503, "text/html; charset=utf-8"));
    Page::parse("", &answer.text()).shows("[role=alert]", &["cannot be checked just now"]);
}
