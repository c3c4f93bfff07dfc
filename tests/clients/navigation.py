"""Back, the links' filters and the ask form, in Chromium and in Firefox. Playwright drives no stock Firefox, so these use WebDriver."""
import os
import shutil
from typing import Callable

from selenium import webdriver
from selenium.webdriver.common.by import By
from selenium.webdriver.remote.webelement import WebElement
from selenium.webdriver.support.select import Select

from chromium import FLAGS
from world import World


def installed(program: str) -> str:
    """Without a path, Selenium would download a driver."""
    path = shutil.which(program)
    assert path, f"{program} is not installed"
    return path


class Navigation:
    """The tests, for a `World` that has `launch`."""

    launch: Callable[[], webdriver.Remote]

    def setUp(self) -> None:
        super().setUp()
        self.url = self.serve()
        self.browser = self.launch()
        self.addCleanup(self.browser.quit)
        self.browser.set_window_size(1280, 800)

    def open(self, path: str) -> None:
        self.browser.get(f"{self.url}/explore/{path}")

    def find(self, selector: str) -> WebElement:
        return self.browser.find_element(By.CSS_SELECTOR, selector)

    def field(self, name: str) -> Select:
        return Select(self.find(f"select[name={name}]"))

    def leave(self, act: Callable[[], None]) -> None:
        before = self.browser.current_url
        act()
        self.eventually(lambda: self.browser.current_url != before and self.browser.execute_script("return document.readyState") == "complete")

    def click(self, selector: str) -> None:
        self.leave(self.find(selector).click)

    def test_after_back_the_form_agrees_with_the_figures(self) -> None:
        self.open("?lang=en")
        raised = {}
        for category in ("Culture", "Education"):
            self.field("category").select_by_visible_text(category)
            self.click("#filters button")
            raised[category] = self.find("#headline .value").text
        self.assertNotEqual(raised["Culture"], raised["Education"])
        self.leave(self.browser.back)
        self.eventually(lambda: self.field("category").first_selected_option.text == "Culture")
        self.assertEqual(self.find("#headline .value").text, raised["Culture"])
        self.assertIn("category “Culture”", self.find("#view").text)

    def test_links_keep_the_filters_and_the_page(self) -> None:
        self.open("?lang=en&from_date=2016-06&project_country=ES")
        sentence, figure = self.find("#view").text, self.find("#channels b").text
        self.click("#channels li a")
        self.assertEqual((self.find("#view").text, self.find("#headline .value").text), (sentence, figure))
        channel = self.find("h1").text
        self.leave(self.browser.find_element(By.LINK_TEXT, "Ask").click)
        self.assertIn(f"channel “{channel}”; projects in Spain; from 1 Jun 2016", self.find("#view").text)

        self.open("?lang=en&from_date=2016-06")
        year, figure = self.find("#over-time .plot a").get_attribute("aria-label").split(": ")
        self.click("#over-time .plot a rect")
        self.assertEqual((year, self.find("#headline .value").text), ("2016", figure))
        self.assertIn("from 1 Jun 2016; up to 31 Dec 2016", self.find("#view").text)

        self.open("?lang=en&page=1")
        self.click("header a[lang=es]")
        self.assertIn("11–20", self.find(".pager span").text)

    def test_the_ask_form_keeps_its_chart_and_sends_its_filters(self) -> None:
        self.open("ask?lang=en")
        chart = self.find("#answer .plot").get_attribute("innerHTML")
        self.click("#question button")
        self.assertEqual(self.find("#answer .plot").get_attribute("innerHTML"), chart)
        is_in_view = "const { top, bottom } = arguments[0].getBoundingClientRect(); return top >= 0 && bottom <= innerHeight"
        self.eventually(lambda: self.browser.execute_script(is_in_view, self.find("#answer .plot")))

        self.field("by").select_by_visible_text("Category")
        self.field("chart").select_by_visible_text("Donors")
        self.browser.execute_script("arguments[0].value = '2018-03-01'", self.find("[name=from_date]"))
        self.click("#question button")
        self.assertEqual(self.find("#answer h3").text, "Donors · Category")
        self.assertIn("from 1 Mar 2018", self.find("#answer").text)

        self.find("[name=measures][value=donors]").click()
        self.click("#question button")
        self.assertEqual(self.find("#answer h3").text, "Raised · Category")


class InChromium(Navigation, World):
    def launch(self) -> webdriver.Remote:
        options = webdriver.ChromeOptions()
        options.binary_location = shutil.which("chromium")
        for flag in ["--headless", *FLAGS, *(["--no-sandbox"] if os.geteuid() == 0 else [])]:
            options.add_argument(flag)
        return webdriver.Chrome(options, webdriver.ChromeService(installed("chromedriver")))


class InFirefox(Navigation, World):
    def launch(self) -> webdriver.Remote:
        options = webdriver.FirefoxOptions()
        options.binary_location = shutil.which("firefox-esr") or shutil.which("firefox")
        options.add_argument("--headless")
        return webdriver.Firefox(options, webdriver.FirefoxService(installed("geckodriver")))
