"""The model families, behind one interface."""

from collections.abc import Callable

from assessment.errors import MissingDataError, Problem
from assessment.models.aspm.model import Aspm
from assessment.models.interface import Draws, Fit, Flag, Model
from assessment.models.production.model import Schaefer
from assessment.stock import Stock

__all__ = ["MODELS", "MODEL_SETTINGS", "Draws", "Fit", "Flag", "Model", "build_model"]

MODELS: dict[str, tuple[str, Callable[[Stock], Model]]] = {
    "aspm": ("Age-structured", Aspm),
    "schaefer": ("Schaefer", Schaefer),
}
"""A short label and a constructor for each `model.type` that can be fitted."""

_OF_INDICES = ("initial_depletion", "index_timing", "index_weighting")
MODEL_SETTINGS = {"aspm": ("recruitment", "steepness", *_OF_INDICES), "schaefer": _OF_INDICES}
"""The keys of the `model` section that are each model's own."""


def build_model(stock: Stock) -> Model:
    """The model that the stock asks for. Raises `MissingDataError` if its data cannot support it."""
    if stock.model_type not in MODELS:
        what = f"This version cannot fit the {stock.model_type} model."
        fix = f"Choose from: {', '.join(MODELS)}."
        raise MissingDataError(Problem("model.type", what, fix))
    return MODELS[stock.model_type][1](stock)
