"""The fishery that the page's tabs share."""

from typing import Any

from assessment.analysis.per_recruit import caveats, fishery_of, stock_to_fit
from assessment.equilibrium.fishery import Fishery
from assessment.service.results.answers import Answers
from assessment.stock import Stock

from ..parts import state, tray


def current(stock: Stock) -> tuple[Fishery | None, list[Any]]:
    """The fishery with what to know about it, or `None` with what to say while its fit is running."""
    fit = None
    if aged := stock_to_fit(stock):
        answers = Answers(aged, state.visitor())
        if not (fit := answers.fit()):
            return None, tray.follow(answers, "The current F comes from the fit.")
    fishery = fishery_of(stock, fit)
    return fishery, caveats(stock, fishery, fit)
