"""The reasons to distrust a state-space fit, beside those of its chains and its indices."""

from collections.abc import Iterator

import numpy as np

from assessment.models.checks import Flag
from assessment.models.observations import Observations
from assessment.models.state_space.kernels import HIGHEST_PROCESS_SD
from assessment.stock import Stock

_WORRYING_SHARE = 0.2
"""Of the draws."""


def bound_flags(stock: Stock, process_sd: float, at_lowest: float, floored: float) -> Iterator[Flag]:
    """`at_lowest` and `floored` are the shares of draws that end at the lower bound, and that miss a catch."""
    if at_lowest > _WORRYING_SHARE:
        lowest = stock.model.depletion_bounds[0]
        yield Flag(
            "at_bound",
            f"In {at_lowest:.0%} of the draws the stock ends at the lower bound of B/K, {lowest:g}: "
            "it may be smaller still.",
        )
    if floored > _WORRYING_SHARE:
        yield Flag(
            "catch_shortfall",
            f"In {floored:.0%} of the draws the stock is too small to supply every recorded catch.",
        )
    if stock.model.process_sd == "estimate" and process_sd > 0.9 * HIGHEST_PROCESS_SD:
        text = (
            f"The process SD is at its bound of {HIGHEST_PROCESS_SD:g}: the stock moves more than the catches and the "
            "model can explain, and the intervals may be too narrow."
        )
        yield Flag("at_bound", text, severe=False, in_brief=True)


def assumption_flags(stock: Stock, observations: Observations) -> Iterator[Flag]:
    """What the result rests on, and the settings that it passes over."""
    priors = stock.model.priors
    if priors.depletion and not observations.indices:
        lower, upper = np.round(priors.depletion.distribution.range, 2)
        text = (
            f"There is no index of abundance, so the status rests on the belief that B/K in "
            f"{priors.depletion.year} was {lower:g} to {upper:g}, and on the other priors. "
            "Catch alone cannot confirm it."
        )
        yield Flag("catch_only", text, severe=False, in_brief=True)
    if priors.depletion and priors.depletion.year > observations.years[-1]:
        text = f"The belief about B/K in {priors.depletion.year} is left out, since the fit ends before then."
        yield Flag("assumed", text, severe=False)
    if stock.model.initial_depletion != 1.0 and not priors.initial_depletion:
        text = "This model takes the first year's B/K from its default prior, not from the other models' setting."
        yield Flag("assumed", text, severe=False)
