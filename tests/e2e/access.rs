//! Credentials, tokens and built-in accounts.

use std::io::Write;
use std::process::Stdio;

use base64::Engine;
use base64::prelude::BASE64_URL_SAFE_NO_PAD;
use hmac::{Hmac, KeyInit, Mac};

use crate::support::*;

const BUILT_IN: &str = r#"{ bot = { password = "beep" }, far = { password = "beep", remotes = ["192.0.2.0/24"] }, web = { password = "beep", cors = ["https://example.org"] } }"#;

pub fn guarded() -> Setup {
    Database::village().setup().with("auth_enabled", "").with("users", BUILT_IN).with("failed_logins_limit", 0)
}

#[test]
fn each_kind_of_credentials_opens_its_own_routes() {
    let server = guarded().start();
    let refused = [401, 401, 401];
    let key_holder = [200, 200, 401];
    let cases = [
        ("none", String::new(), refused),
        ("an API key", basic("ANA", "key-of-ana"), key_holder),
        ("a hidden user's key", basic("dan", "key-of-dan"), key_holder),
        ("a built-in account", basic("bot", "beep"), key_holder),
        ("a bcrypt password", basic("ana", PASSWORD), [401, 200, 401]),
        ("a bare SHA-1 password", basic("bea", PASSWORD), [401, 200, 401]),
        ("a user's token", server.bearer("ana", PASSWORD), [200, 401, 200]),
        ("a built-in account's token", server.bearer("bot", "beep"), [200, 401, 401]),
        ("a key in another case", basic("ana", "KEY-OF-ANA"), refused),
        ("an expired key", basic("bea", "key-of-bea"), refused),
        ("a closed account's key", basic("eva", "key-of-eva"), refused),
        ("a closed account's password", basic("eva", PASSWORD), refused),
        ("a hidden user's password", basic("dan", PASSWORD), refused),
        ("no stored password", basic("cai", ""), refused),
        ("an emoji", basic("🌱", "x"), refused),
        ("a token that is not valid", "Bearer a.b.c".to_owned(), refused),
        ("junk", "Basic !!".to_owned(), refused),
    ];
    in_parallel(cases.len(), |number| {
        let (what, authorization, expected) = &cases[number];
        let answers = ["/projects/", "/login", "/me"].map(|path| server.get_as(authorization, path));
        assert_eq!(answers.each_ref().map(|answer| answer.status), *expected, "{what}");
        for (answer, takes_tokens) in answers.iter().zip([true, false, true]).filter(|(answer, _)| answer.status != 200)
        {
            let is_token = takes_tokens && authorization.starts_with("Bearer");
            let challenge = if is_token {
                "Bearer realm=\"Goteo API\", error=\"invalid_token\""
            } else {
                "Basic realm=\"Goteo API\""
            };
            assert_eq!(answer.header("www-authenticate"), challenge, "{what}");
        }
    });
    for path in ["/", "/reports/", "/spec", "/apidocs/index.html", "/healthz"] {
        assert_eq!(server.get(path).status, 200, "{path}");
    }
}

#[test]
fn login_and_me_need_credentials_even_when_the_rest_is_open() {
    let server = Database::village().setup().with("cache_type", "simple").start();
    assert_eq!([server.get("/login").status, server.get("/me").status], [401, 401]);
    let login = server.get_as(&basic("ana", PASSWORD), "/login");
    assert_has(&login.json(), json!({"expires_in": 600, "token_type": "bearer"}));
    assert_eq!(login.header("cache-control"), "no-store");
    for name in ["ana", "bea"] {
        assert_eq!(
            figures(server.get_as(&server.bearer(name, PASSWORD), "/me").json()),
            figures(server.json(&format!("/users/{name}")))
        );
    }
}

fn hmac<M: KeyInit + Mac>(key: &str, message: &str) -> String {
    let mac = M::new_from_slice(key.as_bytes()).unwrap().chain_update(message);
    BASE64_URL_SAFE_NO_PAD.encode(mac.finalize().into_bytes())
}

