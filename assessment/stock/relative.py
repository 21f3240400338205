"""Changes that are stated against what a stock has, such as `{ without = ["japan"] }` or `{ times = 0.5 }`."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from assessment.errors import InputError, Problem, suggest
from assessment.stock.cases import SWEEP, is_relative
from assessment.stock.fields import as_list
from assessment.stock.keys import split_key
from assessment.stock.stock import Stock

INDICES = "model.indices"
FLEETS = "model.fleets"
LAST_YEAR = "model.last_year"
MORTALITY = "biology.natural_mortality"

_LAST_YEARS = (LAST_YEAR, "model.last_index_year", "model.recruitment_deviations.last_year")
_DIGITS = 12
"""Few enough that two thirds of 0.3 is 0.2."""


def columns_of(stock: Stock, key: str) -> list[str]:
    """All that `model.indices` or `model.fleets` can choose from."""
    table = stock.data.index if key == INDICES else stock.data.catch
    return list(table.columns) if table else []


def value_in(stock: Stock, key: str) -> Any:
    """A key's plain value, with the names and the last years that the stock leaves unsaid filled in."""
    if key in (INDICES, FLEETS):
        return list(stock.index_names if key == INDICES else stock.fleet_names)
    if key == "model.type":
        return stock.model_type
    section, *path = split_key(key)
    only = {section: {path[0]}} if path else {section}
    value = stock.model_dump(mode="json", include=only, exclude_none=True).get(section)
    for part in path:
        value = value.get(part) if isinstance(value, Mapping) else None
    if value is None and key in _LAST_YEARS and stock.data.catch:
        return stock.model.last_year or stock.data.catch.rows[-1]
    return value


def absolute(stock: Stock, changes: Mapping[str, Any]) -> dict[str, Any]:
    """The changes, with each relative one turned into the value that it gives for this stock."""
    return {
        key: _value_after(stock, key, change) if is_relative(split_key(key), change) else change
        for key, change in changes.items()
    }


def _value_after(stock: Stock, key: str, change: Mapping[str, Any]) -> Any:
    if key in (INDICES, FLEETS):
        return _names_after(stock, key, change)
    (operation, amount), *others = change.items()
    if others or operation in ("with", "without") or not _is_number(amount):
        fix = "Give one of times, plus, scaled_to and sweep with a number, as in { times = 0.5 }."
        raise InputError(Problem(key, "This is not a change to a number.", fix))
    before = value_in(stock, key)
    if operation in ("scaled_to", SWEEP) and not isinstance(before, list):
        return amount
    if not all(map(_is_number, np.ravel(np.array(before, dtype=object)))):
        raise InputError(Problem(key, "The base has no number here to change.", "Give the value itself."))
    if operation == "plus":
        return _mapped(before, 1, amount)
    if operation == "times":
        return _mapped(before, amount, 0)
    by_age = stock.biology.mortality_at_age() if key == MORTALITY and stock.biology else before
    if not (mean := float(np.mean(by_age))):
        raise InputError(
            Problem(key, "The base's mean is zero, so it cannot be scaled.", "Give the list itself.")
        )
    return _mapped(before, amount / mean, 0)


def _is_number(value: Any) -> bool:
    return isinstance(value, int | float) and not isinstance(value, bool) and abs(value) < 1e30


def _mapped(value: Any, factor: float, offset: float) -> Any:
    """value × factor + offset, for a number or for each in a list. A year stays whole."""
    if isinstance(value, list):
        return [_mapped(item, factor, offset) for item in value]
    result = float(f"{value * factor + offset:.{_DIGITS}g}")
    return int(result) if isinstance(value, int) and result.is_integer() else result


def _names_after(stock: Stock, key: str, change: Mapping[str, Any]) -> list[str]:
    if not change.keys() <= {"with", "without"}:
        raise InputError(Problem(key, "This is a list of names.", 'Change it as in { without = ["name"] }.'))
    columns = columns_of(stock, key)
    added = as_list(change.get("with", []))
    dropped = as_list(change.get("without", []))
    for name in (*added, *dropped):
        if name not in columns:
            what = (
                f"The data have no index '{name}'." if key == INDICES else f"The data have no fleet '{name}'."
            )
            raise InputError(Problem(key, what, suggest(str(name), columns)))
    in_use = [*value_in(stock, key), *added]
    return [name for name in columns if name in in_use and name not in dropped]


def names_change(before: list[str], after: list[str]) -> dict[str, list[str]]:
    """The relative change that leads from one choice of indices or fleets to another; empty if they are alike."""
    change = {
        "with": [name for name in after if name not in before],
        "without": [name for name in before if name not in after],
    }
    return {operation: names for operation, names in change.items() if names}
