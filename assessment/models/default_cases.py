"""The default sensitivity cases that several families share."""

from collections.abc import Iterator
from typing import Any

from assessment.models.family import Case, family_of
from assessment.stock import Stock, dotted
from assessment.stock.cases import ALL_PRIORS, EVERY_CURVE
from assessment.stock.relative import LAST_YEAR, MORTALITY
from assessment.stock.selectivity import PARAMETERS

MORTALITY_CASES: tuple[Case, ...] = (
    ("M a third lower", {MORTALITY: {"times": 2 / 3}}),
    ("M a third higher", {MORTALITY: {"times": 4 / 3}}),
)
SELECTIVITY_CASES: tuple[Case, ...] = (
    ("Selected a year younger", {EVERY_CURVE: {"plus": -1}}),
    ("Selected a year older", {EVERY_CURVE: {"plus": 1}}),
)
LAST_YEARS_DROPPED: Case = ("Last 3 years dropped", {LAST_YEAR: {"plus": -3}})
WIDER_PRIORS: Case = ("Priors twice as wide", {ALL_PRIORS: {"times": 2}})


def age_cases(stock: Stock) -> Iterator[Case]:
    """Natural mortality, steepness and the age of selection, each lower and higher."""
    yield from MORTALITY_CASES
    fixed = stock.model.steepness
    for steepness in (0.6, 0.9) if fixed is None else (fixed - 0.1, fixed + 0.1):
        if 0.2 < steepness <= 1:
            yield f"Steepness {steepness:.3g}", {"model.steepness": float(f"{steepness:.4g}")}
    if moved_curves(stock, 1):
        yield from SELECTIVITY_CASES


def moved_curves(stock: Stock, years: float) -> dict[str, Any]:
    """The changes that move each selectivity curve which has a position, unless the model estimates it."""
    changes = {}
    for name, fleet in stock.fleets.items():
        curve = fleet.selectivity
        if curve and curve.form != "at-age" and not (curve.estimate and family_of(stock).fits_age_samples):
            changes[dotted("fleets", name, "selectivity", PARAMETERS[curve.form][0])] = {"plus": years}
    return changes


def depletion_case(stock: Stock) -> Case:
    """The first year's depletion is estimated if the base fixes it, and the other way round."""
    if stock.model.initial_depletion == "estimate":
        return "Unfished at first", {"model.initial_depletion": 1}
    return "First B/K estimated", {"model.initial_depletion": "estimate"}
