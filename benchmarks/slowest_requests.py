"""The longest that a request keeps the web process, on simulated stocks at the size limits.

No worker runs. Each stock's results are computed beforehand, as far as a job could compute them in minutes.
The largest fit takes about seven.
"""

import json
import os
import tempfile
import time
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any
from unittest.mock import patch

from assessment.analysis.study import CHECKS, DRAWS, FINDING, FIT, LIKELIHOOD, MATRIX, PROJECTIONS, Study
from assessment.io import stock_workbook, stock_zip
from assessment.io.importing import Options
from assessment.io.writing import stock_files
from assessment.service.results import drafts
from assessment.service.results.cache import StoreCache
from assessment.service.storage import analyses, uploads
from assessment.stock import Stock, change_stock
from benchmarks.largest import AT_THE_LIMITS, simulated
from tests.hosting.visitor import InProcessVisitor, click, components_in, setting

STOCKS: dict[str, tuple[Callable[[], Stock], list[Any]]] = {
    "Schaefer, all data limits, 60 trajectories of 100 years": (
        partial(simulated, "schaefer", **AT_THE_LIMITS, trajectories=60, horizon=100, draws=125),
        [PROJECTIONS, CHECKS, LIKELIHOOD, FINDING, MATRIX],
    ),
    "ASPM, 300 years, 10,000 draws": (
        partial(simulated, "aspm", 300, 1, 1, 12, trajectories=3, horizon=100, draws=10_000),
        [DRAWS, PROJECTIONS, CHECKS],
    ),
    "ASPM, all limits": (partial(simulated, "aspm", **AT_THE_LIMITS, trajectories=60, horizon=100), [FIT]),
    "Catch-at-age, all limits, 290,000 cells": (
        partial(simulated, "catch-at-age", **AT_THE_LIMITS, sampled=6),
        [],
    ),
}
SHOWN = 5


def _tabs(visitor: InProcessVisitor) -> Iterator[tuple[str, str]]:
    """Each choice of each control that picks what the page shows."""
    for props in list(components_in(visitor.screen["page"]["children"])):
        key = props["id"].get("setting", "") if isinstance(props.get("id"), dict) else ""
        if key.startswith("view."):
            choices = [*props.get("data", ()), *components_in(props.get("children"))]
            values = [choice["value"] for choice in choices if isinstance(choice, dict) and "value" in choice]
            yield from ((key, value) for value in list(dict.fromkeys(values))[:8])


def requests_of(stock: Stock) -> Iterator[tuple[str, Callable[[], object]]]:
    from pages.routing import PAGES

    visitor = InProcessVisitor()
    link = analyses.save(analyses.Analysis(stock))
    for path in PAGES:
        yield f"open {path}", partial(visitor.open, path, link)
        for key, value in _tabs(visitor):
            yield f"{path}, {key} = {value}", partial(visitor.send, setting(key, value))
    visitor.draw(link)
    yield "type a TAC", partial(visitor.type_tac, stock, 1234)
    visitor.open("/data", link)
    yield "download the zip", partial(visitor.send, click("get-zip"))
    yield "download the workbook", partial(visitor.send, click("get-xlsx"))
    catch = json.loads(stock.data.catch.model_dump_json())
    catch["columns"]["Fleet 1"][0] += 1
    edited = analyses.Analysis(change_stock(stock, {"data.catch": catch}), origin=link)
    yield "open an edited stock", partial(visitor.open, "/data", analyses.save(edited))
    yield (
        "compare",
        partial(
            visitor.open, "/sensitivity", analyses.save(edited.viewed(against=link, sensitivity="compare"))
        ),
    )
    tables = {name: content for name, content in stock_files(stock).items() if name.endswith(".csv")}
    for name, files in (
        ("zip", {"a.zip": stock_zip(stock)}),
        ("workbook", {"a.xlsx": stock_workbook(stock)}),
        ("tables", tables),
    ):
        held = {file: uploads.hold(content, file) for file, content in files.items()}
        yield f"read an upload of the {name}", partial(drafts.find, held, Options(), "visitor")


def main() -> None:
    with tempfile.TemporaryDirectory() as home, patch.dict(os.environ, GERMON_HOME=home):
        for title, (build, results) in STOCKS.items():
            study = Study(build(), StoreCache(must_store=True))
            for result in results:
                study.get(result)
            seconds = {}
            for name, request in requests_of(study.stock):
                started = time.perf_counter()
                request()
                seconds[name] = time.perf_counter() - started
            print(f"{title}: the slowest of {len(seconds)} requests")
            for name in sorted(seconds, key=seconds.__getitem__, reverse=True)[:SHOWN]:
                print(f"  {seconds[name]:.2f} s  {name}")


if __name__ == "__main__":
    main()
