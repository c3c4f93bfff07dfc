"""The pages that move, in Chromium: the map, a call's replay and a running campaign."""
import re
from urllib.parse import parse_qs, urlsplit

import requests
from playwright.sync_api import Page, expect

from chromium import InChromium

HOUR_MS = 3_600_000


def view_of(page: Page) -> list[float]:
    """The latitude, longitude and zoom in the URL, once the map is drawn for them."""
    expect(page.locator("#atlas[aria-busy]")).to_have_count(0)
    [in_url] = parse_qs(urlsplit(page.evaluate("location.href")).query)["view"]
    expect(page.locator("#sheet")).to_have_attribute("data-view", in_url)
    return [float(number) for number in in_url.split(",")]


class Visit(InChromium):
    def busiest_call(self) -> str:
        [(call,)] = self.sql("SELECT id FROM `call` ORDER BY used DESC LIMIT 1")
        return call

    def assert_final_totals(self, page: Page, url: str, call: str) -> None:
        rows = requests.get(f"{url}/stats/invests/?call={call}&by=source&measures=kept-amount").json()["items"]
        self.assertEqual([row["source"] for row in rows], ["crowd", "call"])
        expect(page.locator("#player .value")).to_have_text([f"€{row['kept-amount']:,}" for row in rows])
        for kind, row in enumerate(rows):
            cells = page.locator(f"[data-kind='{kind}']").all_text_contents()
            self.assertEqual(sum(int(re.sub(r"\D", "", cell)) for cell in cells), row["kept-amount"])

    def test_a_new_visitor_finds_a_town_parts_its_projects_and_plays_a_call(self) -> None:
        url, page = self.serve(), self.page()
        page.goto(f"{url}/explore/")
        page.locator("header").get_by_role("searchbox").fill("bárcelona")
        page.keyboard.press("Enter")
        page.locator("#found-areas li", has_text="municipality").get_by_role("link").click()
        raised = requests.get(f"{url}/stats/invests/?project_area=ES-08019&measures=kept-amount").json()["items"][0]["kept-amount"]
        expect(page.locator("#area-projects .value").first).to_have_text(f"€{raised:,}")

        page.get_by_role("link", name="Open the map").click()
        for _ in range(4):
            page.get_by_role("link", name="Zoom out", exact=True).click()
        zoom = view_of(page)[2]
        joined, lone = page.locator(".on-wide .joined[data-view]"), page.locator(".on-wide .lone")
        together = joined.first.locator("text").text_content()
        self.assertGreater(int(together), 1)
        while zoom < 9 or lone.count() < 2:
            joined.first.click()
            self.assertGreater(view_of(page)[2], zoom)
            zoom = view_of(page)[2]
        name, view = lone.first.locator("title").text_content().split(". ")[0], view_of(page)
        lone.first.locator("circle").click()
        expect(page.locator("h1")).to_have_text(name)
        page.go_back()
        self.assertEqual(view_of(page), view)

        page.goto(f"{url}/explore/calls/")
        page.locator("#all-funds td a").first.click()
        call = page.url.rsplit("/", 1)[1]
        page.clock.install()
        page.get_by_role("link", name="Replay it").click()
        page.get_by_role("button", name="Pause").click()
        paused = page.get_by_role("slider").input_value()
        page.clock.run_for(5_000)
        self.assertEqual(page.get_by_role("slider").input_value(), paused)
        page.get_by_role("button", name="Play").click()
        page.clock.run_for(2_000)
        self.assertGreater(page.locator(".trails .later").count(), 0)
        page.clock.run_for(40_000)
        expect(page.get_by_role("button", name="Play")).to_be_visible()
        self.assert_final_totals(page, url, call)

    def test_a_replay_stands_still_for_who_prefers_that(self) -> None:
        url, call = self.serve(), self.busiest_call()
        count_dots = "window.dots = 0; const animate = Element.prototype.animate; Element.prototype.animate = function (...all) { dots++; return animate.apply(this, all) }"
        moving, still = self.page(), self.page(reduced_motion="reduce")
        for page in (moving, still):
            page.add_init_script(count_dots)
            page.goto(f"{url}/explore/calls/{call}/replay?embed=1")
        self.assertGreater(moving.evaluate("dots"), 0)
        self.assert_final_totals(still, url, call)
        last = still.locator("#player .value").first.text_content()
        still.get_by_role("slider").press("Home")
        expect(still.locator("#player .value").first).not_to_have_text(last)
        still.get_by_role("button", name="Play").click()
        expect(still.get_by_role("slider")).not_to_have_value("0")
        self.assertEqual(still.evaluate("dots"), 0)

    def test_the_map_moves_by_mouse_keyboard_and_touch(self) -> None:
        url, page = self.serve(), self.page()
        page.goto(f"{url}/explore/map?view=40,-3,6&category=2#places")
        atlas = page.locator("#atlas")
        atlas.hover()
        box = atlas.bounding_box()
        page.mouse.down()
        page.mouse.move(box["x"] + box["width"] / 4, box["y"] + box["height"] / 2, steps=3)
        page.mouse.up()
        # A quarter of the map, which is 21.1 degrees wide.
        self.assertEqual([round(number, 1) for number in view_of(page)], [40, 2.3, 6])
        atlas.hover()
        page.mouse.wheel(0, -200)
        expect(page.locator("#map-facts")).to_contain_text("by province")
        for key in ("ArrowUp", "-"):
            atlas.press(key)
        latitude, _, zoom = view_of(page)
        self.assertEqual((round(latitude), zoom), (41, 6))
        page.get_by_label("Shade by").select_option(label="Donors there")
        page.locator("#shading button").click()
        expect(page.locator("#map-facts")).to_contain_text("Donors there, by region")
        self.assertEqual((view_of(page)[0], page.locator("#view").count()), (latitude, 1))
        page.locator(".on-wide a[href*='ES-AR?'] path").click()
        expect(page.locator("h1")).to_have_text("Aragón")

        phone = self.page(viewport={"width": 375, "height": 700}, has_touch=True, is_mobile=True)
        phone.goto(f"{url}/explore/map?view=40,-3,6")
        phone.locator("#atlas").scroll_into_view_if_needed()
        box, fingers = phone.locator("#atlas").bounding_box(), phone.context.new_cdp_session(phone)

        def gesture(*moments: list[int]) -> None:
            for kind, offsets in zip(["touchStart", *["touchMove"] * (len(moments) - 1), "touchEnd"], [*moments, []]):
                points = [{"x": box["x"] + box["width"] / 2 + offset, "y": box["y"] + box["height"] / 2} for offset in offsets]
                fingers.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": points})

        gesture([-30, 30], [-45, 45], [-60, 60])
        self.assertAlmostEqual(view_of(phone)[2], 7, delta=0.1)
        gesture([0], [-40], [-80])
        self.assertGreater(view_of(phone)[1], -1)

    def test_a_running_campaign_updates_itself_for_an_hour_and_rests_while_hidden(self) -> None:
        self.sql("UPDATE project SET status = 3 WHERE id = ?", self.top)
        url, page, asked = self.serve(auth_enabled=True, explorer_public=True, requests_limit=5, requests_time=31_622_400), self.page(), []
        page.on("request", lambda request: asked.append(request.url) if "/live?" in request.url else None)
        page.clock.install()
        page.goto(f"{url}/explore/projects/{self.top}?embed=1")
        expect(page.locator("#live")).to_be_visible()
        self.sql("UPDATE project SET amount = amount + 1 WHERE id = ?", self.top)
        self.sql("INSERT INTO invest (id, user, project, amount, status, method) SELECT 9000000, owner, id, 1, 1, 'tpv' FROM project WHERE id = ?", self.top)
        started = page.evaluate("Date.now()")
        while page.evaluate("Date.now()") < started + HOUR_MS:
            page.clock.fast_forward(15_000)
            page.wait_for_timeout(30)
        self.assertGreater(len(asked), 20)
        self.eventually(lambda: page.clock.fast_forward(15_000) or page.locator("#progress .value").first.text_content() == "€1,000,000")
        self.assertEqual(requests.get(f"{url}/explore/").headers["X-RateLimit-Remaining"], "3")

        hide = "(hidden) => { Object.defineProperty(document, 'hidden', { value: hidden, configurable: true }); document.dispatchEvent(new Event('visibilitychange')) }"
        page.evaluate(hide, True)
        asked.clear()
        page.clock.run_for(HOUR_MS)
        self.assertEqual(asked, [])
        self.sql("UPDATE project SET status = 4 WHERE id = ?", self.top)
        self.sql("UPDATE invest SET amount = 2 WHERE id = 9000000")
        page.evaluate(hide, False)
        self.eventually(lambda: page.clock.fast_forward(15_000) or "Funded" in page.locator(".kind").text_content())
        expect(page.locator("#live")).to_be_hidden()

    def test_an_oembed_frame_fits_its_page(self) -> None:
        url = self.serve()
        for path in ("", f"projects/{self.top}", f"calls/{self.busiest_call()}/replay", "areas/ES-08019", "map", "ask"):
            for width in (800, 375):
                height = requests.get(f"{url}/explore/oembed", {"url": f"{url}/explore/{path}", "maxwidth": width}).json()["height"]
                page = self.page(viewport={"width": width, "height": 100})
                page.goto(f"{url}/explore/{path}?embed=1")
                needed = page.evaluate("document.documentElement.scrollHeight")
                self.assertTrue(0.7 * height < needed <= height, (path, width, needed))
                page.close()
