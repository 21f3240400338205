"""The values that `model.type` may take. Each model family enters itself here."""

from collections.abc import Mapping
from importlib import import_module
from typing import Literal, Protocol

DefaultFor = Literal["a stock with biology", "a stock without biology"]


class ModelType(Protocol):
    """What reading a stock file needs to know of a family."""

    label: str
    default_for: DefaultFor | None
    risk_defaults: Mapping[str, float]


REGISTRY: dict[str, ModelType] = {}


def model_types() -> dict[str, ModelType]:
    """Every family by name. They are loaded as plug-ins, so a file means the same whatever was imported."""
    import_module("assessment.models")
    return REGISTRY


def default_model_type(has_biology: bool) -> str:
    """The model of a stock file that names none."""
    wanted = "a stock with biology" if has_biology else "a stock without biology"
    return next(name for name, family in model_types().items() if family.default_for == wanted)
