import os
import shutil
import subprocess

import pytest
from selenium import webdriver
from selenium.common.exceptions import StaleElementReferenceException
from selenium.webdriver.common.by import By
from selenium.webdriver.common.keys import Keys
from selenium.webdriver.support.ui import WebDriverWait

PATIENCE = 60


@pytest.fixture
def grammar(english, tmp_path):
    """A copy of the English example, to be edited."""
    return shutil.copytree(english, tmp_path / "english")


@pytest.fixture(scope="session")
def sortal_command(sortal_ace):
    return sortal_ace.with_stem("sortal")


@pytest.fixture
def serve(sortal_command, tmp_path):
    """Starts a workbench on a free port, and gives its address."""
    servers = []

    def start(grammar, *options):
        command = [sortal_command, "serve", grammar, "--port", "0", *options]
        environment = {**os.environ, "SORTAL_CACHE": str(tmp_path / "cache")}
        servers.append(subprocess.Popen(command, stdout=subprocess.PIPE, text=True, env=environment))
        return servers[-1].stdout.readline().split()[-1]

    yield start
    for server in servers:
        server.kill()
        server.communicate()


@pytest.fixture(scope="session")
def browser():
    chromium = next(filter(None, map(shutil.which, ["chromium", "chromium-browser", "google-chrome"])), None)
    driver = shutil.which("chromedriver")
    assert chromium and driver, "the workbench's tests need Chromium and chromedriver on the path"
    options = webdriver.ChromeOptions()
    options.binary_location = chromium
    # Chromium has no sandbox for root, as whom CI runs.
    for flag in ["headless", "no-sandbox", "disable-dev-shm-usage", "window-size=1400,1000"]:
        options.add_argument(f"--{flag}")
    options.set_capability("goog:loggingPrefs", {"browser": "SEVERE"})
    with webdriver.Chrome(options, webdriver.ChromeService(driver)) as browser:
        yield browser


class Page:
    def __init__(self, browser):
        self.browser = browser

    def open(self, address):
        self.browser.get(address)
        self.find("#grammar.sound")

    def until(self, condition):
        ignored = [StaleElementReferenceException]
        return WebDriverWait(self.browser, PATIENCE, 0.05, ignored).until(lambda _: condition())

    def all(self, selector):
        return self.browser.find_elements(By.CSS_SELECTOR, selector)

    def texts(self, selector):
        script = "return [...document.querySelectorAll(arguments[0])].map((element) => element.textContent)"
        return self.browser.execute_script(script, selector)

    def find(self, selector, text=""):
        """Waits for an element that holds the text."""
        script = "return [...document.querySelectorAll(arguments[0])].find((e) => e.textContent.includes(arguments[1]))"
        return self.until(lambda: self.browser.execute_script(script, selector, text))

    def click(self, selector, text=""):
        self.until(lambda: self.find(selector, text).click() or True)

    def parse(self, sentence):
        self.find("#sentence").clear()
        self.find("#sentence").send_keys(sentence, Keys.ENTER)


@pytest.fixture
def page(browser, serve, grammar):
    """The workbench of the English example. A test fails if a script on it has."""
    page = Page(browser)
    page.open(serve(grammar))
    yield page
    browser.get("about:blank")
    assert [entry for entry in browser.get_log("browser") if entry["source"] != "network"] == []
