"""The age-structured production model's history, its projection, and next year's catches.

The symbols and units are those of `baranov`.
"""

import math
from typing import NamedTuple

import numpy as np

from assessment.compiled import kernel, kernel_part
from assessment.equilibrium.per_recruit import Schedule
from assessment.equilibrium.recruitment import StockRecruit, relative_recruits
from assessment.equilibrium.reference_points import HIGHEST_F
from assessment.models.aspm.baranov import LANES, Block, fish, grow_older, weigh
from assessment.models.interface import Outcome


class Measures(NamedTuple):
    """Weighted sums of the numbers at age, such as the biomass that an index sees, to record in each year."""

    weights: np.ndarray
    """Shape (years, measures, ages)."""
    timing: np.ndarray
    """The part of the year that has passed when each is taken."""


class History(NamedTuple):
    """The fitted years, for each row of parameters."""

    measured: np.ndarray
    """Shape (rows, years, measures)."""
    f: np.ndarray
    """Shape (rows, years, fleets)."""
    shortfall: np.ndarray
    """The sum of ln(recorded catch / catch supplied)."""
    numbers: np.ndarray
    """After the last year, shape (rows, ages)."""
    waiting: np.ndarray
    """The spawning biomass of the last years, whose young have not all recruited, shape (rows, lag)."""


class NextCatches(NamedTuple):
    """For the year after the last, a value for each row."""

    status_quo: np.ndarray
    replacement_yield: np.ndarray


class _TrialYear(NamedTuple):
    catch: float
    biomass_change: float


@kernel
def run_history(
    block: Block,
    jacobian: np.ndarray | None,
    life: Schedule,
    recruitment: StockRecruit,
    numbers: np.ndarray,
    waiting: np.ndarray,
    catch: np.ndarray,
    selectivity: np.ndarray,
    variation: np.ndarray,
    replicate: np.ndarray,
    measures: Measures,
    shortfall: np.ndarray,
) -> History:
    """Take the recorded catches year by year, by eqs. A.1 to A.4 of Punt et al. (1994).

    `numbers` and `waiting` are as in `History`, and are changed in place. `catch` is (years, fleets). `selectivity`
    is (years, fleets, ages), and is multiplied by `variation[replicate[row]]` unless that is empty (their eq. 5).
    `shortfall` is added to in place, so that a long history can be run a few years at a time.

    A measure is Σ weight_a N_a exp(-t Z_a), where t is its timing. With weights of w S and t = 1/2, that is the
    exploitable biomass of their eq. A.7.
    """
    rows, ages = numbers.shape
    years, fleets = catch.shape
    weights, timing = measures.weights, measures.timing
    measured = np.empty((rows, years, len(timing)))
    lag = waiting.shape[1]
    block_waiting = np.empty((lag, LANES))
    f = np.empty((rows, years, fleets))
    alive, half, gear = block.numbers, block.half_survival, block.selectivity
    total = block.scratch_a
    for first in range(0, rows, LANES):
        lanes = min(LANES, rows - first)
        for lane in range(lanes):
            for age in range(ages):
                alive[age, lane] = numbers[first + lane, age]
            for place in range(lag):
                block_waiting[place, lane] = waiting[first + lane, place]
        for year in range(years):
            for fleet in range(fleets):
                for lane in range(lanes):
                    block.wanted[fleet, lane] = catch[year, fleet]
                for age in range(ages):
                    mean_selectivity = selectivity[year, fleet, age]
                    if len(variation):
                        for lane in range(lanes):
                            gear[fleet, age, lane] = (
                                mean_selectivity * variation[replicate[first + lane], year, age]
                            )
                    elif year == 0 or mean_selectivity != selectivity[year - 1, fleet, age]:
                        for lane in range(lanes):
                            gear[fleet, age, lane] = mean_selectivity
            fish(block, jacobian, lanes, life, 1e-6)
            for fleet in range(fleets):
                for lane in range(lanes):
                    f[first + lane, year, fleet] = block.f[fleet, lane]
                    if block.taken[fleet, lane] < catch[year, fleet]:
                        supplied = block.taken[fleet, lane] / catch[year, fleet]
                        shortfall[first + lane] -= math.log(max(supplied, 1e-100))
            for measure in range(len(timing)):
                mid = timing[measure] == 0.5
                if mid or timing[measure] == 0.0:  # the survival to these is already known
                    for lane in range(lanes):
                        total[lane] = 0.0
                    for age in range(ages):
                        weight = weights[year, measure, age]
                        for lane in range(lanes):
                            total[lane] += weight * alive[age, lane] * (half[age, lane] if mid else 1.0)
                else:
                    weigh(block, lanes, life, weights[year, measure], timing[measure], total)
                for lane in range(lanes):
                    measured[first + lane, year, measure] = total[lane]
            grow_older(block, lanes, life, recruitment, first, block_waiting)
        for lane in range(lanes):
            for age in range(ages):
                numbers[first + lane, age] = alive[age, lane]
            for place in range(lag):
                waiting[first + lane, place] = block_waiting[place, lane]
    return History(measured=measured, f=f, shortfall=shortfall, numbers=numbers, waiting=waiting)


