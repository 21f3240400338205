"""Equilibria of an age-structured stock under constant F, for each unfished recruit (R0 = 1)."""

import math

import numpy as np

from assessment.compiled import kernel
from assessment.equilibrium.per_recruit import Schedule, per_recruit
from assessment.equilibrium.recruitment import equilibrium_recruits

HIGHEST_F = 10.0
"""No fleet's F exceeds this: in the history, in a projection or at MSY."""

_GOLDEN = (math.sqrt(5.0) - 1.0) / 2.0


@kernel
def equilibrium(
    f: float,
    selectivity: np.ndarray,
    life: Schedule,
    unfished_spawning: float,
    steepness: float,
    ricker: bool,
    numbers: np.ndarray,
) -> tuple[float, float, float]:
    """Yield, exploitable biomass and recruits at `f`: all negative past the point of collapse.

    Fills `numbers` with the survivors per recruit.
    """
    caught, spawning, exploitable = per_recruit(f, selectivity, life, numbers)
    recruits = equilibrium_recruits(spawning / unfished_spawning, steepness, ricker)
    return recruits * caught, recruits * exploitable, recruits


@kernel
def reference_points(
    selectivity: np.ndarray, life: Schedule, steepness: np.ndarray, ricker: bool
) -> np.ndarray:
    """Rows of K, MSY, B_MSY and F_MSY, with a column for each row of `selectivity`."""
    points = np.empty((4, len(steepness)))
    numbers = np.empty(selectivity.shape[1])
    for draw in range(len(steepness)):
        curve, h = selectivity[draw], steepness[draw]
        _, spawning, k = per_recruit(0.0, curve, life, numbers)
        # Yield can have two peaks, so a scan by halves finds the highest before the golden section.
        best_f, best = HIGHEST_F, -np.inf
        for step in range(24):
            f = HIGHEST_F * 0.5**step
            caught = equilibrium(f, curve, life, spawning, h, ricker, numbers)[0]
            if caught > best:
                best_f, best = f, caught
            elif caught < 0.5 * best:
                break
        low, high = (0.5 * best_f if best_f > 1e-5 else 0.0), min(2.0 * best_f, HIGHEST_F)
        for _ in range(36):
            wider_above = high - best_f > best_f - low
            f = best_f + (1.0 - _GOLDEN) * ((high if wider_above else low) - best_f)
            caught = equilibrium(f, curve, life, spawning, h, ricker, numbers)[0]
            if caught > best:
                low, high = (best_f, high) if wider_above else (low, best_f)
                best_f, best = f, caught
            else:
                low, high = (low, f) if wider_above else (f, high)
        points[0, draw] = k
        points[1, draw], points[2, draw], _ = equilibrium(best_f, curve, life, spawning, h, ricker, numbers)
        points[3, draw] = best_f
    return points


@kernel
def depleted_numbers(
    depletion: np.ndarray, selectivity: np.ndarray, life: Schedule, steepness: np.ndarray, ricker: bool
) -> np.ndarray:
    """Numbers at age in the fished equilibrium whose B/K is `depletion`, a row for each value.

    Where no F gives that depletion (above 1, or below what the highest F leaves), the nearest
    equilibrium is scaled to it.
    """
    numbers = np.empty((len(depletion), len(selectivity)))
    for draw in range(len(depletion)):
        row, h = numbers[draw], steepness[draw]
        _, spawning, k = per_recruit(0.0, selectivity, life, row)
        low, high = 0.0, HIGHEST_F
        for _ in range(52 if depletion[draw] < 1.0 else 0):
            middle = 0.5 * (low + high)
            if equilibrium(middle, selectivity, life, spawning, h, ricker, row)[1] > depletion[draw] * k:
                low = middle
            else:
                high = middle
        scale = depletion[draw] * k / per_recruit(low, selectivity, life, row)[2]
        for age in range(len(row)):
            row[age] *= scale
    return numbers
