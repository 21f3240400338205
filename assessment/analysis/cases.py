"""Which sensitivity cases a stock has: its own, the defaults, and sweeps."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from assessment import limits
from assessment.errors import InputError, Problem
from assessment.models import MODELS, build_model, fit_inputs
from assessment.stock import Stock, change_stock, dotted
from assessment.stock.cases import UNSET
from assessment.stock.keys import split_key
from assessment.stock.selectivity import PARAMETERS

BASE = "Base case"

Cases = dict[str, dict[str, Any]]

_MOST_LEFT_OUT = 12


def case_stock(stock: Stock, changes: Mapping[str, Any]) -> Stock:
    """The stock under a case. Raises `InputError` if the changes are not valid."""
    return change_stock(stock, {key: None if value == UNSET else value for key, value in changes.items()})


def cases_of(stock: Stock) -> Cases:
    """The stock's own cases, or else the default ones."""
    return dict(stock.sensitivity) or dict(_defaults(stock))


def case_stocks(stock: Stock) -> dict[str, Stock | str]:
    """The base, then each case that means something to its model: its stock, or what is wrong with it."""
    found: dict[str, Stock | str] = {BASE: stock}
    base = fit_inputs(stock)
    for name, changes in cases_of(stock).items():
        name = f"{name} (the stock file's)" if name == BASE else name
        try:
            changed = case_stock(stock, changes)
            if fit_inputs(changed) != base:
                build_model(changed)
                found[name] = changed
        except InputError as error:
            found[name] = " ".join(map(str, error.problems))
    return found


def _rounded(values: Any) -> Any:
    return np.vectorize(lambda value: float(f"{value:.4g}"))(values).tolist()


def _defaults(stock: Stock) -> Iterator[tuple[str, dict[str, Any]]]:
    model, settings, own = build_model(stock), stock.model, MODELS[stock.model_type].settings
    if model.age_structured and stock.biology:
        for factor, word in ((2 / 3, "lower"), (4 / 3, "higher")):
            mortality = _rounded(factor * np.array(stock.biology.natural_mortality))
            yield f"M a third {word}", {"biology.natural_mortality": mortality}
        for steepness in (
            (0.6, 0.9) if settings.steepness is None else (settings.steepness + np.array([-0.1, 0.1]))
        ):
            if 0.2 < steepness <= 1:
                yield f"Steepness {steepness:.3g}", {"model.steepness": _rounded(steepness)}
        yield from _selectivity_cases(stock)
    if "recruitment" in own:
        other = "ricker" if settings.recruitment == "beverton-holt" else "beverton-holt"
        yield other.title(), {"model.recruitment": other}
    if "initial_depletion" in own:
        freed = settings.initial_depletion != "estimate"
        yield (
            "First B/K estimated" if freed else "Unfished at first",
            {"model.initial_depletion": "estimate" if freed else 1},
        )
    names = model.observations.indices
    for name in names[:_MOST_LEFT_OUT] if len(names) > 1 else ():
        yield f"Without {name[:180]}", {"model.indices": [other for other in names if other != name]}
    for name in list(stock.data.index.columns if stock.data.index else ())[:_MOST_LEFT_OUT]:
        if name not in stock.index_names:
            yield f"With {name[:180]}", {"model.indices": [*names, name]}
    if len(model.observations.years) > 10:
        yield "Last 3 years dropped", {"model.last_year": int(model.observations.years[-4])}
    for name in list(stock.data.catch.columns if stock.data.catch else ())[:_MOST_LEFT_OUT]:
        if name not in stock.fleet_names:
            yield f"With the catch of {name[:170]}", {"model.fleets": [*stock.fleet_names, name]}
    if "reweighting" in own and stock.data.ages and settings.reweighting == "none":
        yield "Francis weights", {"model.reweighting": "francis"}
    known = stock.selectivities() and not any(
        f.selectivity and f.selectivity.estimate for f in stock.fleets.values()
    )
    suitable = {"aspm": known, "catch-at-age": stock.selectivities() and stock.data.ages}
    for model_type, family in MODELS.items():
        if family.build and model_type != stock.model_type and suitable.get(model_type, True):
            yield family.label, {"model.type": model_type}


def _selectivity_cases(stock: Stock) -> Iterator[tuple[str, dict[str, Any]]]:
    """Every curve that has a position, and is not estimated, moves by a year."""
    curves = {name: fleet.selectivity for name, fleet in stock.fleets.items()}
    for shift, word in ((-1, "younger"), (1, "older")):
        changes = {}
        for name, curve in curves.items():
            if (
                curve
                and curve.form != "at-age"
                and not (curve.estimate and stock.model_type == "catch-at-age")
            ):
                position = PARAMETERS[curve.form][0]
                changes[dotted("fleets", name, "selectivity", position)] = _rounded(
                    np.add(getattr(curve, position), shift)
                )
        if changes:
            yield f"Selected a year {word}", changes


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
