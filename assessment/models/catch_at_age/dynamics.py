"""The stock through the years, one set of parameters at a time. The symbols are those of `arrays`."""

import math
from typing import NamedTuple

import numpy as np

from assessment.compiled import kernel
from assessment.equilibrium.harvest import HIGHEST_HARVEST, harvest_by_age
from assessment.equilibrium.recruitment import relative_recruits
from assessment.models.catch_at_age.arrays import ABSENT, LOG_B0, Design, Life, Unknowns, Work
from assessment.models.catch_at_age.curves import Curves, fill_curves
from assessment.models.interface import Outcome

_MOST_STEPS = 60


class FishedYear(NamedTuple):
    harvest: float
    """The harvest rate of the most heavily fished age."""
    supplied: float
    """The share of the catch that the stock could supply."""
    spawning: float
    """This year's spawning biomass."""
    next_spawning: float
    """Next year's, if fishing goes on at this year's rates until then."""
    parents: float
    """The spawning biomass behind next year's recruits."""


class Histories(NamedTuple):
    """The fitted years, for each row of parameters. The first four have the shape (rows, years)."""

    spawning: np.ndarray
    next_spawning: np.ndarray
    recruits: np.ndarray
    harvest: np.ndarray
    """Of the most heavily fished age."""
    rates: np.ndarray
    """Each fleet's harvest rate, shape (rows, years, fleets)."""
    numbers: np.ndarray
    """After the last year, shape (rows, ages)."""
    waiting: np.ndarray
    """The spawning biomass of the last years, shape (rows, lag)."""
    gear: np.ndarray
    """The last year's selectivity, shape (rows, fleets, ages)."""
    shortfall: np.ndarray
    """The sum of ln(recorded catch / catch supplied)."""


@kernel
def one_year(
    life: Life,
    b0: float,
    numbers: np.ndarray,
    gear: np.ndarray,
    catches: np.ndarray,
    strength: float,
    waiting: np.ndarray,
    rates: np.ndarray,
    by_age: np.ndarray,
    to_spawning: np.ndarray,
    after: np.ndarray,
) -> FishedYear:
    """Take a year's `catches`, and write the next year's numbers into `after`, which may be `numbers`.

        SSB    = Σ N_a × spawning weight × (exp(-M_a) (1 - h_a))^t, for the spawning time t
        N'_a+1 = N_a exp(-M_a) (1 - h_a); a plus group also keeps its own survivors
        N'_0   = R0 × relative_recruits(parents / B0) × strength, by Beverton-Holt

    The second is eq. 7 of Hillary & Mosqueira (2006), with h from `harvest_by_age`. If any h would exceed
    `HIGHEST_HARVEST`, every fleet's catch is cut by the same factor. The parents are the SSB of `lag` years before
    next year. With no lag they are next year's, under this year's h, since next year's h depends on the recruits.

    Moves `waiting` on. Fills `rates` with the fleets' harvest rates, `by_age` with h, and, if t is above zero,
    `to_spawning` with (1 - h)^t.
    """
    wanted = harvest_by_age(numbers, gear, life.weight, catches, rates, by_age)
    supplied = HIGHEST_HARVEST / wanted if wanted > HIGHEST_HARVEST else 1.0
    for fleet in range(len(rates)):
        rates[fleet] *= supplied
    spawning = 0.0
    for age in range(len(numbers)):
        by_age[age] *= supplied
        if life.spawning_time:
            to_spawning[age] = math.exp(life.spawning_time * math.log(1.0 - by_age[age]))
        spawning += numbers[age] * life.spawning_weight[age] * to_spawning[age]
    last = len(numbers) - 1
    next_spawning = 0.0
    staying = numbers[last] * life.survival[last] * (1.0 - by_age[last]) if life.plus_group else 0.0
    for age in range(last, 0, -1):
        after[age] = numbers[age - 1] * life.survival[age - 1] * (1.0 - by_age[age - 1]) + staying
        next_spawning += after[age] * life.spawning_weight[age] * to_spawning[age]
        staying = 0.0
    parents = next_spawning
    if life.lag:
        for place in range(life.lag - 1):
            waiting[place] = waiting[place + 1]
        waiting[life.lag - 1] = spawning
        parents = waiting[0]
    after[0] = b0 * life.unfished[0] * relative_recruits(parents / b0, life.steepness, False) * strength
    next_spawning += after[0] * life.spawning_weight[0] * to_spawning[0]
    return FishedYear(wanted * supplied, supplied, spawning, next_spawning, parents)


