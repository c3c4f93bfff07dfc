"""Chromium with the network closed: any request that is not for this machine is aborted, and fails the test."""
import os
import re
import shutil
from pathlib import Path

from playwright.sync_api import Browser, Page, Route, expect, sync_playwright

from world import ROOT, World

AXE = Path(os.environ.get("GOTEO_TEST_AXE", ROOT / "target/axe/package/axe.min.js"))
FLAGS = ["--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking", "--disable-component-update", "--disable-sync"]
expect.set_options(timeout=30_000)


class InChromium(World):
    browser: Browser | None = None

    def page(self, **options: object) -> Page:
        faults: list[object] = []

        def outside(route: Route) -> None:
            faults.append(route.request.url)
            route.abort()

        if not self.browser:
            self.browser = self.enterContext(sync_playwright()).chromium.launch(executable_path=shutil.which("chromium"), args=FLAGS)
            self.addCleanup(self.browser.close)
        page = self.browser.new_page(**{"viewport": {"width": 1280, "height": 900}} | options)
        page.route(re.compile(r"^https?://(?!127\.0\.0\.1[:/])"), outside)
        page.on("pageerror", lambda error: faults.append(error))
        self.addCleanup(lambda: self.assertEqual(faults, []))
        return page

    def assert_accessible(self, page: Page) -> None:
        page.evaluate("document.querySelectorAll('details').forEach((details) => details.open = true)")
        page.evaluate(AXE.read_text())
        found = page.evaluate("axe.run({resultTypes: ['violations']}).then((results) => results.violations)")
        serious = [(fault["id"], fault["nodes"][0]["html"]) for fault in found if fault["impact"] in ("serious", "critical")]
        self.assertEqual(serious, [])
