"""What must hold across a stock's tables and sections. Every problem is reported, not just the first."""

from collections.abc import Collection, Iterable, Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from assessment import limits
from assessment.errors import Cell, Problem, suggest
from assessment.stock.fleets import LARGEST_SAMPLE
from assessment.stock.memo import once_per_section
from assessment.stock.stock import Data, Stock
from assessment.stock.table import Table

FEWEST_IN_AN_INDEX = 3
"""An index has its own scale and spread; with fewer points than this it fits perfectly and says nothing."""

ZERO_INDEX = "The index is zero"

_NOT_A_CATCH = "'{name}' is not a column of the catch table."
_NOT_AN_INDEX = "'{name}' is not a column of the index table."
_NOT_AN_EFFORT = "'{name}' is not a column of the effort table."
_NOT_A_SCENARIO = "'{name}' is not a trajectory or a rule."
_NOT_A_FLEET = "'{name}' is not a fleet."
_NOT_A_CATCH_OR_SURVEY = "'{name}' is not a column of the catch table, nor the fleet of an index."


def scant_index_problems(points: Iterable[int], parameters: int, where: str) -> list[Problem]:
    """The refusal, if indices with these numbers of points are too short to estimate the parameters."""
    usable = [count for count in points if count >= FEWEST_IN_AN_INDEX]
    needed = parameters + max(len(usable), 1) + 2
    if sum(usable) >= needed:
        return []
    what = f"The indices in use have {sum(usable)} usable points, too few to fit this model."
    return [Problem(where, what, f"Give at least {needed}, with {FEWEST_IN_AN_INDEX} or more in each index.")]


def _cell_problem(cell: Cell, what: str, fix: str) -> Problem:
    return Problem(where=str(cell), what=what, fix=fix, cell=cell)


def _filled_cells(key: str, table: Table, below: float = np.inf) -> Iterator[tuple[Cell, float]]:
    for name, values in table.columns.items():
        for row, value in zip(table.rows, values, strict=True):
            if value is not None and value < below:
                yield Cell(key, row, name), value


def data_problems(data: Data) -> list[Problem]:
    """Problems in the tables, each with its cell."""
    too_large = [problem for size in _table_sizes(data) for problem in _too_many(*size)]
    return [*too_large, *_value_problems(data)]


@once_per_section
def _value_problems(data: Data) -> list[Problem]:
    problems = list(_catch_problems(data.catch)) if data.catch else []
    if data.index:
        problems += _index_problems(data.index, data.catch)
    if data.index_cv:
        problems += _cv_problems(data.index_cv, data.index)
    if data.sample_size:
        problems += _sample_size_problems(data.sample_size, data.ages)
    for key, table in _other_tables(data).items():
        problems += (
            _cell_problem(cell, f"{value:g} is negative.", "Correct it, or leave it blank.")
            for cell, value in _filled_cells(key, table, below=0.0)
        )
    return problems


def _other_tables(data: Data) -> dict[str, Table]:
    tables = {"data.effort": data.effort, "data.sample_size": data.sample_size} | {
        f"data.ages.{name}": ages for name, ages in data.ages.items()
    }
    return {key: table for key, table in tables.items() if table}


def _too_many(limit: limits.Limit, count: int, key: str) -> list[Problem]:
    return [_cell_problem(Cell(key), problem.what, problem.fix) for problem in limit.problems(count, key)]


def _catch_problems(catch: Table) -> Iterator[Problem]:
    key = "data.catch"
    if not catch.rows or not catch.columns:
        yield _cell_problem(
            Cell(key), "There is no catch.", "Give a year column and a column for each fleet."
        )
        return
    for before, after in pairwise(catch.rows):
        if after - before > 1:
            if after - before == 2:
                what = f"The catch of year {before + 1} is missing before this row."
            else:
                what = f"The catches of years {before + 1} to {after - 1} are missing before this row."
            fix = "Add a row for every year, with 0 if nothing was caught."
            yield _cell_problem(Cell(key, after), what, fix)
    for position, year in enumerate(catch.rows):
        if all(values[position] is None for values in catch.columns.values()):
            fix = "Enter it, or 0 if nothing was caught."
            yield _cell_problem(Cell(key, year), f"The catch of {year} is missing.", fix)
    for cell, value in _filled_cells(key, catch):
        if value < 0:
            yield _cell_problem(
                cell, f"The catch {value:g} is negative.", "Enter the catch, or 0 if there was none."
            )


