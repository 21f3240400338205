"""How much of the status comes from the priors, and from which."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from assessment.compiled import Progress, in_threads
from assessment.inference.reweighting import weights_from
from assessment.models.offers import OtherPrior, PriorChange, PriorTrials

Refit = Callable[[dict[str, Any]], float | None]
"""From changes to the stock to its median B/B_MSY, or `None` if that has no sound fit."""


@dataclass(frozen=True)
class Trial:
    """The median B/B_MSY with one prior changed."""

    prior: str
    change: PriorChange
    b_over_bmsy: float | None
    """`None` if neither the weights nor a new fit could tell."""
    refitted: bool
    """Whether the weights were too poor, so that the model was fitted again."""


@dataclass(frozen=True)
class PriorInfluence:
    """Plain values, so that they can be cached."""

    b_over_bmsy: float
    shares: dict[str, float]
    """Of the variance of ln(B/B_MSY) that each log-normal prior accounts for."""
    trials: list[Trial]

    @property
    def total_share(self) -> float:
        return min(sum(self.shares.values()), 1.0)

    def shift(self, trial: Trial) -> float:
        """The change in B/B_MSY, as a share of it."""
        return 0.0 if trial.b_over_bmsy is None else trial.b_over_bmsy / self.b_over_bmsy - 1

    @property
    def largest(self) -> Trial:
        return max(self.trials, key=lambda trial: abs(np.log1p(self.shift(trial))))


def prior_influence(trials: PriorTrials, refit: Refit, progress: Progress | None = None) -> PriorInfluence:
    """Moving a prior's mean by its own SD moves the mean of ln(B/B_MSY) by c = Cov(ln(B/B_MSY), z), to first order,
    z being each draw's normal score under that prior. In a linear normal model the posterior variance is the sum of
    c² over all sources of information, so c² over that variance is the prior's share.
    """
    log_status = np.log(trials.status)
    variance = log_status.var(ddof=1) + 1e-300
    shares = {
        key: float(min(np.cov(log_status, scores)[0, 1] ** 2 / variance, 1.0))
        for key, scores in trials.scores.items()
    }

    def under(other: OtherPrior) -> Trial:
        weights = weights_from(other.log_ratios)
        status = weights.median(trials.status) if weights.reliable else refit(other.changes)
        return Trial(other.prior, other.change, status, refitted=not weights.reliable)

    return PriorInfluence(float(np.median(trials.status)), shares, in_threads(under, trials.others, progress))
