"""Every page of /explore/ in Chromium. Screenshots go to target/screenshots."""
import html
import re
from itertools import cycle

import requests
from playwright.sync_api import expect

from chromium import InChromium
from world import MARKUP, ROOT

DESKTOP = {"locale": "en-GB"}
PHONE = {"locale": "es-ES", "viewport": {"width": 375, "height": 700}, "color_scheme": "dark"}
# What a page that has no bar chart shows instead.
WITHOUT_BARS = {"map": ".marks a", "replay": ".marks a", "search": ".hits a", "calls": "td a", "matchers": "td a", "nodes": "td a"}


class Explorer(InChromium):
    def paths(self) -> dict[str, str]:
        """Each page, with the project that has markup for a name on it."""
        [(call,)], [(matcher,)] = (self.sql(f"SELECT id FROM {table} ORDER BY used DESC LIMIT 1") for table in ("`call`", "matcher"))
        [(node,)] = self.sql("SELECT node FROM project WHERE id = ?", self.top)
        self.sql("INSERT OR IGNORE INTO call_project (`call`, project) VALUES (?, ?)", call, self.top)
        self.sql("INSERT OR IGNORE INTO matcher_project VALUES (?, ?, 'active')", matcher, self.top)
        self.sql("UPDATE project_lang SET name = ? WHERE id = ?", MARKUP, self.top)
        records = {"project": self.top, "call": call, "matcher": matcher, "node": node}
        self.sql("UPDATE project_location SET latitude = 41.76, longitude = -2.47, country_code = 'ES' WHERE id = ?", self.top)
        self.sql("UPDATE invest SET `call` = ? WHERE project = ?", call, self.top)
        self.sql("UPDATE project SET status = 3 WHERE id = ?", self.top)
        for table, id in (("`call`", call), ("call_lang", call), ("matcher", matcher), ("matcher_lang", matcher), ("node", node), ("node_lang", node)):
            self.sql(f"UPDATE {table} SET name = ? WHERE id = ?", MARKUP, id)
        others = {"ask": "ask?by=project&", "area": "areas/ES-SO?", "map": "map?view=41.76,-2.47,9&", "search": "search?q=n&", "replay": f"calls/{call}/replay?"}
        return {"overview": "?"} | others | {kind: f"{kind}s/{id}?" for kind, id in records.items()} | {f"{kind}s": f"{kind}s/?" for kind in list(records)[1:]}

    def test_every_page_in_two_languages_and_widths_is_whole_and_accessible(self) -> None:
        paths, url = self.paths(), self.serve(base_path="/api")
        for lang, options in (("en", DESKTOP), ("es", PHONE)):
            page, blocked = self.page(**options), []
            page.on("console", lambda message: blocked.extend([message.text] if "Content Security Policy" in message.text else []))
            for name, path in paths.items():
                with self.subTest(f"{name} in {lang}"):
                    blocked.clear()
                    self.assertEqual(page.goto(f"{url}/explore/{path}").status, 200)
                    expect(page.locator("html")).to_have_attribute("lang", lang)
                    expect(page.locator("main")).to_contain_text(MARKUP)
                    expect(page.locator("[role=alert]")).to_have_count(0)
                    if name in WITHOUT_BARS:
                        self.assertGreater(page.locator(WITHOUT_BARS[name]).count(), 0)
                    else:
                        self.assertGreater(page.locator("svg rect.bar").count(), 1)
                    self.assertEqual((page.evaluate("window.hacked"), blocked), (None, []))
                    self.assertEqual(page.evaluate("document.documentElement.scrollWidth"), page.viewport_size["width"])
                    page.screenshot(path=ROOT / f"target/screenshots/{name}-{lang}.png", full_page=True)
                    self.assert_accessible(page)
            self.assertEqual(page.goto(f"{url}/explore/projects/nowhere").status, 404)
            self.assert_accessible(page)

    def test_another_origin_can_frame_what_the_snippet_gives_and_nothing_else(self) -> None:
        paths, url, page = self.paths(), self.serve(auth_enabled=True, explorer_public=True), self.page()
        snippets: list[str] = []
        council = self.stand_in(lambda *_: (200, "text/html; charset=utf-8", "".join(snippets)))
        for path, lang in zip(paths.values(), cycle(["ca", "en"])):
            if path.startswith("search"):
                continue
            page.goto(f"{url}/explore/{path}lang={lang}")
            snippets[:] = [field.input_value() for field in page.locator("#share textarea").all()[:2]]
            page.goto(council)
            frame = page.frame_locator("iframe")
            expect(frame.locator("main")).to_contain_text(MARKUP)
            expect(frame.locator("html")).to_have_attribute("lang", lang)
            expect(frame.locator("header, #filters, #share")).to_have_count(0)
            if path.startswith("projects/"):
                self.assertEqual(page.locator("img").evaluate("(image) => image.decode().then(() => image.naturalWidth)"), 340)
        snippets[:] = [f'<iframe src="{html.escape(url)}/explore/"></iframe>']
        page.goto(council)
        self.assertEqual(page.frames[1].locator("#headline").count(), 0, "the page was framed")

    def test_filters_search_and_questions_work_by_keyboard_without_javascript(self) -> None:
        self.paths()
        url, page = self.serve(), self.page(java_script_enabled=False)
        page.goto(f"{url}/explore/?country=ES")
        page.locator("select[name=category]").select_option(label="Culture")
        page.get_by_role("button", name="Apply filters").press("Enter")
        raised = requests.get(f"{url}/stats/invests/?category=3&country=ES&measures=raised-amount").json()["items"][0]["raised-amount"]
        expect(page.locator("#headline .value").first).to_have_text(f"€{raised:,}")
        page.locator("[name=near]").fill("barcelona")
        page.keyboard.press("Enter")
        expect(page.locator("#view")).to_contain_text("donors in Spain")
        expect(page.locator("#view")).to_contain_text("projects within 50 km of Barcelona")
        page.locator("#view").get_by_text("Clear the filters").click()
        page.get_by_role("link", name="Next").press("Enter")
        expect(page.locator(".pager span")).to_contain_text("11–20 of")
        page.get_by_label("Search the projects").fill("ninez")
        page.keyboard.press("Enter")
        page.locator("#project-list .paged").get_by_role("link", name=MARKUP).press("Enter")
        expect(page.locator("h1")).to_have_text(MARKUP)

        page.goto(f"{url}/explore/map?view=41.76,-2.47,6")
        page.get_by_role("link", name="Zoom in", exact=True).press("Enter")
        expect(page.locator("#map-facts")).to_contain_text("by province")

        page.goto(f"{url}/explore/ask")
        page.locator(".tabs").get_by_text("Projects").click()
        page.get_by_label("Group by").select_option(label="Region")
        page.get_by_role("checkbox", name="Success rate").check()
        page.get_by_role("button", name="Show the answer").click()
        expect(page.locator("#answer .content > .scroll th")).to_have_text(["Region", "Raised in all", "Projects", "Success rate"])
        rows = requests.get(page.locator("#answer textarea").input_value()).json()["items"]
        expect(page.locator("#answer .content > .scroll tbody tr")).to_have_count(len(rows))

    def test_a_click_on_the_map_picks_the_centre(self) -> None:
        url, page = self.serve(), self.page()
        page.goto(f"{url}/explore/?project_location=40.42,-3.7,300")
        page.get_by_label("Radius, km").fill("20")
        page.get_by_role("button", name="Pick the centre").click()
        page.locator("#sheet").click()
        expect(page).to_have_url(re.compile(r"near=40\.4\d+%2C\+-3\.[67]\d+&radius=20#places$"))
        expect(page.locator("#view")).to_contain_text("projects within 20 km of 40.4")
        expect(page.locator(".on-wide .filter")).to_have_count(1)

    def test_a_phone_shows_the_money_column_and_no_name_runs_off_a_badge(self) -> None:
        url, page = self.serve(), self.page(**PHONE)
        page.goto(f"{url}/explore/ask?by=project,year,method")
        for cell in page.locator("#answer tbody tr").first.locator("td.number").all():
            box = cell.bounding_box()
            self.assertLessEqual(box["x"] + box["width"], 375)
        for name in ("W" * 19, "W" * 90, "字" * 30):
            self.sql("UPDATE project SET name = ?, lang = 'es' WHERE id = ?", name, self.top)
            page.goto(f"{self.serve()}/explore/projects/{self.top}/progress.svg")  # A running server would show its cached badge.
            expect(page.locator("text").first).to_contain_text(name[:19])
            self.assertLess(max(page.locator("text").evaluate_all("(all) => all.map((text) => text.getBoundingClientRect().right)")), 330)

    def test_a_town_s_report_stands_alone_on_paper(self) -> None:
        self.sql("UPDATE project_location SET latitude = 41.39, longitude = 2.16, city = 'Barcelona', country_code = 'ES', locable = 1")
        url, page = self.serve(data_license="CC0-1.0", privacy="plain"), self.page(viewport={"width": 688, "height": 1000})
        page.goto(f"{url}/explore/areas/ES-08019")
        page.emulate_media(media="print")
        projects = requests.get(f"{url}/projects/?project_area=ES-08019").json()["meta"]["total"]
        expect(page.locator("#project-list tbody tr:visible")).to_have_count(projects)
        expect(page.locator("#project-list thead:visible")).to_have_count(1)
        text = page.locator("body").inner_text()
        for part in ("Goteo in figures", f"{url}/explore/areas/ES-08019", "Data as of", "CC0-1.0"):
            self.assertIn(part, text)
        for part in ("Open the map", "Download", "Nearby", "Beyond it", "of all that the crowd gave"):
            self.assertNotIn(part, text)
        expect(page.locator("button:visible, .button:visible, input:visible")).to_have_count(0)

    def test_ask_draws_the_money_that_is_swapped_in_and_shows_every_year(self) -> None:
        url, page = self.serve(), self.page()
        page.goto(f"{url}/explore/ask?by=month&measures=pledged,invests")
        page.locator("[name=measures][value=pledged]").uncheck()
        page.locator("[name=measures][value=kept-amount]").check()
        page.get_by_role("button", name="Show the answer").click()
        expect(page.locator("#answer h3")).to_have_text("Kept · Month")
        self.assertFalse(page.locator("#answer .content > .scroll").evaluate("(box) => box.scrollHeight > box.clientHeight"))

    def test_with_the_rate_limit_spent_the_map_and_a_download_say_so(self) -> None:
        url, page = self.serve(requests_limit=1, requests_time=31_622_400), self.page()
        page.goto(f"{url}/explore/map")
        page.get_by_role("link", name="Zoom in", exact=True).click()
        expect(page.locator("#map-notice")).to_contain_text("Too many requests")
        expect(page.locator("#map-notice")).to_be_in_viewport()
        page.get_by_role("link", name="Download CSV").first.click()
        expect(page.locator("h1")).to_have_text("Too many requests")
