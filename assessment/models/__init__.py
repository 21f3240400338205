"""The model families. Each describes itself, and all that follow a stock through the years share one interface."""

from typing import Any

from assessment.models.aspm.family import AspmFamily
from assessment.models.catch_at_age.family import CatchAtAgeFamily
from assessment.models.checks import Check, Flag
from assessment.models.effort_averaging import EffortAveraging, EffortFit
from assessment.models.family import FAMILIES, Family, describe, family_of, register
from assessment.models.interface import Draws, Fit, Model
from assessment.models.production.family import FOX, PELLA_TOMLINSON, SCHAEFER
from assessment.models.state_space.family import StateSpaceFamily
from assessment.stock import Stock

__all__ = [
    "FAMILIES",
    "Check",
    "Draws",
    "EffortFit",
    "Family",
    "Fit",
    "Flag",
    "Model",
    "build_model",
    "describe",
    "family_of",
    "fit_inputs",
    "register",
]

for _family in (
    AspmFamily(),
    SCHAEFER,
    FOX,
    PELLA_TOMLINSON,
    StateSpaceFamily(),
    CatchAtAgeFamily(),
    EffortAveraging(),
):
    register(_family)


def build_model(stock: Stock) -> Model:
    """The model that the stock asks for. Raises `MissingDataError` if its data cannot support it."""
    return family_of(stock).build(stock)


def fit_inputs(stock: Stock) -> dict[str, Any]:
    """All that the stock's model reads. Stocks that agree in this have the same fit."""
    return family_of(stock).fit_inputs(stock)