#[test]
fn expired_forged_and_unsigned_tokens_are_refused() {
    let server = guarded().start();
    let claims_of = |server: &Server| -> Value {
        let token = server.bearer("ana", PASSWORD);
        serde_json::from_slice(&BASE64_URL_SAFE_NO_PAD.decode(token.split('.').nth(1).unwrap()).unwrap()).unwrap()
    };
    let sign_for = |server: &Server, algorithm: &str, key: &str, expiry: i64| {
        let mut claims = claims_of(server);
        claims["exp"] = expiry.into();
        let message =
            [json!({"alg": algorithm}), claims].map(|part| BASE64_URL_SAFE_NO_PAD.encode(part.to_string())).join(".");
        let signature = match algorithm {
            "HS256" => hmac::<Hmac<sha2::Sha256>>(key, &message),
            _ => hmac::<Hmac<sha2::Sha512>>(key, &message),
        };
        format!("{message}.{signature}")
    };
    let sign = |algorithm, key: &str, expiry| sign_for(&server, algorithm, key, expiry);
    let status = |token: &str| server.get_as(&format!("Bearer {token}"), "/me").status;
    let future = 4_000_000_000;
    let good = sign("HS256", SECRET, future);
    assert_eq!(status(&good), 200);
    let just_now = std::time::UNIX_EPOCH.elapsed().unwrap().as_secs() as i64 - 2;
    // The first part is {"alg":"none"}.
    let unsigned = format!("eyJhbGciOiJub25lIn0.{}.", good.split('.').nth(1).unwrap());
    for token in
        [sign("HS256", SECRET, just_now), sign("HS256", &SECRET.to_uppercase(), future), unsigned, "a.b.c".into()]
    {
        assert_eq!(status(&token), 401, "{token}");
    }
    let long_key = SECRET.repeat(2);
    let other = guarded().with("secret_key", &long_key).start();
    assert_eq!(other.get_as(&format!("Bearer {}", sign_for(&other, "HS512", &long_key, future)), "/me").status, 401);
}

#[test]
fn a_token_stops_when_its_account_is_closed() {
    let setup = guarded();
    let server = setup.start();
    let user = server.bearer("ana", "key-of-ana");
    let built_in = server.bearer("bot", "beep");
    server.database.run("UPDATE user SET active = 0 WHERE id = 'ana'");
    eventually(|| server.get_as(&user, "/projects/").status == 401);
    assert_eq!(setup.with("users", "").start().get_as(&built_in, "/projects/").status, 401);
}

#[test]
fn a_token_ends_with_the_key_that_made_it() {
    for change in ["`key` = 'another'", "expiration_date = '2001-01-01 00:00:00'", "user_id = 'cai'"] {
        let server = guarded().start();
        let [by_key, by_password] = ["key-of-ana", PASSWORD].map(|secret| server.bearer("ana", secret));
        server.get_as(&by_key, "/me").ok();
        server.database.run(&format!("UPDATE user_api SET {change} WHERE user_id = 'ana'"));
        eventually(|| server.get_as(&by_key, "/me").status == 401);
        server.get_as(&by_password, "/me").ok();
    }
}

#[test]
fn an_account_and_its_tokens_keep_their_remotes_and_origins() {
    let server = guarded().with("trusted_proxies", "127.0.0.1").start();
    let with = |authorization: &str, path, name, value| {
        server.call("GET", path).header("Authorization", authorization).header(name, value).send()
    };
    for (account, header, inside, outside) in [
        ("far", "X-Real-IP", "192.0.2.9", "198.51.100.1"),
        ("web", "Origin", "https://example.org", "https://example.org.example.net"),
    ] {
        let token = with(&basic(account, "beep"), "/login", header, inside).ok().json();
        for authorization in [basic(account, "beep"), format!("Bearer {}", token["access_token"].as_str().unwrap())] {
            assert_eq!(
                [inside, outside].map(|value| with(&authorization, "/calls/", header, value).status),
                [200, 401],
                "{account}"
            );
        }
    }
}

#[test]
fn a_hashed_password_works_and_a_plain_one_is_warned_of() {
    let setup = guarded();
    let mut command = setup.command(&["hash-password"]).stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    command.stdin.take().unwrap().write_all("contraseña\r\n".as_bytes()).unwrap();
    let hash = String::from_utf8(command.wait_with_output().unwrap().stdout).unwrap();
    assert!(hash.starts_with("$argon2id$"));
    let server = setup
        .with("users", format!("{{ safe = {{ password = '{}' }}, plain = {{ password = 'hunter2' }} }}", hash.trim()))
        .start();
    assert_eq!(
        in_parallel(100, |_| server.get_as(&basic("safe", "contraseña"), "/calls/").status),
        [200; 100],
        "more than the hashing queue holds"
    );
    assert_eq!(server.get_as(&basic("safe", hash.trim()), "/calls/").status, 401);
    assert!(server.log().contains("`plain` has a plain-text password") && !server.log().contains("`safe`"));
}

#[test]
fn a_refusal_does_not_tell_whether_the_user_exists_and_no_secret_is_logged() {
    let mut server = guarded().with("log_level", "debug").start();
    let [known, unknown] = ["ana", "nobody"].map(|name| server.get_as(&basic(name, "hunter2"), "/login"));
    assert_eq!((known.status, known.text()), (unknown.status, unknown.text()));
    let token = server.bearer("ana", "key-of-ana");
    server.get_as(&token, "/invests/?location=41.38879,2.15899,1&key=hunter2").ok();
    server.process.stop();
    assert!(server.log().contains("/invests/"));
    for secret in ["hunter2", "key-of-ana", &basic("ana", "key-of-ana")[6..], &token[7..], SECRET, "41.38879"] {
        assert!(!server.log().contains(secret), "{secret}");
    }
}
