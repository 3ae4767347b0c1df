"""Reads an HTML report in headless Chromium, for the tests, the benchmark and the README's picture."""

import shutil
from contextlib import contextmanager
from pathlib import Path
from urllib.parse import urlencode

from playwright.sync_api import sync_playwright


class NoBrowserError(Exception):
    pass


@contextmanager
def chromium():
    """The Chromium on PATH, or else the one that `playwright install chromium` fetched."""
    with sync_playwright() as playwright:
        names = ("chromium", "chromium-browser", "google-chrome", playwright.chromium.executable_path)
        found = next(filter(None, map(shutil.which, names)), None)
        if not found:
            raise NoBrowserError("No Chromium found. Put one on PATH, or run `playwright install chromium`.")
        with playwright.chromium.launch(executable_path=found) as browser:
            yield browser


class Reader:
    """One open report. `troubles` collects its errors, and its requests for anything but the file itself."""

    def __init__(self, browser, path, width=1280, height=900):
        address = Path(path).resolve().as_uri()
        self.troubles = []
        self.page = browser.new_page(viewport={"width": width, "height": height}, offline=True)
        self.page.on("pageerror", lambda error: self.troubles.append(error.message))
        self.page.on("console", lambda message: message.type == "error" and self.troubles.append(message.text))
        self.page.on("request", lambda request: request.url != address and self.troubles.append(request.url))
        self.page.goto(address)
        self.text()

    def visit(self, **place):
        self.page.evaluate("address => { location.hash = address }", urlencode(place))
        return self.text()

    def text(self):
        """The page's text, once it is drawn."""
        self.page.evaluate("""async () => {
            const main = document.querySelector("main");
            const giveUp = Date.now() + 60000;
            while (main.ariaBusy === "true" || main.dataset.address !== location.hash) {
                if (Date.now() > giveUp) throw new Error("The page was never drawn.");
                await new Promise((resolve) => setTimeout(resolve, 10));
            }
        }""")
        return self.page.inner_text("main")
