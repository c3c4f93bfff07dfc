"""The dashboard, the OAuth grant and Swagger UI in Chromium. Screenshots go to target/screenshots.

Nothing leaves this machine: Leaflet is answered from its npm package, and every other outside request is aborted.
"""
import os
import re
import shutil
from pathlib import Path
from unittest import mock
from urllib.parse import parse_qs, urlsplit

import requests
from authlib.integrations.requests_client import OAuth2Session
from authlib.oauth2.rfc8414 import AuthorizationServerMetadata
from playwright.sync_api import Page, Route, expect, sync_playwright

from world import MARKUP, ROOT, World, free_port, recipes

LEAFLET = Path(os.environ.get("GOTEO_TEST_LEAFLET", ROOT / "target/leaflet/package/dist"))
FLAGS = ["--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking", "--disable-component-update", "--disable-sync"]
expect.set_options(timeout=30_000)


class Browser(World):
    def page(self, has_internet: bool = False, **options: object) -> Page:
        def outside(route: Route) -> None:
            if has_internet and route.request.url.startswith("https://unpkg.com/leaflet@1.9.4/dist/"):
                route.fulfill(path=LEAFLET / route.request.url.rsplit("/", 1)[1], headers={"Access-Control-Allow-Origin": "*"})
            else:
                route.abort()

        browser = self.enterContext(sync_playwright()).chromium.launch(executable_path=shutil.which("chromium"), args=FLAGS)
        self.addCleanup(browser.close)
        page = browser.new_page(**{"viewport": {"width": 1280, "height": 900}} | options)
        page.route(re.compile("^https://"), outside)
        errors: list[Exception] = []
        page.on("pageerror", lambda error: errors.append(error))
        self.addCleanup(lambda: self.assertEqual(errors, []))
        return page

    def settled(self, page: Page, screenshot: str = "") -> None:
        expect(page.locator('.content[aria-busy="false"]')).to_have_count(6)
        if screenshot:
            page.screenshot(path=ROOT / f"target/screenshots/{screenshot}.png", full_page=True)

    def test_the_dashboard_shows_the_api_s_figures_and_markup_as_text(self) -> None:
        url, page = self.serve(base_path="/api"), self.page(has_internet=True)
        page.goto(f"{url}/explore/")
        self.settled(page, "desktop")
        expect(page.locator("#headline dd").first).to_have_text(f"€{requests.get(f'{url}/reports/summary/').json()['pledged']:,}")
        expect(page.locator("#projects td").first).to_have_text(MARKUP)
        expect(page.locator(".chart canvas")).to_have_count(3)
        for link in page.locator(".links a").all():
            self.assertEqual(requests.get(link.get_attribute("href")).status_code, 200)

        [(latitude, longitude)] = self.sql("SELECT latitude, longitude FROM project_location WHERE id = ?", self.top)
        page.goto(f"{url}/explore/?project={self.top}&location={latitude},{longitude},20")
        self.settled(page)
        page.wait_for_timeout(1000)
        page.locator("#map").click()
        expect(page.locator(".leaflet-popup a").first).to_have_text(MARKUP)
        self.assertIsNone(page.evaluate("window.hacked"))

    def test_filters_live_in_the_url_and_work_by_keyboard(self) -> None:
        url, page = self.serve(), self.page(has_internet=True)
        page.goto(f"{url}/explore/")
        page.get_by_label("Category", exact=False).first.select_option("3")
        page.locator("[name=node]").focus()
        page.keyboard.type("goteo\n")
        expect(page).to_have_url(f"{url}/explore/?category=3&node=goteo")
        page.locator("#map.leaflet-container").focus()
        page.keyboard.press("Enter")
        expect(page).to_have_url(re.compile(r"location=40\.4000%2C-2\.0000%2C50"))
        page.locator("#map").click(position={"x": 100, "y": 300})
        expect(page).not_to_have_url(re.compile("location=40.4000"))
        page.go_back()
        page.reload()
        expect(page.locator("#chips button")).to_have_text(["Category: Cultural ✕", "Node: goteo ✕", "Area: 40.4000,-2.0000,50 ✕"])
        expect(page.locator("#projects .content")).to_have_text("Nothing matches these filters.")
        page.get_by_role("button", name="Clear").click()
        expect(page.locator("#projects tbody tr")).to_have_count(10)

    def test_a_phone_without_internet_gets_all_but_the_map_and_errors_can_be_retried(self) -> None:
        url, page = self.serve(), self.page(viewport={"width": 375, "height": 700}, color_scheme="dark")
        held: list[Route] = []
        page.route("**/reports/summary/", lambda route: held.append(route), times=1)
        page.goto(f"{url}/explore/")
        expect(page.locator("#projects td").first).to_have_text(MARKUP)
        expect(page.locator("#headline .content")).to_have_text("Loading…")
        held[0].abort()
        expect(page.locator("#headline [role=alert]")).to_contain_text("cannot be reached")
        page.get_by_role("button", name="Try again").click()
        expect(page.locator("#headline dd")).to_have_count(6)
        expect(page.locator("#map")).to_contain_text("needs the internet")
        self.settled(page, "phone")
        self.assertEqual(page.evaluate("document.documentElement.scrollWidth"), 375)
        page.goto(f"{url}/explore/?from_date=01/02/2015")
        expect(page.locator("#headline [role=alert]")).to_contain_text("ambiguous")

    def test_the_dashboard_asks_for_credentials_when_the_api_does(self) -> None:
        url, page = self.serve(auth_enabled=True), self.page()
        page.goto(f"{url}/explore/")
        page.get_by_label("User", exact=True).fill("goteo")
        page.get_by_label("API key or password").fill("wrong")
        page.keyboard.press("Enter")
        expect(page.locator("dialog [role=alert]")).to_contain_text("not valid")
        page.screenshot(path=ROOT / "target/screenshots/sign-in.png")
        page.get_by_label("API key or password").fill("goteo")
        page.keyboard.press("Enter")
        expect(page.locator("#projects td").first).to_have_text(MARKUP)
        with page.expect_download() as download:
            page.locator("#projects").get_by_text("Download CSV").click()
        self.assertIn("Niñez", Path(download.value.path()).read_text())
        page.get_by_role("button", name="Sign out").click()
        expect(page.locator("dialog")).to_be_visible()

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

    def test_swagger_ui_signs_in_with_the_code_flow(self) -> None:
        user, address = self.user_with_password("secret"), f"127.0.0.1:{free_port()}"
        receiver = f"http://{address}/apidocs/index.html/oauth-receiver.html"
        url, page = self.serve(address, auth_enabled=True, oauth_clients=f"{{docs = {{redirect_uris = ['{receiver}']}}}}"), self.page()
        page.goto(f"{url}/apidocs/index.html")
        page.locator(".auth-wrapper .authorize").click()
        flow = page.locator(".auth-container > div", has_text="authorizationCode with PKCE")
        flow.get_by_label("client_id").fill("docs")
        with page.expect_popup() as popup:
            flow.get_by_text("Authorize", exact=True).click()
        self.consent(popup.value, user)
        expect(flow).to_contain_text("Authorized")
        flow.get_by_role("button", name="Close").click()
        page.locator('.opblock-summary-path[data-path="/me"]').click()
        page.get_by_role("button", name="Try it out").click()
        page.get_by_role("button", name="Execute").click()
        expect(page.locator(".live-responses-table")).to_contain_text(user)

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
        expect(page).to_have_url(f"{client}/back#error=access_denied&state=xyz")
        page.goto(authorize)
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
        page.goto(self.stand_in(lambda *_: (200, "text/html; charset=utf-8", recipes("html", url)[0])))
        expect(page.locator("li").first).to_contain_text(MARKUP)
