"""A real server and a real Chromium, for the browser tests and the browser benchmark."""

import os
import re
import shutil
import subprocess
import sys
from contextlib import contextmanager
from pathlib import Path

from playwright.sync_api import sync_playwright

ROOT = Path(__file__).resolve().parents[2]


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
def serving(home, **environment):
    """`germon serve` on a free loopback port. Gives its address and its process."""
    command = [sys.executable, "-m", "assessment.cli", "serve", "--port", "0"]
    settings = os.environ | {"GERMON_HOME": str(home)} | environment
    with subprocess.Popen(command, cwd=ROOT, env=settings, stdout=subprocess.PIPE, text=True) as process:
        try:
            yield re.search(r"http://[\d.:]+", process.stdout.readline())[0], process
        finally:
            process.terminate()


def cell(page, grid, row, column):
    return page.locator(f"#{grid} .ag-row[row-index='{row}'] [col-id='{column}']")


def type_in_grid(page, row, column, text, enter=True):
    cell(page, "tacs", row, column).click()
    cell(page, "tacs", row, column).locator("input").fill(text)
    if enter:
        page.keyboard.press("Enter")
