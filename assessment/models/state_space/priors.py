"""The priors in force: the stock's own, or else the defaults, which are JABBA's."""

import numpy as np

from assessment.errors import InputError, Problem
from assessment.models.observations import observe
from assessment.stock import Stock
from assessment.stock.priors import LogNormal, Prior

_CATCHES_IN_K = 8


def default_priors(stock: Stock) -> dict[str, Prior]:
    """That of `p` is on 1 + p; its median puts B_MSY at 0.4 K."""
    return {
        "k": Prior(median=_CATCHES_IN_K * float(observe(stock).total_catch.max()), cv=1.0),
        "r": Prior(median=0.2, log_sd=0.5),
        "initial_depletion": Prior(median=0.9, cv=0.25),
        "p": Prior(median=1.188, log_sd=0.3),
    }


def priors_in_force(stock: Stock) -> dict[str, Prior]:
    """The log-normal priors that the fit uses, in the order of the sampler's unknowns, then any belief."""
    given = stock.model.priors
    priors = {key: getattr(given, key) or default for key, default in default_priors(stock).items()}
    if stock.model.p != "estimate":
        del priors["p"]
    if given.depletion and given.depletion.year <= observe(stock).years[-1]:
        priors["depletion"] = given.depletion
    return priors


def check_priors(stock: Stock, priors: dict[str, LogNormal], catch: np.ndarray) -> None:
    """Refuse a prior that the catches or the bounds of B/K rule out."""
    problems = []
    if priors["k"].range[1] < catch.max():
        what = f"This prior puts K below the largest catch, {catch.max():,.6g} {stock.unit}."
        problems.append(Problem("model.priors.k", what, f"Give K in {stock.unit}, as the catch is."))
    if priors["k"].range[0] > 1000 * catch.sum():
        what = "This prior puts K at over a thousand times all the catch that was ever taken."
        problems.append(Problem("model.priors.k", what, f"Give K in {stock.unit}, as the catch is."))
    lowest, highest = stock.model.depletion_bounds
    for key in ("initial_depletion", "depletion"):
        if key in priors and (priors[key].range[1] < lowest or priors[key].range[0] > highest):
            what = f"It lies outside the bounds of B/K, {lowest:g} to {highest:g}."
            problems.append(Problem(f"model.priors.{key}", what, "Move it, or widen the bounds."))
    if problems:
        raise InputError(problems)
