"""A stock's settings as a form shows them, and what was typed as changes to the stock."""

import re
from collections.abc import Mapping
from typing import Any

import numpy as np

from assessment.analysis.stabilizing import stabilized
from assessment.analysis.trajectories import projection_years
from assessment.errors import InputError, Problem
from assessment.io.numbers import MARKS, is_ambiguous, parse_number
from assessment.io.raw import cell_text, quoted
from assessment.stock import Stock, dotted
from assessment.stock.keys import split_key
from assessment.stock.selectivity import alike_curve

_MATURITY_AGE = "biology.maturity_age"
"""Not a key of the stock file: setting it moves the maturity list by whole years."""

_WORDS = {"true": True, "false": False}
_TEXT_KEYS = ("name", "source")
_ALWAYS_LISTS = ("breaks",)


def value_of(stock: Stock, key: str) -> Any:
    """A dotted key's value, with what the stock leaves unsaid filled in. A flag is `true` or `false`."""
    if key == "risk.horizon":
        return len(projection_years(stock))
    if key in ("model.indices", "model.fleets"):
        return list(stock.index_names if key == "model.indices" else stock.fleet_names)
    if key == "model.effort" and stock.data.effort:
        return stock.model.effort or next(iter(stock.data.effort.columns))
    if key == _MATURITY_AGE and stock.biology:
        mature = stock.biology.maturity_at_age()
        return int(stock.biology.age_classes[np.argmax(mature >= mature.max() / 2)])
    if key.startswith(("stabilizing.efforts.", "stabilizing.solve_for")):
        found, name = stabilized(stock), split_key(key)[-1]
        names = found.cohort.components
        return names[found.solved] if key.endswith("solve_for") else float(found.efforts[names.index(name)])
    value: Any = stock
    for part in split_key(key):
        value = value.get(part) if isinstance(value, Mapping) else getattr(value, part, None)
    return str(value).lower() if isinstance(value, bool) else value


def as_text(stock: Stock, key: str) -> str:
    """The value as it is typed: a list has commas, and a list of lists also has slashes."""
    return _text(value_of(stock, key))


def _text(value: Any) -> str:
    if isinstance(value, tuple):
        return (" / " if value and isinstance(value[0], tuple) else ", ").join(map(_text, value))
    return "" if value is None else cell_text(value)


def typed_number(text: str, where: str) -> float:
    """A number with either decimal mark. `1,234` is refused, since it could be two numbers."""
    if "," in text and is_ambiguous(text):
        either = f"Type {text.replace(',', '')} or {text.replace(',', '.')}."
        raise InputError(Problem(where, f"{quoted(text)} can be read in two ways.", either))
    for mark in MARKS:
        if (number := parse_number(text, mark)) is not None:
            return number
    raise InputError(Problem(where, f"{quoted(text)} is not a number.", "Type one, such as 0.25."))


def typed_value(text: str, where: str) -> Any:
    """A word, a number or a list; `None` for a blank. A comma separates only if a space follows it."""
    if "/" in text:
        return [_as_list(typed_value(part, where)) for part in text.split("/")]
    if not (text := text.strip().strip("[]").strip()) or re.fullmatch(r"[a-z-]{2,}", text.lower()):
        return _WORDS.get(text.lower(), text.lower()) or (False if text else None)
    whole = [
        int(number) if number % 1 == 0 and abs(number) < 1e15 else number
        for number in typed_numbers(text, where)
    ]
    return whole[0] if len(whole) == 1 else whole


def typed_numbers(text: str, where: str) -> list[float]:
    separator = r"[,;\s]+" if text.count(",") > 1 and not re.search(r"[;\s]", text) else r",?\s+|\s*;\s*"
    return [typed_number(part, where) for part in re.split(separator, text) if part]


def _as_list(value: Any) -> list[Any]:
    return value if isinstance(value, list) else [] if value is None else [value]


def changes_for(stock: Stock, key: str, value: Any, typed: bool) -> dict[str, Any]:
    """The changes that setting one control asks for."""
    *section, last = split_key(key)
    if key == _MATURITY_AGE and stock.biology:
        ages = stock.biology.age_classes
        shifted = np.interp(
            ages - (typed_number(str(value), key) - value_of(stock, key)),
            ages,
            stock.biology.maturity_at_age(),
            left=0,
        )
        return {"biology.maturity": shifted[: np.flatnonzero(np.diff(shifted, prepend=-1))[-1] + 1].tolist()}
    if typed:
        value = (str(value).strip() or None) if key in _TEXT_KEYS else typed_value(str(value), key)
        return {key: _as_list(value) if last in _ALWAYS_LISTS else value}
    if section[-1:] == ["selectivity"] and last == "form" and stock.biology:
        before = stock.selectivities().get(section[1])
        ages = stock.biology.age_classes
        curve = stock.biology.maturity_at_age() if before is None else before[-1]
        return {dotted(*section): alike_curve(value, ages, curve)}
    is_flag = value_of(stock, key) in list(_WORDS) and last != "fleet"
    return {key: _WORDS.get(value, value) if is_flag else value}
