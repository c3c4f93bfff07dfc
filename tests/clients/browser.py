"""The OAuth flows, CORS and Swagger UI in Chromium."""
import os
from unittest import mock
from urllib.parse import parse_qs, quote, urlsplit

import requests
from authlib.integrations.requests_client import OAuth2Session
from authlib.oauth2.rfc8414 import AuthorizationServerMetadata
from playwright.sync_api import Page, expect

from chromium import InChromium
from world import MARKUP, ROOT, free_port, recipes


class Browser(InChromium):
    def consent(self, page: Page, user: str) -> None:
        page.get_by_label("User name").fill(user)
        page.get_by_label("Password").fill("secret")
        page.get_by_role("button", name="Allow").click(no_wait_after=True)

    def test_authlib_discovers_the_code_flow_and_gets_a_token(self) -> None:
        user, back = self.user_with_password("secret"), self.stand_in(lambda *_: (200, "text/html", "<p>A client</p>")) + "/back"
        url, page = self.serve(auth_enabled=True, oauth_clients=f"{{map = {{redirect_uris = ['{back}']}}}}"), self.page()
        self.enterContext(mock.patch.dict(os.environ, AUTHLIB_INSECURE_TRANSPORT="1"))
        metadata = AuthorizationServerMetadata(requests.get(f"{url}/.well-known/oauth-authorization-server").json())
        metadata.validate()
        session, verifier = self.enterContext(OAuth2Session("map", redirect_uri=back, scope="read", code_challenge_method="S256")), "v" * 50
        page.goto(session.create_authorization_url(metadata["authorization_endpoint"], code_verifier=verifier)[0])
        self.consent(page, user)
        page.wait_for_url(f"{back}?*")
        session.fetch_token(metadata["token_endpoint"], authorization_response=page.url, code_verifier=verifier)
        self.assertEqual(session.get(f"{url}/me").json()["id"], user)
        session.revoke_token(metadata["revocation_endpoint"], session.token["access_token"])
        self.assertEqual(session.get(f"{url}/me").status_code, 401)

    def test_swagger_ui_signs_in_with_the_code_flow_wherever_it_is_opened(self) -> None:
        user, address = self.user_with_password("secret"), f"127.0.0.1:{free_port()}"
        receiver = f"http://{address}/apidocs/index.html/oauth-receiver.html"
        url = self.serve(address, auth_enabled=True, oauth_clients=f"{{docs = {{redirect_uris = ['{receiver}']}}}}")
        for path in ("/apidocs/index.html", "/apidocs/", "/v1/apidocs/index.html#/calls/list_calls"):
            page = self.page()
            page.goto(url + path)
            me = page.locator(".opblock", has=page.locator('[data-path="/me"]'))
            me.locator(".opblock-summary-path").click()
            me.get_by_role("button", name="Try it out").click()
            me.get_by_role("button", name="Execute").click()
            expect(me.locator(".live-responses-table")).to_contain_text("Send a Bearer token")
            page.locator(".auth-wrapper .authorize").click()
            expect(page.get_by_role("link", name="your dashboard")).to_be_visible()
            flow = page.locator(".auth-container > div", has_text="authorizationCode with PKCE")
            flow.get_by_label("client_id").fill("docs")
            with page.expect_popup() as popup:
                flow.get_by_text("Authorize", exact=True).click()
            self.consent(popup.value, user)
            expect(flow).to_contain_text("Authorized")
            flow.get_by_role("button", name="Close").click()
            me.get_by_role("button", name="Execute").click()
            expect(me.locator(".live-responses-table")).to_contain_text(user)

    def test_the_browser_s_cache_does_not_outlive_a_logout_or_a_revocation(self) -> None:
        url = self.serve(auth_enabled=True)
        self.page()
        # A page whose requests are routed has no cache.
        page = self.browser.new_page()
        page.goto(url)
        expect(page.get_by_role("link", name="/explore/")).to_be_visible()
        # The landing page's policy allows no fetch.
        page.goto(f"{url}/apidocs/")
        status = "(headers) => fetch('/calls/', {headers, credentials: 'omit'}).then((answer) => answer.status)"
        self.assertEqual([page.evaluate(status, headers) for headers in ({"Authorization": "Basic Z290ZW86Z290ZW8="}, {})], [200, 401])
        token = requests.get(f"{url}/login", auth=("goteo", "goteo")).json()["access_token"]
        self.assertEqual(page.evaluate(status, {"Authorization": f"Bearer {token}"}), 200)
        requests.post(f"{url}/oauth/revoke", data={"token": token})
        self.assertEqual(page.evaluate(status, {"Authorization": f"Bearer {token}"}), 401)

    def test_the_implicit_grant(self) -> None:
        user = self.user_with_password("secret")
        client = self.stand_in(lambda *_: (200, "text/html", "<p>A client</p>"))
        url, page = self.serve(auth_enabled=True, oauth_clients=f"{{map = {{name = 'The Map', redirect_uris = ['{client}/back']}}}}"), self.page()
        authorize = f"{url}/oauth/authorize?response_type=token&client_id=map&state=xyz"
        page.goto(client)
        page.set_content(f'<iframe src="{authorize}"></iframe>')
        self.assertEqual(page.frames[1].locator("form").count(), 0, "the page was framed")
        page.goto(authorize)
        page.get_by_role("button", name="Deny").click()
        expect(page).to_have_url(f"{client}/back#error=access_denied&state=xyz&iss={quote(url, safe='')}")
        page.goto(authorize)
        page.get_by_label("User name").fill(user)
        page.get_by_label("Password").fill("wrong")
        page.get_by_role("button", name="Allow").click()
        expect(page.get_by_role("alert")).to_contain_text("do not match")
        expect(page.get_by_label("User name")).to_have_value(user)
        expect(page.get_by_label("Password")).to_be_focused()
        page.screenshot(path=ROOT / "target/screenshots/consent.png")
        self.consent(page, user)
        page.wait_for_url(f"{client}/back#*")
        granted = parse_qs(urlsplit(page.url).fragment)
        call = "([url, token]) => fetch(url, {headers: {Authorization: `Bearer ${token}`}}).then(async (r) => [(await r.json()).id, r.headers.has('X-Request-Id')])"
        self.assertEqual((granted["state"], page.evaluate(call, [f"{url}/me", granted["access_token"][0]])), (["xyz"], [user, True]))

    def test_a_page_may_call_with_credentials(self) -> None:
        named, other = (self.stand_in(lambda *_: (200, "text/html", "<p>A client</p>")) for _ in range(2))
        url, page = self.serve(auth_enabled=True, users=f"{{goteo = {{password = 'goteo'}}, site = {{password = 'x', cors = ['{named}']}}}}"), self.page()
        call = """([url, withCredentials]) => new Promise((done) => {
            const request = Object.assign(new XMLHttpRequest(), {withCredentials, onloadend: () => done(request.status)});
            request.open("GET", url);
            request.setRequestHeader("Authorization", `Basic ${btoa("goteo:goteo")}`);
            request.send();
        })"""
        calls = (("/projects/", True), ("/projects", True), ("/projects/nowhere", True), ("/login", False), ("/login", True))
        for origin, expected in ((named, [200, 200, 404, 200, 200]), (other, [200, 200, 404, 200, 0])):
            page.goto(origin)
            self.assertEqual([page.evaluate(call, [url + path, remembered]) for path, remembered in calls], expected)

    def test_swagger_ui_and_the_browser_recipe_work_offline(self) -> None:
        url, page = self.serve(), self.page()
        page.goto(f"{url}/apidocs/index.html")
        page.locator('.opblock-summary-path[data-path="/calls/"]').click()
        page.get_by_role("button", name="Try it out").click()
        page.get_by_role("button", name="Execute").click()
        expect(page.locator(".live-responses-table")).to_contain_text("amount-peers")
        page.get_by_placeholder("limit").fill("all")
        page.locator('tr[data-param-name="format"] select').select_option("csv")
        page.get_by_role("button", name="Execute").click()
        expect(page.locator(".request-url")).to_contain_text("limit=all")
        page.goto(self.stand_in(lambda *_: (200, "text/html; charset=utf-8", recipes("html", url)[0])))
        expect(page.locator("li").first).to_contain_text(MARKUP)

    def test_event_source_and_the_counter_of_the_recipes_show_a_donation(self) -> None:
        url, page = self.serve(stats_max_age=0.1), self.page()
        counter, ticker = recipes("html", url)[1:]
        page.goto(self.stand_in(lambda *_: (200, "text/html; charset=utf-8", counter)))
        expect(page.locator("#raised")).to_contain_text("€")
        before = page.locator("#raised").text_content()
        other = self.page()
        with other.expect_response(lambda response: "/events/" in response.url):
            other.goto(self.stand_in(lambda *_: (200, "text/html; charset=utf-8", ticker)))
        [(project,)] = self.sql("SELECT project.id FROM project JOIN project_location USING (id) WHERE status = 4 AND city = 'Barcelona' LIMIT 1")
        self.sql("INSERT INTO invest (id, user, project, amount, status) VALUES (900001, 'someone', ?, 4321, 1)", project)
        expect(other.locator("li")).to_have_text([f"4321 € to {project}"])
        expect(page.locator("#raised")).not_to_have_text(before)
