"""The dynamic model families, behind one interface."""

from collections.abc import Callable
from typing import Any, NamedTuple

from assessment.errors import MissingDataError, Problem
from assessment.models.aspm.model import Aspm
from assessment.models.catch_at_age.model import CatchAtAge
from assessment.models.interface import Draws, Fit, Flag, Model
from assessment.models.production.model import Production
from assessment.stock import Stock

__all__ = ["MODELS", "Draws", "Fit", "Flag", "Model", "build_model", "fit_inputs"]


class Family(NamedTuple):
    """One `model.type`."""

    label: str
    build: Callable[[Stock], Model] | None
    """`None` for a method that follows no stock through the years."""
    settings: tuple[str, ...]
    """The keys of the `model` section that are its own."""


_OF_INDICES = ("initial_depletion", "index_timing", "index_weighting")
_OF_THE_DATA = ("last_year", "last_index_year", "catch_scale", "effort")

MODELS: dict[str, Family] = {
    "aspm": Family("Age-structured", Aspm, ("recruitment", "steepness", *_OF_INDICES)),
    "schaefer": Family("Schaefer", Production, _OF_INDICES),
    "fox": Family("Fox", Production, _OF_INDICES),
    "pella-tomlinson": Family("Pella-Tomlinson", Production, ("p", *_OF_INDICES)),
    "catch-at-age": Family(
        "Catch-at-age",
        CatchAtAge,
        (
            "steepness",
            "b0_bounds",
            "reweighting",
            "process_error",
            "index_timing",
            "catch_split",
            "chains",
            "chain_steps",
        ),
    ),
    "effort-averaging": Family("Effort averaging", None, ("effort", "year_classes", "m")),
}


def build_model(stock: Stock) -> Model:
    """The model that the stock asks for. Raises `MissingDataError` if its data cannot support it."""
    family = MODELS[stock.model_type]
    if family.build is None:
        what = "Effort averaging gives only an equilibrium curve: no biomass, uncertainty or projection."
        fix = f"Choose from: {', '.join(name for name, other in MODELS.items() if other.build)}."
        raise MissingDataError(Problem("model.type", what, fix))
    return family.build(stock)


def fit_inputs(stock: Stock) -> dict[str, Any]:
    """All that the stock's model reads. Stocks that agree in this have the same fit."""
    family = MODELS[stock.model_type]
    with_ages = {"biology", "fleets", "indices"} if family.build is not Production else set()
    inputs = stock.model_dump(mode="json", include={"unit", "data", *with_ages})
    settings = stock.model.model_dump(mode="json", include={*family.settings, *_OF_THE_DATA})
    cvs = {name: index.cv for name, index in stock.indices.items() if index.cv}
    return inputs | {"model": [stock.model_type, stock.fleet_names, stock.index_names, settings, cvs]}
