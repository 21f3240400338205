"""The stock folder: `stock.toml` and the tables that it names."""

import tomllib
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from assessment.errors import InputError, Problem
from assessment.io.sources import Source, open_source
from assessment.io.tables import Reading, read_table
from assessment.io.text import decode, folded
from assessment.stock import Changes, Stock, build_stock, dotted
from assessment.stock.changes import apply_changes

_TABLES = [("data", name) for name in ("catch", "index", "index_cv", "effort")] + [
    ("stabilizing", "age_classes")
]


def load_stock(source: str | Path, changes: Changes | None = None, notes: list[str] | None = None) -> Stock:
    """Read a `stock.toml`, its folder, a zip or a bundled name, with `changes` made to its keys.

    Raises `InputError` with every problem found. What the reader passed over is added to `notes`.
    """
    files = open_source(source)
    notes = [] if notes is None else notes
    values = apply_changes(_read_toml(files, notes), changes or {})
    readings: dict[str, Reading] = {}
    problems: list[Problem] = []
    for path, name in _table_files(values):
        try:
            readings[".".join(path)] = reading = _read(files, path, name, values)
        except InputError as error:
            problems += error.problems
        else:
            values = apply_changes(values, {dotted(*path): reading.values()})
            notes += reading.notes
    unread = [problem for reading in readings.values() for problem in reading.problems]
    if problems:  # with a table absent, the other checks would only report that again
        raise InputError(problems + unread)
    try:
        stock = build_stock(values)
    except InputError as error:
        located = (_located(problem, files, readings) for problem in error.problems)
        raise InputError([*unread, *filter(None, located)]) from None
    if unread:
        raise InputError(unread)
    return stock


def _read_toml(files: Source, notes: list[str]) -> dict[str, Any]:
    try:
        return tomllib.loads(decode(files.read(files.stock_file), files.stock_file, notes))
    except (tomllib.TOMLDecodeError, RecursionError) as error:
        fix = "A stock file is TOML: text needs quotes, and numbers a decimal point."
        raise InputError(Problem(files.stock_file, f"{error}.", fix)) from None


def _section(values: Any, *path: str) -> dict[str, Any]:
    for key in path:
        values = values.get(key) if isinstance(values, dict) else None
    return values if isinstance(values, dict) else {}


def _table_files(values: dict[str, Any]) -> Iterator[tuple[tuple[str, ...], Any]]:
    paths: list[tuple[str, ...]] = [
        *_TABLES,
        *(("data", "ages", f) for f in _section(values, "data", "ages")),
    ]
    return (
        (path, section[path[-1]]) for path in paths if path[-1] in (section := _section(values, *path[:-1]))
    )


def _read(files: Source, path: tuple[str, ...], name: Any, values: dict[str, Any]) -> Reading:
    if not isinstance(name, str):
        where = f"{files.stock_file}, {dotted(*path)}"
        raise InputError(
            Problem(where, "This is not a file name.", 'Give one in quotes, such as "catch.csv".')
        )
    key = "age_class" if path[0] == "stabilizing" else "year"
    reading = read_table(files.read(name), name, key, sentinels=path[-1] in ("index", "index_cv"))
    # A heading that differs from the stock file's name only in case or spacing takes that name.
    chosen = [_section(values, "model").get(key) for key in ("fleets", "indices")]
    known: list[Any] = [*_section(values, "fleets"), *_section(values, "indices")]
    known += [one for names in chosen for one in (names if isinstance(names, list) else [names])]
    spelling = {folded(one): one for one in known if isinstance(one, str)}
    renamed = {c if c in known else spelling.get(folded(c), c): cells for c, cells in reading.columns.items()}
    if len(renamed) == len(reading.columns):
        reading.columns = renamed
    return reading


def _located(problem: Problem, files: Source, readings: dict[str, Reading]) -> Problem | None:
    """The problem with its file and row; `None` if it only echoes a cell that could not be read."""
    if not (cell := problem.cell) or cell.table not in readings:
        return Problem(f"{files.stock_file}, {problem.where}", problem.what, problem.fix)
    reading = readings[cell.table]
    if cell.column is None and any(p.cell and p.cell.row == cell.row for p in reading.problems):
        return None
    return Problem(reading.place(cell.row, cell.column), problem.what, problem.fix, cell)
