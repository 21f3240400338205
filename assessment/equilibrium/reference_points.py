"""Equilibria of an age-structured stock under constant F, for each unfished recruit (R0 = 1)."""

import math
from typing import NamedTuple

import numpy as np

from assessment.compiled import kernel
from assessment.equilibrium.per_recruit import Schedule, per_recruit
from assessment.equilibrium.recruitment import equilibrium_recruits

HIGHEST_F = 10.0
"""No fleet's F exceeds this: in the history, in a projection or at MSY."""

_GOLDEN = (math.sqrt(5.0) - 1.0) / 2.0


class Equilibrium(NamedTuple):
    """For each unfished recruit. All are negative past the point of collapse."""

    catch: float
    """In kg a year."""
    biomass: float
    """Exploitable at mid-year, in kg."""
    recruits: float


class ReferencePoints(NamedTuple):
    """A value for each draw. K, MSY and B_MSY are in kg for each unfished recruit, and F_MSY is per year."""

    k: np.ndarray
    msy: np.ndarray
    b_msy: np.ndarray
    f_msy: np.ndarray


class Depleted(NamedTuple):
    """A fished equilibrium for each draw, for each unfished recruit."""

    numbers: np.ndarray
    """Shape (draws, ages)."""
    spawning: np.ndarray
    """In kg."""


@kernel
def equilibrium(
    f: float,
    selectivity: np.ndarray,
    life: Schedule,
    unfished_spawning: float,
    steepness: float,
    ricker: bool,
    numbers: np.ndarray,
) -> Equilibrium:
    """The steady state at an apical F of `f` per year: the values per recruit, times R/R0 at their SPR.

    It is that of the model of Punt et al. (1994), Appendix A. `unfished_spawning` is in kg per recruit.
    Fills `numbers` with the survivors per recruit.
    """
    fished = per_recruit(f, selectivity, life, numbers)
    recruits = equilibrium_recruits(fished.spawning / unfished_spawning, steepness, ricker)
    return Equilibrium(
        catch=recruits * fished.catch, biomass=recruits * fished.exploitable, recruits=recruits
    )


@kernel
def reference_points(
    selectivity: np.ndarray, life: Schedule, steepness: np.ndarray, ricker: bool
) -> ReferencePoints:
    """K, MSY, B_MSY and F_MSY for each row of `selectivity`, which is (draws, ages).

    F_MSY maximises the catch of `equilibrium`; MSY and B_MSY are the catch and biomass there, and K is the
    biomass at F = 0. The search is numerical. Yield can have two peaks, so a scan that halves F finds the
    higher, and a golden-section search refines it.
    """
    draws = len(steepness)
    points = ReferencePoints(
        k=np.empty(draws), msy=np.empty(draws), b_msy=np.empty(draws), f_msy=np.empty(draws)
    )
    numbers = np.empty(selectivity.shape[1])
    for draw in range(draws):
        curve = selectivity[draw]
        h = steepness[draw]
        unfished = per_recruit(0.0, curve, life, numbers)
        best_f, best_catch = HIGHEST_F, -np.inf
        for step in range(24):
            f = HIGHEST_F * 0.5**step
            catch = equilibrium(f, curve, life, unfished.spawning, h, ricker, numbers).catch
            if catch > best_catch:
                best_f, best_catch = f, catch
            elif catch < 0.5 * best_catch:
                break
        low = 0.5 * best_f if best_f > 1e-5 else 0.0
        high = min(2.0 * best_f, HIGHEST_F)
        for _ in range(36):
            wider_above = high - best_f > best_f - low
            f = best_f + (1.0 - _GOLDEN) * ((high if wider_above else low) - best_f)
            catch = equilibrium(f, curve, life, unfished.spawning, h, ricker, numbers).catch
            if catch > best_catch:
                low, high = (best_f, high) if wider_above else (low, best_f)
                best_f, best_catch = f, catch
            else:
                low, high = (low, f) if wider_above else (f, high)
        at_msy = equilibrium(best_f, curve, life, unfished.spawning, h, ricker, numbers)
        points.k[draw] = unfished.exploitable
        points.msy[draw] = at_msy.catch
        points.b_msy[draw] = at_msy.biomass
        points.f_msy[draw] = best_f
    return points


@kernel
def depleted(
    depletion: np.ndarray, selectivity: np.ndarray, life: Schedule, steepness: np.ndarray, ricker: bool
) -> Depleted:
    """The numbers at age and the spawning biomass of the fished equilibrium whose B/K is `depletion`.

    Bisection solves B(F) = depletion × K for F, with B from `equilibrium`. Where no F does (above 1, or below
    what the highest F leaves), the nearest equilibrium is scaled to that depletion. This start is Germon's
    addition: Punt et al. (1994) start from no fishing.
    """
    numbers = np.empty((len(depletion), len(selectivity)))
    spawning = np.empty(len(depletion))
    for draw in range(len(depletion)):
        by_age = numbers[draw]
        h = steepness[draw]
        unfished = per_recruit(0.0, selectivity, life, by_age)
        target = depletion[draw] * unfished.exploitable
        low, high = 0.0, HIGHEST_F
        if depletion[draw] < 1.0:
            for _ in range(52):
                middle = 0.5 * (low + high)
                if (
                    equilibrium(middle, selectivity, life, unfished.spawning, h, ricker, by_age).biomass
                    > target
                ):
                    low = middle
                else:
                    high = middle
        fished = per_recruit(low, selectivity, life, by_age)
        recruits = target / fished.exploitable
        spawning[draw] = recruits * fished.spawning
        for age in range(len(by_age)):
            by_age[age] *= recruits
    return Depleted(numbers=numbers, spawning=spawning)
