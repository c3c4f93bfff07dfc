//! Prefixes, redirects, methods, CORS and bodies.

use crate::support::*;

#[test]
fn every_route_is_served_bare_and_under_v1() {
    let server = village();
    for prefix in ["", "/v1"] {
        assert_has(
            &server.json(&format!("{prefix}/")),
            json!({"version": "1.2", "links": {"spec": format!("{prefix}/spec")}}),
        );
        assert_eq!(server.ids(&format!("{prefix}/calls/")), "c1");
    }
    assert!(server.json("/v1")["endpoints"]["/projects/{id}"].is_string());
    assert_has(&server.get("/v2/projects/").json(), json!({"error": 404}));
}

#[test]
fn a_wrong_final_slash_is_redirected_with_its_prefix_and_query() {
    let server = village();
    for (path, location) in [
        ("/projects?limit=2&lang=en", "/projects/?limit=2&lang=en"),
        ("/v1/projects/huerto/", "/v1/projects/huerto"),
        ("/v1/projects/a%0D%0Ab/donors", "/v1/projects/a%0D%0Ab/donors/"),
        ("/reports/money", "/reports/money/"),
    ] {
        let answer = server.get(path);
        assert_eq!(
            (answer.status, answer.header("location"), answer.header("access-control-allow-origin")),
            (301, location, "*")
        );
    }
    assert_eq!(server.json("/digests/licenses")["endpoint"], "/licenses/");
}

#[test]
fn head_has_the_length_of_get_and_other_methods_are_refused() {
    let server = village();
    let head = server.raw("HEAD /projects/huerto HTTP/1.1\r\nHost: x\r\nConnection: close\r\n\r\n");
    assert!(
        head.ends_with("\r\n\r\n")
            && head.contains(&format!("content-length: {}\r\n", server.get("/projects/huerto").bytes.len())),
        "{head}"
    );
    let answer = server.call("DELETE", "/projects/huerto").send();
    assert_eq!(
        (answer.status, answer.header("allow"), answer.json()["error"].as_u64()),
        (405, "GET, HEAD, OPTIONS", Some(405))
    );
}

#[test]
fn a_preflight_needs_no_credentials() {
    let server = Database::village().setup().with("auth_enabled", true).start();
    let answer = server
        .call("OPTIONS", "/projects/")
        .header("Origin", "https://example.org")
        .header("Access-Control-Request-Method", "GET")
        .send()
        .ok();
    assert!(answer.header("access-control-allow-headers").contains("Authorization"));
    assert_eq!(server.get("/projects/").header("access-control-allow-origin"), "*");
}

#[test]
fn parameters_may_come_in_the_body_of_a_get() {
    let server = village();
    for body in ["node=barcelona&category=1", r#"{"node": ["barcelona"], "category": 1}"#] {
        assert_has(&server.call("GET", "/projects/").body(body).send().json(), json!({"items": [{"id": "radio"}]}));
    }
    assert_eq!(server.call("GET", "/projects/").body("{broken").send().status, 400);
}

#[test]
fn a_bad_parameter_is_named_with_its_cause() {
    let server = village();
    assert!(server.blames("/projects/?from_date=01/02/2015", "from_date").contains("ambiguous"));
    assert!(server.blames("/projects/?location=0,0,501", "location").contains("500"));
    assert!(server.blames("/invests/?type=gift", "type").contains("drop, pool, payment"));
    assert_eq!(server.ids("/categories/?limit=nonsense&page=-1"), "2 1");
}

#[test]
fn base_path_works_whether_or_not_the_proxy_takes_it_off() {
    let server = Database::village().setup().with("base_path", "api/").start();
    assert!(server.url.ends_with("/api"));
    assert_eq!(server.json("/v1/projects/?limit=1")["meta"]["next"], "/api/v1/projects/?limit=1&page=1");
    assert_eq!(server.json("/spec")["servers"][0]["url"], "/api/v1");
    assert_eq!(Call::new("GET", format!("http://{}/calls", server.address())).send().header("location"), "/api/calls/");
}

#[test]
fn remembered_credentials_work_on_public_routes_and_on_personal_ones_only_from_a_named_origin() {
    let server = crate::access::guarded().start();
    let named = "https://example.org";
    let other = "https://example.net";
    for (path, is_public) in [
        ("/projects/", true),
        ("/projects", true),
        ("/nowhere", true),
        ("/spec", true),
        ("/login", false),
        ("/v1/me/", false),
        ("/subscriptions/", false),
        ("/oauth/authorize", false),
    ] {
        for (method, origin) in [("GET", named), ("GET", other), ("OPTIONS", named), ("OPTIONS", other)] {
            let answer = server.call(method, path).header("Origin", origin).send();
            let allowed = ["origin", "credentials"].map(|name| answer.header(&format!("access-control-allow-{name}")));
            assert_eq!(
                allowed,
                if is_public || origin == named { [origin, "true"] } else { ["*", ""] },
                "{method} {path}"
            );
            assert!(answer.header("vary").contains("Origin"));
        }
    }
}

#[test]
fn no_cache_beyond_the_server_gives_an_answer_to_the_wrong_caller() {
    let server = Database::village().setup().with("cache_type", "simple").with("auth_enabled", true).start();
    let key = basic("ana", "key-of-ana");
    let with_key = server.get_as(&key, "/calls/").ok();
    assert!(with_key.header("vary").contains("Authorization") && with_key.header("cache-control").contains("max-age"));
    let with_token = server.get_as(&server.bearer("ana", PASSWORD), "/calls/").ok();
    assert_eq!(with_token.header("cache-control"), "private, no-cache");
    let with_body = server.call("GET", "/calls/").header("Authorization", &key).body("call=c9").send().ok();
    assert_eq!(with_body.header("cache-control"), "no-store");
}

#[test]
fn a_browser_gets_a_page_at_the_root_and_other_clients_the_index() {
    let server = village();
    let get = |accept| server.call("GET", "/").header("Accept", accept).send().ok();
    let page = get("text/html,application/xhtml+xml,application/xml;q=0.9,*/*;q=0.8").text();
    assert!(page.contains("href=\"/explore/\"") && page.contains("href=\"/apidocs/index.html\""), "{page}");
    for accept in ["*/*", "application/json", "text/html, image/gif, image/jpeg, *; q=.2, */*; q=.2"] {
        assert_eq!(get(accept).json()["version"], "1.2", "{accept}");
    }
}
