"""A seeded random walk of edits, with a plain record of what it must leave, and the checks at its end."""

import base64
import csv
import json
import random
from contextlib import suppress
from typing import NamedTuple

import pytest

import assessment

INDICES = ("taiwan_glm", "taiwan_honma", "japan")
MODELS = {"schaefer": "Schaefer", "fox": "Fox", "aspm": "Age-structured"}
KINDS = (
    "catch",
    "year",
    "index",
    "indices",
    "model",
    "tac",
    "case",
    "base",
    "save",
    "undo",
    "undo undo redo",
)


def starting_stock():
    changes = {"model.type": "schaefer", "model.indices": list(INDICES), "risk.bootstraps": 100}
    paths = {"A": [28, 28, 28], "B": [20, 20, 20]}
    return assessment.load("albacore", changes | {"name": "Walk", "sensitivity": {}, "trajectories": paths})


class Work(NamedTuple):
    """All that the walk can change."""

    name: str
    model: str
    catch: dict
    index: dict
    in_use: tuple
    tacs: dict
    first_depletions: tuple
    """Each is a case that was added."""
    droppable: tuple = INDICES[1:]
    """The indices that are sure to have a case “Without”: those in use whenever the cases were changed."""


class Move(NamedTuple):
    kind: str
    place: object = None
    value: object = None


def work_in(stock):
    catch, index = stock.data.catch, stock.data.index
    depletions = [case.get("model.initial_depletion") for case in stock.sensitivity.values()]
    return Work(
        name=stock.name,
        model=stock.model_type,
        catch=dict(zip(catch.rows, catch.columns["all_fleets"], strict=True)),
        index={
            year: value for year, value in zip(index.rows, index.columns["taiwan_glm"], strict=True) if value
        },
        in_use=tuple(name for name in INDICES if name in stock.index_names),
        tacs={
            (row, ahead): tac
            for row, path in enumerate(stock.trajectories.values())
            for ahead, tac in enumerate(path)
        },
        first_depletions=tuple(value for value in depletions if isinstance(value, float) and value < 1),
    )


def _move(kind, work, rng, number):
    """An edit that really changes something, and the work after it. `None` if there is none of this kind."""
    if kind in ("catch", "year"):
        year = max(work.catch) + 1 if kind == "year" else rng.choice(list(work.catch)[-20:])
        value = 20 + rng.randrange(8) + number / 1000
        return Move("catch", year, value), work._replace(catch=work.catch | {year: value})
    if kind == "index":
        year = rng.choice(list(work.index))
        value = round(work.index[year] * 1.05, 3)
        return Move(kind, year, value), work._replace(index=work.index | {year: value})
    if kind in ("indices", "base"):
        droppable = tuple(name for name in work.droppable if name in work.in_use)
        name = rng.choice(INDICES[1:] if kind == "indices" else droppable or [None])
        if kind == "base":
            work = work._replace(droppable=tuple(other for other in droppable if other != name))
        in_use = tuple(other for other in INDICES if (other in work.in_use) != (other == name))
        return (Move(kind, name, in_use), work._replace(in_use=in_use)) if name else None
    if kind == "model":
        model = rng.choice([model for model in MODELS if model != work.model])
        return Move(kind, value=model), work._replace(model=model)
    if kind == "tac":
        row, ahead = rng.choice(list(work.tacs))
        value = 10 + rng.randrange(15) + number / 1000
        return Move(kind, (row, max(work.catch) + 1 + ahead), value), work._replace(
            tacs=work.tacs | {(row, ahead): value}
        )
    if kind == "case":
        value = round(0.95 - number / 1000, 3)
        droppable = tuple(name for name in work.droppable if name in work.in_use)
        return Move(kind, value=value), work._replace(
            first_depletions=(*work.first_depletions, value), droppable=droppable
        )
    return Move(kind, value=f"Walk {number}"), work._replace(name=f"Walk {number}")


