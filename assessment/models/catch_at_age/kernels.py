"""The model's dynamics and its likelihood, one set of parameters at a time."""

import math
from typing import NamedTuple

import numpy as np

from assessment.compiled import kernel
from assessment.equilibrium.harvest import HIGHEST_HARVEST, harvest_by_age
from assessment.equilibrium.recruitment import relative_recruits
from assessment.models.catch_at_age.curves import Curves, fill_curves
from assessment.models.catch_at_age.samples import ADDED_SHARE
from assessment.models.likelihood import SHORTFALL_WEIGHT


class Life(NamedTuple):
    """By age. Numbers are scaled so that numbers × kg is in the stock's unit."""

    survival: np.ndarray
    half_survival: np.ndarray
    weight: np.ndarray
    """In the catch, times survival to mid-year."""
    spawning_weight: np.ndarray
    unfished: np.ndarray
    """Numbers for each unit of B0."""
    plus_group: bool
    steepness: float


class Design(NamedTuple):
    """The history and its data. Gears are the fleets, then the surveys."""

    catch: np.ndarray
    curve_of: np.ndarray
    """(years, gears)."""
    index_weight: np.ndarray
    """By age: what an index counts a fish as."""
    points: np.ndarray
    """A row for each index value, index after index: its year, its gear and its index."""
    log_index: np.ndarray
    precision: np.ndarray
    samples: np.ndarray
    """A row for each age sample: its year, its gear, its first age, its number of ages and its start in `shares`."""
    shares: np.ndarray
    sizes: np.ndarray


class Work(NamedTuple):
    """What one run fills."""

    selectivity: np.ndarray  # (curves, ages)
    gear: np.ndarray  # (fleets, ages)
    by_age: np.ndarray
    numbers: np.ndarray  # (years + 1, ages)
    rates: np.ndarray  # (years, fleets)
    harvest: np.ndarray  # (years,)
    gaps: np.ndarray  # ln(observed / predicted) of each index point
    shares: np.ndarray  # predicted


def new_work(curves: Curves, design: Design) -> Work:
    (years, fleets), ages = design.catch.shape, len(curves.ages)
    shapes = [curves.given.shape, (fleets, ages), ages, (years + 1, ages), (years, fleets), years]
    return Work(*map(np.zeros, [*shapes, len(design.log_index), len(design.shares)]))


@kernel
def one_year(
    life: Life,
    b0: float,
    numbers: np.ndarray,
    gear: np.ndarray,
    catches: np.ndarray,
    rates: np.ndarray,
    by_age: np.ndarray,
    after: np.ndarray,
) -> tuple[float, float, float]:
    """Eqs. 4 to 7, into `after`, which may be `numbers`.

    Returns the highest harvest rate of any age, the share of the catch that was taken, and the next spawning biomass.
    """
    wanted = harvest_by_age(numbers, gear, life.weight, catches, rates, by_age)
    taken = HIGHEST_HARVEST / wanted if wanted > HIGHEST_HARVEST else 1.0
    for fleet in range(len(rates)):
        rates[fleet] *= taken
    last, spawning = len(numbers) - 1, 0.0
    staying = numbers[last] * life.survival[last] * (1.0 - taken * by_age[last]) if life.plus_group else 0.0
    for age in range(last, 0, -1):
        after[age] = numbers[age - 1] * life.survival[age - 1] * (1.0 - taken * by_age[age - 1]) + staying
        spawning += after[age] * life.spawning_weight[age]
        staying = 0.0
    after[0] = b0 * life.unfished[0] * relative_recruits(spawning / b0, life.steepness, False)
    return wanted * taken, taken, spawning


@kernel
def run_history(
    parameters: np.ndarray, life: Life, curves: Curves, design: Design, strengths: np.ndarray, work: Work
) -> float:
    """From no fishing on. Any `strengths` multiply the recruits. Returns the sum of ln(catch / taken)."""
    b0, numbers, shortfall = math.exp(parameters[0]), work.numbers, 0.0
    fill_curves(parameters, curves, work.selectivity)
    for age in range(len(life.unfished)):
        numbers[0, age] = b0 * life.unfished[age]
    for year in range(len(design.catch)):
        for fleet in range(len(work.gear)):
            if year == 0 or design.curve_of[year, fleet] != design.curve_of[year - 1, fleet]:
                for age in range(len(life.unfished)):
                    work.gear[fleet, age] = work.selectivity[design.curve_of[year, fleet], age]
        work.harvest[year], taken, _ = one_year(
            life,
            b0,
            numbers[year],
            work.gear,
            design.catch[year],
            work.rates[year],
            work.by_age,
            numbers[year + 1],
        )
        if taken < 1.0:
            shortfall -= math.log(max(taken, 1e-100))
        if len(strengths):
            numbers[year + 1, 0] *= strengths[year]
    return shortfall


