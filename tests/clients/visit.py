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
        rows = requests.get(f"{url}/stats/invests/?call={call}&by=source&measures=raised-amount").json()["items"]
        self.assertEqual([row["source"] for row in rows], ["crowd", "call"])
        expect(page.locator("#player .value")).to_have_text([f"€{row['raised-amount']:,}" for row in rows])
        for kind, row in enumerate(rows):
            cells = page.locator(f"[data-kind='{kind}']").all_text_contents()
            self.assertEqual(sum(int(re.sub(r"\D", "", cell)) for cell in cells), row["raised-amount"])

    def test_a_new_visitor_finds_a_town_parts_its_projects_and_plays_a_call(self) -> None:
        url, page = self.serve(), self.page()
        page.goto(f"{url}/explore/")
        page.locator("header").get_by_role("searchbox").fill("bárcelona")
        page.keyboard.press("Enter")
        page.locator("#found-areas li", has_text="municipality").get_by_role("link").click()
        raised = requests.get(f"{url}/stats/invests/?project_area=ES-08019&measures=raised-amount").json()["items"][0]["raised-amount"]
        expect(page.locator("#area-projects .value").first).to_have_text(f"€{raised:,}")

        page.get_by_role("link", name="Open the map").click()
        for _ in range(4):
            page.get_by_role("link", name="Zoom out", exact=True).click()
        zoom = view_of(page)[2]
        joined, lone = page.locator(".on-wide .joined[data-view]"), page.locator(".on-wide .lone")
        together = joined.first.locator("text").text_content()
        self.assertGreater(int(together), 1)
        while zoom < 9 or lone.count() < 2:
            with page.expect_response(re.compile("view=")):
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
        expect(page.locator("h1")).to_have_text("Aragon")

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

    def test_on_a_phone_marks_fit_a_finger_and_a_double_tap_zooms(self) -> None:
        url, phone = self.serve(), self.page(viewport={"width": 375, "height": 700}, has_touch=True, is_mobile=True)
        phone.goto(f"{url}/explore/map?view=40,-3,6")
        phone.locator("#atlas").scroll_into_view_if_needed()
        self.assertGreaterEqual(min(mark.bounding_box()["width"] for mark in phone.locator(".on-narrow .marks circle").all()), 24)
        box = phone.locator("#atlas").bounding_box()
        phone.clock.install()
        phone.clock.pause_at(phone.evaluate("Date.now()") / 1000 + 60)
        for _ in range(2):
            phone.touchscreen.tap(box["x"] + box["width"] / 2, box["y"] + box["height"] / 2)
        phone.clock.resume()
        self.assertEqual(view_of(phone)[2], 7)

    def test_an_embedded_map_lets_its_host_scroll(self) -> None:
        url = self.serve()
        frame = f'<iframe src="{url}/explore/map?embed=1&view=40,-3,6" style="width: 100%; height: 1500px"></iframe>'
        host = self.stand_in(lambda *_: (200, "text/html", f'<meta name="viewport" content="width=device-width">{frame}<div style="height: 3000px"></div>'))
        for has_touch in (False, True):
            page = self.page(viewport={"width": 375, "height": 700}, has_touch=has_touch, is_mobile=has_touch)
            page.goto(host)
            box = page.frame_locator("iframe").locator("#atlas.movable").bounding_box()
            x, y = 180, box["y"] + 200
            if has_touch:
                finger = page.context.new_cdp_session(page)
                for kind, step in [("touchStart", 0), *(("touchMove", step) for step in range(1, 11))]:
                    finger.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": [{"x": x, "y": y - 15 * step}]})
                finger.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})
            else:
                page.mouse.move(x, y)
                page.mouse.wheel(0, 150)
            self.eventually(lambda: page.evaluate("scrollY") > 100)
            expect(page.frame_locator("iframe").locator("#atlas:not([aria-busy]) #sheet")).to_have_attribute("data-view", "40,-3,6")

    def test_in_a_sandboxed_frame_links_and_forms_work_and_no_tile_goes_without_a_referer(self) -> None:
        referers = []
        tiles = "http://127.0.0.1:9"
        url, page = self.serve(explorer_tiles=tiles + "/{z}/{x}/{y}.png", explorer_tiles_credit="Tiles"), self.page()
        page.route(f"{tiles}/**", lambda route: (referers.append(route.request.headers.get("referer")), route.abort()))
        frames = [f'<iframe src="{url}/explore/?embed=1" width="1000" height="5000"></iframe>']
        host = self.stand_in(lambda *_: (200, "text/html", frames[0]))
        page.goto(host)
        self.eventually(lambda: page.wait_for_timeout(50) or referers)
        self.assertEqual(set(referers), {f"{url}/"})

        frames[0] = frames[0].replace("<iframe", '<iframe sandbox="allow-scripts"')
        page.goto(host)
        frame = page.frame_locator("iframe")
        expect(frame.locator("image[href]")).to_have_count(0)
        frame.get_by_label("Search the projects").fill("ninez")
        frame.get_by_role("button", name="Search").click()
        expect(frame.locator(".pager")).to_contain_text("1–1 of 1")
        page.frames[1].wait_for_load_state()
        frame.locator("#project-list td a").click()
        expect(frame.locator("#progress")).to_be_visible()
        self.assertNotIn(None, referers)

        # WordPress opens what a frame with its secret asks for.
        frames[0] = frames[0].replace("embed=1", "embed=1#?secret=abc") + "<script>onmessage = ({ data }) => { window.asked = data }</script>"
        page.goto(host)
        frame.get_by_role("link", name="Open the whole page").click()
        self.eventually(lambda: page.evaluate("window.asked") == {"message": "link", "value": f"{url}/explore/", "secret": "abc"})

    def test_a_live_page_keeps_the_reader_s_place_and_drops_a_withdrawn_project(self) -> None:
        self.sql("UPDATE project SET status = 3 WHERE id = ?", self.top)
        url, page = self.serve(stats_max_age=0.2), self.page()
        page.clock.install()
        page.goto(f"{url}/explore/projects/{self.top}")
        page.locator("#running-total summary").click()
        table = page.locator("#running-total .scroll")
        table.focus()
        table.evaluate("(box) => { box.scrollTop = 500 }")
        before = table.text_content()
        self.sql("INSERT INTO invest (id, user, project, amount, status, method, invested) SELECT 9000000, owner, id, 1, 1, 'tpv', published FROM project WHERE id = ?", self.top)
        self.eventually(lambda: page.clock.fast_forward(15_000) or table.text_content() != before)
        self.assertEqual(table.evaluate("(box) => [box.scrollTop, box === document.activeElement]"), [500, True])

        self.sql("UPDATE project SET status = 1 WHERE id = ?", self.top)
        self.eventually(lambda: page.clock.fast_forward(15_000) or page.locator("h1").text_content() == "There is no such page")
        expect(page.locator(".tiles, .plot")).to_have_count(0)

    def test_a_running_campaign_updates_itself_for_an_hour_and_rests_while_hidden(self) -> None:
        self.sql("UPDATE project SET status = 3 WHERE id = ?", self.top)
        url, page, asked = self.serve(auth_enabled=True, explorer_public=True, requests_limit=50, requests_time=31_622_400), self.page(), []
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
        self.assertGreater(int(requests.get(f"{url}/explore/").headers["X-RateLimit-Remaining"]), 40)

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

    def test_a_chart_is_saved_as_an_svg_and_a_png(self) -> None:
        url, page = self.serve(), self.page()
        page.goto(f"{url}/explore/")
        saved = []
        for control in (page.locator("#over-time a.picture"), page.locator("#over-time .as-png")):
            with page.expect_download() as download:
                control.click()
            saved.append((download.value.suggested_filename, download.value.path().read_bytes()[:4]))
        self.assertEqual(saved, [("goteo-over-time.svg", b"<?xm"), ("goteo-over-time.png", b"\x89PNG")])
