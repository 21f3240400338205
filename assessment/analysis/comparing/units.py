"""A stock restated in another unit of catch, so that a change of unit is not read as a revision."""

from collections.abc import Mapping
from typing import Any

from assessment.analysis.trajectories import rounded
from assessment.stock import Stock, build_stock, dotted
from assessment.stock.describing import look_up
from assessment.stock.keys import split_key
from assessment.stock.stock import KILOGRAMS, Unit

_DIGITS = 13
"""Enough for any record, and few enough that 28.1 kt is 28,100 t and not a hair more."""
_SCALED_IN_A_PRIOR = ("median", "lower", "upper")
_AMOUNTS_IN_A_CHANGE = ("plus", "scaled_to", "sweep")


def unit_factor(unit: Unit, into: Unit) -> float:
    return KILOGRAMS[unit] / KILOGRAMS[into]


def converted(amount: float, factor: float) -> float:
    return amount if factor == 1 else rounded(amount * factor, _DIGITS)


def restated(stock: Stock, unit: Unit, factor: float) -> Stock:
    """The stock under this unit, with every catch and biomass that it states multiplied by `factor`."""
    if stock.unit == unit:
        return stock
    return build_stock(_restated(stock.as_dict(), (), factor) | {"unit": unit})


def _restated(value: Any, path: tuple[str, ...], factor: float) -> Any:
    if isinstance(value, Mapping):
        is_a_case = len(path) == 2 and path[0] == "sensitivity"
        return {
            key: _restated(inner, tuple(split_key(key)) if is_a_case else (*path, key), factor)
            for key, inner in value.items()
        }
    if not _is_a_weight(path):
        return value
    if isinstance(value, list):
        return [_restated(item, path, factor) for item in value]
    return converted(value, factor) if isinstance(value, int | float) else value


def _is_a_weight(path: tuple[str, ...]) -> bool:
    """Whether the value at this path is in the stock's unit."""
    if path[0] == "data":
        return path[1:3] == ("catch", "columns")
    if path[0] == "trajectories":
        return True
    if path[-1] in _AMOUNTS_IN_A_CHANGE and len(path) > 2:
        return _is_a_weight(path[:-1])
    described = look_up(dotted(*(path[:-1] if path[-1] in _SCALED_IN_A_PRIOR else path)))
    return described is not None and described.setting.unit == "{unit}"
