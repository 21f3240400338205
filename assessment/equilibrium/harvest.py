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
    fleet_rates: np.ndarray
    survival: np.ndarray
    """Of natural mortality. This and the next two are given, not filled."""
    unfished: np.ndarray
    unfished_spawning: float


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
def new_steady_ages(life: Schedule, fleets: int) -> SteadyAges:
    """Arrays for `harvest_equilibrium` to fill, and what it needs of the unfished stock."""
    ages = len(life.mortality)
    unfished = np.empty(ages)
    spawning = per_recruit(0.0, np.zeros(ages), life, unfished).spawning
    return SteadyAges(
        np.empty(ages), np.empty(ages), np.empty(fleets), np.exp(-life.mortality), unfished, spawning
    )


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
    numbers, harvest, survival = steady.numbers, steady.harvest, steady.survival
    last = len(numbers) - 1
    for age in range(last + 1):
        numbers[age] = steady.unfished[age]
    catch = 0.0
    for _ in range(60 if len(shares) > 1 else 1):
        scale = rate / harvest_by_age(numbers, curves, weight, shares, steady.fleet_rates, harvest)
        previous = catch
        alive, catch = 1.0, 0.0
        for age in range(last + 1):
            harvest[age] *= scale
            surviving = survival[age] * (1.0 - harvest[age])
            numbers[age] = alive / (1.0 - surviving) if age == last and life.plus_group else alive
            catch += numbers[age] * weight[age] * harvest[age]
            alive *= surviving
        if abs(catch - previous) <= 1e-11 * catch:
            break
    spawning = 0.0
    for age in range(last + 1):
        surviving = survival[age] * (1.0 - harvest[age])
        until_spawning = surviving**life.spawning_time if life.spawning_time else 1.0
        spawning += numbers[age] * until_spawning * life.spawning_weight[age]
    spr = spawning / steady.unfished_spawning
    recruits = equilibrium_recruits(spr, steepness, False)
    return HarvestEquilibrium(catch=recruits * catch, depletion=recruits * spr)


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
    steady = new_steady_ages(life, len(shares))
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
