"""Which sensitivity cases a stock has: its own, the defaults, and sweeps."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from assessment import limits
from assessment.errors import InputError, Problem
from assessment.models import FAMILIES, Family, family_of, fit_inputs
from assessment.models.default_cases import LAST_YEARS_DROPPED, moved_curves
from assessment.models.family import Case
from assessment.models.observations import observe
from assessment.stock import Stock, change_stock
from assessment.stock.cases import ALL_PRIORS, EVERY_CURVE, UNSET, SweepStep, is_relative
from assessment.stock.keys import split_key
from assessment.stock.relative import FLEETS, INDICES, absolute, columns_of, value_in

BASE = "Base case"

Cases = dict[str, dict[str, Any]]

_MOST_LEFT_OUT = 12
_MATURITY = "biology.maturity"
_FECUNDITY = "biology.fecundity"
_ONLY_OPERATION = {EVERY_CURVE: "plus", ALL_PRIORS: "times"}


def fixed_values(stock: Stock, changes: Mapping[str, Any]) -> dict[str, Any]:
    """The value that a case gives to each key, on this base. `None` removes a key."""
    values: dict[str, Any] = {}
    for key, change in changes.items():
        if key not in _ONLY_OPERATION or not is_relative(split_key(key), change):
            values[key] = None if change == UNSET else change
        elif key == EVERY_CURVE:
            values |= moved_curves(stock, _amount(key, change))
        else:
            values |= family_of(stock).widened_priors(stock, _amount(key, change))
    return absolute(stock, values)


def _amount(key: str, change: Mapping[str, Any]) -> float:
    operation = _ONLY_OPERATION[key]
    amount = change.get(operation)
    if len(change) > 1 or not isinstance(amount, int | float) or abs(amount) > 1000:
        raise InputError(
            Problem(key, "This change is not allowed here.", f"Write it as {{ {operation} = 2 }}.")
        )
    return amount


def case_stock(stock: Stock, changes: Mapping[str, Any]) -> Stock:
    """The stock under a case. Raises `InputError` if the changes are not valid."""
    return change_stock(stock, with_fecundity_moved(stock, fixed_values(stock, changes)))


def with_fecundity_moved(stock: Stock, values: dict[str, Any]) -> dict[str, Any]:
    """The changes, with the fecundity following any of maturity, which alone would then do nothing."""
    biology = stock.biology
    if not biology or biology.fecundity is None or _MATURITY not in values or _FECUNDITY in values:
        return values
    changed = change_stock(stock, values).biology
    assert changed is not None
    if changed.ages != biology.ages or np.array_equal(changed.maturity_at_age(), biology.maturity_at_age()):
        return values
    fecundity = biology.fecundity_under(changed.maturity_at_age())
    return values | {_FECUNDITY: [float(f"{output:.6g}") for output in fecundity]}


def has_base_fit(case: Stock, base: Stock) -> bool:
    """Whether the base's model reads nothing that the case changes."""
    return fit_inputs(case) == fit_inputs(base)


def base_already_has(stock: Stock, changes: Mapping[str, Any]) -> bool:
    """Tells a case that the base has caught up with from one whose settings the model ignores."""
    values = fixed_values(stock, changes)
    changed = change_stock(stock, values)
    return bool(values) and all(value_in(changed, key) == value_in(stock, key) for key in values)


def cases_of(stock: Stock) -> Cases:
    """The stock's own cases, or else the default ones. It builds no stock, so it is quick at any size."""
    if stock.sensitivity:
        return {
            f"{name} (the stock file's)" if name == BASE else name: changes
            for name, changes in stock.sensitivity.items()
        }
    defaults = dict(_defaults(stock))
    if missing := stock.robustness.keys() - defaults.keys() - {BASE}:
        weighted = {name: changes for name, changes in _defaults_of_other_bases(stock) if name in missing}
        defaults = {
            name: changes
            for name, changes in defaults.items()
            if name in stock.robustness or changes not in weighted.values()
        }
        return defaults | weighted
    return defaults


def cases_to_keep(stock: Stock) -> Cases:
    """What an edit of the cases starts from.

    Once the defaults are the stock's own they no longer grow. So an index that is switched off gets the case that
    leaves it out now, ready for when it is switched on, as far as that leaves room for more.
    """
    cases = cases_of(stock)
    if stock.sensitivity:
        return cases
    switched_off = [name for name in columns_of(stock, INDICES) if _with_index(name)[0] in cases]
    room = max(limits.CASES.value // 2 - len(cases), 0)
    return cases | dict(map(_without_index, switched_off[:room]))


def _defaults(stock: Stock) -> Iterator[Case]:
    """The family's own cases, then those of the data, then the other models."""
    family = family_of(stock)
    observations = observe(stock)
    yield from family.cases(stock)
    if len(observations.indices) > 1:
        yield from map(_without_index, observations.indices[:_MOST_LEFT_OUT])
    for name in columns_of(stock, INDICES)[:_MOST_LEFT_OUT]:
        if name not in stock.index_names:
            yield _with_index(name)
    if observations.indices and len(observations.years) > 10:
        yield LAST_YEARS_DROPPED
    for name in columns_of(stock, FLEETS)[:_MOST_LEFT_OUT]:
        if name not in stock.fleet_names:
            yield _with_fleet(name)
    for other in FAMILIES.values():
        if other.name != family.name and observations.indices and other.suits(stock):
            yield _under_model(other, family.has_process_error and not other.has_process_error)


def _defaults_of_other_bases(stock: Stock) -> Iterator[Case]:
    """A default case that has a weight stays a case when the model or the choice of data changes."""
    for family in FAMILIES.values():
        if family.suits(stock):
            yield from family.cases(stock)
        yield _under_model(family, False)
        yield _under_model(family, True)
    yield from map(_without_index, columns_of(stock, INDICES))
    yield from map(_with_index, columns_of(stock, INDICES))
    yield from map(_with_fleet, columns_of(stock, FLEETS))


def _without_index(name: str) -> Case:
    return f"Without {name[:180]}", {INDICES: {"without": [name]}}


def _with_index(name: str) -> Case:
    return f"With {name[:180]}", {INDICES: {"with": [name]}}


def _with_fleet(name: str) -> Case:
    return f"With the catch of {name[:170]}", {FLEETS: {"with": [name]}}


def _under_model(family: Family, loses_process_error: bool) -> Case:
    name = f"{family.label}, no process error" if loses_process_error else family.label
    return name, {"model.type": family.name}


def sweep(key: str, first: float, last: float, steps: int, label: str = "") -> Cases:
    """Cases with one setting at evenly spaced values, which count as one item.

    Where the base has a list, such as M by age, each step scales that list to have the value as its mean.
    """
    if steps < 2 or first == last or not np.isfinite([first, last]).all():
        raise InputError(
            Problem(key, "A sweep needs two different ends.", "Give them, and two steps or more.")
        )
    limits.CASES.check(steps, key)
    values = [float(f"{value:.6g}") for value in np.linspace(first, last, steps)]
    if key.endswith("year"):
        values = [round(value) for value in values]
    return {f"{label or split_key(key)[-1]} {value:g}": SweepStep({key: value}) for value in values}
