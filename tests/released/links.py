"""A recorded store put back on disk, and what a visitor sees at one of its links."""

import base64
import csv
import json
import sqlite3
import time
from contextlib import closing, suppress

import assessment
from tests.hosting.visitor import click, opening, setting
from tests.released.records import FOLDER

PAGES = ("/", "/data", "/diagnostics", "/sensitivity", "/trajectories", "/per-recruit", "/stabilizing")
DATABASES = ("store", "queue")
DAY = 86400


def restore(release, home, unopened_days=0):
    """Write a release's store and queue into `home`, as if its server had just stopped."""
    for name in DATABASES:
        with closing(sqlite3.connect(home / f"{name}.sqlite")) as database:
            database.executescript((FOLDER / release / f"{name}.sql").read_text(encoding="utf-8"))
    query(home, "UPDATE analyses SET opened = ?", time.time() - unopened_days * DAY)
    query(home, "UPDATE jobs SET updated = ?", time.time())


def query(home, statement, *values):
    with closing(sqlite3.connect(home / "store.sqlite", timeout=30)) as database, database:
        return database.execute(statement, values).fetchall()


def documents(home):
    """The analyses by id, as their release wrote them. Call it before the store is opened, which may upgrade it."""
    return {link: json.loads(text) for link, text in query(home, "SELECT id, document FROM analyses")}


def opens(visitor, path, link):
    visitor.open(path, link)
    return visitor.analysis is not None and "There is no such page" not in visitor.text()


def view_choices(visitor, link):
    """The value of each control that chooses how results are shown, on all the pages."""
    choices = {}
    for path in PAGES:
        answer = visitor.open(path, link)
        assert answer["analysis"]["data"], f"{path} does not open"
        for key, value in _controls(answer["page"]):
            if key.startswith("view."):
                choices[key] = value
    return choices


def _controls(layout):
    if isinstance(layout, dict):
        if isinstance(layout.get("id"), dict) and "setting" in layout["id"]:
            yield layout["id"]["setting"], layout.get("value")
        layout = list(layout.values())
    if isinstance(layout, list):
        for child in layout:
            yield from _controls(child)


def risk_table(visitor, link):
    """The unrounded numbers that the TAC page offers as CSV, by scenario."""
    visitor.send(opening("/trajectories", analysis=link), setting("view.tac", "compare"))
    content = base64.b64decode(visitor.settle()["indices-csv"]["href"].partition(",")[2])
    _, *rows = csv.reader(content.decode("utf-8-sig").splitlines())
    table = {}
    for name, *cells in rows:
        table[name] = []
        for cell in cells:
            with suppress(ValueError):
                table[name].append(float(cell))
    return table


def stock_zip(visitor, link):
    """The Data page's download."""
    visitor.open("/data", link)
    return base64.b64decode(visitor.send(click("get-zip"))["download"]["data"]["content"])


def estimates(stock):
    """The main results of the analysis that suits the stock, without their series."""
    if stock.data.catch:
        result = assessment.fit(stock).as_dict()
    elif stock.stabilizing:
        result = assessment.stabilize(stock).as_dict()["method_2"]
    else:
        result = assessment.per_recruit(stock).as_dict()
    return {key: value for key, value in result.items() if isinstance(value, float)}
