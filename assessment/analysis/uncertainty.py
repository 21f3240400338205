"""Intervals and CVs from a model's draws."""

from dataclasses import dataclass

import numpy as np

from assessment.inference.chains import CONVERGED, ENOUGH_DRAWS
from assessment.models import Draws, Family, Fit, Flag
from assessment.models.interface import relative_series
from assessment.models.posterior import divergence_flag, has_many_divergences, quantiles_along_rows

QUANTILES = (0.05, 0.25, 0.5, 0.75, 0.95)
"""The rows of every fan: the 90% interval, the 50% interval and the median."""

LOWER_90, LOWER_50, MEDIAN, UPPER_50, UPPER_90 = range(len(QUANTILES))
"""The position of each row in a fan."""

_WORRYING_SHARE = 0.2
_BAD_ENDINGS = {
    "near_bound": "{count} of {total} {draws} ended near a bound of a parameter; they are kept in every statistic.",
    "not_converged": "{count} of {total} {draws} did not converge; they are kept in every statistic.",
    "catch_shortfall": (
        "{count} of {total} {draws} could not supply every recorded catch; they are kept in every statistic."
    ),
}

_SCALE_PARAMETER = 0
"""The position of the unfished biomass among a posterior's parameters."""


@dataclass(frozen=True)
class Interval:
    """An estimate with its CV (a fraction) and 90% percentile interval."""

    estimate: float
    cv: float
    lower: float
    upper: float


def quantiles(values: np.ndarray) -> np.ndarray:
    """`QUANTILES` along the last axis, which becomes the first."""
    return quantiles_along_rows(values, QUANTILES)


def intervals(fit: Fit, draws: Draws) -> dict[str, Interval]:
    """Each quantity's CV and 90% interval (Punt et al. 1994, eq. B.2).

    CV = the standard deviation of the draws / |their mean|, and the interval runs from their 5th to their 95th
    percentile. Every draw counts, also those on a bound.
    """
    by_quantity = {}
    for name, estimate in fit.quantities.items():
        values = draws.all_quantities[name]
        fan = quantiles(values)
        cv = values.std(ddof=1) / abs(values.mean()) if np.ptp(values) > 0 else 0.0
        by_quantity[name] = Interval(
            estimate=estimate, cv=float(cv), lower=float(fan[LOWER_90]), upper=float(fan[UPPER_90])
        )
    return by_quantity


def draw_counts(draws: Draws) -> dict[str, int]:
    """How many draws there are, and how many of them ended badly."""
    divergences = {"divergences": int(draws.chains["divergences"])} if "divergences" in draws.chains else {}
    return divergences | {
        "bootstraps": len(draws),
        "near_bound": int(draws.at_bound.any(axis=1).sum()),
        "not_converged": int((~draws.converged).sum()),
        "catch_shortfall": int((~draws.catch_taken).sum()),
    }


def draw_flags(fit: Fit, draws: Draws) -> tuple[Flag, ...]:
    """A note for each way in which draws ended badly; a grave one if many did, or if chains have not converged."""
    if fit.family.reports_medians:  # the fit itself carries the flags of the chains
        return ()
    if draws.chains:
        return _chain_flags(draws, fit.family)
    counts = draw_counts(draws)
    return tuple(
        Flag(
            kind=f"draws_{ending}",
            text=sentence.format(count=counts[ending], total=len(draws), draws=fit.family.draws.name),
            severe=counts[ending] > _WORRYING_SHARE * len(draws),
        )
        for ending, sentence in _BAD_ENDINGS.items()
        if counts[ending]
    )


def _chain_flags(draws: Draws, family: Family) -> tuple[Flag, ...]:
    """Reasons to doubt the Markov chains around a mode."""
    scale = family.symbols.K
    r_hat = float(draws.chains["r_hat"].max())
    ess = float(draws.chains["ess"][_SCALE_PARAMETER])
    share_at_bound = float(draws.at_bound.any(axis=1).mean())
    remedy = family.remedy_for_chains
    flags = []
    if r_hat >= CONVERGED:
        text = f"The MCMC chains have not converged: R-hat is {r_hat:.2f}, and should be below {CONVERGED}. {remedy}"
        flags.append(Flag("chains", text))
    elif ess < ENOUGH_DRAWS:
        text = f"The MCMC chains are worth only {ess:.0f} draws of {scale}, short of {ENOUGH_DRAWS}. {remedy}"
        flags.append(Flag("chains", text, severe=ess < 100))
    if (diverged := divergence_flag(draws.chains)) and has_many_divergences(draws.chains):
        flags.append(diverged)
    if share_at_bound > 0.01:
        text = f"{share_at_bound:.0%} of the posterior lies at a bound of {scale}, so the prior limits it."
        flags.append(Flag("draws_near_bound", text, severe=share_at_bound > 0.05))
    return tuple(flags)


def share_error(share: float, draws: Draws) -> float:
    """The Monte Carlo standard error of a share p of draws that are worth n independent ones: sqrt(p (1 − p) / n)."""
    count = float(len(draws.all_quantities["k"]))
    if draws.chains:
        count = min(count, float(draws.chains["ess"][_SCALE_PARAMETER]))
    return float(np.sqrt(share * (1 - share) / count))


def inflation_of(draws: Draws) -> float:
    """The factor by which correlation between the draws widens a Monte Carlo variance.

    For Markov chains it is the number of draws over the effective sample size, and at least 1.
    """
    if not draws.chains:
        return 1.0
    return max(len(draws) / float(draws.chains["ess"][_SCALE_PARAMETER]), 1.0)


def series_fan(draws: Draws, name: str) -> np.ndarray:
    """The quantiles of a series in each year, shape (quantiles, years)."""
    return quantiles(relative_series(draws)[name].T)


def kobe_shares(draws: Draws) -> dict[str, float]:
    """The share of draws in each zone of the Kobe plot in the last year."""
    above_bmsy = draws.all_quantities["b_over_bmsy"] >= 1
    no_overfishing = draws.all_quantities["f_over_fmsy"] <= 1
    zones = {
        "green": above_bmsy & no_overfishing,
        "yellow": ~above_bmsy & no_overfishing,
        "orange": above_bmsy & ~no_overfishing,
        "red": ~above_bmsy & ~no_overfishing,
    }
    return {zone: float(inside.mean()) for zone, inside in zones.items()}


def share_below(draws: Draws, limit: float) -> float:
    """The share of draws whose B/K is below `limit` in the last year."""
    return float(np.mean(draws.all_quantities["depletion"] < limit))
