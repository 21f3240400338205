"""Records a release for the tests beside this file: `python -m tests.released.record`.

At a release, add what is new in it to `commands.LINES`, `interface.returned_objects` and `stored_analyses`. Run
this in a checkout of the commit to be released, and commit the folder that it writes, which is named after the
version. The tests check every such folder. Never record a release again with later code.

The 0.1.0 records come from commit 5e03fc7, with this folder's scripts copied into it.
"""

import json
import os
import sqlite3
import tempfile
import threading
from contextlib import chdir, closing, contextmanager
from dataclasses import replace
from pathlib import Path

from werkzeug.serving import make_server

import assessment
from tests.browser import driver
from tests.hosting.visitor import Visitor
from tests.released import commands, interface, links
from tests.released.internals import analyses
from tests.released.records import FOLDER, as_record


def stored_analyses():
    """Edited analyses, by a label that also names their zips."""

    def edited(name, changes, **view):
        return analyses.Analysis(assessment.load(name, changes)).viewed(**view)

    decisions = {
        "name": "Germon du sud, été",
        "model.steepness": 0.7,
        "risk": {"bootstraps": 20, "seed": 7, "limit": 0.25, "horizon": 6, "overshoot": 0.05},
        "trajectories": {"Phased cut": [28, 24.5, 21], "Réduit 50%": [14]},
        "rules": {
            "Hockey stick": {"f": 0.8, "trigger": 1.0, "limit": 0.2, "most_decrease": 0.3, "error": 0.1}
        },
        "sensitivity": {"M 0.25": {"biology.natural_mortality": 0.25}, "Fox": {"model.type": "fox"}},
        "robustness": {"Base case": 2, "M 0.25": 1},
        "advice": {"probability": 0.7, "year": 1996, "fixed": [28], "weighted": True},
    }
    drift = {"form": "logistic", "a50": [4.61, 2.61], "width": 0.5, "drift": True}
    return {
        "decisions": replace(
            edited(
                "albacore",
                decisions,
                trajectory="Réduit 50%",
                scale="b_over_bmsy",
                case="Fox",
                paths="biomass",
            ),
            colours={"Phased cut": 3, "Réduit 50%": 0, "Hockey stick": 5},
        ),
        "production": edited(
            "albacore",
            {"model.type": "fox", "model.indices": ["taiwan_glm", "japan"], "risk.method": "a"},
            tac="matrix",
            table="index",
            quantity="msy",
        ),
        "job-queued": edited("albacore", {"fleets.all_fleets.selectivity": drift, "risk.bootstraps": 30}),
        "catch-at-age": edited(
            "bigeye-simulated",
            {"name": "Bigeye, steeper", "model.steepness": 0.9, "risk.method": "b", "risk.horizon": 5},
            trajectory="H of 2002",
            tac="fleets",
        ),
        "effort": edited("albacore-effort", {"model.year_classes": 4, "model.m": 1.0}),
        "per-recruit": edited("albacore-two-fleets", {"per_recruit.spr_target": 0.4}, rates={"taiwan": 0.3}),
        "stabilizing": edited("southern-bluefin", {"stabilizing.recruits": 5e6}, stabilizing="sensitivity"),
    }


KEPT = ("decisions", "catch-at-age")


def as_text(value, indent=""):
    """JSON with a line for each list or mapping of plain values, which keeps it small and diffable."""
    children = value.values() if isinstance(value, dict) else value if isinstance(value, list) else ()
    if not any(isinstance(child, dict | list) for child in children):
        return json.dumps(value, ensure_ascii=False, allow_nan=False, separators=(",", ":"))
    inner = indent + " "
    if isinstance(value, list):
        lines = [inner + as_text(child, inner) for child in value]
        return "[\n" + ",\n".join(lines) + f"\n{indent}]"
    lines = [f"{inner}{as_text(key)}: {as_text(child, inner)}" for key, child in value.items()]
    return "{\n" + ",\n".join(lines) + f"\n{indent}}}"


def write(path, content):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(as_text(content) + "\n", encoding="utf-8")


def record_commands(folder):
    for command, endings in commands.LINES.items():
        results = {}
        for line in (f"{command} {ending}" for ending in endings):
            with tempfile.TemporaryDirectory() as working, chdir(working):
                commands.write_input_files(Path(working))
                results[line] = as_record(commands.run_for_json(line))
        write(folder / "commands" / f"{command}.json", results)


def record_interface(folder):
    write(folder / "flags.json", interface.commands())
    write(folder / "signatures.json", interface.signatures())
    write(folder / "classes.json", interface.classes())
    write(folder / "returned.json", interface.returned_objects())


@contextmanager
def visitor_without_a_worker():
    from app import server

    web = make_server("127.0.0.1", 0, server)
    threading.Thread(target=web.serve_forever, daemon=True).start()
    try:
        yield Visitor(f"http://127.0.0.1:{web.port}")
    finally:
        web.shutdown()


def record_store(folder, home):
    stored = analyses.bundled() | stored_analyses()
    ids = {label: (analyses.keep if label in KEPT else analyses.save)(stored[label]) for label in stored}
    with visitor_without_a_worker() as visitor:
        visitor.draw(ids["decisions"])
        with driver.running(home, "worker") as (_, worker):
            visitor.settle()
        assert worker.returncode == 0
        visitor.draw(ids["job-queued"])
    assert sorted(links.query(home, "SELECT status FROM jobs")) == [("done",), ("queued",)]
    for name in links.DATABASES:
        with closing(sqlite3.connect(home / f"{name}.sqlite")) as database:
            (folder / f"{name}.sql").write_text("\n".join(database.iterdump()) + "\n", encoding="utf-8")

    shown = {}
    (folder / "zips").mkdir()
    with driver.serving(home) as (address, _):
        visitor = Visitor(address)
        for label, analysis in stored.items():
            link, stock = ids[label], analysis.stock
            shown[label] = {
                "id": link,
                "bundled": label in analyses.bundled(),
                "kept": label in KEPT,
                "view_choices": links.view_choices(visitor, link),
                "estimates": links.estimates(stock),
            }
            projects = stock.data.catch and stock.model_type != "effort-averaging"
            samples_at_length = stock.model_type == "catch-at-age" and stock.risk.method == "d"
            if projects and not samples_at_length:
                shown[label]["risk_table"] = links.risk_table(visitor, link)
            (folder / "zips" / f"{label}.zip").write_bytes(links.stock_zip(visitor, link))
    write(folder / "links.json", as_record(shown))


def main():
    folder = FOLDER / assessment.__version__
    folder.mkdir()  # refuses a release that is already recorded
    with tempfile.TemporaryDirectory() as home:
        os.environ.update(GERMON_HOME=home, GERMON_DATABASE_URL="")
        record_interface(folder)
        record_store(folder, Path(home))
        record_commands(folder)


if __name__ == "__main__":
    main()
