"""Which sensitivity cases a stock has: its own, the defaults, and sweeps."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from assessment import limits
from assessment.errors import InputError, Problem
from assessment.models import FAMILIES, build_model, family_of, fit_inputs
from assessment.models.family import Case
from assessment.models.observations import Observations
from assessment.stock import Stock, change_stock
from assessment.stock.cases import UNSET
from assessment.stock.keys import split_key

BASE = "Base case"

Cases = dict[str, dict[str, Any]]

_MOST_LEFT_OUT = 12


def case_stock(stock: Stock, changes: Mapping[str, Any]) -> Stock:
    """The stock under a case. Raises `InputError` if the changes are not valid."""
    return change_stock(stock, {key: None if value == UNSET else value for key, value in changes.items()})


def cases_of(stock: Stock) -> Cases:
    """The stock's own cases, or else the default ones."""
    return dict(stock.sensitivity) or dict(_defaults(stock))


def case_stocks(stock: Stock) -> dict[str, Stock | InputError]:
    """The base, then each case that means something to its model: its stock, or what is wrong with it."""
    stocks: dict[str, Stock | InputError] = {BASE: stock}
    base_inputs = fit_inputs(stock)
    for name, changes in cases_of(stock).items():
        name = f"{name} (the stock file's)" if name == BASE else name
        try:
            changed = case_stock(stock, changes)
            if fit_inputs(changed) != base_inputs:
                build_model(changed)
                stocks[name] = changed
        except InputError as error:
            stocks[name] = error
    return stocks


def _defaults(stock: Stock) -> Iterator[Case]:
    """The family's own cases, then those of the data, then the other models."""
    family = family_of(stock)
    observations = build_model(stock).observations
    yield from family.cases(stock)
    yield from _data_cases(stock, observations)
    for other in FAMILIES.values():
        if other is not family and observations.indices and other.suits(stock):
            lacks = family.has_process_error and not other.has_process_error
            yield f"{other.label}, no process error" if lacks else other.label, {"model.type": other.name}


def _data_cases(stock: Stock, observations: Observations) -> Iterator[Case]:
    """Each index left out or switched on, the last years dropped, and each unused fleet's catch added."""
    names = observations.indices
    if len(names) > 1:
        for name in names[:_MOST_LEFT_OUT]:
            yield f"Without {name[:180]}", {"model.indices": [other for other in names if other != name]}
    for name in list(stock.data.index.columns if stock.data.index else ())[:_MOST_LEFT_OUT]:
        if name not in stock.index_names:
            yield f"With {name[:180]}", {"model.indices": [*names, name]}
    if names and len(observations.years) > 10:
        yield "Last 3 years dropped", {"model.last_year": int(observations.years[-4])}
    for name in list(stock.data.catch.columns if stock.data.catch else ())[:_MOST_LEFT_OUT]:
        if name not in stock.fleet_names:
            yield f"With the catch of {name[:170]}", {"model.fleets": [*stock.fleet_names, name]}


def sweep(key: str, first: float, last: float, steps: int, label: str = "") -> Cases:
    """Cases with one setting at evenly spaced values."""
    if steps < 2 or first == last or not np.isfinite([first, last]).all():
        raise InputError(
            Problem(key, "A sweep needs two different ends.", "Give them, and two steps or more.")
        )
    limits.CASES.check(steps, key)
    values = [float(f"{value:.6g}") for value in np.linspace(first, last, steps)]
    if key.endswith("year"):
        values = [round(value) for value in values]
    return {f"{label or split_key(key)[-1]} {value:g}": {key: value} for value in values}
