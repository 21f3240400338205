"""A stock file and its tables put together, with every problem told by file and row."""

from dataclasses import replace
from functools import cache
from typing import Any

from assessment import limits
from assessment.errors import InputError, Problem
from assessment.io.names import respell
from assessment.io.numbers import DecimalMark
from assessment.io.reader import read_raw
from assessment.io.sources import Source
from assessment.io.stock_file import Slot, column_names, parse_stock_file, table_slots
from assessment.io.tables import Reading, choose_sheet, parse_table, read_table
from assessment.stock import Changes, Stock, Table, build_stock, change_stock, dotted
from assessment.stock.cases import is_relative
from assessment.stock.changes import apply_changes
from assessment.stock.keys import split_key

# What the checks would complain of only because a table could not be read.
_DEPENDENTS = {
    "data.catch": ("model.fleets",),
    "data.index": ("model.indices", "indices", "data.index_cv"),
    "data.effort": ("model.effort",),
    "stabilizing.age_classes": ("stabilizing.age_classes",),
}


def assemble_stock(
    source: Source, changes: Changes | None, notes: list[str] | None, decimal: DecimalMark | None = None
) -> Stock:
    """Read, change and check a stock. Raises `InputError` with the problems of all its files."""
    notes = [] if notes is None else notes
    values = parse_stock_file(source.read(source.stock_file), source.stock_file, notes)
    changes = changes or {}
    relative = {key: value for key, value in changes.items() if is_relative(split_key(key), value)}
    values = apply_changes(values, {key: value for key, value in changes.items() if key not in relative})
    slots = table_slots(values)
    limits.FLEETS.check(sum(slot.role == "ages" for slot in slots), f"{source.stock_file}, data.ages")
    sheets = cache(lambda name: read_raw(source.read(name), name))
    readings: dict[str, Reading] = {}
    problems: list[Problem] = []
    consequences: set[str] = set()
    for slot in slots:
        if isinstance(slot.value, Table):
            continue
        table = None
        try:
            sheet = choose_sheet(sheets(_file_name(slot, source)), slot.role, slot.fleet)
            reading = readings[slot.key] = parse_table(sheet, slot.role, decimal)
        except InputError as error:
            problems += error.problems
            consequences.update(_DEPENDENTS.get(slot.key, ()))
            if slot.role == "ages":
                consequences.add("data.sample_size")
        else:
            notes += reading.notes
            problems += (_in_slot(problem, slot) for problem in reading.problems)
            table = _respelled(reading.table, slot, values)
        values = apply_changes(values, {dotted(*slot.path): table})
    try:
        stock = build_stock(values)
    except InputError as error:
        found = without_echoes(error.problems, problems, consequences)
        problems += [_located(problem, readings, source.stock_file) for problem in found]
    if problems:
        raise InputError(dict.fromkeys(problems))
    return change_stock(stock, relative)


def read_age_classes(content: bytes, name: str) -> Table:
    """A table of stabilizing inputs on its own."""
    return _respelled(read_table(content, name, "age_classes"), Slot((), "age_classes", name), {})


def _file_name(slot: Slot, source: Source) -> str:
    if isinstance(slot.value, str) and slot.value.strip():
        return slot.value
    fix = f'Give one in quotes, such as "{slot.role}.csv".'
    raise InputError(Problem(f"{source.stock_file}, {slot.key}", "This is not the name of a file.", fix))


def _in_slot(problem: Problem, slot: Slot) -> Problem:
    return replace(problem, cell=replace(problem.cell, table=slot.key)) if problem.cell else problem


def _respelled(table: Table, slot: Slot, values: dict[str, Any]) -> Table:
    """The table with its headers spelled as the stock file, or for CVs the index table, spells them."""
    wanted = column_names(values, slot.role)
    if slot.role == "index_cv" and isinstance(index := values["data"].get("index"), Table):
        wanted = list(index.columns)
    if slot.role == "age_classes":
        wanted += [f"q_{name[2:]}" for name in table.columns if name.lower().startswith(("q_", "q "))]
    spelling = respell(table.columns, wanted)
    return table.model_copy(update={"columns": {spelling[name]: v for name, v in table.columns.items()}})


def without_echoes(found: tuple[Problem, ...], told: list[Problem], consequences: set[str]) -> list[Problem]:
    """The checks' problems, but for those that only echo a problem of reading."""
    blanked = {(problem.cell.table, problem.cell.row) for problem in told if problem.cell}

    def is_echo(problem: Problem) -> bool:
        if not (cell := problem.cell):
            return problem.where in consequences
        all_blank = problem.what.endswith("is missing.") and (cell.table, cell.row) in blanked
        return all_blank or cell.table in consequences

    return [problem for problem in found if not is_echo(problem)]


def _located(problem: Problem, readings: dict[str, Reading], stock_file: str) -> Problem:
    if problem.cell and problem.cell.table in readings:
        return replace(problem, where=readings[problem.cell.table].place(problem.cell))
    return replace(problem, where=f"{stock_file}, {problem.where}" if problem.where else stock_file)
