"""A real server and a real Chromium, for the browser tests and the browser benchmark."""

import os
import re
import shutil
import subprocess
import sys
import tempfile
import time
from contextlib import contextmanager
from pathlib import Path

from playwright.sync_api import sync_playwright

ROOT = Path(__file__).resolve().parents[2]


NO_OTHER_MODELS = """
from assessment.service.servers import warmup
warmup.compile_the_other_models = lambda: None
"""
"""The hosting tests, which start beside these, compile them."""


def find_chromium():
    names = (os.environ.get("GERMON_CHROMIUM", ""), "chromium", "chromium-browser", "google-chrome")
    return next(filter(None, map(shutil.which, names)), None)


@contextmanager
def chromium():
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=find_chromium())
        yield browser
        browser.close()


@contextmanager
def running(home, *arguments, before="", stderr=None, **environment):
    """A `germon` command that goes on until it is stopped. Gives its first line and its process."""
    command = [sys.executable, "-c", f"{before}\nfrom assessment.cli import main\nmain()", *arguments]
    settings = os.environ | {"GERMON_HOME": str(home)} | environment
    with (
        tempfile.NamedTemporaryFile("r") as output,
        subprocess.Popen(command, cwd=ROOT, env=settings, stdout=output, stderr=stderr) as process,
    ):
        try:
            while "\n" not in (printed := Path(output.name).read_text()):
                assert process.poll() is None
                time.sleep(0.05)
            yield printed.splitlines()[0], process
        finally:
            process.terminate()


@contextmanager
def serving(home, port="0", command=("serve",), **options):
    """A server on a free loopback port. Gives its address and its process."""
    with running(home, *command, "--port", port, **options) as (line, process):
        yield re.search(r"http://[\d.:]+", line)[0], process


def cell(page, grid, row, column):
    return page.locator(f"#{grid} .ag-row[row-index='{row}'] [col-id='{column}']")


def type_in_grid(page, row, column, text, enter=True, grid="tacs"):
    cell(page, grid, row, column).click()
    cell(page, grid, row, column).locator("input").fill(text)
    if enter:
        page.keyboard.press("Enter")


def choose(page, label, option):
    page.get_by_role("textbox", name=label).first.click()
    page.get_by_role("option", name=option, exact=True).click()


def enter(page, label, text):
    page.get_by_label(label).first.fill(text)
    page.get_by_label(label).first.press("Enter")


def drop(page, files):
    """Upload files given as {name: bytes}."""
    chosen = [{"name": name, "mimeType": "text/plain", "buffer": content} for name, content in files.items()]
    page.locator("input[type=file]").first.set_input_files(chosen)


def downloaded(page, button):
    with page.expect_download() as download:
        page.get_by_role("button", name=button).click()
    return download.value


def tab(page, title):
    page.locator(".tabs label").get_by_text(title, exact=True).click()


def take_the_slider(page):
    """Press on the thumb of the TAC slider. Returns where the mouse is."""
    box = page.locator("#constant [role=slider]").bounding_box()
    x, y = box["x"] + box["width"] / 2, box["y"] + box["height"] / 2
    page.mouse.move(x, y)
    page.mouse.down()
    return x, y


def wait_for_the_last_poll(page):
    page.wait_for_function("() => !edits.shown.again && !document.querySelector('body.busy')")


def cancel_jobs(page):
    """So that the checks of a stock that no other test opens do not run on behind them."""
    page.evaluate("document.querySelectorAll('.job button').forEach(button => button.click())")
