"""Stock-recruit curves in terms of steepness: the share of unfished recruits at 20% of unfished spawners."""

import math

from assessment.compiled import kernel


@kernel
def relative_recruits(spawners: float, steepness: float, ricker: bool) -> float:
    """R/R0 at p = SSB/SSB0. Beverton-Holt: 4hp / (1 - h + (5h - 1) p). Ricker: p (5h)^(1.25 (1 - p))."""
    if spawners <= 0.0:
        return 0.0
    if ricker:
        return spawners * math.exp(1.25 * (1.0 - spawners) * math.log(5.0 * steepness))
    return 4.0 * steepness * spawners / (1.0 - steepness + (5.0 * steepness - 1.0) * spawners)


@kernel
def equilibrium_recruits(spr: float, steepness: float, ricker: bool) -> float:
    """R/R0 where each recruit spawns `spr` of what it would unfished. Negative past the point of collapse."""
    spr = max(spr, 1e-100)
    if ricker:
        return (1.0 + math.log(spr) / (1.25 * math.log(5.0 * steepness))) / spr
    return (4.0 * steepness * spr - (1.0 - steepness)) / ((5.0 * steepness - 1.0) * spr)
