"""The age-structured production model's history, its projection, and next year's catches."""

import math

import numpy as np

from assessment.compiled import kernel
from assessment.equilibrium.per_recruit import Schedule
from assessment.equilibrium.recruitment import relative_recruits
from assessment.equilibrium.reference_points import HIGHEST_F
from assessment.models.aspm.baranov import LANES, Block, fish, grow_older


@kernel
def run_history(
    block: Block,
    life: Schedule,
    recruitment: np.ndarray,
    ricker: bool,
    numbers: np.ndarray,
    catch: np.ndarray,
    selectivity: np.ndarray,
    variation: np.ndarray,
    replicate: np.ndarray,
    views: np.ndarray,
    mid_year: np.ndarray,
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Take the recorded catches from each row of `numbers`, which ends as the numbers after the last year.

    `selectivity` is (years, fleets, ages), multiplied by `variation[replicate[row]]` unless that is empty.
    A view is a weighted sum over ages, (years, views, ages), at the start of the year or in its middle.
    Returns the views (rows, years, views), F (rows, years, fleets) and the sum of ln(catch / supplied).
    """
    rows, ages = numbers.shape
    years, fleets = catch.shape
    seen, f, shortfall = (
        np.empty((rows, years, len(mid_year))),
        np.empty((rows, years, fleets)),
        np.zeros(rows),
    )
    alive, half, gear, total = block.numbers, block.half_survival, block.selectivity, block.scratch
    for first in range(0, rows, LANES):
        lanes = min(LANES, rows - first)
        for lane in range(lanes):
            for age in range(ages):
                alive[age, lane] = numbers[first + lane, age]
        for year in range(years):
            for fleet in range(fleets):
                for lane in range(lanes):
                    block.wanted[fleet, lane] = catch[year, fleet]
                for age in range(ages):
                    usual = selectivity[year, fleet, age]
                    if len(variation):
                        for lane in range(lanes):
                            gear[fleet, age, lane] = usual * variation[replicate[first + lane], year, age]
                    elif year == 0 or usual != selectivity[year - 1, fleet, age]:
                        for lane in range(lanes):
                            gear[fleet, age, lane] = usual
            fish(block, lanes, life, 1e-6)
            for fleet in range(fleets):
                for lane in range(lanes):
                    f[first + lane, year, fleet] = block.f[fleet, lane]
                    if block.taken[fleet, lane] < catch[year, fleet]:
                        supplied = block.taken[fleet, lane] / catch[year, fleet]
                        shortfall[first + lane] -= math.log(max(supplied, 1e-100))
            for view in range(len(mid_year)):
                mid = mid_year[view]
                for lane in range(lanes):
                    total[0, lane] = 0.0
                for age in range(ages):
                    weight = views[year, view, age]
                    for lane in range(lanes):
                        total[0, lane] += weight * alive[age, lane] * (half[age, lane] if mid else 1.0)
                for lane in range(lanes):
                    seen[first + lane, year, view] = total[0, lane]
            grow_older(block, lanes, life, recruitment, first, ricker)
        for lane in range(lanes):
            for age in range(ages):
                numbers[first + lane, age] = alive[age, lane]
    return seen, f, shortfall


@kernel
def project_year(
    block: Block,
    life: Schedule,
    recruitment: np.ndarray,
    ricker: bool,
    numbers: np.ndarray,
    tac: np.ndarray,
    shares: np.ndarray,
    selectivity: np.ndarray,
    this_years_selectivity: np.ndarray,
    year_class_strength: np.ndarray,
) -> np.ndarray:
    """Move `numbers` (blocks, ages, lanes) on a year. Returns rows of mid-year biomass, F and catch.

    Each fleet takes its share of the TAC with this year's selectivity, (blocks, fleets, ages, lanes). Biomass is
    measured with the mean one.
    """
    outcome = np.zeros((3, len(tac)))
    half = block.half_survival
    for index in range(len(numbers)):
        first = index * LANES
        lanes = min(LANES, len(tac) - first)
        alive, usual, biomass = numbers[index], selectivity[index], outcome[0, first:]
        own = Block(
            alive,
            this_years_selectivity[index],
            block.wanted,
            block.f,
            block.taken,
            half,
            block.step,
            block.jacobian,
            block.scratch,
        )
        for fleet, share in enumerate(shares):
            for lane in range(lanes):
                block.wanted[fleet, lane] = share * tac[first + lane]
        fish(own, lanes, life, 1e-4)
        for age in range(len(alive)):
            weight = life.catch_weight[age]
            for lane in range(lanes):
                biomass[lane] += weight * usual[age, lane] * alive[age, lane] * half[age, lane]
        grow_older(own, lanes, life, recruitment, first, ricker)
        for lane in range(lanes):
            alive[0, lane] *= year_class_strength[first + lane]
        for fleet in range(len(shares)):
            for lane in range(lanes):
                outcome[1, first + lane] += block.f[fleet, lane]
                outcome[2, first + lane] += block.taken[fleet, lane]
    return outcome


@kernel
def next_years_catches(
    life: Schedule,
    recruitment: np.ndarray,
    ricker: bool,
    numbers: np.ndarray,
    selectivity: np.ndarray,
    f: np.ndarray,
) -> np.ndarray:
    """Rows of the status-quo TAC and the replacement yield, with a column for each row of `numbers`.

    The replacement yield is zero where the stock would shrink even with no catch.
    """
    catches = np.empty((2, len(numbers)))
    for row in range(len(numbers)):
        alive, gear, curve = numbers[row], selectivity[row], recruitment[:, row]
        catches[0, row] = _one_year(f[row], life, curve, ricker, alive, gear)[0]
        low, high = 0.0, HIGHEST_F
        for _ in range(32):
            middle = 0.5 * (low + high)
            if _one_year(middle, life, curve, ricker, alive, gear)[1] > 0.0:
                low = middle
            else:
                high = middle
        catches[1, row] = _one_year(low, life, curve, ricker, alive, gear)[0]
    return catches


@kernel
def _one_year(
    f: float,
    life: Schedule,
    recruitment: np.ndarray,
    ricker: bool,
    numbers: np.ndarray,
    selectivity: np.ndarray,
) -> tuple[float, float]:
    """The catch at `f`, and the year's change in opening numbers × selectivity × catch weight."""
    last = len(numbers) - 1
    caught, change, spawning = 0.0, 0.0, 0.0
    for age in range(last + 1):
        z = life.mortality[age] + f * selectivity[age]
        survival = math.exp(-z)
        selected = numbers[age] * selectivity[age] * life.catch_weight[age]
        caught += selected * f * (1.0 - survival) / z
        change -= selected
        if age < last or life.plus_group:
            older = min(age + 1, last)
            change += numbers[age] * survival * selectivity[older] * life.catch_weight[older]
            spawning += numbers[age] * survival * life.spawning_weight[older]
    recruits = recruitment[0] * relative_recruits(spawning / recruitment[1], recruitment[2], ricker)
    return caught, change + recruits * selectivity[0] * life.catch_weight[0]
