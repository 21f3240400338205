"""The fishery that the page's tabs share."""

from typing import Any

from assessment.analysis.study import FISHERY
from assessment.equilibrium.fishery import Fishery
from assessment.stock import Stock

from ..parts import state, tray


def current(stock: Stock) -> tuple[Fishery | None, list[Any]]:
    """The fishery with what to know about it, or `None` with what to say while its fit is running."""
    study = state.study(stock)
    if not (known := study.find(FISHERY)):
        return None, tray.follow(study, "The current F comes from the fit.")
    return known.fishery, [flag.text for flag in FISHERY.flags(study, known)]