@kernel
def first_depletion(parameters: np.ndarray, unknowns: Unknowns) -> float:
    """The first year's spawning biomass over B0, as estimated or as fixed."""
    return (
        unknowns.depletion
        if unknowns.log_depletion == ABSENT
        else math.exp(parameters[unknowns.log_depletion])
    )


@kernel
def deviation_sd(parameters: np.ndarray, unknowns: Unknowns) -> float:
    """The standard deviation of the recruitment deviations, as estimated or as fixed."""
    return unknowns.sd if unknowns.log_sd == ABSENT else math.exp(parameters[unknowns.log_sd])


@kernel
def steady_spawning(life: Life, gear: np.ndarray, rate: float, numbers: np.ndarray) -> float:
    """The spawning biomass per recruit, in kg, under h_a = rate × gear_a. Fills `numbers` with the survivors.

    N_a+1 = N_a exp(-M_a) (1 - h_a), from N = 1; a plus group is divided by the share of it that dies in a year.
    """
    alive, spawning = 1.0, 0.0
    for age in range(len(numbers)):
        left = 1.0 - rate * gear[age]
        if age == len(numbers) - 1 and life.plus_group:
            alive /= 1.0 - life.survival[age] * left
        numbers[age] = alive
        spawning += (
            alive * life.spawning_weight[age] * (left**life.spawning_time if life.spawning_time else 1.0)
        )
        alive *= life.survival[age] * left
    return spawning


@kernel
def _start_depleted(life: Life, b0: float, depletion: float, design: Design, work: Work) -> None:
    """Fill the first year's numbers with the fished equilibrium whose spawning biomass is `depletion` × B0.

        SPR = (depletion (5h - 1) + 1 - h) / 4h, for steepness h, is the Beverton-Holt equilibrium

    The fleets fish in the mix of the first catch, at the rate that gives this SPR, found by the Illinois method.
    Where no rate does, the nearest equilibrium is scaled to the depletion. This start is Germon's addition.
    """
    numbers, gear = work.numbers[0], work.first_gear
    for age in range(len(gear)):
        gear[age] = 0.0
        for fleet, share in enumerate(design.first_shares):
            gear[age] += share * work.selectivity[design.curve_of[0, fleet], age]
    spr = (depletion * (5.0 * life.steepness - 1.0) + 1.0 - life.steepness) / (4.0 * life.steepness)
    target = spr / life.unfished[0]
    low, high = 0.0, HIGHEST_HARVEST
    at_low = math.log(steady_spawning(life, gear, low, numbers) / target)
    at_high = math.log(steady_spawning(life, gear, high, numbers) / target)
    rate = low if at_low <= 0.0 else high
    for _ in range(_MOST_STEPS if at_low > 0.0 > at_high else 0):
        rate = (low * at_high - high * at_low) / (at_high - at_low)
        excess = math.log(steady_spawning(life, gear, rate, numbers) / target)
        if abs(excess) < 1e-13:
            break
        if (excess > 0.0) == (at_high > 0.0):
            at_low *= 0.5
        else:
            low, at_low = high, at_high
        high, at_high = rate, excess
    work.first_rate[0] = rate
    recruits = depletion * b0 / steady_spawning(life, gear, rate, numbers)
    for age in range(len(numbers)):
        numbers[age] *= recruits


