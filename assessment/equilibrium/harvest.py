"""Harvest-rate fishing, in which the catch is taken at mid-year, and its equilibria (Hillary & Mosqueira 2006)."""

import math

import numpy as np

from assessment.compiled import kernel
from assessment.equilibrium.per_recruit import Schedule, per_recruit
from assessment.equilibrium.recruitment import equilibrium_recruits

HIGHEST_HARVEST = 0.9
"""No age loses more than this share to all fleets together."""

_GOLDEN = (math.sqrt(5.0) - 1.0) / 2.0


@kernel
def harvest_by_age(
    numbers: np.ndarray,
    curves: np.ndarray,
    weight: np.ndarray,
    catches: np.ndarray,
    rates: np.ndarray,
    by_age: np.ndarray,
) -> float:
    """Fill each fleet's rate for its catch, and the rate at each age (eqs. 4 to 6). Returns the highest of those.

    `weight` is a fish's weight in the catch times its survival to mid-year. Nothing is capped here.
    """
    for age in range(len(numbers)):
        by_age[age] = 0.0
    for fleet in range(len(catches)):
        exploitable = 1e-200
        for age in range(len(numbers)):
            exploitable += numbers[age] * weight[age] * curves[fleet, age]
        rates[fleet] = catches[fleet] / exploitable
        for age in range(len(numbers)):
            by_age[age] += rates[fleet] * curves[fleet, age]
    highest = 0.0
    for age in range(len(numbers)):
        highest = max(highest, by_age[age])
    return highest


@kernel
def harvest_equilibrium(
    rate: float,
    curves: np.ndarray,
    shares: np.ndarray,
    life: Schedule,
    weight: np.ndarray,
    steepness: float,
    work: np.ndarray,
) -> tuple[float, float]:
    """Yield for each unfished recruit, and SSB/SSB0, with `rate` on the most fished age and the catch in `shares`.

    The rows of `work` end as the numbers per recruit and the rate at each age; the third is scratch.
    """
    numbers, by_age, fishing, rates = work[0], work[1], work[2], np.empty(len(shares))
    unfished = spawning = per_recruit(0.0, curves[0], life, numbers)[1]
    for _ in range(60 if len(shares) > 1 else 1):
        scale = rate / harvest_by_age(numbers, curves, weight, shares, rates, by_age)
        for age in range(len(numbers)):
            by_age[age] *= scale
            fishing[age] = -math.log1p(-by_age[age])
        before, spawning = spawning, per_recruit(1.0, fishing, life, numbers)[1]
        if abs(spawning - before) < 1e-9 * spawning:
            break
    caught = 0.0
    for age in range(len(numbers)):
        caught += numbers[age] * weight[age] * by_age[age]
    recruits = equilibrium_recruits(spawning / unfished, steepness, False)
    return recruits * caught, recruits * spawning / unfished


@kernel
def harvest_reference_points(
    curves: np.ndarray, shares: np.ndarray, life: Schedule, weight: np.ndarray, steepness: float
) -> np.ndarray:
    """Rows of MSY for each unfished recruit, B_MSY/B0 and H_MSY, with a column for each draw's `curves`."""
    points, work = np.empty((3, len(curves))), np.empty((3, len(weight)))
    for draw in range(len(curves)):
        best_rate, best = 0.0, 0.0
        for step in range(1, 10):
            rate = HIGHEST_HARVEST * (step / 9.0) ** 2
            caught = harvest_equilibrium(rate, curves[draw], shares, life, weight, steepness, work)[0]
            if caught > best:
                best_rate, best = rate, caught
            elif caught < 0.7 * best:
                break
        near = math.sqrt(best_rate / HIGHEST_HARVEST)
        low, high = (
            HIGHEST_HARVEST * max(near - 1 / 9, 0.0) ** 2,
            HIGHEST_HARVEST * min(near + 1 / 9, 1.0) ** 2,
        )
        for _ in range(22):
            wider_above = high - best_rate > best_rate - low
            rate = best_rate + (1.0 - _GOLDEN) * ((high if wider_above else low) - best_rate)
            caught = harvest_equilibrium(rate, curves[draw], shares, life, weight, steepness, work)[0]
            if caught > best:
                low, high = (best_rate, high) if wider_above else (low, best_rate)
                best_rate, best = rate, caught
            else:
                low, high = (low, rate) if wider_above else (rate, high)
        points[0, draw], points[1, draw] = harvest_equilibrium(
            best_rate, curves[draw], shares, life, weight, steepness, work
        )
        points[2, draw] = best_rate
    return points