def _index_problems(index: Table, catch: Table | None) -> Iterator[Problem]:
    outside: dict[int | None, Cell] = {}
    for cell, value in _filled_cells("data.index", index):
        if value <= 0:
            if value == 0:
                what = f"{ZERO_INDEX}, which has no logarithm."
            else:
                what = f"The index {value:g} is negative, which has no logarithm."
            yield _cell_problem(cell, what, "Leave it blank to treat it as missing.")
        if catch and catch.rows and cell.row not in range(catch.rows[0], catch.rows[-1] + 1):
            outside.setdefault(cell.row, cell)
    for year, cell in outside.items():
        assert catch is not None
        what = f"{year} is outside the catch years, {catch.rows[0]} to {catch.rows[-1]}."
        yield _cell_problem(cell, what, "Add that year's catch, or remove the index value.")


def _cv_problems(cvs: Table, index: Table | None) -> Iterator[Problem]:
    names = index.columns if index else {}
    for name in cvs.columns:
        if name not in names:
            yield _cell_problem(
                Cell("data.index_cv", None, name), "No index has this name.", suggest(name, names)
            )
    observed = {(cell.row, cell.column) for cell, _ in _filled_cells("", index)} if index else set()
    for cell, value in _filled_cells("data.index_cv", cvs):
        if value <= 0 and (cell.row, cell.column) in observed:
            yield _cell_problem(
                cell, f"The CV {value:g} is not above zero.", "Correct it, or leave it blank."
            )


def _sample_size_problems(sizes: Table, sampled: Collection[str]) -> Iterator[Problem]:
    key = "data.sample_size"
    for name in sizes.columns:
        if name not in sampled:
            fix = suggest(name, sampled) if sampled else "Add its age table, or remove the column."
            yield _cell_problem(Cell(key, None, name), "No age table has this name.", fix)
    for cell, value in _filled_cells(key, sizes):
        if value > LARGEST_SAMPLE:
            fix = f"Give at most {LARGEST_SAMPLE:,.0f} independent fish."
            yield _cell_problem(cell, f"The sample size {value:g} is too large.", fix)


def setting_problems(stock: Stock) -> list[Problem]:
    """Problems between sections: names that match nothing, years outside the data, sizes past a limit."""
    return [*_name_problems(stock), *_year_problems(stock), *_age_problems(stock), *_size_problems(stock)]


def _unknown(where: str, names: Iterable[str], known: Iterable[str], sentence: str) -> Iterator[Problem]:
    """A problem for each name that is not among the `known`. The `sentence` has the gap `{name}`."""
    choices = list(dict.fromkeys(known))
    for name in names:
        if name not in choices:
            yield Problem(where, sentence.format(name=name), suggest(name, choices))


def _name_problems(stock: Stock) -> Iterator[Problem]:
    data = stock.data
    model = stock.model
    catches, indices, efforts = (
        list(table.columns) if table else [] for table in (data.catch, data.index, data.effort)
    )
    yield from _unknown("model.fleets", model.fleets or (), catches, _NOT_A_CATCH)
    yield from _unknown("model.indices", model.indices or (), indices, _NOT_AN_INDEX)
    yield from _unknown("indices", stock.indices, indices, _NOT_AN_INDEX)
    yield from _unknown("model.catch_split", model.catch_split, catches, _NOT_A_CATCH)
    for name, shares in stock.allocations.items():
        yield from _unknown(f"allocations.{name}", shares, catches, _NOT_A_CATCH)
    yield from _unknown(
        "allocations", stock.allocations, [*stock.trajectories, *stock.rules], _NOT_A_SCENARIO
    )
    for name in stock.rules.keys() & stock.trajectories.keys():
        yield Problem(f"rules.{name}", "A trajectory has this name too.", "Rename one.")
    if model.effort:
        yield from _unknown("model.effort", [model.effort], efforts, _NOT_AN_EFFORT)
    for name, index in stock.indices.items():
        if index.fleet:
            yield from _unknown(
                f"indices.{name}.fleet", [index.fleet], [*catches, *stock.fleets], _NOT_A_FLEET
            )
    if catches:
        surveys = {index.fleet for index in stock.indices.values()} | set(data.ages)
        fishing_fleets = [name for name in stock.fleets if name not in surveys]
        yield from _unknown("fleets", fishing_fleets, catches, _NOT_A_CATCH_OR_SURVEY)