@kernel
def run_history(
    parameters: np.ndarray, life: Life, curves: Curves, design: Design, strengths: np.ndarray, work: Work
) -> float:
    """Fill `work` with the history: `one_year` for each recorded catch, from the first year's equilibrium.

    The recruits of a year with a deviation d are the curve's times exp(d - sd²/2) (Methot & Taylor 2011). Unless
    `strengths` is empty, it also multiplies the recruits that follow each year (Hillary & Mosqueira 2006,
    section 2.2). Returns the shortfall, Σ ln(recorded catch / catch supplied).
    """
    b0 = math.exp(parameters[LOG_B0])
    numbers, unknowns = work.numbers, design.unknowns
    fill_curves(parameters, curves, work.selectivity)
    sd = deviation_sd(parameters, unknowns)
    for place in range(unknowns.years):
        work.strength[unknowns.first_year + place] = math.exp(
            parameters[unknowns.deviations + place] - 0.5 * sd * sd
        )
    depletion = first_depletion(parameters, unknowns)
    if depletion == 1.0:
        work.first_rate[0] = 0.0
        for age in range(len(life.unfished)):
            numbers[0, age] = b0 * life.unfished[age]
    else:
        _start_depleted(life, b0, depletion, design, work)
    numbers[0, 0] *= work.strength[0]
    for place in range(life.lag):
        work.waiting[place] = depletion * b0
    shortfall = 0.0
    for year in range(len(design.catch)):
        for fleet in range(len(work.gear)):
            if year == 0 or design.curve_of[year, fleet] != design.curve_of[year - 1, fleet]:
                for age in range(len(life.unfished)):
                    work.gear[fleet, age] = work.selectivity[design.curve_of[year, fleet], age]
        strength = work.strength[year + 1] * (strengths[year] if len(strengths) else 1.0)
        fished = one_year(
            life,
            b0,
            numbers[year],
            work.gear,
            design.catch[year],
            strength,
            work.waiting,
            work.rates[year],
            work.by_age[year],
            work.to_spawning[year],
            numbers[year + 1],
        )
        weight = design.anchors.weight[year + 1]
        if weight > 0.0:
            curve = relative_recruits(fished.parents / b0, life.steepness, False)
            shift = weight * (design.anchors.log_curve[year + 1] - math.log(curve + 1e-100))
            work.shift[year + 1] = shift
            numbers[year + 1, 0] *= math.exp(shift)
            deviation = parameters[unknowns.deviations + year + 1 - unknowns.first_year] + shift
            work.pull[year + 1] = weight * deviation / (sd * sd)
        work.harvest[year] = fished.harvest
        work.supplied[year] = fished.supplied
        work.spawning[year] = fished.spawning
        work.next_spawning[year] = fished.next_spawning
        work.parents[year] = fished.parents
        if fished.supplied < 1.0:
            shortfall -= math.log(max(fished.supplied, 1e-100))
    return shortfall


@kernel
def histories(
    rows: np.ndarray, life: Life, curves: Curves, design: Design, strengths: np.ndarray, work: Work
) -> Histories:
    """`run_history` for each row of parameters and of `strengths`."""
    years, fleets = design.catch.shape
    ages = len(life.unfished)
    runs = Histories(
        spawning=np.empty((len(rows), years)),
        next_spawning=np.empty((len(rows), years)),
        recruits=np.empty((len(rows), years)),
        harvest=np.empty((len(rows), years)),
        rates=np.empty((len(rows), years, fleets)),
        numbers=np.empty((len(rows), ages)),
        waiting=np.empty((len(rows), life.lag)),
        gear=np.empty((len(rows), fleets, ages)),
        shortfall=np.empty(len(rows)),
    )
    for row in range(len(rows)):
        runs.shortfall[row] = run_history(rows[row], life, curves, design, strengths[row], work)
        for year in range(years):
            runs.spawning[row, year] = work.spawning[year]
            runs.next_spawning[row, year] = work.next_spawning[year]
            runs.recruits[row, year] = work.numbers[year, 0]
            runs.harvest[row, year] = work.harvest[year]
            for fleet in range(fleets):
                runs.rates[row, year, fleet] = work.rates[year, fleet]
        for place in range(life.lag):
            runs.waiting[row, place] = work.waiting[place]
        for age in range(ages):
            runs.numbers[row, age] = work.numbers[years, age]
            for fleet in range(fleets):
                runs.gear[row, fleet, age] = work.gear[fleet, age]
    return runs


@kernel
def project_year(
    life: Life,
    b0: np.ndarray,
    state: np.ndarray,
    gear: np.ndarray,
    shares: np.ndarray,
    tac: np.ndarray,
    strength: np.ndarray,
) -> Outcome:
    """Move each row of `state` on by `one_year` (Hillary & Mosqueira 2006, eqs. 4 to 7).

    A row holds the numbers at age, and then the spawning biomass of the last `lag` years. The fleets take their
    `shares` of the TAC, and `strength` multiplies the recruits. Returns next year's spawning biomass, the harvest
    rate of the most heavily fished age, and the catch supplied.
    """
    outcome = Outcome(biomass=np.empty(len(tac)), f=np.empty(len(tac)), catch=np.empty(len(tac)))
    ages = len(life.unfished)
    catches = np.empty(len(shares))
    rates = np.empty(len(shares))
    by_age = np.empty(ages)
    to_spawning = np.ones(ages)
    for row in range(len(tac)):
        for fleet in range(len(shares)):
            catches[fleet] = shares[fleet] * tac[row]
        numbers, waiting = state[row, :ages], state[row, ages:]
        fished = one_year(
            life,
            b0[row],
            numbers,
            gear[row],
            catches,
            strength[row],
            waiting,
            rates,
            by_age,
            to_spawning,
            numbers,
        )
        outcome.biomass[row] = fished.next_spawning
        outcome.f[row] = fished.harvest
        outcome.catch[row] = fished.supplied * tac[row]
    return outcome
