"""Chromium, driven as a user would drive it."""
import os
import shutil

from selenium import webdriver
from selenium.common.exceptions import JavascriptException, StaleElementReferenceException
from selenium.webdriver import ActionChains, Keys
from selenium.webdriver.chrome.service import Service
from selenium.webdriver.common.by import By

from harness import ROOT, until

AXE = ROOT / "build/node/node_modules/axe-core/axe.min.js"
FLAGS = ["--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking",
         "--disable-component-update", "--disable-sync", "--disable-dev-shm-usage", "--hide-scrollbars",
         "--force-prefers-reduced-motion"]


class Browser:
    def __init__(self):
        options = webdriver.ChromeOptions()
        options.binary_location = shutil.which("chromium")
        for flag in FLAGS + (["--no-sandbox"] if os.geteuid() == 0 else []):
            options.add_argument(flag)
        options.set_capability("goog:loggingPrefs", {"browser": "ALL"})
        self.driver = webdriver.Chrome(service=Service(shutil.which("chromedriver")), options=options)
        self.run = self.driver.execute_script
        self.quit = self.driver.quit

    def emulate(self, what, **settings):
        self.driver.execute_cdp_cmd(f"Emulation.set{what}", settings)

    def resize(self, width, height):
        self.emulate("DeviceMetricsOverride", width=width, height=height, deviceScaleFactor=1, mobile=width < 700)

    def find(self, selector, text=""):
        """Waits for the first element that matches, and has that text in it."""
        def look():
            try:
                return self.run("return [...document.querySelectorAll(arguments[0])]"
                                ".find((each) => each.textContent.includes(arguments[1]))", selector, text)
            except JavascriptException:  # the page is being replaced
                return None
        try:
            return until(look, f"{selector} {text}")
        except AssertionError as error:
            raise AssertionError(f"{error}\n{self.text()}\n{self.complaints()}") from None

    def click(self, selector, text=""):
        def clicked():
            try:
                element = self.find(selector, text)
                self.run("arguments[0].scrollIntoView({block: 'center'})", element)
                element.click()
                return True
            except StaleElementReferenceException:  # a list was drawn anew
                return False
        until(clicked)

    def press(self, selector, text=""):
        """By keyboard, so it cannot miss while what is above is still being filled in."""
        self.run("arguments[0].focus()", self.find(selector, text))
        ActionChains(self.driver).send_keys(Keys.ENTER).perform()

    def type(self, selector, text):
        element = self.find(selector)
        element.clear()
        element.send_keys(text)

    def set_date(self, selector, date):
        """The order of its keys would depend on the browser's language."""
        self.run("arguments[0].value = arguments[1]; arguments[0].dispatchEvent(new Event('change'))",
                 self.find(selector), date)

    def text(self):
        return self.driver.find_element(By.TAG_NAME, "body").text

    def log_in(self, address, user, password):
        self.driver.delete_all_cookies()
        self.driver.get("about:blank")
        self.driver.get(address)
        self.type("[name=user]", user)
        self.type("[name=password]", password + "\n")
        self.find("[data-page]")

    def go(self, page, query=""):
        """Shows a page afresh."""
        self.run("document.querySelector('[data-page]').removeAttribute('data-page');"
                 "location.hash = `${arguments[0]}?${arguments[1]}&${Math.random()}`", page, query)
        self.find(f"[data-page={page}]")

    def complaints(self):
        """What the console has got since the last call. A breach of the content security policy is among them."""
        return [entry["message"] for entry in self.driver.get_log("browser") if entry["level"] in ("SEVERE", "WARNING")]

    def accessibility_faults(self, **options):
        if not self.run("return Boolean(window.axe)"):
            self.run(AXE.read_text())
        found = self.run("return axe.run(arguments[0]).then((result) => result.violations)",
                         dict(options, resultTypes=["violations"], preload=False))
        return [(fault["id"], [node["html"][:150] for node in fault["nodes"][:3]])
                for fault in found if fault["impact"] in ("serious", "critical")]
