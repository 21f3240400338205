"""What a case's name says that it does, for cases that hold fixed values under a relative name.

Release 0.1.0 stored "Without X" as a list of all the other indices, which is true only until the base changes.
"""

import re
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from assessment.analysis.cases import Cases, fixed_values
from assessment.errors import InputError
from assessment.models.default_cases import (
    LAST_YEARS_DROPPED,
    MORTALITY_CASES,
    SELECTIVITY_CASES,
    WIDER_PRIORS,
)
from assessment.stock import Stock
from assessment.stock.cases import ALL_PRIORS, EVERY_CURVE, is_relative
from assessment.stock.fields import as_list
from assessment.stock.keys import split_key
from assessment.stock.relative import FLEETS, INDICES, columns_of

UNDOING = "Old base, undoing: "
"""Begins the name of the case that undoes another."""
_UNDOING = re.compile(f"^(?:{UNDOING}|Before )")
"""Release 0.1.0 wrote the second."""

_RELATIVE_DEFAULTS = dict([*MORTALITY_CASES, *SELECTIVITY_CASES, LAST_YEARS_DROPPED, WIDER_PRIORS])
_PARTS = {EVERY_CURVE: r"fleets\..*\.selectivity\.(a50|mean|peak)", ALL_PRIORS: r"model\.priors\.(?!q$).*"}
_ROUNDING = 1e-3
"""Stored defaults have four significant digits."""


def is_misnamed(stock: Stock, name: str, changes: Mapping[str, Any]) -> bool:
    """Whether the name states a change to the base which the case does not make."""
    as_named = _as_named(stock, name, changes)
    return as_named != changes and not _have_one_effect(stock, as_named, changes)


def kept_true(before: Stock, after: Stock) -> Cases:
    """The cases after an edit. One whose name the edit would make untrue is restated as the change that it names."""
    cases = dict(after.sensitivity)
    for name, changes in before.sensitivity.items():
        if cases.get(name) == changes and (as_named := _as_named(before, name, changes)) != changes:
            was_true = _have_one_effect(before, as_named, changes)
            if was_true and not _have_one_effect(after, as_named, changes):
                cases[name] = as_named
    return cases


def _as_named(stock: Stock, name: str, changes: Mapping[str, Any]) -> dict[str, Any]:
    """The case, with the relative changes that its name states in place of its fixed values for them."""
    restated = dict(changes)
    fixed_keys = [key for key, value in changes.items() if not is_relative(split_key(key), value)]
    for key, change in _stated(stock, name, fixed_keys):
        pattern = _PARTS.get(key, re.escape(key))
        if replaced := [fixed for fixed in fixed_keys if re.fullmatch(pattern, fixed)]:
            restated = {other: value for other, value in restated.items() if other not in replaced}
            restated[key] = change
    return restated


def _stated(stock: Stock, name: str, keys: list[str]) -> Iterator[tuple[str, Any]]:
    """A case that was built on another has both names, with a comma between."""
    for clause in () if _UNDOING.match(name) else name.split(", "):
        yield from _RELATIVE_DEFAULTS.get(clause, {}).items()
    for key in (INDICES, FLEETS):
        if key in keys and (change := _stated_names(name, columns_of(stock, key))):
            yield key, change


def _stated_names(name: str, columns: list[str]) -> dict[str, list[str]]:
    """The columns that a name such as "With a, b; without c" adds and drops, in any letter case."""
    if not columns:
        return {}
    spellings = {column.lower(): column for column in columns} | {column: column for column in columns}
    any_column = f"(?:{'|'.join(map(re.escape, sorted(columns, key=len, reverse=True)))})(?=$|[,;] )"
    clause = rf"(?:^|[,;] )(with|without) (?:the catch of )?({any_column}(?:, {any_column})*)"
    undoes = bool(_UNDOING.match(name))
    is_used = {}
    for word, listed in re.findall(clause, _UNDOING.sub("", name), re.IGNORECASE):
        for written in re.findall(any_column, listed, re.IGNORECASE):
            column = spellings.get(written) or spellings.get(written.lower(), written)
            is_used[column] = (word.lower() == "with") != undoes
    change = {
        "with": [column for column, used in is_used.items() if used],
        "without": [column for column, used in is_used.items() if not used],
    }
    return {operation: names for operation, names in change.items() if names}


def _have_one_effect(stock: Stock, first: Mapping[str, Any], second: Mapping[str, Any]) -> bool:
    try:
        return _agree(fixed_values(stock, first), fixed_values(stock, second))
    except InputError:
        return False


def _agree(first: Any, second: Any) -> bool:
    """Whole numbers, such as years, must be equal. Names may come in any order."""
    if isinstance(first, Mapping) and isinstance(second, Mapping):
        return first.keys() == second.keys() and all(_agree(first[key], second[key]) for key in first)
    if isinstance(first, list) or isinstance(second, list):
        firsts, seconds = as_list(first), as_list(second)
        if all(isinstance(item, str) for item in (*firsts, *seconds)):
            return set(firsts) == set(seconds)
        return len(firsts) == len(seconds) and all(map(_agree, firsts, seconds))
    if isinstance(first, float) and isinstance(second, int | float):
        return bool(np.isclose(first, second, rtol=_ROUNDING, atol=0))
    return bool(first == second)
