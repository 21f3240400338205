"""Stocks on a host that has lowered a size limit: what is cut to fit, and what is too large to compute."""

from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from typing import Any

from assessment import limits
from assessment.analysis.advice import USUAL_MATRIX_ROWS
from assessment.analysis.scenarios import scenarios_of
from assessment.analysis.study.definition import Definition
from assessment.analysis.trajectories import projection_years
from assessment.errors import InputError, MissingDataError, Problem
from assessment.io import bundled_names, load_stock
from assessment.stock import Stock, change_stock, dotted
from assessment.stock.checks import Size, largest_sizes, sizes_of
from assessment.stock.stock import MOST_NOTES

_OF_THE_DATA = (limits.YEARS, limits.AGES, limits.FLEETS, limits.INDICES)
_FEWEST_DRAWS = 2
_NOTE = "This server's limits are lower than usual, so {what} were cut from {before:,} to {after:,}."


class TooLargeError(InputError):
    """The stock was stored before the host lowered a limit. It opens, but nothing is computed for it."""


@cache
def bundled_stocks() -> dict[str, Stock]:
    """As they are in their files, whatever the host's limits."""
    with limits.tolerating(limits.CEILINGS):
        return {name: load_stock(name) for name in bundled_names()}


def _exempt_sizes(stock: Stock) -> dict[limits.Limit, int]:
    """Data cannot be cut to fit, so a stock with the years of a bundled one may have as much data as that has."""
    exempt: dict[limits.Limit, int] = {}
    for example in bundled_stocks().values():
        if _years(example) == _years(stock):
            sizes = largest_sizes(example)
            if example.stabilizing:
                table = example.stabilizing.age_classes
                sizes |= {limits.AGES: len(table.rows), limits.FLEETS: len(table.columns)}
            exempt = {limit: max(sizes.get(limit, 0), exempt.get(limit, 0)) for limit in _OF_THE_DATA}
    return exempt


def _nothing_is_lowered() -> bool:
    return all(limit.of_the_host == ceiling for limit, ceiling in limits.CEILINGS.items())


def _sizes(stock: Stock) -> Iterator[Size]:
    yield from sizes_of(stock)
    if limits.PROJECTION_SIZE.of_the_host < limits.PROJECTION_SIZE.ceiling:
        yield Size(limits.PROJECTION_SIZE, _projection_size(stock), "risk")


def tolerated_sizes(stock: Stock) -> dict[limits.Limit, int]:
    """For showing or editing a stock: what it has already passes, though it may not grow past a limit."""
    if _nothing_is_lowered():
        return {}
    sizes = _exempt_sizes(stock)
    for limit, amount, _ in _sizes(stock):
        sizes[limit] = max(amount, sizes.get(limit, 0))
    return sizes


def tolerated_in_an_import(onto: Stock | None) -> dict[limits.Limit, int]:
    """A new stock's settings are cut to fit once it is read, while data past a limit are refused."""
    if onto:
        return tolerated_sizes(onto)
    return {limit: ceiling for limit, ceiling in limits.CEILINGS.items() if limit not in _OF_THE_DATA}


def _projection_size(stock: Stock) -> int:
    draws = stock.risk.bootstraps if stock.risk.method == "d" else 1
    try:
        return sum(scenario.years for scenario in scenarios_of(stock).values()) * draws
    except MissingDataError:
        return 0


def _years(stock: Stock) -> tuple[int, ...]:
    return stock.data.catch.rows if stock.data.catch else ()


def excess(stock: Stock) -> list[Problem]:
    """What is too large to compute with on this host, with one problem for each limit."""
    if _nothing_is_lowered():
        return []
    exempt = _exempt_sizes(stock)
    problems: dict[limits.Limit, Problem] = {}
    for limit, amount, where in _sizes(stock):
        if amount > max(limit.of_the_host, exempt.get(limit, 0)):
            what = f"{amount:,} is more than this server's limit of {limit.of_the_host:,} {limit.noun}."
            problems.setdefault(limit, Problem(where, what, f"Use at most {limit.of_the_host:,}."))
    return list(problems.values())


@contextmanager
def computing(stock: Stock, result: Definition[Any]) -> Iterator[None]:
    """For the work on a result. Raises `TooLargeError` if the stock is past a limit."""
    if result.obeys_size_limits and (problems := excess(stock)):
        raise TooLargeError(problems)
    with limits.tolerating(_exempt_sizes(stock)):
        yield


def shrunk(stock: Stock) -> Stock:
    """The stock with its settings cut to the host's limits, and a note of each cut. Its data stay whole."""
    changes: dict[str, Any] = {}
    notes = []

    def cut(what: str, before: int, most: int) -> bool:
        if before > most:
            notes.append(_NOTE.format(what=what, before=before, after=most))
        return before > most

    if cut("the sensitivity cases", len(stock.sensitivity), limits.CASES.of_the_host):
        kept = list(stock.sensitivity)[: limits.CASES.of_the_host]
        dropped = stock.sensitivity.keys() - kept
        changes |= {
            dotted(section, name): None for name in dropped for section in ("sensitivity", "robustness")
        }
    scenarios = [
        *(("trajectories", name) for name in stock.trajectories),
        *(("rules", name) for name in stock.rules),
    ]
    if cut("the trajectories", len(scenarios), limits.TRAJECTORIES.of_the_host):
        for section, name in scenarios[limits.TRAJECTORIES.of_the_host :]:
            changes |= {dotted(section, name): None, dotted("allocations", name): None}
    years = limits.PROJECTION_YEARS.of_the_host
    if cut("the projection years", largest_sizes(stock)[limits.PROJECTION_YEARS], years):
        for name, path in stock.trajectories.items():
            changes.setdefault(dotted("trajectories", name), list(path[:years]))
        changes["risk.horizon"] = stock.risk.horizon and min(stock.risk.horizon, years)
    stock = change_stock(stock, changes)

    most_draws = max(min(limits.BOOTSTRAPS.of_the_host, _draws_that_project(stock)), _FEWEST_DRAWS)
    if cut("the draws", stock.risk.bootstraps, most_draws):
        stock = change_stock(stock, {"risk.bootstraps": most_draws})
    if not notes:
        return stock
    return change_stock(stock, {"import_notes": [*notes, *(stock.import_notes or ())][:MOST_NOTES]})


def _draws_that_project(stock: Stock) -> int:
    """The most that a lowered cap on a projection's size leaves for the trajectories and the strategy matrix."""
    limit = limits.PROJECTION_SIZE
    if limit.of_the_host == limit.ceiling:
        return limit.ceiling
    try:
        rows = max(len(scenarios_of(stock)), min(USUAL_MATRIX_ROWS, limits.TRAJECTORIES.of_the_host))
        return limit.of_the_host // (rows * len(projection_years(stock)))
    except MissingDataError:
        return limit.ceiling
