"""The default sensitivity cases that several families share."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from assessment.models.family import Case
from assessment.stock import Stock, dotted
from assessment.stock.selectivity import PARAMETERS


def _rounded(values: Any) -> Any:
    return np.vectorize(lambda value: float(f"{value:.4g}"))(values).tolist()


def biology_cases(stock: Stock) -> Iterator[Case]:
    """Natural mortality and steepness, each lower and higher."""
    assert stock.biology is not None
    for name, factor in (("M a third lower", 2 / 3), ("M a third higher", 4 / 3)):
        yield (
            name,
            {"biology.natural_mortality": _rounded(factor * np.array(stock.biology.natural_mortality))},
        )
    fixed = stock.model.steepness
    for steepness in (0.6, 0.9) if fixed is None else (fixed - 0.1, fixed + 0.1):
        if 0.2 < steepness <= 1:
            yield f"Steepness {steepness:.3g}", {"model.steepness": _rounded(steepness)}


def selectivity_cases(stock: Stock, fleets: list[str]) -> Iterator[Case]:
    """The curves of these fleets move by a year, if they have a position."""
    for name, shift in (("Selected a year younger", -1), ("Selected a year older", 1)):
        changes = {}
        for fleet in fleets:
            curve = stock.fleets[fleet].selectivity
            if curve and curve.form != "at-age":
                position = PARAMETERS[curve.form][0]
                key = dotted("fleets", fleet, "selectivity", position)
                changes[key] = _rounded(np.add(getattr(curve, position), shift))
        if changes:
            yield name, changes


def depletion_case(stock: Stock) -> Case:
    """The first year's depletion is estimated if the base fixes it, and the other way round."""
    if stock.model.initial_depletion == "estimate":
        return "Unfished at first", {"model.initial_depletion": 1}
    return "First B/K estimated", {"model.initial_depletion": "estimate"}
