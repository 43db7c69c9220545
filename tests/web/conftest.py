"""A real Chromium, in which any console error or any request to another server fails the test."""

import os
import re
import shutil
from urllib.parse import urlsplit

import pytest
from playwright.sync_api import expect, sync_playwright

from tests.support.servers import skip_or_fail

FLAGS = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-gpu",
    "--disable-quic",
    "--disable-sync",
    "--no-first-run",
]
# For a busy machine. Speed is measured in the benchmarks.
TIMEOUT_MS = 60_000


def find_chromium():
    named = os.environ.get("HARVEST_TEST_CHROMIUM")
    names = [named] if named else ["chromium", "chromium-browser", "google-chrome"]
    found = next(filter(None, map(shutil.which, names)), None)
    return found or skip_or_fail("no Chromium; put it on the PATH or name it in HARVEST_TEST_CHROMIUM")


# Not for the session: Playwright keeps an event loop running, which other tests' own loops would meet.
@pytest.fixture(scope="module")
def browser():
    executable = find_chromium()
    expect.set_options(timeout=TIMEOUT_MS)
    with sync_playwright() as playwright:
        running = playwright.chromium.launch(executable_path=executable, args=FLAGS)
        yield running
        running.close()


@pytest.fixture
def expected_failures():
    """Add each status, or error such as "ERR_FAILED", that the test provokes. Chromium logs them all."""
    return set()


@pytest.fixture
def page(browser, expected_failures):
    context = browser.new_context(
        viewport={"width": 1440, "height": 900}, locale="en-GB", timezone_id="Europe/London"
    )
    context.set_default_timeout(TIMEOUT_MS)
    faults = []

    def note_message(message):
        failure = re.match(r"Failed to load resource: .*?(?:status of |net::)(\w+)", message.text)
        if message.type == "error" and not (failure and failure[1] in map(str, expected_failures)):
            faults.append(f"{message.text} ({message.location['url']})")

    def note_request(request):
        if not request.url.startswith("blob:") and urlsplit(request.url).hostname != "127.0.0.1":
            faults.append(f"a request to {request.url}")

    # Breaches of the content security policy are console errors too.
    context.on("console", note_message)
    context.on("request", note_request)
    context.on("weberror", lambda error: faults.append(error.error.stack or error.error.message))
    yield context.new_page()
    context.close()
    assert faults == []
