"""Fits that a paper prints and that Germon does not reproduce. docs/validation.md has the whole comparison."""

from functools import cache
from typing import Any, NamedTuple

from assessment.errors import InputError
from assessment.io import load_stock
from assessment.models import Flag, fit_inputs
from assessment.stock import Stock, change_stock

_PAPER = "Punt et al. (1994)"
_STOCK = "albacore"
_FIRST_YEAR = 1957
_CURVE = "fleets.all_fleets.selectivity"


class Mismatch(NamedTuple):
    """A case of the paper, and those of its printed values that differ from Germon's."""

    changes: dict[str, Any]
    printed: dict[str, float]
    text: str


_MISMATCHES = (
    Mismatch(
        {f"{_CURVE}.a50": [2.61, 4.61], f"{_CURVE}.drift": True},
        {"msy": 23.1, "replacement_yield": 17.3, "biomass": 52.4, "depletion": 0.248, "b_over_bmsy": 0.942},
        f"This does not reproduce {_PAPER}, who print a B/B_MSY of 0.94 and an MSY of 23.1 kt.",
    ),
    Mismatch(
        {f"{_CURVE}.a50": [4.61, 2.61], f"{_CURVE}.drift": True},
        {"msy": 19.7, "replacement_yield": 20.6, "biomass": 44.6, "depletion": 0.178},
        f"This does not reproduce {_PAPER}, who print a biomass of 44.6 kt and an MSY of 19.7 kt.",
    ),
    Mismatch(
        {"model.indices": ["taiwan_glm", "japan"]},
        {"replacement_yield": 20.3},
        f"The replacement yield does not reproduce {_PAPER}, who print 20.3 kt.",
    ),
    Mismatch(
        {"model.type": "pella-tomlinson"},
        {"replacement_yield": 14.9, "b_over_bmsy": 0.493},
        f"This does not reproduce {_PAPER}, who print a B/B_MSY of 0.49 and a replacement yield of 14.9 kt.",
    ),
)


@cache
def _inputs_of_the_mismatches() -> list[dict[str, Any]]:
    stock = load_stock(_STOCK)
    return [fit_inputs(change_stock(stock, mismatch.changes)) for mismatch in _MISMATCHES]


def mismatch_of(stock: Stock) -> Mismatch | None:
    """Whatever the stock is called, but only while its model reads just what the paper's case does."""
    if not stock.data.catch or stock.data.catch.rows[0] != _FIRST_YEAR:
        return None
    try:
        return _MISMATCHES[_inputs_of_the_mismatches().index(fit_inputs(stock))]
    except (InputError, ValueError):  # a host's limits refuse the paper's stock, or this is none of them
        return None


def paper_flags(stock: Stock) -> list[Flag]:
    mismatch = mismatch_of(stock)
    return [Flag("unreproduced", mismatch.text, severe=False, in_brief=True)] if mismatch else []