def _year_problems(stock: Stock) -> Iterator[Problem]:
    if not stock.data.catch or not stock.data.catch.rows:
        return
    first, last = stock.data.catch.rows[0], stock.data.catch.rows[-1]
    model = stock.model
    years = [("model.last_year", model.last_year), ("model.last_index_year", model.last_index_year)]
    if model.priors.depletion:
        years.append(("model.priors.depletion.year", model.priors.depletion.year))
    if deviations := model.recruitment_deviations:
        years.append(("model.recruitment_deviations.first_year", deviations.first_year))
        years.append(("model.recruitment_deviations.last_year", deviations.last_year))
    if model.catch_scale:
        years.append(("model.catch_scale.first_year", model.catch_scale.first_year))
        years.append(("model.catch_scale.last_year", model.catch_scale.last_year))
    for name, fleet in stock.fleets.items():
        if fleet.selectivity:
            years += [(f"fleets.{name}.selectivity.breaks", year) for year in fleet.selectivity.breaks]
    for where, year in years:
        if year is not None and not first <= year <= last:
            yield Problem(
                where, f"{year} is outside the catch years.", f"Give a year from {first} to {last}."
            )


def _age_problems(stock: Stock) -> Iterator[Problem]:
    if not (biology := stock.biology):
        return
    ages = biology.age_classes
    if too_many := limits.AGES.problems(len(ages), "biology.ages"):
        yield from too_many
        return
    if biology.fecundity is not None and not biology.spawning_output_at_age()[1:].any():
        what = "No fish older than the first age has any, so nothing spawns."
        yield Problem("biology.fecundity", what, "Give the spawning output at each age.")
    elif not biology.spawning_output_at_age()[1:].any():
        what = "No fish older than the first age is mature and has a weight, so nothing spawns."
        yield Problem("biology.maturity", what, "Give the share that is mature at each age.")
    for name, curves in stock.selectivities().items():
        catchable = np.where(biology.catch_weight_at_age() > 0, curves, 0.0)
        if catchable.max(axis=1).min() < 1e-3:
            what = f"The curve selects no fish of ages {ages[0]} to {ages[-1]}."
            yield Problem(f"fleets.{name}.selectivity", what, "Give its parameters in years of age.")


def _size_problems(stock: Stock) -> Iterator[Problem]:
    for limit, amount, where in _setting_sizes(stock):
        yield from limit.problems(amount, where)


class Size(NamedTuple):
    """How much of a limited thing a stock has, and under which key."""

    limit: limits.Limit
    amount: int
    where: str


def sizes_of(stock: Stock) -> Iterator[Size]:
    yield from _table_sizes(stock.data)
    if stock.biology:
        yield Size(limits.AGES, len(stock.biology.age_classes), "biology.ages")
    yield from _setting_sizes(stock)


def largest_sizes(stock: Stock) -> dict[limits.Limit, int]:
    """For `limits.tolerating`, so that a stock past a lowered limit can change as long as it does not grow."""
    return {size.limit: size.amount for size in sorted(sizes_of(stock), key=lambda size: size.amount)}


def _table_sizes(data: Data) -> Iterator[Size]:
    if data.catch and data.catch.rows:
        yield Size(limits.YEARS, data.catch.rows[-1] - data.catch.rows[0] + 1, "data.catch")
        yield Size(limits.FLEETS, len(data.catch.columns), "data.catch")
    if data.index:
        yield Size(limits.INDICES, len(data.index.columns), "data.index")
    for key, table in _other_tables(data).items():
        yield Size(limits.YEARS, len(table.rows), key)


def _setting_sizes(stock: Stock) -> Iterator[Size]:
    yield Size(limits.FLEETS, len(stock.fleets), "fleets")
    yield Size(limits.CASES, len(stock.sensitivity), "sensitivity")
    yield Size(limits.TRAJECTORIES, len(stock.trajectories) + len(stock.rules), "trajectories")
    yield Size(limits.CASES, len(stock.robustness) - 1, "robustness")
    yield Size(limits.PROJECTION_YEARS, stock.risk.horizon or 0, "risk.horizon")
    yield Size(limits.BOOTSTRAPS, stock.risk.bootstraps, "risk.bootstraps")
    for name, catches in stock.trajectories.items():
        yield Size(limits.PROJECTION_YEARS, len(catches), f"trajectories.{name}")
