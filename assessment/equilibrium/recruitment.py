"""Stock-recruit curves in terms of steepness: the share of unfished recruits at 20% of unfished spawners."""

import math
from typing import NamedTuple

import numpy as np

from assessment.compiled import kernel, kernel_part


class StockRecruit(NamedTuple):
    """A stock-recruit curve for each draw."""

    r0: np.ndarray
    """Unfished recruits, scaled so that numbers × kg is in the stock's unit."""
    unfished_spawning: np.ndarray
    """SSB0, in the stock's unit."""
    steepness: np.ndarray
    ricker: bool
    """If not, the curve is Beverton-Holt."""


@kernel
def relative_recruits(spawners: float, steepness: float, ricker: bool) -> float:
    """R/R0, for `spawners` p = SSB/SSB0 and steepness h. All three are ratios, with no unit.

        Beverton-Holt:  R/R0 = 4 h p / (1 - h + (5h - 1) p)
        Ricker:         R/R0 = p (5h)^(1.25 (1 - p))

    The first is eq. A.2 of Punt et al. (1994), with R0 and h in place of their alpha and beta. The second is
    R = a SSB exp(-b SSB) in the same terms.
    """
    if spawners <= 0.0:
        return 0.0
    if ricker:
        return spawners * math.exp(1.25 * (1.0 - spawners) * math.log(5.0 * steepness))
    return 4.0 * steepness * spawners / (1.0 - steepness + (5.0 * steepness - 1.0) * spawners)


@kernel_part
def equilibrium_recruits(spr: float, steepness: float, ricker: bool) -> float:
    """R/R0 at equilibrium, where each recruit spawns the share `spr` of what it would unfished.

        Beverton-Holt:  R/R0 = (4 h SPR - (1 - h)) / ((5h - 1) SPR)
        Ricker:         R/R0 = (1 + ln SPR / (1.25 ln 5h)) / SPR

    These solve `relative_recruits` with p = SPR R/R0. They are negative past the point of collapse.
    """
    spr = max(spr, 1e-100)
    if ricker:
        return (1.0 + math.log(spr) / (1.25 * math.log(5.0 * steepness))) / spr
    return (4.0 * steepness * spr - (1.0 - steepness)) / ((5.0 * steepness - 1.0) * spr)