@kernel
def project_year(
    block: Block,
    jacobian: np.ndarray | None,
    life: Schedule,
    recruitment: StockRecruit,
    state: np.ndarray,
    tac: np.ndarray,
    shares: np.ndarray,
    selectivity: np.ndarray,
    this_years_selectivity: np.ndarray,
    year_class_strength: np.ndarray,
) -> Outcome:
    """Take each simulation's TAC and move `state` on a year, by eqs. A.1 to A.4 of Punt et al. (1994).

    `state` is (blocks, ages + lag, lanes): the numbers at age, and then the spawning biomass of the last `lag` years.
    The mean `selectivity` is (blocks, ages, lanes). Each fleet takes its share of the TAC with this year's
    selectivity, (blocks, fleets, ages, lanes). The recruits are multiplied by `year_class_strength`.

    The biomass returned is Σ w S N exp(-Z / 2) with the mean selectivity (their eq. A.7). F and the catch are
    summed over the fleets.
    """
    biomass = np.zeros(len(tac))
    f = np.zeros(len(tac))
    catch = np.zeros(len(tac))
    half = block.half_survival
    ages = len(life.mortality)
    for position in range(len(state)):
        first = position * LANES
        lanes = min(LANES, len(tac) - first)
        alive = state[position][:ages]
        waiting = state[position][ages:]
        mean_selectivity = selectivity[position]
        block_biomass = biomass[first:]
        # Pointing a block at these simulations saves copying them in and out.
        current = Block(
            numbers=alive,
            selectivity=this_years_selectivity[position],
            wanted=block.wanted,
            f=block.f,
            taken=block.taken,
            half_survival=half,
            step=block.step,
            scratch_a=block.scratch_a,
            scratch_b=block.scratch_b,
            scratch_c=block.scratch_c,
        )
        for fleet, share in enumerate(shares):
            for lane in range(lanes):
                block.wanted[fleet, lane] = share * tac[first + lane]
        fish(current, jacobian, lanes, life, 1e-4)
        for age in range(len(alive)):
            weight = life.catch_weight[age]
            for lane in range(lanes):
                block_biomass[lane] += (
                    weight * mean_selectivity[age, lane] * alive[age, lane] * half[age, lane]
                )
        grow_older(current, lanes, life, recruitment, first, waiting)
        for lane in range(lanes):
            alive[0, lane] *= year_class_strength[first + lane]
        for fleet in range(len(shares)):
            for lane in range(lanes):
                f[first + lane] += block.f[fleet, lane]
                catch[first + lane] += block.taken[fleet, lane]
    return Outcome(biomass=biomass, f=f, catch=catch)


@kernel
def next_years_catches(
    life: Schedule,
    recruitment: StockRecruit,
    numbers: np.ndarray,
    waiting: np.ndarray,
    selectivity: np.ndarray,
    f: np.ndarray,
) -> NextCatches:
    """The status-quo TAC and the replacement yield, for each row of `numbers`, `waiting` and `selectivity`.

    The status-quo TAC is next year's catch at the last year's `f`. The replacement yield is the catch that leaves
    Σ w S N unchanged a year later, found by bisection on F. It is zero where the stock would shrink even with no
    catch. Both are quantities that Punt et al. (1994) report.
    """
    status_quo = np.empty(len(numbers))
    replacement_yield = np.empty(len(numbers))
    for row in range(len(numbers)):
        alive = numbers[row]
        spawned = waiting[row]
        gear = selectivity[row]
        status_quo[row] = _try_year(f[row], life, recruitment, row, alive, spawned, gear).catch
        low, high = 0.0, HIGHEST_F
        for _ in range(32):
            middle = 0.5 * (low + high)
            if _try_year(middle, life, recruitment, row, alive, spawned, gear).biomass_change > 0.0:
                low = middle
            else:
                high = middle
        replacement_yield[row] = _try_year(low, life, recruitment, row, alive, spawned, gear).catch
    return NextCatches(status_quo=status_quo, replacement_yield=replacement_yield)


@kernel_part
def _try_year(
    f: float,
    life: Schedule,
    recruitment: StockRecruit,
    row: int,
    numbers: np.ndarray,
    waiting: np.ndarray,
    selectivity: np.ndarray,
) -> _TrialYear:
    """A year at `f`, by eqs. A.1 to A.4 of Punt et al. (1994): its catch, and the change in the opening Σ w S N.

    The recruits are those of `grow_older`, and `row` is the draw of `recruitment`. No array is changed.
    """
    last = len(numbers) - 1
    lag = len(waiting)
    caught, change = 0.0, 0.0
    parents = waiting[1] if lag > 1 else 0.0
    for age in range(last + 1):
        z = life.mortality[age] + f * selectivity[age]
        survival = math.exp(-z)
        selected = numbers[age] * selectivity[age] * life.catch_weight[age]
        caught += selected * f * (1.0 - survival) / z
        change -= selected
        if lag == 1:
            parents += numbers[age] * math.exp(-life.spawning_time * z) * life.spawning_weight[age]
        if age < last or life.plus_group:
            older = min(age + 1, last)
            change += numbers[age] * survival * selectivity[older] * life.catch_weight[older]
            if lag == 0:
                spawning = numbers[age] * survival
                if life.spawning_time:
                    older_z = life.mortality[older] + f * selectivity[older]
                    spawning *= math.exp(-life.spawning_time * older_z)
                parents += spawning * life.spawning_weight[older]
    spawners = parents / recruitment.unfished_spawning[row]
    recruits = recruitment.r0[row] * relative_recruits(
        spawners, recruitment.steepness[row], recruitment.ricker
    )
    return _TrialYear(catch=caught, biomass_change=change + recruits * selectivity[0] * life.catch_weight[0])