@kernel
def predict(life: Life, design: Design, work: Work) -> None:
    """After a run: each index's log residuals, with q at its best, and each sample's predicted shares."""
    numbers, points, gaps, ages = work.numbers, design.points, work.gaps, len(life.unfished)
    first = 0
    while first < len(points):
        end, total, weights = first, 0.0, 0.0
        while end < len(points) and points[end, 2] == points[first, 2]:
            year, seen = points[end, 0], 1e-200
            curve = design.curve_of[year, points[end, 1]]
            for age in range(ages):
                seen += numbers[year, age] * design.index_weight[age] * work.selectivity[curve, age]
            gaps[end] = design.log_index[end] - math.log(seen)
            total += design.precision[end] * gaps[end]
            weights += design.precision[end]
            end += 1
        for point in range(first, end):
            gaps[point] -= total / weights
        first = end
    for sample in range(len(design.samples)):
        year, youngest, bins, start = (
            design.samples[sample, 0],
            design.samples[sample, 2],
            design.samples[sample, 3],
            design.samples[sample, 4],
        )
        curve, total = design.curve_of[year, design.samples[sample, 1]], 1e-300
        work.shares[start + bins - 1] = 0.0
        for age in range(youngest, ages):
            fish = numbers[year, age] * life.half_survival[age] * work.selectivity[curve, age]
            total += fish
            if age - youngest < bins - 1:
                work.shares[start + age - youngest] = fish
            else:
                work.shares[start + bins - 1] += fish
        for cell in range(start, start + bins):
            work.shares[cell] = (work.shares[cell] / total + ADDED_SHARE) / (1.0 + ADDED_SHARE * bins)


@kernel
def misfit(parameters: np.ndarray, life: Life, curves: Curves, design: Design, work: Work) -> float:
    """The negative log-likelihood, up to a constant, with the penalty for a catch that was not taken."""
    value = (
        0.5 * (SHORTFALL_WEIGHT * run_history(parameters, life, curves, design, work.harvest[:0], work)) ** 2
    )
    predict(life, design, work)
    for point in range(len(work.gaps)):
        value += 0.5 * design.precision[point] * work.gaps[point] ** 2
    for sample in range(len(design.samples)):
        own = 0.0
        for cell in range(design.samples[sample, 4], design.samples[sample, 4] + design.samples[sample, 3]):
            own += design.shares[cell] * math.log(work.shares[cell])
        value -= design.sizes[sample] * own
    return value


@kernel
def residuals(rows: np.ndarray, life: Life, curves: Curves, design: Design, work: Work) -> np.ndarray:
    """For each row of parameters: index points, sample cells, then the penalty.

    Half their sum of squares is `misfit` up to a constant, so a least-squares solver finds the mode.
    """
    count = len(work.gaps)
    found = np.empty((len(rows), count + len(design.shares) + 1))
    for row in range(len(rows)):
        found[row, -1] = SHORTFALL_WEIGHT * run_history(
            rows[row], life, curves, design, work.harvest[:0], work
        )
        predict(life, design, work)
        for point in range(count):
            found[row, point] = work.gaps[point] * math.sqrt(design.precision[point])
        for sample in range(len(design.samples)):
            for cell in range(
                design.samples[sample, 4], design.samples[sample, 4] + design.samples[sample, 3]
            ):
                gap = work.shares[cell] / design.shares[cell] - 1.0
                deviance = 2.0 * design.sizes[sample] * design.shares[cell] * max(gap - math.log1p(gap), 0.0)
                found[row, count + cell] = math.copysign(math.sqrt(deviance), -gap)
    return found


@kernel
def histories(
    rows: np.ndarray, life: Life, curves: Curves, design: Design, strengths: np.ndarray, work: Work
) -> tuple[np.ndarray, np.ndarray, np.ndarray, np.ndarray, np.ndarray]:
    """For each row: spawning biomass, recruits and the highest harvest rate by year (the first two for a year
    more); each fleet's rate by year; the numbers after the last year; its fleets' curves; and the shortfall.
    """
    (years, fleets), ages = design.catch.shape, len(life.unfished)
    series, rates = np.zeros((len(rows), 3, years + 1)), np.empty((len(rows), years, fleets))
    numbers, gear, shortfall = (
        np.empty((len(rows), ages)),
        np.empty((len(rows), fleets, ages)),
        np.empty(len(rows)),
    )
    for row in range(len(rows)):
        shortfall[row] = run_history(rows[row], life, curves, design, strengths[row], work)
        for year in range(years + 1):
            for age in range(ages):
                series[row, 0, year] += work.numbers[year, age] * life.spawning_weight[age]
            series[row, 1, year] = work.numbers[year, 0]
        for year in range(years):
            series[row, 2, year] = work.harvest[year]
            for fleet in range(fleets):
                rates[row, year, fleet] = work.rates[year, fleet]
        for age in range(ages):
            numbers[row, age] = work.numbers[years, age]
            for fleet in range(fleets):
                gear[row, fleet, age] = work.gear[fleet, age]
    return series, rates, numbers, gear, shortfall


@kernel
def project_year(
    life: Life,
    b0: np.ndarray,
    numbers: np.ndarray,
    gear: np.ndarray,
    shares: np.ndarray,
    tac: np.ndarray,
    strength: np.ndarray,
) -> np.ndarray:
    """Move each row of `numbers` on a year. Returns rows of spawning biomass, harvest rate and catch."""
    outcome = np.empty((3, len(tac)))
    catches, rates, by_age = np.empty(len(shares)), np.empty(len(shares)), np.empty(numbers.shape[1])
    for row in range(len(tac)):
        for fleet in range(len(shares)):
            catches[fleet] = shares[fleet] * tac[row]
        outcome[1, row], taken, outcome[0, row] = one_year(
            life, b0[row], numbers[row], gear[row], catches, rates, by_age, numbers[row]
        )
        outcome[2, row] = taken * tac[row]
        numbers[row, 0] *= strength[row]
    return outcome
