"""Intervals and CVs from a model's draws."""

from dataclasses import dataclass

import numpy as np

from assessment.models import Draws, Fit, Flag
from assessment.models.chains import CONVERGED, ENOUGH_DRAWS

QUANTILES = (0.05, 0.25, 0.5, 0.75, 0.95)
"""The rows of every fan: the 90% interval, the 50% interval and the median."""

_WORRYING_SHARE = 0.2


@dataclass(frozen=True)
class Interval:
    """An estimate with its CV (a fraction) and 90% percentile interval."""

    estimate: float
    cv: float
    lower: float
    upper: float


def quantiles(values: np.ndarray) -> np.ndarray:
    """`QUANTILES` along the last axis, which becomes the first. As `np.quantile`, but a sort is faster."""
    ordered = np.moveaxis(np.sort(values, axis=-1), -1, 0)
    position = np.array(QUANTILES) * (len(ordered) - 1)
    below, above = ordered[np.floor(position).astype(int)], ordered[np.ceil(position).astype(int)]
    return below + (above - below) * (position % 1).reshape(-1, *[1] * (values.ndim - 1))


def intervals(fit: Fit, draws: Draws) -> dict[str, Interval]:
    """Every draw counts, also those on a bound (Punt et al. 1994, eq. B.2). The CV is about their mean."""
    found = {}
    for name, estimate in fit.quantities.items():
        values = draws.quantities[name]
        lower, *_, upper = quantiles(values)
        cv = values.std(ddof=1) / abs(values.mean()) if np.ptp(values) > 0 else 0.0
        found[name] = Interval(estimate, float(cv), float(lower), float(upper))
    return found


def draw_counts(draws: Draws) -> dict[str, int]:
    """How many draws there are, and how many of them ended badly."""
    return {
        "bootstraps": len(draws),
        "near_bound": int(draws.at_bound.any(axis=1).sum()),
        "not_converged": int((~draws.converged).sum()),
        "catch_shortfall": int((~draws.catch_taken).sum()),
    }


def draw_flags(fit: Fit, draws: Draws) -> tuple[Flag, ...]:
    """A note for each way in which draws ended badly; a grave one if many did, or if chains have not converged."""
    if draws.chains:
        return _chain_flags(draws, fit.family.symbols.K)
    counts = draw_counts(draws)
    endings = {
        "near_bound": "ended near a bound of a parameter",
        "not_converged": "did not converge",
        "catch_shortfall": "could not supply every recorded catch",
    }
    return tuple(
        Flag(
            f"draws_{kind}",
            f"{counts[kind]} of {len(draws)} {fit.family.draws.name} {ending}; they are kept in every statistic.",
            severe=counts[kind] > _WORRYING_SHARE * len(draws),
        )
        for kind, ending in endings.items()
        if counts[kind]
    )


def _chain_flags(draws: Draws, scale: str) -> tuple[Flag, ...]:
    r_hat, ess = float(draws.chains["r_hat"].max()), float(draws.chains["ess"][0])
    more = "Raise the steps of a chain, or estimate fewer parameters."
    flags = []
    if r_hat >= CONVERGED:
        flags.append(
            Flag(
                "chains",
                f"The MCMC chains have not converged: R-hat is {r_hat:.2f}, and should be below {CONVERGED}. {more}",
            )
        )
    elif ess < ENOUGH_DRAWS:
        flags.append(
            Flag(
                "chains",
                f"The MCMC chains are worth only {ess:.0f} draws of {scale}, short of {ENOUGH_DRAWS}. {more}",
                ess < 100,
            )
        )
    if (share := float(draws.at_bound.any(axis=1).mean())) > 0.01:
        flags.append(
            Flag(
                "draws_near_bound",
                f"{share:.0%} of the posterior lies at a bound of {scale}, so the prior limits it.",
                share > 0.05,
            )
        )
    return tuple(flags)


def share_error(share: float, draws: Draws) -> float:
    """The Monte Carlo standard error of a share of the draws."""
    return float(np.sqrt(share * (1 - share) * inflation_of(draws) / len(draws)))


def inflation_of(draws: Draws) -> float:
    """Of a variance: draws from Markov chains count for no more than the chains' effective size."""
    return max(len(draws) / float(draws.chains["ess"][0]), 1.0) if draws.chains else 1.0


def relative_series(draws: Draws) -> dict[str, np.ndarray]:
    """The series of each draw, with B and F also against that draw's own reference points."""
    biomass, own = draws.series["biomass"], draws.quantities
    return draws.series | {
        "depletion": biomass / own["k"][:, None],
        "b_over_bmsy": biomass / own["b_msy"][:, None],
        "f_over_fmsy": draws.series["f"] / own["f_msy"][:, None],
    }


def series_fan(draws: Draws, name: str) -> np.ndarray:
    """The quantiles of a series in each year, shape (quantiles, years)."""
    return quantiles(relative_series(draws)[name].T)


def kobe_shares(draws: Draws) -> dict[str, float]:
    """The share of draws in each zone of the Kobe plot in the last year."""
    enough, gentle = draws.quantities["b_over_bmsy"] >= 1, draws.quantities["f_over_fmsy"] <= 1
    zones = {"green": enough & gentle, "yellow": ~enough & gentle, "orange": enough & ~gentle}
    return {zone: float(inside.mean()) for zone, inside in (zones | {"red": ~enough & ~gentle}).items()}


def share_below(draws: Draws, limit: float) -> float:
    """The share of draws whose B/K is below `limit` in the last year."""
    return float(np.mean(draws.quantities["depletion"] < limit))
