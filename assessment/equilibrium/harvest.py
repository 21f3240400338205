"""Harvest-rate fishing, in which the catch is taken at mid-year, and its equilibria (Hillary & Mosqueira 2006)."""

import math
from typing import NamedTuple

import numpy as np

from assessment.compiled import kernel
from assessment.equilibrium.per_recruit import Schedule, per_recruit
from assessment.equilibrium.recruitment import equilibrium_recruits

HIGHEST_HARVEST = 0.9
"""No age loses more than this share to all fleets together."""

_GOLDEN = (math.sqrt(5.0) - 1.0) / 2.0


class SteadyAges(NamedTuple):
    """The arrays by age that `harvest_equilibrium` fills."""

    numbers: np.ndarray
    """Per recruit."""
    harvest: np.ndarray
    """The share that all fleets together take."""
    fishing_mortality: np.ndarray
    """The F per year that leaves as many survivors, -ln(1 - harvest)."""


class HarvestEquilibrium(NamedTuple):
    """Both are negative past the point of collapse."""

    catch: float
    """In kg a year for each unfished recruit."""
    depletion: float
    """SSB/SSB0."""


class HarvestReferencePoints(NamedTuple):
    """A value for each draw."""

    msy: np.ndarray
    """In kg a year for each unfished recruit."""
    depletion: np.ndarray
    """B_MSY/B0."""
    h_msy: np.ndarray
    """The share taken of the most heavily fished age."""


@kernel
def new_steady_ages(ages: int) -> SteadyAges:
    """Empty arrays for `harvest_equilibrium` to fill."""
    return SteadyAges(numbers=np.empty(ages), harvest=np.empty(ages), fishing_mortality=np.empty(ages))


@kernel
def harvest_by_age(
    numbers: np.ndarray,
    curves: np.ndarray,
    weight: np.ndarray,
    catches: np.ndarray,
    rates: np.ndarray,
    by_age: np.ndarray,
) -> float:
    """Fill `rates` with each fleet's harvest rate H, and `by_age` with h. Returns the highest h.

        EB_f = Σ over ages of N_a exp(-M_a / 2) w_a s_f,a
        H_f  = C_f / EB_f
        h_a  = Σ over fleets of H_f s_f,a

    These are eqs. 4 to 6 of Hillary & Mosqueira (2006). `curves` is s, (fleets, ages), and `weight` is
    exp(-M / 2) w in kg. `catches` is in the unit of numbers × kg, so the rates are shares. Nothing is capped here.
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
    steady: SteadyAges,
) -> HarvestEquilibrium:
    """The steady state with a harvest `rate` on the most fished age, and the catch split by weight in `shares`.

        N_a+1 = N_a exp(-M_a) (1 - h_a), from N = 1
        catch = R/R0 × Σ N_a exp(-M_a / 2) w_a h_a

    This is eq. 7 of Hillary & Mosqueira (2006) at equilibrium, with Beverton-Holt recruits. With several fleets,
    h from `harvest_by_age` depends on N, so the two are iterated until they agree. Fills `steady`.
    """
    numbers, harvest, fishing_mortality = steady.numbers, steady.harvest, steady.fishing_mortality
    fleet_rates = np.empty(len(shares))
    unfished = per_recruit(0.0, curves[0], life, numbers).spawning
    spawning = unfished
    for _ in range(60 if len(shares) > 1 else 1):
        scale = rate / harvest_by_age(numbers, curves, weight, shares, fleet_rates, harvest)
        for age in range(len(numbers)):
            harvest[age] *= scale
            fishing_mortality[age] = -math.log1p(-harvest[age])
        previous = spawning
        spawning = per_recruit(1.0, fishing_mortality, life, numbers).spawning
        if abs(spawning - previous) < 1e-9 * spawning:
            break
    catch = 0.0
    for age in range(len(numbers)):
        catch += numbers[age] * weight[age] * harvest[age]
    recruits = equilibrium_recruits(spawning / unfished, steepness, False)
    return HarvestEquilibrium(catch=recruits * catch, depletion=recruits * spawning / unfished)


@kernel
def harvest_reference_points(
    curves: np.ndarray, shares: np.ndarray, life: Schedule, weight: np.ndarray, steepness: float
) -> HarvestReferencePoints:
    """MSY for a fixed split of the catch (Hillary & Mosqueira 2006, section 4). `curves` is (draws, fleets, ages).

    H_MSY maximises the catch of `harvest_equilibrium`. The search is numerical: a scan of nine rates, closer
    together near zero, then a golden-section search around the best.
    """
    draws = len(curves)
    points = HarvestReferencePoints(msy=np.empty(draws), depletion=np.empty(draws), h_msy=np.empty(draws))
    steady = new_steady_ages(len(weight))
    for draw in range(draws):
        best_rate, best_catch = 0.0, 0.0
        for step in range(1, 10):
            rate = HIGHEST_HARVEST * (step / 9.0) ** 2
            catch = harvest_equilibrium(rate, curves[draw], shares, life, weight, steepness, steady).catch
            if catch > best_catch:
                best_rate, best_catch = rate, catch
            elif catch < 0.7 * best_catch:
                break
        along_scan = math.sqrt(best_rate / HIGHEST_HARVEST)
        low = HIGHEST_HARVEST * max(along_scan - 1 / 9, 0.0) ** 2
        high = HIGHEST_HARVEST * min(along_scan + 1 / 9, 1.0) ** 2
        for _ in range(22):
            wider_above = high - best_rate > best_rate - low
            rate = best_rate + (1.0 - _GOLDEN) * ((high if wider_above else low) - best_rate)
            catch = harvest_equilibrium(rate, curves[draw], shares, life, weight, steepness, steady).catch
            if catch > best_catch:
                low, high = (best_rate, high) if wider_above else (low, best_rate)
                best_rate, best_catch = rate, catch
            else:
                low, high = (low, rate) if wider_above else (rate, high)
        at_msy = harvest_equilibrium(best_rate, curves[draw], shares, life, weight, steepness, steady)
        points.msy[draw] = at_msy.catch
        points.depletion[draw] = at_msy.depletion
        points.h_msy[draw] = best_rate
    return points
