"""After any run of edits, none is missing, and the pages offer the command line's numbers for the downloaded stock."""

import base64
import random

import pytest

from assessment.service.storage import analyses
from tests import walk
from tests.hosting.visitor import change, click, components_in, in_grid, opening, setting

PAGES = {
    "catch": "/data",
    "index": "/data",
    "tac": "/trajectories",
    "case": "/sensitivity",
    "base": "/sensitivity",
}


def step_of(move):
    match move.kind:
        case "catch":
            return in_grid("data.catch", move.place, "c0", str(move.value), columns=["all_fleets"])
        case "index":
            return in_grid("data.index", move.place, "c0", str(move.value), columns=["taiwan_glm"])
        case "tac":
            return in_grid("trajectories", move.place[0], str(move.place[1]), str(move.value))
        case "indices":
            return setting("model.indices", list(move.value))
        case "model":
            return change("model-picker", move.value)
        case "case":
            return click("add-case", "model.initial_depletion", str(move.value), [], "", 5, "Base case")
        case "base":
            return click("make-base", f"Without {move.place}")
        case "save":
            return click("save", move.value)


def csv_in(visitor, component):
    return next(
        props["href"] for props in components_in(visitor.screen[component]["children"]) if "download" in props
    )


@pytest.mark.parametrize("seed", [0])
def test_a_random_walk_loses_nothing_and_leaves_nothing_stale(visitor_with_a_worker, seed, tmp_path, germon):
    """Edits go several to a request, as on a slow link, and some requests are repeated, as after an outage."""
    visitor, rng = visitor_with_a_worker, random.Random(seed)
    moves, work = walk.walk(seed, rounds=3)
    visitor.open("/data", analyses.save(analyses.Analysis(walk.starting_stock())))
    past, future, waiting = [], [], []

    def send():
        before, path, memory = visitor.analysis, visitor.path, visitor.memory
        if rng.random() < 0.3:
            visitor.send(*waiting)
            visitor.analysis, visitor.path, visitor.memory = before, path, memory
        visitor.send(*waiting)
        assert not [said for said in visitor.memory["messages"] if said["refused"]]
        for outcome in visitor.outcomes:
            if outcome["edited"]:
                past.append(before)
                future.clear()
            before = outcome["analysis"]
        waiting.clear()

    for move in moves:
        if move.kind in ("undo", "redo"):
            send()
            source, target = (past, future) if move.kind == "undo" else (future, past)
            target.append(visitor.analysis)
            visitor.send({"id": move.kind, "value": source.pop()})
            continue
        waiting += [opening(PAGES.get(move.kind, "/data")), step_of(move)]
        if rng.random() < 0.3:
            send()
    send()

    offered = {}
    for path, component in (("/", "status"), ("/sensitivity", "cases"), ("/trajectories", None)):
        visitor.send(opening(path))
        visitor.settle()
        offered[path] = csv_in(visitor, component) if component else visitor.screen["indices-csv"]["href"]
    visitor.send(opening("/data"), click("get-zip"))
    visitor.settle()
    (stock_zip := tmp_path / "walk.zip").write_bytes(
        base64.b64decode(visitor.screen["download"]["data"]["content"])
    )
    walk.assert_nothing_lost_or_stale(work, stock_zip, offered, germon)
