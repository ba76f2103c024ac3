"""Opens our own pages, from files, in the Chromium found on PATH.

    with chromium() as browser, visit(browser, path, PHONE) as page:
        ...

Without a browser the test is skipped, unless CI=true: then it fails.
"""

from contextlib import contextmanager
from pathlib import Path

from proofs_tests.support.tools import find_tool

NAMES = ("chromium", "chromium-browser", "google-chrome", "google-chrome-stable")
DESKTOP = {"width": 1280, "height": 900}
PHONE = {"width": 375, "height": 740}
PATIENCE_MS = 120_000


def find_browser():
    return find_tool(NAMES, f"no browser on PATH: install one of {', '.join(NAMES)}")


@contextmanager
def chromium():
    """A headless browser. Only one can be open at a time, so a fixture's scope is the module."""
    path = find_browser()
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=path, timeout=PATIENCE_MS)
        try:
            yield browser
        finally:
            browser.close()


@contextmanager
def visit(browser, path, viewport=DESKTOP, **options):
    """The page in that file. Fails at the end on a console error, a dialog or an outside request.

    A request is outside unless it opens a page in the same folder. The browser is kept offline.
    """
    address = Path(path).resolve().as_uri()
    folder = address.rpartition("/")[0] + "/"
    problems = []

    def on_request(request):
        ours = request.is_navigation_request() and request.url.startswith(folder)
        if not ours and not request.url.startswith("data:"):
            problems.append(f"outside request: {request.url}")

    def on_console(message):
        if message.type == "error":
            problems.append(f"console error: {message.text}")

    def on_dialog(dialog):
        problems.append(f"dialog: {dialog.message}")
        dialog.dismiss()

    with browser.new_context(viewport=viewport, offline=True, **options) as context:
        context.set_default_timeout(PATIENCE_MS)
        page = context.new_page()
        page.on("request", on_request)
        page.on("console", on_console)
        page.on("dialog", on_dialog)
        page.on("pageerror", lambda error: problems.append(f"script error: {error}"))
        page.goto(address)
        yield page
        page.evaluate("0")  # a round trip, which delivers the events still on their way
    assert not problems, problems


def sideways_overflow(page):
    """By how many pixels the page is wider than the window."""
    return page.evaluate(
        "document.documentElement.scrollWidth - document.documentElement.clientWidth"
    )