def walk(seed, rounds):
    """The moves, and the work that they must leave. Each round has all the kinds, in a random order."""
    rng = random.Random(seed)
    work = work_in(starting_stock())
    moves, past, future = [], [], []
    for kind in " ".join(kind for _ in range(rounds) for kind in rng.sample(KINDS, len(KINDS))).split():
        if kind in ("undo", "redo"):
            source, target = (past, future) if kind == "undo" else (future, past)
            if source:
                target.append(work)
                work = source.pop()
                moves.append(Move(kind))
        elif made := _move(kind, work, rng, len(moves) + 1):
            past.append(work)
            future.clear()
            moves.append(made[0])
            work = made[1]
    return moves, work


def rows_of(href):
    """The numbers of a page's CSV, by the first cell of each row, and then by heading."""
    header, *lines = csv.reader(base64.b64decode(href.partition(",")[2]).decode("utf-8-sig").splitlines())
    rows = {}
    for name, *cells in lines:
        rows[name] = {}
        for heading, cell in zip(header[1:], cells, strict=True):
            with suppress(ValueError):
                rows[name][heading] = float(cell)
    return rows


def _column(row, start):
    return next(value for heading, value in row.items() if heading.startswith(start))


def _is_among(number, results):
    if isinstance(results, dict):
        results = list(results.values())
    if isinstance(results, list):
        return any(_is_among(number, part) for part in results)
    return isinstance(results, int | float) and number == pytest.approx(results, rel=1e-9, abs=1e-12)


def assert_nothing_lost_or_stale(work, stock_zip, offered, germon):
    """`offered` has the CSV links of Status, the TAC page and Sensitivity."""

    def printed(command, options=""):
        code, output, errors = germon(f"{command} {stock_zip} {options} --json")
        assert code == 0, errors
        return json.loads(output)

    assert work_in(assessment.load(stock_zip))._replace(droppable=work.droppable) == work

    fit = printed("fit")
    by_year = rows_of(offered["/"])
    assert [_column(row, "Catch") for row in by_year.values()] == list(work.catch.values())
    for place, row in enumerate(by_year.values()):
        of_the_year = [series[place] for series in fit["series"].values() if isinstance(series, list)]
        assert all(_is_among(number, of_the_year) for number in row.values())

    projected, by_trajectory = printed("risk", "--skip-checks"), rows_of(offered["/trajectories"])
    risks = projected["trajectories"]
    assert list(by_trajectory) == list(risks)
    for name, row in by_trajectory.items():
        assert _column(row, "Risk") == pytest.approx(risks[name]["risk"][-1])
        printed_for_it = [
            part[name] for part in projected.values() if isinstance(part, dict) and name in part
        ]
        assert not {heading for heading, number in row.items() if not _is_among(number, printed_for_it)}, name

    cases, by_case = printed("sensitivity")["cases"], rows_of(offered["/sensitivity"])
    assert list(by_case) == list(cases)
    for name, row in by_case.items():
        assert not {heading for heading, number in row.items() if not _is_among(number, cases[name])}, name

    meanings = {"Base case": "", "Last 3 years dropped": f"--set model.last_year={max(work.catch) - 3}"}
    for name in INDICES:
        if name not in work.in_use:
            meanings[f"With {name}"] = f"--set model.indices=[{','.join([*work.in_use, name])}]"
        elif len(work.in_use) > 1:
            others = ",".join(other for other in work.in_use if other != name)
            meanings[f"Without {name}"] = f"--set model.indices=[{others}]"
    for name in set(by_case) - set(meanings):  # "Without" the only index can have no numbers
        assert not (name.startswith("With") and by_case[name]), name
    for name in {"Base case", "Last 3 years dropped"} | set(meanings) & set(by_case):
        meant = printed("fit", meanings[name])
        assert _column(by_case[name], "B/B_MSY") == pytest.approx(meant["b_over_bmsy"], rel=1e-4), name
